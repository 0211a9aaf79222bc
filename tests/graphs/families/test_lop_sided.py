from collections import Counter
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import commbits
from commbits.graphs.families.lambdas import LambdaVertex
from commbits.graphs.families.lop_sided import LopSided
from commbits.graphs.families.rs_measures import joined_sizes
from commbits.graphs.families.ruzsa_szemeredi import LopSidedCube, LopSidedStrips, RsGraph
from support import cli, cli_json, measure


def by_networkx(graph):
    """Assert that the matchings are induced, and measure the rest of Lemma 56."""
    matchings = [[(u, -1 - v) for u, v in matching.tolist()] for matching in graph.matchings]
    whole = nx.Graph([edge for matching in matchings for edge in matching])
    whole.add_nodes_from(range(graph.left))
    assert whole.number_of_edges() == sum(map(len, matchings))

    degrees, lefts, rights, inside = [], [], [], []
    for matching in matchings:
        left, right = Counter(u for u, _ in matching), {v for _, v in matching}
        assert len(whole.subgraph([*left, *right]).copy().edges) == len(matching) == len(right)
        degrees += left.values()
        lefts.append(len(left))
        rights.append(len(right))
        allowed = whole.subgraph([*range(graph.left), *right]).copy()
        inside.append(len(nx.bipartite.maximum_matching(allowed, range(graph.left))) // 2)
    return {
        "epsilon": graph.left / graph.right,
        "least_degree": min(degrees),
        "most_degree": max(degrees),
        "left_share": min(lefts) / graph.left,
        "right_share": min(rights) / graph.right,
        "matched_inside": min(inside) / graph.left,
    }


@pytest.mark.parametrize(
    ("epsilon", "gamma", "t", "degrees", "inside"),
    [
        ("2/3", "1/3", 9, (3, 3), 1),
        ("1/2", "1/2", 6, (2, 2), 1),
        ("1/4", "1/4", 12, (12, 12), 1),
        ("1/3", "2/3", 3, (1, 2), None),
        ("3/5", "2/5", 6, (2, 3), None),
        # With ε + γ > 1 the lemma's second part fails.
        ("1", "1/3", 9, (2, 2), 2 / 3),
    ],
)
def test_each_shape_is_exact(epsilon, gamma, t, degrees, inside):
    epsilon, gamma = float(Fraction(epsilon)), float(Fraction(gamma))
    parameters = {"epsilon": round(epsilon, 3), "gamma": round(gamma, 3), "dimension": 3}
    found, report = by_networkx(LopSided(**parameters).graph), commbits.rs("lop-sided", **parameters)
    assert (report.t, report.witness, report.lop_sided["measured"]) == (t, None, found)
    assert [found["epsilon"], found["left_share"], found["right_share"]] == pytest.approx([epsilon, gamma, 1 - gamma])
    assert (found["least_degree"], found["most_degree"]) == degrees
    assert inside is None or found["matched_inside"] == pytest.approx(inside)


def test_the_loss_in_the_second_part_falls_as_the_dimension_grows():
    reports = [commbits.rs("lop-sided", epsilon=0.333, gamma=0.667, dimension=d) for d in (2, 4, 8)]
    few, more, most = (report.lop_sided["measured"]["matched_inside"] for report in reports)
    assert few < more < most < 1


def test_index_sets_that_overlap_are_kept_apart_by_white_strips(monkeypatch):
    parameters = {"epsilon": 0.5, "gamma": 0.5, "dimension": 3, "weight": 2, "overlap": 1}
    found = by_networkx(LopSided(**parameters).graph)
    assert found == commbits.rs("lop-sided", **parameters).lop_sided["measured"] and found["left_share"] == 1 / 4
    monkeypatch.setattr(LopSided, "_white", 0)
    assert "joins two vertices" in commbits.rs("lop-sided", **parameters).witness


def test_the_other_lop_sided_families_are_measured_too():
    assert commbits.rs("strips-lop-sided").lop_sided["measured"] == by_networkx(LopSidedStrips().graph)
    assert commbits.rs("hypercube-lop-sided", d=4).lop_sided["measured"] == by_networkx(LopSidedCube(d=4).graph)
    assert commbits.rs("strips-lop-sided", side=2).lop_sided is None


def test_matchings_are_joined_only_if_they_share_no_vertex():
    assert commbits.rs("hypercube", d=4).joined == [8] * 4
    assert joined_sizes(RsGraph(2, 2, [np.array([[0, 0]]), np.array([[1, 0]])])) == []


def test_without_special_edges_bob_stops_at_the_shapes_barrier():
    graph = {"generator": "lambda-vertex", "rs": {"name": "lop-sided", "dimension": 3}, "keep": 1}
    problem = commbits.bundled.Matching(graph=LambdaVertex(rs=LopSided(), keep=1))
    drawn = problem.draw_graph(commbits.Coins.seeded(1))
    whole = nx.Graph(drawn.edges.tolist())
    left = [vertex for vertex in whole if not problem.sides[vertex]]
    largest = len(nx.bipartite.maximum_matching(whole, left))
    whole.remove_edges_from(drawn.special.tolist())
    assert Fraction(len(nx.bipartite.maximum_matching(whole, left)), largest) == 1 - Fraction(1, 3) * Fraction(2, 3)
    assert measure({"name": "matching", "graph": graph, "target": 7 / 9}, "skeleton", trials=3).successes == 3


@pytest.mark.parametrize(
    ("word", "advice"),
    [("gamma=0.37", "3/8"), ("gamma=0.9", "Lower gamma"), ("overlap=1", "overlap < weight"), ("dimension=20", "limit")],
)
def test_bad_parameters_are_refused(word, advice):
    result = cli("rs", "lop-sided", word)
    assert result.exit_code == 2 and advice in result.stderr


def test_the_command_says_when_the_claim_cannot_hold():
    assert "cannot hold" in cli("rs", "lop-sided", "epsilon=1").stdout
    assert "cannot hold" not in cli("rs", "lop-sided").stdout
    assert cli_json("rs", "lop-sided")["lop_sided"]["claimed"]["degree"] == 3
