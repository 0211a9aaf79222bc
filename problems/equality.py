"""Equality, for two players and with numbers on foreheads."""

from typing import Any, Literal

from pydantic import Field

from ..coding.bits import Bits
from ..coding.coins import Coins
from ..players.cast import Cast
from ..players.problem import Instance, Problem
from ..players.record import Record
from .boolean import BooleanFunction, flipped
from .outputs import as_bit


class Equality(BooleanFunction):
    """Are Alice's and Bob's n bits the same? Half of the time they are, and otherwise they differ in one place."""

    distribution: Literal["mixed", "equal", "unequal"] = Field(
        default="mixed", description="`mixed`, `equal` or `unequal`"
    )
    referee: bool = Field(default=False, description="both send one message to a referee, who outputs")

    def cast(self) -> Cast:
        return Cast("simultaneous", "referee", ("alice", "bob", "referee")) if self.referee else Cast.two_party()

    def known(self) -> Record:
        return Record(n=self.n, referee=self.referee)

    def value(self, x: Bits, y: Bits) -> int:
        return int(x == y)

    def pair(self, coins: Coins) -> tuple[Bits, Bits]:
        x, equal = (
            coins.bits(self.n),
            coins.integers(2) if self.distribution == "mixed" else self.distribution == "equal",
        )
        return x, x if equal else flipped(x, coins.integers(self.n))


class ForeheadEquality(Problem):
    """Each player sees every string but its own, and writes on a blackboard. The last says whether all are equal.

    An input is the list of all strings, with None in the player's own place.
    """

    n: int = Field(default=64, ge=1, le=1 << 20, description="bits in each string")
    players: int = Field(default=3, ge=3, le=256, description="players")

    def cast(self) -> Cast:
        return Cast("blackboard", self.players - 1, crowd=self.players)

    def known(self) -> Record:
        return Record(n=self.n)

    def draw(self, coins: Coins) -> Instance:
        strings, equal = [coins.bits(self.n)] * self.players, coins.integers(2)
        if not equal:
            strings[coins.integers(self.players)] = flipped(strings[0], coins.integers(self.n))
        return Instance(crowd=[[*strings[:own], None, *strings[own + 1 :]] for own in range(self.players)], truth=equal)

    def judge(self, instance: Instance, output: Any) -> bool:
        return as_bit(output) == instance.truth
