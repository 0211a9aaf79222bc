"""Bounds and guaranteed ratios for approximate bipartite matching."""

import math
from collections.abc import Callable

import numpy as np

from ..graphs.families.lambdas import Lambda, LambdaPlus, LambdaVertex
from ..problems.matching import Matching
from .common.bound import Bound, Conduct
from .common.streams import adjacency_matrix, is_one_pass
from .maximal_matching import KHANNA_KONRAD_DARK, approximation_shape

_GOEL_KAPRALOV_KHANNA = (
    'Goel, Kapralov and Khanna, "On the communication and streaming complexity of maximum bipartite matching"'
)
_KONRAD_NAIDU = 'Konrad and Naidu, "On Two-Pass Streaming Algorithms for Maximum Bipartite Matching"'
_ROUNDING_MARGIN = 1e-9


def bounds(problem: Matching, conduct: Conduct) -> list[Bound]:
    """The cost of a good ratio, and the ratio that the protocol is known to reach.

    Source: Goel, Kapralov and Khanna, "On the communication and streaming complexity of maximum bipartite
    matching", Lemmas 57 and 61 and Theorems 11, 15 and 50; Konrad and Naidu, "On Two-Pass Streaming Algorithms for
    Maximum Bipartite Matching", Theorem 2; Khanna, Konrad and Dark, "Streaming Maximal Matching with Bounded
    Deletions", Theorem 4. With deletions, the shape is that of `approximation_shape`. `lambda-counting` is this
    project's own: see `docs/proofs/matching.md`.
    """
    shapes = [approximation_shape(problem, conduct)] if problem.budget else _barrier_shapes(problem, conduct)
    found = [_counting(problem, conduct), *shapes, _baseline(problem), _guarantee(problem, conduct)]
    return [bound for bound in found if bound is not None]


def _barrier_shapes(problem: Matching, conduct: Conduct) -> list[Bound]:
    """With one side shared a skeleton gets 3/4 from a linear number of edges, so the barrier moves up to there."""
    n = max(problem.vertices, 4)  # so that log log n is at least 1
    growth = n ** (1 + 1 / math.log2(math.log2(n)))
    one_pass = is_one_pass(problem, conduct)
    by_vertex = problem.dealing == "vertex"

    two_thirds = Bound(
        "two-thirds-shape",
        "shape",
        growth,
        "A one-way protocol that finds more than 2/3 of the largest matching, by a fixed margin, needs "
        "n^(1 + Ω(1/log log n)) bits on the hardest inputs with n vertices. "
        "The constant in the exponent is unknown too.",
        applies=one_pass and not by_vertex,
        source=f"{_GOEL_KAPRALOV_KHANNA}, Corollary 59.",
    )
    three_quarters = Bound(
        "three-quarters-shape",
        "shape",
        growth,
        "Even if no left vertex has edges from two players, a one-way protocol that finds more than 3/4 of the "
        "largest matching, by a fixed margin, needs n^(1 + Ω(1/log log n)) bits on the hardest inputs with n "
        "vertices. The constant in the exponent is unknown too.",
        applies=one_pass,
        source=f"{_GOEL_KAPRALOV_KHANNA}, Lemma 61.",
    )
    return [two_thirds, three_quarters] if by_vertex else [two_thirds]


def _baseline(problem: Matching) -> Bound:
    if isinstance(problem.graph, Lambda) and problem.has_own_split:
        t, r, _ = problem.graph.matchings.shape
        statement = "Alice can send a bit for each edge of the public Ruzsa-Szemerédi graph."
        return Bound("rs-bitmap", "baseline", t * r, statement)
    return adjacency_matrix(problem)


def _counting(problem: Matching, conduct: Conduct) -> Bound | None:
    family = problem.graph
    if not isinstance(family, Lambda):
        return None

    t, r, _ = family.matchings.shape
    is_bundled = type(family) in (Lambda, LambdaPlus, LambdaVertex)  # a subclass may draw other graphs
    return Bound(
        "lambda-counting",
        "proved",
        bits_for_special_edges(t, r, family.kept),
        "Alice holds K of the r edges in each of t matchings, and does not know which matching Bob needs. If he "
        "outputs x of its edges on average, a one-way message needs t·(log₂ C(r, K) − log₂ C(r − x, K − x) − 1) bits. "
        "A run measures x/K as `special_share`, and `commbits bound` takes x/K to be the success that you give.",
        applies=conduct.one_way and is_bundled and problem.has_own_split and problem.players == 2,
        share="special_share",
        source=f"The distribution and the idea are from {_GOEL_KAPRALOV_KHANNA}, Lemma 57. "
        "The finite statement and its proof are this project's own.",
    )


