"""Protocols for distributed sketching of a spanning forest."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np

from ..coding.arrays import Array, Rows
from ..coding.bits import Bits
from ..coding.reader import Reader
from ..coding.writer import Writer
from ..graphs.forest import spanning_forest
from ..graphs.forest_sketch_parameters import ForestSketchParameters
from ..players.player import Crowd, Player
from ..players.protocol import Protocol
from ..players.record import Record
from ..problems.spanning_forest import SpanningForest

if TYPE_CHECKING:
    from ..graphs.forest_sketch import ForestSketch

_MOST_ADJACENCY_ROWS = 1 << 17


class Adjacency(Protocol):
    """Each vertex sends one bit for every other vertex, to say whether they are neighbours. That is n − 1 bits, for a
    graph of n vertices.

    The graph may have up to 131,072 vertices.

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


class Agm(Protocol, ForestSketchParameters):
    """Each vertex sends a sketch, which is a short summary of its edges. The referee adds up the sketches of a
    component to find an edge that leaves it, and merges components until none has such an edge.

    This way of merging is Borůvka's algorithm. `docs/problems/forest-sketch.md` explains the sketch, its failure
    probability, and where it differs from the paper's. All the sketches together may take up to 8 GiB of memory.

    Source: Ahn, Guha and McGregor, "Analyzing graph structure via linear measurements", as in Appendix A of Nelson
    and Yu, "Optimal Lower Bounds for Distributed and Streaming Spanning Forest Computation".
    """

    problem = SpanningForest

    def check(self, known: Record) -> None:
        from ..graphs.forest_sketch import forest_plan

        forest_plan(known.vertices, self.delta, self.columns, self.fresh, self.profile == "paper")

    async def vertex(self, me: Player, neighbours: Array) -> None:
        (message,) = self.messages(self.sketch(me), Rows.of([neighbours]), np.array([me.index]))
        me.send("referee", message)

    def crowd(self, us: Crowd, neighbours: Rows) -> Iterator[Bits]:
        """The messages that `vertex` would send, worked out for many vertices at once."""
        return self.messages(self.sketch(us), neighbours, np.array(us.indices))

    async def referee(self, me: Player) -> Array:
        sketch = self.sketch(me)
        # The sketches stay in their codes, since a table of them all can be ten times the size.
        codes, listed = [], {}
        for vertex in range(me.known.vertices):
            content = self.unpack(sketch, await me.recv(vertex))
            if isinstance(content, np.ndarray):
                listed[vertex] = content
                content = b""
            codes.append(content)

        # A listed edge must still cancel against its other end's sketch.
        listers, lists = np.array(list(listed), np.int64), Rows.of(listed.values())
        for vertex, code in zip(listed, sketch.codes(lists, listers), strict=True):
            codes[vertex] = code.to_bytes()

        forest = sketch.forest(codes, np.column_stack([listers[lists.owners], lists.values]))
        for name, count in sketch.metrics.items():
            me.note(name, count)
        return forest

    def edges_in_sum(self, us: Crowd, messages: Mapping[int, Reader]) -> Array:
        """Some edges that leave a set of vertices, from their messages alone."""
        sketch = self.sketch(us)
        total = sketch.table(1)
        for vertex, message in messages.items():
            content = self.unpack(sketch, message)
            if isinstance(content, np.ndarray):
                sketch.toggle_neighbours(total, Rows.of([content]), np.array([vertex]))
            else:
                sketch.add_codes(total, np.zeros(1, np.int64), [content])
        return sketch.find_edges(total[0])

    def messages(self, sketch: "ForestSketch", neighbours: Rows, vertices: Array) -> Iterator[Bits]:
        """What these vertices send."""
        return sketch.codes(neighbours, vertices)

    def unpack(self, sketch: "ForestSketch", message: Reader) -> bytes | Array:
        """What a vertex's message holds: the code of its sketch, or the list of its neighbours."""
        return sketch.read_code(message)

    def sketch(self, me: Player | Crowd) -> "ForestSketch":
        from ..graphs.forest_sketch import ForestSketch, forest_plan

        n = me.known.vertices
        shape, fresh_columns = forest_plan(n, self.delta, self.columns, self.fresh, self.profile == "paper")
        return ForestSketch(n, shape, me.public("sketch"), fresh_columns)


class Shortest(Agm):
    """Each vertex sends either its list of neighbours or the sketch of `agm`, whichever is shorter, after one bit that
    says which.

    The referee first joins the ends of every listed edge, and needs the sketches only for the rest.

    Source: this project's own variant of the sketch of Ahn, Guha and McGregor, "Analyzing graph structure via
    linear measurements".
    """

    def messages(self, sketch: "ForestSketch", neighbours: Rows, vertices: Array) -> Iterator[Bits]:
        for own, sketched in zip(neighbours, sketch.codes(neighbours, vertices), strict=True):
            listed = Writer().subset(sketch.vertices, own).finish()
            # The proof for fresh columns needs the lists to be chosen without a look at the hashes.
            usual_length = sketch.shape.columns * sketch.shape.word_bits * max(len(own).bit_length(), 1)
            if len(listed) <= (usual_length if self.fresh else len(sketched)):
                yield Bits("0") + listed
            else:
                yield Bits("1") + sketched

    def unpack(self, sketch: "ForestSketch", message: Reader) -> bytes | Array:
        is_sketch = message.bit()
        return sketch.read_code(message) if is_sketch else message.subset(sketch.vertices)
