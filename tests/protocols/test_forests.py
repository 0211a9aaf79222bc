import pytest

import commbits
from commbits.protocols.spanning_forest import Agm
from support import at_most, bound_named, measure


def forest(**graph):
    return {"name": "spanning-forest", "graph": graph}


FAMILIES = [
    forest(generator="path", n=1),
    forest(generator="path", n=2),
    forest(generator="cycle", n=200),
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


@pytest.mark.parametrize("problem", FAMILIES)
def test_agm_fails_within_delta(problem):
    assert at_most(100 - measure(problem, "agm", trials=100).successes, 100, 0.01)
    assert measure(problem, {"name": "agm", "delta": 1e-12}, trials=5).successes == 5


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
