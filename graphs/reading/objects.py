"""Graphs that are already in Python. Each kind is told by an attribute, so that its library need not be imported."""

from collections.abc import Mapping, Sequence, Set
from itertools import combinations
from typing import Any

import numpy as np

from ...coding.arrays import Array
from .formats.adjacency import dense_graph, looks_like_adjacency
from .formats.libraries import from_networkx, from_sparse_matrix
from .loaded import Loaded, from_ids, from_pairs, from_updates, numbered, numbered_apart
from .options import ReadingOptions
from .readings import AmbiguousError, Reading
from .tables.fields import NOT_AN_END, Columns, ends_named, names_two_kinds
from .tables.operations import DELETIONS, INSERTIONS, OPERATION_NAME, not_an_operation, signs_of

# Beyond this a float may stand for several whole numbers.
_EXACT_FLOAT_LIMIT = 2**53
_AS_MATRIX = Reading("a matrix", {"format": "adjacency-matrix"})


def from_object(value: Any, options: ReadingOptions) -> Loaded:
    if hasattr(value, "tocoo"):
        _allow(options, "a sparse matrix", "bipartite")
        return from_sparse_matrix(value, "scipy", options.bipartite)
    if hasattr(value, "iloc") and hasattr(value, "columns"):
        return _from_data_frame(value, options)
    if hasattr(value, "adj"):
        _allow(options, "a NetworkX graph")
        return from_networkx(value, "networkx")
    if type(value).__module__.startswith("networkx"):
        _allow(options, "a view of edges")
        if "Edge" not in type(value).__name__:
            raise ValueError(f"a {type(value).__name__} is not a graph. Give the graph itself, or its edges")
        return from_ids("networkx", [edge[:2] for edge in value])
    return _from_rows(value, options)


def _allow(options: ReadingOptions, what: str, *keys: str) -> None:
    unused = sorted(options.given() - set(keys))
    if unused:
        takes = f"only {', '.join(keys)}" if keys else "no options"
        raise ValueError(f"`{unused[0]}` does not apply to {what}, which takes {takes}")


def _is_matrix_asked_for(options: ReadingOptions) -> bool:
    if options.format not in (None, "edges", "adjacency-matrix"):
        raise ValueError(f"in memory, `format` is 'edges' or 'adjacency-matrix', and not {options.format!r}")
    return options.format == "adjacency-matrix"


def _from_rows(value: Any, options: ReadingOptions) -> Loaded:
    """An array or a list, whose rows are edges, or those of a matrix."""
    if isinstance(value, Set):
        value = sorted(map(tuple, value), key=repr)
    table = _as_table(value)
    height, width = table.shape
    is_told = bool(options.given() & {"format", "columns", "operations"})
    is_numeric = table.dtype.kind in "biuf"

    is_evident_matrix = is_numeric and (width > 2 or table.dtype == bool) and looks_like_adjacency(table)
    if _is_matrix_asked_for(options) or (is_evident_matrix and not is_told):
        _allow(options, "a matrix", "format", "bipartite")
        return dense_graph("array", table, None, None, options.bipartite)

    # NetworkX writes an edge as (u, v, attributes) or (u, v, weight).
    has_data = width == 3 and isinstance(value, list | tuple) and all(_is_edge_with_data(row) for row in value)
    if width < 2 or (width > 2 and not is_told and not has_data):
        readings = [Reading(f"edges between the columns {u} and {u + 1}", {"columns": f"{u},{u + 1}"}) for u in (1, 2)]
        doubt = f"an array of shape {(height, width)} is neither pairs nor evidently an adjacency matrix"
        raise AmbiguousError(doubt, [_AS_MATRIX, *readings] if width > 2 else [_AS_MATRIX])

    _allow(options, "an array of edges", "format", "columns", "operations", "bipartite")
    return _from_columns("array", list(table.T), [""] * width, options, (0, 1))


def _is_edge_with_data(row: Any) -> bool:
    if not isinstance(row, tuple):
        return False
    u, v, data = row
    is_weight_of_names = isinstance(data, int) and isinstance(u, str) and isinstance(v, str)
    return is_weight_of_names or (isinstance(data, Mapping | float) and not isinstance(u, float))


def _as_table(value: Any) -> Array:
    try:
        table = np.asarray(value)
    except ValueError:
        table = np.empty(0)
    if table.ndim == 2 and (isinstance(value, np.ndarray) or table.dtype.kind in "biu"):
        return table

    # NumPy would turn mixed values into text or floats, and vertices that are tuples into a third dimension.
    are_rows = not isinstance(value, np.ndarray) and all(isinstance(row, list | tuple | np.ndarray) for row in value)
    if not are_rows or len({len(row) for row in value}) != 1:
        raise ValueError("an edge array has shape (m, 2), and a matrix has rows of one length")
    if table.ndim == 2 and table.dtype.kind == "f" and np.abs(table).max(initial=0) < _EXACT_FLOAT_LIMIT:
        return table
    table = np.empty((len(value), len(value[0])), object)
    for place, row in enumerate(value):
        for column, cell in enumerate(row):
            table[place, column] = cell
    return table


