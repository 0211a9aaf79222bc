import bz2
import csv
import gzip
import io
import json
import lzma
import struct
import zipfile

import networkx as nx
import numpy as np
import pytest
import scipy.io
from hypothesis import HealthCheck, given, settings, strategies as st

import commbits
from commbits.graphs.reading import unpacking
from commbits.graphs.reading.files import GraphFile
from commbits.graphs.reading.numbers import FRACTION, WORD, Lines
from graph_files import counts, figures, following_advice
from support import cli, cli_json, measure

reusing_the_folder = settings(suppress_health_check=list(HealthCheck), max_examples=40)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0 1 0.5\n1 2 2.5\n", (3, 2, 1)),
        ("10 2000\n2000 30000\n", (3, 2, 1)),
        ("% bip unweighted\n% 4 3 3\n1 1\n1 2\n2 3\n3 1\n", (6, 4, 2)),
        ("%MatrixMarket matrix coordinate pattern symmetric\n4 4 2\n2 1\n3 2\n", (4, 2, 2)),
        ("p sp 4 3\na 1 2 7\na 2 1 7\na 2 3 5\n", (4, 2, 2)),
        ("4 2\n3\n\n1 4\n3\n", (4, 2, 2)),
        ("p edge 3 4\ne 1 2\ne 2 3\n", (3, 2, 1)),
        ("%%MatrixMarket matrix array real general\n2 3\n0\n.5\n0\n0\n1e-3\n2\n", (5, 3, 2)),
        ("%%MatrixMarket matrix array integer symmetric\n3 3\n0\n1\n0\n0\n0\n5\n", (3, 1, 2)),
        ("% sym signed\n1 2 -1\n2 3 1\n", (3, 2, 1)),
        ("% asym dynamic\n1 2 +1 1\n2 1 +1 2\n1 2 -1 3\n2 3 -1 5\n2 3 +1 4\n", (3, 1, 2)),
        ("7 7\n", (1, 0, 1)),
        ('"from" "to"\n"1" 10 20\n"2" 20 30\n', (3, 2, 1)),
        ("p td 5 2\n1 2\n2 3\n", (5, 2, 3)),
        ("1 000\t2 000\n2 000\t1e+05\n", (3, 2, 1)),
        ("source,target\n#python,#java\n#java,#c\n", (3, 2, 1)),
        ("5 5 3\n1 2\n2 3\n3 4\n", (5, 3, 2)),
        ('Source,Target\n1,2\n2,"1,300"\n"1,300","2,400"\n', (4, 3, 1)),
        ("0 1 0,5\n1 2 2,5\n", (3, 2, 1)),
        ("1.000000000000000000e+00 2.0\n2 3\n", (3, 2, 1)),
        ("1,000\t2,000\n2,000\t3\n", (3, 2, 1)),
        ("12345678901234567890 12345678901234567891\n12345678901234567891 5\n", (3, 2, 1)),
        ("a b {'x': 1, 'y': 2}\nb c {'x': 1, 'y': 2}\n", (3, 2, 1)),
        ("My network, 2024\n\nId;WEIGHT;TARGET;source\n1;9;a b;c\n;;;\n2;9;c;é\n", (3, 2, 1)),
        ('Source,Target\n#tag,b\nb,"c,\nd"\nSource,Target\n', (3, 2, 1)),
        ("left|right\n1|2\n2|3", (3, 2, 1)),
        ("# id,source,target\n7,1,2\n8,2,3\n", (3, 2, 1)),
        ("who,whom,weight\na,b,1\nb,c,2\n", (3, 2, 1)),
        ("Source,Target\nRené,a\nRene\u0301,b\n", (3, 2, 1)),
        ("graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] edge [ source 1 target 2 ] ]", (2, 1, 1)),
    ],
)
def test_small_inputs(save, text, expected):
    assert counts(save(text)) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("%%MatrixMarket matrix coordinate pattern general\n4 4 3\n1 2\n3 4\n", "3 entries declared, 2 found"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 3\n", "line 3: expected ids from 1 to 2"),
        ("%%MatrixMarket matrix coordinate pattern general\n1000000000000 5 1\n1 3\n", "limit"),
        ("p edge 1000000000000 1\ne 1 2\n", "limit"),
        ("1000000000000 1\n2\n1\n", "limit"),
        ("% sym unweighted\n% 1 1000000000000 1000000000000\n1 2\n", "limit"),
        ("p edge 3 3\ne 1 2\n", "3 edges declared, 1 found"),
        ("% sym unweighted\n% 3 3 3\n1 2\n", "3 lines declared, 1 found"),
        ("9 5\n2 3 4\n1\n1\n", "9 vertices declared, 3 found"),
        ("4 3\n0 0 1\n1 0 1\n", "3 updates declared, 2 found"),
        ("4 2\n0 0 1\n1 0 2\n", r"update 2: \(0, 2\) is deleted while it is absent"),
        ("4 3\n0 0 1\n0 1 0\n1 0 1\n", r"update 2: \(1, 0\) is inserted while it is present"),
        (struct.pack("<IQBII", 4, 2, 0, 0, 1), "cut off"),
        (gzip.compress(b"0 1\n" * 99, mtime=0)[:-9], "cut off"),
        ("<!DOCTYPE html><html>", "download failed"),
        ("version https://git-lfs.github.com/spec/v1\noid sha256:00\n", "download failed"),
        ("", "no edges"),
        ("cat dog\ndog fish\nfrom to\nfish cat\n", "names a vertex"),
        ("s 1\ns 2\n1 4\n2 4\n", "names a vertex"),
        ("0,5,7\n5,0,0\n7,0,0\n", "adjacency matrix"),
        ("0 0 0 1 1 2 3\n1 2 3 2 4 4 4\n", "adjacency matrix"),
        ("(0, 0) (1, 0) {}\n(0, 0) (0, 1) {}\n", "tuples"),
        ('source,target\na,"b\nb,c\n', "line 2: a quotation mark is never closed"),
        ("p sp 5 4\na 1 2 1\na 2 3 1\n", "cut off"),
        ("4 1\n0 0 1\n0 1 2\n0 2 3\n1 0 1\n", "1 updates declared, 4 found"),
        ("8 12\n2 3 5\n1 4 6\n1 4 7\n2 3 8\n", "for METIS.*it is cut off"),
        ("a b\nb c\n#c d\n", "a comment or an edge"),
        ("A\tpp\tB\nB\tpp\tC\nC\tpp\tD\n", "--columns 1,3"),
        ("1.23457e+06 5\n", "rounded"),
        ("p cnf 5 2\n1 2 0\n2 3 0\n", "clauses"),
        ("user1,user2,start,end\n1,2,100,200\n2,3,300,400\n", "--columns"),
        ("Target,Weight\na,1\nb,2\n", "--columns"),
        ("0 1\n1 2\n2\n", "line 3"),
        ("0 1\n" * 9 + "Total 9\n", "line 10.*--names"),
        ("1,1.23457E+17\n", "rounded"),
        ("Ann Lee Bob Ray\nBob Ray Cy\n", "--separator"),
        ("person,friend\na,b\nb,c\n", "--header"),
        ("edge,left,right\n1,5,6\n2,6,7\n", "--columns"),
        ("4 4\n2 4\n1 3\n2 4\n1 3\n", "--format metis"),
        ("0 1 0\n1 0 1\n0 1 0\n", "adjacency matrix"),
        ("0 1 2 3 4 5\n1 2\n2 3 4\n", "adjacency list"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
    ],
)
def test_what_cannot_be_read_for_certain_is_refused(save, content, message):
    with pytest.raises(commbits.InputError, match=message):
        commbits.graph(save(content))


