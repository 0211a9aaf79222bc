"""The hard distributions for one-way matching, built on a Ruzsa-Szemerédi graph.

Alice holds a random share of each induced matching. Bob's edges block every vertex outside one *special*
matching, so only that one's edges are of use, and Alice does not know which it is.

Sources: Goel, Kapralov and Khanna, "On the communication and streaming complexity of maximum bipartite matching";
Konrad and Naidu, "On Two-Pass Streaming Algorithms for Maximum Bipartite Matching".
"""

import math
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from ...coding.arrays import Array, complement
from ...coding.coins import Coins
from ..graph import Graph, no_edges, pair_numbers
from ..source import GraphSource
from .ruzsa_szemeredi import Cube, LopSidedStrips, RsFamily, check_rs


class Lambda(GraphSource):
    """The distribution λ of Goel, Kapralov and Khanna, on which it is costly to find more than 2/3 of the largest
    matching with one message.

    Alice holds a random share of each induced matching in a public Ruzsa-Szemerédi graph. One of these matchings is
    special, and she does not know which. Bob's edges join a new vertex to each vertex outside it, so only special edges
    can help him. The metric `special_edges` counts those in the output, and `special_share` divides that by the number
    that Alice holds.
    """

    split: ClassVar = "order"
    # Bob always blocks the RS graph's right side. This says whether he blocks its left side too.
    _blocks_left: ClassVar = True
    rs: RsFamily = Field(
        default_factory=Cube,
        description="the Ruzsa-Szemerédi graph, whose matchings are all cut to the size of the smallest",
    )
    keep: float = Field(default=0.9, gt=0, le=1, description="the share of each matching that Alice holds")
    spare: bool = Field(
        default=False, description="leave out the two matchings from which `lambda-plus` makes its perfect matching"
    )

    @model_validator(mode="after")
    def _usable(self) -> Self:
        witness = check_rs(self.rs.graph).witness
        if witness:
            raise ValueError(f"rs is not a Ruzsa-Szemerédi graph: {witness}")
        return self

    @property
    def _spares(self) -> bool:
        return self.spare

    @cached_property
    def _perfect(self) -> Array | None:
        """A perfect matching: the first matching, one that shares no vertex with it, and pairs of the rest."""
        graph = self.rs.graph
        if graph.left != graph.right or graph.left_degree > 1:
            return None

        for other in graph.matchings[1:]:
            both = np.concatenate([graph.matchings[0], other])
            free_left = complement(graph.left, both[:, 0])
            free_right = complement(graph.right, both[:, 1])
            free_if_disjoint = graph.left - len(both)
            if len(free_left) == free_if_disjoint and len(free_right) == free_if_disjoint:
                return self._renumbered(np.concatenate([both, np.column_stack([free_left, free_right])]))
        return None

    def _renumbered(self, edges: Array) -> Array:
        """Edges of the RS graph, with its right side numbered on from its left."""
        return edges + np.array([0, self.rs.graph.left])

    def _without_perfect(self, matchings: list[Array]) -> list[Array]:
        """Take out the perfect matching's edges, and drop the matchings that this empties."""
        if self._perfect is None:
            raise ValueError(
                "`rs` must have two matchings that share no vertex. Choose hypercube or strips-near-perfect"
            )
        perfect = pair_numbers(self._perfect)
        remainders = [matching[~np.isin(pair_numbers(matching), perfect)] for matching in matchings]
        return [matching for matching in remainders if len(matching)]

    @cached_property
    def matchings(self) -> Array:
        """Shape (t, r, 2). The RS graph's left side comes first among the vertices, and then its right."""
        graph = self.rs.graph
        matchings = [self._renumbered(matching) for matching in graph.matchings]
        if self._spares:
            matchings = self._without_perfect(matchings)

        r = min(map(len, matchings), default=0)
        if r == 0:
            raise ValueError("rs has an empty matching at these sizes; `commbits rs` shows its r and t")
        if graph.left_degree > 1 and self._blocks_left:
            raise ValueError("`rs` is lop-sided, so use the generator lambda-vertex")
        return np.stack([matching[:r] for matching in matchings])

    @property
    def kept(self) -> int:
        """How many edges of each matching Alice holds."""
        _, r, _ = self.matchings.shape
        # As a decimal fraction, since 0.29 * 100 is just under 29 in floating point.
        return math.floor(Fraction(str(self.keep)) * r)

    @property
    def sides(self) -> Array:
        left, right = self.rs.graph.left, self.rs.graph.right
        _, r, _ = self.matchings.shape
        # Bob has a new vertex opposite each one that he blocks.
        new_left = right - r
        new_right = left - r if self._blocks_left else 0
        return np.repeat([False, True, False, True], [left, right, new_left, new_right])

    @property
    def vertices(self) -> int:
        return len(self.sides)

    @property
    def public(self) -> dict[str, Any]:
        return {"rs": self.matchings, "perfect": self._perfect}

    def draw(self, coins: Coins) -> Graph:
        t, r, _ = self.matchings.shape
        kept_places = coins.sample(r, self.kept, (t,))
        held = self.matchings[np.arange(t)[:, None], kept_places]
        special = coins.integers(t)

        alice = held.reshape(-1, 2)
        alice = alice[np.argsort(alice[:, 0], kind="stable")]
        shared = self.public.get("shared", no_edges())
        bob = self._blocking_edges(self.matchings[special])

        edges = np.concatenate([shared, alice, bob])
        return Graph(self.vertices, edges, last_part=len(bob), special=held[special])

    def _blocking_edges(self, special: Array) -> Array:
        """Bob's edges, which match new vertices to those outside the special matching."""
        left, right = self.rs.graph.left, self.rs.graph.right
        outside = complement(left + right, special.ravel())
        blocked = outside[outside >= left]
        if self._blocks_left:
            blocked = np.concatenate([blocked, outside[outside < left]])

        new_vertices = left + right + np.arange(len(blocked))
        return np.column_stack([blocked, new_vertices])


class LambdaPlus(Lambda):
    """The distribution λ⁺ of Konrad and Naidu. It is `lambda` with a perfect matching of the Ruzsa-Szemerédi graph
    added, which is all that a greedy first pass would find.

    That matching comes first in Alice's stream, and all players know it as `me.known.shared`.
    """

    @property
    def _spares(self) -> bool:
        return True

    @property
    def public(self) -> dict[str, Any]:
        return {**super().public, "shared": self._perfect}


class LambdaVertex(Lambda):
    """A form of `lambda` in which Bob adds new vertices on the left only, so that the players share one side. Here it
    is costly to find more than 3/4 of the largest matching.

    This is the distribution in Lemma 61 of Goel, Kapralov and Khanna. It is meant for a lop-sided Ruzsa-Szemerédi
    graph.
    """

    split: ClassVar = "vertex"
    _blocks_left: ClassVar = False
    rs: RsFamily = Field(default_factory=LopSidedStrips, description="the Ruzsa-Szemerédi graph")