def bits_for_special_edges(t: int, r: int, kept: int) -> Callable[[float], float]:
    """t·(g(x) − 1), as a function of the share x/kept. Alice holds j given edges of a matching with chance 2^−g(j)."""
    # Given that she holds j edges, she holds one more with chance (kept − j)/(r − j).
    j = np.arange(kept)
    g = np.append(0, np.cumsum(np.log2((r - j) / (kept - j)))) * (1 - _ROUNDING_MARGIN)
    counts = np.arange(kept + 1.0)

    def bits_needed(share: float) -> float:
        return max(t * (float(np.interp(share * kept, counts, g)) - 1), 0)

    return bits_needed


def two_pass_ratio(p: float, d: int) -> float:
    """Konrad and Naidu's Theorem 2."""
    if p <= d * (math.sqrt(2) - 1):
        return 0.5 + (1 / (d + p) - 1 / (2 * d)) * p
    return 0.5 + (d - p) / (6 * d + 2 * p)


def _guarantee(problem: Matching, conduct: Conduct) -> Bound | None:
    """The ratio that this protocol, or the streaming algorithm inside it, is proved to reach in this setting."""
    entry = conduct.protocol
    if entry.get("name") == "stream":
        entry = entry.get("algorithm", {})
    name = entry.get("name")
    two_players = problem.players == 2
    by_vertex = problem.dealing == "vertex"
    is_maximal = name == "hierarchical" or (name == "greedy" and not problem.budget)

    def at_least(ratio: float, statement: str, source: str) -> Bound:
        return Bound(f"{name}-ratio", "guarantee", ratio, statement, measure="ratio", source=source)

    if name == "skeleton" and two_players:
        ratio, theorem = (3 / 4, "Theorem 15") if by_vertex else (2 / 3, "Theorem 11")
        share = "3/4" if by_vertex else "2/3"
        why = ", because the players share only one side" if by_vertex else ""
        statement = f"With Alice's skeleton, Bob always finds at least {share} of the largest matching{why}."
        return at_least(ratio, statement, f"{_GOEL_KAPRALOV_KHANNA}, {theorem}.")
    if name == "sparsify" and by_vertex:
        statement = "If each left vertex arrives with all its edges, the ratio of sparsify is at least 1 − 1/e."
        return at_least(1 - 1 / math.e, statement, f"{_GOEL_KAPRALOV_KHANNA}, Theorem 50.")
    if name == "budgeted":
        statement = "The algorithm finds at least 1/(2 + ε) of the largest matching, where ε is its `epsilon`."
        return at_least(1 / (2 + entry["epsilon"]), statement, f"{KHANNA_KONRAD_DARK}, Theorem 4.")
    if name == "few-pass":
        return Bound(
            "few-pass-ratio",
            "mean",
            1 / 14 - entry["eta"],
            "On every stream, few-pass finds an expected share of at least 1/14 − η of the largest matching, where η "
            "is its parameter `eta`.",
            measure="ratio",
            source="This project's own proof, for its reconstruction of the algorithm.",
        )
    if is_maximal:
        return at_least(1 / 2, "A maximal matching has at least half as many edges as the largest.", "Folklore.")
    if name == "maximum-matching" and two_players:
        statement = "One of the two players holds at least half of the largest matching, so Bob finds at least half."
        return at_least(1 / 2, statement, "Folklore.")
    if name == "two-pass":
        return Bound(
            "two-pass-ratio",
            "limit",
            two_pass_ratio(entry["p"], entry["d"]),
            "As graphs grow, the least share of the largest matching that two-pass finds tends to 1/2 + p/(d + p) − "
            "p/(2d) if p ≤ d·(√2 − 1), and to 1/2 + (d − p)/(6d + 2p) otherwise. Here p and d are its parameters.",
            measure="ratio",
            source=f"{_KONRAD_NAIDU}, Theorem 2.",
        )
    return None