@pytest.mark.parametrize(
    ("text", "flags", "expected"),
    [
        ("person,friend\na,b\nb,c\n", ["--header"], 3),
        ("person,friend\na,b\nb,c\n", ["--no-header"], 5),
        ("edge,left,right\n1,5,6\n2,6,7\n", ["--columns", "Left,right"], 3),
        ("edge,left,right\n1,5,6\n2,6,7\n", ["--columns", "2,3"], 3),
        ("0 1\n" * 9 + "Total 9\n", ["--names"], 4),
        ("a b friend\nb c foe\n", ["--separator", "space"], 3),
        ("#python java\nx y\n", ["--names"], 4),
        ("s 1\ns 2\n1 4\n2 4\n", ["--names", "--no-header"], 4),
        ('"from" "to"\n"1" 10 20\n"2" 20 30\n', ["--columns", "2,3"], 3),
        ("9 2\n0 1\n1 2\n", ["--format", "zeppelin-edges"], 9),
    ],
)
def test_a_flag_settles_it(save, text, flags, expected):
    assert cli_json("graph", save(text), *flags)["vertices"] == expected


def zipped(data):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("folder/graph.txt", data)
    return buffer.getvalue()


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, zipped])
def test_compressed_files_open_within_the_limit(save, pack, monkeypatch):
    assert counts(save(pack(b"0 1\n" * 999))) == (2, 1, 1)
    monkeypatch.setattr(unpacking, "MOST_BYTES", 1000)
    with pytest.raises(commbits.InputError, match="limit"):
        commbits.graph(save(pack(b"0 1\n" * 999)))


