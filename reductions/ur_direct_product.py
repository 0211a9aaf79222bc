"""Nelson and Yu's Lemma 3 as a protocol: one instance of UR^C, from any one-way protocol for n of them."""

import math
import reprlib
from collections.abc import Callable, Hashable
from fractions import Fraction
from functools import cache, cached_property, partial
from itertools import product
from typing import ClassVar, NamedTuple, TypeVar

import numpy as np
from pydantic import Field

from ..coding.arrays import Array, Rows
from ..coding.bits import Bits, width_for
from ..coding.coins import Coins
from ..coding.enumeration import TooManyOutcomesError, outcomes
from ..coding.writer import Writer
from ..players.cast import Cast
from ..players.faults import BrokenRuleError
from ..players.player import Player, break_rule
from ..players.protocol import Protocol, check_protocol
from ..players.record import Record
from ..players.runtime.simulation import Simulation
from ..problems.outputs import as_number
from ..problems.ur import NFoldUniversalRelation, UniversalRelation
from ..protocols.ur import Repeat
from .ur_theta_protocol import DirectProduct, Members, Run, conditionings, direct_product, draw_from, listed_pairs

MOST_INSTANCES = 4
MOST_UNIVERSE = 64
MOST_STEPS = 1 << 17
"""For inputs × private coins × choices of (i, g, h) × seeds."""

_ALICE, _BOB = 0, 1
_FIXED_COINS = Coins.seeded(0).child("Lemma 3")
Value = TypeVar("Value", bound=Hashable)


class _Listing(NamedTuple):
    runs: list[Run]
    success: Fraction
    lists_private_coins: bool


def _small_nfold() -> NFoldUniversalRelation:
    return NFoldUniversalRelation(n=2, universe=4, distribution="fixed", size=2)


