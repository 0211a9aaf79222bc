import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

import commbits
from commbits import Coins, Reader, Task, Writer
from commbits.graphs.matching.hierarchy import Hierarchy, greedy_levels
from commbits.graphs.matching.matching_code import read_matching, write_matching
from commbits.graphs.matching.matchings import extend_greedily, unmatched
from commbits.graphs.stream import final_graph, insertions
from commbits.problems.maximal_matching import MaximalMatching
from commbits.streaming.algorithm import feed
from commbits.streaming.edges.hierarchical import Budgeted, Hierarchical
from commbits.streaming.edges.repair import Repair
from commbits.streaming.state import written
from support import at_least, at_most, cli, measure, plausible

N = 7
pairs = st.tuples(st.integers(0, N - 1), st.integers(0, N - 1)).filter(lambda pair: pair[0] != pair[1])


@st.composite
def streams(draw):
    """Toggles of edges, with few enough deletions that the levels overflow; and the graph that is left."""
    graph, updates, budget = nx.empty_graph(N), [], draw(st.integers(0, 5))
    for u, v in draw(st.lists(pairs, min_size=draw(st.sampled_from([0, 25])), max_size=45)):
        if not graph.has_edge(u, v):
            graph.add_edge(u, v)
            updates.append((u, v, 1))
        elif sum(sign < 0 for *_, sign in updates) < budget:
            graph.remove_edge(u, v)
            updates.append((u, v, -1))
    return np.array(updates, np.int64).reshape(-1, 3), graph, budget


def run(algorithm, updates, budget):
    """In three parts, each passed on as written bits."""
    task = Task("matching", N, budget)
    memory = algorithm.start(task, Coins.seeded(1))
    for part in np.array_split(updates, 3):
        feed(memory, part)
        state, memory = written(memory), algorithm.start(task, Coins.seeded(1))
        memory.read(Reader(state))
    return set(map(tuple, memory.output().tolist())), memory.metrics()


@pytest.mark.parametrize("algorithm", [Hierarchical(), Repair(), Repair(profile="paper")])
@settings(max_examples=200)
@given(streams())
def test_the_matching_is_maximal(algorithm, stream):
    updates, graph, budget = stream
    assert nx.is_maximal_matching(graph, run(algorithm, updates, budget)[0])


@settings(max_examples=200)
@given(streams(), st.sampled_from([0.5, 2, 50]))
def test_budgeted_keeps_its_ratio_within_its_budget(stream, epsilon):
    updates, graph, budget = stream
    matching, metrics = run(Budgeted(epsilon=epsilon), updates, budget)
    assert nx.is_matching(graph, matching) and len(matching) * (2 + epsilon) >= len(nx.max_weight_matching(graph))
    assert metrics["stored_edges"] <= N + math.ceil(budget * (2 + epsilon) / epsilon)


@given(st.lists(pairs, max_size=400) | st.just([(0, 1)] * 150), st.sampled_from([1, 3, 64, 130]))
def test_the_hierarchy_equals_a_plain_one(edges, height):
    levels, expected = [set() for _ in range(height)], []
    for edge in edges:
        expected.append(next((at for at, level in enumerate(levels) if level.isdisjoint(edge)), height))
        if expected[-1] < height:
            levels[expected[-1]].update(edge)
    array, hierarchy = np.array(edges, np.int64).reshape(-1, 2), Hierarchy(N, height)
    hierarchy.update(array, np.ones(len(edges), np.int64))
    assert greedy_levels(N, array, height).tolist() == expected
    assert [set(np.flatnonzero(hierarchy.survivors(at) >= 0).tolist()) for at in range(height)] == levels