def lines(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def written_by(write, graph):
    write(buffer := io.BytesIO(), graph)
    return buffer.getvalue().decode()


def from_one(graph):
    return [(u + 1, v + 1) for u, v in graph.edges]


def churned(graph):
    return [(0, 0, 1), (1, 1, 0), *((0, *edge) for edge in graph.edges)]


WRITERS = {
    "edges": lambda g: lines([*g.edges, *((v, v) for v in g)]),
    "csv": lambda g: "Source,Target\n" + lines([*g.edges, *((v, v) for v in g)]).replace(" ", ","),
    "konect": lambda g: f"% sym unweighted\n% {g.size()} {len(g)} {len(g)}\n" + lines(from_one(g)),
    "mtx": lambda g: written_by(scipy.io.mmwrite, nx.to_scipy_sparse_array(g, dtype=float)),
    "dimacs": lambda g: f"c a\np edge {len(g)} {g.size()}\n" + lines(("e", *edge) for edge in from_one(g)),
    "metis": lambda g: lines([(len(g), g.size(), "011"), *([5, *(f"{u + 1} 7" for u in g[v])] for v in g)]),
    "zeppelin": lambda g: lines([(len(g), g.size() + 2), *churned(g)]),
    "zeppelin-edges": lambda g: lines([(len(g), g.size()), *g.edges]),
    "zeppelin-binary": lambda g: (
        struct.pack("<IQ", len(g), g.size() + 3)
        + b"".join(struct.pack("<BII", *update) for update in [*churned(g), (2, 0, 0)])
    ),
    "graphml": lambda g: written_by(lambda file, graph: nx.write_graphml(graph, file), g),
    "gexf": lambda g: written_by(lambda file, graph: nx.write_gexf(graph, file), g),
    "gml": lambda g: "\n".join(nx.generate_gml(g)),
}
graphs = st.builds(nx.gnp_random_graph, st.integers(2, 12), st.sampled_from([0.1, 0.3, 0.9]), st.integers(0, 999))
encodings = st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
line_ends = st.sampled_from(["\n", "\r\n", "\r", " \n"])


@pytest.mark.parametrize("format", WRITERS)
@reusing_the_folder
@given(graphs, encodings, line_ends)
def test_every_format_round_trips(save, format, graph, encoding, line_end):
    content = WRITERS[format](graph)
    # A tiny METIS file can be a valid edge list too, and then its name decides.
    suffix = ".graph" if format == "metis" else ".txt"
    path = save(content if isinstance(content, bytes) else content.replace("\n", line_end).encode(encoding), suffix)
    loaded = GraphFile(file=path, format=format if format == "zeppelin-edges" else None).loaded
    assert (loaded.format, loaded.graph.vertices) == (format, len(graph))
    assert sorted(map(tuple, loaded.graph.edges.tolist())) == sorted(graph.edges)


names = st.text('abé #,;"|=1', min_size=1, max_size=5).map(lambda name: f"n{name}x")


@reusing_the_folder
@given(st.lists(st.tuples(names, names), min_size=1), st.sampled_from(",;\t|"), encodings)
def test_names_survive_any_csv(save, pairs, separator, encoding):
    csv.writer(out := io.StringIO(), delimiter=separator).writerows([["A title"], [], ["TO", "From"], *pairs])
    graph = GraphFile(file=save(out.getvalue().encode(encoding))).loaded.graph
    found = {frozenset(map(graph.name, edge)) for edge in graph.edges.tolist()}
    assert found == {frozenset(pair) for pair in pairs if pair[0] != pair[1]}


@settings(suppress_health_check=list(HealthCheck), max_examples=250)
@given(st.sampled_from([*WRITERS][:9]), graphs, st.data())
def test_a_damaged_file_gives_a_graph_or_one_clear_error(save, format, graph, data):
    content = WRITERS[format](graph)
    content = content if isinstance(content, bytes) else content.encode()
    start = data.draw(st.integers(0, len(content)))
    stray = data.draw(st.sampled_from([b"", b"\n", b" ", b"-", b"x", b"99", b'"', b",", b"\xff", b"1e+99"]))
    damaged = save(content[:start] + stray + content[start + data.draw(st.sampled_from([0, 1, 4, 999])) :])
    result = cli("graph", damaged)
    assert result.exit_code == 0 or (result.exit_code == 2 and result.stderr.count("Error: ") == 1)


@given(st.integers(-(10**17), 10**17), st.sampled_from(["{}", "{:+}", "{}.000", '"{}"']))
def test_the_scanner_reads_whole_numbers_and_marks_the_rest(number, form):
    assert Lines.of(f"{form.format(number)} {number}.5 {number}x".encode()).row(0) == [number, FRACTION, WORD]


def test_python_objects_go_wherever_a_file_does():
    club = nx.karate_club_graph()
    named = [(f"v{u}", f"v{v}") for u, v in club.edges]
    for value in (
        club,
        nx.MultiDiGraph(club),
        nx.to_scipy_sparse_array(club).tobsr((2, 2)),
        10 * np.array(club.edges),
        named,
    ):
        assert counts(value) == (34, 78, 1)
        assert measure({"name": "spanning-forest", "graph": value}, "adjacency", trials=1).successes == 1
    with pytest.raises(commbits.InputError, match="shape"):
        commbits.graph(np.ones((5, 3)))


def test_a_trace_uses_the_files_labels(save):
    config = {"problem": {"name": "spanning-forest", "graph": save("Source,Target\nAnn,Bob\n")}, "protocol": "agm"}
    trace = commbits.trace(config, transport="local")
    assert (trace.players[0].name, trace.output) == ("vertex Ann", "[['Ann', 'Bob']]")


def test_a_file_with_deletions_brings_its_stream(save):
    problem = {"name": "maximal-matching", "graph": save("4 5\n0 0 1\n0 0 2\n0 1 3\n1 0 1\n1 1 3\n")}
    assert measure(problem, {"name": "stream", "algorithm": "greedy"}).successes == 0
    assert measure(problem, {"name": "stream", "algorithm": "hierarchical"}).successes == 20
    assert measure({**problem, "name": "matching"}, "send-all").metrics["size"].mean == 1
    with pytest.raises(commbits.InputError, match="update 5 of the file is one deletion more"):
        measure({**problem, "deletions": 1}, "stream")


def test_real_files_give_their_known_answers(real_graphs):
    for entry in json.loads((real_graphs / "expected.json").read_text()):
        flags = ["--format", entry["format"]] * entry["needs_format_flag"]
        if flags:
            expected = entry["vertices"], entry["edges"], entry["components"]
            assert figures(following_advice(real_graphs / entry["name"])[0]) == expected
        found = cli_json("graph", real_graphs / entry["name"], *flags)
        keys = ("format", "vertices", "edges", "components", "bipartite")
        assert [found[key] for key in keys] == [entry[key] for key in keys], entry["name"]
    assert "cut off" in cli("graph", real_graphs / "damaged" / "ca-GrQc.txt.gz").stderr


def test_real_files_run(real_graphs):
    problem = {"name": "dynamic-forest", "graph": real_graphs / "multiples_graph_1024_stream.data", "players": 3}
    point = measure(problem, {"name": "stream", "algorithm": {"name": "agm", "delta": 1e-7}}, trials=1)
    assert (point.successes, point.metrics["components"].mean) == (1, 78)
    for name, size in [("out.moreno_crime_crime", 451), ("lp_afiro.mtx", 27)]:
        assert measure({"name": "matching", "graph": real_graphs / name}, "send-all", 1).metrics["size"].mean == size


def test_an_id_that_wraps_round_to_zero_is_a_vertex_of_its_own(save):
    assert commbits.graph(save(f"{2**64} 5\n0 6\n")).vertices == 4
