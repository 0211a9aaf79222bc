"""Edge lists and CSV files."""

import csv
import io
import re
from collections.abc import Iterator

import numpy as np

from ...coding.arrays import Array
from .loaded import Labels, Loaded, from_pairs, numbered
from .numbers import Lines, is_integer
from .options import ReadingOptions, flag
from .table_layout import HEAD_LINES, Layout, as_id, find_layout, is_comment, is_number, split

_ROUNDED = re.compile(r"\d([.,]\d+)?E\+[1-9]\d|\d[.,]\d{5}[eE]\+(0[6-9]|[1-9]\d)")


def read_table(text: bytes, options: ReadingOptions, scanned: Lines | None = None) -> Loaded:
    """`scanned` is the text split at blanks, if that has been done already."""
    try:
        layout = find_layout(_head(text), options)
        labels, pairs, wide = (layout.numeric and _read_numbers(text, layout, scanned)) or _read_fields(
            text, layout, options
        )
    except csv.Error as error:
        raise ValueError(f"it is not a table of edges: {error}") from None
    is_csv = layout.header is not None or layout.separator in ",;|"
    lone_first_edge = layout.first_row_unsure and len(pairs) > 1 and not np.isin(pairs[1:], pairs[0]).any()
    if lone_first_edge and layout.separator != " ":
        raise ValueError(
            f"line {layout.first_line}: {labels[pairs[0, 0]]!r} and {labels[pairs[0, 1]]!r} occur nowhere else, "
            f"so this may be a header. Give {flag('header', 'true')} or {flag('header', 'false')}"
        )
    named = layout.header and len(layout.header) > max(layout.columns) and [layout.header[at] for at in layout.columns]
    return from_pairs(options.format or ("csv" if is_csv else "edges"), labels, pairs).noting(
        layout.title is not None and f"Took {layout.title[:60]!r} for a title.",
        f"Took the columns {named[0]!r} and {named[1]!r} for an edge's ends." if named else None,
        wide and "Ignored the other columns.",
        lone_first_edge
        and f"Took line {layout.first_line} for an edge. If it is a header, give {flag('header', 'true')}.",
        layout.numeric
        and not layout.header
        and not options.format
        and _opens_with_counts(labels, pairs)
        and (
            "The first line was taken for an edge, but it looks like the counts of vertices and edges. "
            f"If it is, give {flag('format', 'zeppelin-edges')}."
        ),
    )


def _head(text: bytes) -> list[str]:
    lines, useful = [], 0
    for raw in io.BytesIO(text):
        lines.append(raw.decode().rstrip("\n"))
        useful += bool(raw.strip()) and not is_comment(lines[-1])
        if useful == HEAD_LINES:
            break
    return lines


def _opens_with_counts(labels: Labels, pairs: Array) -> bool:
    vertices, edges = (labels[end] for end in pairs[0])
    return edges == len(pairs) - 1 > 0 and vertices >= labels[int(pairs[1:].max())]


def _read_numbers(text: bytes, layout: Layout, scanned: Lines | None) -> tuple[Labels, Array, bool] | None:
    """The quick way. None if any line needs a closer look."""
    if max(layout.columns) > 1 and b'"' in text:
        return None
    plain = layout.separator in " \t" and layout.header is None
    lines = (scanned if scanned and plain else Lines.of(text, separator=" " if plain else layout.separator)).filled
    lines = lines[int(np.searchsorted(lines.numbers, layout.first_line)) :]
    ids = np.column_stack([lines.column(place) for place in layout.columns])
    # Split at blanks, a tab-separated "1 000" or an empty field would shift the columns.
    if not is_integer(ids).all() or (plain and layout.separator == "\t" and (lines.sizes != layout.width).any()):
        return None
    return *numbered(ids), bool((lines.sizes > 2).any())


def _read_fields(text: bytes, layout: Layout, options: ReadingOptions) -> tuple[Labels, Array, bool]:
    places: dict[str | int, int] = {}
    ends, wide = [], False
    for number, row in _rows(
        text, layout, tags=bool(options.names) or (layout.header is not None and not layout.numeric)
    ):
        fields = [row[column] if column < len(row) else "" for column in layout.columns]
        if not all(fields):
            raise ValueError(f"line {number:,}: expected two vertex ids, but found {layout.separator.join(row)[:80]!r}")
        if rounded := next(filter(_ROUNDED.fullmatch, fields), None):
            raise ValueError(f"line {number:,}: the id {rounded} has been rounded. Export the ids in full")
        ids = [as_id(field) if layout.numeric else field for field in fields]
        if layout.numeric and None in ids:
            ids = [
                int(field) if field.isdecimal() and len(field) < 40 else one
                for field, one in zip(fields, ids, strict=True)
            ]
        if None in ids:
            raise ValueError(
                f"line {number:,}: {fields} are not both whole numbers, as the ids above are. "
                f"If they are vertices, give {flag('names', 'true')}"
            )
        words_follow = len(row) > max(len(layout.header or ()), 2) and not is_number(row[2]) and row[2][:1] not in "{#"
        if words_follow and layout.separator == " " and not layout.numeric and not options.separator:
            raise ValueError(
                f"line {number:,}: {' '.join(row)[:80]!r} has more than two words, so names may hold spaces. "
                f"Put tabs or commas between the fields, or give {flag('separator', 'space')}"
            )
        ends += [places.setdefault(one, len(places)) for one in ids if one is not None]
        wide = wide or len(row) > 2
    pairs = np.array(ends, np.int64).reshape(-1, 2)
    # In order, so that the result does not depend on which way the file was read.
    labels = sorted(places)  # pyright: ignore[reportArgumentType]
    return labels, np.argsort([places[label] for label in labels])[pairs], wide


def _rows(text: bytes, layout: Layout, tags: bool) -> Iterator[tuple[int, list[str]]]:
    lines = text.decode().split("\n")[layout.first_line - 1 :]
    if layout.separator == " ":
        lines = [line.replace("\t", " ").strip() for line in lines]

    def without_comments() -> Iterator[str]:
        for number, line in enumerate(lines, layout.first_line):
            skipped = is_comment(line, tags)
            if (
                skipped
                and not layout.numeric
                and not is_comment(line, tags=True)
                and len(split(line, layout.separator)) == layout.width
            ):
                raise ValueError(
                    f"line {number:,}: {line[:60]!r} may be a comment or an edge. Put a blank after the mark, "
                    f"or give {flag('names', 'true')} to read it as an edge"
                )
            yield "\n" if skipped else line + "\n"
        yield "\n"

    reader, start = csv.reader(without_comments(), delimiter=layout.separator, skipinitialspace=True), layout.first_line
    for fields in reader:
        if fields and reader.line_num > len(lines):
            raise ValueError(f"line {start:,}: a quotation mark is never closed")
        row = [field.strip() for field in fields]
        if any(row) and row[: len(layout.header or [""])] != layout.header:
            yield start, row
        start = layout.first_line + reader.line_num
