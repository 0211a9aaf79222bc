"""Text and tables for Rich to print. They fit the console's width, and a user's text stays text."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rich.console import Console, ConsoleOptions
from rich.segment import Segment, Segments
from rich.text import Text

from ..grids import ERROR, REFUTED, VIOLATED, Grid
from ..wording import printable
from .table_layout import lay_out
from .wrapping import wrap

_ALARM = rf"\b({VIOLATED}|{REFUTED}|{ERROR})\b"


@dataclass(frozen=True)
class Prose:
    content: str
    style: str
    hanging: int
    widest: int | None
    margin: tuple[str, str]

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> Iterator[Segment]:
        width = min(options.max_width, self.widest or options.max_width)
        first, later = self.margin
        for number, line in enumerate(wrap(self.content, width - max(len(first), len(later)), self.hanging)):
            yield from _unwrapped(Text((later if number else first) + line, style=self.style), console)


@dataclass(frozen=True)
class Table:
    grid: Grid

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> Iterator[Segment]:
        has_alarm = self._has_alarm()
        for line in lay_out(self.grid, options.max_width):
            styled = Text(line.text, style="bold" if line.is_header else "")
            if has_alarm:
                styled.highlight_regex(_ALARM, "bold red")
            yield from _unwrapped(styled, console)

    def _has_alarm(self) -> bool:
        """A user's label, such as "ERROR correcting", is none."""
        places = [place for place, header in enumerate(self.grid.headers) if header != "protocol"]
        return any(re.search(_ALARM, row[place]) for row in self.grid.rows for place in places)


def _unwrapped(line: Text, console: Console) -> Iterator[Segment]:
    """Rich's own wrapping would cut a long word, and leave spaces at the ends of lines."""
    yield from Segment.apply_style(line.render(console), console.get_style(line.style or "none"))
    yield Segment.line()


def text(
    content: object, style: str = "", hanging: int = 0, widest: int | None = None, margin: tuple[str, str] = ("", "")
) -> Prose:
    """Wrapped to the console's width, or to `widest` if that is less. Later lines are indented by `hanging`.

    The `margin` is what is drawn before the first line, and before each later one.
    """
    return Prose(printable(content), style, hanging, widest, margin)


def verbatim(lines: Sequence[str]) -> Segments:
    """A picture or a file, which wrapping would spoil."""
    return Segments(Segment(f"{printable(line).rstrip()}\n") for line in lines)


def table(headers: Sequence[str], rows: Sequence[Sequence[object]], numeric: Sequence[str] = ()) -> Table:
    return Table(Grid.of(headers, rows, numeric))
