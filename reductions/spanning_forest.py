"""Nelson and Yu's Proposition 1: a protocol for many disjoint copies is a far more reliable one for a single copy."""

import copy
import math
from collections.abc import Sequence
from functools import cached_property, partial
from statistics import fmean
from typing import ClassVar, Literal, NamedTuple

import numpy as np
from pydantic import Field

from ..coding.arrays import Array
from ..coding.bits import Bits
from ..coding.coins import Coins
from ..graphs.families.generators import Gnp
from ..graphs.families.nelson_yu import Copies
from ..graphs.graph import MOST_EDGES, MOST_VERTICES
from ..graphs.source import GraphSource
from ..players.player import Message, Player, break_rule
from ..players.protocol import Protocol, check_protocol
from ..players.record import Record
from ..players.runtime.simulation import Simulation
from ..problems.outputs import as_edges
from ..problems.spanning_forest import SpanningForest, copies_spanned, sketching_cast
from ..protocols.spanning_forest import Agm
from .spanning_forest_posterior import Posterior, listed_graphs

MOST_LISTED_MESSAGES = 1 << 17
_FIXED_COINS = Coins.seeded(0).child("Proposition 1")


class _Choice(NamedTuple):
    """The coins and the copy that the proof fixes."""

    seed: int
    place: int
    posterior: Posterior
    success_on_all: float
    """That of the likeliest forests on all the copies at once, as a mean over the seeds."""


class _Attempt(NamedTuple):
    spanned: list[bool]
    """For each copy, whether the inner referee's forest spans it."""
    forest: Array
    notes: dict[str, float]


