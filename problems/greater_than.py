"""Greater-than."""

from ..coding.bits import Bits
from ..coding.coins import Coins
from .boolean import BooleanFunction


class GreaterThan(BooleanFunction):
    """Alice and Bob each hold a number of n bits. Bob must output 1 if Alice's is the greater, and otherwise 0.

    Each input is `Bits` of length n, with the most significant bit first. The numbers first differ at a uniform
    position, and their later bits are independent and uniform.
    """

    def value(self, x: Bits, y: Bits) -> int:
        return int(int(x) > int(y))

    def pair(self, coins: Coins) -> tuple[Bits, Bits]:
        x = coins.bits(self.n)
        bits_after = coins.integers(self.n)  # how many places follow the first difference
        differences = (1 << bits_after) | int(coins.bits(bits_after))
        return x, x ^ Bits.uint(differences, self.n)
