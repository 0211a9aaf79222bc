"""The hard graphs for deterministic maximal matching with deletions.

Source: Khanna, Konrad and Dark, "Streaming Maximal Matching with Bounded Deletions".
"""

from typing import Self

import numpy as np
from pydantic import Field, model_validator

from ...coding.arrays import Array
from ...coding.coins import Coins
from ..graph import MOST_VERTICES, Graph
from ..source import GraphSource


class DeletionHard(GraphSource):
    """A bipartite graph in which every maximal matching covers the whole left side, even after any k edges are deleted.

    It is made of separate blocks, each with k left vertices and 3k right ones. Each left vertex has 2k random
    neighbours in its block. `commbits compress` uses it for the lower bound on deterministic algorithms.
    """

    n: int = Field(default=64, ge=4, le=MOST_VERTICES, description="the number of vertices, a multiple of 4k")
    k: int = Field(default=4, ge=1, description="the number of deletions that it withstands")

    @model_validator(mode="after")
    def _whole_blocks(self) -> Self:
        if self.n % (4 * self.k):
            raise ValueError(f"n must be a multiple of 4k = {4 * self.k}")
        return self

    @property
    def vertices(self) -> int:
        return self.n

    @property
    def expected_edges(self) -> float:
        return self.n * self.k / 2

    @property
    def sides(self) -> Array:
        return np.arange(self.n) >= self.n // 4

    def block_start(self, a: Array | int) -> Array | int:
        """The first B-vertex in the block of an A-vertex. The A-vertices are the first quarter."""
        block = a // self.k
        return self.n // 4 + block * 3 * self.k

    def draw(self, coins: Coins) -> Graph:
        a_count, degree = self.n // 4, 2 * self.k
        a = np.arange(a_count).repeat(degree)
        place_in_block = coins.sample(3 * self.k, degree, (a_count,)).ravel()
        return Graph(self.n, np.column_stack([a, self.block_start(a) + place_in_block]))
