"""A run's results, and a problem's bounds, for the terminal."""

from collections.abc import Iterator, Sequence

from rich.console import RenderableType

from ...experiments.measures.results import Bounds, BoundValue, Point, Results, with_figures
from .. import grids, standings, wording
from ..labels import labelled
from .rich_text import Table, table, text


def show_results(results: Results) -> Iterator[RenderableType]:
    results = labelled(results)
    if results.title:
        yield text(results.title, "bold")
    yield text(grids.heading(results))
    for grid in grids.all_grids(results).values():
        yield ""
        yield Table(grid)
    points = with_figures(results.points)
    yield from _explanations([bound for point in points for bound in point.bounds], points)

    # Last, so that it stays in view.
    for title, grid in standings.grids(results, narrow=True).items():
        yield ""
        yield text(title, "bold")
        yield Table(grid)
    for line in standings.remarks(results):
        yield text(line, hanging=2)
    for line in standings.rules(results):
        yield text(line, "dim", hanging=2)


def show_bounds(bounds: Bounds) -> Iterator[RenderableType]:
    yield text(f"{wording.entry(bounds.problem)} · success {bounds.success:.6g}\n")
    rows = [[bound.name, bound.kind, _value(bound), wording.measure(bound.measure)] for bound in bounds.bounds]
    yield table(["bound", "kind", "value", "of"], rows, numeric=["value"])
    yield from _explanations(bounds.bounds)


def _value(bound: BoundValue) -> str:
    if not bound.applies:
        return "does not apply"
    if bound.kind == "shape":
        return f"{wording.number(bound.value)} × an unknown constant"
    return wording.precise_number(bound.value)


def _explanations(bounds: list[BoundValue], points: Sequence[Point] = ()) -> Iterator[RenderableType]:
    yield ""
    for statement in grids.statements(bounds):
        yield text(statement, hanging=2)
    for line in grids.legend(bounds, points):
        yield text(line, "dim", hanging=2)
