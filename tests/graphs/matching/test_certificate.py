"""Lemma 68 and Theorem 63, against the definitions by brute force."""

import copy
import math
from fractions import Fraction
from itertools import combinations, permutations, product

import numpy as np
import pytest
from scipy.optimize import linprog

import commbits
from commbits.experiments.analyses import matching_tools
from commbits.graphs.matching.certificate import check_certificate
from support import cli, cli_json


def subsets(items):
    return [some for size in range(len(items) + 1) for some in combinations(items, size)]


def sides(edges):
    return sorted({u for u, _ in edges}), sorted({v for _, v in edges})


def largest(edges, lefts, rights):
    if not lefts:
        return 0
    first, *rest = lefts
    with_first = [1 + largest(edges, rest, set(rights) - {v}) for v in rights if (first, v) in edges]
    return max([largest(edges, rest, rights), *with_first])


def loss_of(edges, cover):
    pairs = product(*map(subsets, sides(edges)))
    return max(largest(edges, a, b) - largest(cover, a, b) for a, b in pairs)


def as_set(edges):
    return set(map(tuple, edges))


def optimum_by_listing(edges, size):
    lefts, rights = sides(edges)
    rows = [
        [u in a and v in b for u, v in sorted(edges)]
        for a, b in product(combinations(lefts, size), combinations(rights, size))
        if any(set(zip(a, order, strict=True)) <= edges for order in permutations(b))
    ]
    return linprog(np.ones(len(edges)), A_ub=-np.array(rows, float), b_ub=-np.ones(len(rows))).fun if rows else 0


@pytest.mark.parametrize(
    ("seed", "size", "delta"), list(zip(range(12), [1, 2, 3, 4] * 3, [1e-9, 0.5, 0.9] * 4, strict=True))
)
def test_the_certificate_is_true_by_the_definitions(seed, size, delta):
    report = commbits.cover({"generator": "bipartite-gnp", "n": 5, "p": 0.5}, epsilon=size / 5, delta=delta, seed=seed)
    found = report.certificate
    edges, matchings = as_set(found["edges"]), list(map(as_set, found["matchings"]))
    subgraph, optimum = set().union(*matchings), optimum_by_listing(edges, size)
    assert all(check.holds for check in report.checks)
    assert float(sum(Fraction(pair["weight"]) for pair in found["dual"])) == pytest.approx(optimum)
    assert loss_of(edges, as_set(found["cover"])) < size

    assert subgraph <= edges and len(subgraph) == sum(map(len, matchings))
    assert len(matchings) >= optimum * delta / 4
    for matching in matchings:
        lefts, rights = sides(matching)
        assert len(lefts) == len(rights) == len(matching) >= (1 - delta) * size
        assert subgraph & set(product(lefts, rights)) == matching

    assert loss_of(subgraph, as_set(found["subgraph_cover"])) <= found["loss"]
    assert len(found["subgraph_cover"]) >= found["least_cover"] >= len(subgraph) * delta / (1 + delta)


def test_no_cover_is_smaller_than_theorem_63_allows():
    found = commbits.cover({"generator": "hypercube", "d": 3}, epsilon=0.5, delta=0.25).certificate
    subgraph = as_set(edge for matching in found["matchings"] for edge in matching)
    assert (len(subgraph), found["loss"], found["least_cover"]) == (12, 1, 6)
    # A cover that loses at most one edge has an edge between the ends of any two disjoint edges.
    disjoint = [(e, f) for e, f in combinations(subgraph, 2) if not set(e) & set(f)]
    spans = [set(product((e[0], f[0]), (e[1], f[1]))) for e, f in disjoint]
    assert not any(all(span.intersection(cover) for span in spans) for cover in combinations(subgraph, 5))


@pytest.fixture(scope="module")
def cycle():
    return commbits.cover({"generator": "cycle", "n": 12}, epsilon=0.67).certificate


def test_the_cycle_is_split_into_its_own_induced_matchings(cycle):
    assert [len(matching) for matching in cycle["matchings"]] == [4, 4, 4]
    assert (cycle["loss"], cycle["least_cover"]) == (math.floor(4 / 1.5), 6)


def swap_two_edges(found):
    first, second, _ = found["matchings"]
    first[0], second[0] = second[0], first[0]


@pytest.mark.parametrize(
    ("forge", "caught_by"),
    [
        (lambda found: found.update(primal=["0"] * 11 + ["3"]), "Both LPs"),
        (lambda found: found.update(primal=["1"] * 12), "Both LPs"),
        (lambda found: found.update(dual=[found["dual"][0]] * 3), "Both LPs"),
        (lambda found: found["dual"][0]["left"].pop(), "Both LPs"),
        (lambda found: found.update(cover=found["matchings"][0]), "Lemmas 67, 70"),
        (lambda found: found["cover"].append(["0", "5"]), "Lemmas 67, 70"),
        (lambda found: found.update(matchings=[]), "Theorem 65"),
        (lambda found: found.update(matchings=[]), "Lemma 68"),
        (lambda found: found.update(matchings=[[["0", "5"], ["2", "9"]]]), "Lemma 68"),
        (lambda found: found.update(matchings=[[edge] for edge in found["edges"]]), "Lemma 68"),
        (lambda found: found["matchings"].append(found["matchings"][0]), "Lemma 68"),
        (swap_two_edges, "Lemma 68"),
        (lambda found: found.update(least_cover=7), "Theorem 63"),
        (lambda found: found.update(loss=3, least_cover=3), "Theorem 63"),
        (lambda found: found["subgraph_cover"].pop(), "Theorem 63"),
    ],
)
def test_a_forged_certificate_is_caught(cycle, forge, caught_by):
    forged = copy.deepcopy(cycle)
    forge(forged)
    assert caught_by in [check.result for check in check_certificate(forged) if not check.holds]


def test_a_users_file_keeps_its_names(tmp_path):
    path = tmp_path / "jobs.txt"
    path.write_text("ann [red]cook\nsweep ann\nbo sweep\nbo wash\ncy wash\ncy [red]cook\n")
    found = cli_json("cover", path, "--epsilon", 0.67, "--delta", 0.25)
    assert check_certificate(found["certificate"]) and all(check["holds"] for check in found["checks"])
    assert [len(matching) for matching in found["certificate"]["matchings"]] == [2, 2, 2]
    assert "[red]cook" in cli("cover", path).stdout


def test_a_graph_with_no_critical_pair():
    result = cli("cover", "generator=bipartite-gnp", "n=3", "p=0")
    assert result.exit_code == 0 and "no induced matchings" in result.stdout


@pytest.mark.parametrize(("words", "advice"), [(["n=22"], "limited to 10"), (["n=8", "--delta", 1], "delta")])
def test_bad_input_is_refused(words, advice):
    result = cli("cover", "generator=cycle", *words)
    assert result.exit_code == 2 and advice in result.stderr


def test_a_failed_check_exits_with_one(monkeypatch):
    monkeypatch.setattr(matching_tools, "induced_matchings", lambda *_: [])
    result = cli("cover", "generator=cycle", "n=8")
    assert result.exit_code == 1 and "violated" in result.stdout.lower()
