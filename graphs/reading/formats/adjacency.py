"""Tables with a row for each vertex: adjacency lists, adjacency matrices, and lists of vertices."""

import re
from collections.abc import Collection, Iterator, Sequence
from typing import Any

import numpy as np

from ....coding.arrays import Array
from ..loaded import Loaded, SideLabels, from_ids, from_pairs
from ..options import SEPARATORS, ReadingOptions
from ..readings import AmbiguousError, Reading
from ..tables.edges import all_rows
from ..tables.fields import Row, as_id, as_number, is_comment, split
from ..tables.grid import Grid, counts_up, read_grid
from ..tables.layout import find_layout, head_of
from .declared import matrix_graph

# Such as "3: 1 2", "3: [1, 2]" or "3 -> 1, 2".
MARKED_ROW = re.compile(r"\s*(?P<vertex>[^\s:,;]+)\s*(:(?=[\s\[{]|$|\d+([\s,]\s*\d+)*\s*$)|->)(?P<neighbours>[^:>]*)")
# A neighbour with its weight, such as 2,7 or (2, 7) or 2:7.
_WEIGHTED = r"""\(\s*['"]?(\w+)['"]?\s*,\s*-?[\d.]+\s*\)|(\w+)[,:]-?[\d.]++(?=\s|$)"""
WEIGHTED_ROW = re.compile(rf"\s*(?P<vertex>\w++)(?P<neighbours>(\s*(:|->))?([\s\[]+({_WEIGHTED}),?)*+[\s\[\]]*)")
_NEIGHBOUR = re.compile(r"""[^\s,;\[\]{}'"]+""")


def has_weighted_rows(lines: Collection[str]) -> bool:
    """Whether each neighbour has a weight. Were there never two in a line, "1 2,3" might be two neighbours."""
    if not all(WEIGHTED_ROW.fullmatch(line) for line in lines):
        return False
    return any("(" in line or len(re.findall(_WEIGHTED, line)) > 1 for line in lines)


def list_rows(lines: Sequence[str], options: ReadingOptions) -> Iterator[Row]:
    """Each row of an adjacency list: a vertex, and then its neighbours."""
    content = {
        number: line for number, line in enumerate(lines, 1) if line.strip() and not is_comment(line, options.names)
    }
    if options.header and content:
        del content[min(content)]

    if not options.separator and has_weighted_rows(content.values()):
        for number, line in content.items():
            row: Any = WEIGHTED_ROW.fullmatch(line)
            neighbours = [bracketed or bare for bracketed, bare in re.findall(_WEIGHTED, row["neighbours"])]
            yield Row(number, [row["vertex"], *neighbours])
        return

    if all(MARKED_ROW.fullmatch(line) for line in content.values()):
        for number, line in content.items():
            marked: Any = MARKED_ROW.fullmatch(line)
            yield Row(number, [marked["vertex"], *_NEIGHBOUR.findall(marked["neighbours"])])
        return

    for number, line in content.items():
        if options.separator:
            fields = split(line, SEPARATORS[options.separator])
        elif re.fullmatch(r"[\d\s,;|]+", line):
            fields = re.findall(r"\d+", line)
        else:
            has_tabs = "\t" in line.strip()
            fields = split(line, "\t" if has_tabs else next((mark for mark in ";|," if mark in line), " "))
        if any(fields):
            yield Row(number, [field for field in fields if field])


def read_adjacency_list(text: bytes, options: ReadingOptions) -> Loaded:
    """In Cytoscape's `sif`, a word for the relation stands between a vertex and its neighbours."""
    format = options.format or "adjacency-list"
    rows = [row.fields for row in list_rows(text.decode().split("\n"), options)]
    if format == "sif":
        rows = [row[:1] + row[2:] for row in rows]
    elif not options.names and all(field == "NA" or field.isdecimal() for row in rows for field in row):
        # R fills up the short rows with NA.
        rows = [row[:1] + [field for field in row[1:] if field != "NA"] for row in rows]

    ids = _as_ids({field for row in rows for field in row}, options)
    pairs = [(ids[row[0]], ids[neighbour]) for row in rows for neighbour in row[1:]]
    return from_ids(format, pairs, [ids[row[0]] for row in rows], bipartite=bool(options.bipartite))


def _as_ids(fields: set[str], options: ReadingOptions) -> dict[str, Any]:
    """Whole numbers if all are, so that 007 is 7, and otherwise the names as they stand."""
    numbers = {field: as_id(field) for field in fields}
    return {field: field for field in fields} if options.names or None in numbers.values() else numbers


