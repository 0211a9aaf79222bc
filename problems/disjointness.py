"""Set disjointness, for two players and on a blackboard."""

from typing import Any, Self

import numpy as np
from pydantic import Field, model_validator

from ..coding.bits import Bits
from ..coding.coins import Coins
from ..players.cast import Cast
from ..players.problem import Instance, Problem
from ..players.record import Record
from .boolean import BooleanFunction
from .outputs import as_bit


class Disjointness(BooleanFunction):
    """Output 1 if two subsets of range(n) are disjoint. Half of the time they share one element.

    Each input is `Bits`, with a one at each member.
    """

    size: int | None = Field(default=None, ge=1, description="members of each set (n/4)")

    @property
    def members(self) -> int:
        return self.size or self.n // 4 or 1

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if self.size and 2 * self.size > self.n:
            raise ValueError(f"two disjoint sets of {self.size} do not fit in {self.n}")
        return self

    def known(self) -> Record:
        return Record(n=self.n, size=self.members)

    def value(self, x: Bits, y: Bits) -> int:
        return int(not int(x) & int(y))

    def pair(self, coins: Coins) -> tuple[Bits, Bits]:
        shared = coins.integers(2)
        chosen = coins.sample(self.n, min(2 * self.members - shared, self.n))
        x, y = (
            np.bincount(part, minlength=self.n) for part in (chosen[: self.members], chosen[self.members - shared :])
        )
        return Bits(x), Bits(y)


class BlackboardDisjointness(Problem):
    """Each player holds a subset of range(n), as `Bits`. The last outputs 1 if no element is in all.

    Each element is missing from one random player's set, but half of the time one is missing from none.
    """

    n: int = Field(default=64, ge=1, le=1 << 20, description="elements")
    players: int = Field(default=4, ge=2, le=256, description="players")

    def cast(self) -> Cast:
        return Cast("blackboard", self.players - 1, crowd=self.players)

    def known(self) -> Record:
        return Record(n=self.n)

    def draw(self, coins: Coins) -> Instance:
        lacking, disjoint = coins.integers(self.players, self.n), coins.integers(2)
        if not disjoint:
            lacking[coins.integers(self.n)] = -1
        return Instance(crowd=[Bits(lacking != player) for player in range(self.players)], truth=disjoint)

    def judge(self, instance: Instance, output: Any) -> bool:
        return as_bit(output) == instance.truth
