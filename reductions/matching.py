"""Konrad and Naidu's Theorem 8: a protocol for λ⁺ solves λ, so a greedy first pass does not help."""

from typing import ClassVar

import numpy as np
from pydantic import Field

from ..coding.arrays import Array
from ..graphs.graph import pair_numbers
from ..graphs.matching.matchings import maximum_matching
from ..graphs.stream import insertions
from ..players.cast import Cast
from ..players.player import Player
from ..players.protocol import Protocol, check_protocol
from ..players.record import Record
from ..players.runtime.simulation import Simulation
from ..problems.matching import Matching
from ..protocols.matching import OneWayMatching, Skeleton, space_of


class ViaLambdaPlus(OneWayMatching):
    """The players solve the inputs of the generator `lambda` with a protocol for those of `lambda-plus`. This shows
    that a greedy first pass does not make matching easier.

    Both add the public perfect matching that `lambda-plus` has, and run the inner protocol. Those edges need not be in
    the real graph, so Bob then removes them from the output and uses his own edges instead. The inner protocol's inputs
    are exactly those of `lambda-plus` if `lambda` has `spare = true`.

    Source: Konrad and Naidu, "On Two-Pass Streaming Algorithms for Maximum Bipartite Matching", Theorem 8.
    """

    inner_problem: ClassVar = Matching
    protocol: Protocol = Field(default_factory=Skeleton, description="the inner protocol, which is one for `matching`")

    def check(self, known: Record) -> None:
        super().check(known)
        if getattr(known, "perfect", None) is None:
            raise ValueError("this needs the generator lambda, on an rs such as hypercube or strips-near-perfect")
        check_protocol(self.protocol, Cast.two_party(), _with_perfect(known))

    async def alice(self, me: Player, updates: Array) -> None:
        edges = np.concatenate([me.known.perfect, _outside_perfect(me, updates)])
        await self.play(me, edges)

    async def bob(self, me: Player, updates: Array) -> Array:
        output = await self.play(me, _outside_perfect(me, updates))
        found = np.array(output, np.int64).reshape(-1, 2)

        # The added matching's edges need not be in the graph, so he drops them and makes up with his own.
        true_edges = np.concatenate([updates[:, :2], _outside_perfect(me, found)])
        return maximum_matching(space_of(me), true_edges)

    async def play(self, me: Player, edges: Array) -> Array:
        """Play the same seat of the inner protocol, on these edges."""
        known = _with_perfect(me.known)
        public, private = me.public("inner"), me.private("inner")
        inner = Simulation(self.protocol, Cast.two_party(), me.index, known, insertions(edges), public, private)
        return await inner.play_on(me, seats={0: 0, 1: 1})


def _with_perfect(known: Record) -> Record:
    return Record(**{**vars(known), "shared": known.perfect})


def _outside_perfect(me: Player, edges: Array) -> Array:
    """The edges that are not in the perfect matching. Updates lose their signs."""
    in_perfect = np.isin(pair_numbers(edges), pair_numbers(me.known.perfect))
    return edges[~in_perfect, :2]
