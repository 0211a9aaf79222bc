"""Gap-Hamming: are two strings a little closer than chance, or a little further apart?"""

import math
from typing import Any

from pydantic import Field

from ..coding.bits import Bits
from ..coding.coins import Coins
from ..players.problem import Instance, Problem
from ..players.record import Record
from .boolean import check_string
from .outputs import as_bit


class GapHamming(Problem):
    """Alice and Bob each hold n bits. Bob must output 1 if his string was drawn to be slightly closer to hers than
    chance, and 0 if it was drawn to be slightly further.

    Each input is `Bits`. Her string is uniform, and a fair coin chooses between close and far. Each of his bits agrees
    with hers with probability (1 + ρ)/2 if close, and (1 − ρ)/2 if far, where ρ = 4/√n. So the strings differ in about
    n/2 − 2√n positions, or in about n/2 + 2√n. Both players know `n` and `rho`.

    Strings that you supply must differ in at most n/2 − √n positions, which counts as close, or in at least n/2 + √n,
    which counts as far.
    """

    n: int = Field(default=1024, ge=16, le=1 << 24, description="bits in each input")

    @property
    def rho(self) -> float:
        return 4 / math.sqrt(self.n)

    def known(self) -> Record:
        return Record(n=self.n, rho=self.rho)

    def _check_input(self, role: str, given: Any) -> None:
        check_string(role, given, self.n)

    def draw(self, coins: Coins) -> Instance:
        x, is_close = coins.bits(self.n), coins.integers(2)
        chance_to_differ = (1 - self.rho) / 2 if is_close else (1 + self.rho) / 2
        y = x ^ Bits(coins.uniform(self.n) < chance_to_differ)
        # The truth is how y was drawn, even in the rare trial whose distance falls on the other side of n/2.
        return Instance({"alice": x, "bob": y}, truth=is_close)

    def judge(self, instance: Instance, output: Any) -> bool:
        return as_bit(output) == instance.truth
