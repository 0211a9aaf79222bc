"""Work out, from its first lines, how a table of edges is laid out."""

import io
import re
from dataclasses import dataclass

from ..options import SEPARATORS, ReadingOptions
from ..readings import AmbiguousError, Reading
from .fields import (
    PADDING,
    Columns,
    Row,
    as_id,
    declared_separator,
    ends_named,
    is_comment,
    is_default_header,
    is_number,
    split,
)
from .header import HEADER_WITHIN, find_header, first_edge, mostly_numeric, with_corner

_HEAD_LINES = 200
# Two names, and then either NetworkX's {attributes} or a weight, which may have a decimal comma.
_SPACED_EDGE_WITH_DATA = re.compile(r"[^\s,]+\s+[^\s,]+\s+(\{.*|-?\d+(,\d+)?)")


@dataclass(frozen=True)
class Layout:
    separator: str
    first_line: int
    """The number, from 1, of the first line of edges."""
    columns: Columns
    ends_are_named: bool
    """Whether a header, or a comment in its place, says that those columns are the ends."""
    header: list[str] | None
    first_row: list[str]
    numeric: bool
    """Whether the ids are whole numbers, and not names."""
    title: str | None
    first_row_unsure: bool
    """Whether the row that was taken for the first edge may be a header."""

    @property
    def width(self) -> int:
        return len(self.first_row)

    @property
    def has_default_header(self) -> bool:
        return self.header is not None and is_default_header(self.header)


def head_of(text: bytes) -> list[str]:
    """The first lines, with enough of them that are neither blank nor comments."""
    lines, useful = [], 0
    for raw in io.BytesIO(text):
        line = raw.decode().rstrip("\n")
        lines.append(line)
        if raw.strip() and not is_comment(line):
            useful += 1
        if useful == _HEAD_LINES:
            break
    return lines


def find_layout(lines: list[str], options: ReadingOptions) -> Layout:
    """`lines` are the file's first, with enough of them that are no comments."""
    content = _content(lines, options)
    declared = declared_separator(lines[0]) if lines else None
    if declared:
        del content[1]
    if not content:
        raise ValueError("it holds no edges")

    separator = (
        SEPARATORS[options.separator] if options.separator else declared or _guess_separator(list(content.values()))
    )
    rows = with_corner([Row(number, split(line, separator)) for number, line in content.items()])

    # `start` is the place among the rows of the first edge.
    header_place, columns, ends_are_named = find_header(rows, options)
    if header_place is None:
        header = None
        start = first_edge(rows, columns, options)
        if options.columns is None and (named := _columns_named_in_comment(lines, rows, separator)):
            columns, ends_are_named = named, True
    else:
        header = rows[header_place].fields
        start = header_place + 1

    if start == len(rows) and header is None:
        raise ValueError(
            f"it holds no edges, but starts with {content[rows[0].number][:60]!r}. "
            "An edge is two ids, with a space, a tab, a comma, a semicolon or a pipe between them"
        )
    if start == len(rows):
        raise ValueError("it holds no edges")
    if not options.columns and options.header is None:
        _refuse_look_alikes(rows, start, header, columns)

    numeric = not options.names and mostly_numeric(rows[start:], columns)
    title_rows = start if header_place is None else header_place
    return Layout(
        separator=separator,
        first_line=rows[start].number if header_place is None else rows[header_place].number + 1,
        columns=columns,
        ends_are_named=ends_are_named,
        header=header,
        first_row=rows[start].fields,
        numeric=numeric,
        title=content[rows[0].number].strip(PADDING) if title_rows > 0 else None,
        first_row_unsure=header is None
        and options.header is None
        and not numeric
        and not _is_like_the_rest(rows[start:]),
    )


def _is_like_the_rest(rows: list[Row]) -> bool:
    """Whether the first row has a weight, or ids such as n7 above others such as n12, so that it is no header."""
    top = rows[0].fields
    if any(map(is_number, top[2:])):
        return True
    patterns = {re.sub(r"\d+", "0", field) for row in rows[1:] for field in row.fields[:2]}
    return all(re.search(r"\d", field) and re.sub(r"\d+", "0", field) in patterns for field in top[:2])


