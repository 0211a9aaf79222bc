"""The standard ways to make one protocol from another, for any problem."""

import math
from collections import Counter
from statistics import median_low
from typing import Any

import numpy as np
from pydantic import Field

from ..coding.bits import Bits, width_for
from ..coding.coins import Coins
from ..coding.writer import Writer
from ..players import wire
from ..players.cast import Cast
from ..players.player import Player, break_rule, cast_of, excuse_faults
from ..players.protocol import Wrapper
from ..players.record import Record
from ..players.runtime.budget import finishes_within
from ..players.runtime.calls import Call

_NEWMANS_TABLE = Coins.seeded(0).child("Newman's table")
_TABLE_FAILS_IN_BITS = 20  # a random table is bad for some input with probability at most 2^−20


class MajorityVote(Wrapper):
    """Runs another protocol several times, with fresh coins each time, and outputs the most common answer.

    A vote helps only if the errors come from the coins. If the protocol usually fails on some input, so does the vote.

    The runs come one after another. In the simultaneous model a player may send only one message, so it joins its
    messages from all the runs, and puts each one's length before it.

    Source: folklore.
    """

    times: int = Field(
        default=3,
        ge=1,
        le=100_000,
        description="how many times to run the protocol; a tie goes to the answer that came first",
    )
    median: bool = Field(
        default=False,
        description="whether to output the median answer instead; answers that are floats always use the median",
    )

    async def player(self, me: Player, given: Any) -> Any:
        cast = cast_of(me)
        # Each run gets a copy, since a protocol may change its input.
        calls = [Call(me, self.protocol, wire.as_received(given)) for _ in range(self.times)]
        if cast.model == "simultaneous" and me.role != "referee":
            me.send("referee", _joined_messages(calls))
            return None
        if cast.model == "simultaneous":
            await _hand_out_messages(me, calls)

        # Whoever takes the late input can send no more, so every run first goes as far as it can without that.
        for call in calls:
            await call.play_until_late()
        outputs = [await call.finish() for call in calls]
        if me.index != cast.output_seat:
            return None
        are_estimates = self.median or any(isinstance(output, float | np.floating) for output in outputs)
        return median_low(outputs) if are_estimates else _most_common(outputs)


def _joined_messages(calls: list[Call]) -> Writer:
    writer = Writer()
    for call in calls:
        call.output()  # raises if the run failed
        (message,) = call.inner.sent()
        writer.delta(len(message), name="length").bits(message)
    return writer


async def _hand_out_messages(referee: Player, calls: list[Call]) -> None:
    for sender in range(referee.players - 1):
        joined = await referee.recv(sender)
        for call in calls:
            call.inner.hear(sender, joined.bits(joined.delta()))


def _most_common(outputs: list[Any]) -> Any:
    ballots = [_ballot(output) for output in outputs]
    ((winner, _votes),) = Counter(ballots).most_common(1)
    return outputs[ballots.index(winner)]


def _ballot(output: Any) -> Any:
    """True, 1 and NumPy's 1 are one answer. Arrays and lists have no hash, so they are compared as bytes."""
    return output if isinstance(output, int | float | np.generic) else wire.pack(output)


class BitBudget(Wrapper):
    """Runs another two-party protocol, and stops it once it has sent a given number of bits.

    This turns a bound on the average cost into a bound on the longest run. If a protocol sends c bits on average, then
    by Markov's inequality a budget of c/ε bits adds at most ε to its probability of error. The metric `out_of_budget`
    is the fraction of trials that were stopped.

    The players must take turns. Each must also read a message to its end before going on, because it is not told the
    message's length.

    Source: folklore.
    """

    bits: int = Field(ge=0, description="the most bits that may be sent in one trial")
    guess: bool = Field(
        default=False, description="whether a stopped trial outputs a random bit; otherwise it counts as a failure"
    )

    def check_cast(self, cast: Cast) -> None:
        if cast.model != "two-party":
            raise ValueError(f"bit-budget is for two players who see every message, not the {cast.model} model")

    async def player(self, me: Player, given: Any) -> Any:
        call = Call(me, self.protocol, given)
        finished = await finishes_within(self.bits, me, call)
        if me.index == cast_of(me).output_seat:
            me.note("out_of_budget", not finished)
        if finished:
            return call.output()

        call.pass_on_reports()
        if me.index != cast_of(me).output_seat:
            return None
        if self.guess:
            return me.private("guess").integers(2)
        excuse_faults(me)
        break_rule(me, f"the budget of {self.bits:,} bits ran out")


class Newman(Wrapper):
    """Runs another protocol without public coins. The first player privately picks a row from a fixed table of coin
    tosses, and sends the row's number. All players then use that row as their public coins.

    Newman's theorem says that a small table is enough. If the inputs have N bits in all, take a random table with (N +
    20)·ln 2 / (2·slack²) rows. By Hoeffding's inequality and a union bound, the probability that the table raises the
    error on some input by more than `slack` is at most 2^−20. The table here is pseudorandom, and it is the same in
    every trial and for every seed.

    Source: Newman, "Private vs. Common Random Bits in Communication Complexity".
    """

    slack: float = Field(
        default=0.05, ge=1e-9, lt=1, description="the most by which the probability of error may rise, on any input"
    )
    input_bits: int | None = Field(
        default=None,
        ge=1,
        description="N, the bits in all inputs together; by default enough for each player to hold n numbers below 2n",
    )
    seed_bits: int | None = Field(
        default=None,
        ge=0,
        le=4096,
        description="the bits that name a row of the table; if given, `slack` and `input_bits` are not used",
    )

    def check_cast(self, cast: Cast) -> None:
        if cast.model == "simultaneous":
            raise ValueError("Newman's theorem fails in the simultaneous model, where no player hears from another")

    def check(self, known: Record) -> None:
        if self.seed_bits is None and self.input_bits is None and type(getattr(known, "n", None)) is not int:
            raise ValueError("this problem has no size n, so give `input_bits`: the bits of all inputs together")

    def width(self, me: Player) -> int:
        if self.seed_bits is not None:
            return self.seed_bits
        input_bits = self.input_bits or me.players * me.known.n * width_for(2 * me.known.n)
        rows = (input_bits + _TABLE_FAILS_IN_BITS) * math.log(2) / (2 * self.slack**2)
        return width_for(math.ceil(rows))

    async def player(self, me: Player, given: Any) -> Any:
        width = self.width(me)
        if me.index == 0:
            row = me.private("row").integers(1 << width)
            for receiver in ["board"] if cast_of(me).model == "blackboard" else range(1, me.players):
                me.send(receiver, Bits.uint(row, width).named("row of coins"))
        else:
            row = (await me.recv(0)).uint(width)
        return await Call(me, self.protocol, given, public=_NEWMANS_TABLE.child(row)).finish()
