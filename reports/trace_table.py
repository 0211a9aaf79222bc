"""One trial for the terminal."""

from collections.abc import Iterator
from typing import TypeVar

from rich.console import RenderableType

from ..experiments.tracing import Trace
from . import wording
from .terminal import table, text

Row = TypeVar("Row")
_ROWS_SHOWN = 12


def show_trace(trace: Trace) -> Iterator[RenderableType]:
    yield text(f"{wording.entry(trace.protocol)} on {wording.entry(trace.problem)}, trial {trace.trial}", "bold")
    yield text("All know: " + ", ".join(f"{name} = {value}" for name, value in trace.known.items()) + "\n")
    views = [[view.name, view.process or "", view.input] for view in trace.players]
    yield table(["player", "process", "holds"], _shortened(views, "players"))
    yield ""
    sent = [[one.round, one.sender, one.receiver, f"{one.bits:,}", one.start] for one in trace.messages]
    yield table(["round", "from", "to", "bits", "message"], _shortened(sent, "messages"), ["bits"])
    if trace.late_input:
        yield text(f"\nLate input: {trace.late_input}")
    verdict = "correct" if trace.success else "wrong"
    yield text(f"\n{trace.output_by} outputs {trace.output}: {verdict}, after {trace.bits:,} bits.")


def _shortened(rows: list[list[Row]], noun: str) -> list[list[Row]] | list[list[object]]:
    if len(rows) <= _ROWS_SHOWN:
        return rows
    gap = ["…", *[""] * (len(rows[0]) - 2), f"{len(rows) - 8:,} more {noun}"]
    return [[*row] for row in (*rows[:6], gap, *rows[-2:])]
