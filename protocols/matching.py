"""One-way protocols for bipartite matching. With more than two players, each does as Alice does."""

from abc import abstractmethod
from typing import Any

import numpy as np
from pydantic import Field

from ..coding.arrays import Array, sorted_unique
from ..coding.bits import width_for
from ..coding.reader import Reader
from ..coding.writer import Writer
from ..graphs.edge_space import EdgeSpace
from ..graphs.graph import no_edges
from ..graphs.matching.matchings import maximum_matching
from ..players.player import Player
from ..players.protocol import Protocol
from ..players.record import Record
from ..problems.matching import Matching


def space_of(me: Player) -> EdgeSpace:
    return EdgeSpace(me.known.vertices, me.known.sides)


class OneWayMatching(Protocol):
    """A protocol for streams with no deletions."""

    problem = Matching

    def check(self, known: Record) -> None:
        if known.deletions:
            raise ValueError("this protocol takes no deletions; use the protocol stream with store-graph or budgeted")


class _Sparsifier(OneWayMatching):
    """Each player passes on some of the edges that it knows. The last outputs a maximum matching."""

    async def player(self, me: Player, updates: Array) -> Array | None:
        space = space_of(me)
        heard = no_edges()
        if me.index > 0:
            heard = self.read(me, space, await me.recv(me.index - 1))
        own = updates[:, :2]  # without the signs, as all are insertions
        edges = np.concatenate([heard, own])

        if me.index < me.players - 1:
            me.send(me.index + 1, self.write(me, space, edges))
            return None
        known_to_all = getattr(me.known, "shared", no_edges())
        return maximum_matching(space, np.concatenate([edges, known_to_all]))

    @abstractmethod
    def write(self, me: Player, space: EdgeSpace, edges: Array) -> Writer:
        """The message for the next player, from all the edges that this one knows."""

    def read(self, me: Player, space: EdgeSpace, message: Reader) -> Array:
        return space.read(message)


class SendAll(_Sparsifier):
    """Alice sends all her edges.

    Source: a baseline.
    """

    def write(self, me: Player, space: EdgeSpace, edges: Array) -> Writer:
        return space.write(Writer(), edges)


class MaximumMatching(_Sparsifier):
    """Alice sends a maximum matching of her own edges. With two players, Bob then finds at least half of the largest
    matching.

    Source: folklore.
    """

    def write(self, me: Player, space: EdgeSpace, edges: Array) -> Writer:
        return space.write(Writer(), maximum_matching(space, edges))


class Skeleton(_Sparsifier):
    """Alice sends her matching skeleton, a forest. With two players, Bob then finds at least 2/3 of the largest
    matching, or 3/4 if no left vertex has edges from both.

    The skeleton spreads her vertices' choices as evenly as possible, so that Bob's edges cannot block too many of them.
    `docs/problems/rs-graphs.md` defines it.

    Source: Goel, Kapralov and Khanna, "On the communication and streaming complexity of maximum bipartite
    matching", Section 3 and Theorems 11 and 15.
    """

    def write(self, me: Player, space: EdgeSpace, edges: Array) -> Writer:
        from ..graphs.matching.skeleton import skeleton

        return space.write(Writer(), skeleton(space, edges).edges)


class Ranks(_Sparsifier):
    """Alice says exactly which edges she holds of each matching in a public graph. It needs one of the `lambda`
    generators, and nearly meets the bound `lambda-counting`.

    For each matching she sends the rank of her subset, which is its number in a list of all subsets of that size. She
    leaves out any edge that is in none of the matchings.

    Source: folklore (enumerative coding).
    """

    def check(self, known: Record) -> None:
        super().check(known)
        if not hasattr(known, "rs"):
            raise ValueError(
                "this needs the generator lambda, lambda-plus or lambda-vertex, with its own split; choose one of "
                "them, and leave out split and double_cover"
            )

    def write(self, me: Player, space: EdgeSpace, edges: Array) -> Writer:
        t, r, _ = me.known.rs.shape
        is_held = np.isin(space.numbers(me.known.rs.reshape(-1, 2)), space.numbers(edges)).reshape(t, r)

        # On λ she holds equally many of each, so she need say that number only once.
        sizes = is_held.sum(axis=1)
        one_size = bool((sizes == sizes[0]).all())
        message = Writer().bit(one_size)
        if one_size:
            message.uint(int(sizes[0]), width_for(r + 1))
        for row in is_held:
            message.subset(r, np.flatnonzero(row), size_known=one_size)
        return message

    def read(self, me: Player, space: EdgeSpace, message: Reader) -> Array:
        _, r, _ = me.known.rs.shape
        one_size = message.bit()
        size = message.uint(width_for(r + 1)) if one_size else None
        return np.concatenate([matching[message.subset(r, size)] for matching in me.known.rs])


class Sample(_Sparsifier):
    """Alice sends a random sample of her edges.

    Public coins put all the edges that she might hold in a random order, and she sends the first `budget` that she does
    hold.

    Source: a baseline.
    """

    budget: int = Field(default=100, ge=0, description="the number of edges to send")

    def write(self, me: Player, space: EdgeSpace, edges: Array) -> Writer:
        if not self.budget:
            return Writer()
        places = sorted_unique(self.order(me, space).forward(space.numbers(edges)))
        places = places[places >= 0][: self.budget]

        # They all lie in a short prefix of the order, and are cheap to write as a subset of it.
        prefix = int(places[-1]) + 1 if len(places) else 0
        return Writer().delta(prefix).subset(prefix, places)

    def read(self, me: Player, space: EdgeSpace, message: Reader) -> Array:
        if not self.budget:
            return no_edges()
        order = self.order(me, space)
        prefix = message.delta()
        places = message.subset(prefix)
        return space.edges(order.backward(places))

    def order(self, me: Player, space: EdgeSpace) -> Any:
        """A public random order on the edges of the RS graph if there is one, or else on all possible edges."""
        from ..coding.sketches.shuffle import Shuffle

        if not hasattr(me.known, "rs"):
            return Shuffle(width_for(space.size), me.public("order"))
        numbers = space.numbers(me.known.rs.reshape(-1, 2))
        return _Listed(numbers[me.public("order").permutation(len(numbers))])


class _Listed:
    """An order on just the listed numbers. Any other has place −1."""

    def __init__(self, numbers: Array) -> None:
        self.numbers = numbers

    def forward(self, numbers: Array) -> Array:
        by_value = np.argsort(self.numbers)
        # A number above all that are listed wraps round to rank 0, where it does not match.
        ranks = np.searchsorted(self.numbers, numbers, sorter=by_value) % len(by_value)
        places = by_value[ranks]
        is_listed = self.numbers[places] == numbers
        return np.where(is_listed, places, -1)

    def backward(self, places: Array) -> Array:
        return self.numbers[places]
