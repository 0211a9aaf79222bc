"""Index, plain and augmented."""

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

    def value(self, x: Bits, y: Record) -> int:
        """−1 where the suffix is not Alice's, which the problem promises never happens."""
        return x[y.position] if not self.augmented or x[y.position + 1 :] == y.suffix else -1

    def pair(self, coins: Coins) -> tuple[Bits, Record]:
        x, position = coins.bits(self.n), coins.integers(self.n)
        return x, Record(position=position, suffix=x[position + 1 :] if self.augmented else Bits())

    def columns(self) -> list[Record]:
        lengths = {position: (self.n - 1 - position) * self.augmented for position in range(self.n)}
        return [
            Record(position=at, suffix=Bits.uint(bits, length))
            for at, length in lengths.items()
            for bits in range(1 << length)
        ]
