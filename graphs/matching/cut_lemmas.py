"""Check the proofs of the skeleton's ratios 2/3 and 3/4, with one graph as Alice's.

Against most inputs of Bob's the skeleton loses nothing, and the lemmas are then empty. So each Bob here is built as in
the proof of Corollary 40. He takes a random set A of left vertices, and the set B of right ones that the skeleton does
not join to A. He then matches new vertices to all the others, so that only edges between A and B are of use.

A *saturating cut* is kept as its vertex cover A₂ ∪ B₁, which is as large as a maximum matching and meets every edge.

Source: Goel, Kapralov and Khanna, "On the communication and streaming complexity of maximum bipartite matching",
Appendices D and E, and Lemma 71.
"""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ...coding.arrays import Array
from ...coding.coins import Coins
from ..edge_space import EdgeSpace
from .claims import Check
from .matchings import maximum_matching
from .skeleton import Skeleton
from .skeleton_lemmas import matching_that_prefers

BOBS = 20


@dataclass(frozen=True)
class _Pair:
    expansion: Fraction
    on_left: bool
    givers: set[int]


class _Game:
    """Alice's graph and skeleton, with one Bob."""

    def __init__(self, space: EdgeSpace, edges: Array, found: Skeleton, blocked: Array) -> None:
        assert space.sides is not None
        self.space = EdgeSpace(space.vertices + len(blocked), np.append(space.sides, ~space.sides[blocked]))
        bob = self.space.left_first(np.column_stack([blocked, space.vertices + np.arange(len(blocked))]))
        self.everything = np.concatenate([edges, bob])
        seen_by_bob = np.concatenate([space.left_first(found.edges), bob])

        self.optimum = len(maximum_matching(self.space, self.everything))
        self.cover = _vertex_cover(self.space, seen_by_bob)
        self.crossing = edges[~np.isin(edges, list(self.cover)).any(axis=1)]
        """Alice's edges from A₁ to B₂. The paper's M* is a maximum matching of these."""
        self.missed = maximum_matching(space, self.crossing).tolist()

        self.forest = found.edges.tolist()
        givers = defaultdict(set)
        for vertex in np.flatnonzero(found.is_giver).tolist():
            givers[Fraction(*found.expansion[vertex].tolist()), not space.sides[vertex]].add(vertex)
        self.pairs = [_Pair(expansion, on_left, members) for (expansion, on_left), members in givers.items()]

    @property
    def ratio(self) -> Fraction:
        return Fraction(len(self.cover), self.optimum) if self.optimum else Fraction(1)

    def neighbours(self, vertices: set[int]) -> set[int]:
        """In the skeleton."""
        return {v for u, v in self.forest if u in vertices} | {u for u, v in self.forest if v in vertices}

    def sizes_add_up(self) -> bool:
        """Lemma 35: the parts of ALG′ are disjoint and in the cover, and OPT′ − ALG′ = |M*| is at most z* + Σ z_j."""
        ends = {vertex for edge in self.missed for vertex in edge}
        expanding = [pair.givers for pair in self.pairs if pair.expansion > 1]
        perfect = {vertex for pair in self.pairs if pair.expansion == 1 for vertex in pair.givers}
        perfect |= self.neighbours(perfect)

        parts = [givers & self.cover for givers in expanding]
        parts += [self.neighbours(givers & ends) for givers in expanding]
        parts.append(self.neighbours(perfect & ends))
        z_star = sum(perfect.issuperset(edge) for edge in self.missed)
        z_sum = sum(len(givers & ends) for givers in expanding)

        in_cover = set().union(*parts) & self.cover
        sizes_add = len(in_cover) == sum(map(len, parts)) and len(parts[-1]) == len(perfect & ends)
        return sizes_add and len(self.missed) <= z_star + z_sum

    def covered_givers_reach_few(self) -> bool:
        """Lemma 36."""
        return all(
            len(self.neighbours(pair.givers & self.cover) - self.cover)
            <= pair.expansion * len(pair.givers & self.cover)
            for pair in self.pairs
        )

    def can_match_left_givers(self) -> bool:
        """Lemma 41, for the set S that Theorem 43 uses."""
        givers = [vertex for pair in self.pairs if pair.on_left for vertex in pair.givers]
        matching = matching_that_prefers(self.space, self.everything, np.array(givers, np.int64))
        return len(matching) == self.optimum and set(givers) <= set(matching[:, 0].tolist())

    def cut_is_one_sided(self) -> bool:
        """Lemma 42's three parts."""
        left_pairs = [pair for pair in self.pairs if pair.on_left]
        right_givers_covered = all(pair.givers <= self.cover for pair in self.pairs if not pair.on_left)
        uncovered_expand = all(
            len(self.neighbours(pair.givers - self.cover) & self.cover)
            >= pair.expansion * len(pair.givers - self.cover)
            for pair in left_pairs
        )
        expansion = {v: pair.expansion for pair in left_pairs for v in pair.givers | self.neighbours(pair.givers)}
        crossing_go_down = all(
            left in expansion and right in expansion and expansion[right] <= expansion[left]
            for left, right in self.crossing.tolist()
        )
        return right_givers_covered and uncovered_expand and crossing_go_down


