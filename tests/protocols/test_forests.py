import networkx as nx
import pytest

import commbits
from commbits.graphs.families.nelson_yu import NelsonYu
from commbits.protocols.spanning_forest import Agm
from support import at_most, bound_named, measure, measure_given, plausible


def forest(**graph):
    return {"name": "spanning-forest", "graph": graph}


FAMILIES = [
    forest(generator="path", n=1),
    forest(generator="path", n=2),
    forest(generator="cycle", n=200),
    forest(generator="nelson-yu-mixed", n=81),
    forest(generator="hypercube", d=7),
    forest(generator="random-tree", n=100),
    forest(generator="gnp", n=200, p=0.01),
    forest(generator="gnp", n=100, p=0.9),
]


@pytest.mark.parametrize("problem", FAMILIES)
def test_adjacency_is_always_right_and_is_the_baseline(problem):
    point = measure(problem, "adjacency", trials=3)
    assert point.successes == 3
    assert point.player_bits.mean == bound_named(point, "adjacency").value
    assert bound_named(point, "tree-counting").applies == (problem["graph"]["generator"] == "random-tree")


@pytest.mark.parametrize("fresh", [False, True])
@pytest.mark.parametrize("problem", FAMILIES)
def test_agm_never_fails_at_a_tiny_delta(problem, fresh):
    assert measure(problem, {"name": "agm", "delta": 1e-12, "fresh": fresh}, trials=10).successes == 10


def failures_of_agm(form, graph, trials, **parameters):
    """As a protocol, or as a streaming algorithm."""
    agm = {"name": "agm", **parameters}
    if form == "protocol":
        return trials - measure({"name": "spanning-forest", "graph": graph}, agm, trials).successes
    problem = {"name": "dynamic-forest", "graph": graph, "deletions": 0}
    return trials - measure(problem, {"name": "stream", "algorithm": agm, "peak_checks": 0}, trials).successes


both_forms = pytest.mark.parametrize("form", ["protocol", "stream"])
# At δ = ¼, this is the largest K_(2,m) that gets five columns. A count for n/8 cuts would give it four.
TWO_HUBS = nx.complete_bipartite_graph(2, 52)


def failure_on_two_hubs(columns):
    """A vertex is cut off if its two edges share a level in every column. A hub hardly ever finds such an edge."""
    return 1 - (1 - 3**-columns) ** 52


@both_forms
def test_agm_keeps_delta_on_two_hubs_with_no_column_to_spare(form):
    failures = failures_of_agm(form, TWO_HUBS, 220, delta=1 / 4)
    assert at_most(failures, 220, 1 / 4, fault=failure_on_two_hubs(4))
    assert plausible(failures, 220, failure_on_two_hubs(5), fault=failure_on_two_hubs(4))


@both_forms
def test_fresh_columns_keep_delta_on_two_hubs(form):
    failures = failures_of_agm(form, TWO_HUBS, 220, delta=1 / 4, fresh=True)
    assert at_most(failures, 220, 1 / 4, fault=failure_on_two_hubs(4))


@both_forms
def test_one_fresh_column_is_one_round(form):
    # The first round misses the middle edge if all three share a level. In a second, it is alone in its cut.
    path, one_column = nx.path_graph(4), {"columns": 1, "delta": 1e-12}
    assert failures_of_agm(form, path, 200, **one_column) == 0
    assert plausible(failures_of_agm(form, path, 200, **one_column, fresh=True), 200, 1 / 7, fault=0)


@both_forms
@pytest.mark.parametrize(("n", "delta", "rounds"), [(1, 0.01, 2), (64, 0.01, 22), (20, 1e-12, 16)])
def test_the_papers_sizes_give_enough_good_rounds(form, n, delta, rounds):
    # R is worked out from Figure 5, with 5, 3 and 7 columns a round.
    agm, graph = {"name": "agm", "fresh": True, "profile": "paper", "delta": delta}, {"generator": "path", "n": n}
    if form == "protocol":
        point = measure(forest(**graph), agm, 3)
    else:
        point = measure(
            {"name": "dynamic-forest", "graph": graph, "deletions": 0}, {"name": "stream", "algorithm": agm}, 3
        )
    good, bad, needed = (point.metrics[name] for name in ("good_rounds", "bad_rounds", "good_rounds_needed"))
    assert good.mean + bad.mean == pytest.approx(rounds)
    assert point.successes == 3 and good.min >= needed.max == {1: 0, 64: 11, 20: 8}[n]


