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
    """Alice and Bob each hold a string of n bits. Bob must output 1 if the strings are equal, and otherwise 0.

    Each input is `Bits` of length n. The strings are equal half of the time, unless `distribution` says otherwise.

    Parameters
    ----------
    n : int, default 64
        The bits in each input, from 1 to 2²⁴.
    distribution : {"mixed", "hard", "equal", "unequal"}, default "mixed"
        How Bob's string is drawn. With "hard" it is Alice's (probability ½), hers with one bit flipped (¼), or any
        string but hers (¼). With "mixed" it is hers (½), or hers with one bit flipped (½). "equal" draws only the first
        of those two cases, and "unequal" only the second. Comparing one parity solves all but "hard".
    referee : bool, default False
        If true, Alice and Bob each send one message to a referee, who outputs. Otherwise Bob outputs.

    Raises
    ------
    ValueError
        If a parameter is unknown or out of range.

    Examples
    --------
    >>> from commbits import Bits, Coins, Equality
    >>> problem = Equality(n=4, distribution="hard")
    >>> problem.value(Bits("0110"), Bits("0110"))
    1
    >>> instance = problem.draw(Coins.seeded(0))
    >>> problem.judge(instance, instance.inputs["alice"] == instance.inputs["bob"])
    True
    """

    distribution: Literal["mixed", "hard", "equal", "unequal"] = Field(
        default="mixed",
        description="how Bob's string is drawn: `equal` copies Alice's, `unequal` flips one of her bits, `mixed` does "
        "either, and `hard` may also draw an unrelated string",
    )
    referee: bool = Field(default=False, description="whether both players send one message to a referee, who answers")

    def cast(self) -> Cast:
        """Alice and Bob, and the referee if there is one."""
        if self.referee:
            return Cast("simultaneous", "referee", ("alice", "bob", "referee"))
        return Cast.two_party()

    def known(self) -> Record:
        """Every player knows `n` and `referee`."""
        return Record(n=self.n, referee=self.referee)

    def value(self, x: Bits, y: Bits) -> int:
        """1 if the strings are equal, and otherwise 0."""
        return int(x == y)

    def pair(self, coins: Coins) -> tuple[Bits, Bits]:
        """A uniform string for Alice. Bob's is the same, or differs in one random place, or is any other."""
        x = coins.bits(self.n)
        equal = self.distribution == "equal"
        if self.distribution in ("mixed", "hard"):
            equal = coins.integers(2) == 1

        if equal:
            return x, x
        if self.distribution == "hard" and coins.integers(2) == 1:
            differences = 1 + coins.integers((1 << self.n) - 1)  # any pattern but all zeros
            return x, x ^ Bits.uint(differences, self.n)
        return x, flipped(x, coins.integers(self.n))


class ForeheadEquality(Problem):
    """Each player has a string, but sees only the others' strings. They write on a blackboard that all can read, and
    the last must output 1 if all the strings are equal, and otherwise 0.

    A player's input is the list of all the strings, as `Bits`, with None in place of its own. Half of the time they are
    all equal. Otherwise one random player's string has one bit flipped.
    """

    n: int = Field(default=64, ge=1, le=1 << 20, description="the number of bits in each string")
    players: int = Field(default=3, ge=3, le=256, description="the number of players")

    def cast(self) -> Cast:
        return Cast("blackboard", self.players - 1, crowd=self.players)

    def known(self) -> Record:
        return Record(n=self.n)

    def draw(self, coins: Coins) -> Instance:
        common = coins.bits(self.n)
        strings = [common] * self.players
        equal = coins.integers(2)
        if not equal:
            place = coins.integers(self.n)
            odd_one_out = coins.integers(self.players)
            strings[odd_one_out] = flipped(common, place)

        seen = [[*strings[:own], None, *strings[own + 1 :]] for own in range(self.players)]
        return Instance(crowd=seen, truth=equal)

    def judge(self, instance: Instance, output: Any) -> bool:
        return as_bit(output) == instance.truth
