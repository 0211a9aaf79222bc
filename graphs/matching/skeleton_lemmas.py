"""Check a skeleton's structure, and the levels of SPARSIFY*, on one graph.

`skeleton.py` defines givers, takers and expansion.

Source: Goel, Kapralov and Khanna, "On the communication and streaming complexity of maximum bipartite matching",
Appendices C and F. A result has two numbers if the short version states it too.
"""

import math
from fractions import Fraction

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ...coding.arrays import Array
from ..edge_space import EdgeSpace
from ..graph import no_edges
from .claims import Check
from .matchings import maximum_matching
from .skeleton import Skeleton, skeleton, sparsified

# A check that goes through all sets of left vertices takes only this many of them.
MOST_LISTED = 10


def check_structure(space: EdgeSpace, edges: Array, found: Skeleton) -> list[Check]:
    """The left end comes first in `edges`, here and below."""
    rights_per_left = _rights_per_left(space, found)
    all_in_pairs = set(edges.ravel().tolist()) <= set(rights_per_left)
    is_ordered = all_in_pairs and all(rights_per_left[right] <= rights_per_left[left] for left, right in edges.tolist())
    return [
        _check_unions(edges),
        _check_edmonds_gallai(space, edges, found),
        Check(
            "Lemmas 6, 8, 30, 34, part 1",
            "The skeleton is a forest. Its edges can be weighted so that each vertex of a T gets 1, and each vertex of "
            "an S gets its pair's expansion.",
            _is_forest_of(space, edges, found.edges) and _fills_each_pair(found),
        ),
        Check(
            "Lemmas 6, 8, 30, 34, part 2",
            "The pair at an edge's right end never has more right vertices per left vertex than the pair at its left "
            "end.",
            is_ordered,
        ),
    ]


def _rights_per_left(space: EdgeSpace, found: Skeleton) -> dict[int, Fraction]:
    """For each vertex that has an edge, the ratio of the two sides of its pair."""
    assert space.sides is not None
    left_gives = found.is_giver != space.sides
    return {
        vertex: Fraction(p, q) if left_gives[vertex] else Fraction(q, p)
        for vertex, (p, q) in enumerate(found.expansion.tolist())
        if p
    }


def _check_unions(edges: Array) -> Check:
    lefts = np.unique(edges[:, 0])[:MOST_LISTED]
    # Bit i of a set's place in this list says whether it has left vertex i.
    neighbourhoods: list[set[int]] = [set()]
    for vertex in lefts:
        own = set(edges[edges[:, 0] == vertex, 1].tolist())
        neighbourhoods += [others | own for others in neighbourhoods]

    expansions = {mask: Fraction(len(found), mask.bit_count()) for mask, found in enumerate(neighbourhoods) if mask}
    least = min(expansions.values(), default=0)
    tightest = {mask for mask, expansion in expansions.items() if expansion == least}
    return Check(
        "Lemmas 5, 29",
        f"Among the first {len(lefts)} left vertices, if two sets have the fewest neighbours per vertex, then so does "
        "their union.",
        all(first | second in tightest for first in tightest for second in tightest),
    )


def _check_edmonds_gallai(space: EdgeSpace, edges: Array, found: Skeleton) -> Check:
    """By the definition: some maximum matching misses a vertex if the graph does as well without it."""
    largest = len(maximum_matching(space, edges))
    without = (edges[(edges != vertex).all(axis=1)] for vertex in range(space.vertices))
    missed = np.array([len(maximum_matching(space, rest)) == largest for rest in without])
    neighbours = np.isin(np.arange(space.vertices), edges[:, ::-1][missed[edges]])

    p, q = found.expansion.T
    is_isolated, expands = p == 0, p > q
    return Check(
        "Theorem 31, Corollary 32",
        "A vertex with an edge is missed by some largest matching exactly if it is in the T of a pair with expansion "
        "above 1. The neighbours of such vertices make up the S of those pairs.",
        np.array_equal(missed, is_isolated | (expands & ~found.is_giver))
        and np.array_equal(neighbours, expands & found.is_giver),
    )


def _is_forest_of(space: EdgeSpace, edges: Array, forest: Array) -> bool:
    matrix = coo_array((np.ones(len(forest)), tuple(forest.T)), shape=(space.vertices, space.vertices))
    components, _ = connected_components(matrix, directed=False)
    is_subgraph = bool(np.isin(space.numbers(forest), space.numbers(edges)).all())
    return is_subgraph and components == space.vertices - len(forest)


def _fills_each_pair(found: Skeleton) -> bool:
    """At expansion p/q, every giver sends p and every taker gets q, along edges inside the pair."""
    givers, takers = found.edges.T
    p, q = found.expansion.T
    load = np.bincount(found.edges.ravel(), found.weights.repeat(2), len(p))
    return bool(
        (found.weights > 0).all()
        and (found.is_giver[givers] & ~found.is_giver[takers]).all()
        and (found.expansion[givers] == found.expansion[takers]).all()
        and (load == np.where(found.is_giver, p, q))[p > 0].all()
    )


