"""`few-pass` beside the process that it simulates, which is written here with no batches and no sketches."""

import math
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from scipy.stats import hypergeom

import commbits
from commbits import Coins, InputError, Reader, Task
from commbits.graphs.families.tight import Hubs, Ladder
from commbits.graphs.matching.matchings import match_leaves_first, matched_edges
from commbits.graphs.stream import final_graph, insertions, with_deletions
from commbits.streaming.algorithm import feed
from commbits.streaming.edges.few_pass import FewPass
from commbits.streaming.edges.few_pass_plan import Plan, doublings
from commbits.streaming.edges.few_pass_steps import Pick
from commbits.streaming.state import written
from support import bound_named, measure, to_networkx, uniform


def run_passes(algorithm, task, updates, seed):
    """The last memory. Only the written bits go from each half of a pass to the next."""
    memory = algorithm.start(task, Coins.seeded(seed))
    for number in range(algorithm.pass_count_for(task)):
        if number:
            memory.next_pass()
        for half in np.array_split(updates, 2):
            state = written(memory)
            memory = algorithm.start(task, Coins.seeded(seed))
            memory.read(Reader(state))
            feed(memory, half)
    return memory


def greedy_times(graph, order):
    time = {}
    for step, vertex in enumerate(order):
        if vertex not in time:
            for dying in [vertex, *graph[vertex]]:
                time.setdefault(dying, step)
    return time


def largest(graph):
    return len(nx.max_weight_matching(graph, maxcardinality=True))


