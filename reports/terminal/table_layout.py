"""Fit a table into a width, with no name or figure broken or left out.

A table gets one line a row if that fits. Otherwise it takes whichever mixture of these needs the fewest lines: what all
rows share is said once above them, cells are wrapped at spaces, each protocol gets a line of its own above its figures,
and the columns are split over several tables, which each say which row is which. If none of those fits, each row
becomes a block of lines.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import groupby, zip_longest
from typing import NamedTuple

from rich.cells import cell_len

from ..grids import Grid
from .wrapping import least_width, wrap

_GAP = 2
_HANGING = 2  # the rest of a wrapped cell is indented, so that one sees where each row starts
_HEADINGS_HANGING = 4  # deeper than the figures under it
_COST_OF_A_SPLIT = 3  # in lines: one table is easier to read than two that are a little shorter
_PARAMETER = re.compile(r"[\w.]+=.")


class Line(NamedTuple):
    text: str
    is_header: bool = False


@dataclass(frozen=True)
class _Column:
    header: str
    cells: list[str]
    is_numeric: bool
    names_the_row: bool

    @property
    def hanging(self) -> int:
        return 0 if self.is_numeric else _HANGING

    def narrowest(self) -> int:
        return max(least_width(self.header), *(least_width(cell, self.hanging) for cell in set(self.cells)))

    def unwrapped(self) -> int:
        """The width at which no cell is wrapped, though the header may be."""
        lines = (line for cell in self.cells for line in cell.split("\n"))
        return max(least_width(self.header), *map(cell_len, lines))


def lay_out(grid: Grid, width: int) -> list[Line]:
    naming = grid.naming_headers()
    columns = [
        _Column(header, [row[place] for row in grid.rows], header in grid.numeric, header in naming)
        for place, header in enumerate(grid.headers)
    ]
    if not columns:
        return []
    if _total([column.unwrapped() for column in columns]) <= width:
        return _one_table(columns, width)

    choices = [_tables(columns, width), _under_headings(columns, width)]
    shared, rest = _take_out_shared(columns)
    if shared and rest:
        above = wrap(f"In every row: {'; '.join(shared)}", width, _HANGING)
        for tables in filter(None, [_tables(rest, width), _under_headings(rest, width)]):
            choices.append([*map(Line, above), *tables])
    fitting = [lines for lines in choices if lines]
    return min(fitting, key=_cost) if fitting else _blocks(columns, width)


def _total(widths: Sequence[int]) -> int:
    return sum(widths) + _GAP * (len(widths) - 1)


def _cost(lines: list[Line]) -> int:
    return len(lines) + _COST_OF_A_SPLIT * lines.count(Line(""))


def _take_out_shared(columns: list[_Column]) -> tuple[list[str], list[_Column]]:
    """What is the same in every row, in words, and the columns without it. Measured costs and successes always stay."""
    shared, rest = [], []
    for column, cells in zip(columns, _with_labels_repeated(columns), strict=True):
        if len(cells) < 2 or not (column.names_the_row or column.header == "rounds"):
            rest.append(column)
        elif len(set(cells)) == 1:
            shared.append(f"{column.header} {cells[0]}")
        elif column.header == "protocol" and (parameters := _shared_parameters(cells)):
            shared.append(" ".join(parameters))
            shortened = [" ".join(part for part in _parts(cell) if part not in parameters) for cell in column.cells]
            rest.append(replace(column, cells=shortened))
        else:
            rest.append(column)
    return shared, rest


def _shared_parameters(entries: list[str]) -> list[str]:
    first, *others = [_parts(entry)[1:] for entry in dict.fromkeys(entries)]
    return [part for part in first if _is_one_parameter(part) and all(part in other for other in others)]


def _is_one_parameter(part: str) -> bool:
    """A space outside brackets shows that this is prose, from a label that the user wrote."""
    return " " not in part.partition("(")[0]


def _parts(entry: str) -> list[str]:
    """A protocol's name, and each of its own key=value pairs. Those of a protocol inside it stay in their brackets."""
    parts: list[str] = []
    for word in entry.split(" "):
        if parts and (parts[-1].count("(") > parts[-1].count(")") or not _PARAMETER.match(word)):
            parts[-1] += f" {word}"
        else:
            parts.append(word)
    return parts


def _with_labels_repeated(columns: list[_Column]) -> list[list[str]]:
    """Each column's cells. A row with no protocol goes on from the row above, and here gets that row's labels."""
    filled = [list(column.cells) for column in columns]
    protocols = next((column.cells for column in columns if column.header == "protocol"), [])
    for row, protocol in enumerate(protocols):
        if row and not protocol:
            for cells in filled:
                if cells[row]:
                    break
                cells[row] = cells[row - 1]
    return filled


