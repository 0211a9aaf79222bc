"""A maximal matching of what a stream with few deletions leaves (Khanna, Konrad and Dark)."""

import math
from typing import Any, Literal

import numpy as np
from pydantic import Field

from ..coding.arrays import Array
from ..coding.coins import Coins
from ..graphs.graph import Graph
from ..players.problem import Instance, Verdict
from .outputs import as_edges
from .streams import StreamProblem


class MatchingStream(StreamProblem):
    """A stream whose answer is a matching, with an adversary who chooses the deletions."""

    answer = "matching"
    adversary: Literal["random", "matched", "levels"] = Field(
        "random",
        description="which edges are deleted: `random` ones, those `matched` by successive greedy matchings, or "
        "equally many from each of the first √K such `levels`",
    )

    def victims(self, edges: Array, count: int, coins: Coins) -> Array:
        if self.adversary == "random" or not count:
            return super().victims(edges, count, coins)
        from ..graphs.matching.hierarchy import greedy_levels

        level_count = math.isqrt(count - 1) + 1  # ⌈√count⌉
        level = greedy_levels(self.vertices, edges, level_count)
        in_a_level = level < level_count

        # Edges in no level come last, and serve only when the levels run out.
        candidates = np.flatnonzero(in_a_level) if in_a_level.sum() >= count else np.arange(len(edges))
        candidates = candidates[coins.permutation(len(candidates))]
        by_level = candidates[np.argsort(level[candidates], kind="stable")]
        if self.adversary == "matched":
            return by_level[:count]

        # Take the first edge of every level, then the second of every level, and so on.
        sorted_levels = level[by_level]
        place_in_level = np.arange(len(by_level)) - np.searchsorted(sorted_levels, sorted_levels)
        in_no_level = sorted_levels == level_count
        in_turn = np.lexsort((place_in_level, in_no_level))
        return by_level[in_turn[:count]]


class MaximalMatching(MatchingStream):
    """Players in a row each hold part of a stream of edges with at most K deletions. The last must output a maximal
    matching, one to which no remaining edge can be added.

    Each player's input is a NumPy array with a row (u, v, sign) for each update, where the sign is +1 to insert the
    edge and −1 to delete it. All players know `me.known.vertices`, the number of vertices, and `me.known.deletions`,
    which is K. The output is a list of edges (u, v).
    """

    def judge(self, instance: Instance, output: Any) -> Verdict:
        graph, edges = instance.truth, as_edges(output)
        if not is_matching(graph, edges):
            return Verdict(False, {"size": 0})
        return Verdict(not len(free_edges(graph, edges)), {"size": len(edges)})


def free_edges(graph: Graph, matching: Array) -> Array:
    """Those with neither end in the matching. A maximal matching leaves none."""
    matched = np.bincount(matching.ravel(), minlength=graph.vertices) > 0
    has_matched_end = matched[graph.edges[:, 0]] | matched[graph.edges[:, 1]]
    return graph.edges[~has_matched_end]


def is_matching(graph: Graph, edges: Array) -> bool:
    """Whether these are true edges that share no vertex."""
    return bool(graph.has_edges(edges).all()) and len(np.unique(edges)) == edges.size
