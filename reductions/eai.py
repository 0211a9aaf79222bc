"""Khanna, Konrad and Dark's Theorem 2: an algorithm for maximal matching solves Embedded-Augmented-Index."""

import math

import numpy as np
from pydantic import Field

from ..coding.arrays import Array
from ..coding.bits import Bits
from ..graphs.stream import deletions, insertions
from ..players.player import Player
from ..players.protocol import Protocol
from ..players.record import Record
from ..problems.eai import EmbeddedAugmentedIndex
from ..protocols.stream import Relay
from ..streaming.algorithm import Algorithm, Task, check_one_pass
from ..streaming.edges.hierarchical import Hierarchical

MOST_ENTRIES = 1 << 25


class ViaMaximalMatching(Protocol):
    """Alice turns her strings into a graph and runs a streaming algorithm for maximal matching on it. Bob takes over
    its state, deletes some edges, and looks for his bit in the matching.

    Each string fills the top left corner of a random square matrix, whose ones are the edges of a bipartite graph.
    Below and to the right of his bit, Bob deletes every edge that is off the diagonal through that bit. If the matching
    has his bit's edge he learns the bit, and otherwise he guesses.

    The paper takes t to be K, the number of deletions allowed, but at the default `pad` Bob makes about 45·t deletions.
    So the algorithm is allowed one deletion for each entry of a matrix, and the metric `deletions` has the number
    really made.

    Source: Khanna, Konrad and Dark, "Streaming Maximal Matching with Bounded Deletions", Theorem 2 (Section 4.2).
    """

    problem = EmbeddedAugmentedIndex
    algorithm: Algorithm = Field(
        default_factory=Hierarchical, description="the streaming algorithm for matching, which must make one pass"
    )
    pad: int = Field(default=10, ge=1, description="the side of each matrix, as a multiple of ⌈√t⌉")

    def check(self, known: Record) -> None:
        entries = known.s * self.side(known) ** 2
        if entries > MOST_ENTRIES:
            raise ValueError(
                f"the matrices have {entries:,} entries, over the limit of {MOST_ENTRIES:,}; lower s, t or pad"
            )
        check_one_pass(self.algorithm, self.task(known))

    async def alice(self, me: Player, strings: Bits) -> None:
        graphs = []
        for i, string in enumerate(strings.array.reshape(me.known.s, me.known.t)):
            ones = np.argwhere(self.matrix(me, i, string))
            graphs.append(self.edges(me, i, ones))
        edges = np.concatenate(graphs)

        updates = insertions(_shuffled(me, edges))
        relay = Relay(me, self.algorithm, self.task(me.known))
        me.send("bob", relay.turn(None, updates).named("state"))

    async def bob(self, me: Player, query: Record) -> int:
        # With zeros for the bits that he lacks, the matrix is right everywhere after his position.
        unknown = np.zeros(query.position + 1, np.uint8)
        matrix = self.matrix(me, query.string, np.append(unknown, query.suffix))
        a, b = divmod(query.position, _root(me.known))
        target = np.array([[a, b]])

        # In the submatrix whose top left corner is (a, b), he deletes every edge off the diagonal.
        ones = np.argwhere(matrix[a:, b:])
        off_diagonal = ones[ones[:, 0] != ones[:, 1]]
        doomed = self.edges(me, query.string, target + off_diagonal)
        me.note("deletions", len(doomed))

        relay = Relay(me, self.algorithm, self.task(me.known))
        updates = deletions(_shuffled(me, doomed))
        matching = relay.output(relay.turn(await me.recv("alice"), updates))

        is_target_edge = (np.sort(matching) == self.edges(me, query.string, target)).all(axis=1)
        if is_target_edge.any():
            # Her masked bit is 1. He put a 0 there, so his own matrix shows the mask.
            return 1 ^ int(matrix[a, b])
        return me.private("guess").integers(2)

    def matrix(self, me: Player, i: int, string: Array) -> Array:
        """Steps 1 to 3: the string in the top left corner, public padding around it, and a public mask."""
        side = self.side(me.known)
        padding, mask = me.public(("padding and mask", i)).integers(2, (2, side, side))
        rows, columns = np.divmod(np.arange(len(string)), _root(me.known))
        padding[rows, columns] = string
        return padding ^ mask

    def edges(self, me: Player, i: int, entries: Array) -> Array:
        """Step 4: the edges of these entries of matrix i, after its rows and columns are permuted."""
        side = self.side(me.known)
        sigma, pi = me.public(("permutations", i)).sample(side, side, (2,))
        rows, columns = entries.T

        # The left vertices of all s graphs are numbered first, and then the right ones.
        left = i * side + sigma[rows]
        right = (me.known.s + i) * side + pi[columns]
        return np.column_stack([left, right])

    def side(self, known: Record) -> int:
        return self.pad * _root(known)

    def task(self, known: Record) -> Task:
        half = known.s * self.side(known)
        return Task("matching", 2 * half, deletions=self.side(known) ** 2, sides=np.arange(2 * half) >= half)


def _root(known: Record) -> int:
    """⌈√t⌉, the side of the corner that holds a string."""
    return math.isqrt(known.t - 1) + 1


def _shuffled(me: Player, edges: Array) -> Array:
    return edges[me.private("order").permutation(len(edges))]
