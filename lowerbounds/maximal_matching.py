"""Khanna, Konrad and Dark's bounds for streams with at most K deletions."""

import math

from ..coding.subsets import log2_binomial
from ..graphs.families.generators import BipartiteGnp, Gnp
from ..problems.maximal_matching import MatchingStream, MaximalMatching
from .common.bound import Bound, Conduct
from .common.streams import adjacency_matrix, is_one_pass
from .common.tricks import MOST_ERROR

KHANNA_KONRAD_DARK = 'Khanna, Konrad and Dark, "Streaming Maximal Matching with Bounded Deletions"'


def bounds(problem: MaximalMatching, conduct: Conduct) -> list[Bound]:
    """The space that one pass needs: randomised, deterministic, and for an approximation.

    Source: Khanna, Konrad and Dark, "Streaming Maximal Matching with Bounded Deletions", Theorems 2 and 3; Dark and
    Konrad, "Optimal lower bounds for matching and vertex cover in dynamic graph streams".
    """
    n, k = problem.vertices, max(problem.budget, 1)
    one_pass = is_one_pass(problem, conduct)
    return [
        Bound(
            "randomised-shape",
            "shape",
            n * min(math.sqrt(k), n),
            "A one-pass algorithm that outputs a maximal matching with probability 2/3 needs Ω(n√K) bits on the "
            "hardest streams with n vertices and K deletions.",
            measure="state_bits",
            applies=one_pass,
            source=f"{KHANNA_KONRAD_DARK}, Theorem 2.",
        ),
        Bound(
            "deterministic-shape",
            "shape",
            n * min(k, n),
            "A deterministic one-pass algorithm needs Ω(nK) bits on the hardest streams with n vertices and K ≤ n "
            "deletions.",
            measure="state_bits",
            applies=one_pass,
            source=f"{KHANNA_KONRAD_DARK}, Theorem 3.",
        ),
        approximation_shape(problem, conduct),
        adjacency_matrix(problem),
    ]


def approximation_shape(problem: MatchingStream, conduct: Conduct) -> Bound:
    return Bound(
        "approximation-shape",
        "shape",
        problem.vertices + problem.budget,
        "A one-pass algorithm that finds a constant share of the largest matching needs Ω(n + K) bits on the hardest "
        "streams with n vertices and K deletions.",
        measure="state_bits",
        applies=is_one_pass(problem, conduct),
        source='Dark and Konrad, "Optimal lower bounds for matching and vertex cover in dynamic graph streams".',
    )


def cheap_trick(problem: MaximalMatching) -> str | None:
    # With no deletions the greedy matching is right on every stream, so it is no trick.
    if problem.adversary != "random" or not problem.budget or type(problem.graph) not in (Gnp, BipartiteGnp):
        return None
    # Each deletion hits one of the at most n/2 matched edges with chance at most (n/2)/edges.
    most_matched = problem.vertices / 2
    if problem.budget * most_matched > MOST_ERROR * problem.graph.expected_edges:
        return None
    return (
        "So few random deletions hardly ever hit a matched edge, so a greedy matching that ignores them solves "
        'maximal-matching. Set adversary = "matched".'
    )


def bits_learnt(k: int, edges: int) -> float:
    """What it is worth to know this many of the 2k neighbours of an A-vertex of `deletion-hard`."""
    return log2_binomial(3 * k, 2 * k) - log2_binomial(3 * k - edges, 2 * k - edges)


def deterministic_bound(n: int, k: int, applies: bool) -> Bound:
    statement = (
        "If a deterministic algorithm outputs a maximal matching on every stream with n vertices and K deletions, "
        "its largest state has at least (n/4)·(log₂ C(3K, K) − log₂ C(2K − 1, K − 1)) bits."
    )
    a_vertices = n // 4
    bits = a_vertices * bits_learnt(k, k + 1)
    source = f"The argument is Theorem 3 of {KHANNA_KONRAD_DARK}. The finite statement is this project's own."
    return Bound(
        "deterministic-compression", "proved", bits, statement, measure="state_bits", applies=applies, source=source
    )