def read_nodes(text: bytes, options: ReadingOptions) -> Loaded:
    """A table of vertices, whose ids are in its first column, is a graph with no edges."""
    layout = find_layout(head_of(text), options)
    vertices = [row.fields[0] for row in all_rows(text, layout, tags=False)]
    return from_ids("nodes", [], vertices)


def read_matrix_entries(text: bytes, options: ReadingOptions) -> Loaded:
    """Each row has two vertices, and next their entry in the adjacency matrix."""
    layout = find_layout(head_of(text), options)
    source, target = layout.columns
    column = max(layout.columns) + 1
    pairs, edges = [], []
    for number, fields in all_rows(text, layout, tags=False):
        entry = as_number(fields[column]) if column < len(fields) else None
        if entry is None or not (fields[source] and fields[target]):
            raise ValueError(f"line {number:,}: expected two vertex ids, and a number in column {column + 1}")
        pairs.append((fields[source], fields[target]))
        if entry:
            edges.append(pairs[-1])

    fields_in_order = [field for pair in pairs for field in pair]
    ids = _as_ids(set(fields_in_order), options)
    loaded = from_ids("matrix-entries", [(ids[u], ids[v]) for u, v in edges], map(ids.get, fields_in_order))
    return loaded.noting(f"Took each row with a non-zero in column {column + 1} for an edge.")


def matrix_grid(text: bytes, options: ReadingOptions) -> Grid:
    separator = SEPARATORS[options.separator] if options.separator else None
    lines = text.decode().split("\n")
    # A first line may count the rows.
    filled = [place for place, line in enumerate(lines) if line.strip() and not is_comment(line)]
    if len(filled) > 2 and lines[filled[0]].strip() == str(len(filled) - 1):
        lines[filled[0]] = ""
    return read_grid(lines, lambda cell: as_number(cell) is not None, options.labels, separator)


def entries_of(grid: Grid) -> Array:
    values = {cell: as_number(cell) for cell in set().union(*grid.cells)}
    return np.array([[values[cell] for cell in row] for row in grid.cells], float)


def looks_like_adjacency(matrix: Array) -> bool:
    """Whether it is square, and all 0 and 1, or symmetric, or 0 along its diagonal."""
    if matrix.shape[0] != matrix.shape[1]:
        return False
    return bool(np.isin(matrix, (0, 1)).all() or (matrix == matrix.T).all() or not matrix.diagonal().any())


def read_adjacency_matrix(text: bytes, options: ReadingOptions) -> Loaded:
    grid = matrix_grid(text, options)
    loaded = dense_graph("adjacency-matrix", entries_of(grid), grid.row_labels, grid.column_labels, options.bipartite)
    return loaded.noting(*grid.notes)


def dense_graph(
    format: str, matrix: Array, rows: Sequence[Any] | None, columns: Sequence[Any] | None, bipartite: bool | None
) -> Loaded:
    """Each non-zero is an edge. `rows` and `columns` are the labels, where there are any."""
    if matrix.dtype.kind not in "biufc" or np.isnan(matrix).any():
        raise ValueError("each entry of a matrix must be a number, and 0 where there is no edge")
    entries = np.argwhere(matrix)
    height, width = matrix.shape
    note = "Took each non-zero for an edge."
    if (rows is None and columns is None) or (height != width and bipartite is False):
        return matrix_graph(format, height, width, entries, base=0, bipartite=bipartite).noting(note)

    is_labelled_twice = rows is not None and columns is not None
    if is_labelled_twice and height == width and bipartite is None:
        _require_same_labels(list(rows or ()), list(columns or ()))
    if bipartite or height != width:
        labels = SideLabels(rows or range(height), columns or range(width))
        loaded = from_pairs(format, labels, entries + np.array([0, height]))
        return loaded.noting(note, f"The matrix is {height:,} × {width:,}, and rows and columns are the two sides.")

    if rows and columns and set(rows) == set(columns) and len(set(rows)) == height:
        # The columns may come in another order than the rows.
        place_of = {label: place for place, label in enumerate(rows)}
        entries[:, 1] = np.array([place_of[label] for label in columns])[entries[:, 1]]
        return from_pairs(format, rows, entries).noting(note)
    return from_pairs(format, columns or rows or range(height), entries).noting(note)


def _require_same_labels(rows: list[Any], columns: list[Any]) -> None:
    # R calls the columns V1, V2, … where the rows are 1, 2, ….
    are_default = all(counts_up([str(label).lstrip("VX") for label in labels]) for labels in (rows, columns))
    if set(rows) != set(columns) and not are_default:
        readings = [
            Reading("rows and columns that are two sides", {"bipartite": True}),
            Reading("rows and columns that are the same vertices, in order", {"bipartite": False}),
        ]
        raise AmbiguousError("the matrix is square, but its rows and columns have different labels", readings)
