"""Move a fractional matching onto a forest, by pushing weight around cycles."""

import numpy as np

from ...coding.arrays import Array
from ...coding.jit import helper, i64, inline, kernel


def reroute_onto_forest(edges: Array, weights: Array, is_giver: Array) -> tuple[Array, Array]:
    """Some of the edges, giver first, with positive weights that add up as before at every vertex."""
    parent, weight = _reroute(edges, weights, is_giver)
    children = np.flatnonzero(parent >= 0)
    forest = np.column_stack([children, parent[children]])
    giver_first = np.where(is_giver[children, None], forest, forest[:, ::-1])
    return giver_first, weight[children]


@kernel
def _reroute(edges: Array, weights: Array, is_giver: Array) -> tuple[Array, Array]:
    """Add the edges one at a time. Returns each vertex's parent in the forest, or −1, and that edge's weight."""
    parent = np.full(len(is_giver), -1)
    weight = np.zeros(len(is_giver), np.int64)
    seen_by = np.full(len(is_giver), -1)

    for i in range(len(edges)):
        ends, remaining = edges[i], weights[i]
        meeting, shallower = _climb(ends, i, parent, seen_by)
        closes_a_cycle = meeting >= 0
        if closes_a_cycle:
            remaining -= _push(ends, meeting, remaining, parent, weight, is_giver)
        if remaining:
            _link(ends[shallower], ends[1 - shallower], remaining, parent, weight)
    return parent, weight


@inline
def _climb(ends: Array, mark: int, parent: Array, seen_by: Array) -> tuple[int, int]:
    """Climb from both ends in step, until the climbs meet or both reach a root. `seen_by` gets `mark` on the way.

    Returns the vertex where they meet, or −1, and which end (0 or 1) had to wait at its root, or 0 if neither did.
    """
    tops = ends.copy()
    seen_by[ends[0]] = seen_by[ends[1]] = mark
    meeting, shallower = i64(-1), 0  # for a bare −1, Numba would compile `_push` twice
    while meeting < 0 and (parent[tops[0]] >= 0 or parent[tops[1]] >= 0):
        for side in range(2):
            above = parent[tops[side]]
            if above < 0:
                shallower = side
            elif meeting < 0:
                if seen_by[above] == mark:
                    meeting = int(above)
                seen_by[above] = mark
                tops[side] = above
    return meeting, shallower


@helper
def _push(ends: Array, meeting: int, most: int, parent: Array, weight: Array, is_giver: Array) -> int:
    """Take up to `most` weight off the new edge, and return how much was taken.

    The other edges of its cycle gain and lose that much in turn. Those that are emptied leave the forest.
    """
    amount = most
    for end in ends:
        vertex = end
        while vertex != meeting:
            loses = is_giver[vertex] != is_giver[end]
            if loses:
                amount = min(amount, int(weight[vertex]))
            vertex = parent[vertex]

    for end in ends:
        vertex = end
        while vertex != meeting:
            loses = is_giver[vertex] != is_giver[end]
            weight[vertex] += -amount if loses else amount
            above = parent[vertex]
            if weight[vertex] == 0:
                parent[vertex] = -1
            vertex = above
    return amount


@helper
def _link(vertex: int, above: int, carried: int, parent: Array, weight: Array) -> None:
    """Make `above` the parent of `vertex`, by an edge of weight `carried`. The path to the old root is reversed."""
    while vertex >= 0:
        next_vertex, next_carried = parent[vertex], weight[vertex]
        parent[vertex], weight[vertex] = above, carried
        vertex, above, carried = next_vertex, vertex, next_carried
