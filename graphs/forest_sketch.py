"""The AGM sketch (Ahn, Guha and McGregor, "Analyzing graph structure via linear measurements").

Each vertex sketches its edges. In the XOR of a set's sketches the inner edges cancel and the cut is
left, so Borůvka's algorithm can run on sketches alone.

By default every round reads every column, so a component is stuck only if all its columns fail. With `fresh`, each
round has a column of its own, as in Figure 5 of Nelson and Yu. That takes more columns, but its failure rate is
proved. `docs/problems/spanning-forest.md` has both arguments. `papers_rounds` has Figure 5's own sizes.
"""

import math

import numpy as np

from ..coding.arrays import Array, Rows
from ..coding.bits import width_for
from ..coding.coins import Coins
from ..coding.jit import i64, inline, kernel
from ..coding.sketches import sketch_kernels
from ..coding.sketches.sketch import WORST_COLUMN_FAILURE, SketchShape, SupportSketch
from ..coding.sketches.sketch_kernels import BLOCK
from .graph import no_edges
from .grouping import neighbour_lists

MOST_TABLE_BYTES = 8 << 30
_SHARE_FOR_FALSE_EDGES = 0.1
_LARGEST_ROUND_FAILURE = 1 / (6 * math.e)


def good_rounds_needed(vertices: int) -> int:
    """A good round leaves at most two thirds of the unfinished components, so this many finish a forest."""
    return math.ceil(math.log(vertices, 3 / 2))


def papers_rounds(vertices: int, delta: float) -> tuple[int, int]:
    """R of Figure 5, and the columns that a round needs to fail on a cut with probability at most its δ′.

    The figure misprints δ′, so we follow the text below it. Its R divides by zero at δ′ = 1/(6e), so we put in the
    failure rate of the whole columns, which is always lower.
    """
    wanted = min(_LARGEST_ROUND_FAILURE, 2 ** -(math.log2(vertices / delta) / math.log2(max(vertices, 2))))
    columns = math.ceil(math.log(wanted, WORST_COLUMN_FAILURE))
    spare_rounds = math.log(2 / delta) / math.log(_LARGEST_ROUND_FAILURE / WORST_COLUMN_FAILURE**columns)
    needed = good_rounds_needed(vertices)
    return needed + max(needed, math.ceil(spare_rounds)), columns


def forest_plan(
    vertices: int, delta: float, columns: int | None, fresh: bool, is_papers: bool
) -> tuple[SketchShape, int]:
    """The shape for these parameters of `agm`, and how many fresh columns a round has. That is 0 without `fresh`."""
    if not is_papers:
        return forest_shape(vertices, delta, columns, fresh), int(fresh)
    if columns is not None or not fresh:
        raise ValueError('profile = "paper" needs fresh = true, and sets the columns itself')
    rounds, columns_a_round = papers_rounds(vertices, delta)
    return forest_shape(vertices, delta, rounds * columns_a_round, fresh), columns_a_round


