"""Two-colour a graph, or show that it cannot be done."""

import numpy as np

from ..coding.arrays import Array
from .graph import Graph


def double_cover(graph: Graph) -> Graph:
    """Two copies of each vertex, with each edge between the copies in both ways."""
    across = np.stack([graph.edges, graph.edges[:, ::-1]], axis=1).reshape(-1, 2)
    return Graph(2 * graph.vertices, across + np.array([0, graph.vertices]))


def two_colouring(graph: Graph) -> Array | None:
    """True on the right side. The lowest vertex of each component is on the left."""
    from scipy.sparse.csgraph import connected_components

    _, component = connected_components(double_cover(graph).matrix(), directed=False)
    first = np.unique(component, return_index=True)[1][component].reshape(2, -1)
    return None if (first[0] == first[1]).any() else first[0] > first[1]


def odd_cycle(graph: Graph) -> list[int]:
    """The vertices of one, in order, in a graph that is not bipartite."""
    from scipy.sparse.csgraph import breadth_first_order, connected_components

    cover, n = double_cover(graph).matrix(), graph.vertices
    _, component = connected_components(cover, directed=False)
    start = int((component[:n] == component[n:]).argmax())
    _, parent = breadth_first_order(cover, start, directed=False)
    # A shortest odd closed walk: a path out, the cycle, and the path back.
    walk, seen, vertex = [], {}, start + n
    while vertex % n not in seen:
        seen[vertex % n] = len(walk)
        walk.append(int(vertex % n))
        vertex = parent[vertex]
    return walk[seen[vertex % n] :]
