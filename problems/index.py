"""Index, plain and augmented."""

from typing import Any

from pydantic import Field

from ..coding.bits import Bits
from ..coding.coins import Coins
from ..players.record import Record
from .boolean import BooleanFunction


class Index(BooleanFunction):
    """Bob must output Alice's bit at his position. The inputs are uniform.

    His input has `position`, from 0, and `suffix`: her bits after it if the problem is augmented, or else none.
    """

    augmented: bool = Field(default=False, description="Bob also holds the bits after his position")

    def known(self) -> Record:
        """Every player knows `n`, and whether the problem is `augmented`."""
        return Record(n=self.n, augmented=self.augmented)

    def value(self, x: Bits, y: Record) -> int:
        """−1 where the suffix is not Alice's, which the problem promises never happens."""
        if self.augmented and x[y.position + 1 :] != y.suffix:
            return -1
        return x[y.position]

    def pair(self, coins: Coins) -> tuple[Bits, Record]:
        x = coins.bits(self.n)
        position = coins.integers(self.n)
        suffix = x[position + 1 :] if self.augmented else Bits()
        return x, Record(position=position, suffix=suffix)

    def _check_input(self, role: str, given: Any) -> None:
        if role == "alice":
            super()._check_input(role, given)

    def columns(self) -> list[Record]:
        inputs = []
        for position in range(self.n):
            length = self.n - 1 - position if self.augmented else 0
            for suffix in range(2**length):
                inputs.append(Record(position=position, suffix=Bits.uint(suffix, length)))
        return inputs
