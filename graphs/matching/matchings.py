"""Matchings of edges that are all at hand."""

import numpy as np

from ...coding.arrays import Array
from ...coding.jit import kernel
from ..edge_space import EdgeSpace
from .hopcroft_karp import FREE, hopcroft_karp


@kernel
def extend_greedily(mate: Array, edges: Array) -> None:
    """Add each edge whose ends are both free. `mate` has each vertex's partner, or −1."""
    for i in range(len(edges)):
        u, v = edges[i, 0], edges[i, 1]
        if mate[u] < 0 and mate[v] < 0:
            mate[u], mate[v] = v, u


def unmatched(vertices: int) -> Array:
    return np.full(vertices, -1, np.int64)


def matched_edges(mate: Array) -> Array:
    lower = np.flatnonzero(mate > np.arange(len(mate)))
    return np.column_stack([lower, mate[lower]])


def greedy_matching(vertices: int, edges: Array) -> Array:
    mate = unmatched(vertices)
    extend_greedily(mate, np.ascontiguousarray(edges))
    return matched_edges(mate)


def match_leaves_first(vertices: int, edges: Array) -> Array:
    """Each vertex's partner, or −1. The matching is a largest one if no component has more than one cycle.

    Some largest matching has any given leaf's edge. When no leaf is left, only cycles are, where any edge will do.
    """
    neighbours: list[set[int]] = [set() for _ in range(vertices)]
    for u, v in edges.tolist():
        neighbours[u].add(v)
        neighbours[v].add(u)

    mate = unmatched(vertices)
    leaves = [vertex for vertex in range(vertices) if len(neighbours[vertex]) == 1]
    others = list(range(vertices))
    while leaves or others:
        u = leaves.pop() if leaves else others.pop()
        if not neighbours[u]:
            continue
        v = min(neighbours[u])
        mate[u], mate[v] = v, u

        for matched in (u, v):
            for neighbour in neighbours[matched] - {matched}:
                neighbours[neighbour].remove(matched)
                if len(neighbours[neighbour]) == 1:
                    leaves.append(neighbour)
            neighbours[matched] = set()
    return mate


def maximum_matching(space: EdgeSpace, edges: Array) -> Array:
    """A largest matching of a bipartite graph. It does not depend on the order of the edges."""
    from scipy.sparse import csr_array

    rows, columns = space.place[space.left_first(edges)].astype(np.int32).T
    matrix = csr_array((np.ones(len(edges), bool), (rows, columns)), shape=(len(space.left), len(space.right)))

    partner = hopcroft_karp(matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64), len(space.right))
    is_matched = partner != FREE
    return np.column_stack([space.left[is_matched], space.right[partner[is_matched]]])
