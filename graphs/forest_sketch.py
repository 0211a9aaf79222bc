"""The AGM sketch (Ahn, Guha and McGregor, "Analyzing graph structure via linear measurements").

Each vertex sketches its edges. In the XOR of the sketches of a set of vertices, the edges inside the set cancel, and
the edges that leave it (its cut) remain. So Borůvka's algorithm, which merges components along such edges, can run on
sketches alone.

By default every round reads every column, so a component is stuck only if all its columns fail. With `fresh`, each
round has a column of its own, as in Figure 5 of Nelson and Yu. That takes more columns, but its failure rate is
proved. `docs/problems/forest-sketch.md` has both arguments. `papers_rounds` gives the sizes of that figure.
"""

import math
from collections.abc import Iterator

import numpy as np

from ..coding.arrays import Array, Rows
from ..coding.bits import Bits, width_for
from ..coding.coins import Coins
from ..coding.jit import i64, kernel
from ..coding.sketches.sketch import WORST_COLUMN_FAILURE, SketchShape, SupportSketch
from .boruvka import CodedSums, TableSums, boruvka, rows_in_cache
from .graph import no_edges
from .grouping import neighbour_lists

MOST_TABLE_BYTES = 8 << 30
_ITEMS_AT_ONCE = 1 << 16  # on average, so that they stay in the cache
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
        raise ValueError(
            f"the sketches would take {table_bytes / 2**30:.0f} GiB, over the limit of 8 GiB. Use a smaller graph"
        )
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

    def toggle_neighbours(self, table: Array, neighbours: Rows, vertices: Array | None = None) -> None:
        """Row i of both is for vertices[i], or by default for vertex i."""
        vertices = np.arange(len(neighbours)) if vertices is None else vertices
        # Numba would compile anew for a read-only array, which a player's input may be.
        neighbours = Rows(neighbours.offsets, np.require(neighbours.values, np.int32, ["C", "W"]))
        rows_at_once = max(_ITEMS_AT_ONCE * len(neighbours) // max(len(neighbours.values), 1), 1)
        # One array serves every block, as fresh memory would cost a third as much as the sketching.
        borders = np.append(neighbours.offsets[::rows_at_once], len(neighbours.values))
        items = np.empty((borders[1:] - borders[:-1]).max(), np.int64)
        for start in range(0, len(neighbours), rows_at_once):
            some = neighbours[start : start + rows_at_once]
            _edge_items(vertices[start:], some.offsets, some.values, self._shift, items)
            self.toggle(table[start : start + rows_at_once], Rows(some.offsets, items[: len(some.values)]))

    def codes(self, neighbours: Rows, vertices: Array) -> Iterator[Bits]:
        """The coded sketch of each of these vertices. Only a few rows are ever in a table."""
        rows_at_once = rows_in_cache(self)
        for start in range(0, len(neighbours), rows_at_once):
            some = neighbours[start : start + rows_at_once]
            table = self.table(len(some))
            self.toggle_neighbours(table, some, vertices[start : start + rows_at_once])
            yield from self.encode_each(table)

    def toggle_edges(self, table: Array, edges: Array) -> None:
        """Grouping by vertex first keeps one row in the cache at a time."""
        self.toggle_neighbours(table, neighbour_lists(self.vertices, edges))

    def find_edges(self, row: Array) -> Array:
        return np.column_stack(np.divmod(self.find(row), 1 << self._shift))

    def forest(self, sketches: Array | list[bytes], known_edges: Array | None = None) -> Array:
        """Borůvka's algorithm, from the components of the edges that are known already.

        The vertices' sketches are a table, or the bytes of each one's code. Either is used up.
        """
        sums = CodedSums(self, sketches) if isinstance(sketches, list) else TableSums(sketches)
        known_edges = no_edges() if known_edges is None else known_edges
        forest, unfinished, stuck = boruvka(self, sums, self.vertices, known_edges, self._fresh)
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
def _edge_items(vertices: Array, offsets: Array, neighbours: Array, shift: int, items: Array) -> None:
    for row in range(len(offsets) - 1):
        vertex = np.int32(vertices[row])
        own, own_items = neighbours[offsets[row] : offsets[row + 1]], items[offsets[row] : offsets[row + 1]]
        for i in range(len(own)):
            own_items[i] = (i64(min(vertex, own[i])) << shift) | max(vertex, own[i])
