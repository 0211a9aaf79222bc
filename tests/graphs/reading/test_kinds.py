"""One small input for each kind of file or object that is easy to misread."""

import io
import json
import tarfile
import zipfile

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import commbits
from commbits.problems.function import Function
from graph_files import advised_flags, counts, figures, following_advice
from support import cli, cli_json, measure


def test_awkward_files_give_their_known_answers(awkward_files):
    for name, entry in json.loads((awkward_files / "expected.json").read_text()).items():
        path = awkward_files / name
        result = cli(entry.get("command", "graph"), path, "--json")
        if entry.get("refused"):
            assert result.exit_code == 2, name
        elif "matrix" in entry:
            assert json.loads(result.stdout)["matrix"] == entry["matrix"], name
        else:
            assert result.exit_code == 0 or entry.get("may_ask"), name
            assert figures(following_advice(path)[0]) == figures(entry), name


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a -> b, c\nb -> c\nd ->\n", (4, 3, 2)),
        ("1\t2,460\t3,15\t4,9\t5,70\n2\t1,460\n6\n", (6, 4, 2)),
        ("a: [('b', 7), ('c', 0.5)]\nb: [('c', 2)]\nd: []\n", (4, 3, 2)),
        ("1 2 0,5\n2 3 1,5\n", (3, 2, 1)),
        ("1: 2,3\n2: 3,4\n", (4, 4, 1)),
        ("*Vertices 5 2\n*Matrix\n1 1 0\n0 1 0\n", (5, 3, 2)),
        ("# 4 3\n1 0 1\n1 1 2\n1 2 3\n0 1 2\n", (4, 2, 2)),
        ("a -- b\nb -- c\nc -- d\n", (4, 3, 1)),
        ("city1,city2,km\n1,2,40\n2,3,50\n", (3, 2, 1)),
        ("1 2 0\n1 3 0\n1 4 1\n2 3 0\n2 4 1\n3 4 1\n", (4, 6, 1)),
        ("ego_id alter_id\n1 2\n2 3\n", (3, 2, 1)),
        ("who,whom,married\nann,bob,1\nbob,cy,0\ncy,ann,0\n", (3, 3, 1)),
        ("sep=;\nfrom;to\n1;2\n", (2, 1, 1)),
        ("# time u v\n5 1 2\n6 2 3\n", (3, 2, 1)),
        ("V1,V2\na,b\nb,c\n", (3, 2, 1)),
        (",who,whom\n0,a,b\n1,b,c\n", (3, 2, 1)),
        ("a,b,+\nb,c,-\n", (3, 2, 1)),
        (",c,a,b\na,0,0,1\nb,0,1,0\nc,0,0,0\n", (3, 1, 2)),
        (",a,b,c,\na,0,1,0,\nb,1,0,0,\nc,0,0,0,\n,,,,\n", (3, 1, 2)),
        ("p ocr 2 3 2\n1 3\n2 4\n", (5, 2, 3)),
        ('*Vertices 5\n1 "a b"\n*Arcs\n1 2 0.5\n*Edgeslist\n2 3 4\n', (5, 3, 2)),
        ("*Vertices 3\n*Matrix\n0 1 0\n0 0 0\n0 0 0\n", (3, 1, 2)),
        ('digraph G { node [shape=box]; a:n -> {b "c"}; subgraph s { c -> d -> e }; f }', (6, 4, 2)),
        ('graph [ node [ id 1 x -Inf n_b "é\n]" ] node [ id 2 ] edge [ source 1 target 2 w 1e5 ] ]', (2, 1, 1)),
    ],
)
def test_these_need_no_flag(save, text, expected):
    assert counts(save(text)) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (",x,y,z\na,1,0,1\nb,0,1,0\n", (5, 3, 2)),
        ('"art" "band" "chess"\n"17" 1 0 0\n"25" 1 0 0\n"31" 0 1 0\n"48" 0 0 0\n', (7, 3, 4)),
        ("from,to,tie\n1,1,0\n1,2,1\n1,3,0\n2,1,1\n2,2,0\n2,3,0\n3,1,0\n3,2,0\n3,3,0\n", (3, 1, 2)),
        ("id,pal1,pal2,pal3\n1,2,3,4\n2,3,NA,NA\n3,1,,\n5,,,\n", (5, 4, 2)),
        ("".join(f"{user} {song} 900\n" for user in range(2, 7) for song in range(1, 11)), (15, 50, 1)),
        ("9 2\n0 1\n1 2\n", (9, 2, 7)),
        ("0.5 ann bob\n0.7 bob cy\n", (3, 2, 1)),
        ("time,a,b\n5,1,2\n6,2,3\n", (3, 2, 1)),
        ("id,medium,size\ns1,paper,20\ns2,radio,25\n", (2, 0, 2)),
        ("id,name\n1,ann\n2,bob\n", (2, 0, 2)),
        (",x,y,z\na,0,1,0\nb,1,0,0\nc,0,0,1\n", (6, 3, 3)),
        ("".join(f"{user}\t{item}\t3\n" for user in range(1, 5) for item in range(1, 11)), (14, 40, 1)),
    ],
)
def test_these_are_refused_with_their_rows_and_the_flags_that_read_them(save, text, expected):
    result = cli("graph", path := save(text))
    assert result.exit_code == 2 and f"1 | {text.splitlines()[0].expandtabs(4)}" in result.stderr
    assert len(advised_flags(result.stderr)) > 1
    assert expected in map(figures, following_advice(path))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("1,2\n#REF!,3\n", {}, "line 2: #REF! is a spreadsheet's error"),
        ("from,to\na,b\nb,#N/A\n", {}, "line 3: #N/A"),
        ("c,b,a,\n0,1,0,a\n0,0,1,b\n0,0,0,c\n", {}, "adjacency matrix"),
        ("op,from,to\nad,1,2\ndelete,1,2\n", {}, "line 2: expected an operation"),
        ("+ 1 2\n- 2 3\n", {}, "deleted while it is absent"),
        ("1 2 add\n2 3 keep\n", {"operations": 3}, "line 2: expected an operation"),
        ("p edge 2 1\ne 1 2\n", {"bipartite": True}, "does not apply"),
        ("1 2\n", {"pick": 2}, "does not apply"),
        ("dl n=3\nformat = edgelist1\ndata:\n1 2\n", {}, "UCINET"),
        ("1 Ann\n2 Bob\n#\n1 2\n", {}, "Trivial Graph Format"),
        ("*Vertices 3\n*Edges\n1 2\n1 4\n", {}, "line 4: expected ids from 1 to 3"),
        ("graph { a -- ", {}, "not valid dot"),
        (">>sparse6<<:~~~~~~~~", {}, "limit"),
        ("12 40\n" + "".join(f"{v} {v + 1}\n" for v in range(1, 12)), {}, "40 edges declared, 11 found"),
    ],
)
def test_these_are_refused_with_their_cause(save, text, options, message):
    with pytest.raises(commbits.InputError, match=message):
        commbits.graph(save(text), **options)


