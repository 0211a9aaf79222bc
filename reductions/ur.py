"""Nelson and Yu's reductions from spanning forests to UR^C."""

from itertools import combinations
from typing import Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from ..coding.arrays import Array, Rows, complement
from ..coding.bits import Bits
from ..coding.reader import Reader
from ..coding.writer import Writer
from ..graphs.stream import deletions, insertions
from ..players.player import Crowd, Message, Player
from ..players.protocol import Protocol, check_protocol
from ..players.record import Record
from ..players.runtime.simulation import Simulation
from ..problems.spanning_forest import SpanningForest, sketching_cast
from ..problems.ur import NFoldUniversalRelation, UniversalRelation
from ..protocols import spanning_forest
from ..protocols.stream import Relay
from ..protocols.ur import first_outside
from ..streaming.algorithm import Algorithm, Task, check_one_pass
from ..streaming.edges.agm import Agm

LARGEST_ENUMERATED_UNIVERSE = 14


class ViaForest(Protocol):
    """The players solve n instances of UR^C with a streaming algorithm for spanning forests. Alice's message is the
    algorithm's memory.

    The graph has a vertex for each instance and one for each element. Alice inserts an edge from instance i to each
    element of her set Sᵢ, and Bob deletes the edges to his set Tᵢ. A spanning forest then has an edge at i, which
    leads to an element of Sᵢ∖Tᵢ.

    Source: Nelson and Yu, "Optimal Lower Bounds for Distributed and Streaming Spanning Forest Computation", Lemma 1
    (Section 4.1).
    """

    problem = NFoldUniversalRelation
    algorithm: Algorithm = Field(
        default_factory=Agm,
        description="the streaming algorithm for spanning forests, which must read its stream only once",
    )

    def check(self, known: Record) -> None:
        check_one_pass(self.algorithm, _forest_task(known))

    async def alice(self, me: Player, sets: Rows) -> None:
        relay = Relay(me, self.algorithm, _forest_task(me.known))
        me.send("bob", relay.turn(None, insertions(_edges(sets))).named("state"))

    async def bob(self, me: Player, sets: Rows) -> Array:
        n = me.known.n
        relay = Relay(me, self.algorithm, _forest_task(me.known))
        state = relay.turn(await me.recv("alice"), deletions(_edges(sets)))
        forest = relay.output(state)

        # Any edge of the forest at vertex i leads to an element of Sᵢ∖Tᵢ.
        left, right = np.sort(forest).T
        across = (left < n) & (right >= n)
        answers = np.zeros(n, np.int64)
        answers[left[across]] = right[across] - n
        return answers


def _forest_task(known: Record) -> Task:
    vertices = known.n + known.universe
    return Task("forest", vertices, deletions=known.n * known.universe, sides=np.arange(vertices) >= known.n)


def _edges(sets: Rows) -> Array:
    """An edge from vertex i to vertex n + x, for each x in the i-th set."""
    return np.column_stack([sets.owners, len(sets) + sets.values])


