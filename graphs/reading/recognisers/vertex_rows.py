"""Recognisers of tables with a row for each vertex, and not for each edge."""

import csv
import re
from collections.abc import Iterator

import numpy as np

from ....coding.arrays import Array, sorted_unique
from ...graph import pair_numbers
from ..formats.adjacency import MARKED_ROW, entries_of, has_weighted_rows, list_rows, looks_like_adjacency, matrix_grid
from ..loaded import numbered
from ..numbers import is_integer
from ..readings import AmbiguousError, Fit, Reading
from ..tables.fields import PADDING, as_id, as_number, is_comment, is_number
from ..tables.grid import counts_up
from .suspect import Suspect

# An edge's row has two ids, and may have a weight and a time.
EDGE_WIDTH = 4
_ID_NAME = re.compile(r"(node|vertex)?[\W_]*(id|index)|node|vertex", re.IGNORECASE)
_ATTRIBUTE_NAME = re.compile(
    r"(node|vertex)?[\W_]*(label|name|title|class|group|category|community|type|degree|x|lat(itude)?)", re.IGNORECASE
)


def adjacency_list(file: Suspect) -> Iterator[Reading]:
    what, flags = "an adjacency list", {"format": "adjacency-list"}
    content = [line for line in file.head if line.strip() and not is_comment(line)]
    if ".adjlist" in file.suffixes:
        yield Reading(what, flags, "its name ends in .adjlist", Fit.STRONG)
    elif has_weighted_rows(content) and len({line.split()[0] for line in content}) == len(content):
        is_wide = any(len(line.split()) > EDGE_WIDTH or "(" in line for line in content)
        evidence = "each vertex has one line, where each neighbour has a weight"
        yield Reading(what, flags, evidence, Fit.STRONG if is_wide else Fit.FAIR)
    elif content and all(MARKED_ROW.fullmatch(line) for line in content):
        # After a colon or an arrow there may also be one neighbour and a weight.
        heads = [row.fields[0] for row in list_rows(content, file.options)]
        is_strong = len(set(heads)) == len(heads) or all(
            len(row.fields) == 2 for row in list_rows(content, file.options)
        )
        yield Reading(
            what, flags, "each line has a vertex and a colon or an arrow", Fit.STRONG if is_strong else Fit.FAIR
        )
    elif (rows := _as_lists(file)) and (found := _list_evidence(*rows)):
        yield Reading(what, flags, *found)


def numbered_neighbours(file: Suspect) -> Iterator[Reading]:
    """A survey's table, with a header such as id, friend1, friend2, friend3."""
    layout = file.layout
    if layout is None or layout.header is None or len(layout.header) < 3 or layout.has_default_header:
        return
    names = layout.header[1:]
    stem = names[0].removesuffix("1")
    are_numbered = names == [f"{stem}{number}" for number in range(1, len(names) + 1)]
    ids = file.words(0)
    # Two such columns are more often an edge's ends, and those of a matrix hold 0.
    if stem and are_numbered and not layout.ends_are_named and len(set(ids)) == len(ids):
        is_telling = len(names) > 2 and not _mostly_zeros(file.sample)
        flags = {"format": "adjacency-list", "header": True}
        evidence = f"the columns {names[0]!r} to {names[-1]!r} may each hold a neighbour"
        yield Reading("an adjacency list", flags, evidence, Fit.FAIR if is_telling else Fit.SLIGHT, {"columns": "1,2"})


def _as_lists(file: Suspect) -> tuple[Array, Array, Array] | None:
    """Each row's first id and its number of further ids, and those ids. None if the top rules a list out."""
    if file.layout and file.layout.ends_are_named:
        return None
    try:
        top = [row.fields for row in list_rows(file.head, file.options)]
    except csv.Error:
        return None
    widths = {len(row) for row in top}
    has_distinct_heads = len({row[0] for row in top}) == len(top)
    if not top or widths == {2} or not (has_distinct_heads or max(widths) > min(widths) + 2):
        return None

    lines = file.numbers
    if lines is not None:
        _, neighbours = lines.after_the_first()
        return (lines.column(0), lines.sizes - 1, neighbours) if is_integer(lines.values).all() else None

    # Numbers among names, and fractions, are weights.
    fields = {field for row in top for field in row}
    is_numeric = all(as_id(field) is not None for field in fields)
    if not is_numeric and any(is_number(field) or field.startswith("{") for field in fields):
        return None
    try:
        rows = [row.fields for row in list_rows(file.text.decode().split("\n"), file.options)]
    except csv.Error:
        return None
    codes: dict[str, int] = {}
    heads = [codes.setdefault(row[0], len(codes)) for row in rows]
    neighbours = [codes.setdefault(field, len(codes)) for row in rows for field in row[1:]]
    return np.array(heads), np.array([len(row) - 1 for row in rows]), np.array(neighbours, np.int64)


