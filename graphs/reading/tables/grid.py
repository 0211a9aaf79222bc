"""A matrix written as a table, with or without a title and labels. Graphs and `exact` both read theirs here."""

import csv
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..options import MatrixLabels
from ..readings import AmbiguousError, Reading
from .fields import PADDING, Row, declared_separator, is_comment, is_error_cell, split

IsEntry = Callable[[str], bool]

_QUOTED = re.compile(r'"[^"]*"')
# Such as 01*1, with a character for each entry.
_UNSEPARATED = re.compile(r"[01*]+")
_WHAT_IS_LABELLED = {
    "both": "labels in the first row and the first column",
    "columns": "labels in the first row alone",
    "rows": "labels in the first column alone",
    "none": "a matrix with no labels",
}


@dataclass(frozen=True)
class Grid:
    cells: list[list[str]]
    row_labels: list[str] | None
    column_labels: list[str] | None
    notes: list[str]


def read_grid(
    lines: Sequence[str], is_entry: IsEntry, labels: MatrixLabels | None = None, separator: str | None = None
) -> Grid:
    """Every cell that is no title and no label must pass `is_entry`. Raises ValueError, naming the line, if not."""
    rows, notes = _rows_under_title(lines, is_entry, separator)
    if not rows:
        raise ValueError("the matrix has no rows")
    # In a spreadsheet, the table need not start in the first column.
    while labels in (None, "none") and all(row.fields[:1] == [""] for row in rows):
        rows = [Row(row.number, row.fields[1:]) for row in rows]
    labels = labels or _find_labels(rows, is_entry)

    row_labels = column_labels = None
    if labels in ("both", "columns"):
        column_labels, rows = rows[0].fields, rows[1:]
    if labels in ("both", "rows"):
        row_labels = [row.fields[0] for row in rows]
        rows = [Row(row.number, row.fields[1:]) for row in rows]
    if not rows or not rows[0].fields:
        raise ValueError("the matrix has no rows")

    if all(len(row.fields) == 1 and _UNSEPARATED.fullmatch(row.fields[0]) for row in rows):
        rows = [Row(row.number, list(row.fields[0])) for row in rows]
    _check_rows(rows, is_entry)

    width = len(rows[0].fields)
    if column_labels is not None and labels == "both" and len(column_labels) > width:
        column_labels = column_labels[1:]
    if column_labels is not None and len(column_labels) not in (1, width):
        raise ValueError(f"{len(column_labels)} columns have labels, but line {rows[0].number} has {width} entries")
    if labels != "none":
        notes.append(f"Found {_WHAT_IS_LABELLED[labels]}.")
    return Grid([row.fields for row in rows], row_labels, column_labels, notes)


def _rows_under_title(lines: Sequence[str], is_entry: IsEntry, separator: str | None) -> tuple[list[Row], list[str]]:
    """The rows, and a note on any title."""
    content = {number: line for number, line in enumerate(lines, 1) if line.strip(PADDING) and not is_comment(line)}
    if declared := declared_separator(lines[0] if lines else ""):
        separator = separator or declared
        del content[1]
    if not content:
        return [], []

    usual = _separator_in(content[max(content)]) or " "
    try:
        rows = [Row(number, split(line, separator or _separator_in(line) or " ")) for number, line in content.items()]
    except csv.Error as error:
        raise ValueError(f"it is not a table: {error}") from None

    notes = []
    while len(rows) > 1:
        line = content[rows[0].number]
        # Where commas separate the cells, the words of a title are all one cell.
        top = rows[0].fields if usual == " " else split(line, separator or usual)
        if _labels_all_but_the_corner(top, rows[1:]) and (usual != " " or line.startswith('"')):
            break
        if not _is_title(top, rows[1].fields, len(rows[-1].fields), is_entry):
            break
        notes.append(f"Took {line.strip(PADDING)[:60]!r} for a title.")
        rows = rows[1:]
    return rows, notes


def _separator_in(line: str) -> str | None:
    unquoted = _QUOTED.sub("x", line).rstrip()
    return next((separator for separator in "\t;|," if separator in unquoted), None)