def _content(lines: list[str], options: ReadingOptions) -> dict[int, str]:
    """The lines that are neither empty nor comments, by their numbers from 1."""
    content: dict[int, str] = {}
    top_line = ""
    for number, line in enumerate(lines, 1):
        if not line.strip(PADDING):
            continue
        # Under a header, a line such as "#python,#java" is an edge.
        tags = bool(options.names) or _is_row_under_header(line, top_line)
        if is_comment(line, tags):
            continue
        if not content:
            top_line = line
        content[number] = line
    return content


def _is_row_under_header(line: str, top_line: str) -> bool:
    """Whether the line holds a separator at which the top line splits into a header."""
    return any(separator in line and ends_named(split(top_line, separator)) for separator in ",;|\t")


def _columns_named_in_comment(lines: list[str], rows: list[Row], separator: str) -> Columns | None:
    """Some exporters put the header in a comment, just above the first row."""
    lines_above = lines[: rows[0].number - 1]
    if not lines_above:
        return None
    comment = lines_above[-1].lstrip('#% \t"')
    names = split(comment, separator if separator in comment else " ")
    return ends_named(names) if len(names) == len(rows[-1].fields) else None


def _guess_separator(lines: list[str]) -> str:
    def rows_split(separator: str) -> list[list[str]]:
        """The lines that have more than one field."""
        rows = [split(line, separator) for line in lines]
        return [row for row in rows if len(row) > 1]

    def splits_most(separator: str) -> bool:
        return 2 * len(rows_split(separator)) > len(lines)

    def count_numeric(separator: str) -> int:
        return sum(as_id(u) is not None and as_id(v) is not None for u, v, *_ in rows_split(separator))

    for separator in SEPARATORS.values():
        reveals_header = any(ends_named(split(line, separator)) for line in lines[:HEADER_WITHIN])
        if reveals_header and splits_most(separator):
            return separator

    best_for_numbers = max("\t ;|,", key=count_numeric)
    if 2 * count_numeric(best_for_numbers) >= len(lines):
        return best_for_numbers

    # A comma in a third field of attributes, or in a weight, is no sign of a comma-separated file.
    if all(_SPACED_EDGE_WITH_DATA.fullmatch(line.strip()) for line in lines):
        return " "

    # Names may hold spaces, so any other separator is preferred.
    for separator in "\t;|,":
        if splits_most(separator):
            return separator
    return max(" \t;|,", key=lambda separator: len(rows_split(separator)))


def _refuse_look_alikes(rows: list[Row], start: int, header: list[str] | None, columns: Columns) -> None:
    """Refuse a table that would load as some graph, but not as the one that was meant."""
    data = [row.fields for row in rows[start:] if row.fields != header]
    if not data:
        data = [rows[start].fields]
    # A row with an empty corner is no edge, whatever else it holds.
    _refuse_edge_taken_for_title([row for row in rows[:start] if row.fields[0]], data, columns)

    first_fields = [fields[0] for fields in data]
    if all(field.count("(") > field.count(")") for field in first_fields):
        raise ValueError("the names seem to be tuples, which hold the separator. Put tabs between the fields")


def _refuse_edge_taken_for_title(above: list[Row], data: list[list[str]], columns: Columns) -> None:
    ids: set[str] = set()
    for fields in data:
        ids.update(fields[column] for column in columns if column < len(fields))

    for row in above:
        is_as_wide_as_an_edge = len(row.fields) == len(data[0])
        if is_as_wide_as_an_edge and not ids.isdisjoint(row.fields):
            readings = [Reading("an edge", {"names": True, "header": False}), Reading("a header", {"header": True})]
            doubt = f"line {row.number}: {row.fields} looks like a title or a header, but names a vertex"
            raise AmbiguousError(doubt, readings)
