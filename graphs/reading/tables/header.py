"""Find a table's header, and its first row of edges."""

import re
from typing import NamedTuple

from ..options import ReadingOptions
from .fields import Columns, Row, as_id, ends_named, is_default_header, is_number

# A header with usual names is looked for in this many rows.
HEADER_WITHIN = 20
# What the column of row numbers is called, once it has been through pandas or R.
_INDEX_NAMES = ("", "Unnamed: 0")


class Header(NamedTuple):
    place: int | None
    """Among the rows, if there is a header."""
    columns: Columns
    """Those of an edge's ends."""
    names_the_ends: bool


def find_header(rows: list[Row], options: ReadingOptions) -> Header:
    wanted = options.columns
    candidates = 0 if options.header is False else min(len(rows), HEADER_WITHIN)

    if wanted and not all(_is_column_number(name) for name in wanted):
        return Header(*_header_naming(wanted, rows, candidates), names_the_ends=True)

    place, named = _usual_header(rows, candidates)
    columns = named or _first_two(rows, options)
    if wanted:
        source, target = wanted
        columns = int(source) - 1, int(target) - 1
    if place is None:
        place = _unusual_header(rows, columns, options)
    return Header(place, columns, named is not None)


def with_corner(rows: list[Row]) -> list[Row]:
    """R writes a number before each row, but no name above those numbers. Give that column an empty name."""
    top, below = rows[0], rows[1:]
    are_numbered = all(row.fields[0] == str(number) for number, row in enumerate(below, 1))
    are_wider = all(len(row.fields) == len(top.fields) + 1 for row in below)
    is_header = ends_named(top.fields) is not None or is_default_header(top.fields)
    # One row of "1 2 3" may as well be an edge with a weight.
    if len(below) > 1 and are_numbered and are_wider and is_header:
        return [Row(top.number, ["", *top.fields]), *below]
    return rows


def _first_two(rows: list[Row], options: ReadingOptions) -> Columns:
    """The first two columns that hold neither the rows' numbers nor the operations."""
    top = rows[0].fields
    has_index = len(top) > 2 and top[0] in _INDEX_NAMES and options.header is not False
    is_named_like_a_header = not any(map(is_number, top))
    taken = {0} if has_index and is_named_like_a_header else set()
    if options.operations and _is_column_number(options.operations):
        taken.add(int(options.operations) - 1)
    elif options.operations in top:
        taken.add(top.index(options.operations))
    first, second, *_ = (place for place in range(4) if place not in taken)
    return first, second


def _is_column_number(name: str) -> bool:
    return name.isdecimal() and int(name) > 0


def _header_naming(wanted: tuple[str, str], rows: list[Row], candidates: int) -> tuple[int, Columns]:
    """The first row that has both of the user's names."""
    source, target = wanted
    for place in range(candidates):
        names = [field.lower() for field in rows[place].fields]
        if source.lower() in names and target.lower() in names:
            return place, (names.index(source.lower()), names.index(target.lower()))
    raise ValueError(f"no row names the columns {source!r} and {target!r}; the first is {rows[0].fields}")


def _usual_header(rows: list[Row], candidates: int) -> tuple[int | None, Columns | None]:
    """The first row that has names such as Source and Target, and fits the rows under it."""
    if candidates and is_default_header(rows[0].fields):
        has_index = not rows[0].fields[0]
        vertices_are_named_so = any(re.fullmatch(r"[VX]\d+", field) for row in rows[1:] for field in row.fields)
        if has_index or (len(rows) > 1 and not vertices_are_named_so):
            return 0, (1, 2) if has_index else (0, 1)

    for place in range(candidates):
        fields, below = rows[place].fields, rows[place + 1 :]
        columns = ends_named(fields)
        if columns is None:
            continue
        if not below:
            return place, columns

        # A title may read "edges from Ann to Bob", but then it is much wider than the rows under it.
        is_too_wide = all(len(fields) > len(row.fields) + 2 for row in below)
        if not is_too_wide and _has_columns(below[0], columns):
            return place, columns
    return None, None


def _unusual_header(rows: list[Row], columns: Columns, options: ReadingOptions) -> int | None:
    """The place of a row that is a header by its look, though its names are not the usual ones."""
    start = first_edge(rows, columns, options)
    if options.header is False or start == len(rows):
        return None

    has_full_row_above = start > 0 and len(rows[start - 1].fields) >= len(rows[start].fields)
    if has_full_row_above and mostly_numeric(rows[start:], columns):
        return start - 1
    is_above_index = rows[start].fields[0] in _INDEX_NAMES and 0 not in columns and not options.columns
    if options.header or is_above_index or _has_word_above_numbers(rows[start], rows[start + 1 :]):
        return start
    return None


def _has_word_above_numbers(top: Row, below: list[Row]) -> bool:
    if not below:
        return False
    for column, field in enumerate(top.fields):
        numbers_below = all(column < len(row.fields) and is_number(row.fields[column]) for row in below)
        if numbers_below and not is_number(field):
            return True
    return False


def first_edge(rows: list[Row], columns: Columns, options: ReadingOptions) -> int:
    """The place of the first row that is no title, or len(rows). A title is too short, or is words above numbers."""
    words_may_be_titles = not options.names and options.header is not False
    ids_are_numbers = words_may_be_titles and mostly_numeric(rows, columns)

    for place, row in enumerate(rows):
        is_edge = _has_numeric_ids(row, columns) if ids_are_numbers else _has_columns(row, columns)
        # A short row of numbers is a damaged edge, to be refused, and no title.
        if is_edge or all(is_number(field) for field in row.fields):
            return place
    return len(rows)


def mostly_numeric(rows: list[Row], columns: Columns) -> bool:
    """Whether the ids are whole numbers in four rows of five, or in all rows after at most three at the top."""
    is_numeric = [_has_numeric_ids(row, columns) for row in rows]
    numeric_rows = sum(is_numeric)
    if 5 * numeric_rows >= 4 * len(rows):
        return True

    other_rows = len(rows) - numeric_rows
    others_are_at_the_top = all(is_numeric[other_rows:])
    return numeric_rows > 0 and other_rows <= 3 and others_are_at_the_top


def _has_columns(row: Row, columns: Columns) -> bool:
    return len(row.fields) > max(columns)


def _has_numeric_ids(row: Row, columns: Columns) -> bool:
    return _has_columns(row, columns) and all(as_id(row.fields[column]) is not None for column in columns)
