"""Lop-sided Ruzsa-Szemerédi graphs of any shape.

Source: Goel, Kapralov and Khanna, "On the communication and streaming complexity of maximum bipartite matching",
Lemma 56. The paper gives no proof, but says that Lemma 55's method works. We follow that method, with changes that
remove its losses at small sizes:

- The grid wraps round, so no point is lost at a border.
- Each side has whole copies of the grid, where the paper takes a random part of it for the left.
- Where the paper shifts the colours at random, we take every shift whose red strip is clear of the others.

The lemma is stated for all ε and γ, but its second part needs ε + γ ≤ 1. Otherwise a matching's (1 − γ)·|X|/ε right
vertices are too few to take all of X.
"""

import math
from fractions import Fraction
from functools import cached_property
from typing import Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from ...coding.arrays import Array, ceil_div
from .ruzsa_szemeredi import MOST_EDGES, RsFamily, RsGraph, Shape, index_sets

_LARGEST_DENOMINATOR = 16
_TOLERANCE = 0.001


def _as_fraction(value: float) -> Fraction:
    return max(Fraction(value).limit_denominator(_LARGEST_DENOMINATOR), Fraction(1, _LARGEST_DENOMINATOR))


class LopSided(RsFamily):
    """A graph whose left side is ε times as large as its right. Each induced matching is a set of stars, which joins a
    share γ of the left side to a share 1 − γ of the right.

    The vertices are copies of the points of a grid. Each matching belongs to a set of axes, and colours the points in
    red, white, blue and white strips by the sum of those coordinates. It joins each red point on the left to (1 −
    γ)/(εγ) blue points on the right, which lie along the diagonal of those axes. If that is not a whole number, it is
    the mean. With no overlap there are no white points, and the shares are exact. This is the form in Lemma 56 of Goel,
    Kapralov and Khanna.
    """

    epsilon: float = Field(
        default=2 / 3,
        gt=0,
        le=1,
        description="ε: the size of the left side divided by that of the right, such as 0.667",
    )
    gamma: float = Field(default=1 / 3, gt=0, lt=1, description="γ: the share of the left side that a matching covers")
    dimension: int = Field(default=4, ge=1, le=20, description="the number of axes of the grid")
    weight: int = Field(default=1, ge=1, le=20, description="the number of axes that belong to each matching")
    overlap: int = Field(default=0, ge=0, le=19, description="the most axes that two matchings share")

    @field_validator("epsilon", "gamma")
    @classmethod
    def _simple_fraction(cls, value: float) -> float:
        if abs(_as_fraction(value) - value) > _TOLERANCE:
            raise ValueError(
                f"it must be a fraction with a denominator of at most {_LARGEST_DENOMINATOR}, to three decimal places. "
                f"The nearest is {_as_fraction(value)}, or {float(_as_fraction(value)):.3f}"
            )
        return value

    @model_validator(mode="after")
    def _within_limit(self) -> Self:
        # This replaces the family's own check, since the size can be worked out only for sound parameters.
        if self.shape.gamma == 1 or self.shape.degree < 1:
            raise ValueError(
                "each left vertex of a matching would have (1 − γ)/(εγ) edges, which is under 1. Lower gamma or epsilon"
            )
        if not self.overlap < self.weight <= self.dimension:
            raise ValueError("it needs overlap < weight ≤ dimension")
        if self._most_edges() > MOST_EDGES:
            raise ValueError(f"it is larger than the limit of {MOST_EDGES:,} edges or vertices; lower the dimension")
        return self

    @property
    def shape(self) -> Shape:
        return Shape(_as_fraction(self.epsilon), _as_fraction(self.gamma))

    # Strips are measured in layers. A step by 1_I adds `weight` to the sum over I, and leads to the next layer.

    @property
    def _red(self) -> int:
        return self.shape.gamma.numerator

    @property
    def _blue(self) -> int:
        return self.shape.gamma.denominator - self._red

    @property
    def _white(self) -> int:
        """The least width that another index set's edge cannot cross.

        An edge takes at most red + white + blue − 1 steps, and each adds at most `overlap` to this set's sum. That
        must come to no more than white·weight.
        """
        return ceil_div((self._red + self._blue - 1) * self.overlap, self.weight - self.overlap)

    @property
    def _layers(self) -> int:
        return self._red + self._blue + 2 * self._white

    @property
    def _side(self) -> int:
        """One period of the colours, so that they agree where the grid wraps round."""
        return self._layers * self.weight

    @property
    def _grid_size(self) -> int:
        return self._side**self.dimension

    @property
    def _red_starts(self) -> range:
        """The first red layer, for each shift of the colours."""
        return range(0, self._layers - self._red + 1, self._red)

    @cached_property
    def _index_sets(self) -> list[list[int]]:
        return list(index_sets(self.dimension, self.weight, self.overlap))

    def _most_edges(self) -> int:
        right = self._grid_size * self.shape.epsilon.denominator
        if right > MOST_EDGES:
            return right
        r = right * self._blue // self._layers
        return r * len(self._index_sets) * len(self._red_starts)

    def _build(self) -> RsGraph:
        points = np.indices((self._side,) * self.dimension).reshape(self.dimension, -1)
        matchings = [
            self._matching(points, indices, start) for indices in self._index_sets for start in self._red_starts
        ]
        left_copies, right_copies = self.shape.epsilon.as_integer_ratio()
        most_degree = math.ceil(self.shape.degree)
        return RsGraph(left_copies * self._grid_size, right_copies * self._grid_size, matchings, most_degree)

    def _matching(self, points: Array, indices: list[int], red_start: int) -> Array:
        """Walk by 1_I from each point of the first red layer, and deal the walk's blue vertices to its red ones."""
        layer = points[indices].sum(axis=0) // self.weight % self._layers
        starts = points[:, layer == red_start]
        direction = np.isin(np.arange(self.dimension), indices)[:, None]

        def vertices(steps: range, copies: int) -> Array:
            """A row for each walk, with every copy of the points that it reaches after these numbers of steps."""
            grid = (self._side,) * self.dimension
            reached = [np.ravel_multi_index(tuple(starts + step * direction), grid, mode="wrap") for step in steps]
            return np.column_stack([copy * self._grid_size + point for point in reached for copy in range(copies)])

        left_copies, right_copies = self.shape.epsilon.as_integer_ratio()
        first_blue = self._red + self._white
        reds = vertices(range(self._red), left_copies)
        blues = vertices(range(first_blue, first_blue + self._blue), right_copies)

        in_turn = np.arange(blues.shape[1]) % reds.shape[1]
        return np.column_stack([reds[:, in_turn].ravel(), blues.ravel()])
