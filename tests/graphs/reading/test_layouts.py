"""Random graphs in every layout are read right or refused, and the refusal's advice reads them right."""

import io
import random
import re
import tomllib
import zipfile

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from hypothesis import HealthCheck, given, settings, strategies as st

import commbits
from commbits.graphs.reading.files import GraphFile


def lines(rows, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def edges(graph, base=0):
    return [(u + base, v + base) for u, v in graph.edges]


def before(graph, lead):
    return [(lead(place), *edge) for place, edge in enumerate(graph.edges)]


def churned(graph, insert, delete):
    """The edges, with the first one inserted, deleted and inserted again."""
    first = next(iter(graph.edges))
    return [(insert, *first), (delete, *first), *((insert, *edge) for edge in graph.edges)]


def written(write, value):
    write(buffer := io.BytesIO(), value)
    return buffer.getvalue()


def zipped(file, graph):
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("README.txt", "Please cite us.")
        archive.writestr(
            "data.col", f"p edge {len(graph)} {graph.size()}\n" + lines(("e", *e) for e in edges(graph, 1))
        )


def graphml(inside):
    return f'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{inside}</graphml>'


def elements(nodes, pairs):
    return "".join([*(f'<node id="{v}"/>' for v in nodes), *(f'<edge source="{u}" target="{v}"/>' for u, v in pairs)])


def matrix(graph):
    return nx.to_numpy_array(graph, dtype=int)


# These name only the vertices that have an edge.
OF_EDGES = {
    "time first": lambda g: lines(before(g, lambda place: 1_600_000_000 + 20 * place), "\t"),
    "small time first": lambda g: lines(before(g, lambda place: 100 + 20 * (place // 2))),
    "time in a header": lambda g: lines([("t", "i", "j"), *before(g, lambda place: place // 2)], ","),
    "date first": lambda g: lines(before(g, lambda place: f"2021-03-{place % 28 + 1:02}"), ","),
    "date and time first": lambda g: lines(before(g, lambda place: f"2021-03-01 10:{place % 60:02}")),
    "tag first": lambda g: lines(before(g, lambda _: "e")),
    "index first": lambda g: lines(before(g, lambda place: place), ","),
    "signs first": lambda g: lines(churned(g, "+", "-")),
    "bits first": lambda g: lines(churned(g, 1, 0)),
    "signs last": lambda g: lines((u, v, sign) for sign, u, v in churned(g, 1, -1)),
    "operation in a header": lambda g: lines([("action", "from", "to"), *churned(g, "insert", "remove")], ";"),
    "pandas": lambda g: pd.DataFrame(edges(g)).to_csv(),
    "pandas with no index": lambda g: pd.DataFrame(edges(g)).to_csv(index=False),
    "R": lambda g: lines([('""', '"V1"', '"V2"'), *before(g, lambda place: f'"{place + 1}"')], ","),
    "sif": lambda g: lines(((f"p{u}", "binds", f"p{v}") for u, v in g.edges), "\t"),
}
OF_ALL_VERTICES = {
    "adjacency list": lambda g: "\n".join(nx.generate_adjlist(g)),
    "two-way adjacency list": lambda g: lines((v, *g[v]) for v in g),
    "named adjacency list": lambda g: lines(([f"v{u}" for u in (v, *g[v])] for v in g), ","),
    "adjacency list with colons": lambda g: lines((f"{v}:", *g[v]) for v in g),
    "matrix": lambda g: lines(matrix(g), ","),
    "savetxt": lambda g: written(np.savetxt, matrix(g)),
    "labelled matrix": lambda g: nx.to_pandas_adjacency(g).to_csv(),
    "weighted metis": lambda g: lines([(len(g), g.size(), 1), *([f"{u + 1} 0.5" for u in g[v]] for v in g)]),
    "counts": lambda g: lines([(len(g), g.size()), *edges(g, 1)]),
    "counts in a CSV": lambda g: lines([(len(g), g.size(), "name"), *edges(g, 1)], ","),
    "counts and weights": lambda g: lines([(len(g), g.size()), *((*edge, 1) for edge in edges(g, 1))]),
    "counts on two lines": lambda g: lines([[len(g)], [g.size()], *g.edges]),
    "dyngraph": lambda g: lines([("#", len(g), g.size() + 2), *churned(g, 1, 0)]),
    "tagged": lambda g: lines([("t", "#", 0), *(("v", v, 1) for v in g), *(("e", *edge, 0) for edge in g.edges)]),
    "size in a comment": lambda g: (
        f"%%MatrixMarket matrix coordinate pattern general\n% {len(g)} {len(g)} {g.size()}\n" + lines(edges(g, 1))
    ),
    "flow": lambda g: f"p max {len(g)} {g.size()}\nn 1 s\nn 2 t\n" + lines(("a", *edge, 9) for edge in edges(g, 1)),
    "pace": lambda g: f"p tw {len(g)} {g.size()}\n" + lines(edges(g, 1)),
    "pajek": lambda g: "\n".join(nx.generate_pajek(nx.relabel_nodes(g, str))),
    "dot": lambda g: "graph {\n" + lines([*([v] for v in g), *((u, "--", v) for u, v in g.edges)]) + "}",
    "graph6": lambda g: nx.to_graph6_bytes(g, header=False),
    "sparse6": lambda g: nx.to_sparse6_bytes(g),
    "npz": lambda g: written(scipy.sparse.save_npz, nx.to_scipy_sparse_array(g)),
    "zip": lambda g: written(zipped, g),
    "gexf": lambda g: f'<gexf xmlns="http://gexf.net/1.3"><graph>{elements(g, g.edges)}</graph></gexf>',
    "nested graphml": lambda g: graphml(
        f'<graph><node id="0"><graph>{elements(list(g)[1:], g.edges)}</graph></node></graph>'
    ),
    "two graphmls": lambda g: graphml(f"<graph>{elements('ab', ['ab'])}</graph><graph>{elements(g, g.edges)}</graph>"),
}
# Where these give the very bytes of a plain edge list, the edge list wins, and a note gives the other reading's flags.
MAY_BE_A_PLAIN_LIST = {
    "sif",
    "named adjacency list",
    "small time first",
    "index first",
    "pandas with no index",
    "adjacency list",
    "matrix",
    "savetxt",
}

graphs = st.builds(
    nx.gnp_random_graph, st.integers(3, 14), st.sampled_from([0.15, 0.4, 0.9]), st.integers(0, 9999)
).filter(nx.number_of_edges)
a_few = settings(suppress_health_check=list(HealthCheck), max_examples=10)


def shape(graph):
    return sorted(sorted(graph.degree[u] for u in graph[v]) for v in graph)


def offered(message):
    """The options of each reading in a refusal or a note, as a config would give them."""
    return [tomllib.loads(f"keys = {{ {keys} }}")["keys"] for keys in re.findall(r"\((\w+ = .*?) in a config", message)]


def outcomes(path, **options):
    """The shape and the notes of what is read, or else of each reading that the refusal offers."""
    try:
        source = GraphFile(file=path, **options)
        loaded = source.loaded
    except ValueError as refusal:
        new = [more for more in offered(str(refusal)) if not more.items() <= options.items()]
        return [outcome for more in new for outcome in outcomes(path, **(options | more))]
    graph = nx.empty_graph(loaded.graph.vertices)
    graph.add_edges_from(loaded.graph.edges.tolist())
    return [(shape(graph), " ".join(loaded.notes), bool(options))]


@pytest.mark.parametrize("layout", [*OF_EDGES, *OF_ALL_VERTICES])
@a_few
@given(graphs)
def test_no_layout_is_misread(save, layout, graph):
    if layout in OF_EDGES:
        graph = nx.Graph(graph.edges)
    path = save((OF_EDGES | OF_ALL_VERTICES)[layout](graph))
    found = outcomes(path)
    if shape(graph) in [one for one, _, _ in found]:
        return

    ((_, notes, was_advised),) = found
    assert layout in MAY_BE_A_PLAIN_LIST and not was_advised, path.read_text()
    assert shape(graph) in [one for flags in offered(notes) for one, _, _ in outcomes(path, **flags)], path.read_text()


@a_few
@given(st.integers(2, 9), st.integers(2, 9), st.integers(0, 999))
def test_users_and_items_are_kept_apart(save, users, items, seed):
    ratings = {(1, 1), *((u + 1, v - users + 1) for u, v in nx.bipartite.random_graph(users, items, 0.5, seed).edges)}
    path = save(lines([("user_id", "book_id", "rating"), *((*pair, 4) for pair in sorted(ratings))], ","))
    (first, _, was_advised), _ = outcomes(path)
    assert was_advised and first == shape(nx.Graph([(user, -item) for user, item in ratings]))


IDS = {
    "from 0": lambda v: v,
    "from 1": lambda v: v + 1,
    "sparse": lambda v: 977 * v * v + 13,
    "names": lambda v: f"n{v}",
}
EXTRAS = {
    "nothing": lambda coins, place: (),
    "small weights": lambda coins, place: (coins.randint(1, 9),),
    "fractions": lambda coins, place: (round(coins.random(), 3),),
    "times": lambda coins, place: (1_600_000_000 + place,),
    "weights and times": lambda coins, place: (coins.choice([1, -1]), 7 * place),
}


@pytest.mark.parametrize("extra", EXTRAS)
@pytest.mark.parametrize("ids", IDS)
def test_a_plain_edge_list_needs_no_flag(save, ids, extra):
    coins = random.Random(1)
    plain = [nx.path_graph(3), nx.path_graph(40), nx.cycle_graph(5), nx.star_graph(6), nx.complete_graph(4)]
    plain += [nx.complete_bipartite_graph(5, 9), nx.gnm_random_graph(9, 12, 1), nx.gnm_random_graph(60, 200, 1)]
    for graph in plain:
        rows = [(IDS[ids](u), IDS[ids](v), *EXTRAS[extra](coins, place)) for place, (u, v) in enumerate(graph.edges)]
        report = commbits.graph(save(lines(rows, coins.choice(" \t,"))))
        assert (report.vertices, report.edges) == (len(nx.Graph(graph.edges)), graph.size()), rows
