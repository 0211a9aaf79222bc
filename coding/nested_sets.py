"""The hard distribution for UR^C, from Appendix B of Nelson and Yu.

S is a random set of m elements, and T a random subset of it that leaves a share (1 − α)^i, for a random
i < R. The paper's α = 20/log(1/δ) gives R ≈ 1 at every δ that can be measured, so here all three can be set.
"""

import math
from dataclasses import dataclass

from .arrays import Array
from .coins import Coins

DEFAULT_ALPHA = 0.25


@dataclass(frozen=True)
class NestedSets:
    universe: int
    size: int
    subset_sizes: tuple[int, ...]
    """The sizes that T can have, increasing."""

    @staticmethod
    def hard(universe: int, size: int | None, alpha: float, steps: int | None) -> "NestedSets":
        """By default m is the paper's √(U·log(1/δ)) at δ = 0.01, and R is as large as it can be."""
        size = size or min(math.ceil(math.sqrt(universe * math.log2(100))), universe)
        sizes = [0]
        while sizes[-1] < (following := math.floor(size * (1 - (1 - alpha) ** len(sizes)))) < size:
            sizes.append(following)
        if steps and steps > len(sizes):
            raise ValueError(f"size = {size} and alpha = {alpha} allow at most {len(sizes)} steps")
        return NestedSets(universe, size, tuple(sizes[:steps]))

    def draw(self, coins: Coins) -> tuple[Array, Array]:
        whole = coins.subset(self.universe, self.size)
        return whole, whole[coins.subset(self.size, self.subset_sizes[coins.integers(len(self.subset_sizes))])]
