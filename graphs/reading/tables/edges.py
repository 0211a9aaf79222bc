"""Edge lists and CSV files."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from ....coding.arrays import Array
from ..loaded import Labels, Loaded, from_pairs, from_updates, numbered, numbered_apart
from ..numbers import Lines, Scan, is_integer
from ..options import ReadingOptions, flag
from ..readings import AmbiguousError, Reading
from .fields import Row, as_id, error_cell_at, is_comment, is_error_cell, is_number, split
from .layout import Layout, find_layout, head_of
from .operations import not_an_operation, signs_of

# How a spreadsheet writes a long id that it has rounded, such as 1.23457E+17.
_ROUNDED = re.compile(r"\d([.,]\d+)?E\+[1-9]\d|\d[.,]\d{5}[eE]\+(0[6-9]|[1-9]\d)")
_MOST_DIGITS = 39


class _Table(NamedTuple):
    labels: Labels
    pairs: Array
    """Each edge's ends, as places among the labels."""
    widest_row: int


def read_table(text: bytes, options: ReadingOptions, scan: Scan) -> Loaded:
    layout = find_layout(head_of(text), options)
    table = _read_numbers(text, layout, scan) if layout.numeric else None
    if table is None:
        table = _read_fields(text, layout, options)

    if layout.separator != " " and _first_edge_may_be_header(table, layout):
        u, v = (table.labels[end] for end in table.pairs[0])
        readings = [Reading("a header", {"header": True}), Reading("an edge", {"header": False})]
        raise AmbiguousError(
            f"line {layout.first_line}: {u!r} and {v!r} occur nowhere else, so this may be a header", readings
        )

    is_csv = layout.header is not None or layout.separator in ",;|"
    format = options.format or ("csv" if is_csv else "edges")
    labels, pairs = numbered_apart(table.labels, table.pairs) if options.bipartite else (table.labels, table.pairs)
    if options.operations in (None, "none"):
        loaded = from_pairs(format, labels, pairs)
    else:
        loaded = from_updates(format, labels, pairs, _signs(text, layout, options))
    return loaded.noting(*_assumptions(table, layout, options))


def _signs(text: bytes, layout: Layout, options: ReadingOptions) -> Array:
    """+1 or −1 for each row, from the column of operations."""
    wanted = (options.operations or "").lower()
    names = [name.lower() for name in layout.header or ()]
    if wanted.isdecimal() and int(wanted) > 0:
        column = int(wanted) - 1
    elif wanted in names:
        column = names.index(wanted)
    else:
        raise ValueError(f"no column is called {options.operations!r}. Give its number, from 1")
    if column in layout.columns:
        raise ValueError(f"column {column + 1} cannot hold both the operations and an edge's end")

    rows = all_rows(text, layout, _has_tags(layout, options))
    operations = {number: "".join(fields[column : column + 1]) for number, fields in rows}
    signs = signs_of(list(operations.values()))
    if not signs.all():
        number = list(operations)[int(np.argmax(signs == 0))]
        raise not_an_operation(f"line {number:,}", operations[number])
    return signs


def _has_tags(layout: Layout, options: ReadingOptions) -> bool:
    """Whether #python is a vertex, and no comment."""
    return bool(options.names) or (layout.header is not None and not layout.numeric)


def _assumptions(table: _Table, layout: Layout, options: ReadingOptions) -> list[str]:
    """Notes that tell the user how the table was understood."""
    notes = []
    if layout.title is not None:
        notes.append(f"Took {layout.title[:60]!r} for a title.")
    if layout.header and len(layout.header) > max(layout.columns):
        source, target = (layout.header[column] for column in layout.columns)
        notes.append(f"Took the columns {source!r} and {target!r} for an edge's ends.")
    elif layout.ends_are_named and layout.columns != (0, 1):
        source, target = layout.columns
        notes.append(f"Took the columns {source + 1} and {target + 1} for an edge's ends, as the comment says.")
    if table.widest_row > (2 if options.operations in (None, "none") else 3):
        notes.append("Ignored the other columns.")
    if _first_edge_may_be_header(table, layout):
        notes.append(f"Took line {layout.first_line} for an edge. If it is a header, give {flag('header', True)}.")
    return notes


def _first_edge_may_be_header(table: _Table, layout: Layout) -> bool:
    """A header's names would occur in no other edge."""
    if not layout.first_row_unsure or len(table.pairs) < 2:
        return False
    return not np.isin(table.pairs[1:], table.pairs[0]).any()


def scanned_rows(layout: Layout, scan: Scan) -> Lines:
    """The table's rows, split the quick way, which knows nothing of quotation marks."""
    lines = scan(" " if _splits_at_blanks(layout) else layout.separator).filled
    return lines[int(np.searchsorted(lines.numbers, layout.first_line)) :]


def _splits_at_blanks(layout: Layout) -> bool:
    return layout.separator == " " or (layout.separator == "\t" and layout.header is None)


