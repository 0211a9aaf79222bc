"""The hard graphs for sketching a spanning forest, and the disjoint copies of the paper's Proposition 1.

Source: Nelson and Yu, "Optimal Lower Bounds for Distributed and Streaming Spanning Forest Computation".
"""

import math
from statistics import fmean
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from ...coding.arrays import Array
from ...coding.coins import Coins
from ...coding.nested_sets import DEFAULT_ALPHA, NestedSets
from ..graph import MOST_VERTICES, Graph, no_edges
from ..source import GraphSource
from .generators import Gnp


class NelsonYu(GraphSource):
    """Nelson and Yu's hard graphs for spanning forests. Each of many middle vertices has some neighbours that are its
    own and some that are shared, and it cannot tell which are which.

    The neighbours of a middle vertex are the set S of an instance of UR^C, drawn as in the `hard` distribution of
    `ur`. The subset T lies in a block of vertices that belongs to this vertex alone, and S∖T lies among the right
    vertices, which all the middle ones share. A spanning forest must then reveal an element of S∖T. The vertices are
    numbered at random. The paper calls this distribution D_sk.
    """

    n: int = Field(
        default=256,
        ge=3,
        le=MOST_VERTICES,
        description="the number of vertices; those that are not needed have no edges",
    )
    universe: int | None = Field(
        default=None, ge=1, description="the number of vertices in each middle vertex's own block (by default n^¼)"
    )
    middle: int | None = Field(
        default=None,
        ge=1,
        description="the number of middle vertices (by default enough that they and their blocks are half of the "
        "graph)",
    )
    right: int | None = Field(
        default=None,
        ge=1,
        description="the number of right vertices, which the middle ones share (by default `universe`)",
    )
    size: int | None = Field(
        default=None,
        ge=1,
        description="the number of neighbours of a middle vertex (by default of the order of √universe)",
    )
    alpha: float = Field(
        default=DEFAULT_ALPHA,
        ge=0.001,
        lt=1,
        description="the share by which a middle vertex's number of right neighbours shrinks from one possible value "
        "to the next",
    )
    steps: int | None = Field(
        default=None,
        ge=1,
        description="how many values a middle vertex's number of right neighbours can have (by default as many as fit)",
    )

    @property
    def vertices(self) -> int:
        return self.n

    @property
    def expected_edges(self) -> float:
        sets, middle, _ = self.parts
        return middle * sets.size

    @property
    def parts(self) -> tuple[NestedSets, int, int]:
        """The distribution of one UR^C instance, |V_m| and |V_r|, with the defaults filled in."""
        universe = self.universe or math.isqrt(math.isqrt(self.n))
        middle = self.middle or max(self.n // 2 // (universe + 1), 1)
        right = self.right or universe
        return NestedSets.hard(universe, self.size, self.alpha, self.steps), middle, right

    @model_validator(mode="after")
    def _fits(self) -> Self:
        sets, middle, right = self.parts
        sizes_in_order = sets.size <= sets.universe <= right
        vertices_needed = middle * (sets.universe + 1) + right
        if not sizes_in_order or vertices_needed > self.n:
            raise ValueError("needs size ≤ universe ≤ right, and middle·(universe + 1) + right ≤ n")
        return self

    def draw(self, coins: Coins) -> Graph:
        sets, middle, right = self.parts
        # Before the shuffle the middle vertices come first, then the right ones, and then the blocks.
        first_right, first_block = middle, middle + right

        stars = []
        for vertex in range(middle):
            whole, part = sets.draw(coins)
            in_block = first_block + vertex * sets.universe + part
            on_right = first_right + coins.subset(right, len(whole) - len(part))
            stars.append(_star(vertex, np.concatenate([in_block, on_right])))
        return self._shuffled(np.concatenate(stars), coins)

    def _shuffled(self, edges: Array, coins: Coins) -> Graph:
        new_number = coins.permutation(self.n)
        return Graph.simple(self.n, new_number[edges])


class NelsonYuMixed(NelsonYu):
    """A mixture of `nelson-yu` with two other kinds of graph, which makes the average vertex's message long, and not
    only those of a few vertices.

    With equal probabilities, it draws a graph of `nelson-yu`, a graph in which half of all the vertices look like its
    middle vertices, or one in which half look like its right vertices. Nelson and Yu call this distribution D′_sk.
    """

    @property
    def expected_edges(self) -> float:
        sets, middle, right = self.parts
        return self.n / 2 * sets.size * max(1, middle / right)

    def draw(self, coins: Coins) -> Graph:
        case = ("D_sk", "like middle", "like right")[coins.integers(3)]
        if case == "D_sk":
            return super().draw(coins)

        sets, middle, right = self.parts
        # The chance, in D_sk, that a given middle vertex is joined to a given right one.
        edge_chance = (sets.size - fmean(sets.subset_sizes)) / right
        first_half = self.n // 2
        second_half = self.n - first_half

        stars = [no_edges()]
        for vertex in range(first_half):
            degree = sets.size if case == "like middle" else len(coins.bernoulli_subset(middle, edge_chance))
            neighbours = first_half + coins.subset(second_half, min(degree, second_half))
            stars.append(_star(vertex, neighbours))
        return self._shuffled(np.concatenate(stars), coins)


def _star(centre: int, leaves: Array) -> Array:
    return np.column_stack([np.full(len(leaves), centre), leaves])


class Copies(GraphSource):
    """Several graphs, drawn independently from one generator and put side by side, with no edges between them."""

    graph: GraphSource = Field(default_factory=Gnp, description="the file or generator that gives each copy")
    count: int = Field(default=4, ge=1, le=MOST_VERTICES, description="the number of copies")

    @property
    def vertices(self) -> int:
        return self.count * self.graph.vertices

    @property
    def expected_edges(self) -> float:
        return self.count * self.graph.expected_edges

    @property
    def sides(self) -> Array | None:
        sides = self.graph.sides
        return None if sides is None else np.tile(sides, self.count)

    def draw(self, coins: Coins) -> Graph:
        copies = [self.graph.draw(coins).edges + copy * self.graph.vertices for copy in range(self.count)]
        return Graph(self.vertices, np.concatenate(copies))