class ViaSketching(Protocol):
    """The players solve UR^C with a protocol for `spanning-forest`. Alice sends the message of a vertex whose
    neighbours are the elements of S, and Bob plays the elements of T.

    Public coins assign a vertex to each element, by a map that the paper calls β. Alice's vertex is a middle vertex of
    a `nelson-yu` graph. The vertices of T have no other neighbour, so the only edges that leave them and her vertex
    lead to S∖T.

    The paper's Bob names the edge that is likeliest given the messages, which is in general too slow to compute. With
    the method `sums`, ours adds up the sketches and reads an edge from the sum. That needs a protocol with a method
    `edges_in_sum`, such as `agm`. With `posterior`, Alice also sends the size of S, and he lists every possible S. The
    universe may then have at most 14 elements.

    Source: Nelson and Yu, "Optimal Lower Bounds for Distributed and Streaming Spanning Forest Computation", Figure
    2 (Section 3).
    """

    problem = UniversalRelation
    inner_problem: ClassVar = SpanningForest
    protocol: Protocol = Field(
        default_factory=spanning_forest.Agm, description="the protocol for `spanning-forest` whose message Alice sends"
    )
    middle: int = Field(
        default=2, ge=1, description="the number of middle vertices in the graph, of which Alice plays one"
    )
    right: int | None = Field(
        default=None,
        ge=1,
        description="the number of right vertices, among which S∖T lies (by default the size of the universe)",
    )
    method: Literal["sums", "posterior"] | None = Field(
        default=None,
        description="how Bob decodes: by adding up sketches (`sums`, the default where the protocol allows it), or "
        "by listing every S (`posterior`)",
    )

    @property
    def by_sums(self) -> bool:
        if self.method is None:
            return hasattr(self.protocol, "edges_in_sum")
        return self.method == "sums"

    def vertices(self, known: Record) -> int:
        """Each middle vertex with its block, and the right side."""
        return self.middle * (known.universe + 1) + (self.right or known.universe)

    def check(self, known: Record) -> None:
        if (self.right or known.universe) < known.universe:
            raise ValueError("right must be at least the universe")
        if self.by_sums and not hasattr(self.protocol, "edges_in_sum"):
            raise ValueError("sums need a linear sketch: a protocol with a method `edges_in_sum`")
        if not self.by_sums and known.universe > LARGEST_ENUMERATED_UNIVERSE:
            raise ValueError(
                f"the exact posterior is limited to a universe of {LARGEST_ENUMERATED_UNIVERSE}, because Bob lists "
                "every possible S. Lower the universe, or use a protocol whose sketches he can add up, such as `agm`"
            )
        check_protocol(self.protocol, sketching_cast(self.vertices(known)), Record(vertices=self.vertices(known)))

    async def alice(self, me: Player, s: Array) -> None:
        """Step 2: she sends the sketch of v_i, whose neighbours are β(S)."""
        centre, beta = self.embedding(me)
        message = Writer()
        if not self.by_sums:
            message.delta(len(s), name="size of S")
        me.send("bob", message.bits(self.sketch(me, centre, beta[s]), name="sketch"))

    async def bob(self, me: Player, t: Array) -> int:
        message = await me.recv("alice")
        return self.add_up(me, t, message) if self.by_sums else self.likeliest(me, t, message)

    def add_up(self, me: Player, t: Array, message: Message) -> int:
        """In the sum of the sketches of v_i and β(T), the edges between them cancel. Those to β(S∖T) are left."""
        centre, beta = self.embedding(me)
        sketches: dict[int, Reader] = {centre: message}
        for leaf in beta[t].tolist():
            sketches[leaf] = Reader(self.sketch(me, leaf, np.array([centre])))

        inner: Any = self.protocol
        us = Crowd(Record(vertices=self.vertices(me.known)), range(0), me.public("inner"))
        edges = inner.edges_in_sum(us, sketches)

        at_centre = edges[(edges == centre).any(axis=1)]
        other_ends = at_centre.sum(axis=1) - centre
        elements = np.flatnonzero(np.isin(beta, other_ends))  # step 7: β⁻¹
        return first_outside(elements, t)

    def likeliest(self, me: Player, t: Array, message: Message) -> int:
        """Step 6, by listing: the element that is in the most sets S∖T which would have given this sketch."""
        centre, beta = self.embedding(me)
        size_of_s = message.delta()
        outside_t = complement(me.known.universe, t).tolist()

        # Each possible S∖T, with the sketch that Alice would have sent.
        candidates = {}
        for rest in combinations(outside_t, size_of_s - len(t)):
            candidates[rest] = self.sketch(me, centre, beta[[*t, *rest]])

        # He reads on only while every sketch that is still possible has more bits.
        position = 0
        while all(len(sketch) > position for sketch in candidates.values()):
            bit = message.bit()
            candidates = {rest: sketch for rest, sketch in candidates.items() if sketch[position] == bit}
            position += 1

        votes = np.bincount(np.concatenate(list(candidates)))
        return int(votes.argmax())

    def embedding(self, me: Player) -> tuple[int, Array]:
        """Step 1: the middle vertex v_i, and the injection β from the universe to the other vertices."""
        chosen = me.public("embedding").sample(self.vertices(me.known), me.known.universe + 1)
        return int(chosen[0]), chosen[1:]

    def sketch(self, me: Player, vertex: int, neighbours: Array) -> Bits:
        """What this vertex would send in the inner protocol."""
        n = self.vertices(me.known)
        # The proof fixes all of the protocol's coins, so its private ones are public here.
        public, private = me.public("inner"), me.public("inner private")
        known = Record(vertices=n)
        inner = Simulation(self.protocol, sketching_cast(n), vertex, known, np.sort(neighbours), public, private)
        return inner.only_message()
