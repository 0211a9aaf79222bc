"""UR^C, the universal relation with T inside S, once and n-fold (Nelson and Yu)."""

import math
import reprlib
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ..coding.arrays import Array, Rows
from ..coding.coins import Coins
from ..coding.nested_sets import DEFAULT_ALPHA, NestedSets
from ..players.problem import Instance, Problem
from ..players.record import Record
from .outputs import as_number

MOST_ELEMENTS = 1 << 26


class _NestedSetsProblem(Problem):
    distribution: Literal["fixed", "hard"] = Field(
        default="fixed", description="`fixed` sizes, or the `hard` distribution"
    )
    size: int | None = Field(default=None, ge=1, description="|S| (about √universe, and at least twice `left`)")
    left: int | None = Field(default=None, ge=1, description="|S∖T|, with fixed sizes (1)")
    alpha: float | None = Field(
        default=None, ge=0.001, lt=1, description="the share of S∖T that T gains in a step (0.25)"
    )
    steps: int | None = Field(default=None, ge=1, description="how many sizes T can have (as many as fit)")

    @property
    def _instance_count(self) -> int:
        raise NotImplementedError

    @property
    def _universe_size(self) -> int:
        raise NotImplementedError

    @property
    def sets(self) -> NestedSets:
        if self.distribution == "hard":
            return self.hard_sets(self.size)
        universe, left = self._universe_size, self.left or 1
        size = self.size or min(max(math.isqrt(universe), 2 * left), universe)
        return NestedSets(universe, size, (size - left,))

    def hard_sets(self, size: int | None) -> NestedSets:
        return NestedSets.hard(self._universe_size, size, self.alpha or DEFAULT_ALPHA, self.steps)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.distribution == "hard" and self.left:
            raise ValueError('the hard distribution draws |S∖T| itself; drop left, or set distribution = "fixed"')

        sets, left = self.sets, self.left or 1
        if not left <= sets.size <= sets.universe:
            raise ValueError(f"needs left ≤ size ≤ universe, not {left}, {sets.size} and {sets.universe}")
        if self._instance_count * sets.size > MOST_ELEMENTS:
            raise ValueError(f"Alice would hold more than the limit of {MOST_ELEMENTS:,} elements")
        self.hard_sets(sets.size)  # checks `alpha` and `steps`, which `compress` uses with either distribution
        return self


class UniversalRelation(_NestedSetsProblem):
    """Alice holds a set S and Bob a proper subset T. Bob must name an element of S∖T.

    Both inputs are sorted arrays of numbers below `universe`.
    """

    universe: int = Field(default=1024, ge=1, le=1 << 32, description="how many elements there are")

    @property
    def _instance_count(self) -> int:
        return 1

    @property
    def _universe_size(self) -> int:
        return self.universe

    def known(self) -> Record:
        return Record(universe=self.universe)

    def draw(self, coins: Coins) -> Instance:
        whole, part = self.sets.draw(coins)
        return Instance({"alice": whole, "bob": part})

    def judge(self, instance: Instance, output: Any) -> bool:
        return _is_left(output, instance.inputs["alice"], instance.inputs["bob"])


class NFoldUniversalRelation(_NestedSetsProblem):
    """n independent instances of UR^C, by default over a universe of n. Bob must solve them all.

    Each input is a sequence of n sorted arrays, and the output is a sequence of n elements.
    """

    n: int = Field(default=16, ge=1, le=1 << 20, description="instances")
    universe: int | None = Field(default=None, ge=1, le=1 << 20, description="elements in each (n)")
    distribution: Literal["fixed", "hard"] = Field(
        default="hard", description="`fixed` sizes, or the `hard` distribution"
    )

    @property
    def _instance_count(self) -> int:
        return self.n

    @property
    def _universe_size(self) -> int:
        return self.universe or self.n

    def known(self) -> Record:
        return Record(n=self.n, universe=self._universe_size)

    def draw(self, coins: Coins) -> Instance:
        sets = self.sets
        pairs = [sets.draw(coins) for _ in range(self.n)]
        wholes, parts = zip(*pairs, strict=True)
        return Instance({"alice": Rows.of(wholes), "bob": Rows.of(parts)})

    def judge(self, instance: Instance, output: Any) -> bool:
        if np.shape(output) != (self.n,):
            raise ValueError(f"expected {self.n} elements, got {reprlib.repr(output)}")
        return all(map(_is_left, output, instance.inputs["alice"], instance.inputs["bob"]))


def _is_left(element: Any, whole: Array, part: Array) -> bool:
    """Whether the element is in S∖T."""
    return as_number(element) in whole and element not in part