@settings(max_examples=40)
@given(st.integers(1, 60), st.sampled_from([0, 0.03, 0.1, 0.5, 1]), st.sampled_from([1, 1.5, 8]), st.integers(0, 999))
def test_the_sketches_simulate_the_greedy_process_on_any_graph(n, density, c, seed):
    coins = Coins.seeded(seed).child("stream")
    pairs = np.array(list(combinations(range(n), 2)), int).reshape(-1, 2)
    edges = pairs[coins.uniform(len(pairs)) < density]
    updates = with_deletions(edges, coins.subset(len(edges), len(edges) // 2), 0.25, coins)
    graph = to_networkx(n, final_graph(n, updates).edges)

    memory = run_passes(FewPass(c=c, eta=1e-9), Task("matching", n, len(edges)), updates, seed)
    order = memory.vertex_of.tolist()
    time = greedy_times(graph, order)
    assert memory.time.tolist() == [time[vertex] for vertex in order]

    covered = [order[rank] for rank in memory.step.covered]
    picks = [(vertex, order[rank]) for vertex, rank in zip(covered, memory.step.picks()[0], strict=True)]
    assert all(u in covered or v in covered for u, v in graph.edges)
    assert all(graph.has_edge(v, w) and time[w] >= time[v] for v, w in picks)

    matching = memory.output().tolist()
    assert nx.is_matching(nx.Graph(picks), set(map(tuple, matching))) and len(matching) == largest(nx.Graph(picks))
    assert memory.metrics()["cover"] == len(covered) >= largest(graph)


@given(st.lists(st.integers(0, 11), min_size=12, max_size=12))
def test_leaves_first_is_optimal_when_each_vertex_picks_one_edge(picks):
    edges = np.array([(u, v) for u, v in enumerate(picks) if u != v], int).reshape(-1, 2)
    graph, matching = to_networkx(12, edges), matched_edges(match_leaves_first(12, edges)).tolist()
    assert nx.is_matching(graph, set(map(tuple, matching))) and len(matching) == largest(graph)


@pytest.mark.parametrize("bipartite", [False, True])
def test_more_picks_and_the_collected_edges_only_help(bipartite):
    source = Hubs(n=40, hubs=6)
    edges = source.draw(Coins.seeded(0)).edges
    task, graph = Task("matching", 80, sides=source.sides if bipartite else None), to_networkx(80, edges)
    sizes = []
    for seed in range(6):
        algorithms = [FewPass(), FewPass(picks=4), FewPass(picks=4, keep_collected=True)]
        matchings = [run_passes(algorithm, task, insertions(edges), seed).output() for algorithm in algorithms]
        assert all(nx.is_matching(graph, set(map(tuple, matching.tolist()))) for matching in matchings)
        sizes.append(list(map(len, matchings)))
    assert (np.diff(sizes) >= 0).all() and np.diff(sizes).any(axis=0).all()


def test_covered_vertices_pick_uniformly_and_independently():
    """The four pivots of K(4, 2000) come first, and the first of them covers the whole large side."""
    edges = np.array([(pivot, covered) for pivot in range(4) for covered in range(4, 2004)])
    step = Pick(Plan(2004, c=1, picks=1, eta=1e-9), np.array([0, 1, 2, 3] + [0] * 2000), Coins.seeded(1))
    step.update(edges, np.ones(len(edges), int))
    assert uniform(np.bincount(step.picks()[0], minlength=4).tolist(), fault=0.2)


@pytest.mark.parametrize(("c", "passes"), [(1, [8, 8, 10, 10, 12]), (8, [4, 4, 6, 6, 8])])
def test_the_passes_grow_as_log_log_n(c, passes):
    assert [Plan(2**power, c, 1, 0.01).passes for power in (8, 12, 16, 20, 32)] == passes
    for n in range(2, 3000, 7):
        plan = Plan(n, c, 1, 0.01)
        assert plan.passes <= 2 * math.ceil(math.log2(math.log(2 * c * n) / math.log(2 * c)))
        assert [rank for batch in plan.batches for part in doublings(batch) for rank in part] == list(range(n))


def test_no_star_overflows_a_sketch_more_often_than_eta_allows():
    """A vertex stays alive longest if its degree never falls. The exact chances are hypergeometric."""
    n, plan = 1024, Plan(1024, c=1, picks=1, eta=0.01)
    degrees = np.arange(1, n)
    sketched = [*plan.batches, *(part for batch in plan.batches[:-1] for part in doublings(batch))]

    def worst_overflow(ranks, capacity):
        possible = degrees[degrees <= n - ranks.start]
        survives = hypergeom.pmf(0, n, possible, ranks.start) if ranks.start else 1
        return (survives * hypergeom.sf(capacity, n - ranks.start, possible, len(ranks))).max()

    assert n * sum(worst_overflow(ranks, plan.capacity(ranks)) for ranks in sketched) <= 0.01 / 3
    assert n * sum(worst_overflow(ranks, plan.capacity(ranks) // 3) for ranks in sketched) > 0.01


def test_a_failed_recovery_is_a_failed_trial(monkeypatch):
    monkeypatch.setattr(Plan, "capacity", lambda *_: 1)
    problem = {"name": "matching", "graph": {"generator": "bipartite-gnp", "n": 12, "p": 1}}
    point = measure(problem, {"name": "stream", "algorithm": {"name": "few-pass", "c": 64}, "peak_checks": 0}, 5)
    assert point.successes == 0 and point.metrics["recovery_failed"].min == 1 and point.metrics["size"].max == 0


def test_it_matches_over_half_of_a_complete_bipartite_graph():
    """With one hash for all samplers, every vertex would pick the same neighbour."""
    problem = {"name": "matching", "graph": {"generator": "bipartite-gnp", "n": 256, "p": 1}, "deletions": 1000}
    point = measure(problem, {"name": "stream", "algorithm": "few-pass", "peak_checks": 0}, trials=4)
    assert point.metrics["ratio"].min > 0.5 and point.metrics["passes"].max == 8 and point.rounds.max == 15

    promise = bound_named(point, "few-pass-ratio")
    assert (promise.kind, promise.value, promise.violated) == ("mean", pytest.approx(1 / 14 - 0.01), False)
    assert promise.measured == point.metrics["ratio"].mean


def test_reductions_count_its_passes_at_their_own_size():
    algorithm = {"name": "few-pass", "c": 1000}
    with pytest.raises(InputError, match="one pass, not 2"):
        measure({"name": "eai", "s": 2, "t": 4}, {"name": "via-maximal-matching", "algorithm": algorithm})
    with pytest.raises(InputError, match=r"at most 1 pass\(es\), not 2"):
        measure({"name": "ahm", "b": [4]}, {"name": "via-matching", "algorithm": algorithm})
    point = measure(
        {"name": "ahm", "b": [2, 2, 2], "k": [1, 1, 1]}, {"name": "via-matching", "algorithm": algorithm}, 3
    )
    assert point.rounds.max == 3


@pytest.mark.parametrize(
    ("n", "parameters", "message"),
    [
        (1 << 17, {}, "limited to 131,072 vertices"),
        (1 << 15, {"picks": 64}, "lower picks"),
        (9999, {"c": 1e5}, "lower c"),
    ],
)
def test_sizes_past_its_limits_are_refused_at_once(n, parameters, message):
    problem = {"name": "matching", "graph": {"generator": "bipartite-gnp", "n": n, "p": 0}}
    with pytest.raises(InputError, match=message):
        measure(problem, {"name": "stream", "algorithm": {"name": "few-pass", **parameters}})


def test_the_hard_graphs_are_what_they_say():
    hubs = to_networkx(20, Hubs(n=10, hubs=2).draw(Coins.seeded(0)).edges)
    assert sorted(degree for _, degree in hubs.degree) == [3] * 16 + [10] * 4 and largest(hubs) == 10

    ladder = to_networkx(96, Ladder(sizes=3).draw(Coins.seeded(0)).edges)
    parts = [ladder.subgraph(part) for part in nx.connected_components(ladder)]
    assert sorted(len(part) // 2 for part in parts) == [1] * 16 + [4] * 4 + [16]
    assert all(nx.is_bipartite(part) and part.size() == (len(part) // 2) ** 2 for part in parts)


def test_the_example_plots_ratio_against_passes():
    smaller = {"problem.graph.sizes": 3, "problem.deletions": 20}
    axes = (
        commbits.run("matching-few-pass", trials=1, transport="local", overrides=smaller).figures()["passes-1"].axes[0]
    )
    drawn = {line.get_label(): line.get_xdata().tolist() for line in axes.lines}
    assert axes.get_xlabel() == "passes" and drawn["sample-and-match"] == [1, 2, 3, 4]
    assert drawn["few-pass algorithm.picks=1"] == [4, 6, 6]