class ViaDirectProduct(Protocol):
    """The players solve one instance of UR^C with a protocol for n instances. They list the runs in which it solves
    all n, and play one instance as it goes in those runs.

    In those runs the message may depend slightly on Bob's set, which the paper calls a θ-protocol. No real Alice can
    see his set. So ours draws the message given her set S alone, and sends its number among the messages that can
    still occur. `docs/problems/ur-compression.md` explains the argument and its metrics.

    Every run is listed, so `nfold` may have 2 to 4 instances and a universe of up to 64.

    Source: Nelson and Yu, "Optimal Lower Bounds for Distributed and Streaming Spanning Forest Computation", Lemma 3
    and Figure 3.
    """

    problem = UniversalRelation
    inner_problem: ClassVar = NFoldUniversalRelation
    protocol: Protocol = Field(
        default_factory=Repeat, description="the one-way protocol for `ur-nfold` whose runs are listed"
    )
    nfold: NFoldUniversalRelation = Field(
        default_factory=_small_nfold,
        description="the `ur-nfold` problem that this protocol solves, which must draw its sets as the config's own "
        "problem does",
    )
    seeds: int = Field(
        default=1,
        ge=1,
        le=1024,
        description="how many sets of that protocol's public coins are tried, of which the best is kept",
    )

    def check(self, known: Record) -> None:
        if self.nfold.sets.universe != known.universe:
            raise ValueError(
                f"its nfold has a universe of {self.nfold.sets.universe:,}, but the problem's is {known.universe:,}. "
                'Give both the same sets, as in nfold = { name = "ur-nfold", n = 2, universe = 6, size = 2 }'
            )
        if not 2 <= self.nfold.n <= MOST_INSTANCES or known.universe > MOST_UNIVERSE:
            raise ValueError(
                f"every input is listed, so nfold needs n from 2 to {MOST_INSTANCES}, "
                f"and a universe of at most {MOST_UNIVERSE}"
            )
        if self._steps() > MOST_STEPS:
            raise ValueError(
                f"inputs × choices of (i, g, h) × seeds is {self._steps():,}, over the limit of {MOST_STEPS:,}. "
                "Lower seeds, or nfold's n, universe or size"
            )
        check_protocol(self.protocol, Cast.two_party(), self.nfold.known())

    async def alice(self, me: Player, s: Array) -> None:
        if len(s) != self.nfold.sets.size:
            break_rule(me, f"S has size {len(s)}, which nfold never draws. Give nfold the same sets as the problem")
        chosen = self.lemma.chosen
        number = draw_from(chosen.messages(tuple(s.tolist())), me.private("message"))
        me.send("bob", self.written(number))

    async def bob(self, me: Player, t: Array) -> int:
        if len(t) not in self.nfold.sets.subset_sizes:
            break_rule(me, f"T has size {len(t)}, which nfold never draws. Give nfold the same sets as the problem")
        chosen = self.lemma.chosen
        number = (await me.recv("alice")).uint(width_for(chosen.message_count))

        me.note("nfold_success", self.lemma.success)
        me.note("private_coins_listed", self._listing.lists_private_coins)
        for name, figure in chosen.figures._asdict().items():
            me.note(f"lemma_{name}", figure)
        me.note("failure_limit", chosen.failure_limit)
        return draw_from(chosen.answers(number, tuple(t.tolist())), me.private("answer"))

    def written(self, number: int) -> Bits:
        return Writer().uint(number, width_for(self.lemma.chosen.message_count), name="message number").finish()

    @cached_property
    def lemma(self) -> DirectProduct:
        """It depends on the parameters alone, so every player works out the same one."""
        runs, success, _ = self._listing
        if not runs:
            raise BrokenRuleError(
                "the inner protocol never solves all its instances, so there is no success to condition on. "
                "If that is down to its coins, raise seeds"
            )
        return direct_product(self.nfold.sets, runs, float(success))

    def _steps(self) -> int:
        sets, n = self.nfold.sets, self.nfold.n
        pairs = math.comb(sets.universe, sets.size) * sum(math.comb(sets.size, size) for size in sets.subset_sizes)
        return pairs**n * len(conditionings(n)) * self.seeds

    @cached_property
    def _listing(self) -> _Listing:
        """The runs under the best seed. Private coins are listed if they fit the limit, and otherwise fixed too."""
        try:
            listings = [self._list(seed, MOST_STEPS // self._steps()) for seed in range(self.seeds)]
        except TooManyOutcomesError:
            listings = [self._list(seed, None) for seed in range(self.seeds)]
        return max(listings, key=lambda listing: listing.success)

    def _list(self, seed: int, most_outcomes: int | None) -> _Listing:
        """`most_outcomes` is for the private coins of both players on one input. With None, they are fixed."""
        public = _FIXED_COINS.child(("public", seed))

        def law(play: Callable[[Coins], Value], limit: int) -> dict[Value, Fraction]:
            if most_outcomes is None:
                return {play(_FIXED_COINS.child(("private", seed))): Fraction(1)}
            chances: dict[Value, Fraction] = {}
            for probability, value in outcomes(lambda tape: play(tape.coins("private")), limit):
                chances[value] = chances.get(value, 0) + Fraction(1, round(1 / probability))
            return chances

        limit = most_outcomes or 1
        messages_of = cache(lambda s: law(partial(self._message, s, public), limit))
        answers_of = cache(lambda t, message, most: law(partial(self._answers, t, message, public), most))

        won = {}
        for instances in product(listed_pairs(self.nfold.sets).items(), repeat=self.nfold.n):
            s, t = zip(*(pair for pair, _ in instances), strict=True)
            chance_of_input = math.prod(chance for _, chance in instances)
            messages = messages_of(s)
            for message, chance_of_message in messages.items():
                for answers, chance_of_answers in answers_of(t, message, limit // len(messages)).items():
                    if answers and all(x in s[i] and x not in t[i] for i, x in enumerate(answers)):
                        won[s, t, message, answers] = chance_of_input * chance_of_message * chance_of_answers

        denominator = math.lcm(*(chance.denominator for chance in won.values()))
        runs = [Run(int(chance * denominator), *run) for run, chance in won.items()]
        return _Listing(runs, Fraction(sum(run.weight for run in runs), denominator), most_outcomes is not None)

    def _message(self, s: tuple[Members, ...], public: Coins, private: Coins) -> tuple[Bits, ...]:
        alice = self._inner(_ALICE, s, public, private)
        if alice.actor.waiting_for is not None:
            raise BrokenRuleError("the direct product lemma needs a one-way protocol, but its Alice waits for Bob")
        alice.output()  # raises if she failed
        return tuple(alice.sent())

    def _answers(
        self, t: tuple[Members, ...], message: tuple[Bits, ...], public: Coins, private: Coins
    ) -> tuple[int, ...] | None:
        """None if Bob has given up, as he does when a budget of bits runs out."""
        bob = self._inner(_BOB, t, public, private)
        for part in message:
            bob.hear(_ALICE, part)
        if bob.actor.excuses_faults and bob.actor.fault():
            return None

        output = bob.output()
        try:
            if np.shape(output) != (self.nfold.n,):
                raise ValueError(f"expected {self.nfold.n} elements, got {reprlib.repr(output)}")
            return tuple(map(as_number, output))
        except ValueError as error:
            raise BrokenRuleError(f"the inner protocol's bob: bad output: {error}") from None

    def _inner(self, seat: int, sets: tuple[Members, ...], public: Coins, private: Coins) -> Simulation:
        given = Rows.of([np.array(members, np.int64) for members in sets])
        return Simulation(self.protocol, Cast.two_party(), seat, self.nfold.known(), given, public, private)