def forest_shape(vertices: int, delta: float, columns: int | None = None, fresh: bool = False) -> SketchShape:
    """A tenth of delta is for noise that passes for an edge, and the rest for components that find no edge."""
    risk_of_false_edge = _SHARE_FOR_FALSE_EDGES * delta
    if columns is None:
        columns = _columns_needed(vertices, delta - risk_of_false_edge, fresh)

    # In one round, one column's noise passes for an edge across some cut with probability under n²/2^word_bits.
    columns_read = columns if fresh else columns * max(width_for(vertices), 1)
    word_bits = math.ceil(math.log2(vertices**2 * columns_read / risk_of_false_edge))

    universe = 1 << 2 * width_for(vertices)
    shape = SketchShape.sized(universe, support=vertices**2 // 4, columns=columns, word_bits=word_bits)
    table_bytes = 8 * vertices * shape.planes * shape.columns * shape.levels
    if table_bytes > MOST_TABLE_BYTES:
        raise ValueError(f"the sketches would take {table_bytes / 2**30:.0f} GiB, over the limit of 8 GiB")
    return shape


def _columns_needed(vertices: int, risk: float, fresh: bool) -> int:
    """A failure leaves at least two components unfinished, so its probability is at most half of their mean number."""
    if fresh:
        # Of n components, each finds an edge unless its column fails, and two such finds make at least one merger.
        components, share_left_by_a_column = vertices, (1 + WORST_COLUMN_FAILURE) / 2
    else:
        # Fewer than 2n components ever form, and each is stuck if all its columns fail.
        components, share_left_by_a_column = 2 * vertices, WORST_COLUMN_FAILURE
    return max(math.ceil(math.log(2 * risk / components, share_left_by_a_column)), 1)


class ForestSketch(SupportSketch):
    """Row v of a table sketches the edges at vertex v. The edge u < v is the item u·2^shift + v."""

    def __init__(self, vertices: int, shape: SketchShape, coins: Coins, fresh: int = 0) -> None:
        """Each round reads `fresh` columns of its own, or every column if that is 0."""
        super().__init__(shape, coins)
        self.vertices = vertices
        self._shift = width_for(vertices)
        self._fresh = int(fresh)
        self.metrics: dict[str, int] = {}
        """With fresh columns, how the rounds of the last `forest` went."""

    def toggle_neighbours(self, table: Array, neighbours: Rows, first: int = 0) -> None:
        """Row i of both is for vertex `first` + i."""
        values = neighbours.values.astype(np.int32, copy=False)
        _toggle_neighbours(table, first, neighbours.offsets, values, self._shift, self.keys, self.widths)

    def toggle_edges(self, table: Array, edges: Array) -> None:
        """Grouping by vertex first keeps one row in the cache at a time."""
        self.toggle_neighbours(table, neighbour_lists(self.vertices, edges))

    def find_edges(self, row: Array) -> Array:
        return np.column_stack(np.divmod(self.find(row), 1 << self._shift))

    def forest(self, table: Array, known_edges: Array | None = None) -> Array:
        """Borůvka's algorithm, from the components of the edges that are known already. It uses up the table."""
        known_edges = no_edges() if known_edges is None else known_edges
        forest, unfinished, stuck = _boruvka(table, known_edges, self._fresh, self._shift, self.keys, self.widths)
        if self._fresh:
            # Lemma 6 calls a round good if at most a third of the unfinished components find no edge.
            self.metrics = {
                "good_rounds": int(np.count_nonzero(3 * stuck <= unfinished)),
                "good_rounds_needed": good_rounds_needed(self.vertices),
                "bad_rounds": int(np.count_nonzero(3 * stuck > unfinished)),
                "busy_rounds": int(np.count_nonzero(unfinished)),
            }
        return forest


@kernel
def _toggle_neighbours(
    table: Array, first: int, offsets: Array, neighbours: Array, shift: int, keys: Array, widths: Array
) -> None:
    items = np.empty(BLOCK, np.int64)
    scratch = np.empty((2, BLOCK), np.uint64)
    for row in range(len(offsets) - 1):
        vertex = first + row
        for start in range(offsets[row], offsets[row + 1], BLOCK):
            block = neighbours[start : min(start + BLOCK, offsets[row + 1])]
            for i in range(len(block)):
                neighbour = i64(block[i])
                items[i] = (min(vertex, neighbour) << shift) | max(vertex, neighbour)
            sketch_kernels.toggle(table[row], items[: len(block)], keys, widths, scratch)


@inline
def _root(parent: Array, vertex: int) -> int:
    while parent[vertex] != vertex:
        parent[vertex] = parent[parent[vertex]]
        vertex = parent[vertex]
    return vertex


@inline
def _join(parent: Array, forest: Array, size: int, u: int, v: int) -> int:
    """Add the edge to the forest, unless it would close a cycle. Returns the forest's new size."""
    root_u, root_v = _root(parent, u), _root(parent, v)
    if root_u == root_v:
        return size
    parent[max(root_u, root_v)] = min(root_u, root_v)
    forest[size, 0], forest[size, 1] = u, v
    return size + 1


@kernel
def _merge_rows(rows: Array, owner: Array, parent: Array) -> Array:
    """Add up the rows of components that have joined, in the row of their root. Returns which rows grew."""
    has_grown = np.zeros(len(rows), np.bool_)
    for vertex in range(len(rows)):
        root = _root(parent, vertex)
        if owner[vertex] == vertex and root != vertex:
            for bucket in range(rows.shape[1]):
                rows[root, bucket] ^= rows[vertex, bucket]
            has_grown[root] = True
        owner[vertex] = root
    return has_grown


@kernel
def _boruvka(
    table: Array, known_edges: Array, fresh: int, shift: int, keys: Array, widths: Array
) -> tuple[Array, Array, Array]:
    """The forest and, for each fresh round, how many components had a cut and how many of those found no edge."""
    n, _, columns, levels = table.shape
    rows = table.reshape(n, -1)
    found = np.empty(columns * levels, np.int64)
    universe = 1 << (2 * shift)

    # `owner` is the partition that the table's rows stand for; `parent` runs ahead of it within a round.
    owner, parent = np.arange(n), np.arange(n)
    forest, size = np.empty((n, 2), np.int64), i64(0)
    for i in range(len(known_edges)):
        size = _join(parent, forest, size, known_edges[i, 0], known_edges[i, 1])
    _merge_rows(rows, owner, parent)

    fresh_rounds = columns // fresh if fresh else 0
    unfinished, stuck = np.zeros(fresh_rounds, np.int64), np.zeros(fresh_rounds, np.int64)
    is_worth_reading = np.ones(n, np.bool_)
    for round_number in range(fresh_rounds if fresh else n):
        columns_read = np.arange(round_number * fresh, (round_number + 1) * fresh) if fresh else np.arange(columns)

        for component in np.flatnonzero(is_worth_reading & (owner == np.arange(n))):
            count = sketch_kernels.find(table[component], columns_read, keys, widths, universe, found)
            has_found = False
            for item in found[:count]:
                u, v = item >> shift, item & ((1 << shift) - 1)
                is_edge_of_the_cut = u < v < n and (owner[u] == component) != (owner[v] == component)
                if is_edge_of_the_cut:
                    has_found = True
                    size = _join(parent, forest, size, u, v)

            # The sketch of an empty cut is all zeros.
            if fresh and rows[component].any():
                unfinished[round_number] += 1
                stuck[round_number] += not has_found

        has_grown = _merge_rows(rows, owner, parent)
        if not fresh:
            # On the same columns, only a component that has grown can find anything new.
            is_worth_reading = has_grown
            if not has_grown.any():
                break
    return forest[:size], unfinished, stuck
