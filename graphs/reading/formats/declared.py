"""The formats whose header declares the vertices: Matrix Market, DIMACS, METIS and KONECT."""

import re

import numpy as np

from ....coding.arrays import Array
from ...graph import pair_numbers
from ..loaded import (
    Labels,
    Loaded,
    SideLabels,
    check_count,
    check_limits,
    from_pairs,
    from_updates,
    numbered,
    numbered_apart,
)
from ..numbers import FRACTION, LETTER, Lines, is_integer

# A format's banner is looked for in this much of a file.
HEAD_BYTES = 1 << 16

MTX_BANNER = re.compile(rb"^\s*%+\s*matrixmarket\s+(?P<words>.*)", re.IGNORECASE | re.MULTILINE)
# Such as "% bip unweighted". A second line may count the edges and each side's vertices, as in "% 4 3 3".
KONECT_BANNER = re.compile(
    rb"^\s*%[ \t]*(?P<kind>sym|asym|bip)[ \t]+(?P<weights>\S+).*\s*"
    rb"(?:%[ \t]*(?P<lines>\d+)(?:[ \t]+(?P<left>\d+))?(?:[ \t]+(?P<right>\d+))?[ \t]*$)?",
    re.IGNORECASE | re.MULTILINE,
)
# After the graph problems of DIMACS come its flow problems, and then those of the PACE challenges.
DIMACS_PROBLEM = re.compile(
    rb"^[ \t]*p[ \t]+(?P<problem>edges?|col|clq|sp|max|min|asn|mat|tw|tdp?|cep|ds|vc|tww|ocr)[ \t]+\d+[ \t]+\d+",
    re.IGNORECASE | re.MULTILINE,
)
# Some writers put Matrix Market's line of sizes in a comment.
_MTX_SIZE_IN_COMMENT = re.compile(rb"^%+(?=[ \t]*\d+[ \t]+\d+[ \t]+\d+[ \t]*\n\s*\d)", re.MULTILINE)

IGNORED_WEIGHTS = "Ignored the weights."
# The three digits say whether there are sizes of vertices, weights of vertices and weights of edges.
_METIS_FLAGS = (0, 1, 10, 11, 100, 101, 110, 111)
_METIS_WEIGHTS_LIMIT = 1 << 20


def read_header(lines: Lines, count: int, expected: str, first: int = 0) -> list[int]:
    """`count` whole numbers from the first line, from the column `first` on."""
    if not len(lines):
        raise ValueError(f"expected {expected}, but it is empty")
    return lines[:1].integers(range(first, first + count), expected)[0].tolist()


def read_ends(lines: Lines, sizes: tuple[int, int], first: int = 0, base: int = 1) -> Array:
    """Two columns of ids, from the column `first` on, within the declared sizes.

    The file counts its ids from `base`, and the result counts from 0.
    """
    pairs = lines.integers(range(first, first + 2), "two vertex ids") - base
    in_range = ((pairs >= 0) & (pairs < sizes)).all(axis=1)

    one, other = (f"{base} to {size - 1 + base:,}" for size in sizes)
    lines.require(in_range, f"ids from {one}" if one == other else f"ids from {one} and {other}")
    return pairs


def read_mtx(text: bytes, bipartite: bool | None = None) -> Loaded:
    banner = MTX_BANNER.search(text[:HEAD_BYTES])
    words = banner["words"].decode().lower().split() if banner else ["matrix", "coordinate"]
    lines = Lines.of(text).filled
    if "array" in words:
        return _read_dense(lines, words, bipartite)

    size_in_comment = _MTX_SIZE_IN_COMMENT.search(text[:HEAD_BYTES])
    if size_in_comment and not (lines.sizes[0] == 3 and lines.row(0)[2] == len(lines) - 1):
        lines = Lines.of(text[: size_in_comment.start()] + text[size_in_comment.end() :]).filled

    rows, columns, declared = read_header(lines, 3, "the rows, columns and entries")
    vertices = rows if rows == columns else rows + columns
    check_limits(vertices, declared)
    entries = lines[1:]
    check_count(declared, len(entries), "entries")

    # After its row and column an entry has a value, which takes two fields if it is complex.
    real_part_is_zero = entries.column(2) == 0
    imaginary_part_is_zero = (entries.sizes < 4) | (entries.column(3) == 0)
    zeros = int((real_part_is_zero & imaginary_part_is_zero).sum())

    notes = []
    if "pattern" not in words:
        notes.append(IGNORED_WEIGHTS)
    if zeros > 0:
        notes.append(f"Kept {zeros:,} stored zero{'s' * (zeros > 1)} as entries.")
    _refuse_half_as_two_sides(words, bipartite)
    return matrix_graph("mtx", rows, columns, read_ends(entries, (rows, columns)), bipartite=bipartite).noting(*notes)


