"""Proposition 1, on protocols that the reduction knows nothing about."""

from collections import defaultdict
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import commbits
from commbits import Bits, Coins, Instance, Protocol, bundled
from commbits.graphs.families.generators import Gnp, PathGraph, RandomTree
from commbits.graphs.families.nelson_yu import Copies
from commbits.graphs.graph import Graph
from commbits.players.runtime.enumeration import converse
from commbits.problems.spanning_forest import copies_spanned
from commbits.reductions.spanning_forest import ViaCopies
from support import at_least, measure, plausible, to_networkx

N, P = 4, 0.4
PAIRS = list(combinations(range(N), 2))
EDGE_SETS = [edges for count in range(len(PAIRS) + 1) for edges in combinations(PAIRS, count)]

# Each takes a vertex's copy, its number there and its neighbours there, and gives its message.
SKETCHES = {
    "silent": lambda place, vertex, near: "",
    "parity": lambda place, vertex, near: str(len(near) % 2),
    "better in one copy": lambda place, vertex, near: "".join(str(int(u in near)) for u in range(1 + (place == 1))),
    # The length says a lot, but a referee is not told it.
    "length only": lambda place, vertex, near: "0" * len(near),
    # Only vertex 1's message tells whether vertex 0's has a bit to read.
    "told by another": lambda place, vertex, near: {0: str(int(2 in near)) * (1 in near), 1: str(int(0 in near))}.get(
        vertex, ""
    ),
}


class Table(Protocol):
    sketch: str

    async def vertex(self, me, neighbours):
        place, vertex = divmod(me.index, N)
        me.send("referee", Bits(SKETCHES[self.sketch](place, vertex, set((neighbours % N).tolist()))))

    async def referee(self, me):
        return []


def graph_of(edges):
    graph = nx.empty_graph(N)
    graph.add_edges_from(edges)
    return graph


def chance_of(edges):
    return P ** len(edges) * (1 - P) ** (len(PAIRS) - len(edges))


COMPONENTS = {edges: nx.number_connected_components(graph_of(edges)) for edges in EDGE_SETS}
FORESTS = [edges for edges in EDGE_SETS if len(edges) == N - COMPONENTS[edges]]


def best_success(sketch, place):
    """Over all referees who are handed the whole messages."""
    spanned = defaultdict(lambda: dict.fromkeys(FORESTS, 0))
    for edges in EDGE_SETS:
        graph = graph_of(edges)
        messages = tuple(SKETCHES[sketch](place, vertex, set(graph[vertex])) for vertex in graph)
        for forest in FORESTS:
            if set(forest) <= set(edges) and COMPONENTS[forest] == COMPONENTS[edges]:
                spanned[messages][forest] += chance_of(edges)
    return sum(max(chances.values()) for chances in spanned.values())


def succeeds(protocol, edges, seed=0):
    n = protocol.graph.vertices
    graph, coins = Graph(n, np.array(edges, np.int64).reshape(-1, 2)), Coins.seeded(seed)
    problem = bundled.SpanningForest(graph=protocol.graph)
    instance = Instance(crowd=graph.neighbours, truth=graph)
    return converse(problem, protocol, instance, coins.child("public"), coins.child("private")).success


@pytest.mark.parametrize("sketch", SKETCHES)
def test_the_likeliest_forest_is_as_good_as_any_referee_of_the_best_copy(sketch):
    protocol = ViaCopies(protocol=Table(sketch=sketch), graph=Gnp(n=N, p=P), copies=3, seeds=1, method="likeliest")
    success = sum(chance_of(edges) for edges in EDGE_SETS if succeeds(protocol, edges))
    readable = "silent" if sketch == "length only" else sketch
    assert success == pytest.approx(max(best_success(readable, place) for place in range(3)))
    assert protocol._choice.posterior.success == pytest.approx(success)


class AllOrNothing(Protocol):
    """Each vertex lists its neighbours, unless it is mute. If any is, the referee gives up on everything."""

    mute_by: str = "nothing"
    form: str = "list"

    def is_mute(self, me):
        if self.mute_by == "public":
            return me.public("mood").integers(2) == 0
        return self.mute_by == "private" and me.private("mood").integers(me.known.vertices) == 0

    async def vertex(self, me, neighbours):
        me.note("degree", len(neighbours))
        message = commbits.Writer().bit(self.is_mute(me))
        me.send("referee", message if self.is_mute(me) else message.subset(me.known.vertices, neighbours))

    async def referee(self, me):
        edges = []
        for vertex in range(me.known.vertices):
            message = await me.recv(vertex)
            if message.bit():
                return []
            edges += [(vertex, int(other)) for other in message.subset(me.known.vertices) if other > vertex]
        return {"list": edges, "set": set(edges), "bytes": np.array(edges, np.uint8), "text": "edges"}[self.form]