@pytest.mark.parametrize("parameters", [{}, {"fresh": True, "columns": 3}])
def test_the_papers_sizes_need_fresh_columns_of_their_own(parameters):
    with pytest.raises(commbits.InputError, match="needs fresh = true"):
        measure(forest(generator="path"), {"name": "agm", "profile": "paper", **parameters})


@pytest.mark.parametrize("fresh", [False, True])
@pytest.mark.parametrize("graph", [TWO_HUBS, nx.cycle_graph(54)])
def test_shortest_never_fails_where_every_edge_is_in_a_list(graph, fresh):
    # From one column of sketches alone, nearly every trial would fail.
    protocol = {"name": "shortest", "columns": 1, "fresh": fresh}
    assert measure({"name": "spanning-forest", "graph": graph}, protocol, trials=10).successes == 10


@pytest.mark.parametrize("fresh", [False, True])
def test_shortest_takes_listed_edges_out_of_the_sketches(tmp_path, fresh):
    # Only two hubs send sketches. Once their listed leaves have cancelled, the edge between them is alone in its cut.
    edges = [[0, 1], *([leaf % 2, leaf] for leaf in range(2, 1500))]
    protocol = {"name": "shortest", "columns": 1, "fresh": fresh, "delta": 1e-9}
    point = measure_given(tmp_path, {"edges": edges}, forest(generator="path", n=1500), protocol, trials=2)
    assert point.successes == 2 and point.player_bits.max < 1000  # a hub's list would take about 1,500 bits


def test_a_sketch_that_is_too_small_fails():
    assert measure(forest(generator="cycle", n=500), {"name": "agm", "columns": 1}).successes == 0


def test_the_crowd_method_sends_what_each_vertex_would(monkeypatch):
    config = {"problem": forest(generator="gnp", n=150, p=0.1), "protocol": "agm"}
    together = commbits.trace(config, transport="local")
    monkeypatch.delattr(Agm, "crowd")
    assert commbits.trace(config, transport="local") == together


def test_agm_spans_a_real_collaboration_graph(real_graphs):
    point = measure(forest(file=real_graphs / "ca-GrQc.txt"), {"name": "agm", "delta": 1e-7}, 2, "zmq")
    assert (point.successes, point.metrics["components"].mean) == (2, 355)


def test_shortest_pays_one_bit_at_most_and_saves_on_sparse_graphs():
    for graph, saving in [({"n": 300, "p": 0.01}, 5), ({"n": 3000, "p": 0.5}, 1)]:
        agm, shortest = (
            measure(forest(generator="gnp", **graph), {"name": name, "columns": 6}, 1) for name in ("agm", "shortest")
        )
        assert shortest.player_bits.mean <= agm.player_bits.mean / saving + 1
        assert shortest.metrics == agm.metrics


@pytest.mark.parametrize(
    "algorithm", [{"name": "agm", "delta": 1e-9}, {"name": "agm", "delta": 1e-9, "fresh": True}, "store-graph"]
)
@pytest.mark.parametrize("players", [2, 5])
def test_a_forest_survives_deletions(algorithm, players):
    problem = {"name": "dynamic-forest", "deletions": 170, "players": players}
    point = measure(problem, {"name": "stream", "algorithm": algorithm}, trials=15)
    assert point.successes == 15 and point.metrics["components"].max > 2
    assert point.rounds.max == players - 1 and point.metrics["state_bits"].max >= point.player_bits.max


def test_copies_multiply_the_failure_of_one():
    # One column fails on a triangle just when all three edges share a level, which is one time in 7.
    triangle, agm = {"generator": "cycle", "n": 3}, {"name": "agm", "columns": 1, "delta": 1e-12}
    whole = measure(forest(generator="copies", graph=triangle, count=6), agm, trials=100)
    assert plausible(whole.successes, 100, (6 / 7) ** 6, fault=6 / 7)
    assert plausible(round(600 * whole.metrics["copy_failures"].mean), 600, 1 / 7, fault=1 / 42)

    fresh_coins = {"name": "via-copies", "protocol": agm, "graph": triangle, "copies": 6, "seeds": 0, "attempts": 1}
    one = measure(forest(**triangle), fresh_coins, 80)
    assert plausible(one.successes, 80, 6 / 7, fault=(6 / 7) ** 6)


def test_middle_vertices_of_the_hard_graph_have_degree_m():
    source = NelsonYu(n=400, universe=8, size=5, middle=3, right=100)
    graph = source.draw(commbits.Coins.seeded(1))
    assert len(graph.edges) == 15 and list(graph.neighbours.sizes).count(5) == 3
