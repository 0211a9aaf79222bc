"""Borůvka's algorithm on sketches of the vertices. A component goes by its lowest vertex, its *root*.

The sketches are held in a table, or as their codes. A sparse graph's codes are a tenth of the size of its table.
"""

from collections.abc import Iterator

import numpy as np

from ..coding.arrays import Array
from ..coding.bits import width_for
from ..coding.jit import helper, i64, kernel
from ..coding.sketches.sketch import SupportSketch
from ..coding.sketches.sketch_kernels import find

_CACHE_BYTES = 1 << 20
_CODES_AT_ONCE = 4096

Block = tuple[Array, Array, Array]
"""Some roots in rising order, a table, and the row of it that sketches the cut of each one's component."""


def rows_in_cache(sketch: SupportSketch) -> int:
    """How many rows a table can have, and still stay in the processor's cache."""
    shape = sketch.shape
    return max(_CACHE_BYTES // (8 * shape.planes * shape.columns * shape.levels), 1)


class TableSums:
    """The sum of each component's sketches, in its root's row."""

    def __init__(self, table: Array) -> None:
        self._table = table
        self._holders = np.arange(len(table))

    def blocks(self, roots: Array, owner: Array) -> Iterator[Block]:
        has_joined = owner[self._holders] != self._holders
        _add_to_roots(self._table.reshape(len(self._table), -1), self._holders[has_joined], owner)
        self._holders = self._holders[~has_joined]
        yield roots, self._table, roots


class CodedSums:
    """The sum of each component's sketches, decoded when it is read. Its code then replaces those of its parts."""

    def __init__(self, sketch: SupportSketch, codes: list[bytes]) -> None:
        self._sketch, self._codes = sketch, codes
        self._holds_code = np.ones(len(codes), bool)

    def blocks(self, roots: Array, owner: Array) -> Iterator[Block]:
        is_wanted = np.zeros(len(owner), bool)
        is_wanted[roots] = True
        holders = np.flatnonzero(self._holds_code & is_wanted[owner])
        holders = holders[np.argsort(owner[holders], kind="stable")]
        places = np.searchsorted(roots, owner[holders])

        rows_at_once = rows_in_cache(self._sketch)
        for start in range(0, len(roots), rows_at_once):
            some = roots[start : start + rows_at_once]
            first, stop = places.searchsorted((start, start + len(some)))
            table = self._sum(len(some), holders[first:stop], places[first:stop] - start)
            if stop - first > len(some):
                self._replace(holders[first:stop], some, table)
            yield some, table, np.arange(len(some))

    def _sum(self, row_count: int, holders: Array, rows: Array) -> Array:
        table = self._sketch.table(row_count)
        for start in range(0, len(holders), _CODES_AT_ONCE):
            some = slice(start, start + _CODES_AT_ONCE)
            self._sketch.add_codes(table, rows[some], [self._codes[holder] for holder in holders[some].tolist()])
        return table

    def _replace(self, holders: Array, roots: Array, table: Array) -> None:
        for holder in holders:
            self._codes[holder] = b""
        for root, code in zip(roots.tolist(), self._sketch.encode_each(table), strict=True):
            self._codes[root] = code.to_bytes()
        self._holds_code[holders] = False
        self._holds_code[roots] = True


def boruvka(
    sketch: SupportSketch, sums: TableSums | CodedSums, n: int, known_edges: Array, fresh: int
) -> tuple[Array, Array, Array]:
    """The forest and, for each fresh round, how many components had a cut and how many of those found no edge."""
    columns = sketch.shape.columns
    found = np.empty(columns * sketch.shape.levels, np.int64)
    hashes = (width_for(n), sketch.keys, sketch.widths)

    # `owner` has each vertex's root at the start of a round; `parent` runs ahead of it within the round.
    parent, forest = np.arange(n, dtype=np.int32), np.empty((n, 2), np.int64)
    size = _join_all(parent, forest, np.array(known_edges, np.int64)) if len(known_edges) else 0
    owner = _roots(parent)
    roots = np.flatnonzero(owner == np.arange(n))

    fresh_rounds = columns // fresh if fresh else 0
    unfinished, stuck = np.zeros(fresh_rounds, np.int64), np.zeros(fresh_rounds, np.int64)
    for round_number in range(fresh_rounds if fresh else n):
        # With one component left, no edge crosses a cut. Only the tally of fresh rounds could still change.
        if not len(roots) or (size == n - 1 and not fresh):
            break
        first, stop = (round_number * fresh, (round_number + 1) * fresh) if fresh else (0, columns)

        is_worth_reading = np.zeros(n, bool)
        for some, table, rows in sums.blocks(roots, owner):
            has_found = np.zeros(len(some), bool)
            size = _read(some, table, rows, first, stop, *hashes, owner, parent, forest, size, found, has_found)
            if fresh:
                is_stuck = _are_stuck(table, rows, has_found)
                is_worth_reading[some[is_stuck]] = True
                unfinished[round_number] += np.count_nonzero(has_found | is_stuck)
                stuck[round_number] += np.count_nonzero(is_stuck)

        # A component can find something new if it has grown, or if it is stuck and fresh columns are to come.
        previous_owner, owner = owner, _roots(parent)
        is_worth_reading[owner[owner != previous_owner]] = True
        roots = np.flatnonzero(is_worth_reading & (owner == np.arange(n)))
    return forest[:size], unfinished, stuck


def _roots(parent: Array) -> Array:
    """Each step doubles how far up its tree each vertex points."""
    while True:
        above = parent[parent]
        if (above == parent).all():
            return above
        parent = above


@kernel
def _are_stuck(table: Array, rows: Array, has_found: Array) -> Array:
    """Which components found no edge though they have a cut. The sketch of an empty cut is all zeros."""
    is_stuck = np.zeros(len(rows), np.bool_)
    for i in range(len(rows)):
        is_stuck[i] = not has_found[i] and table[rows[i]].any()
    return is_stuck


@kernel
def _add_to_roots(rows: Array, vertices: Array, owner: Array) -> None:
    for vertex in vertices:
        source, target = rows[vertex], rows[owner[vertex]]
        for bucket in range(len(source)):
            target[bucket] ^= source[bucket]


@helper
def _root(parent: Array, vertex: int) -> int:
    while parent[vertex] != vertex:
        parent[vertex] = parent[parent[vertex]]
        vertex = parent[vertex]
    return vertex


@helper
def _join(parent: Array, forest: Array, size: int, u: int, v: int) -> int:
    """Add the edge to the forest, unless it would close a cycle. Returns the forest's new size."""
    root_u, root_v = _root(parent, u), _root(parent, v)
    if root_u == root_v:
        return size
    parent[max(root_u, root_v)] = min(root_u, root_v)
    forest[size, 0], forest[size, 1] = u, v
    return size + 1


@kernel
def _join_all(parent: Array, forest: Array, edges: Array) -> int:
    size = i64(0)
    for i in range(len(edges)):
        size = _join(parent, forest, size, edges[i, 0], edges[i, 1])
    return size


@kernel
def _read(
    roots: Array,
    table: Array,
    rows: Array,
    first_column: int,
    stop_column: int,
    shift: int,
    keys: Array,
    widths: Array,
    owner: Array,
    parent: Array,
    forest: Array,
    size: int,
    found: Array,
    has_found: Array,
) -> int:
    """Join each component along the edges of its cut that these columns show. Returns the forest's new size."""
    for i in range(len(roots)):
        count = find(table[rows[i]], first_column, stop_column, keys, widths, 1 << (2 * shift), found)
        for place in range(count):
            u, v = found[place] >> shift, found[place] & ((1 << shift) - 1)
            is_edge_of_the_cut = u < v < len(owner) and (owner[u] == roots[i]) != (owner[v] == roots[i])
            if is_edge_of_the_cut:
                has_found[i] = True
                size = _join(parent, forest, size, u, v)
    return size