def _refuse_half_as_two_sides(words: list[str], bipartite: bool | None) -> None:
    if bipartite and {"symmetric", "skew-symmetric", "hermitian"} & set(words):
        raise ValueError("`bipartite` does not apply to a symmetric matrix, of which only half is stored")


def _read_dense(lines: Lines, words: list[str], bipartite: bool | None) -> Loaded:
    """Matrix Market's array layout lists the entries column by column. A symmetric matrix has only its lower half."""
    rows, columns = read_header(lines, 2, "the rows and columns")
    check_limits(rows + columns, rows * columns)
    is_number = is_integer(lines.values) | (lines.values == FRACTION)
    lines.require(np.logical_and.reduceat(is_number, lines.starts), "numbers")

    omits_diagonal = "skew-symmetric" in words
    is_triangle = omits_diagonal or "symmetric" in words or "hermitian" in words
    if omits_diagonal:
        entries = rows * (rows - 1) // 2
    elif is_triangle:
        entries = rows * (rows + 1) // 2
    else:
        entries = rows * columns

    end_of_header = lines.starts[0] + lines.sizes[0]
    values = lines.values[end_of_header:]
    values_per_entry = 2 if "complex" in words else 1
    check_count(entries * values_per_entry, len(values), "values")
    non_zero = np.flatnonzero(values.reshape(-1, values_per_entry).any(axis=1))

    if is_triangle:
        # The lower half, column by column, mirrors the upper half, row by row.
        column_of_entry, row_of_entry = np.triu_indices(rows, k=1 if omits_diagonal else 0)
        column, row = column_of_entry[non_zero], row_of_entry[non_zero]
    else:
        column, row = np.divmod(non_zero, rows)
    _refuse_half_as_two_sides(words, bipartite)
    loaded = matrix_graph("mtx", rows, columns, np.column_stack([row, column]), bipartite=bipartite)
    return loaded.noting("Took each non-zero for an edge.")


def matrix_graph(
    format: str, rows: int, columns: int, entries: Array, base: int = 1, bipartite: bool | None = None
) -> Loaded:
    """A square matrix is by default an adjacency matrix, and any other is bipartite. Labels count from `base`."""
    if rows != columns and bipartite is False:
        raise ValueError(f"the matrix is {rows:,} × {columns:,}, so its rows and columns cannot be the same vertices")
    if rows == columns and not bipartite:
        return from_pairs(format, range(base, rows + base), entries)

    labels = SideLabels(range(base, rows + base), range(base, columns + base))
    loaded = from_pairs(format, labels, entries + np.array([0, rows]))
    return loaded.noting(f"The matrix is {rows:,} × {columns:,}, so rows and columns are the two sides.")


