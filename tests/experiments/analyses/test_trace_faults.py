"""What a trace says of a trial that went wrong."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, strategies as st

import commbits
from commbits import Bits, Instance, Problem, Protocol, Record, bundled
from commbits.graphs.graph import Graph
from commbits.problems.portraits.flaws import forest_flaw, matching_flaw, unmatched_edge
from commbits.reports import standings

PAIRS = st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4)), max_size=6)
INDEX = {"name": "index", "n": 8}


def as_array(pairs):
    return np.array(pairs, np.int64).reshape(-1, 2)


@given(PAIRS, st.data())
def test_a_flaw_is_found_just_when_networkx_refuses_the_output(pairs, data):
    reference = nx.empty_graph(5)
    reference.add_edges_from(pair for pair in pairs if pair[0] != pair[1])
    graph = Graph.simple(5, as_array(list(reference.edges)))
    output = data.draw(st.lists(st.sampled_from([*reference.edges, (0, 4)]), max_size=4))
    edges, chosen = as_array(output), nx.MultiGraph(output)
    chosen.add_nodes_from(reference)

    are_edges = all(reference.has_edge(*pair) for pair in output)
    is_matching = are_edges and max(degree for _, degree in chosen.degree) <= 1
    spans = nx.number_connected_components(chosen) == nx.number_connected_components(reference)
    assert (matching_flaw(graph, edges) is None) == is_matching
    assert (forest_flaw(graph, edges) is None) == (are_edges and nx.is_forest(chosen) and spans)
    if is_matching:
        assert (unmatched_edge(graph, edges) is None) == nx.is_maximal_matching(reference, set(output))


class Answers(Protocol):
    edges: list[list[int]]

    async def player(self, me, updates):
        return self.edges


@pytest.mark.parametrize(
    ("problem", "edges", "remark"),
    [
        ({"name": "matching"}, [[0, 1], [1, 2]], "vertex b is in 2 of its edges. So its size and ratio count as 0"),
        ({"name": "matching", "target": 1}, [[1, 2]], "below the problem's `target`"),
        ({"name": "maximal-matching"}, [[0, 1]], "the edge (c, d) could be added"),
        ({"name": "dynamic-forest"}, [[0, 2]], "(a, c), which is not an edge"),
        ({"name": "dynamic-forest"}, [[0, 9]], "numbered from 0 to 3"),
    ],
)
def test_the_trace_says_why_some_edges_are_wrong(problem, edges, remark):
    config = {"problem": {**problem, "graph": nx.path_graph("abcd")}, "protocol": Answers(edges=edges)}
    traced = commbits.trace(config, transport="local")
    assert not traced.success and remark in " ".join(traced.remarks)


class ReadsTooMuch(Protocol):
    async def alice(self, me, x):
        me.send("bob", x[:3])

    async def bob(self, me, query):
        return (await me.recv("alice")).bits(4)[0]


@pytest.mark.parametrize(("transport", "failed"), [("local", False), ("zmq", False), ("local", True)])
def test_an_error_is_followed_by_the_inputs_and_the_messages(transport, failed):
    sound = commbits.trace({"problem": INDEX, "protocol": "send-all"}, transport="local")
    x = sound.messages[0].start
    with pytest.raises(commbits.ProtocolError, match=r"^Trial 0, bob: read past the end") as raised:
        commbits.trace({"problem": INDEX, "protocol": ReadsTooMuch()}, failed=failed, transport=transport)
    assert f"alice held\n  x = {x}\nbob held" in str(raised.value)
    assert str(raised.value).endswith(f"alice to bob: {x[:3]} (3 bits)")


class LastVertexCrashes(Protocol):
    async def vertex(self, me, neighbours):
        me.send("referee", Bits("1"))
        assert me.index != 11

    async def referee(self, me):
        return []


def test_in_a_crowd_the_player_at_fault_is_shown():
    problem = {"name": "spanning-forest", "graph": nx.path_graph("abcdefghijkl")}
    with pytest.raises(commbits.ProtocolError) as raised:
        commbits.trace({"problem": problem, "protocol": LastVertexCrashes()}, transport="local")
    assert "vertex 11 (l) held\n  neighbours {k}" in str(raised.value) and "13 players in all" in str(raised.value)
    assert str(raised.value).endswith("vertex 11 were\n  vertex 11 to referee: 1 (1 bit)")


class AlwaysZero(Problem):
    def known(self):
        return Record()

    def draw(self, coins):
        return Instance({"alice": coins.bits(4), "bob": coins.bits(4)}, truth=0)

    def judge(self, instance, output):
        return output == 0


class CrashesAfterSending(Protocol):
    async def alice(self, me, x):
        me.send("bob", x)
        raise ValueError("too late")

    async def bob(self, me, y):
        await me.recv("alice")
        return 0


class CrowdCrashes(LastVertexCrashes):
    def crowd(self, us, neighbours):
        raise ValueError("too late")


@pytest.mark.parametrize(
    ("problem", "protocol"),
    [(AlwaysZero(), CrashesAfterSending()), ({"name": "spanning-forest", "graph": nx.path_graph(5)}, CrowdCrashes())],
)
def test_a_plain_crash_is_not_blamed_on_randomness_or_shared_memory(problem, protocol, caplog):
    with pytest.raises(commbits.ProtocolError, match="too late"):
        commbits.trace({"problem": problem, "protocol": protocol}, transport="local")
    assert not caplog.text


class SizeOfMatching(bundled.Matching):
    def judge(self, instance, output):
        return output == 2


class SaysThree(Protocol):
    async def player(self, me, updates):
        return 3


def test_an_output_that_is_no_list_of_edges_is_shown_as_it_is():
    config = {"problem": {"name": SizeOfMatching, "graph": nx.path_graph("abcd")}, "protocol": SaysThree()}
    assert commbits.trace(config, transport="local").output == "3"


SHARED = """
from commbits import Protocol

HERS = None

class Solution(Protocol):
    async def alice(self, me, x):
        global HERS
        HERS = x
        me.send("bob", x[:1])

    async def bob(self, me, query):
        await me.recv("alice")
        return HERS[query.position]
"""


def test_an_error_that_isolation_brings_out_is_traced_to_the_shared_variable(tmp_path, caplog):
    (tmp_path / "shared.py").write_text(SHARED)
    config = {"problem": INDEX, "protocol": [f"{tmp_path}/shared.py:Solution", "send-all"], "target_success": 0.9}
    with pytest.raises(commbits.ProtocolError, match=r"(?s)TypeError.*alice to bob"):
        commbits.trace(config, transport="local")
    assert "HERS" in caplog.text

    marked = commbits.run(config, trials=5, transport="local", keep_going=True)
    assert "HERS" in " ".join(standings.remarks(marked))
