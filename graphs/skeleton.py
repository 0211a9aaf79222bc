"""The matching skeleton (Goel, Kapralov and Khanna, Section 3), exactly.

The Edmonds-Gallai split gives a perfectly matched part, and two parts in which one side, the *givers*,
can be matched more than once over into the other. Those fall into pairs (S, T) of equal expansion
|T|/|S|, each with a fractional matching that fills T. The skeleton is a forest that carries them all.

The paper peels off one pair at a time. We instead test a group for its mean expansion with one flow. If
it fails, the minimum cut splits the group into those that expand less and those that expand more. All
groups share a flow call, so the cost is one flow for each level of splitting.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components, maximum_flow

from ..coding.arrays import Array
from .edge_space import EdgeSpace
from .graph import no_edges
from .matchings import maximum_matching
from .rerouting import reroute_onto_forest


@dataclass(frozen=True)
class Skeleton:
    edges: Array
    """The forest. The giver comes first in each edge, or the left end in the perfectly matched part."""
    weights: Array
    """Each edge's share of the fractional matching, times the denominator of its giver's expansion."""
    expansion: Array
    """Each vertex's |T|/|S| as a numerator and a denominator in lowest terms; 0/1 at an isolated vertex."""
    is_giver: Array


def skeleton(space: EdgeSpace, edges: Array) -> Skeleton:
    n, edges = space.vertices, space.left_first(edges)
    matching = maximum_matching(space, edges)
    is_giver, is_taker = _edmonds_gallai(n, edges, matching)
    perfect = matching[~(is_giver | is_taker)[matching[:, 0]]]
    expansion = np.tile([0, 1], (n, 1))
    expansion[perfect] = 1
    # A taker's neighbours are all givers.
    pending = np.concatenate([edges[is_taker[edges[:, 1]]], edges[is_taker[edges[:, 0]], ::-1]])
    carriers, flows = [no_edges()], [np.empty(0, np.int64)]
    while len(pending):
        ratio, flow, expands_less, settled = _test_groups(n, pending, is_giver)
        expansion[settled] = ratio[settled]
        done = settled[pending[:, 0]]
        carriers.append(pending[done & (flow > 0)])
        flows.append(flow[done & (flow > 0)])
        pending = pending[~done & (expands_less[pending[:, 0]] == expands_less[pending[:, 1]])]
    forest, weights = reroute_onto_forest(np.concatenate(carriers), np.concatenate(flows), is_giver)
    is_giver[perfect[:, 0]] = True
    return Skeleton(
        np.concatenate([perfect, forest]), np.append(np.ones(len(perfect), np.int64), weights), expansion, is_giver
    )


def _digraph(n: int, arcs: Array, weights: Array | None = None) -> csr_array:
    values = np.ones(len(arcs), np.int32) if weights is None else weights.astype(np.int32)
    return csr_array((values, tuple(arcs.astype(np.int32).T)), shape=(n, n))


def _reachable(n: int, arcs: Array, starts: Array) -> Array:
    graph = _digraph(n + 1, np.concatenate([arcs, np.column_stack([np.full(len(starts), n), starts])]))
    reached = np.zeros(n + 1, bool)
    reached[breadth_first_order(graph, n, return_predecessors=False)] = True
    return reached[:n]


def _edmonds_gallai(n: int, edges: Array, matching: Array) -> tuple[Array, Array]:
    """Takers are the vertices that some maximum matching misses, and givers are their neighbours."""
    is_giver, is_taker = np.zeros((2, n), bool)
    for forward, back in ((edges, matching[:, ::-1]), (edges[:, ::-1], matching)):
        on_this_side = np.bincount(forward[:, 0], minlength=n) > 0
        free = on_this_side & (np.bincount(matching.ravel(), minlength=n) == 0)
        reached = _reachable(n, np.concatenate([forward, back]), np.flatnonzero(free))
        is_taker |= reached & on_this_side
        is_giver |= reached & ~on_this_side
    return is_giver, is_taker


def _test_groups(n: int, edges: Array, is_giver: Array) -> tuple[Array, Array, Array, Array]:
    """In each component, try to send p from every giver and q to every taker, where p/q = |T|/|S|.

    Returns each vertex's (p, q), each edge's flow, the source's side of a minimum cut, and the vertices
    whose component took it all.
    """
    count, group = connected_components(_digraph(n, edges), directed=False)
    active = np.bincount(edges.ravel(), minlength=n) > 0
    givers, takers = np.flatnonzero(active & is_giver), np.flatnonzero(active & ~is_giver)
    sizes = np.column_stack([np.bincount(group[side], minlength=count) for side in (takers, givers)])
    ratio = (sizes // np.maximum(np.gcd(*sizes.T), 1)[:, None])[group]
    source, sink = np.full(len(givers), n), np.full(len(takers), n + 1)
    arcs = np.concatenate([edges, np.column_stack([source, givers]), np.column_stack([takers, sink])])
    capacities = np.concatenate([ratio[edges[:, 0], 0], ratio[givers, 0], ratio[takers, 1]])
    carried = maximum_flow(_digraph(n + 2, arcs, capacities), n, n + 1).flow
    flow = carried[edges[:, 0], edges[:, 1]].astype(np.int64)
    unspent = givers[np.bincount(edges[:, 0], flow, n)[givers] < ratio[givers, 0]]
    expands_less = _reachable(n, np.concatenate([edges, edges[flow > 0, ::-1]]), unspent)
    return ratio, flow, expands_less, active & (np.bincount(group[unspent], minlength=count) == 0)[group]