def _under_headings(columns: list[_Column], width: int) -> list[Line]:
    """What names a row, up to its protocol, is written across the table above its figures."""
    headers = [column.header for column in columns]
    count = headers.index("protocol") + 1 if "protocol" in headers else sum(one.names_the_row for one in columns)
    if count == len(columns) or (count < 2 and "protocol" not in headers):
        return []

    named = [column for column in columns[:count] if column.names_the_row]
    figures = [column for column in columns[:count] if not column.names_the_row] + columns[count:]
    headings = [_heading(named, row) for row in range(len(columns[0].cells))]
    if any(least_width(heading, _HEADINGS_HANGING) > width for heading in headings):
        return []
    return _tables(figures, width, headings)


def _heading(columns: list[_Column], row: int) -> str:
    """Such as `n=64 · prefix length=8`. A name speaks for itself, but a number needs its column's header."""
    parts = []
    for is_numeric, neighbours in groupby(columns, key=lambda column: column.is_numeric):
        filled = [(column.header, column.cells[row]) for column in neighbours if column.cells[row]]
        if is_numeric and filled:
            parts.append(" ".join(f"{header}={cell}" for header, cell in filled))
        else:
            parts += [cell for _, cell in filled]
    return " · ".join(parts)


def _tables(columns: list[_Column], width: int, headings: Sequence[str] = ()) -> list[Line]:
    """The best split of the columns over one table or more. There are no lines if no split fits."""
    naming = [column for column in columns if column.names_the_row]
    others = [column for column in columns if not column.names_the_row]
    if not (naming or headings) or not others:
        return _one_table(columns, width, headings)

    @cache
    def best_from(start: int) -> list[Line]:
        choices = []
        for end in range(len(others), start, -1):
            first = _one_table([*naming, *others[start:end]], width, headings)
            if first and end == len(others):
                choices.append(first)
            elif first and best_from(end):
                choices.append([*first, Line(""), *best_from(end)])
        return min(choices, key=_cost, default=[])

    return best_from(0)


def _widths(columns: list[_Column], width: int) -> list[int] | None:
    """Spare room goes to the narrowest column that is still wrapped, and then to the headers."""
    widths = [column.narrowest() for column in columns]
    if _total(widths) > width:
        return None

    unwrapped = [column.unwrapped() for column in columns]
    while _total(widths) < width:
        wrapped = [place for place in range(len(columns)) if widths[place] < unwrapped[place]]
        if not wrapped:
            break
        widths[min(wrapped, key=widths.__getitem__)] += 1

    # Fewer lines of headers are tried first, and only where all the headers then fit.
    for most_lines in (1, 2):
        wider = [_width_for(column.header, most_lines, least) for column, least in zip(columns, widths, strict=True)]
        if _total(wider) <= width:
            return wider
    return widths


def _width_for(header: str, most_lines: int, least: int) -> int:
    widths = range(least, cell_len(header) + 1)
    return next((width for width in widths if len(wrap(header, width)) <= most_lines), least)


def _one_table(columns: list[_Column], width: int, headings: Sequence[str] = ()) -> list[Line]:
    """There are no lines if it does not fit. A row that has a heading stands under it, indented."""
    indent = " " * (_HANGING if headings else 0)
    allowed = _widths(columns, width - len(indent))
    if allowed is None:
        return []

    headers = [wrap(column.header, room) for column, room in zip(columns, allowed, strict=True)]
    bodies = [
        [wrap(cell, room, column.hanging) for cell in column.cells]
        for column, room in zip(columns, allowed, strict=True)
    ]
    widths = [
        max(cell_len(line) for cell in [header, *body] for line in cell)
        for header, body in zip(headers, bodies, strict=True)
    ]

    def side_by_side(cells: Sequence[list[str]]) -> list[str]:
        lines = []
        for pieces in zip_longest(*cells, fillvalue=""):
            padded = map(_padded, pieces, widths, columns)
            lines.append((indent + (" " * _GAP).join(padded)).rstrip())
        return lines

    height = max(map(len, headers))
    on_the_rule = [[""] * (height - len(header)) + header for header in headers]
    lines = [Line(line, is_header=True) for line in side_by_side(on_the_rule)]
    lines.append(Line("─" * (len(indent) + _total(widths))))
    for heading, row in zip_longest(headings, zip(*bodies, strict=True)):
        if heading:
            lines += map(Line, wrap(heading, width, _HEADINGS_HANGING))
        lines += map(Line, side_by_side(row))
    return lines


def _padded(piece: str, width: int, column: _Column) -> str:
    padding = " " * (width - cell_len(piece))
    return padding + piece if column.is_numeric else piece + padding


def _blocks(columns: list[_Column], width: int) -> list[Line]:
    lines = []
    for row in zip(*_with_labels_repeated(columns), strict=True):
        if lines:
            lines.append(Line(""))
        for column, cell in zip(columns, row, strict=True):
            if cell:
                wrapped = wrap(f"{column.header}: {cell}", width, _HANGING)
                lines += [Line(line, is_header=column.names_the_row) for line in wrapped]
    return lines
