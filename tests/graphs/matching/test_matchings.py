import networkx as nx
import numpy as np
from hypothesis import given, strategies as st

from commbits.graphs.edge_space import EdgeSpace
from commbits.graphs.matching.matchings import maximum_matching
from support import measure, to_networkx


@given(st.sets(st.tuples(st.integers(0, 11), st.integers(12, 25)), max_size=60))
def test_a_maximum_matching_is_as_large_as_that_of_networkx(pairs):
    edges = np.array(sorted(pairs), int).reshape(-1, 2)
    graph = to_networkx(26, edges)
    matching = set(map(tuple, maximum_matching(EdgeSpace(26, np.arange(26) >= 12), edges).tolist()))
    assert nx.is_matching(graph, matching)
    assert len(matching) == len(nx.bipartite.maximum_matching(graph, range(12))) // 2


def test_a_large_upper_triangular_graph_is_matched_and_judged():
    """A search that enters a dead end more than once does not end on this graph."""
    point = measure({"name": "matching", "graph": {"generator": "upper-triangular", "n": 1024}}, "send-all", trials=1)
    assert (point.metrics["size"].min, point.metrics["ratio"].min) == (1024, 1)
