"""The formats whose header declares the vertices: Matrix Market, DIMACS, METIS, KONECT and GraphZeppelin's."""

import re
import struct

import numpy as np

from ...coding.arrays import Array
from ..graph import pair_numbers
from .loaded import Labels, Loaded, SideLabels, check_count, check_limits, from_pairs, from_updates, numbered
from .numbers import FRACTION, LETTER, Lines, is_integer

MTX_BANNER = re.compile(rb"^\s*%+\s*matrixmarket\s+(.*)", re.IGNORECASE | re.MULTILINE)
KONECT_BANNER = re.compile(
    rb"^\s*%[ \t]*(sym|asym|bip)[ \t]+(\S+).*\s*(?:%[ \t]*(\d+)(?:[ \t]+(\d+))?(?:[ \t]+(\d+))?[ \t]*$)?",
    re.IGNORECASE | re.MULTILINE,
)
DIMACS_PROBLEM = re.compile(rb"^[ \t]*p[ \t]+(edges?|col|sp)[ \t]+\d+[ \t]+\d+", re.IGNORECASE | re.MULTILINE)
_WEIGHTS = "Ignored the weights."


def _header(lines: Lines, count: int, expected: str, first: int = 0) -> list[int]:
    if not len(lines):
        raise ValueError(f"expected {expected}, but it is empty")
    return lines[:1].integers(range(first, first + count), expected)[0].tolist()


def _ends(lines: Lines, first: int, sizes: tuple[int, int], base: int) -> Array:
    """Two columns of ids within the declared sizes, counted from 0."""
    pairs = lines.integers(range(first, first + 2), "two vertex ids") - base
    limits = " and ".join(dict.fromkeys(f"{base} to {size - 1 + base:,}" for size in sizes))
    lines.require(((pairs >= 0) & (pairs < sizes)).all(axis=1), f"ids from {limits}")
    return pairs


def read_mtx(text: bytes) -> Loaded:
    banner, lines = MTX_BANNER.search(text[: 1 << 16]), Lines.of(text).filled
    words = banner[1].decode().lower().split() if banner else ["matrix", "coordinate"]
    if "array" in words:
        return _read_dense(lines, words)
    rows, columns, entries = _header(lines, 3, "the rows, columns and entries")
    check_limits(rows + columns * (rows != columns), entries)
    check_count(entries, len(lines) - 1, "entries")
    zeros = int(((lines[1:].column(2) == 0) & ((lines[1:].sizes < 4) | (lines[1:].column(3) == 0))).sum())
    return matrix_graph("mtx", rows, columns, _ends(lines[1:], 0, (rows, columns), 1)).noting(
        "pattern" not in words and _WEIGHTS, zeros > 0 and f"Kept {zeros:,} stored zero(s) as entries."
    )