def _from_data_frame(frame: Any, options: ReadingOptions) -> Loaded:
    names = [str(name) for name in frame.columns]
    row_names = [str(name) for name in frame.index] if len(frame) == len(names) or options.format else []
    is_told = bool(options.given() & {"format", "columns", "operations"})

    # Rows and columns that are only numbered may be a few edges by accident.
    has_same_labels = sorted(row_names) == sorted(names)
    is_numbered = names == [str(number) for number in range(len(names))]
    is_evident_matrix = has_same_labels and (
        not is_numbered or (len(names) > 2 and looks_like_adjacency(frame.to_numpy()))
    )
    if _is_matrix_asked_for(options) or (is_evident_matrix and not is_told):
        _allow(options, "a matrix", "format", "bipartite")
        matrix = frame.astype(float).to_numpy()
        return dense_graph("dataframe", matrix, row_names, names, options.bipartite)

    _allow(options, "a DataFrame", "format", "columns", "operations", "bipartite")
    table = [frame.iloc[:, place] for place in range(len(names))]
    columns = [column.to_numpy(object, na_value=None) if column.hasnans else column.to_numpy() for column in table]
    if options.operations is None:
        found = next((place for place, name in enumerate(names) if _holds_operations(name, columns[place])), None)
        options = options.adding({"operations": None if found is None else found + 1})
    ends = (0, 1) if options.columns else _ends_of_frame(names, options)
    return _from_columns("dataframe", columns, names, options, ends)


def _holds_operations(name: str, column: Array) -> bool:
    """Without such a name as `op`, only words count, since + and - may be the signs of friends and foes."""
    if OPERATION_NAME.fullmatch(name):
        return bool(signs_of([str(word) for word in set(column)]).all())
    words = (INSERTIONS | DELETIONS) - {"+", "-"}
    return len(column) > 0 and all(isinstance(cell, str) and cell.lower() in words for cell in column)


def _ends_of_frame(names: list[str], options: ReadingOptions) -> Columns:
    if named := ends_named(names):
        return named
    if len(names) < 2:
        raise ValueError("a DataFrame of edges has two columns or more")

    others = [place for place in range(len(names)) if place != _operations_place(names, options)]
    possible = others if len(others) == 2 else [place for place in others if not NOT_AN_END.search(names[place])]
    if len(possible) == 2 or (options.format == "edges" and len(others) > 1):
        return (possible[0], possible[1]) if len(possible) == 2 else (others[0], others[1])

    pairs = list(combinations(possible if len(possible) > 2 else others, 2))[:6]
    readings = [
        Reading(f"edges between {names[u]!r} and {names[v]!r}", {"columns": (names[u], names[v])}) for u, v in pairs
    ]
    raise AmbiguousError(f"it is unclear which of {names[:10]} are an edge's ends", [*readings, _AS_MATRIX])


def _place(wanted: str, names: Sequence[str]) -> int:
    """A column's place, from its name, or else from its number from 1."""
    lower_case = [name.lower() for name in names]
    if wanted and wanted.lower() in lower_case:
        return lower_case.index(wanted.lower())
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    raise ValueError(f"there is no column {wanted!r} among the {len(names)}")


def _operations_place(names: Sequence[str], options: ReadingOptions) -> int | None:
    return None if options.operations in (None, "none") else _place(options.operations, names)


def _from_columns(
    format: str, columns: list[Array], names: list[str], options: ReadingOptions, ends: Columns
) -> Loaded:
    """`ends` are the columns to take if the options name none."""
    operations = _operations_place(names, options)
    if options.columns:
        ends = _place(options.columns[0], names), _place(options.columns[1], names)
    elif operations in ends and len(columns) > 2:
        ends = (1, 2) if operations == 0 else (0, 2)
    sources, targets = (_as_ids(columns[place]) for place in ends)

    if (
        options.bipartite is None
        and names_two_kinds(names[ends[0]], names[ends[1]])
        and not set(sources).isdisjoint(targets)
    ):
        readings = [Reading("two sides", {"bipartite": True}), Reading("one set of vertices", {"bipartite": False})]
        raise AmbiguousError(f"{names[ends[0]]!r} and {names[ends[1]]!r} may be numbered separately", readings)

    ids = np.column_stack([sources, targets] if sources.dtype == targets.dtype else [sources.astype(object), targets])
    labels, pairs = _numbered(ids)
    if options.bipartite:
        labels, pairs = numbered_apart(labels, pairs)
    notes = ["Ignored the other columns."] if len(columns) > (2 if operations is None else 3) else []
    if operations is None:
        return from_pairs(format, labels, pairs).noting(*notes)

    words = [str(word).removesuffix(".0") for word in columns[operations]]
    signs = signs_of(words)
    if not signs.all():
        place = int(np.argmax(signs == 0))
        raise not_an_operation(f"row {place + 1:,}", words[place])
    return from_updates(format, labels, pairs, signs).noting(*notes)


def _as_ids(column: Array) -> Array:
    """Whole numbers as 64 bits, or else names."""
    if column.dtype.kind == "f":
        is_whole = (column == np.floor(column)) & (np.abs(column) < _EXACT_FLOAT_LIMIT)
        if not is_whole.all():
            place = int(is_whole.argmin())
            raise ValueError(f"row {place + 1:,}: an id is a whole number or a name, and not {column[place]}")
    elif column.dtype.kind in "OUT":
        for place, name in enumerate(column.tolist()):
            if name is None or name != name or type(name).__hash__ is None:
                raise ValueError(f"row {place + 1:,}: an id is a whole number or a name, and not {name!r}")
        return column.astype(object)
    elif column.dtype.kind not in "iu":
        raise ValueError(f"an id is a whole number or a name, and not {column.dtype}")
    elif column.max(initial=0) > np.iinfo(np.int64).max:
        return column.astype(object)
    return column.astype(np.int64)


def _numbered(ids: Array) -> tuple[Sequence[Any] | Array, Array]:
    if ids.dtype != object:
        return numbered(ids)
    flat = ids.ravel().tolist()
    try:
        labels = sorted(set(flat))
    except TypeError:
        labels = list(dict.fromkeys(flat))
    place_of = {label: place for place, label in enumerate(labels)}
    return labels, np.array([place_of[label] for label in flat], np.int64).reshape(-1, 2)
