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
        default="fixed", description="whether the size of S∖T is `fixed`, or drawn at random from many sizes (`hard`)"
    )
    size: int | None = Field(
        default=None,
        ge=1,
        description="the number of elements in Alice's set S (by default of the order of √universe, and at least "
        "twice `left`)",
    )
    left: int | None = Field(
        default=None, ge=1, description="with `fixed`, the number of elements of S that are not in T (by default 1)"
    )
    alpha: float | None = Field(
        default=None,
        ge=0.001,
        lt=1,
        description="with `hard`, the share by which S∖T shrinks from one possible size to the next (by default 0.25)",
    )
    steps: int | None = Field(
        default=None, ge=1, description="with `hard`, how many different sizes T can have (by default as many as fit)"
    )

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
            raise ValueError(
                f"Alice would hold more than the limit of {MOST_ELEMENTS:,} elements; make her sets smaller"
            )
        self.hard_sets(sets.size)  # checks `alpha` and `steps`, which `compress` uses with either distribution
        return self


class UniversalRelation(_NestedSetsProblem):
    """Alice holds a set S, and Bob holds a smaller set T inside it. He must name an element of S∖T. This is UR^C, the
    universal relation for a subset.

    Each input is a sorted NumPy array of numbers from 0 to `universe` − 1, and the output is one number. S is
    uniformly random, and T is a uniformly random subset of it.

    Judge a protocol with `distribution = "hard"`, where T leaves out a share (1 − `alpha`)^i of S, for a random i from
    0 to `steps` − 1. With fixed sizes, a protocol can be built for the one size of S∖T. S may have up to 2²⁶ elements.
    """

    universe: int = Field(
        default=1024, ge=1, le=1 << 32, description="the number of possible elements, which are numbered from 0"
    )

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
    """Alice and Bob hold n independent instances of UR^C. In every one, Bob must name an element that is in Alice's
    set S and not in his subset T.

    Each input is a sequence of n sorted NumPy arrays, and the output is a sequence of n numbers. Each instance is
    drawn as in `ur`. Alice may hold up to 2²⁶ elements in all.
    """

    n: int = Field(default=16, ge=1, le=1 << 20, description="the number of instances")
    universe: int | None = Field(
        default=None, ge=1, le=1 << 20, description="the number of possible elements in each instance (by default n)"
    )
    distribution: Literal["fixed", "hard"] = Field(
        default="hard", description="whether the size of S∖T is `fixed`, or drawn at random from many sizes (`hard`)"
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
