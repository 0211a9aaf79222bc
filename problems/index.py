"""Index, plain and augmented."""

from typing import Any

from pydantic import Field

from ..coding.bits import Bits
from ..coding.coins import Coins
from ..players.record import Record
from .boolean import BooleanFunction


class Index(BooleanFunction):
    """Alice holds a string of n bits, and Bob holds a position in it. He must output her bit at that position.

    Alice's input is `Bits`. Bob's is a `Record` with `position`, an int counted from 0, and `suffix`. If the problem is
    augmented, `suffix` is the `Bits` of her string after that position, and otherwise it is empty. The string and the
    position are uniform. Both players know `n` and `augmented`.
    """

    augmented: bool = Field(default=False, description="whether Bob also holds Alice's bits after his position")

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