def _labels_all_but_the_corner(top: list[str], below: list[Row]) -> bool:
    """As R writes a matrix. Its rows' labels may be any numbers, but no two are the same."""
    are_wider = all(len(row.fields) == len(top) + 1 for row in below)
    return len(top) > 2 and are_wider and len({row.fields[0] for row in below}) == len(below) > 3


def _is_title(top: list[str], below: list[str], width: int, is_entry: IsEntry) -> bool:
    """A title is made of words, and is neither a row of entries nor the labels of the columns."""
    has_words = any(re.search(r"[^\W\d_]{2}", cell) and not is_entry(cell) for cell in top)
    is_labelled_row = len(top) > 1 and all(map(is_entry, top[1:]))
    if not has_words or is_labelled_row or any(map(is_error_cell, top)):
        return False
    if len(top) == width and 2 * sum(map(is_entry, top)) >= width:
        return False

    labels_follow = not below[0] or not any(map(is_entry, below))
    lacks_only_the_corner = len(top) == width - 1 and not is_entry(below[0])
    fits_the_columns = width > 1 and (len(top) == width or lacks_only_the_corner)
    return labels_follow or not fits_the_columns


def _find_labels(rows: list[Row], is_entry: IsEntry) -> MatrixLabels:
    def are_names(cells: list[str]) -> bool:
        return bool(cells) and not any(is_entry(cell) or is_error_cell(cell) or not cell for cell in cells)

    def are_labels(cells: list[str]) -> bool:
        return are_names(cells) or (len(cells) > 2 and counts_up(cells))

    top, side = rows[0].fields, [row.fields[0] for row in rows[1:]]
    if not side or all(len(row.fields) == 1 for row in rows):
        return "none"

    if not top[0]:
        # The corner of labels, or an entry that is missing.
        has_a_name = not all(is_entry(cell) or is_error_cell(cell) for cell in top[1:] + side)
        is_indexed = counts_up(side) and counts_up(top[1:])
        if has_a_name or is_indexed or (len(side) > 2 and side == top[1:] and len(set(side)) == len(side)):
            return "both"
        doubt = f"line {rows[0].number}: the first cell is empty, but its row and column look like entries"
        raise _unclear(f"{doubt}. If an entry is missing, fill it in", "both")

    # R leaves the corner out.
    lacks_corner = all(len(row.fields) == len(top) + 1 for row in rows[1:])
    if lacks_corner and (are_labels(top) or are_labels(side)):
        return "both"
    if are_names(top[:1]) and are_labels(top[1:]) and are_labels(side):
        return "both"
    if are_labels(top):
        if side == ["0", "1"] and are_names(top) and len(top) > 2:
            raise _unclear("the first column may number the rows, or hold entries", "both", "columns")
        return "columns"
    return "rows" if are_labels([top[0], *side]) else "none"


def counts_up(cells: Sequence[str]) -> bool:
    """Whether they are 0, 1, 2, …, as pandas numbers rows and columns, or 1, 2, 3, …, as R does."""
    return any(all(cell == str(number) for number, cell in enumerate(cells, start)) for start in (0, 1))


def _unclear(doubt: str, *choices: MatrixLabels) -> AmbiguousError:
    return AmbiguousError(doubt, [Reading(_WHAT_IS_LABELLED[choice], {"labels": choice}) for choice in choices])


def _check_rows(rows: list[Row], is_entry: IsEntry) -> None:
    first = rows[0]
    for number, cells in rows:
        for cell in dict.fromkeys(cells):
            if is_error_cell(cell):
                raise ValueError(f"line {number}: {cell} is a spreadsheet's error. Mend that cell")
            if not cell:
                raise ValueError(f"line {number}: a cell is empty. Fill it in")
            if not is_entry(cell):
                raise ValueError(
                    f"line {number}: {cell[:20]!r} is no entry. To label rows and columns, leave the corner empty"
                )
        if len(cells) != len(first.fields):
            raise ValueError(f"line {number} has {len(cells)} entries, but line {first.number} has {len(first.fields)}")
