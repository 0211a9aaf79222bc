"""Work out, from its first lines, how a table of edges is laid out."""

import csv
import re
from dataclasses import dataclass

from .options import SEPARATORS, ReadingOptions, flag

Rows = list[tuple[int, list[str]]]
HEAD_LINES = 200
_INTEGER = re.compile(r"[+-]?\d{1,18}(\.0*)?|\d(\.\d+)?e\+0\d", re.IGNORECASE)
_GROUPED = re.compile(r"\d{1,3}([,' ]\d{3})+")
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.IGNORECASE)
_DECORATION = re.compile(r"node|vertex|name|label|id|[\W_]")
_COLUMN_NAMES = [
    ("source", "target"),
    ("source", "destination"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("origin", "destination"),
    ("sender", "receiver"),
    ("sender", "recipient"),
]
# These also name other things, such as times, so they count only as the first two columns.
_FIRST_COLUMN_NAMES = [["head", "tail"], ["tail", "head"], ["start", "end"]]
_NOT_AN_END = re.compile(r"weight|value|cost|count|time|date|type|rating|sign|length|dist|cap|^w$", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    separator: str
    first_line: int
    """The number, from 1, of the first line of edges."""
    columns: tuple[int, int]
    header: list[str] | None
    width: int
    """The fields in a row of edges."""
    numeric: bool
    title: str | None
    first_row_unsure: bool


def as_id(field: str) -> int | None:
    """The whole number that a field spells, if any."""
    if _INTEGER.fullmatch(field):
        return int(float(field)) if "e" in field.lower() else int(field.partition(".")[0])
    return int(re.sub(r"\D", "", field)) if _GROUPED.fullmatch(field) else None


def is_number(field: str) -> bool:
    return bool(_NUMBER.fullmatch(field) or _GROUPED.fullmatch(field))


def split(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = line.replace("\t", " ").strip()
    fields = [field.strip() for field in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def is_comment(line: str, tags: bool = False) -> bool:
    """With `tags`, #python is a vertex, and only a mark with a blank after it starts a comment."""
    return bool(re.match(r'\s*"?[#%]' + r"(\s|$)" * tags, line))


def find_layout(lines: list[str], options: ReadingOptions) -> Layout:
    """`lines` are the file's first, with enough of them that are no comments."""
    content, tags = [], bool(options.names)
    for number, line in enumerate(lines, 1):
        # Under a header, a tag with a separator in its line is an edge.
        if line.strip(' \t,;|"') and not is_comment(
            line, tags or (bool(content) and _is_tagged_row(line, content[0][1]))
        ):
            content.append((number, line))
    if not content:
        raise ValueError("it holds no edges")
    separator = SEPARATORS[options.separator] if options.separator else _separator([line for _, line in content])
    rows = [(number, split(line, separator)) for number, line in content]
    place, columns = _named_header(rows, options)
    if place is None:
        place, columns = _unnamed_header(rows, options)
    header = rows[place][1] if place is not None else None
    start = place + 1 if place is not None else _first_edge(rows, columns, options)
    if header is None and options.columns is None:
        # Some exporters put the header in a comment.
        above = split(lines[rows[0][0] - 2].lstrip('#% \t"'), separator) if rows[0][0] > 1 else []
        columns = (len(above) == len(rows[-1][1]) and _ends_named(above)) or columns
    if start == len(rows):
        raise ValueError("it holds no edges")
    if not options.columns and options.header is None:
        _refuse_look_alikes(rows, start, header, columns)
    numeric = not options.names and _mostly_numeric(rows[start:], columns)
    title = content[0][1].strip(' \t,;|"') if start > (header is not None) else None
    unsure = header is None and options.header is None and not numeric
    first_line = rows[start][0] if place is None else rows[place][0] + 1
    return Layout(separator, first_line, columns, header, len(rows[start][1]), numeric, title, unsure)


def _is_tagged_row(line: str, first: str) -> bool:
    return any(one in line and _ends_named(split(first, one)) for one in ",;|\t")


def _refuse_look_alikes(rows: Rows, start: int, header: list[str] | None, columns: tuple[int, int]) -> None:
    """Tables that would load as some graph, but not as the one that was meant."""
    data = [row for _, row in rows[start:] if row != header] or [rows[start][1]]
    width, choose = len(data[0]), f"Give {flag('columns', 'A,B')}"
    ids = {row[column] for row in data for column in columns if column < len(row)}
    for number, row in rows[:start]:
        if len(row) == width and not ids.isdisjoint(row):
            raise ValueError(
                f"line {number}: {row} looks like a title or a header, but names a vertex. If it is one, start it "
                f"with #. If it is an edge, give {flag('names', 'true')} and {flag('header', 'false')}"
            )
    if any(len(row) != width for row in data):
        return
    if header and len(header) == width - 1 and [row[0] for row in data] == [str(n + 1) for n in range(len(data))]:
        raise ValueError(f"the rows have one field more than the header, perhaps a row number. {choose}, such as 2,3")
    square = len(data) == width > 2 and all(as_id(row[at]) == 0 for at, row in enumerate(data))
    if not header and (square or width > 5) and all(is_number(field) for row in data for field in row):
        raise ValueError(
            f"rows of {width} numbers may be an adjacency matrix, which is read only as Matrix Market. {choose}"
        )
    if not header and len(data) > 2 < width and len({row[1] for row in data}) == 1 and not is_number(data[0][1]):
        raise ValueError(f"the second field is always {data[0][1]!r}, so it may be no vertex. {choose}, such as 1,3")
    if all(row[0].count("(") > row[0].count(")") for row in data):
        raise ValueError("the names seem to be tuples, which hold the separator. Put tabs between the fields")


def _separator(lines: list[str]) -> str:
    def covered(separator: str, numeric: bool) -> int:
        rows = (split(line, separator) for line in lines)
        return sum(len(row) > 1 and not (numeric and None in map(as_id, row[:2])) for row in rows)

    for separator in SEPARATORS.values():
        if any(_ends_named(split(line, separator)) for line in lines[:20]) and 2 * covered(separator, False) > len(
            lines
        ):
            return separator
    by_numbers = max("\t ;|,", key=lambda separator: covered(separator, True))
    if 2 * covered(by_numbers, True) >= len(lines):
        return by_numbers
    # A third field of attributes, or a weight with a decimal comma, is no sign of a comma-separated file.
    if all(re.fullmatch(r"[^\s,]+\s+[^\s,]+\s+(\{.*|-?\d+(,\d+)?)", line.strip()) for line in lines):
        return " "
    return next((one for one in "\t;|," if 2 * covered(one, False) > len(lines)), None) or max(
        " \t;|,", key=lambda separator: covered(separator, False)
    )


def _ends_named(row: list[str]) -> tuple[int, int] | None:
    names = [_DECORATION.sub("", field.lower()) for field in row]
    for source, target in _COLUMN_NAMES:
        if source in names and target in names:
            return names.index(source), names.index(target)
    if names[:2] in _FIRST_COLUMN_NAMES:
        return 0, 1
    numbered = [place for place, name in enumerate(names) if name in ("1", "2") and not is_number(row[place])]
    # Node1 and Node2 may as well be vertices, unless another column has a header's name.
    return (numbered[0], numbered[1]) if len(numbered) == 2 and any(map(_NOT_AN_END.search, row)) else None


def _named_header(rows: Rows, options: ReadingOptions) -> tuple[int | None, tuple[int, int]]:
    wanted = options.columns
    if wanted and all(name.isdecimal() and int(name) for name in wanted):
        place = _named_header(rows, options.model_copy(update={"columns": None}))[0]
        return place, (int(wanted[0]) - 1, int(wanted[1]) - 1)
    for place, (_, row) in enumerate(rows[:20] if options.header is not False else []):
        lowered = [field.lower() for field in row]
        if wanted and all(name.lower() in lowered for name in wanted):
            return place, (lowered.index(wanted[0].lower()), lowered.index(wanted[1].lower()))
        # A title may read "edges from Ann to Bob", but it is not as wide as the rows under it.
        fits = place + 1 == len(rows) or any(len(row) <= len(later) + 2 for _, later in rows[place + 1 :])
        if (
            not wanted
            and (columns := _ends_named(row))
            and fits
            and all(len(later) > max(columns) for _, later in rows[place + 1 : place + 2])
        ):
            return place, columns
    if wanted:
        raise ValueError(f"no row names the columns {wanted[0]!r} and {wanted[1]!r}; the first is {rows[0][1]}")
    return None, (0, 1)


def _unnamed_header(rows: Rows, options: ReadingOptions) -> tuple[int | None, tuple[int, int]]:
    """A row that is a header by its look, though its names are not the usual ones."""
    columns = _named_header(rows, options)[1]
    start = _first_edge(rows, columns, options)
    if options.header is False or start == len(rows):
        return None, columns
    first, later = rows[start][1], [row for _, row in rows[start + 1 :]]
    if start and _mostly_numeric(rows[start:], columns) and len(rows[start - 1][1]) >= len(first):
        place = start - 1
    elif options.header or any(
        later and not is_number(field) and all(len(row) > at and is_number(row[at]) for row in later)
        for at, field in enumerate(first)
    ):
        place = start
    else:
        return None, columns
    header = rows[place][1]
    others_may_be_ends = len(header) == len(rows[-1][1]) and not all(map(_NOT_AN_END.search, header[2:]))
    if not options.columns and (others_may_be_ends or any(map(_NOT_AN_END.fullmatch, header[:2]))):
        raise ValueError(
            f"line {rows[place][0]}: it is unclear which of {header} are an edge's ends. Give {flag('columns', 'A,B')}"
        )
    return place, columns


def _first_edge(rows: Rows, columns: tuple[int, int], options: ReadingOptions) -> int:
    """Titles are passed over: rows that are too short, or that are words above numbers."""
    numeric = not options.names and options.header is not False and _mostly_numeric(rows, columns)
    fitting = (
        at for at, (_, row) in enumerate(rows) if _is_numeric(row, columns) or (len(row) > max(columns) and not numeric)
    )
    start = next(fitting, len(rows))
    # A short row of numbers is a damaged edge, to be refused, and no title.
    return next((at for at in range(start) if all(map(is_number, rows[at][1]))), start)


def _is_numeric(row: list[str], columns: tuple[int, int]) -> bool:
    return len(row) > max(columns) and all(as_id(row[column]) is not None for column in columns)


def _mostly_numeric(rows: Rows, columns: tuple[int, int]) -> bool:
    kinds = [_is_numeric(row, columns) for _, row in rows]
    return 10 * sum(kinds) >= 8 * len(kinds) or (any(kinds) and kinds == sorted(kinds) and kinds.count(False) <= 3)
