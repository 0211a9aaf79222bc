"""A large matching in a bipartite graph whose edges are dealt among players."""

from functools import cached_property
from typing import Any, Self

import numpy as np
from pydantic import Field, model_validator

from ..coding.arrays import Array
from ..coding.coins import Coins
from ..graphs.bipartite import double_cover, odd_cycle, two_colouring
from ..graphs.edge_space import EdgeSpace
from ..graphs.generators import BipartiteGnp
from ..graphs.graph import Graph
from ..graphs.source import GraphSource
from ..players.problem import Instance, Verdict
from .maximal_matching import MatchingStream, is_matching
from .outputs import as_edges


class Matching(MatchingStream):
    """Players in a row hold the edges of a bipartite graph. The last outputs a matching near the largest.

    An input has a row (u, v, ±1) for each update. `me.known.sides` is true at the right side's vertices.
    """

    graph: GraphSource = Field(default_factory=BipartiteGnp, description="a file or a generator")
    double_cover: bool = Field(default=False, description="use the graph's bipartite double cover")
    target: float = Field(default=0.5, ge=0, le=1, description="the ratio to the optimum that counts as success")

    @property
    def vertices(self) -> int:
        return self.graph.vertices * (1 + self.double_cover)

    @cached_property
    def space(self) -> EdgeSpace:
        if self.double_cover:
            return EdgeSpace(self.vertices, np.arange(self.vertices) >= self.graph.vertices)
        if (sides := self.graph.sides) is not None:
            return EdgeSpace(self.vertices, sides)
        sample, offer = self.graph.draw(Coins.seeded(0)), "Set double_cover = true to use its bipartite double cover."
        if two_colouring(sample) is not None:
            raise ValueError(f"this generator has no fixed sides, which the players must know. {offer}")
        names = [sample.name(vertex) for vertex in odd_cycle(sample)]
        shown = ", ".join(names if len(names) <= 15 else [*names[:12], f"… ({len(names):,} vertices)"])
        raise ValueError(f"the graph is not bipartite: it has the odd cycle {shown}. {offer}")

    @model_validator(mode="after")
    def _bipartite(self) -> Self:
        _ = self.space
        return self

    def draw_graph(self, coins: Coins) -> Graph:
        graph = self.graph.draw(coins)
        return double_cover(graph) if self.double_cover else graph

    def judge(self, instance: Instance, output: Any) -> Verdict:
        graph, edges = instance.truth, as_edges(output)
        valid = is_matching(graph, edges)
        optimum = _largest_matching(graph, self.space.sides)
        ratio = valid * (len(edges) / optimum if optimum else 1.0)
        return Verdict(valid and ratio >= self.target, {"size": valid * len(edges), "ratio": ratio})


def _largest_matching(graph: Graph, sides: Array | None) -> int:
    from scipy.sparse.csgraph import structural_rank

    assert sides is not None
    upper = graph.matrix()
    return int(structural_rank((upper + upper.T).tocsr()[np.flatnonzero(~sides)])) if len(graph.edges) else 0
