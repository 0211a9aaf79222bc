"""Look at the objects behind the matching bounds directly, with no protocol."""

import math
from collections import Counter
from dataclasses import asdict, dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from ..._errors import InputError
from ...coding.coins import Coins
from ...graphs.edge_space import EdgeSpace
from ...graphs.families.rs_measures import joined_sizes, measure_lop_sided
from ...graphs.families.ruzsa_szemeredi import RsFamily, check_rs
from ...graphs.graph import Graph
from ...graphs.matching import covers
from ...graphs.matching.certificate import check_certificate
from ...graphs.matching.claims import Check
from ...graphs.matching.cut_lemmas import check_cuts
from ...graphs.matching.induced import count_for_cover, induced_matchings
from ...graphs.matching.matchings import maximum_matching
from ...graphs.matching.skeleton import skeleton
from ...graphs.matching.skeleton_lemmas import check_arrivals, check_structure
from ...lowerbounds.common import factor_lps
from ...lowerbounds.common.two_pass_lemmas import check_two_pass
from ...problems.matching import Matching
from ..configs.builder import Builder
from ..measures.results import Document

_ROUNDING_ERROR = 1e-9
_LARGEST_SIDE_FOR_LEMMAS = 200


@dataclass(frozen=True)
class RsReport(Document):
    """A Ruzsa-Szemerédi graph, checked from its edges alone.

    Attributes
    ----------
    rs : dict
        The family's name and parameters.
    left, right : int
        The number of vertices on each side.
    r : int
        The size of the smallest of its matchings.
    t : int
        The number of its matchings.
    witness : str or None
        Why it is not a Ruzsa-Szemerédi graph, or None if it is one.
    lop_sided : dict or None
        For a lop-sided family with edges, what is `measured` beside what the lemma has `claimed`. Each has the ratio
        `epsilon` of the sides, and the least `left_share` and `right_share` that a matching covers. `matched_inside`
        is the least share of the left side that the graph can match into one matching's right vertices. The claimed
        `degree` of a left vertex in a matching stands against the measured `least_degree` and `most_degree`.
    joined : list of int or None
        For a family whose matchings come in twos, the size of each such union that is itself a matching.
    """

    rs: dict[str, Any]
    left: int
    right: int
    r: int
    t: int
    witness: str | None
    lop_sided: dict[str, dict[str, float]] | None
    joined: list[int] | None


@dataclass(frozen=True)
class SkeletonReport(Document):
    """The matching skeleton of a bipartite graph.

    Attributes
    ----------
    graph_edges : int
        The number of edges in the whole graph.
    pairs : list of dict
        Each pair (S, T): the `side` that S lies on, the `expansion` |T|/|S| as text, and the sizes `s` and `t`.
    forest : list of [str, str]
        The skeleton's edges, by the names of their ends.
    """

    graph_edges: int
    pairs: list[dict[str, Any]]
    forest: list[list[str]]


@dataclass(frozen=True)
class CoverReport(Document):
    """Three subgraphs of a small bipartite graph, compared as ε-matching covers.

    Attributes
    ----------
    graph_edges : int
        The number of edges in the whole graph.
    epsilon : float
        The ε that was aimed at, rounded so that εn is a positive whole number. Here n is the size of the larger side.
    critical_pairs : int
        How many pairs of sets, of εn vertices each, have a perfect matching between them.
    lp_optimum : float
        The least total weight on the edges with which every critical pair spans at least 1.
    covers : list of dict
        Each with its `name`, its `edges`, and the least `epsilon` for which it is a cover.
    certificate : dict
        All that `checks` is made from, with vertices by name. The graph is `edges`, left end first, with `n` and
        `size` = εn. `primal` has a weight for each edge, and `dual` lists critical pairs, each with its `left`, `right`
        and `weight`. Together they prove `lp_optimum`. These weights and `delta` are fractions, as text. `cover` is
        the rounded cover, and `matchings` are the induced matchings. A cover of their union that loses at most `loss`
        edges between any two sets has at least `least_cover` edges. `subgraph_cover` is one such cover. It can spare
        no edge, but need not be the smallest.
    checks : list of Check
        What separate code found when it read the certificate. Each has a `result`, a `claim` and whether it `holds`.
    """

    graph_edges: int
    epsilon: float
    critical_pairs: int
    lp_optimum: float
    covers: list[dict[str, Any]]
    certificate: dict[str, Any]
    checks: list[Check]