def _vertex_cover(space: EdgeSpace, edges: Array) -> set[int]:
    """König's: the right vertices that alternating paths reach from free left ones, and the left ones they miss."""
    partner = {right: left for left, right in maximum_matching(space, edges).tolist()}
    reached = set(space.left.tolist()) - set(partner.values())
    while True:
        rights = set(edges[np.isin(edges[:, 0], list(reached)), 1].tolist())
        further = {partner[right] for right in rights} - reached
        if not further:
            return rights | (set(space.left.tolist()) - reached)
        reached |= further


def check_cuts(space: EdgeSpace, edges: Array, found: Skeleton, coins: Coins) -> list[Check]:
    """The left end comes first in `edges`."""
    forest = space.left_first(found.edges)
    both_sides, one_side = [], []
    for _ in range(BOBS):
        in_a = coins.uniform(len(space.left)) < 1 / 2
        outside_b = np.unique(forest[np.isin(forest[:, 0], space.left[in_a]), 1])
        both_sides.append(_Game(space, edges, found, np.concatenate([space.left[~in_a], outside_b])))
        one_side.append(_Game(space, edges, found, outside_b))

    games = both_sides + one_side
    n = max(len(space.left), len(space.right))
    most_lost = max(game.optimum - len(game.cover) for game in games)
    return [
        Check(
            "Lemmas 9, 35",
            "Take a largest matching of the edges that C does not touch. Each of its edges can be charged to a part of "
            "C, and these parts are disjoint.",
            all(game.sizes_add_up() for game in games),
        ),
        Check(
            "Lemmas 10, 36",
            "If k vertices of a pair's S are in C, the skeleton joins them to at most k times its expansion vertices "
            "outside C.",
            all(game.covered_givers_reach_few() for game in games),
        ),
        _check_ratio("Theorems 11, 38", "may touch both sides of the graph", both_sides, Fraction(2, 3)),
        Check(
            "Lemma 71",
            f"Having only the skeleton may cost Bob at most {n / 2:g} matched edges, which is half the size of the "
            f"larger side. Here it costs at most {most_lost:,}.",
            2 * most_lost <= n,
        ),
        Check(
            "Lemmas 14, 41",
            "If Bob's edges touch only the right side, some largest matching of both players' edges covers every S "
            "that is on the left.",
            all(game.can_match_left_givers() for game in one_side),
        ),
        Check(
            "Lemma 42",
            "If Bob's edges touch only the right side, each edge that C does not touch has both ends in pairs whose S "
            "is on the left.",
            all(game.cut_is_one_sided() for game in one_side),
        ),
        _check_ratio("Theorems 15, 43", "touch only the right side of the graph", one_side, Fraction(3, 4)),
    ]


def _check_ratio(result: str, sharing: str, games: list[_Game], promised: Fraction) -> Check:
    worst = min(game.ratio for game in games)
    claim = (
        f"If Bob's edges {sharing}, his ratio is at least {promised}. "
        f"The worst on {len(games)} inputs for him is {float(worst):.3f}."
    )
    return Check(result, claim, worst >= promised)
