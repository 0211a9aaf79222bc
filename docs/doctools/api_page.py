"""The reference for the Python API, from its signatures and docstrings."""

import inspect
import re
from collections.abc import Iterator
from typing import Any

from numpydoc.docscrape import NumpyDocString, Parameter
from pydantic import BaseModel

import commbits

from . import DOCS
from .markdown import definitions, document, fenced, prose

PAGE = DOCS / "reference" / "api.md"
INTRODUCTION = """\
Everything here is imported from `commbits`. Each [command](commands.md) is a function of the same name, with its
flags as keyword arguments, except that `list` is `catalogue` and `--set` is `overrides`. A result's `to_dict()` is
the command's JSON. [How do I use commbits from Python?](../how-to/use-python.md) is a gentler start.

These names, with their methods and fields that have no leading underscore, keep working in every later release. So
do flags, config keys and JSON fields. The package's submodules are private."""
GROUPS = {
    "Running experiments": "run Results trace report stress bound player",
    "Looking around": "catalogue new graph bundled",
    "Running proofs": "eliminate compress information exact uniformity rs skeleton cover lemmas factors",
    "Writing a protocol": "Protocol Player Bits Writer Reader Coins Record Crowd",
    "Writing a problem": "Problem Instance Verdict Cast Bound Conduct Equality",
    "Writing a streaming algorithm": "Algorithm Memory Task ItemAlgorithm ItemMemory ItemTask LibrarySketch",
    "Errors": "InputError RunError ProtocolError",
}
LISTS = ("Parameters", "Attributes", "Returns", "Yields", "Raises")


def page() -> str:
    ungrouped = set(commbits.__all__).difference(*(names.split() for names in GROUPS.values()))
    if ungrouped:
        raise SystemExit(f"Add {sorted(ungrouped)} to GROUPS in {__file__}.")

    parts = ["# Python API", INTRODUCTION]
    for group, names in GROUPS.items():
        parts.append(f"## {group}")
        for name in names.split():
            parts += _entry(name, getattr(commbits, name))
    return document(parts, "make reference")


def _entry(name: str, value: Any) -> Iterator[str]:
    # Anchors ignore case, so `bound` would take the anchor of `Bound`.
    has_namesake = name.islower() and name.title() in commbits.__all__
    yield f"### {name} (function)" if has_namesake else f"### {name}"
    if inspect.isfunction(value):
        yield f"`commbits.{name}{_signature(value)}`"
    yield from _explained(value.__doc__)

    if inspect.isclass(value):
        for member_name, member in _members(value).items():
            yield f"**`{name}.{member_name}{_signature(member)}`**"
            yield from _explained(inspect.getdoc(member))


def _members(cls: type) -> dict[str, Any]:
    """The public methods and properties that commbits defines, less those that a public base class explains."""
    members = {}
    for owner in cls.__mro__:
        if not owner.__module__.startswith("commbits") or (owner is not cls and _is_public(owner)):
            break
        for name, member in vars(owner).items():
            is_method = inspect.isroutine(member) or isinstance(member, property)
            if is_method and not name.startswith("_") and not hasattr(BaseModel, name):
                members.setdefault(name, getattr(cls, name))
    return members


def _is_public(cls: type) -> bool:
    return getattr(commbits, cls.__name__, None) is cls


def _signature(function: Any) -> str:
    """Without annotations, which name private types. A property has none."""
    if not callable(function):
        return ""
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(function).parameters.values()
        if parameter.name != "self"
    ]
    return str(inspect.Signature(parameters))


def _explained(docstring: str) -> Iterator[str]:
    sections = NumpyDocString(inspect.cleandoc(docstring))
    for name in ("Summary", "Extended Summary"):
        yield from _paragraphs(sections[name])
    for name in LISTS:
        if sections[name]:
            yield f"*{name}*"
            yield definitions(map(_term_and_meaning, sections[name]))
    for name in ("Notes", "Examples"):
        yield from _paragraphs(sections[name])


def _paragraphs(lines: list[str]) -> Iterator[str]:
    for paragraph in re.split(r"\n{2,}", "\n".join(lines)):
        yield fenced("pycon", paragraph) if paragraph.startswith(">>>") else prose(paragraph, PAGE)


def _term_and_meaning(entry: Parameter) -> tuple[str, str]:
    term = f"`{entry.name or entry.type}`"
    if entry.name and entry.type:
        term += f" ({prose(entry.type, PAGE)})"
    return term, prose("\n".join(entry.desc), PAGE)
