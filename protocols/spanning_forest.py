"""Protocols for distributed sketching of a spanning forest."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Literal

import numpy as np
from pydantic import Field

from ..coding.arrays import Array, Rows
from ..coding.bits import Bits
from ..coding.reader import Reader
from ..coding.writer import Writer
from ..graphs.forest import spanning_forest
from ..players.player import Crowd, Player
from ..players.protocol import Protocol
from ..players.record import Record
from ..problems.spanning_forest import SpanningForest

if TYPE_CHECKING:
    from ..graphs.forest_sketch import ForestSketch

_VERTICES_AT_ONCE = 1024
_NO_NEIGHBOURS = np.empty(0, np.int64)
_MOST_ADJACENCY_ROWS = 1 << 17


class Adjacency(Protocol):
    """Each vertex sends its row of the adjacency matrix: n − 1 bits.

    Source: a baseline.
    """

    problem = SpanningForest

    def check(self, known: Record) -> None:
        if known.vertices > _MOST_ADJACENCY_ROWS:
            raise ValueError(
                f"{known.vertices:,} adjacency rows are over the limit of {_MOST_ADJACENCY_ROWS:,}; try `shortest`"
            )

    async def vertex(self, me: Player, neighbours: Array) -> None:
        row = np.zeros(me.known.vertices - 1, bool)
        # The row has no place for the vertex itself, so later vertices move down by one.
        places = np.where(neighbours > me.index, neighbours - 1, neighbours)
        row[places] = True
        me.send("referee", Bits(row).named("adjacency row"))

    async def referee(self, me: Player) -> Array:
        n = me.known.vertices
        # Each edge is in two rows. Take it from its higher end.
        lower_neighbours = []
        for vertex in range(n):
            message = await me.recv(vertex)
            row = message.bits(n - 1).array
            lower_neighbours.append(np.flatnonzero(row[:vertex]))

        lower = Rows.of(lower_neighbours)
        return spanning_forest(n, np.column_stack([lower.values, lower.owners]))


class Agm(Protocol):
    """Each vertex sends a linear sketch of its edges, and the referee runs Borůvka's algorithm on them.

    Source: Ahn, Guha and McGregor, "Analyzing graph structure via linear measurements", as in Appendix A of Nelson
    and Yu, "Optimal Lower Bounds for Distributed and Streaming Spanning Forest Computation".
    `docs/problems/spanning-forest.md` says where ours differs.
    """

    problem = SpanningForest
    delta: float = Field(default=0.01, ge=1e-12, lt=1, description="the failure rate promised on every graph")
    columns: int | None = Field(default=None, ge=1, le=256, description="in place of the number that delta needs")
    fresh: bool = Field(default=False, description="a column of its own for each round, so that delta is proved")
    profile: Literal["practical", "paper"] | None = Field(
        default=None, description="with `fresh`: one column a round, or the `paper`'s sizes (`practical`)"
    )

    def check(self, known: Record) -> None:
        from ..graphs.forest_sketch import forest_plan

        forest_plan(known.vertices, self.delta, self.columns, self.fresh, self.profile == "paper")

    async def vertex(self, me: Player, neighbours: Array) -> None:
        sketch = self.sketch(me)
        table = sketch.table(1)
        sketch.toggle_neighbours(table, Rows.of([neighbours]), me.index)
        me.send("referee", self.message(sketch, table, neighbours))

    def crowd(self, us: Crowd, neighbours: Rows) -> Iterator[Bits]:
        """The messages that `vertex` would send, worked out for many vertices at once."""
        sketch = self.sketch(us)
        for start in range(0, len(neighbours), _VERTICES_AT_ONCE):
            some = neighbours[start : start + _VERTICES_AT_ONCE]
            table = sketch.table(len(some))
            sketch.toggle_neighbours(table, some, us.indices[start])
            for at, own_neighbours in enumerate(some):
                yield self.message(sketch, table[at : at + 1], own_neighbours)

    async def referee(self, me: Player) -> Array:
        sketch = self.sketch(me)
        table = sketch.table(me.known.vertices)
        listed = []
        for vertex in range(me.known.vertices):
            listed.append(self.absorb(sketch, table[vertex : vertex + 1], vertex, await me.recv(vertex)))

        known = Rows.of(listed)
        forest = sketch.forest(table, np.column_stack([known.owners, known.values]))
        for name, count in sketch.metrics.items():
            me.note(name, count)
        return forest

    def edges_in_sum(self, us: Crowd, messages: Mapping[int, Reader]) -> Array:
        """Some edges that leave a set of vertices, from their messages alone."""
        sketch = self.sketch(us)
        total = sketch.table(1)
        for vertex, message in messages.items():
            self.absorb(sketch, total, vertex, message)
        return sketch.find_edges(total[0])

    def message(self, sketch: "ForestSketch", row: Array, neighbours: Array) -> Bits:
        """What a vertex sends, given its row of the sketch's table."""
        return sketch.encode(row)

    def absorb(self, sketch: "ForestSketch", row: Array, vertex: int, message: Reader) -> Array:
        """Add a vertex's sketch, read from its message, to a row of the table. Returns any neighbours that it lists."""
        sketch.read(message, row)
        return _NO_NEIGHBOURS

    def sketch(self, me: Player | Crowd) -> "ForestSketch":
        from ..graphs.forest_sketch import ForestSketch, forest_plan

        n = me.known.vertices
        shape, fresh_columns = forest_plan(n, self.delta, self.columns, self.fresh, self.profile == "paper")
        return ForestSketch(n, shape, me.public("sketch"), fresh_columns)


class Shortest(Agm):
    """Each vertex sends the shorter of its coded neighbour list and its sketch. The referee starts from the lists.

    Source: this project's own variant of the sketch of Ahn, Guha and McGregor, "Analyzing graph structure via
    linear measurements".
    """

    def message(self, sketch: "ForestSketch", row: Array, neighbours: Array) -> Bits:
        listed = Writer().subset(sketch.vertices, neighbours).finish()
        sketched = sketch.encode(row)
        # The proof for fresh columns needs the lists to be chosen without a look at the hashes.
        usual_length = sketch.shape.columns * sketch.shape.word_bits * max(len(neighbours).bit_length(), 1)
        if len(listed) <= (usual_length if self.fresh else len(sketched)):
            return Bits("0") + listed
        return Bits("1") + sketched

    def absorb(self, sketch: "ForestSketch", row: Array, vertex: int, message: Reader) -> Array:
        is_sketch = message.bit()
        if is_sketch:
            return super().absorb(sketch, row, vertex, message)
        # A listed edge must still cancel against its other end's sketch.
        neighbours = message.subset(sketch.vertices)
        sketch.toggle_neighbours(row, Rows.of([neighbours]), vertex)
        return neighbours