def test_a_matrix_may_stand_under_its_count(save):
    for text in ("3\n0 1 0\n1 0 0\n0 0 0\n", "3\na 0 1 0\nb 1 0 0\nc 0 0 0\n"):
        assert (3, 1, 2) in map(figures, following_advice(save(text)))


def test_ratings_are_told_from_weights(save):
    def with_third_column(values):
        pairs = [(user, item) for user in range(50, 60) for item in range(6, 123, 3)]
        return save("".join(f"{u} {v} {values[place % len(values)]}\n" for place, (u, v) in enumerate(pairs)))

    assert figures(following_advice(with_third_column([1, 3.5, 4, 4, 5]))[0]) == (49, 390, 1)
    weighted = commbits.graph(with_third_column([1, 2, 3, 4, 5]))
    assert weighted.vertices == 46 and "--bipartite" in " ".join(weighted.notes)


def test_a_graph_that_is_a_mapping_may_stand_in_a_config():
    path = nx.path_graph(6)
    graphs = [path.edges, nx.to_scipy_sparse_array(path, format="dok")]
    for graph in (*graphs, {"object": graphs[1], "bipartite": False}, {"sweep": graphs}):
        config = {"problem": {"name": "matching", "graph": graph}, "protocol": "send-all", "trials": 1}
        results = commbits.run(config, transport="local")
        assert {point.metrics["size"].mean for point in results.points} == {3}
        assert json.loads(json.dumps(results.to_dict()))["config"]["problem"]["graph"]


def test_a_column_of_operations_brings_its_stream_to_a_run(save):
    graph = {"file": save("1 2 1\n2 3 1\n1 2 -1\n"), "operations": 3}
    assert commbits.graph(graph["file"], operations=3).updates == 3
    assert counts(graph["file"], operations="none") == (3, 2, 1)
    assert measure({"name": "matching", "graph": graph}, "send-all", 1).metrics["size"].mean == 1


def test_an_archive_gives_its_graph(save):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w:bz2") as archive:
        for name, content in {"README.x": "Hello", "meta.x": "a: b", "out.x": "% sym unweighted\n1 2\n"}.items():
            archive.add(save(content), f"x/{name}")
    assert counts(save(buffer.getvalue())) == (2, 1, 1)

    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("one.txt", "1 2\n")
        archive.writestr("two.adjlist", "1 2 3\n")
    path = save(buffer.getvalue())
    assert [figures(report) for report in following_advice(path)] == [(2, 1, 1), (3, 2, 1)]
    assert counts(path, pick="two.adjlist") == (3, 2, 1)


