"""Random streams of whole numbers."""

from abc import abstractmethod
from functools import lru_cache
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from ...coding.arrays import Array
from ...coding.coins import Coins
from ...graphs.stream import with_deletions
from .source import Dealt, Facts, ItemSource, Needs, dealt_evenly


class _Generated(ItemSource):
    length: int = Field(default=1000, ge=1, le=10**7, description="the number of insertions")
    universe: int = Field(
        default=1 << 16, ge=1, le=1 << 62, description="the number of possible items, which are the integers from 0 up"
    )
    most_weight: int = Field(
        default=1, ge=1, le=1 << 32, description="each insertion's weight is uniform from 1 to this"
    )
    deletions: int = Field(default=0, ge=0, description="how many insertions are undone, each at a random later time")

    @model_validator(mode="after")
    def _something_is_left(self) -> Self:
        if self.deletions >= self.length:
            raise ValueError(f"deletions must be fewer than the {self.length:,} insertions, so that something is left")
        return self

    @abstractmethod
    def draw_items(self, coins: Coins) -> Array: ...

    def facts(self, needs: Needs) -> Facts:
        return Facts("whole", self.deletions > 0, self.universe)

    def deal(self, needs: Needs, coins: Coins) -> Dealt:
        insertions = np.column_stack([self.draw_items(coins), 1 + coins.integers(self.most_weight, self.length)])
        undone = coins.subset(self.length, self.deletions)
        items, sizes, signs = with_deletions(insertions, undone, reinsert=0, coins=coins).T
        return dealt_evenly(items.tolist(), (signs * sizes).tolist(), needs.players)


class Uniform(_Generated):
    """A stream of random integers, each drawn independently and uniformly from those below `universe`."""

    def draw_items(self, coins: Coins) -> Array:
        return coins.integers(self.universe, self.length)


class Zipf(_Generated):
    """A stream of random integers in which a few are very common, as with the words of a text. Item i is drawn with a
    probability proportional to 1/(i + 1)^exponent.
    """

    universe: int = Field(
        default=1 << 16, ge=1, le=1 << 24, description="the number of possible items, which are the integers from 0 up"
    )
    exponent: float = Field(
        default=1.1, ge=0, le=10, description="the larger this is, the more common the first items are"
    )

    def draw_items(self, coins: Coins) -> Array:
        return np.searchsorted(_cumulative(self.universe, self.exponent), coins.uniform(self.length), side="right")


@lru_cache(maxsize=2)
def _cumulative(universe: int, exponent: float) -> Array:
    totals = np.cumsum(np.arange(1.0, universe + 1) ** -exponent)
    return totals / totals[-1]