@pytest.mark.parametrize("form", ["list", "set", "bytes"])
def test_any_form_of_forest_will_do(form):
    protocol = ViaCopies(protocol=AllOrNothing(form=form), graph=PathGraph(n=3), copies=3)
    assert all(succeeds(protocol, [(0, 2), (1, 2)], seed) for seed in range(6))


def test_a_bad_output_is_blamed_on_the_inner_referee():
    protocol = ViaCopies(protocol=AllOrNothing(form="text"), graph=PathGraph(n=2))
    with pytest.raises(commbits.ProtocolError, match="the inner protocol's referee: bad output"):
        succeeds(protocol, [(0, 1)])


@pytest.mark.parametrize("method", ["inner", "likeliest"])
def test_public_coins_that_spoil_every_copy_are_passed_over(method):
    protocol = ViaCopies(protocol=AllOrNothing(mute_by="public"), graph=RandomTree(n=3), copies=2, method=method)
    trees = list(combinations([(0, 1), (0, 2), (1, 2)], 2))
    assert all(succeeds(protocol, tree, seed) for seed in range(7) for tree in trees)


def test_failure_falls_with_the_copies_though_the_referee_gives_up_on_all():
    # The inner protocol succeeds about one time in e at any size. One copy has 2 of its 2·copies vertices.
    def successes(copies, trials):
        inner = AllOrNothing(mute_by="private")
        protocol = ViaCopies(protocol=inner, graph=PathGraph(n=2), copies=copies, seeds=0, attempts=40)
        return sum(succeeds(protocol, [(0, 1)], seed) for seed in range(trials))

    assert plausible(successes(1, 60), 60, 1 / 4, fault=(11 / 12) ** 2)
    assert at_least(successes(6, 60), 60, (11 / 12) ** 2, fault=(11 / 12) ** 12)


def test_a_users_protocol_runs_and_reports_its_notes():
    graph = {"generator": "random-tree", "n": 4}
    inner = AllOrNothing(mute_by="private", form="set")
    protocol = {"name": "via-copies", "protocol": inner, "graph": graph, "copies": 2, "method": "likeliest"}
    point = measure({"name": "spanning-forest", "graph": graph}, protocol)
    assert point.successes == 20 and point.metrics["success_on_one"].min == 1 and point.metrics["degree"].min >= 2


def test_a_graph_that_was_not_listed_stops_the_run():
    protocol = {"name": "via-copies", "protocol": "adjacency", "graph": PathGraph(n=4), "method": "likeliest"}
    with pytest.raises(commbits.ProtocolError, match="Its `graph` must be the problem's"):
        measure({"name": "spanning-forest", "graph": {"generator": "cycle", "n": 4}}, protocol)


@pytest.mark.parametrize(
    ("graph", "more", "cause"),
    [
        (Gnp(n=17), {}, "over the limit of 16"),
        (Gnp(n=6), {}, "4,096 draws"),
        (Gnp(n=8, p=1), {}, "131,072 sets of edges"),
        (Gnp(n=4), {"copies": 65}, "over the limit of 131,072"),
        (Gnp(n=4), {"seeds": 0}, "at least 1"),
    ],
)
def test_too_much_to_list_is_refused(graph, more, cause):
    protocol = {"name": "via-copies", "graph": graph, "method": "likeliest", **more}
    with pytest.raises(commbits.InputError, match=cause):
        measure({"name": "spanning-forest", "graph": graph}, protocol)


def test_each_copy_is_judged_as_networkx_would():
    outcomes = []
    for seed in range(60):
        coins = Coins.seeded(seed)
        graph = Copies(graph=Gnp(n=3, p=0.7), count=3).draw(coins)
        # Most of the true edges, and one pair that may be false, repeated, across copies or out of range.
        forest = np.concatenate([graph.edges[coins.uniform(len(graph.edges)) < 0.8], coins.integers(10, (1, 2))])
        expected = []
        for place in range(3):
            whole = to_networkx(9, graph.edges).subgraph(range(3 * place, 3 * place + 3))
            part = nx.MultiGraph([edge for edge in forest.tolist() if min(edge[0] // 3, 2) == place])
            part.add_nodes_from(whole)
            is_true = all(whole.has_edge(u, v) for u, v in part.edges())
            spans = nx.number_connected_components(part) == nx.number_connected_components(whole)
            expected.append(is_true and spans and nx.is_forest(part))
        assert copies_spanned(graph, forest, 3) == expected
        outcomes += expected
    assert set(outcomes) == {False, True}
