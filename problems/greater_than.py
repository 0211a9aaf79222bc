"""Greater-than."""

from ..coding.bits import Bits
from ..coding.coins import Coins
from .boolean import BooleanFunction


class GreaterThan(BooleanFunction):
    """Is Alice's n-bit number above Bob's? They first differ at a random place, and are random after it."""

    def value(self, x: Bits, y: Bits) -> int:
        return int(int(x) > int(y))

    def pair(self, coins: Coins) -> tuple[Bits, Bits]:
        x, rest = coins.bits(self.n), coins.integers(self.n)
        return x, x ^ Bits.uint(1 << rest | int(coins.bits(rest)), self.n)