def _list_evidence(heads: Array, degrees: Array, neighbours: Array) -> tuple[str, Fit] | None:
    if not len(neighbours):
        return None
    lengths = f"its lines hold {degrees.min() + 1} to {degrees.max() + 1} ids"
    is_ragged = degrees.min() < degrees.max()
    fits_no_edge_list = degrees.min() == 0 or degrees.max() > degrees.min() + 2
    # An edge list that was cut off may end in a lone id.
    may_be_cut_off = (degrees[:-1] == 1).all() and degrees[-1] == 0
    if may_be_cut_off or len(sorted_unique(heads)) < len(heads):
        return (lengths, Fit.SLIGHT) if fits_no_edge_list else None

    is_closed = np.isin(neighbours, heads).all()
    if not is_closed and not is_ragged:
        return None
    _, arcs = numbered(np.column_stack([np.repeat(heads, degrees), neighbours]))
    distinct_arcs = len(sorted_unique(arcs[:, 0] * (arcs.max() + 1) + arcs[:, 1]))
    is_simple = distinct_arcs == len(arcs) and (arcs[:, 0] != arcs[:, 1]).all()
    if not is_simple:
        return (lengths, Fit.FAIR if is_closed else Fit.SLIGHT) if fits_no_edge_list else None

    if 2 * len(sorted_unique(pair_numbers(arcs))) == len(arcs):
        is_strong = is_ragged or degrees.max() >= EDGE_WIDTH
        return "each vertex has one line, and each edge is listed at both ends", Fit.STRONG if is_strong else Fit.FAIR
    if is_closed:
        # Weights would seldom range over most of the vertices.
        last = neighbours[np.cumsum(degrees)[degrees > 0] - 1]
        is_telling = is_ragged or (len(heads) >= 10 and 2 * len(sorted_unique(last)) >= len(heads))
        return "each id starts exactly one line", Fit.FAIR if is_telling else Fit.SLIGHT
    is_telling = not fits_no_edge_list and len(heads) > 3 and neighbours.max() <= 3 * heads.max()
    return f"{lengths}, and no two start alike", Fit.FAIR if is_telling else Fit.SLIGHT


def adjacency_matrix(file: Suspect) -> Iterator[Reading]:
    what, flags = "an adjacency matrix", {"format": "adjacency-matrix"}
    if not _may_be_matrix(file) and not _ends_are_bits(file):
        return
    try:
        grid = matrix_grid(file.text, file.options)
    except AmbiguousError:
        yield Reading(what, flags, "all its cells are numbers", Fit.SLIGHT)
        return
    except ValueError:
        if ".adj" in file.suffixes or _mostly_zeros(file.sample) or _ends_are_bits(file):
            yield Reading(what, flags, "most cells are 0 or 1")
        return

    matrix, rows, columns = entries_of(grid), grid.row_labels, grid.column_labels
    height, width = matrix.shape
    shape = f"it is {height:,} × {width:,}"
    has_same_labels = height > 1 and rows is not None and columns is not None and set(rows) == set(columns)
    is_binary = np.isin(matrix, (0, 1)).all()

    # With its row numbers, a short list of edges from pandas has the same labels on both sides too.
    if has_same_labels and (width > EDGE_WIDTH or is_binary or not counts_up(rows or [])):
        yield Reading(what, flags, "its rows and columns have the same labels", Fit.STRONG)
    elif looks_like_adjacency(matrix) and (width > 2 or has_same_labels):
        yield Reading(what, flags, shape, Fit.STRONG if width > EDGE_WIDTH else Fit.FAIR)
    elif (is_binary and width > 2 and (height > 2 or rows is not None)) or _mostly_zeros(grid.cells):
        yield Reading("a matrix whose rows and columns are two sides", flags, f"{shape}, and mostly 0 and 1")
    elif has_same_labels or width > EDGE_WIDTH + 1 or height == width > EDGE_WIDTH:
        is_too_wide_for_edges = width > EDGE_WIDTH and (width >= height or width > 2 * EDGE_WIDTH)
        yield Reading(what, flags, shape, Fit.FAIR if is_too_wide_for_edges else Fit.SLIGHT)


