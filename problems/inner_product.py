"""Inner product over GF(2)."""

from ..coding.bits import Bits
from ..coding.coins import Coins
from .boolean import BooleanFunction


class InnerProduct(BooleanFunction):
    """Alice and Bob each hold n bits. Bob must output 1 if the number of positions where both have a 1 is odd, and
    otherwise 0.

    Each input is `Bits` of length n. The two are independent and uniform.
    """

    def value(self, x: Bits, y: Bits) -> int:
        return (int(x) & int(y)).bit_count() % 2

    def pair(self, coins: Coins) -> tuple[Bits, Bits]:
        return coins.bits(self.n), coins.bits(self.n)