def _read_dense(lines: Lines, words: list[str]) -> Loaded:
    rows, columns = _header(lines, 2, "the rows and columns")
    check_limits(rows + columns, rows * columns)
    values = lines.values[lines.starts[0] + lines.sizes[0] :]
    lines.require(
        np.logical_and.reduceat(is_integer(lines.values) | (lines.values == FRACTION), lines.starts), "numbers"
    )
    skew, width = "skew-symmetric" in words, 1 + ("complex" in words)
    triangle = skew or "symmetric" in words or "hermitian" in words
    check_count((rows * (rows + 1 - 2 * skew) // 2 if triangle else rows * columns) * width, len(values), "values")
    stored = np.flatnonzero(values.reshape(-1, width).any(axis=1))
    column, row = (part[stored] for part in np.triu_indices(rows, skew)) if triangle else np.divmod(stored, rows)
    return matrix_graph("mtx", rows, columns, np.column_stack([row, column])).noting("Took each non-zero for an edge.")


def matrix_graph(format: str, rows: int, columns: int, entries: Array, base: int = 1) -> Loaded:
    if rows == columns:
        return from_pairs(format, range(base, rows + base), entries)
    labels = SideLabels(range(base, rows + base), range(base, columns + base))
    loaded = from_pairs(format, labels, entries + np.array([0, rows]))
    return loaded.noting(f"The matrix is {rows:,} × {columns:,}, so rows and columns are the two sides.")


def read_dimacs(text: bytes) -> Loaded:
    lines = Lines.of(text, comments=b"cC#%").filled
    kind = lines.column(0) - LETTER
    if not (kind == ord("p")).any():
        raise ValueError("expected a line such as `p edge 10 20`")
    lines = lines[int((kind == ord("p")).argmax()) :]
    vertices, declared = _header(lines, 2, "`p edge VERTICES EDGES`", first=2)
    check_limits(vertices, declared // 2)
    kind = lines[1:].column(0) - LETTER
    lines[1:].require(np.isin(kind, list(b"eandvx")), "a line that starts with e, a, n or c")
    edges = lines[1:][np.isin(kind, list(b"ea"))]
    loaded = from_pairs("dimacs", range(1, vertices + 1), _ends(edges, 1, (vertices, vertices), 1))
    counts_both_ways = ord("a") not in kind and declared == 2 * len(edges) and len(edges) == len(loaded.graph.edges)
    if len(edges) < declared and not counts_both_ways:
        check_count(declared, len(edges), "edges")
    return loaded.noting(
        len(edges) != declared and f"The header counts {declared:,} edges, and the file lists {len(edges):,}.",
        bool((edges.sizes > 3).any() or (kind == ord("n")).any()) and _WEIGHTS,
    )


def read_metis(lines: Lines) -> Loaded:
    lines = lines[int((lines.sizes > 0).argmax()) :] if len(lines) else lines
    vertices, declared = _header(lines, 2, "the vertices and edges")
    check_limits(vertices, declared)
    flags, constraints = [*lines.row(0)[2:], 0, 0][:2]
    if lines.sizes[0] > 4 or flags not in (0, 1, 10, 11, 100, 101, 110, 111) or not 0 <= constraints < 1 << 20:
        lines.refuse(0, "a METIS header")
    leading, stride = flags // 100 + flags // 10 % 10 * max(constraints, 1), 1 + flags % 10
    rows = lines[1 : vertices + 1]
    lines[vertices + 1 :].require(lines.sizes[vertices + 1 :] == 0, f"no more than {vertices:,} vertices")
    degrees = np.maximum(rows.sizes - leading, 0) // stride
    # An editor may have trimmed the blank lines of isolated vertices at the end.
    if degrees.sum() < 2 * declared:
        check_count(vertices, len(rows), "vertices")
    check_count(2 * declared, int(degrees.sum()), "edge ends")
    rows.require(rows.sizes == leading + degrees * stride, "the weights that the header announces")
    owners = np.repeat(np.arange(len(rows)), degrees)
    places = rows.starts[owners] + leading + stride * (np.arange(len(owners)) - (np.cumsum(degrees) - degrees)[owners])
    pairs = np.column_stack([owners, lines.values[places] - 1])
    rows[owners].require((pairs[:, 1] >= 0) & (pairs[:, 1] < vertices), f"neighbours from 1 to {vertices:,}")
    upward, downward = pairs[pairs[:, 0] < pairs[:, 1]], pairs[pairs[:, 0] > pairs[:, 1]]
    if not np.array_equal(np.sort(pair_numbers(upward)), np.sort(pair_numbers(downward))):
        raise ValueError("an edge is listed at only one of its ends. If a blank line was lost or added, restore it")
    return from_pairs("metis", range(1, vertices + 1), pairs[pairs[:, 0] <= pairs[:, 1]]).noting(flags > 0 and _WEIGHTS)


def read_konect(text: bytes) -> Loaded:
    banner, lines = KONECT_BANNER.search(text[: 1 << 16]), Lines.of(text).filled
    if not banner:
        raise ValueError("expected a first line such as `% sym unweighted`")
    kind, weights = banner[1].lower(), banner[2].lower()
    if banner[3] and len(lines) < int(banner[3]):
        check_count(int(banner[3]), len(lines), "lines")
    sizes = (int(banner[4]), int(banner[5] or banner[4])) if banner[4] else None
    labels, pairs = _konect_ends(lines, kind == b"bip", sizes)
    if weights != b"dynamic":
        return from_pairs("konect", labels, pairs).noting(bool((lines.sizes > 2).any()) and _WEIGHTS)
    signs = lines.integers(range(2, 3), "+1 or −1 in the third column")[:, 0]
    lines.require(np.abs(signs) == 1, "+1 or −1 in the third column")
    times = lines.column(3)
    reordered = bool(is_integer(times).all() and (np.diff(times) < 0).any())
    order = np.argsort(times, kind="stable") if reordered else np.arange(len(times))
    if kind == b"asym":
        order = order[_changes_the_edge(pairs[order], signs[order])]
    return from_updates("konect", labels, pairs[order], signs[order]).noting(
        reordered and "Put the updates in the order of their times.",
        len(order) < len(signs) and f"Merged {len(signs) - len(order):,} update(s) of edges that run both ways.",
    )


def _konect_ends(lines: Lines, bipartite: bool, sizes: tuple[int, int] | None) -> tuple[Labels, Array]:
    if sizes and not bipartite:
        check_limits(n := max(sizes))
        return range(1, n + 1), _ends(lines, 0, (n, n), 1)
    if sizes:
        check_limits(sum(sizes))
        return SideLabels(*(range(1, size + 1) for size in sizes)), _ends(lines, 0, sizes, 1) + np.array([0, sizes[0]])
    ids = lines.integers(range(2), "two vertex ids")
    if not bipartite:
        return numbered(ids)
    (left, u), (right, v) = map(numbered, ids.T)
    return SideLabels(left, right), np.column_stack([u, len(left) + v])


def _changes_the_edge(pairs: Array, signs: Array) -> Array:
    """An edge stands while an arc in either direction does. Updates that make no sense are kept, to be refused."""
    order = np.argsort(numbers := pair_numbers(pairs), kind="stable")
    running = np.cumsum(signs[order])
    firsts = np.flatnonzero(np.diff(numbers[order], prepend=-1))
    arcs = np.empty(len(signs), np.int64)
    arcs[order] = running - np.repeat((running - signs[order])[firsts], np.diff(firsts, append=len(order)))
    return arcs <= (signs > 0)


def read_zeppelin(lines: Lines, typed: bool) -> Loaded:
    vertices, declared = _header(lines, 2, "the vertices and updates")
    check_limits(vertices, declared)
    check_count(declared, len(lines) - 1, "updates")
    updates = lines[1:]
    updates.require(updates.sizes == 2 + typed, "a type and two vertex ids" if typed else "two vertex ids")
    kinds = updates.column(0) * typed
    updates.require((kinds >= 0) & (kinds <= 2), "the type 0 or 1")
    pairs = _ends(updates[kinds < 2], typed, (vertices, vertices), 0)
    return from_updates("zeppelin" if typed else "zeppelin-edges", range(vertices), pairs, 1 - 2 * kinds[kinds < 2])


def looks_like_zeppelin_binary(data: bytes) -> bool:
    """It has no magic number. But no text has three zeros in a row, and each update starts with its type."""
    return (
        len(data) >= 12
        and data[9:12] == bytes(3)
        and data[:4] != b"\xff\xfe\0\0"
        and max(data[12:912:9], default=0) <= 2
    )


def read_zeppelin_binary(data: bytes) -> Loaded:
    if len(data) < 12:
        raise ValueError("it is too short for a GraphZeppelin header")
    vertices, declared = struct.unpack_from("<IQ", data)
    check_limits(vertices, declared)
    check_count(12 + 9 * declared, len(data), "bytes")
    records = np.frombuffer(data, [("kind", "u1"), ("ends", "<u4", 2)], offset=12)
    records = records[records["kind"] != 2]
    if (wrong := (records["kind"] > 1) | (records["ends"] >= vertices).any(axis=1)).any():
        raise ValueError(f"update {wrong.argmax() + 1:,} is no insertion or deletion on {vertices:,} vertices")
    signs = 1 - 2 * records["kind"].astype(np.int64)
    return from_updates("zeppelin-binary", range(vertices), records["ends"].astype(np.int64), signs)