def test_each_kind_of_graph_in_memory():
    club = nx.karate_club_graph()
    for value in (
        club.edges,
        club.edges(data=True),
        list(club.edges(data=True)),
        set(club.edges),
        nx.MultiGraph(club).edges,
        nx.to_pandas_edgelist(club),
        nx.to_pandas_adjacency(club),
        pd.DataFrame(list(club.edges)),
        nx.to_numpy_array(club),
        nx.to_numpy_array(club) > 0,
        nx.to_scipy_sparse_array(club, format="dok"),
        (7 * np.array(club.edges) + 24).astype(np.uint8),
    ):
        assert counts(value) == (34, 78, 1)
    assert counts([("a", "b", 5), ("b", "c", 3)]) == (3, 2, 1)
    assert counts(list(nx.grid_2d_graph(2, 3).edges)) == (6, 7, 1)


def test_entries_that_cancel_are_no_edge():
    matrix = scipy.sparse.coo_array(([1, -1, 1], ([0, 0, 1], [1, 1, 2])), shape=(3, 3))
    assert counts(matrix) == (3, 1, 2)
    assert matrix.nnz == 3


def test_options_for_a_graph_in_memory_are_followed_or_refused():
    ratings = pd.DataFrame({"time": [7, 8, 9], "user": [1, 1, 2], "item": [1, 2, 2]})
    with pytest.raises(commbits.InputError, match="bipartite=True"):
        commbits.graph(ratings)
    assert counts(ratings, bipartite=True) == counts(ratings.to_numpy(), columns="2,3", bipartite=True) == (4, 3, 1)
    assert counts(pd.DataFrame({"op": ["+", "+", "-"], "a": [1, 2, 1], "b": [2, 3, 2]})) == (3, 1, 2)
    assert counts(scipy.sparse.csr_array(np.eye(3)), bipartite=True) == (6, 3, 3)
    problem = {"name": "matching", "graph": {"object": ratings, "bipartite": True}}
    assert measure(problem, "send-all", 1).metrics["size"].mean == 2

    for value, options in [(nx.path_graph(3), {"bipartite": True}), ([(1, 2)], {"header": True}), ([(1, 2)], {"x": 1})]:
        with pytest.raises(commbits.InputError, match=r"does not apply|unknown key"):
            commbits.graph(value, **options)
    with pytest.raises(commbits.InputError, match="row 2"):
        commbits.graph(pd.DataFrame({"from": ["a", None], "to": ["b", "c"]}))


TABLE = np.array([[1, 0, 0], [1, 1, 0], [0, 1, 0]])


@pytest.mark.parametrize("kind", [int, float, bool])
def test_a_function_is_read_from_numpy_and_pandas(save, kind):
    frame = pd.DataFrame(TABLE.astype(kind))
    named = frame.set_axis(["(0, 0)", "(0, 1)", "(1, 0)"]).set_axis(["00", "01", "10"], axis=1)
    np.savetxt(saved := io.BytesIO(), TABLE.astype(kind))
    texts = [saved.getvalue(), frame.to_csv(), frame.to_csv(index=False), named.rename_axis("x").to_csv()]
    texts += ["sep=;\nTable 1, of x and y\n\n" + named.to_csv(sep=";", decimal=","), named.to_csv(header=False)]
    for text in texts:
        assert Function(file=save(text)).matrix.tolist() == TABLE.tolist(), text
    for value in (frame, named, TABLE.astype(kind), TABLE.astype(kind).tolist()):
        assert commbits.exact(value).matrix == ["100", "110", "010"]


@pytest.mark.parametrize("text", [",1,0\n,0,1\n", "| 1 | 0 |\n| 0 | 1 |\n", "EQ,,\n,a,b\na,1,0\nb,0,1\n"])
def test_an_empty_column_and_a_short_title_are_passed_over(save, text):
    assert Function(file=save(text)).matrix.tolist() == [[1, 0], [0, 1]]


def test_a_function_is_not_guessed(save):
    result = cli("exact", path := save(",1,1\n1,0,1\n0,1,1\n"))
    assert result.exit_code == 2
    assert cli_json("exact", path, *advised_flags(result.stderr)[0])["matrix"] == ["01", "11"]
    assert "line 2: #VALUE!" in cli("exact", save("0,1\n#VALUE!,1\n1,1\n")).stderr
    assert "line 1: 'oops' is no entry" in cli("exact", save("0,oops,1\n1,1,0\n")).stderr
    with pytest.raises(commbits.InputError, match="'10' is no entry"):
        commbits.exact([[10, 1], [0, 11]])


@pytest.mark.parametrize("weights", ["0,1,2\n0,0,1\n", ",5,6,7\n3,0,1,2\n4,0,0,1\n", "0;0,25;0,5\n0;0;0,25\n"])
def test_weights_are_told_from_labels_by_their_shape(save, weights):
    assert commbits.exact(["011", "000"], bits=0, weights=save(weights)).best_one_way["success"] == 0.75
