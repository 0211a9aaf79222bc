"""Distributed sketching of a spanning forest."""

from typing import Any

from pydantic import Field

from ..coding.coins import Coins
from ..graphs.generators import Gnp
from ..graphs.graph import Graph
from ..graphs.source import GraphSource
from ..players.cast import Cast
from ..players.problem import Instance, Problem, Verdict
from ..players.record import Record
from .outputs import as_edges


class SpanningForest(Problem):
    """Each vertex knows its neighbours and sends one message. The referee outputs a spanning forest.

    A vertex's input is the sorted array of its neighbours. The output is an array or list of pairs.
    """

    graph: GraphSource = Field(default_factory=Gnp, description="a file or a generator")

    def cast(self) -> Cast:
        return sketching_cast(self.graph.vertices)

    def known(self) -> Record:
        return Record(vertices=self.graph.vertices)

    def draw(self, coins: Coins) -> Instance:
        graph = self.graph.draw(coins)
        return Instance(crowd=graph.neighbours, truth=graph)

    def judge(self, instance: Instance, output: Any) -> Verdict:
        return judge_forest(instance.truth, output)


def sketching_cast(vertices: int) -> Cast:
    return Cast("simultaneous", "referee", ("referee",), crowd=vertices, crowd_role="vertex")


def judge_forest(graph: Graph, output: Any) -> Verdict:
    """True edges only, no cycle, and as few components as the graph has."""
    edges = as_edges(output)
    in_range = ((edges >= 0) & (edges < graph.vertices)).all(axis=1)
    components = Graph.simple(graph.vertices, edges[in_range]).components
    is_forest = len(edges) == graph.vertices - components
    success = is_forest and components == graph.components and bool(graph.has_edges(edges).all())
    return Verdict(success, {"components": components})