@dataclass(frozen=True)
class LemmaReport(Document):
    """The finite lemmas of the two papers on matching, checked on one bipartite graph.

    Attributes
    ----------
    graph_edges : int
        The number of edges in the graph.
    checks : list of Check
        Each has the `result` as its paper numbers it, the `claim` that was checked, and whether it `holds`.
    """

    graph_edges: int
    checks: list[Check]


@dataclass(frozen=True)
class FactorReport(Document):
    """The worst-case approximation ratios of Goel, Kapralov and Khanna, each found by solving a linear program.

    Attributes
    ----------
    steps : int
        How many values of the expansion the programs allow.
    one_way : float
        The ratio of the skeleton as a one-way message.
    shared_side : float
        The same where the players share only one side of the graph.
    vertex_arrivals : float
        The ratio of the algorithm `sparsify` on a stream of vertex arrivals.
    one_way_chain : list of float
        The ratios from the three programs of the paper's Figure 1, of which `one_way` is the second. By Lemma 37, none
        is above the one before.
    """

    steps: int
    one_way: float
    shared_side: float
    vertex_arrivals: float
    one_way_chain: list[float]


def inspect_rs(spec: dict[str, Any]) -> RsReport:
    builder = Builder(Path.cwd())
    family = builder.part(RsFamily, spec)
    graph = family.graph
    checked = check_rs(graph)
    return RsReport(
        builder.describe(family),
        graph.left,
        graph.right,
        checked.r,
        checked.t,
        checked.witness,
        lop_sided=_lop_sided(family),
        joined=joined_sizes(graph) if family.paired else None,
    )


def _lop_sided(family: RsFamily) -> dict[str, dict[str, float]] | None:
    shape = family.shape
    if shape is None or (measured := measure_lop_sided(family.graph)) is None:
        return None
    claimed = {
        "epsilon": float(shape.epsilon),
        "degree": float(shape.degree),
        "left_share": float(shape.gamma),
        "right_share": float(1 - shape.gamma),
        "matched_inside": 1.0,
    }
    return {"claimed": claimed, "measured": asdict(measured)}


def _problem(spec: Any, double_cover: bool) -> Matching:
    problem = Builder(Path.cwd()).problem({"name": "matching", "graph": spec, "double_cover": double_cover}, "")
    assert isinstance(problem, Matching)
    return problem


def _limit_sides(space: EdgeSpace, largest: int, reason: str) -> int:
    """The size of the larger side, if it is within the limit."""
    n = max(len(space.left), len(space.right))
    if n > largest:
        raise InputError(f"{reason}, so a side is limited to {largest} vertices, not {n}. Use a smaller graph.")
    return n


def _named(graph: Graph, edges: np.ndarray) -> list[list[str]]:
    return [[graph.name(u), graph.name(v)] for u, v in edges.tolist()]


def inspect_skeleton(spec: Any, double_cover: bool, seed: int) -> SkeletonReport:
    problem = _problem(spec, double_cover)
    graph = problem.draw_graph(Coins.seeded(seed))
    found = skeleton(problem.space, graph.edges)

    # The givers that have one side and one expansion make up the set S of one pair.
    givers = np.column_stack([problem.sides, found.expansion])[found.is_giver]
    sizes_of_s = Counter(tuple(giver) for giver in givers.tolist())
    pairs = []
    for (is_right, numerator, denominator), size in sizes_of_s.items():
        side = "right" if is_right else "left"
        expansion = Fraction(numerator, denominator)
        pairs.append({"side": side, "expansion": str(expansion), "s": size, "t": math.floor(size * expansion)})

    pairs.sort(key=lambda pair: (pair["side"], Fraction(pair["expansion"])))
    return SkeletonReport(len(graph.edges), pairs, _named(graph, found.edges))