def _read_numbers(text: bytes, layout: Layout, scan: Scan) -> _Table | None:
    """The quick way. None if any line needs a closer look."""
    # A quoted field before the ids may hold the separator, which would shift them.
    if max(layout.columns) > 1 and b'"' in text:
        return None

    lines = scanned_rows(layout, scan)
    ids = np.column_stack([lines.column(place) for place in layout.columns])
    if not is_integer(ids.min(initial=0)):
        return None
    # Split at blanks, a tab-separated "1 000" or an empty field would shift the columns.
    if _splits_at_blanks(layout) and layout.separator == "\t" and (lines.sizes != layout.width).any():
        return None

    labels, pairs = numbered(ids)
    return _Table(labels, pairs, int(lines.sizes.max(initial=0)))


def _read_fields(text: bytes, layout: Layout, options: ReadingOptions) -> _Table:
    """The slow way, which reads names and quoted fields, and says what is wrong with a line."""
    fields_are_told = options.separator or options.columns or options.operations
    names_may_hold_spaces = layout.separator == " " and not layout.numeric and not fields_are_told

    # Each id's place in the order of first appearance.
    places: dict[str | int, int] = {}
    ends = []
    widest_row = 0
    for number, row in all_rows(text, layout, _has_tags(layout, options)):
        for vertex in _ids_in(row, number, layout, options):
            ends.append(places.setdefault(vertex, len(places)))
        widest_row = max(widest_row, len(row))
        if len(row) > 2 and names_may_hold_spaces:
            _refuse_extra_words(row, number, layout)

    # In order, so that the result does not depend on which way the file was read.
    labels = sorted(places)  # pyright: ignore[reportArgumentType]
    sorted_place = np.argsort([places[label] for label in labels])
    pairs = np.array(ends, np.int64).reshape(-1, 2)
    return _Table(labels, sorted_place[pairs], widest_row)


def _ids_in(row: list[str], number: int, layout: Layout, options: ReadingOptions) -> list[str] | list[int]:
    """The two ends of the edge in the row at line `number`."""
    fields = [row[column] if column < len(row) else "" for column in layout.columns]
    if not all(fields):
        raise ValueError(f"line {number:,}: expected two vertex ids, but found {layout.separator.join(row)[:80]!r}")
    for field in fields:
        if is_error_cell(field) and not options.names:
            raise error_cell_at(number, field)
        if _ROUNDED.fullmatch(field):
            raise ValueError(f"line {number:,}: the id {field} has been rounded. Export the ids in full")
    if not layout.numeric:
        return fields

    u, v = (_as_long_id(field) for field in fields)
    if u is None or v is None:
        raise ValueError(
            f"line {number:,}: {fields} are not both whole numbers, as the ids above are. "
            f"If they are vertices, give {flag('names', True)}"
        )
    return [u, v]


def _as_long_id(field: str) -> int | None:
    """Like `as_id`, but plain digits may be too many for 64 bits."""
    if field.isdecimal() and len(field) <= _MOST_DIGITS:
        return int(field)
    return as_id(field)


def _refuse_extra_words(row: list[str], number: int, layout: Layout) -> None:
    """In a row split at spaces, a third word may be part of a name, unless the header expects it."""
    if layout.header and len(row) <= len(layout.header):
        return
    third = row[2]
    is_attributes_or_comment = third.startswith(("{", "#"))
    if third and not is_number(third) and not is_attributes_or_comment:
        raise ValueError(
            f"line {number:,}: {' '.join(row)[:80]!r} has more than two words, so names may hold spaces. "
            f"Put tabs or commas between the fields, or give {flag('separator', 'space')}"
        )


def all_rows(text: bytes, layout: Layout, tags: bool) -> Iterator[Row]:
    """Each row of edges, with the number of the line where it starts. A quoted field may span lines."""
    lines = (line.decode().rstrip("\n") for line in islice(io.BytesIO(text), layout.first_line - 1, None))
    if layout.separator == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    line_count = text.count(b"\n") + (not text.endswith(b"\n")) - (layout.first_line - 1)
    # A header of numbers, such as 0,1, may also be an edge.
    header = layout.header if layout.header and not all(map(is_number, layout.header)) else None

    reader = csv.reader(_without_comments(lines, layout, tags), delimiter=layout.separator, skipinitialspace=True)
    start = layout.first_line
    for fields in reader:
        ran_past_the_end = reader.line_num > line_count
        if fields and ran_past_the_end:
            raise ValueError(f"line {start:,}: a quotation mark is never closed")

        row = [field.strip() for field in fields]
        repeats_header = header and row[: len(header)] == header
        if any(row) and not repeats_header:
            yield Row(start, row)
        start = layout.first_line + reader.line_num


def _without_comments(lines: Iterator[str], layout: Layout, tags: bool) -> Iterator[str]:
    """The lines, with each comment left blank so that the others keep their numbers."""
    for number, line in enumerate(lines, layout.first_line):
        if not is_comment(line, tags):
            yield line + "\n"
            continue

        may_start_with_tag = not layout.numeric and not is_comment(line, tags=True)
        if may_start_with_tag and len(split(line, layout.separator)) == layout.width:
            raise ValueError(
                f"line {number:,}: {line[:60]!r} may be a comment or an edge. Put a blank after the mark, "
                f"or give {flag('names', True)} to read it as an edge"
            )
        yield "\n"

    # One more line, which a row takes in only if it leaves a quotation mark open.
    yield "\n"
