"""The catalogue, and what a graph's file holds, for the terminal."""

from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Any

from rich.console import RenderableType

from ...experiments.analyses.graph_report import GraphReport
from .. import wording
from .rich_text import table, text, verbatim

Listing = Mapping[str, list[dict[str, Any]]]
_SECTIONS = {
    "problems": "problems, each with what its players must do",
    "protocols": "protocols, each with how it works",
    "wrappers": "wrappers, which turn one protocol into another",
    "algorithms": "streaming algorithms",
    "generators": "generators of graphs",
    "item_generators": "generators of streams of items",
    "rs_graphs": "families of Ruzsa-Szemerédi graphs",
    "examples": "example configs, ready for `commbits run`",
}


def show_listing(listing: Listing, name: str | None, in_full: bool) -> Iterator[RenderableType]:
    """`listing` is what the catalogue has under `name`, which may be an entry, a section, or None for all of it."""
    if name is None:
        yield from _summaries(listing) if in_full else _overview(listing)
        return

    rest = {}
    is_first = True
    for section, entries in listing.items():
        for entry in entries:
            if in_full or entry["name"] == name:
                if not is_first:
                    yield ""
                yield from _entry(section, entry)
                is_first = False
            else:
                rest.setdefault(section, []).append(entry)
    if rest:
        if not is_first:
            yield ""
        yield from _summaries(rest)


def _overview(listing: Listing) -> Iterator[RenderableType]:
    yield table(["problem", "in short"], [[problem["name"], problem["gist"]] for problem in listing["problems"]])

    rows = [
        ["commbits list PROBLEM", "a problem's parameters, protocols and examples"],
        ["commbits list NAME", "any other entry, or your own my.py:Class"],
    ]
    for section, meaning in _SECTIONS.items():
        rows.append([f"commbits list {section.replace('_', '-')}", f"{len(listing[section])} {meaning}"])
    rows.append(["commbits list --all", "all of these sections"])
    yield ""
    yield table(["to see more", "what it shows"], rows)


def _summaries(listing: Listing) -> Iterator[RenderableType]:
    for section, entries in listing.items():
        for problem, group in groupby(entries, key=lambda entry: entry.get("problem")):
            yield text(_title(section) + (f" for {problem}" if problem else ""), "bold")
            yield table(["name", "what it is"], [[entry["name"], entry["summary"]] for entry in group])
            yield ""
    yield text("`commbits list NAME` shows an entry in full.", "dim")


def _entry(section: str, entry: dict[str, Any]) -> Iterator[RenderableType]:
    kind = _title(section).removesuffix("s")
    scope = f" for {entry['problem']}" if "problem" in entry else ""
    yield text(f"{entry['name']}: {kind}{scope}", "bold")
    if "text" in entry:  # an example's config
        yield verbatim(entry["text"].splitlines())
        return

    paragraphs = [entry["summary"], *entry["paragraphs"]]
    if entry["source"]:
        paragraphs.append(f"Source: {entry['source']}")
    if any(paragraphs):
        yield text("\n\n".join(filter(None, paragraphs)))

    rows = []
    for parameter in entry["parameters"]:
        default = "required" if parameter["required"] else wording.setting(parameter["default"])
        rows.append([parameter["name"], default, parameter["description"]])
    if rows:
        yield ""
        yield table(["parameter", "default", "meaning"], rows)
    if entry.get("examples"):
        yield ""
        yield text(f"Examples, for `commbits run`: {', '.join(entry['examples'])}", hanging=2)


def _title(section: str) -> str:
    return "Ruzsa-Szemerédi graphs" if section == "rs_graphs" else section.replace("_", " ").capitalize()


def show_graph(report: GraphReport) -> Iterator[RenderableType]:
    yield text(f"format      {report.format}")
    yield text(f"vertices    {report.vertices:,}")
    yield text(f"edges       {report.edges:,}")
    yield text(f"components  {report.components:,}")
    yield text(f"bipartite   {'yes' if report.bipartite else 'no'}")
    yield from map(text, report.notes)