def matching_that_prefers(space: EdgeSpace, edges: Array, preferred: Array) -> Array:
    """A maximum matching that has as many as it can of the `preferred` left vertices."""
    rows, columns = space.place[edges].T
    gains = np.zeros((len(space.left), len(space.right)))
    # One more edge outweighs all the preferences together.
    gains[rows, columns] = len(preferred) + 1 + np.isin(edges[:, 0], preferred)
    rows, columns = linear_sum_assignment(gains, maximize=True)
    return np.column_stack([space.left[rows], space.right[columns]])[gains[rows, columns] > 0]


def check_arrivals(space: EdgeSpace, edges: Array) -> list[Check]:
    """The left vertices arrive in order, and each is followed by SPARSIFY*. A vertex's level is its pair's |S|/|T|."""
    kept = no_edges()
    levels: dict[int, Fraction] = {}
    first_levels: dict[int, Fraction] = {}
    rising = ordered = within_reach = few_climb = True

    for vertex in np.unique(edges[:, 0]).tolist():
        offered = np.concatenate([kept, edges[edges[:, 0] == vertex]])
        kept = sparsified(space, offered)
        earlier, levels = levels, _levels(space, kept)
        # A left vertex is dropped only where the right side gives, and that part joins level 1.
        first_levels[vertex] = levels.get(vertex, Fraction(1))

        rising &= all(levels.get(v, 0 if v in space.right else 1) >= level for v, level in earlier.items())
        ordered &= all(levels.get(right, 0) >= levels.get(left, 1) for left, right in offered.tolist())
        within_reach &= _stay_within_reach(space, edges, levels, first_levels)
        few_climb &= _few_climb(levels, first_levels)

    matched, largest = len(maximum_matching(space, kept)), len(maximum_matching(space, edges))
    return [
        Check(
            "Lemma 44",
            "When sparsify takes a vertex, no new or kept edge has its right end at a lower level than its left end.",
            ordered,
        ),
        Check("Lemmas 17, 46", "No vertex's level ever falls.", rising),
        Check("Lemma 47", "A left vertex's neighbours never lie below the level at which it arrived.", within_reach),
        Check(
            "Lemmas 18, 48",
            "At all times and for each level α, the left vertices that have climbed to α or above are fewer than α "
            "times the right vertices at α or above.",
            few_climb,
        ),
        Check(
            "Lemmas 19, 49",
            "At the end, for each level α, a largest matching uses enough right vertices at α or above for the kept "
            "left vertices that arrived at α or above, and for the dropped ones that it matches.",
            _have_room(space, edges, levels, first_levels),
        ),
        Check(
            "Theorems 20, 50",
            f"The ratio of sparsify is at least 1 − 1/e. Here it matches {matched:,} edges, and the largest matching "
            f"has {largest:,}.",
            matched >= (1 - 1 / math.e) * largest,
        ),
    ]


def _levels(space: EdgeSpace, kept: Array) -> dict[int, Fraction]:
    return {vertex: 1 / ratio for vertex, ratio in _rights_per_left(space, skeleton(space, kept)).items()}


def _stay_within_reach(
    space: EdgeSpace, edges: Array, levels: dict[int, Fraction], first_levels: dict[int, Fraction]
) -> bool:
    # Floats keep the order of fractions this simple, and let every edge be compared at once.
    now, at_arrival = np.zeros((2, space.vertices))
    now[list(levels)] = list(map(float, levels.values()))
    at_arrival[list(first_levels)] = list(map(float, first_levels.values()))
    return bool((now[edges[:, 1]] >= at_arrival[edges[:, 0]]).all())


def _few_climb(levels: dict[int, Fraction], first_levels: dict[int, Fraction]) -> bool:
    """The paper's α − Δ, for a Δ as small as one likes, is a strict inequality."""
    for alpha in set(levels.values()):
        high = [vertex for vertex, level in levels.items() if level >= alpha]
        climbers = sum(vertex in first_levels and first_levels[vertex] < alpha for vertex in high)
        rights = sum(vertex not in first_levels for vertex in high)
        if climbers >= alpha * rights:
            return False
    return True


def _have_room(space: EdgeSpace, edges: Array, levels: dict[int, Fraction], first_levels: dict[int, Fraction]) -> bool:
    """Equation 37, for a maximum matching of the whole graph that has all the left vertices that were kept."""
    held = [vertex for vertex in levels if vertex in first_levels]
    matching = matching_that_prefers(space, edges, np.array(held, np.int64))
    matched = set(matching.ravel().tolist())
    dropped_but_matched = sum(left not in levels for left, _ in matching.tolist())

    for alpha in set(levels.values()):
        rights = [vertex for vertex, level in levels.items() if level >= alpha and vertex not in first_levels]
        arrived_there = sum(first_levels[vertex] >= alpha for vertex in held)
        gaps = sum(vertex not in matched for vertex in rights)
        if len(rights) < arrived_there + gaps + dropped_but_matched:
            return False
    return matched.issuperset(held)
