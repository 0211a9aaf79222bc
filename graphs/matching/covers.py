"""Matching covers of tiny graphs.

H is an ε-cover of G if, between any sets A and B, its largest matching is within εn of G's.

Source: Goel, Kapralov and Khanna, "On the communication and streaming complexity of maximum bipartite matching",
Appendix I.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ...coding.arrays import Array
from ...coding.coins import Coins
from ..edge_space import EdgeSpace

LARGEST_SIDE = 10
# Weights are rounded to multiples of one over this. Every number up to 16 divides it, so simple fractions stay exact.
_DENOMINATOR = 720_720_000


def matching_sizes(space: EdgeSpace, edges: Array) -> Array:
    """The size of the largest matching between each set of left vertices and each set of right ones.

    The table is indexed by the two sets as masks, in which bit i stands for vertex i of that side.
    """
    left_ends, right_ends = space.place[space.left_first(edges)].T
    right_sets = np.arange(1 << len(space.right))

    # Each left vertex doubles the rows: the sets without it, and then the same sets with it.
    sizes = np.zeros((1, len(right_sets)), np.int8)
    for vertex in range(len(space.left)):
        with_vertex = sizes.copy()
        for partner in right_ends[left_ends == vertex]:
            has_partner = _is_member(partner, right_sets)
            without_partner = right_sets & ~(1 << partner)
            using_this_edge = np.where(has_partner, sizes[:, without_partner] + 1, 0)
            with_vertex = np.maximum(with_vertex, using_this_edge)
        sizes = np.concatenate([sizes, with_vertex])
    return sizes


def _is_member(vertices: Array, masks: Array) -> Array:
    return ((masks >> vertices) & 1) == 1


def _larger_side(space: EdgeSpace) -> int:
    return max(len(space.left), len(space.right))


def cover_epsilon(space: EdgeSpace, edges: Array, cover: Array) -> float:
    """The least ε for which `cover` is an ε-cover of `edges`, with n the larger side."""
    shortfalls = matching_sizes(space, edges) - matching_sizes(space, cover)
    return int(shortfalls.max()) / _larger_side(space)


@dataclass(frozen=True)
class RoundedCover:
    critical_pairs: int
    optimum: float
    """The least total weight, before rounding."""
    edges: Array
    edge_weights: list[Fraction]
    """The solution before rounding."""
    pair_weights: list[Fraction]
    """The dual solution, where it is above 0. The pairs that span an edge have a weight of at most 1 in all."""
    weighted_spans: Array
    """A row for each of `pair_weights`, which is True at the edges between that pair's two sets."""


def cover_by_rounding(space: EdgeSpace, edges: Array, size: int, coins: Coins) -> RoundedCover:
    """Lemma 70: put weight on edges so that each critical pair spans at least 1, and round at random.

    A critical pair is two sets of `size` = εn vertices with a perfect matching between them.
    """
    from scipy.optimize import linprog

    spans = _critical_spans(space, edges, size)
    critical_pairs = len(spans)
    if critical_pairs == 0:
        return RoundedCover(0, 0.0, edges[:0], [Fraction(0)] * len(edges), [], spans)

    # SciPy takes upper bounds, so both sides of spans·x ≥ 1 are negated.
    solution = linprog(np.ones(len(edges)), A_ub=-spans.astype(np.int64), b_ub=-np.ones(critical_pairs))
    gamma = 2 * size * (1 + math.log(_larger_side(space) / size)) + math.log(size)
    most_edges = gamma * solution.fun * size / (size - 1) if size > 1 else len(edges)

    while True:
        chosen = coins.uniform(len(edges)) < gamma * solution.x
        spans_a_chosen_edge = spans[:, chosen].any(axis=1)
        if spans_a_chosen_edge.all() and chosen.sum() <= most_edges:
            break

    # Each solution is rounded to whole numbers, and divided by its tightest constraint, so that it is exactly feasible.
    primal, dual = _whole(solution.x), _whole(-solution.ineqlin.marginals)
    least_spanned, most_load = int((spans @ primal).min()), int((dual @ spans).max())
    return RoundedCover(
        critical_pairs,
        float(solution.fun),
        edges[chosen],
        edge_weights=[Fraction(weight, least_spanned) for weight in primal.tolist()],
        pair_weights=[Fraction(weight, most_load) for weight in dual[dual > 0].tolist()],
        weighted_spans=spans[dual > 0],
    )


def _whole(weights: Array) -> Array:
    return np.rint(weights.clip(min=0) * _DENOMINATOR).astype(np.int64)


def minimal_cover(space: EdgeSpace, edges: Array, loss: int) -> Array:
    """A cover that loses at most `loss` between any two sets, and that can spare no edge. It need not be smallest."""
    spans = _critical_spans(space, edges, loss + 1)
    kept = np.ones(len(edges), bool)
    kept_across = spans.sum(axis=1)
    for edge in np.argsort(spans.sum(axis=0), kind="stable"):
        if (kept_across[spans[:, edge]] > 1).all():
            kept[edge] = False
            kept_across -= spans[:, edge]
    return edges[kept]


def _critical_spans(space: EdgeSpace, edges: Array, size: int) -> Array:
    """A row for each critical pair, which is True at the edges between its two sets."""
    left_sets, right_sets = np.nonzero(matching_sizes(space, edges) == size)
    is_critical = (np.bitwise_count(left_sets) == size) & (np.bitwise_count(right_sets) == size)

    left_ends, right_ends = space.place[space.left_first(edges)].T
    has_left_end = _is_member(left_ends, left_sets[is_critical, None])
    has_right_end = _is_member(right_ends, right_sets[is_critical, None])
    return has_left_end & has_right_end
