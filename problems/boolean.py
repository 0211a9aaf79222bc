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

    n: int = Field(default=64, ge=1, le=1 << 24, description="bits in each input")

    @abstractmethod
    def value(self, x: Bits, y: Any) -> int: ...

    @abstractmethod
    def pair(self, coins: Coins) -> tuple[Bits, Any]:
        """Inputs on which the value is close to a fair coin."""

    def columns(self) -> list[Any]:
        """All of Bob's inputs."""
        return self.rows()

    def rows(self) -> list[Bits]:
        return [Bits.uint(x, self.n) for x in range(1 << self.n)]

    def known(self) -> Record:
        return Record(n=self.n)

    def draw(self, coins: Coins) -> Instance:
        x, y = self.pair(coins)
        return Instance({"alice": x, "bob": y}, truth=self.value(x, y))

    def judge(self, instance: Instance, output: Any) -> bool:
        return as_bit(output) == instance.truth


def flipped(x: Bits, place: int) -> Bits:
    return x ^ Bits.uint(1 << len(x) - 1 - place, len(x))