@given(st.integers(1, 300), st.integers(0, 99), st.floats(0, 1))
def test_a_matching_round_trips(vertices, seed, share):
    mate, writer = unmatched(vertices), Writer()
    extend_greedily(mate, Coins.seeded(seed).sample(vertices, int(share * vertices) // 2 * 2).reshape(-1, 2))
    write_matching(writer, mate)
    assert (read_matching(Reader(writer.finish()), vertices) == mate).all()


def stream(algorithm):
    return {"name": "stream", "algorithm": algorithm}


SURE_REPAIR = stream({"name": "repair", "delta": 1e-9})


@pytest.mark.parametrize("adversary", ["random", "matched", "levels"])
def test_repair_is_maximal_on_dense_graphs(adversary):
    problem = MaximalMatching(
        graph=commbits.graphs.families.generators.Gnp(n=300, p=0.6), deletions=50, adversary=adversary
    )
    point = measure(problem, SURE_REPAIR, trials=20)
    assert point.successes == 20
    if adversary == "levels":
        assert all(point.metrics[case].max > 0 for case in ("case_whole", "case_free", "case_swap"))


def test_repair_is_maximal_on_a_real_graph(real_graphs):
    problem = {
        "name": "maximal-matching",
        "graph": real_graphs / "ca-GrQc.txt",
        "deletions": 400,
        "adversary": "levels",
    }
    point = measure(problem, SURE_REPAIR, trials=4)
    assert point.successes == 4 and point.metrics["case_whole"].min > 0


def test_greedy_is_maximal_only_without_deletions():
    problem = {"name": "maximal-matching", "graph": {"generator": "gnp", "p": 0.9}}
    problem |= {"adversary": "matched", "reinsert": 0}
    assert measure({**problem, "deletions": 0}, stream("greedy")).successes == 20
    # The fault: deletions that never reach the algorithm's matching.
    assert at_most(measure({**problem, "deletions": 20}, stream("greedy")).successes, 20, 0.2, fault=1)


@pytest.mark.parametrize(("adversary", "counts"), [("matched", [16]), ("levels", [4, 4, 4, 4])])
def test_adversaries_aim_where_they_say(adversary, counts):
    problem, coins = MaximalMatching(adversary=adversary), Coins.seeded(1)
    edges = problem.draw_graph(coins).edges
    assert np.bincount(greedy_levels(64, edges, 9)[problem.victims(edges, 16, coins)]).tolist() == counts


def test_the_papers_profile_is_refused_past_its_limit():
    with pytest.raises(commbits.InputError, match="practical"):
        problem = {"name": "maximal-matching", "graph": {"generator": "path", "n": 9999}}
        measure(problem, stream({"name": "repair", "profile": "paper"}))


def test_the_reduction_from_eai_beats_guessing():
    point = commbits.run("eai-via-matching", trials=240, transport="local").points[0]
    assert at_least(point.successes, 240, 0.72, fault=0.5) and 100 < point.metrics["deletions"].mean < 400


class Oracle(commbits.Algorithm):
    """Outputs every edge that is left, so that the reduction is right whenever the target is an edge."""

    def start(self, task, coins):
        memory = commbits.streaming.edges.store_graph.StoreGraph().start(task, coins)
        memory.output = lambda: task.space.edges(memory.present())
        return memory


@pytest.mark.parametrize("t", [1, 5, 9])
def test_bob_deletes_only_edges_that_are_there(t, monkeypatch):
    turns = []

    def record_and_feed(memory, updates):
        """Each turn as a stream of its own, after the edges that were there."""
        turns.append(np.concatenate([insertions(memory.task.space.edges(memory.present())), updates]))
        feed(memory, updates)

    monkeypatch.setattr("commbits.protocols.stream.feed", record_and_feed)
    protocol = {"name": "via-maximal-matching", "algorithm": Oracle, "pad": 2}
    # One run for all trials, since each run of a user's class starts a process to replay it.
    point = measure({"name": "eai", "s": 2, "t": t}, protocol, trials=200)
    assert plausible(point.successes, 200, 0.75, fault=0.5)

    assert len(turns) == 2 * 200
    for updates in turns:
        final_graph(99, updates, budget=4 * math.ceil(t**0.5) ** 2)  # raises on the deletion of an absent edge


def test_compress_learns_k_plus_one_edges_a_vertex():
    result = commbits.compress("deletions-compress", trials=1)
    explicit = 24 * (math.log2(math.comb(18, 6)) - math.log2(math.comb(11, 5)))
    assert (result.decoded, result.recovered, result.bounds[0].applies) == (1, 24 * 7, True)
    assert result.certified_bits == pytest.approx(explicit) == result.bounds[0].value < result.message_bits
    greedy = commbits.compress("deletions-compress", trials=1, overrides={"protocol.algorithm": "greedy"})
    assert (greedy.decoded, greedy.recovered, greedy.bounds[0].applies) == (1, 24, False)
    assert cli("compress", "deletions-sweep").exit_code == 2
