"""What the catalogue holds, as plain data."""

import inspect
import pkgutil
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..._component import Component
from ..._errors import InputError, suggest
from . import catalogue
from .builder import Builder
from .config_text import read_config

# A heading such as "Examples", underlined as in NumPy's docstrings. What follows it is for `help()`.
_DOCSTRING_SECTION = re.compile(r"^\w[\w ]*\n-{3,}$", re.MULTILINE)


def everything() -> dict[str, list[dict[str, Any]]]:
    """The entries of each section, with those that other packages plug in."""
    listing = {
        "problems": _entries(catalogue.problem_addresses()),
        "protocols": _protocol_entries(),
        "wrappers": _entries(catalogue.WRAPPERS),
        "algorithms": _entries(catalogue.ALGORITHMS),
        "generators": _entries(catalogue.GENERATORS),
        "item_generators": _entries(catalogue.ITEM_GENERATORS),
        "rs_graphs": _entries(catalogue.RS_GRAPHS),
        "examples": [_example_entry(name, path) for name, path in catalogue.examples().items()],
    }
    for noun in ("problem", "protocol", "algorithm", "generator"):
        for name, address in catalogue.plugged_in(noun).items():
            listing[f"{noun}s"].append({"name": name, **_about_plugged_in(address)})
    return listing


def named(name: str) -> dict[str, list[dict[str, Any]]]:
    """Every entry of that name, and a problem's protocols with it."""
    found = {}
    all_names = set()
    for section, entries in everything().items():
        found[section] = [entry for entry in entries if name in (entry["name"], entry.get("problem"))]
        all_names.update(entry["name"] for entry in entries)

    if not any(found.values()):
        raise InputError(f"Nothing in the catalogue is called {name!r}. {suggest(name, all_names)}")
    return found


def _entries(table: Mapping[str, str], **extra: str) -> list[dict[str, Any]]:
    return [{"name": name, **extra, **_about(catalogue.load(address))} for name, address in table.items()]


def _protocol_entries() -> list[dict[str, Any]]:
    entries = []
    for name, problem_entry in catalogue.PROBLEMS.items():
        entries += _entries(problem_entry.protocols, problem=name)
    return entries


def _example_entry(name: str, path: Path) -> dict[str, Any]:
    return {"name": name, "summary": read_config(path).get("title", ""), "text": path.read_text("utf-8")}


def _about_plugged_in(address: str) -> dict[str, Any]:
    try:
        return _about(pkgutil.resolve_name(address))
    except Exception:  # one broken package must not spoil the whole list
        return {"summary": f"From {address}, which could not be loaded.", "details": "", "parameters": []}


def summary_of(cls: type[Component]) -> str:
    """The first paragraph of the class's own docstring, on one line."""
    return " ".join(inspect.cleandoc(cls.__doc__ or "").partition("\n\n")[0].split())


def _about(cls: type[Component]) -> dict[str, Any]:
    prose, *_sections = _DOCSTRING_SECTION.split(inspect.cleandoc(cls.__doc__ or ""))
    _, _, details = prose.partition("\n\n")
    parameters = [
        {
            "name": key,
            "required": field.is_required(),
            "default": None if field.is_required() else _describe(field.get_default(call_default_factory=True)),
            "description": field.description or "",
        }
        for key, field in cls.model_fields.items()
    ]
    return {
        "summary": summary_of(cls),
        "details": " ".join(details.split()),
        "parameters": parameters,
    }


def _describe(value: Any) -> Any:
    return Builder(Path()).describe(value)
