"""From a matching cover's LP to induced matchings, and from those back to covers.

Source: Goel, Kapralov and Khanna, "On the communication and streaming complexity of maximum bipartite matching",
Lemma 68 and Theorem 63.
"""

import math
from fractions import Fraction

import numpy as np

from ...coding.arrays import Array
from ..edge_space import EdgeSpace
from .covers import RoundedCover
from .matchings import maximum_matching


def induced_matchings(space: EdgeSpace, edges: Array, solved: RoundedCover, size: int, delta: Fraction) -> list[Array]:
    """Lemma 68: matchings of at least (1 − δ)·size edges, each of which is induced in the union of them all.

    Each selected critical pair offers a perfect matching, and loses the edges that another selected pair spans. It is
    good, and stays, if it loses at most δ·size.
    """
    numbers = space.numbers(edges)
    spans = solved.weighted_spans
    offers = [np.isin(numbers, space.numbers(maximum_matching(space, edges[span]))) for span in spans]
    if not offers:
        return []

    most_lost = math.floor(delta * size)
    chances = [delta * weight / 2 for weight in solved.pair_weights]
    selected = _select(np.array(offers), spans, chances, most_lost)

    spanned_once = spans[selected].sum(axis=0) == 1
    remainders = [edges[offers[pair] & spanned_once] for pair in selected]
    return [space.left_first(matching) for matching in remainders if len(matching) >= size - most_lost]


def _select(offers: Array, spans: Array, chances: list[Fraction], most_lost: int) -> list[int]:
    """Fix the proof's coins one at a time, by the method of conditional expectations.

    The proof selects each pair with its chance, and shows only that some outcome has over δZ*/4 good pairs. At a small
    δ that outcome is too rare to wait for. By Markov's inequality, the mean number of good pairs is at least

        Σᵢ pᵢ·(1 − Σⱼ pⱼ·takes[i, j]/(most_lost + 1)),

    which starts above δZ*/4. It is linear in each pᵢ, so moving pᵢ to the better of 0 and 1 never lowers it.
    """
    takes = offers.astype(np.int64) @ spans.T.astype(np.int64)  # the edges of pair i's matching that pair j spans
    np.fill_diagonal(takes, 0)
    clashes = (takes + takes.T).tolist()

    chances = list(chances)
    for pair in sorted(range(len(chances)), key=chances.__getitem__, reverse=True):
        expected_clashes = sum(chance * clash for chance, clash in zip(chances, clashes[pair], strict=True))
        chances[pair] = Fraction(expected_clashes < most_lost + 1)
    return [pair for pair, chance in enumerate(chances) if chance]


def count_for_cover(matchings: list[Array], delta: Fraction) -> tuple[int, int]:
    """Theorem 63, at the largest ε for which every matching has (1 + δ)·εn edges.

    Returns the loss ⌊εn⌋ that a cover is allowed, and the fewest edges that it can have. Between an induced
    matching's own vertices there are no other edges, so a cover leaves out at most that many of each.
    """
    loss = math.floor(min(map(len, matchings), default=0) / (1 + delta))
    return loss, sum(len(matching) - loss for matching in matchings)
