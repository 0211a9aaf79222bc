"""The catalogue, and what a graph's file holds, for the terminal."""

from collections.abc import Iterator, Mapping
from typing import Any

from rich.console import RenderableType

from ...experiments.analyses.graph_report import GraphReport
from .. import wording
from .rich_text import table, text

Listing = Mapping[str, list[dict[str, Any]]]


def show_overview(listing: Listing) -> Iterator[RenderableType]:
    for section, entries in listing.items():
        yield text(_title(section), "bold")
        rows = [[entry.get("problem", ""), entry["name"], entry["summary"]] for entry in entries]
        yield table(["problem", "name", "what it is"], rows)
        yield ""
    yield text("`commbits list NAME` shows an entry's parameters.", "dim")


def show_entries(listing: Listing) -> Iterator[RenderableType]:
    for section, entries in listing.items():
        for entry in entries:
            yield from _show_entry(section, entry)


def _show_entry(section: str, entry: dict[str, Any]) -> Iterator[RenderableType]:
    kind = _title(section).removesuffix("s")
    scope = f" for {entry['problem']}" if "problem" in entry else ""
    yield text(f"{entry['name']}: {kind}{scope}", "bold")

    if entry.get("text"):  # an example's config
        yield text(entry["text"])
    else:
        yield text(f"{entry['summary']} {entry['details']}".strip())

    rows = []
    for parameter in entry.get("parameters", ()):
        default = "required" if parameter["required"] else wording.setting(parameter["default"])
        rows.append([parameter["name"], default, parameter["description"]])
    if rows:
        yield table(["parameter", "default", "meaning"], rows)
    yield ""


def _title(section: str) -> str:
    return "Ruzsa-Szemerédi graphs" if section == "rs_graphs" else section.replace("_", " ").capitalize()


def show_graph(report: GraphReport) -> Iterator[RenderableType]:
    yield text(f"format      {report.format}")
    yield text(f"vertices    {report.vertices:,}")
    yield text(f"edges       {report.edges:,}")
    yield text(f"components  {report.components:,}")
    yield text(f"bipartite   {'yes' if report.bipartite else 'no'}")
    yield from map(text, report.notes)
