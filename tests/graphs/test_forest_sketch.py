"""Borůvka's algorithm on sketches, against one that knows the edges and asks only for their levels."""

from collections import Counter
from itertools import repeat

import networkx as nx
import numpy as np
import pytest

from commbits import Coins
from commbits.coding.sketches.sketch import WORST_COLUMN_FAILURE
from commbits.coding.sketches.sketch_reference import ReferenceSketch
from commbits.graphs.families.generators import Gnp
from commbits.graphs.forest_sketch import ForestSketch, forest_shape

N = 32


def components(edges):
    graph = nx.empty_graph(N)
    graph.add_edges_from(edges)
    return {frozenset(part) for part in nx.connected_components(graph)}


def plain_boruvka(edges, level_of, columns_by_round):
    """In each round, each component takes the edges of its cut that are alone in a level of a column that is read."""
    found = []
    for columns in columns_by_round:
        for part in components(found):
            cut = [(u, v) for u, v in edges if (u in part) != (v in part)]
            for column in columns:
                counts = Counter(level_of[edge, column] for edge in cut)
                found += [edge for edge in cut if counts[level_of[edge, column]] == 1]
    return components(found)


@pytest.mark.parametrize("columns", [1, 2, 3])
@pytest.mark.parametrize("fresh", [False, True])
def test_a_round_reads_every_column_or_with_fresh_only_its_own(fresh, columns):
    # On a cycle, so few columns leave components that depend on just which were read when.
    edges = [(min(edge), max(edge)) for edge in nx.cycle_graph(N).edges]
    for seed in range(30):
        sketch = ForestSketch(N, forest_shape(N, 1e-12, columns, fresh), Coins.seeded(seed), fresh)
        table = sketch.table(N)
        sketch.toggle_edges(table, np.array(edges))

        hashes = ReferenceSketch(sketch, [])
        level_of = {((u, v), column): hashes.level(u * N + v, column) for u, v in edges for column in range(columns)}
        rounds = [[column] for column in range(columns)] if fresh else repeat(range(columns), N)
        assert components(sketch.forest(table).tolist()) == plain_boruvka(edges, level_of, rounds)


@pytest.mark.parametrize("columns_a_round", [1, 2])
def test_good_rounds_are_those_in_which_a_third_at_most_are_stuck(columns_a_round):
    # Two cycles and two isolated vertices, so that some components are finished from the start.
    edges = [(min(edge), max(edge)) for cycle in (range(24), range(24, 30)) for edge in nx.cycle_graph(cycle).edges]
    rounds = [range(start, start + columns_a_round) for start in range(0, 8, columns_a_round)]
    bad_in_all = 0
    for seed in range(15):
        sketch = ForestSketch(N, forest_shape(N, 1e-12, 8, fresh=True), Coins.seeded(seed), columns_a_round)
        table = sketch.table(N)
        sketch.toggle_edges(table, np.array(edges))
        sketch.forest(table)

        hashes = ReferenceSketch(sketch, [])
        level_of = {((u, v), column): hashes.level(u * N + v, column) for u, v in edges for column in range(8)}
        bad = busy = 0
        for number, columns in enumerate(rounds):
            parts = plain_boruvka(edges, level_of, rounds[:number])
            cuts = [cut for part in parts if (cut := [(u, v) for u, v in edges if (u in part) != (v in part)])]
            stuck = [
                cut
                for cut in cuts
                if all(1 not in Counter(level_of[edge, c] for edge in cut).values() for c in columns)
            ]
            busy += bool(cuts)
            bad += len(stuck) > len(cuts) / 3
        expected = {"good_rounds": len(rounds) - bad, "good_rounds_needed": 9, "bad_rounds": bad, "busy_rounds": busy}
        assert sketch.metrics == expected
        bad_in_all += bad
    assert bad_in_all or columns_a_round > 1


@pytest.mark.parametrize(("columns", "fresh"), [(1, 0), (4, 0), (6, 1), (30, 2)])
@pytest.mark.parametrize("known", [0, 40])
def test_codes_give_the_same_forest_as_a_table(monkeypatch, columns, fresh, known):
    # Small blocks, so that a round takes many, and a large component spans several.
    monkeypatch.setattr("commbits.graphs.boruvka._CACHE_BYTES", 20_000)
    monkeypatch.setattr("commbits.graphs.boruvka._CODES_AT_ONCE", 7)
    monkeypatch.setattr("commbits.graphs.forest_sketch._ITEMS_AT_ONCE", 50)
    for seed in range(5):
        graph = Gnp(n=300, p=0.008).draw(Coins.seeded(seed))
        sketch = ForestSketch(300, forest_shape(300, 0.01, columns, bool(fresh)), Coins.seeded(seed), fresh)
        table = sketch.table(300)
        sketch.toggle_edges(table, graph.edges)
        codes = list(sketch.codes(graph.neighbours, np.arange(300)))
        assert codes == [sketch.encode(table[vertex : vertex + 1]) for vertex in range(300)]

        from_table, metrics = sketch.forest(table, graph.edges[:known]), sketch.metrics
        from_codes = sketch.forest([code.to_bytes() for code in codes], graph.edges[:known])
        assert (from_codes.tolist(), sketch.metrics) == (from_table.tolist(), metrics)
        assert len(from_codes) > 200 and graph.has_edges(from_codes).all()


@pytest.mark.parametrize("fresh", [False, True])
@pytest.mark.parametrize(("n", "delta"), [(54, 1 / 4), (87, 0.01), (8192, 0.01), (1000, 1e-9)])
def test_the_columns_are_the_fewest_that_the_argument_allows(n, delta, fresh):
    # No graph that we know makes fresh columns fail as often as their proof allows, so no sample can check their count.
    def failure_at_most(columns):
        p = WORST_COLUMN_FAILURE
        unfinished = n * ((1 + p) / 2) ** columns if fresh else 2 * n * p**columns
        return unfinished / 2

    columns = forest_shape(n, delta, fresh=fresh).columns
    assert failure_at_most(columns) <= 0.9 * delta < failure_at_most(columns - 1)
