"""Bounds for distributed sketching of a spanning forest."""

import math
from statistics import fmean

import numpy as np

from ..graphs.families.generators import BipartiteGnp, Gnp, RandomTree
from ..graphs.families.nelson_yu import Copies, NelsonYu, NelsonYuMixed
from ..graphs.source import GraphSource
from ..problems.spanning_forest import SpanningForest
from .common.bound import Bound, Conduct
from .common.tricks import MOST_ERROR
from .ur import NELSON_YU

# From here up, ⌊log₂ n⌋ neighbours and their count take at most half of an adjacency row.
_FEWEST_VERTICES_FOR_A_TRICK = 64


def bounds(problem: SpanningForest, conduct: Conduct) -> list[Bound]:
    """The bits that all vertices must send to name a random tree, and the growth of one vertex's message.

    Source: Nelson and Yu, "Optimal Lower Bounds for Distributed and Streaming Spanning Forest Computation", Theorem
    1. Counting trees is folklore.
    """
    n = problem.graph.vertices
    return [
        Bound(
            "tree-counting",
            "proved",
            lambda success: max(success * (n - 2) * math.log2(n) - 1, 0),
            "On random-tree only, the referee must name one of the n^(n−2) trees on n vertices. To succeed with "
            "probability p, the vertices must send p·(n − 2)·log₂ n − 1 bits in all.",
            applies=type(problem.graph) is RandomTree,  # a subclass may draw other graphs
            source="Folklore: Fano's inequality, with Cayley's count of labelled trees.",
        ),
        Bound(
            "sketching-shape",
            "shape",
            math.log2(n) ** 3,
            "On the hardest graphs of n vertices, the average vertex must send Ω(log³ n) bits (Nelson and Yu, Theorem "
            "1).",
            measure="player_bits",
            source=f"{NELSON_YU}, Theorem 1.",
        ),
        Bound(
            "adjacency", "baseline", n - 1, "Each vertex sends one bit for every other vertex.", measure="player_bits"
        ),
    ]


def cheap_trick(problem: SpanningForest) -> str | None:
    n = problem.graph.vertices
    if n < _FEWEST_VERTICES_FOR_A_TRICK or not _is_spanned_by_samples(problem.graph, math.floor(math.log2(n))):
        return None
    return (
        "On these graphs no sketch is needed: if each vertex names up to log₂ n random neighbours, they nearly always "
        "hold a spanning forest. To defeat that, set "
        'graph = { generator = "nelson-yu", n = 16384, universe = 32, size = 32 }.'
    )


def _is_spanned_by_samples(graph: GraphSource, neighbours: int) -> bool:
    """Samples miss a small cut between vertices of high degree, and these generators hardly ever make one."""
    if type(graph) is Copies:
        return _is_spanned_by_samples(graph.graph, neighbours)
    if type(graph) is NelsonYu or type(graph) is NelsonYuMixed:
        return _middle_vertices_cut_off(graph, neighbours) <= MOST_ERROR
    return type(graph) in (Gnp, BipartiteGnp, RandomTree)


def _middle_vertices_cut_off(graph: NelsonYu, neighbours: int) -> float:
    """About how many, on average, name only their own block, and are named by no right vertex."""
    from scipy.stats import binom

    sets, middle, right = graph.parts
    if sets.size <= neighbours:
        return 0.0

    # The chance that a right vertex passes over one given neighbour, averaged over how many others it has.
    edge_chance = (sets.size - fmean(sets.subset_sizes)) / right
    others = np.arange(neighbours, middle)
    passed_over = float(binom.pmf(others, middle - 1, edge_chance) @ (1 - neighbours / (others + 1)))

    chances = []
    for in_block in sets.subset_sizes:
        names_only_its_block = math.comb(in_block, neighbours) / math.comb(sets.size, neighbours)
        chances.append(names_only_its_block * passed_over ** (sets.size - in_block))
    return middle * fmean(chances)
