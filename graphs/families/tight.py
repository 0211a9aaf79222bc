"""Graphs, some with an order for their edges, on which a protocol or an algorithm does its worst.

`TwoPassTight` is from Konrad and Naidu, "On Two-Pass Streaming Algorithms for Maximum Bipartite Matching".
"""

from typing import ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from ...coding.arrays import Array
from ...coding.coins import Coins
from ..graph import Graph
from ..source import GraphSource


class _EqualSides(GraphSource):
    @property
    def sides(self) -> Array:
        return np.arange(self.vertices) >= self.vertices // 2


class TwoPassTight(_EqualSides):
    """The worst input for the algorithm `two-pass`, which here does no better than its bound whenever p ≤ d·(√2 − 1).

    The stream starts with a matching of half the largest size, which the greedy pass takes. Then, on each side, the
    i-th matched vertex is joined to the first i unmatched vertices of the other side. This is Figure 6 of Konrad and
    Naidu.
    """

    split: ClassVar = "order"
    n: int = Field(default=60, ge=1, le=1 << 24, description="a quarter of the number of vertices")

    @property
    def vertices(self) -> int:
        return 4 * self.n

    @property
    def expected_edges(self) -> float:
        return self.n * (self.n + 2)

    def draw(self, coins: Coins) -> Graph:
        a_in, a_out, b_in, b_out = np.arange(self.vertices).reshape(4, self.n)
        # Pairs i ≥ j, with i falling and j rising.
        from_the_end, j = _triangle(self.n)
        i = self.n - 1 - from_the_end

        matching = np.column_stack([a_in, b_in])
        triangle_from_a = np.column_stack([a_in[i], b_out[j]])
        triangle_from_b = np.column_stack([a_out[i], b_in[j]])
        return Graph(self.vertices, np.concatenate([matching, triangle_from_a, triangle_from_b]))


class UpperTriangular(_EqualSides):
    """A bipartite graph with a perfect matching, of which the algorithm `greedy` finds only half.

    Left vertex i is joined to the right vertices from i onwards, and its edge to the last one arrives first. The right
    vertices are then renumbered at random.
    """

    split: ClassVar = "vertex"
    n: int = Field(default=64, ge=1, le=1 << 24, description="the number of vertices on each side")

    @property
    def vertices(self) -> int:
        return 2 * self.n

    @property
    def expected_edges(self) -> float:
        return self.n * (self.n + 1) / 2

    def draw(self, coins: Coins) -> Graph:
        left, from_the_end = _triangle(self.n)
        shuffled_right = self.n + coins.permutation(self.n)
        return Graph(self.vertices, np.column_stack([left, shuffled_right[from_the_end]]))


class MaximumMatchingTight(_EqualSides):
    """The worst input for the protocol `maximum-matching`, which here finds exactly half of the largest matching.

    Each of Alice's n left vertices is joined to all 2n right vertices. Bob's n left vertices are matched to the first n
    of those. Alice's maximum matching prefers low numbers, so it takes just the vertices that Bob needs.
    """

    split: ClassVar = "vertex"
    n: int = Field(default=32, ge=1, le=1 << 24, description="a quarter of the number of vertices")

    @property
    def vertices(self) -> int:
        return 4 * self.n

    @property
    def expected_edges(self) -> float:
        return self.n * (2 * self.n + 1)

    def draw(self, coins: Coins) -> Graph:
        alices_left, bobs_left, needed, spare = np.arange(self.vertices).reshape(4, self.n)
        right = np.concatenate([needed, spare])
        alice = _all_pairs(alices_left, right)
        bob = np.column_stack([bobs_left, needed])
        return Graph(self.vertices, np.concatenate([alice, bob]), last_part=len(bob))


class Hubs(_EqualSides):
    """A bipartite graph with a perfect matching and a few hubs, which are vertices joined to the whole of the other
    side.

    A uniformly random edge nearly always touches a hub, so sampling edges finds little of the matching.
    """

    n: int = Field(default=64, ge=1, le=1 << 24, description="the number of vertices on each side")
    hubs: int = Field(default=4, ge=0, description="the number of hubs on each side")

    @model_validator(mode="after")
    def _hubs_fit(self) -> Self:
        if self.hubs > self.n:
            raise ValueError(f"{self.hubs:,} hubs do not fit in a side of {self.n:,} vertices")
        return self

    @property
    def vertices(self) -> int:
        return 2 * self.n

    @property
    def expected_edges(self) -> float:
        return self.n * (2 * self.hubs + 1)

    def draw(self, coins: Coins) -> Graph:
        left_hubs, other_left = np.split(np.arange(self.n), [self.hubs])
        right = self.n + np.arange(self.n)
        right_hubs, other_right = np.split(right, [self.hubs])
        matching = np.column_stack([other_left, other_right])
        at_hubs = [_all_pairs(left_hubs, right), _all_pairs(other_left, right_hubs)]
        return Graph(self.vertices, np.concatenate([matching, *at_hubs]))


class Ladder(_EqualSides):
    """Separate complete bipartite graphs with 1, 4, 16, … vertices a side, and equally many vertices in all at each
    size.

    Three quarters of the edges belong to the largest size. So an algorithm that samples edges uniformly matches only
    about one size in each pass.
    """

    sizes: int = Field(default=4, ge=1, le=12, description="how many different sizes there are")

    @property
    def _largest(self) -> int:
        return 4 ** (self.sizes - 1)

    @property
    def vertices(self) -> int:
        return 2 * self.sizes * self._largest

    @property
    def expected_edges(self) -> float:
        return self._largest * (4**self.sizes - 1) / 3

    def draw(self, coins: Coins) -> Graph:
        half = self.vertices // 2
        parts = []
        for size, left in enumerate(np.arange(half).reshape(self.sizes, -1)):
            parts += [_all_pairs(block, half + block) for block in left.reshape(-1, 4**size)]
        return Graph(self.vertices, np.concatenate(parts))


def _all_pairs(left: Array, right: Array) -> Array:
    return np.column_stack([left.repeat(len(right)), np.tile(right, len(left))])


def _triangle(n: int) -> tuple[Array, Array]:
    """The rows and the columns of the cells with row + column < n, row by row."""
    rows, columns = np.nonzero(np.tri(n, dtype=bool)[::-1])
    return rows, columns
