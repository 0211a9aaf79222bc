"""What the textbook's two-party functions share."""

from abc import abstractmethod
from typing import Any

from pydantic import Field

from ..coding.bits import Bits
from ..coding.coins import Coins
from ..players.problem import Instance, Problem
from ..players.record import Record
from .outputs import as_bit


class BooleanFunction(Problem):
    """Alice and Bob each hold n bits, and the output is one bit."""

    n: int = Field(default=64, ge=1, le=1 << 24, description="the number of bits in each player's input")

    @abstractmethod
    def value(self, x: Bits, y: Any) -> int:
        """The right output when Alice holds x and Bob holds y."""

    @abstractmethod
    def pair(self, coins: Coins) -> tuple[Bits, Any]:
        """Inputs on which the value is close to a fair coin."""

    def columns(self) -> list[Any]:
        """All of Bob's inputs."""
        return self.rows()

    def rows(self) -> list[Bits]:
        """All of Alice's inputs."""
        return [Bits.uint(x, self.n) for x in range(1 << self.n)]

    def _check_input(self, role: str, given: Any) -> None:
        """For `me.call`, where a string of the wrong length could give wrong answers in silence."""
        if role != "referee":
            check_string(role, given, self.n)

    def known(self) -> Record:
        """Every player knows `n`."""
        return Record(n=self.n)

    def draw(self, coins: Coins) -> Instance:
        """A `pair` of inputs, with their `value` as the truth."""
        x, y = self.pair(coins)
        return Instance({"alice": x, "bob": y}, truth=self.value(x, y))

    def judge(self, instance: Instance, output: Any) -> bool:
        """Whether the output is the true value. Raises ValueError unless it is 0 or 1."""
        return as_bit(output) == instance.truth


def check_string(role: str, given: Any, length: int) -> None:
    if not isinstance(given, Bits) or len(given) != length:
        found = f"{len(given):,} bits" if isinstance(given, Bits) else type(given).__name__
        raise ValueError(f"the inner problem's {role} takes Bits of length {length:,}, not {found}")


def flipped(x: Bits, place: int) -> Bits:
    """x with one bit changed. Place 0 is the first bit, which is the most significant."""
    bits_after = len(x) - 1 - place
    return x ^ Bits.uint(1 << bits_after, len(x))