def inspect_covers(spec: Any, epsilon: float, delta: float, double_cover: bool, seed: int) -> CoverReport:
    problem = _problem(spec, double_cover)
    n = _limit_sides(problem.space, covers.LARGEST_SIDE, "Covers are checked on every pair of subsets")
    graph = problem.draw_graph(Coins.seeded(seed))
    space, edges = problem.space, graph.edges

    size = max(math.floor(epsilon * n + _ROUNDING_ERROR), 1)
    rounded = covers.cover_by_rounding(space, edges, size, Coins.seeded(seed).child("rounding"))
    found = {
        "rounded": rounded.edges,
        "skeleton": skeleton(space, edges).edges,
        "maximum-matching": maximum_matching(space, edges),
    }
    listed = [
        {"name": name, "edges": _named(graph, cover), "epsilon": covers.cover_epsilon(space, edges, cover)}
        for name, cover in found.items()
    ]
    # As a decimal fraction, so that δ·εn is a whole number where the user means it to be.
    certificate = _certificate(graph, space, rounded, size, Fraction(str(delta)))
    checks = check_certificate(certificate)
    return CoverReport(len(edges), size / n, rounded.critical_pairs, rounded.optimum, listed, certificate, checks)


def _certificate(
    graph: Graph, space: EdgeSpace, rounded: covers.RoundedCover, size: int, delta: Fraction
) -> dict[str, Any]:
    edges = space.left_first(graph.edges)
    dual = []
    for span, weight in zip(rounded.weighted_spans, rounded.pair_weights, strict=True):
        left, right = ([graph.name(vertex) for vertex in np.unique(ends).tolist()] for ends in edges[span].T)
        dual.append({"left": left, "right": right, "weight": str(weight)})

    matchings = induced_matchings(space, edges, rounded, size, delta)
    loss, least_cover = count_for_cover(matchings, delta)
    subgraph = np.concatenate([edges[:0], *matchings])
    return {
        "edges": _named(graph, edges),
        "n": max(len(space.left), len(space.right)),
        "size": size,
        "delta": str(delta),
        "primal": [str(weight) for weight in rounded.edge_weights],
        "dual": dual,
        "cover": _named(graph, space.left_first(rounded.edges)),
        "matchings": [_named(graph, matching) for matching in matchings],
        "loss": loss,
        "least_cover": least_cover,
        "subgraph_cover": _named(graph, covers.minimal_cover(space, subgraph, loss)),
    }


def check_lemmas(spec: Any, double_cover: bool, seed: int) -> LemmaReport:
    problem = _problem(spec, double_cover)
    space = problem.space
    _limit_sides(space, _LARGEST_SIDE_FOR_LEMMAS, "The lemmas are checked after each vertex arrives")
    edges = space.left_first(problem.draw_graph(Coins.seeded(seed)).edges)

    coins = Coins.seeded(seed).child("lemmas")
    found = skeleton(space, edges)
    checks = [
        *check_structure(space, edges, found),
        *check_cuts(space, edges, found, coins.child("bobs")),
        *check_arrivals(space, edges),
        *check_two_pass(space, edges, coins.child("samples")),
    ]
    return LemmaReport(len(edges), checks)


def solve_factors(steps: int) -> FactorReport:
    one_way = factor_lps.one_way(steps)
    chain = [factor_lps.one_way_two_sided(steps), one_way, factor_lps.one_way_relaxed(steps)]
    return FactorReport(steps, one_way, factor_lps.shared_side(steps), factor_lps.vertex_arrivals(steps), chain)