def _may_be_matrix(file: Suspect) -> bool:
    """A look at the top, which spares a long list of edges from being read as a matrix."""
    if file.layout and file.layout.ends_are_named and not file.layout.has_default_header:
        return False
    lines = [line for line in file.head if line.strip(PADDING) and not is_comment(line)]
    cells = re.split(r"[\s,;|]+", lines[-1].strip(PADDING)) if lines else []
    if len(cells) == 1:
        return len(cells[0]) > 2 and set(cells[0]) <= set("01")
    if not cells or as_number(cells[-1].strip('"')) is None:
        return False
    is_long_and_narrow = len(lines) > len(cells) + 10 and len(cells) <= 2 * EDGE_WIDTH
    if not is_long_and_narrow:
        return True
    return len(cells) > 2 and all(as_number(cell) in (0, 1) for cell in cells[1:]) and _is_binary(file)


def _ends_are_bits(file: Suspect) -> bool:
    """Whether, as edges, its rows would be self-loops and repeats on the vertices 0 and 1."""
    layout = file.layout
    if layout is None or layout.width < 3 or layout.ends_are_named:
        return False
    if any(
        as_number(cell) not in (0, 1) for column in layout.columns for cell in layout.first_row[column : column + 1]
    ):
        return False
    sources, targets = ([as_number(word) for word in file.words(column)] for column in layout.columns)
    has_loop = any(u == v for u, v in zip(sources, targets, strict=True))
    return len(sources) > 2 and has_loop and {*sources, *targets} <= {0, 1}


def _is_binary(file: Suspect) -> bool:
    """Whether the sample holds only 0 and 1, but for labels in its first column."""
    return all(as_number(cell) in (0, 1) for cell in {cell for row in file.sample[1:] for cell in row[1:]})


def _mostly_zeros(rows: list[list[str]]) -> bool:
    """Whether the rows are wider than an edge's, and most cells are empty, 0 or 1."""
    cells = [cell for row in rows[:50] for cell in row]
    is_wide = len(cells) > (EDGE_WIDTH + 1) * len(rows[:50])
    return is_wide and 4 * sum(not cell or as_number(cell) in (0, 1) for cell in cells) > 3 * len(cells)


def table_of_nodes(file: Suspect) -> Iterator[Reading]:
    layout = file.layout
    if layout is None or layout.ends_are_named:
        return
    top = layout.header or layout.first_row
    if len(top) < 2 or not _ID_NAME.fullmatch(top[0]):
        return
    ids = file.words(0)
    if not ids or len(set(ids)) < len(ids):
        return
    if _ATTRIBUTE_NAME.fullmatch(top[1]) or (top[0].lower() == "id" and set(ids).isdisjoint(file.words(1))):
        evidence = f"{top[0]!r} and {top[1]!r} may describe one vertex, whose edges are in another file"
        yield Reading(
            "a table of vertices", {"format": "nodes", "header": True}, evidence, otherwise={"columns": "1,2"}
        )


def sif(file: Suspect) -> Iterator[Reading]:
    """Rows such as "A likes B", where the second word names the relation."""
    what, flags = "a relation between the ends, as in Cytoscape's SIF", {"format": "sif"}
    if ".sif" in file.suffixes:
        yield Reading(what, flags, "its name ends in .sif", Fit.STRONG)
        return
    if file.layout is None or file.layout.width < 3 or file.layout.header or file.layout.numeric:
        return

    first, relations, third = (set(file.words(column)) - {""} for column in range(3))
    is_apart = relations.isdisjoint(first | third) and not any(map(is_number, relations))
    ends_are_alike = any(map(is_number, first)) == any(map(is_number, third))
    if is_apart and ends_are_alike and (len(relations) == 1 or not first.isdisjoint(third)):
        has_lists = len({len(row) for row in file.sample}) > 1
        evidence = f"the second field, such as {min(relations)!r}, is never in the first or the third"
        are_dashes = relations <= {"-", "--", "<->"}
        fit = Fit.STRONG if are_dashes else Fit.FAIR if len(file.sample) > 1 else Fit.SLIGHT
        yield Reading(what, flags if has_lists else {"columns": "1,3"}, evidence, fit)
