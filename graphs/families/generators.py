"""The standard families of graphs."""

import heapq

import numpy as np
from pydantic import Field

from ...coding.arrays import Array
from ...coding.coins import Coins
from ..graph import MOST_VERTICES, Graph, numbered_pairs, pair_count
from ..source import GraphSource


class _OnVertices(GraphSource):
    n: int = Field(default=64, ge=1, le=MOST_VERTICES, description="the number of vertices")

    @property
    def vertices(self) -> int:
        return self.n


class Gnp(_OnVertices):
    """A random graph on n vertices, in which each pair is an edge independently with probability p."""

    p: float = Field(default=0.1, ge=0, le=1, description="the probability of each edge")

    @property
    def expected_edges(self) -> float:
        return self.p * pair_count(self.n)

    def draw(self, coins: Coins) -> Graph:
        numbers = coins.bernoulli_subset(pair_count(self.n), self.p)
        return Graph(self.n, numbered_pairs(numbers))


class BipartiteGnp(GraphSource):
    """A random bipartite graph with n vertices on each side, in which each pair of a left and a right vertex is an edge
    independently with probability p.
    """

    n: int = Field(default=32, ge=1, le=MOST_VERTICES, description="the number of vertices on each side")
    p: float = Field(default=0.1, ge=0, le=1, description="the probability of each edge")

    @property
    def vertices(self) -> int:
        return 2 * self.n

    @property
    def expected_edges(self) -> float:
        return self.p * self.n**2

    @property
    def sides(self) -> Array:
        return np.arange(self.vertices) >= self.n

    def draw(self, coins: Coins) -> Graph:
        left, right = np.divmod(coins.bernoulli_subset(self.n**2, self.p), self.n)
        return Graph(self.vertices, np.column_stack([left, self.n + right]))


class PathGraph(_OnVertices):
    """The path 0, 1, …, n − 1."""

    @property
    def sides(self) -> Array:
        return np.arange(self.n) % 2 == 1

    def draw(self, coins: Coins) -> Graph:
        return Graph(self.n, np.column_stack([np.arange(self.n - 1), np.arange(1, self.n)]))


class Cycle(_OnVertices):
    """The cycle 0, 1, …, n − 1, 0."""

    n: int = Field(default=64, ge=3, le=MOST_VERTICES, description="the number of vertices")

    @property
    def sides(self) -> Array | None:
        if self.n % 2 == 1:
            return None
        return np.arange(self.n) % 2 == 1

    def draw(self, coins: Coins) -> Graph:
        vertices = np.arange(self.n)
        return Graph.simple(self.n, np.column_stack([vertices, (vertices + 1) % self.n]))


class RandomTree(_OnVertices):
    """A tree on n numbered vertices, drawn uniformly from all such trees by way of a random Prüfer sequence."""

    n: int = Field(default=64, ge=2, le=MOST_VERTICES, description="the number of vertices")

    def draw(self, coins: Coins) -> Graph:
        sequence = coins.integers(self.n, self.n - 2)
        children_left = np.bincount(sequence, minlength=self.n).tolist()
        # In rising order, and so already a heap.
        leaves = [vertex for vertex, count in enumerate(children_left) if count == 0]

        edges = []
        for parent in sequence.tolist():
            edges.append([heapq.heappop(leaves), parent])
            children_left[parent] -= 1
            if children_left[parent] == 0:
                heapq.heappush(leaves, parent)

        # Two leaves remain, and they make the last edge.
        edges.append(leaves)
        return Graph.simple(self.n, np.array(edges))


class Hypercube(GraphSource):
    """The cube of dimension d. It has 2^d vertices, and two are joined if their numbers differ in exactly one bit."""

    d: int = Field(default=6, ge=1, le=25, description="the dimension, which is the number of bits in a vertex")

    @property
    def vertices(self) -> int:
        return 1 << self.d

    @property
    def expected_edges(self) -> float:
        return self.d * self.vertices / 2

    @property
    def sides(self) -> Array:
        return np.bitwise_count(np.arange(self.vertices)) % 2 == 1

    def draw(self, coins: Coins) -> Graph:
        corners = np.arange(self.vertices)
        bit_is_zero = ((corners[:, None] >> np.arange(self.d)) & 1) == 0
        low, direction = np.nonzero(bit_is_zero)
        high = low | (1 << direction)
        return Graph(self.vertices, np.column_stack([low, high]))
