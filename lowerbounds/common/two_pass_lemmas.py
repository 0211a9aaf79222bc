"""Check the finite steps in the analysis of `two-pass`, on one graph in its own order.

Source: Konrad and Naidu, "On Two-Pass Streaming Algorithms for Maximum Bipartite Matching", Lemmas 9 and 11.
"""

import math
from itertools import product

import numpy as np

from ...coding.arrays import Array
from ...coding.coins import Coins
from ...graphs.edge_space import EdgeSpace
from ...graphs.matching.claims import Check
from ...graphs.matching.matchings import matched_edges, maximum_matching, unmatched
from ...graphs.matching.skeleton_lemmas import MOST_LISTED
from ...streaming.algorithm import Task
from ...streaming.edges.two_pass import Augmenting, add_wings

# The values of (d, p) that the paper singles out.
_SETTINGS = ((1, math.sqrt(2) - 1), (2, 2 * math.sqrt(2) - 2), (3, 1.0))
_RUNS_OF_EACH = 10


def check_two_pass(space: EdgeSpace, edges: Array, coins: Coins) -> list[Check]:
    """The left end comes first in `edges`."""
    lefts = np.unique(edges[:, 0])[:MOST_LISTED]
    listed = edges[np.isin(edges[:, 0], lefts)]
    largest = len(maximum_matching(space, listed))
    means = [(_mean_wings(space, listed, lefts, d, p), d / (d + p) * p * largest) for d, p in _SETTINGS]
    compared = ", ".join(f"{mean:.3g} ≥ {promised:.3g}" for mean, promised in means)

    runs = [(d, coins.uniform(space.vertices) < p) for d, p in _SETTINGS for _ in range(_RUNS_OF_EACH)]
    return [
        Check(
            "Konrad and Naidu's Lemma 9",
            f"Sample each of the first {len(lefts)} left vertices with probability p. Greedily keep at most one edge "
            "at each, and at most d at a right vertex. The mean number kept is at least dp/(d + p) times the size of "
            f"their largest matching. At d = 1, 2 and 3: {compared}.",
            all(mean >= promised for mean, promised in means),
        ),
        Check(
            "Konrad and Naidu's Lemma 11",
            "The algorithm two-pass enlarges a matching by replacing one edge with two. Three inequalities (2, 3 and "
            f"4 in the paper) limit from below how often it can. They are checked in {len(runs)} runs.",
            all(_paths_are_many(space, edges, d, chosen) for d, chosen in runs),
        ),
    ]


def _mean_wings(space: EdgeSpace, edges: Array, lefts: Array, d: int, p: float) -> float:
    mean = 0.0
    for sample in product([False, True], repeat=len(lefts)):
        sampled, room = np.zeros(space.vertices, bool), np.zeros(space.vertices, np.int64)
        sampled[lefts], room[space.right] = sample, d
        wing = unmatched(space.vertices)
        add_wings(edges, sampled, room, wing)
        mean += math.prod(p if is_in else 1 - p for is_in in sample) * np.count_nonzero(wing >= 0)
    return float(mean)


def _paths_are_many(space: EdgeSpace, edges: Array, d: int, chosen: Array) -> bool:
    memory = Augmenting(Task("matching", space.vertices, sides=space.sides), chosen, d)
    signs = np.ones(len(edges), np.int64)
    memory.update(edges, signs)
    memory.next_pass()
    memory.update(edges, signs)

    greedy = matched_edges(memory.mate)
    sampled = greedy[chosen[greedy[:, 0]]]
    has_wing = memory.wing[sampled] >= 0
    paths = has_wing.all(axis=1).sum()
    disjoint_paths = len(memory.output()) - len(greedy)

    # G_L and G_R share no vertex, so a maximum matching of the two together has μ(G_L) + μ(G_R) edges.
    possible_wings = edges[(memory.mate[edges] >= 0).sum(axis=1) == 1]
    shortfall = len(maximum_matching(space, edges)) - len(greedy)
    return bool(
        len(maximum_matching(space, possible_wings)) >= 2 * shortfall
        and paths >= has_wing.sum() - len(sampled)
        and d * disjoint_paths >= paths
    )
