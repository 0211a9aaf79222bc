"""Why some edges are no matching or no spanning forest of a graph. Each function gives a sentence, or None."""

import numpy as np

from ...coding.arrays import Array
from ...graphs.graph import Graph
from ..maximal_matching import free_edges


def matching_flaw(graph: Graph, edges: Array) -> str | None:
    if flaw := _false_edge(graph, edges):
        return flaw
    degrees = np.bincount(edges.ravel(), minlength=graph.vertices)
    if degrees.max(initial=0) > 1:
        vertex = int(degrees.argmax())
        return f"The output is no matching: vertex {graph.name(vertex)} is in {degrees[vertex]:,} of its edges."
    return None


def unmatched_edge(graph: Graph, matching: Array) -> str | None:
    free = free_edges(graph, matching)
    if len(free):
        return f"The output is not maximal: the edge {_named(graph, free[0])} could be added."
    return None


def forest_flaw(graph: Graph, edges: Array) -> str | None:
    from scipy.cluster.hierarchy import DisjointSet

    if flaw := _false_edge(graph, edges):
        return flaw

    trees = DisjointSet(range(graph.vertices))
    for edge in edges:
        if not trees.merge(*edge.tolist()):
            return f"The output is no forest: its earlier edges already join the ends of {_named(graph, edge)}."

    tree_of = np.array([trees[vertex] for vertex in range(graph.vertices)])
    crossing = graph.edges[tree_of[graph.edges[:, 0]] != tree_of[graph.edges[:, 1]]]
    if len(crossing):
        return f"The output does not span the graph: the edge {_named(graph, crossing[0])} joins two of its trees."
    return None


def _false_edge(graph: Graph, edges: Array) -> str | None:
    unknown = edges[(edges < 0) | (edges >= graph.vertices)]
    if len(unknown):
        return f"The output has the vertex {unknown[0]}, but the vertices are numbered from 0 to {graph.vertices - 1}."

    absent = edges[~graph.has_edges(edges)]
    if len(absent):
        return f"The output has {_named(graph, absent[0])}, which is not an edge of the graph."
    return None


def _named(graph: Graph, edge: Array) -> str:
    u, v = edge.tolist()
    return f"({graph.name(u)}, {graph.name(v)})"
