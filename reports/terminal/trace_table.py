"""One trial for the terminal."""

from collections.abc import Iterable, Iterator

from rich.console import RenderableType

from ...experiments.analyses.tracing import Trace
from ..sequence import as_text, diagram
from .matrix_text import WIDTH, matrix_lines
from .rich_text import text, verbatim

_INDENT = "  "


def show_trace(trace: Trace) -> Iterator[RenderableType]:
    drawn = diagram(trace)
    yield _lines([drawn.title], "bold")
    yield _lines([drawn.known, ""])

    for holding in drawn.holdings:
        process = f" (process {holding.process})" if holding.process else ""
        yield text(f"{holding.name}{process} holds", "bold")
        yield _lines(_INDENT + line for line in holding.lines)
    yield _lines([*drawn.others, ""])

    if trace.matrices:
        yield verbatim([*matrix_lines(trace.matrices), ""])
    yield verbatim(as_text(drawn))
    yield _lines(drawn.ending)


def _lines(lines: Iterable[str], style: str = "") -> RenderableType:
    """No wider than the pictures."""
    return text("\n".join(lines), style, hanging=len(_INDENT), widest=WIDTH)
