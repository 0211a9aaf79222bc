"""What the catalogue holds, as plain data."""

import inspect
import pkgutil
import re
from collections.abc import Mapping
from operator import attrgetter
from pathlib import Path
from typing import Any

from ..._component import Component
from ..._errors import InputError, suggest
from ...graphs.families.ruzsa_szemeredi import RsFamily
from ...graphs.source import GraphSource
from ...players.problem import Problem
from ...players.protocol import Protocol
from ...streaming.algorithm import Algorithm
from ...streaming.sources.source import ItemSource
from . import catalogue
from .builder import Builder
from .config_text import read_config
from .pairing import title_of

# A heading such as "Examples", underlined as in NumPy's docstrings. What follows it is for `help()`.
_DOCSTRING_SECTION = re.compile(r"^\w[\w ]*\n-{3,}$", re.MULTILINE)
_SOURCE = re.compile(r"(?:^|(?<=\.)\s+)Source:\s+")
# A line break inside a paragraph is kept only before an item of a list.
_SOFT_BREAK = re.compile(r"\s*\n\s*+(?![-*] |\d+\. )")
_SECTION_OF_KIND = {
    Problem: "problems",
    Protocol: "protocols",
    Algorithm: "algorithms",
    GraphSource: "generators",
    ItemSource: "item_generators",
    RsFamily: "rs_graphs",
}


def everything() -> dict[str, list[dict[str, Any]]]:
    """The entries of each section, with those that other packages plug in."""
    examples = catalogue.examples()
    configs = {name: read_config(path) for name, path in examples.items()}
    listing = {
        "problems": _entries(catalogue.problem_addresses()),
        "protocols": _protocol_entries(),
        "wrappers": _entries(catalogue.WRAPPERS),
        "algorithms": _entries(catalogue.ALGORITHMS),
        "generators": _entries(catalogue.GENERATORS),
        "item_generators": _entries(catalogue.ITEM_GENERATORS),
        "rs_graphs": _entries(catalogue.RS_GRAPHS),
        "examples": [_example_entry(name, path, configs[name]) for name, path in examples.items()],
    }
    for noun in ("problem", "protocol", "algorithm", "generator"):
        for name, address in catalogue.plugged_in(noun).items():
            listing[f"{noun}s"].append({"name": name, **_about_plugged_in(address)})

    problems_of = {name: _problem_names(config.get("problem")) for name, config in configs.items()}
    for problem in listing["problems"]:
        entry = catalogue.PROBLEMS.get(problem["name"])
        problem["gist"] = entry.gist if entry and entry.gist else problem["summary"]
        problem["examples"] = [name for name, problems in problems_of.items() if problem["name"] in problems]
    return listing


def named(name: str) -> dict[str, list[dict[str, Any]]]:
    """Every entry of that name, and a problem's protocols with it. Or else a section, or a user's class."""
    listing = everything()
    found = {
        section: [entry for entry in entries if name in (entry["name"], entry.get("problem"))]
        for section, entries in listing.items()
    }
    if any(found.values()):
        return found

    if (section := name.replace("-", "_")) in listing:
        return found | {section: listing[section]}
    if ":" in name or name.endswith(".py"):
        section, entry = _users_entry(name)
        return found | {section: [entry]}

    names = {entry["name"] for entries in listing.values() for entry in entries}
    names.update(section.replace("_", "-") for section in listing)
    raise InputError(f"Nothing in the catalogue is called {name!r}. {suggest(name, names, listed_by='commbits list')}")


def _users_entry(address: str) -> tuple[str, dict[str, Any]]:
    """The section that a class such as `my.py:Class` would be in, and its entry."""
    place, _, class_name = address.rpartition(":")
    if address.endswith(".py") or not (place and class_name):
        raise InputError(f"{address}: name both a file and a class in it, as in my.py:MyClass.")
    builder = Builder(Path.cwd())
    if place.endswith(".py") and not builder.path(place).is_file():
        raise InputError(f"{address}: there is no file {builder.path(place)}.")

    module = builder.module(place, address)
    try:
        cls = attrgetter(class_name)(module)
    except AttributeError:
        own = [key for key, value in vars(module).items() if inspect.getmodule(value) is module]
        raise InputError(f"{place} has no class {class_name!r}. {suggest(class_name, own)}") from None

    for kind, section in _SECTION_OF_KIND.items():
        if isinstance(cls, type) and issubclass(cls, kind):
            problem = cls.problem if issubclass(cls, Protocol) else None
            scope = {"problem": title_of(problem) if isinstance(problem, type) else str(problem)} if problem else {}
            return section, {"name": address, **scope, **_about(cls)}
    raise InputError(f"{address} cannot be listed. Name a class that extends Problem, Protocol or Algorithm.")


def _problem_names(problem: Any) -> list[str]:
    """A config gives its problem by name, as a table, or as a sweep over those."""
    if not isinstance(problem, Mapping):
        return [problem]
    choices = problem["sweep"] if "sweep" in problem else [problem.get("name")]
    return [name for choice in choices for name in _problem_names(choice)]


def _entries(table: Mapping[str, str], **extra: str) -> list[dict[str, Any]]:
    return [{"name": name, **extra, **_about(catalogue.load(address))} for name, address in table.items()]


def _protocol_entries() -> list[dict[str, Any]]:
    entries = []
    for name, problem_entry in catalogue.PROBLEMS.items():
        entries += _entries(problem_entry.protocols, problem=name)
    return entries


def _example_entry(name: str, path: Path, config: Mapping[str, Any]) -> dict[str, Any]:
    return {"name": name, "summary": config.get("title", ""), "text": path.read_text("utf-8")}


def _about_plugged_in(address: str) -> dict[str, Any]:
    try:
        return _about(pkgutil.resolve_name(address))
    except Exception:  # one broken package must not spoil the whole list
        summary = f"From {address}, which could not be loaded."
        return {"summary": summary, "details": "", "paragraphs": [], "source": "", "parameters": []}


def summary_of(cls: type[Component]) -> str:
    """The first paragraph of the class's own docstring, on one line."""
    return " ".join(inspect.cleandoc(cls.__doc__ or "").partition("\n\n")[0].split())


def _about(cls: type[Component]) -> dict[str, Any]:
    prose, *_sections = _DOCSTRING_SECTION.split(inspect.cleandoc(cls.__doc__ or ""))
    _, _, details = prose.partition("\n\n")
    paragraphs, sources = [], []
    for paragraph in details.split("\n\n"):
        is_displayed = paragraph.startswith(" ")  # such as code or a formula, whose lines matter
        words, *source = _SOURCE.split(paragraph if is_displayed else _SOFT_BREAK.sub(" ", paragraph), maxsplit=1)
        paragraphs += [words.rstrip()] if words.strip() else []
        sources += source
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
        "paragraphs": paragraphs,
        "source": " ".join(sources).strip(),
        "parameters": parameters,
    }


def _describe(value: Any) -> Any:
    return Builder(Path()).describe(value)