class ViaCopies(Protocol):
    """The vertices run another protocol as if their graph were one of many independent copies. A protocol that often
    spans all the copies must seldom fail on one.

    With the method `likeliest`, which is the paper's, the referee lists every graph, and outputs the forest that is
    likeliest to be right given the messages. All coins, and the copy that the vertices play, are fixed for the highest
    exact success. Like any referee he is not told where a message ends, so he reads a bit only if it is there on every
    graph that is still possible. The graph may have at most 16 vertices, 4,096 possible draws, and 131,072 sets of
    edges to try as forests. Graphs × vertices × `copies` × `seeds` may be at most 131,072.

    With `inner`, the referee makes up the other copies and asks the inner protocol's referee. He tries again if that
    one is wrong on them, since it may then have given up on everything, and the metric `attempts` counts his tries.
    The public coins are fixed to those under which the most copies were spanned, in `attempts` runs on made-up graphs.
    All the copies together must be within the limits for one graph.

    Source: Nelson and Yu, "Optimal Lower Bounds for Distributed and Streaming Spanning Forest Computation",
    Proposition 1. The method `inner` is this project's own.
    """

    problem = SpanningForest
    inner_problem: ClassVar = SpanningForest
    protocol: Protocol = Field(
        default_factory=Agm,
        description="the inner protocol for `spanning-forest`, which runs on all the copies together",
    )
    copies: int = Field(default=4, ge=1, le=1 << 20, description="the number of copies, counting the real one")
    graph: GraphSource = Field(
        default_factory=Gnp, description="the generator of each copy, which should be the same as the problem's `graph`"
    )
    method: Literal["inner", "likeliest"] = Field(
        default="inner",
        description="whether the referee asks the `inner` referee, or lists all graphs to find the `likeliest` forest",
    )
    seeds: int = Field(
        default=8,
        ge=0,
        le=1024,
        description="how many sets of coins are tried, of which the best is kept; with `inner`, 0 draws new coins in "
        "every trial",
    )
    attempts: int = Field(
        default=8,
        ge=1,
        le=1024,
        description="with `inner`, the most runs on made-up copies, both to test a set of coins and to answer one "
        "trial",
    )

    def check(self, known: Record) -> None:
        if self.graph.vertices != known.vertices:
            raise ValueError(
                f"its graph has {self.graph.vertices} vertices, but the problem's has {known.vertices}. "
                "Give the protocol the same `graph` as the problem"
            )
        all_vertices = self.copies * known.vertices
        if all_vertices > MOST_VERTICES or self.copies * self.graph.expected_edges > MOST_EDGES:
            raise ValueError(f"the copies may have {MOST_VERTICES:,} vertices and {MOST_EDGES:,} edges in all")
        check_protocol(self.protocol, sketching_cast(all_vertices), Record(vertices=all_vertices))
        if self.method == "likeliest":
            self._check_listing()

    def _check_listing(self) -> None:
        if not self.seeds:
            raise ValueError("the likeliest forest is for fixed coins, so seeds must be at least 1")
        try:
            messages = len(listed_graphs(self.graph)) * self.graph.vertices * self.copies * self.seeds
        except ValueError as error:
            raise ValueError(f'{error}. Take a smaller graph, or set method = "inner"') from None
        if messages > MOST_LISTED_MESSAGES:
            raise ValueError(
                f"graphs × vertices × copies × seeds is {messages:,}, over the limit of {MOST_LISTED_MESSAGES:,}. "
                'Lower one of them, or set method = "inner"'
            )

    async def vertex(self, me: Player, neighbours: Array) -> None:
        if self.method == "likeliest":
            place, coins = self._choice.place, _fixed_coins(self._choice.seed)
        else:
            place, coins = self._real_place(me), (self._public_coins(me), me.private("inner"))

        inner_vertex = self._inner_vertex(place, me.index, neighbours, *coins)
        me.send("referee", inner_vertex.only_message())
        _pass_on(inner_vertex.actor.notes, me)

    async def referee(self, me: Player) -> Array:
        messages = [await me.recv(vertex) for vertex in range(me.known.vertices)]
        return self._likeliest(me, messages) if self.method == "likeliest" else self._ask_inner(me, messages)

    def _likeliest(self, me: Player, messages: list[Message]) -> Array:
        forest = self._choice.posterior.forest(messages)
        if forest is None:
            break_rule(
                me,
                "no graph that via-copies listed gives these messages. Its `graph` must be the problem's, and the "
                "inner protocol must draw only from me.public and me.private",
            )
        me.note("success_on_all", self._choice.success_on_all)
        me.note("success_on_one", self._choice.posterior.success)
        return as_edges(forest)

    @cached_property
    def _choice(self) -> _Choice:
        """It depends on the parameters alone, so every player works out the same one."""
        graphs, places = listed_graphs(self.graph), range(self.copies)
        posteriors = {
            (seed, place): Posterior(graphs, partial(self._fixed_message, seed, place))
            for seed in range(self.seeds)
            for place in places
        }
        # Given the coins and the messages, the copies are independent.
        on_all = fmean(math.prod(posteriors[seed, place].success for place in places) for seed in range(self.seeds))
        mean_bits = fmean(posterior.bits for posterior in posteriors.values())

        # The proof's use of Markov's inequality: coins that make the messages very long are passed over.
        short = [key for key, posterior in posteriors.items() if posterior.bits * on_all <= 4 * mean_bits]
        best = max(short, key=lambda key: (round(posteriors[key].success, 12), -posteriors[key].bits))
        return _Choice(*best, posteriors[best], on_all)

    def _fixed_message(self, seed: int, place: int, vertex: int, neighbours: tuple[int, ...]) -> Bits:
        return self._inner_vertex(place, vertex, np.array(neighbours), *_fixed_coins(seed)).only_message()

    def _ask_inner(self, me: Player, messages: list[Message]) -> Array:
        """The real copy's part of the forest that is right on the most made-up copies."""
        n, place, public = me.known.vertices, self._real_place(me), self._public_coins(me)

        def made_up_spanned(attempt: _Attempt) -> int:
            return sum(attempt.spanned) - attempt.spanned[place]

        attempts = []
        for number in range(self.attempts):
            attempts.append(self._attempt(public, me.private(number), place, messages))
            if made_up_spanned(attempts[-1]) == self.copies - 1:
                break

        best = max(attempts, key=made_up_spanned)
        _pass_on(best.notes, me)
        me.note("attempts", len(attempts))
        in_real_copy = (best.forest // n == place).all(axis=1)
        return best.forest[in_real_copy] - place * n

    def _real_place(self, me: Player) -> int:
        return me.public("copy").integers(self.copies)

    def _public_coins(self, me: Player) -> Coins:
        return _fixed_coins(self._rehearsed_seed)[0] if self.seeds else me.public("inner")

    @cached_property
    def _rehearsed_seed(self) -> int:
        """The seed under which the most copies are spanned, when all are made up. Every player finds the same one."""
        scores = []
        for seed in range(self.seeds):
            public, private = _fixed_coins(seed)
            rehearsals = [self._attempt(public, private.child(number)) for number in range(self.attempts)]
            scores.append(sum(sum(rehearsal.spanned) for rehearsal in rehearsals))
            if scores[-1] == self.attempts * self.copies:
                break
        return scores.index(max(scores))

    def _attempt(
        self, public: Coins, private: Coins, real_place: int | None = None, real: Sequence[Message] = ()
    ) -> _Attempt:
        """Run the inner protocol on made-up copies. The real messages stand in for those of one of them."""
        n = self.graph.vertices
        graph = Copies(graph=self.graph, count=self.copies).draw(private.child("graphs"))
        referee = self._inner(self.copies * n, None, public, private)  # the seat after all the vertices

        for seat, neighbours in enumerate(graph.neighbours):
            if seat // n == real_place:
                referee.hear(seat, copy.copy(real[seat % n]))  # a copy, so that each attempt reads from the start
            else:
                referee.hear(seat, self._inner(seat, neighbours.copy(), public, private).only_message())

        output = referee.output()
        try:
            forest = as_edges(output)
        except ValueError as error:
            break_rule(referee.actor, f"the inner protocol's referee: bad output: {error}")
        return _Attempt(copies_spanned(graph, forest, self.copies), forest, referee.actor.notes)

    def _inner_vertex(self, place: int, vertex: int, neighbours: Array, public: Coins, private: Coins) -> Simulation:
        start = place * self.graph.vertices
        return self._inner(start + vertex, start + neighbours.astype(np.int32), public, private)

    def _inner(self, seat: int, given: Array | None, public: Coins, private: Coins) -> Simulation:
        """A player of the inner protocol, whose graph is all the copies together."""
        n = self.copies * self.graph.vertices
        return Simulation(self.protocol, sketching_cast(n), seat, Record(vertices=n), given, public, private)


def _fixed_coins(seed: int) -> tuple[Coins, Coins]:
    """Public and private ones. They are the same in every trial, and for every seed of a run."""
    return _FIXED_COINS.child(("public", seed)), _FIXED_COINS.child(("private", seed))


def _pass_on(notes: dict[str, float], me: Player) -> None:
    for name, number in notes.items():
        me.note(name, number)
