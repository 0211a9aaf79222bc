import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

import commbits
from commbits.graphs.bipartite import odd_cycle, two_colouring
from commbits.graphs.families.generators import BipartiteGnp, Gnp
from commbits.graphs.graph import Graph
from commbits.players.problem import Instance
from commbits.problems.matching import Matching
from commbits.problems.maximal_matching import MaximalMatching
from support import measure, to_networkx

across = st.lists(st.tuples(st.integers(0, 2), st.integers(3, 5)), max_size=7)


@settings(max_examples=300)
@given(across, st.data())
def test_the_judges_agree_with_networkx(edges, data):
    output = data.draw(st.lists(st.sampled_from([*edges, (0, 3)]), max_size=3))
    graph = Graph.simple(6, np.array(edges))
    whole, instance = to_networkx(6, graph.edges), Instance(truth=graph)
    valid = len(set(output)) == len(output) and nx.is_matching(whole, set(output))
    maximal = valid and nx.is_maximal_matching(whole, set(output))
    assert MaximalMatching(graph=Gnp(n=6)).judge(instance, output).success == maximal
    ratio = valid * (len(output) / len(nx.max_weight_matching(whole)) if edges else 1)
    verdict = Matching(graph=BipartiteGnp(n=3), target=0.6).judge(instance, output)
    assert (verdict.metrics["ratio"], verdict.success) == (ratio, ratio >= 0.6)


@settings(max_examples=300)
@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), max_size=14))
def test_a_graph_has_two_sides_or_an_odd_cycle(pairs):
    graph = Graph.simple(10, np.array(pairs))
    if (sides := two_colouring(graph)) is not None:
        assert (sides[graph.edges[:, 0]] != sides[graph.edges[:, 1]]).all()
    else:
        cycle = odd_cycle(graph)
        assert len(cycle) % 2 and len(set(cycle)) == len(cycle)
        assert graph.has_edges(np.column_stack([cycle, np.roll(cycle, 1)])).all()


def test_an_odd_cycle_is_named_in_the_users_labels(tmp_path):
    (tmp_path / "graph.txt").write_text("5 10\n10 20\n20 30\n30 10\n")
    problem = {"name": "matching", "graph": tmp_path / "graph.txt"}
    with pytest.raises(commbits.InputError, match=r"odd cycle 10, [23]0, [23]0\. .* problem\.double_cover = true"):
        measure(problem, "stream")
    assert measure({**problem, "double_cover": True}, "stream").metrics["size"].mean == 4
