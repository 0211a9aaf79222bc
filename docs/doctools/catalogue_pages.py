"""The reference for the catalogue, from the docstrings and parameters of its classes."""

import json
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import commbits
from commbits.api.arguments import load_experiment
from commbits.experiments.measures.summary import bounds_of

from . import DOCS
from .examples import examples_of, explanation_of, file_name_for
from .markdown import definitions, document, fenced, link, prose

Entry = dict[str, Any]

FOLDER = DOCS / "reference" / "catalogue"
INTRODUCTION = """\
The catalogue is everything that a [config](../config.md) can name. In a terminal, `commbits list NAME` shows the
same text. Each problem's page has its parameters, its protocols and its bounds."""
ABOUT_BOUNDS = """\
These are the bounds at the default parameters and in the bundled examples. Which bounds apply, and how they are
worded, can depend on the parameters. [Reading a bound](../../explanations/bounds.md) explains the kinds."""
# Each has a title, a first sentence, and the catalogue's sections with their headings.
OTHER_PAGES = {
    "wrappers": ("Wrappers", "A wrapper is a protocol for any problem, which runs another protocol.", {"wrappers": ""}),
    "algorithms": (
        "Streaming algorithms",
        "The protocol `stream` and the reductions take one of these as their `algorithm`.",
        {"algorithms": ""},
    ),
    "generators": (
        "Generators",
        "A generator makes a graph or a stream of items, in place of a file.",
        {"generators": "Graphs", "item_generators": "Items", "rs_graphs": "Ruzsa-Szemerédi graphs"},
    ),
}


def pages() -> dict[Path, str]:
    listing = commbits.catalogue()
    parts = {FOLDER / "index.md": _overview(listing)}
    for problem in listing["problems"]:
        protocols = [entry for entry in listing["protocols"] if entry["problem"] == problem["name"]]
        parts[_page_of(problem["name"])] = _problem(problem, protocols)
    for name in OTHER_PAGES:
        parts[FOLDER / f"{name}.md"] = _other_page(name, listing)
    return {path: document(its_parts, "make reference") for path, its_parts in parts.items()}


def _page_of(problem: str) -> Path:
    return FOLDER / file_name_for(problem)


def _overview(listing: dict[str, list[Entry]]) -> Iterator[str]:
    page = FOLDER / "index.md"
    yield from ["# Catalogue", INTRODUCTION, "## Problems"]
    yield "\n".join(
        f"- {link(_page_of(entry['name']), page, entry['name'])}: {prose(entry['summary'], page)}"
        for entry in listing["problems"]
    )
    yield "## Other entries"
    yield "\n".join(f"- [{title}]({name}.md): {sentence}" for name, (title, sentence, _) in OTHER_PAGES.items())


def _problem(problem: Entry, protocols: list[Entry]) -> Iterator[str]:
    name = problem["name"]
    page = _page_of(name)
    yield f"# The problem `{name}`"
    yield f"{link(explanation_of(name), page, 'Its explanation')} has a picture and a worked example."
    yield from _described(problem, page)

    yield "## Protocols"
    for protocol in protocols:
        yield f"### {protocol['name']}"
        yield from _described(protocol, page)

    if bounds := _bounds(name):
        yield "## Bounds"
        yield ABOUT_BOUNDS
    for bound in bounds:
        yield f"**`{bound.name}`** (kind `{bound.kind}`, on `{bound.measure}`). {prose(bound.statement, page)}"
        if bound.source:
            yield prose(f"Source: {bound.source}", page)


def _bounds(problem: str) -> list[Any]:
    by_name = {bound.name: bound for bound in commbits.bound(problem).bounds}
    for example in examples_of(problem):
        for point in load_experiment(example, None).point_specs:
            for bound in bounds_of(point.problem, commbits.Conduct(protocol=point.protocol_description)):
                by_name.setdefault(bound.name, bound)
    return list(by_name.values())


def _other_page(name: str, listing: dict[str, list[Entry]]) -> Iterator[str]:
    title, sentence, sections = OTHER_PAGES[name]
    yield from [f"# {title}", sentence]
    for section, heading in sections.items():
        if heading:
            yield f"## {heading}"
        for entry in listing[section]:
            yield f"{'###' if heading else '##'} {entry['name']}"
            yield from _described(entry, FOLDER / f"{name}.md")


def _described(entry: Entry, page: Path) -> Iterator[str]:
    yield prose(entry["summary"], page)
    for paragraph in entry["paragraphs"]:
        is_displayed = paragraph.startswith(" ")
        yield fenced("text", textwrap.dedent(paragraph)) if is_displayed else prose(paragraph, page)
    yield definitions((_term(one), prose(one["description"], page)) for one in entry["parameters"])
    if entry["source"]:
        yield prose(f"Source: {entry['source']}", page)


def _term(parameter: Entry) -> str:
    """Its name, with its default if it has one."""
    name, default = f"`{parameter['name']}`", parameter["default"]
    if default is None:
        return f"{name} (required)" if parameter["required"] else name
    return f"{name} (default `{_as_in_a_config(default)}`)"


def _as_in_a_config(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_as_in_a_config(inner)}" for key, inner in value.items()) + " }"
    return json.dumps(value)
