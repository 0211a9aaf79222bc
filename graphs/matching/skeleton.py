"""The matching skeleton, computed exactly.

The Edmonds-Gallai split gives a perfectly matched part, and two parts in which one side, the *givers*,
can be matched more than once over into the other, the *takers*. Those fall into pairs (S, T) of givers
and takers with equal expansion |T|/|S|, each with a fractional matching that fills T. The skeleton is a
forest that carries them all.

The paper peels off one pair at a time. We instead test a group for its mean expansion with one flow. If
it fails, the minimum cut splits the group into those that expand less and those that expand more. All
groups share a flow call, so the cost is one flow for each level of splitting.

Source: Goel, Kapralov and Khanna, "On the communication and streaming complexity of maximum bipartite matching",
Section 3.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components, maximum_flow, reverse_cuthill_mckee

from ...coding.arrays import Array
from ..edge_space import EdgeSpace
from ..graph import no_edges
from .balancing import within_groups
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
    n = space.vertices
    edges = space.left_first(edges)
    matching = maximum_matching(space, edges)
    is_giver, is_taker = _edmonds_gallai(n, edges, matching)

    in_perfect_part = ~(is_giver | is_taker)
    perfect = matching[in_perfect_part[matching[:, 0]]]

    # A taker's neighbours are all givers.
    givers_on_left = edges[is_taker[edges[:, 1]]]
    givers_on_right = edges[is_taker[edges[:, 0]]]
    giver_first = np.concatenate([givers_on_left, givers_on_right[:, ::-1]])
    expansion, carriers, flows = _split_by_expansion(giver_first, is_giver)
    forest, weights = reroute_onto_forest(carriers, flows, is_giver)

    # In the perfectly matched part the expansion is 1/1, and the left side counts as the givers.
    expansion[perfect] = 1
    is_giver[perfect[:, 0]] = True
    return Skeleton(
        edges=np.concatenate([perfect, forest]),
        weights=np.append(np.ones(len(perfect), np.int64), weights),
        expansion=expansion,
        is_giver=is_giver,
    )


def sparsified(space: EdgeSpace, edges: Array) -> Array:
    """SPARSIFY*: the skeleton, with only a matching where the right side gives. No later left vertex needs more."""
    forest = skeleton(space, edges).edges
    right_is_scarce = np.isin(forest[:, 0], space.right)
    return np.concatenate([forest[~right_is_scarce], maximum_matching(space, forest[right_is_scarce])])


def _split_by_expansion(edges: Array, is_giver: Array) -> tuple[Array, Array, Array]:
    """Each vertex's expansion, the edges that carry the fractional matchings, and their flows."""
    n = len(is_giver)
    expansion = np.tile([0, 1], (n, 1))
    carriers, flows = [no_edges()], [np.empty(0, np.int64)]

    pending = within_groups(n, edges) if len(edges) else edges
    # Each round renumbers the vertices that are left. These are their numbers in the whole graph.
    vertices = np.arange(n)
    while len(pending):
        used, pending = _renumbered(pending)
        vertices = vertices[used]
        ratio, flow, expands_less, settled = _test_groups(pending, is_giver[vertices])
        expansion[vertices[settled]] = ratio[settled]

        giver_ends, taker_ends = pending.T
        done = settled[giver_ends]
        carries = done & (flow > 0)
        carriers.append(vertices[pending[carries]])
        flows.append(flow[carries])

        crosses_the_cut = expands_less[giver_ends] != expands_less[taker_ends]
        pending = pending[~done & ~crosses_the_cut]
    return expansion, np.concatenate(carriers), np.concatenate(flows)


def _digraph(n: int, arcs: Array, weights: Array | None = None) -> csr_array:
    values = np.ones(len(arcs), np.int32) if weights is None else weights.astype(np.int32)
    tails, heads = arcs.astype(np.int32).T
    return csr_array((values, (tails, heads)), shape=(n, n))


def _renumbered(edges: Array) -> tuple[Array, Array]:
    """The vertices that have an edge, and the edges in terms of their places in that list."""
    is_used = np.bincount(edges.ravel()) > 0
    place = np.cumsum(is_used) - 1
    return np.flatnonzero(is_used), place[edges]


