"""Distributed sketching of a spanning forest."""

from functools import cache
from typing import Any

import numpy as np
from pydantic import Field

from ..coding.arrays import Array
from ..coding.coins import Coins
from ..graphs.families.generators import Gnp
from ..graphs.families.nelson_yu import Copies
from ..graphs.graph import Graph, blocks
from ..graphs.source import GraphSource
from ..players.cast import Cast
from ..players.problem import Instance, Problem, Verdict
from ..players.record import Record
from .outputs import as_edges


class SpanningForest(Problem):
    """Each vertex of a graph knows only its neighbours, and sends one message to a referee. He must output a spanning
    forest, which is a tree of the graph's edges for each connected component.

    A vertex's input is the sorted NumPy array of its neighbours, and the referee has no input. Everyone knows
    `vertices`, the number of vertices. The output is an array or list of pairs of vertices.

    The metric `components` counts the trees in the output. With the generator `copies`, the metric `copy_failures` is
    the share of the copies that were not spanned.
    """

    graph: GraphSource = Field(default_factory=Gnp, description="the graph, as a file or a generator of random graphs")

    def cast(self) -> Cast:
        return sketching_cast(self.graph.vertices)

    def known(self) -> Record:
        return Record(vertices=self.graph.vertices)

    def draw(self, coins: Coins) -> Instance:
        graph = self.graph.draw(coins)
        return Instance(crowd=graph.neighbours, truth=graph)

    def judge(self, instance: Instance, output: Any) -> Verdict:
        verdict = judge_forest(instance.truth, output)
        if not isinstance(self.graph, Copies):
            return verdict

        spanned = copies_spanned(instance.truth, as_edges(output), self.graph.count)
        return Verdict(verdict.success, {**verdict.metrics, "copy_failures": spanned.count(False) / len(spanned)})


def copies_spanned(graph: Graph, forest: Array, count: int) -> list[bool]:
    """For each of the graph's `count` disjoint copies, whether the forest's edges there are a spanning forest of it."""
    size = graph.vertices // count
    # An edge counts towards the copy of its first end.
    copy_of_edge = np.clip(forest[:, 0] // size, 0, count - 1)
    is_true = graph.has_edges(forest)
    edges = np.bincount(copy_of_edge, minlength=count)
    false_edges = np.bincount(copy_of_edge[~is_true], minlength=count)

    components = _components_by_copy(Graph.simple(graph.vertices, forest[is_true]), count)
    is_forest = (false_edges == 0) & (edges == size - components)
    return (is_forest & (components == _components_by_copy(graph, count))).tolist()


def _components_by_copy(graph: Graph, count: int) -> Array:
    from scipy.sparse.csgraph import connected_components

    _, labels = connected_components(graph.matrix(), directed=False)
    _, one_vertex_of_each = np.unique(labels, return_index=True)
    return np.bincount(one_vertex_of_each // (graph.vertices // count), minlength=count)


@cache
def sketching_cast(vertices: int) -> Cast:
    return Cast("simultaneous", "referee", ("referee",), crowd=vertices, crowd_role="vertex")


def judge_forest(graph: Graph, output: Any) -> Verdict:
    """True edges only, no cycle, and no edge of the graph between two of its trees."""
    from scipy.sparse.csgraph import connected_components

    edges = as_edges(output)
    in_range = ((edges >= 0) & (edges < graph.vertices)).all(axis=1)
    components, labels = connected_components(Graph.simple(graph.vertices, edges[in_range]).matrix(), directed=False)
    is_forest = len(edges) == graph.vertices - components
    success = is_forest and bool(graph.has_edges(edges).all()) and not _has_edge_between_labels(graph, labels)
    return Verdict(success, {"components": int(components)})


def _has_edge_between_labels(graph: Graph, labels: Array) -> bool:
    """This takes no memory, where counting the graph's own components would copy it twice."""
    for block in blocks(len(graph.edges)):
        ends = labels[graph.edges[block]]
        if (ends[:, 0] != ends[:, 1]).any():
            return True
    return False
