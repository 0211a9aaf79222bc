"""`commbits lemmas` passes the real algorithms, and catches broken ones."""

from dataclasses import replace
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import commbits
from commbits import Coins
from commbits.experiments.analyses import matching_tools
from commbits.graphs.edge_space import EdgeSpace
from commbits.graphs.matching import cut_lemmas, skeleton_lemmas
from commbits.graphs.matching.matchings import greedy_matching
from commbits.graphs.matching.skeleton import skeleton
from commbits.lowerbounds.common import two_pass_lemmas
from commbits.streaming.edges import two_pass
from support import cli, cli_json

SPARSE = {"generator": "bipartite-gnp", "n": 30, "p": 0.07}
TRIANGLE = {"generator": "upper-triangular", "n": 8}


def failed(graph, seed=1):
    return {check.result for check in commbits.lemmas(graph, seed=seed).checks if not check.holds}


@pytest.mark.parametrize(
    "graph",
    [SPARSE, TRIANGLE, {"generator": "two-pass-tight", "n": 4}, {"generator": "bipartite-gnp", "n": 2, "p": 0}],
)
def test_every_lemma_holds(graph):
    assert not failed(graph)


@pytest.mark.parametrize("seed", range(5))
def test_the_cut_and_the_preferred_matching_agree_with_networkx(seed):
    space = EdgeSpace(24, np.arange(24) >= 14)
    edges = space.edges(Coins.seeded(seed).bernoulli_subset(space.size, 0.15))
    graph = nx.Graph()
    graph.add_weighted_edges_from((u, v, 100 + (u < 7)) for u, v in edges.tolist())
    best = nx.max_weight_matching(graph)

    cover = cut_lemmas._vertex_cover(space, edges)
    assert len(cover) == len(best) and all(cover.intersection(edge) for edge in graph.edges)
    found = skeleton_lemmas.matching_that_prefers(space, edges, np.arange(7))
    assert (len(found), (found[:, 0] < 7).sum()) == (len(best), sum(min(edge) < 7 for edge in best))


def half_of_the_forest(space, edges):
    found = skeleton(space, edges)
    return replace(found, edges=found.edges[::2], weights=found.weights[::2])


def of_half_the_graph(space, edges):
    return skeleton(space, edges[::2])


@pytest.mark.parametrize(
    ("broken", "caught_by"),
    [
        (half_of_the_forest, {"Lemmas 6, 8, 30, 34, part 1", "Lemmas 9, 35", "Lemma 42"}),
        (of_half_the_graph, {"Lemmas 6, 8, 30, 34, part 2", "Theorem 31, Corollary 32"}),
        (lambda space, edges: skeleton(space, edges[:1]), {"Theorems 11, 38", "Theorems 15, 43", "Lemma 71"}),
    ],
)
def test_a_broken_skeleton_is_caught(monkeypatch, broken, caught_by):
    monkeypatch.setattr(matching_tools, "skeleton", broken)
    assert caught_by <= failed(SPARSE)


@pytest.mark.parametrize(
    ("broken", "caught_by"),
    [
        (lambda space, edges: greedy_matching(space.vertices, edges), {"Lemma 44", "Lemma 47", "Theorems 20, 50"}),
        (lambda space, edges: edges[edges[:, 0] == edges[-1, 0]], {"Lemmas 17, 46", "Lemmas 19, 49"}),
    ],
)
def test_a_broken_sparsifier_is_caught(monkeypatch, broken, caught_by):
    monkeypatch.setattr(skeleton_lemmas, "sparsified", broken)
    assert caught_by <= failed(TRIANGLE)


def test_too_many_climbers_are_caught():
    levels = dict.fromkeys(range(4), Fraction(1))
    assert skeleton_lemmas._few_climb(levels, {0: Fraction(1, 2), 1: Fraction(1)})
    assert not skeleton_lemmas._few_climb(levels, {0: Fraction(1, 2), 1: Fraction(1, 2)})


def test_a_broken_second_pass_is_caught(monkeypatch):
    monkeypatch.setattr(two_pass_lemmas, "add_wings", lambda *_: None)
    monkeypatch.setattr(two_pass.Augmenting, "output", two_pass.GreedyMatching.output)
    result = cli("lemmas", "generator=two-pass-tight", "n=4")
    assert result.exit_code == 1 and result.stdout.lower().count("violated") == 2


def test_the_exact_mean_of_greedy_on_a_star():
    # Three left vertices want one right vertex, which takes two: E min(Binomial(3, ½), 2) = 11/8.
    space, edges = EdgeSpace(4, np.arange(4) == 3), np.array([[0, 3], [1, 3], [2, 3]])
    assert two_pass_lemmas._mean_wings(space, edges, np.arange(3), 2, 0.5) == 11 / 8


def test_the_commands():
    assert len(cli_json("lemmas", "generator=path", "n=5")["checks"]) == 19
    refused = cli("lemmas", "generator=bipartite-gnp", "n=201")
    assert refused.exit_code == 2 and "limited to 200" in refused.stderr
    assert commbits.factors(20).one_way_chain == pytest.approx([2 / 3] * 3)
