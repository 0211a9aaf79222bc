"""Set disjointness, for two players and on a blackboard."""

from itertools import combinations
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ..coding.arrays import Array
from ..coding.bits import Bits
from ..coding.coins import Coins
from ..players.cast import Cast
from ..players.problem import Instance, Problem
from ..players.record import Record
from .boolean import BooleanFunction
from .outputs import as_bit

_NOBODY = -1


class Disjointness(BooleanFunction):
    """Alice and Bob each hold a subset of 0, …, n − 1. Bob must output 1 if the sets are disjoint, and otherwise 0.

    Each input is `Bits` of length n, with a 1 at each element of the set. Half of the time the sets are disjoint, and
    otherwise they share exactly one element.
    """

    size: int | None = Field(default=None, ge=1, description="the number of elements in each set (by default n/4)")

    @property
    def members(self) -> int:
        return self.size or max(self.n // 4, 1)

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if self.size and 2 * self.size > self.n:
            raise ValueError(
                f"two disjoint sets of {self.size} do not fit in {self.n} elements; set size to at most n/2"
            )
        return self

    def known(self) -> Record:
        return Record(n=self.n, size=self.members)

    def rows(self) -> list[Bits]:
        """The sets of `size` members if that is given, and otherwise all sets. They rise as binary numbers."""
        if self.size is None:
            return super().rows()
        numbers = [sum(1 << place for place in places) for places in combinations(range(self.n), self.size)]
        return [Bits.uint(number, self.n) for number in sorted(numbers)]

    def value(self, x: Bits, y: Bits) -> int:
        common = int(x) & int(y)
        return int(common == 0)

    def pair(self, coins: Coins) -> tuple[Bits, Bits]:
        shared = coins.integers(2)  # how many elements are in both sets
        union = coins.sample(self.n, min(2 * self.members - shared, self.n))
        alices = union[: self.members]
        bobs = union[self.members - shared :]
        return Bits(np.bincount(alices, minlength=self.n)), Bits(np.bincount(bobs, minlength=self.n))


class BlackboardDisjointness(Problem):
    """Several players each hold a subset of 0, …, n − 1, and write on a blackboard that all can read. The last must
    output 1 if no element is in every set, and otherwise 0.

    Each input is `Bits` of length n, with a 1 at each element of the set. Each element is missing from one random
    player's set, or with `distribution = "hard"` from one or two. But half of the time, one element is in every set.
    """

    n: int = Field(default=64, ge=1, le=1 << 20, description="the number of elements that a set may contain")
    players: int = Field(default=4, ge=2, le=256, description="the number of players")
    distribution: Literal["one-missing", "hard"] = Field(
        default="one-missing",
        description="how the sets are drawn: each element is missing from one set, or with `hard` from one or two",
    )

    def cast(self) -> Cast:
        return Cast("blackboard", self.players - 1, crowd=self.players)

    def known(self) -> Record:
        return Record(n=self.n)

    def draw(self, coins: Coins) -> Instance:
        lacked_by, disjoint = self._hard(coins) if self.distribution == "hard" else self._one_missing(coins)
        sets = [Bits((lacked_by != player).all(axis=0)) for player in range(self.players)]
        return Instance(crowd=sets, truth=disjoint)

    def _one_missing(self, coins: Coins) -> tuple[Array, int]:
        """Who lacks each element, as one row, and the right output."""
        lacked_by = coins.integers(self.players, (1, self.n))
        disjoint = coins.integers(2)
        if not disjoint:
            lacked_by[:, coins.integers(self.n)] = _NOBODY
        return lacked_by, disjoint

    def _hard(self, coins: Coins) -> tuple[Array, int]:
        """The same, as two rows. An element has two distinct players: u lacks it, and v does half of the time."""
        u = coins.integers(self.players, self.n)
        v = (u + 1 + coins.integers(self.players - 1, self.n)) % self.players
        v_lacks = coins.integers(2, self.n) == 1
        lacked_by = np.array([u, np.where(v_lacks, v, _NOBODY)])

        # One element decides the output. Both of its players lack it or neither does, so no parity can tell which.
        special = coins.integers(self.n)
        disjoint = coins.integers(2)
        lacked_by[:, special] = (u[special], v[special]) if disjoint else _NOBODY
        return lacked_by, disjoint

    def judge(self, instance: Instance, output: Any) -> bool:
        return as_bit(output) == instance.truth