def read_dimacs(text: bytes) -> Loaded:
    lines = Lines.of(text, comments=b"cC#%").filled
    is_problem_line = _starts_with(lines, b"p")
    if not is_problem_line.any():
        raise ValueError("expected a line such as `p edge 10 20`")
    lines = lines[int(is_problem_line.argmax()) :]
    vertices, declared = read_header(lines, 2, "`p edge VERTICES EDGES`", first=2)
    problem = DIMACS_PROBLEM.search(text[:HEAD_BYTES])
    if problem and problem["problem"].lower() == b"ocr":
        left, right, declared = read_header(lines, 3, "`p ocr LEFT RIGHT EDGES`", first=2)
        vertices = left + right
    # The header may count each edge twice.
    check_limits(vertices, declared // 2)

    body = lines[1:]
    # In PACE's dialect an edge has no letter before it.
    is_bare = len(body) > 0 and is_integer(body.column(0)).all()
    if not is_bare:
        body.require(_starts_with(body, b"eandvx"), "a line that starts with e, a, n or c")
    edges = body if is_bare else body[_starts_with(body, b"ea")]
    first = 0 if is_bare else 1
    loaded = from_pairs("dimacs", range(1, vertices + 1), read_ends(edges, (vertices, vertices), first))

    if len(edges) < declared:
        has_arcs = _starts_with(body, b"a").any()
        lists_each_once = len(edges) == len(loaded.graph.edges)
        header_counts_both_ways = declared == 2 * len(edges) and lists_each_once and not has_arcs and not is_bare
        if not header_counts_both_ways:
            check_count(declared, len(edges), "edges")

    notes = []
    if len(edges) != declared:
        notes.append(f"The header counts {declared:,} edges, and the file lists {len(edges):,}.")
    has_edge_weights = (edges.sizes > first + 2).any()
    has_vertex_weights = _starts_with(body, b"n").any()
    if has_edge_weights or has_vertex_weights:
        notes.append(IGNORED_WEIGHTS)
    return loaded.noting(*notes)


def _starts_with(lines: Lines, letters: bytes) -> Array:
    """True at the lines whose first field is one of these letters."""
    return np.isin(lines.column(0) - LETTER, list(letters))


def read_metis(lines: Lines, directed: bool = False) -> Loaded:
    """A blank line after the header is an isolated vertex, so `lines` must include those.

    An edge is listed at both its ends, unless the file is `directed`.
    """
    if len(lines):
        first_filled = int((lines.sizes > 0).argmax())
        lines = lines[first_filled:]
    vertices, declared = read_header(lines, 2, "the vertices and edges")
    check_limits(vertices, declared)
    leading, stride = _metis_row_shape(lines)

    rows, surplus = lines[1 : vertices + 1], lines[vertices + 1 :]
    surplus.require(surplus.sizes == 0, f"no more than {vertices:,} vertices")
    degrees = np.maximum(rows.sizes - leading, 0) // stride
    # An editor may have trimmed the blank lines of isolated vertices at the end.
    listed = declared if directed else 2 * declared
    if degrees.sum() < listed:
        check_count(vertices, len(rows), "vertices")
    check_count(listed, int(degrees.sum()), "edge ends")
    rows.require(rows.sizes == leading + degrees * stride, "the weights that the header announces")

    # These arrays have an entry for each neighbour in each row.
    owners = np.repeat(np.arange(len(rows)), degrees)
    listed_before_row = np.cumsum(degrees) - degrees
    place_in_row = np.arange(len(owners)) - listed_before_row[owners]
    neighbours = lines.values[rows.starts[owners] + leading + stride * place_in_row] - 1
    rows[owners].require((neighbours >= 0) & (neighbours < vertices), f"neighbours from 1 to {vertices:,}")

    pairs = np.column_stack([owners, neighbours])
    if directed:
        loaded = from_pairs("metis-directed", range(1, vertices + 1), pairs)
    else:
        upward, downward = pairs[owners < neighbours], pairs[owners > neighbours]
        if not np.array_equal(np.sort(pair_numbers(upward)), np.sort(pair_numbers(downward))):
            raise ValueError("an edge is listed at only one of its ends. If a blank line was lost or added, restore it")
        loaded = from_pairs("metis", range(1, vertices + 1), pairs[owners <= neighbours])

    has_weights = leading > 0 or stride > 1
    return loaded.noting(IGNORED_WEIGHTS) if has_weights else loaded


def _metis_row_shape(lines: Lines) -> tuple[int, int]:
    """From the header: how many fields come before a row's neighbours, and how many each neighbour takes."""
    header = lines.row(0)
    flags = header[2] if len(header) > 2 else 0
    weights_per_vertex = header[3] if len(header) > 3 else 0
    if len(header) > 4 or flags not in _METIS_FLAGS or not 0 <= weights_per_vertex < _METIS_WEIGHTS_LIMIT:
        lines.refuse(0, "a METIS header")

    has_sizes, has_vertex_weights, has_edge_weights = (digit == "1" for digit in f"{flags:03}")
    leading = 1 if has_sizes else 0
    if has_vertex_weights:
        leading += max(weights_per_vertex, 1)
    stride = 2 if has_edge_weights else 1
    return leading, stride


def read_konect(text: bytes) -> Loaded:
    banner = KONECT_BANNER.search(text[:HEAD_BYTES])
    if not banner:
        raise ValueError("expected a first line such as `% sym unweighted`")
    kind = banner["kind"].lower()

    lines = Lines.of(text).filled
    if banner["lines"] and len(lines) < int(banner["lines"]):
        check_count(int(banner["lines"]), len(lines), "lines")

    sizes = None
    if banner["left"]:
        sizes = int(banner["left"]), int(banner["right"] or banner["left"])
    labels, pairs = _konect_ends(lines, bipartite=kind == b"bip", sizes=sizes)

    if banner["weights"].lower() == b"dynamic":
        return _konect_stream(lines, labels, pairs, directed=kind == b"asym")
    loaded = from_pairs("konect", labels, pairs)
    has_weights = (lines.sizes > 2).any()
    return loaded.noting(IGNORED_WEIGHTS) if has_weights else loaded


def _konect_ends(lines: Lines, bipartite: bool, sizes: tuple[int, int] | None) -> tuple[Labels, Array]:
    """The labels, and each line's two ends. With no declared sizes, the vertices are the ids that occur."""
    if sizes is None:
        ids = lines.integers(range(2), "two vertex ids")
        return numbered_apart(*numbered(ids)) if bipartite else numbered(ids)

    if not bipartite:
        n = max(sizes)
        check_limits(n)
        return range(1, n + 1), read_ends(lines, (n, n))

    left, right = sizes
    check_limits(left + right)
    labels = SideLabels(range(1, left + 1), range(1, right + 1))
    return labels, read_ends(lines, sizes) + np.array([0, left])


def _konect_stream(lines: Lines, labels: Labels, pairs: Array, directed: bool) -> Loaded:
    """In a dynamic file the third column is an update's sign, and the fourth may be its time."""
    expected = "+1 or −1 in the third column"
    signs = lines.integers(range(2, 3), expected)[:, 0]
    lines.require(np.abs(signs) == 1, expected)

    notes = []
    times = lines.column(3)
    order = np.arange(len(times))
    if is_integer(times).all() and (np.diff(times) < 0).any():
        order = np.argsort(times, kind="stable")
        notes.append("Put the updates in the order of their times.")

    if directed:
        order = order[_changes_the_edge(pairs[order], signs[order])]
    merged = len(signs) - len(order)
    if merged > 0:
        notes.append(f"Merged {merged:,} update{'s' * (merged > 1)} of edges that run both ways.")
    return from_updates("konect", labels, pairs[order], signs[order]).noting(*notes)


def _changes_the_edge(pairs: Array, signs: Array) -> Array:
    """An edge stands while an arc in either direction does. Updates that make no sense are kept, to be refused."""
    # Sorting puts each edge's updates in one run, in the order of their arrival.
    numbers = pair_numbers(pairs)
    order = np.argsort(numbers, kind="stable")
    run_starts = np.flatnonzero(np.diff(numbers[order], prepend=-1))
    run_lengths = np.diff(run_starts, append=len(order))

    # The sum of the signs within a run is how many arcs the edge has after each update.
    sum_after = np.cumsum(signs[order])
    sum_before = sum_after - signs[order]
    arcs = np.empty(len(signs), np.int64)
    arcs[order] = sum_after - np.repeat(sum_before[run_starts], run_lengths)

    adds_first_arc = (signs > 0) & (arcs <= 1)
    removes_last_arc = (signs < 0) & (arcs <= 0)
    return adds_first_arc | removes_last_arc