def _reachable(n: int, arcs: Array, starts: Array) -> Array:
    """True at the vertices that can be reached from any of `starts`."""
    # SciPy searches from one vertex, so a new one gets an arc to every start.
    root = n
    from_root = np.column_stack([np.full(len(starts), root), starts])
    graph = _digraph(n + 1, np.concatenate([arcs, from_root]))

    reached = np.zeros(n + 1, bool)
    reached[breadth_first_order(graph, root, return_predecessors=False)] = True
    return reached[:n]


def _edmonds_gallai(n: int, edges: Array, matching: Array) -> tuple[Array, Array]:
    """Takers are the vertices that some maximum matching misses, and givers are their neighbours."""
    is_giver, is_taker = np.zeros(n, bool), np.zeros(n, bool)
    is_free = np.bincount(matching.ravel(), minlength=n) == 0

    # An alternating path starts at a free vertex, leaves its side by any edge, and comes back by a matched one.
    from_left = (edges, matching[:, ::-1])
    from_right = (edges[:, ::-1], matching)
    for forward, back in (from_left, from_right):
        on_this_side = np.bincount(forward[:, 0], minlength=n) > 0
        reached = _reachable(n, np.concatenate([forward, back]), np.flatnonzero(is_free & on_this_side))
        is_taker |= reached & on_this_side
        is_giver |= reached & ~on_this_side
    return is_giver, is_taker


def _test_groups(edges: Array, is_giver: Array) -> tuple[Array, Array, Array, Array]:
    """In each component, try to send p from every giver and q to every taker, where p/q = |T|/|S|.

    Returns each vertex's (p, q), each edge's flow, the source's side of a minimum cut, and the vertices
    whose component took it all.
    """
    n = len(is_giver)
    count, group = connected_components(_digraph(n, edges), directed=False)
    givers, takers = np.flatnonzero(is_giver), np.flatnonzero(~is_giver)

    giver_counts = np.bincount(group[givers], minlength=count)
    taker_counts = np.bincount(group[takers], minlength=count)
    divisor = np.gcd(taker_counts, giver_counts)
    p = (taker_counts // divisor)[group]
    q = (giver_counts // divisor)[group]
    flow = _serve_takers(edges, is_giver, p, q)

    sent = np.bincount(edges[:, 0], weights=flow, minlength=n)
    unspent = givers[sent[givers] < p[givers]]
    residual_arcs = np.concatenate([edges, edges[flow > 0, ::-1]])
    expands_less = _reachable(n, residual_arcs, unspent)

    group_is_settled = np.bincount(group[unspent], minlength=count) == 0
    return np.column_stack([p, q]), flow, expands_less, group_is_settled[group]


def _serve_takers(edges: Array, is_giver: Array, p: Array, q: Array) -> Array:
    """Each edge's flow, when a giver offers p and a taker asks for q."""
    n = len(is_giver)
    giver_ends, taker_ends = edges.T

    # A taker with one edge has no choice, so it is served in advance. Most soon have just one.
    is_leaf = np.bincount(taker_ends, minlength=n)[taker_ends] == 1
    flow = np.where(is_leaf, q[taker_ends], 0)

    if not is_leaf.all():
        sent_to_leaves = np.bincount(giver_ends, weights=flow, minlength=n).astype(np.int64)
        capacity = np.where(is_giver, np.maximum(p - sent_to_leaves, 0), q)
        flow[~is_leaf] = _flow(edges[~is_leaf], capacity, is_giver)
    return flow


def _flow(edges: Array, capacity: Array, is_giver: Array) -> Array:
    """A maximum flow from givers to takers, within each vertex's capacity."""
    used, inner = _renumbered(edges)
    n = len(used)

    # Numbered in breadth-first order, so that the flow's searches stay in the cache.
    order = reverse_cuthill_mckee(_digraph(n, inner))
    used = used[order]
    inner = np.argsort(order)[inner]

    # SciPy finds it faster backwards, so the source feeds the takers, and the givers feed the sink.
    source, sink = n, n + 1
    vertices = np.arange(n)
    to_sink = np.column_stack([vertices, np.full(n, sink)])
    from_source = np.column_stack([np.full(n, source), vertices])
    outer = np.where(is_giver[used, None], to_sink, from_source)

    arcs = np.concatenate([inner[:, ::-1], outer])
    arc_capacities = np.append(capacity[edges[:, 1]], capacity[used])
    result = maximum_flow(_digraph(n + 2, arcs, arc_capacities), source, sink)

    giver_ends, taker_ends = inner.T
    return result.flow[taker_ends, giver_ends]
