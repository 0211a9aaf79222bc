"""The formats that a library parses. Only vertices and edges are asked of it, so no attribute can be in the way."""

import contextlib
import importlib
import io
import re
from itertools import product
from typing import Any
from xml.etree import ElementTree

import numpy as np

from ..loaded import Loaded, check_limits, from_ids, from_pairs
from ..readings import picked
from .declared import matrix_graph

# A comment, or a key with its value, where the value is not a list.
_GML_ITEM = re.compile(r'#[^\n]*|(?P<key>[A-Za-z_][\w.-]*)\s*(?:(?P<opens>\[)|\s(?P<value>"[^"]*"|[^\s\[\]]+))')
_GML_KEYS_USED = ("id", "label", "source", "target")
# Many files repeat an edge without declaring a multigraph.
_GML_GRAPH = "graph [ multigraph 1 "


def _library(name: str, format: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        raise ValueError(f"reading {format} needs the package {name}: pip install {name}") from None


def _invalid(format: str, error: object) -> ValueError:
    return ValueError(f"it is not valid {format}, and may be cut off: {' '.join(str(error).split())[:200]}")


def from_networkx(graph: Any, format: str) -> Loaded:
    places = {label: place for place, label in enumerate(graph.nodes)}
    pairs = np.array([(places[u], places[v]) for u, v in graph.edges()], np.int64).reshape(-1, 2)
    return from_pairs(format, list(places), pairs)


def from_sparse_matrix(matrix: Any, format: str, bipartite: bool | None) -> Loaded:
    if len(matrix.shape) != 2:
        raise ValueError(f"a matrix has two dimensions, and not the shape {matrix.shape}")
    rows, columns = matrix.shape
    check_limits(max(rows, columns), matrix.nnz)
    entries = matrix.tocoo()

    # To SciPy, entries in the same place stand for their sum. A zero is padding, as in block matrices, and no edge.
    summed = entries.copy()
    summed.sum_duplicates()
    edge_places = (summed.row.astype(np.int64) * columns + summed.col)[summed.data != 0]

    # The edges keep the order in which they are stored.
    stored = np.column_stack([entries.row, entries.col]).astype(np.int64)
    is_edge = np.isin(stored[:, 0] * columns + stored[:, 1], edge_places) & (entries.data != 0)
    return matrix_graph(format, rows, columns, stored[is_edge], base=0, bipartite=bipartite)


def read_npz(data: bytes, bipartite: bool | None) -> Loaded:
    from scipy.sparse import load_npz

    try:
        matrix = load_npz(io.BytesIO(data))
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
    except Exception as error:
        raise ValueError(f"it is not a matrix that scipy.sparse.save_npz wrote: {error}") from None
    return from_sparse_matrix(matrix, "npz", bipartite)


def read_xml(text: bytes, format: str, pick: str | None) -> Loaded:
    """GraphML and GEXF both have elements `graph`, `node` and `edge`, in a namespace that varies with the writer."""
    # The text is UTF-8 by now, whatever an XML declaration says.
    if text.lstrip().startswith(b"<?xml"):
        _, _, text = text.partition(b"?>")
    try:
        root = ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        raise _invalid(format, error) from None

    graphs = root.findall("{*}graph")
    if not graphs:
        raise ValueError("it holds no graph")
    graph = graphs[picked([graph.get("id", "") for graph in graphs], pick, "graph")]
    if graph.find(".//{*}hyperedge") is not None:
        raise ValueError("it has hyperedges, which a graph cannot have")

    nodes = graph.findall(".//{*}node")
    vertices = [node.get("id") for node in nodes]
    pairs = [(edge.get("source"), edge.get("target")) for edge in graph.iterfind(".//{*}edge")]
    if None in vertices or any(None in pair for pair in pairs):
        raise _invalid(format, "a node has no id, or an edge lacks an end")

    loaded = from_ids(format, pairs, vertices)
    groups = sum(node.find("{*}graph") is not None or node.find("{*}nodes") is not None for node in nodes)
    if groups:
        return loaded.noting(f"Some nodes ({groups:,}) hold graphs. Took them, and all the nodes inside, for vertices.")
    return loaded


def read_gml(text: bytes, pick: str | None) -> Loaded:
    nx = _library("networkx", "gml")
    _, *graphs = _GML_ITEM.sub(_gml_item_if_used, text.decode()).split(_GML_GRAPH)
    if not graphs:
        raise ValueError("it holds no graph")
    source = _GML_GRAPH + graphs[picked([""] * len(graphs), pick, "graph")]
    try:
        graph = nx.parse_gml(source, label="id")
    except Exception as error:
        raise _invalid("gml", error) from None

    names = nx.get_node_attributes(graph, "label")
    each_has_its_own_name = len({str(name) for name in names.values()}) == len(graph)
    are_plain = all(isinstance(name, str | int | float) for name in names.values())
    return from_networkx(nx.relabel_nodes(graph, names) if each_has_its_own_name and are_plain else graph, "gml")


def _gml_item_if_used(item: re.Match[str]) -> str:
    key, value = item["key"], item["value"]
    if item["opens"]:
        return {"graph": _GML_GRAPH, "node": "node [", "edge": "edge ["}.get(key, "unused [")
    if key not in _GML_KEYS_USED:
        return ""
    if key == "label" and not re.fullmatch(r"-?\d+", value):
        value = '"' + " ".join(value.strip('"').split()) + '"'
    return f"{key} {value}"


def read_graph6(text: bytes, pick: str | None) -> Loaded:
    """Each line is a graph. In the variant sparse6 it starts with a colon."""
    nx = _library("networkx", "graph6")
    lines = re.sub(rb">>(graph|sparse)6<<", b"", text).split()
    if not lines:
        raise ValueError("it holds no graph")
    line = lines[picked([""] * len(lines), pick, "graph")]

    check_limits(graph6_size(line.removeprefix(b":"))[0])
    try:
        graph = nx.from_sparse6_bytes(line) if line.startswith(b":") else nx.from_graph6_bytes(line)
    except Exception as error:
        raise _invalid("graph6", error) from None
    return from_networkx(graph, "graph6")


def graph6_size(line: bytes) -> tuple[int, int]:
    """The number of vertices, and how many characters it takes. A character holds six bits, plus 63."""
    tildes = 2 if line.startswith(b"~~") else 1 if line.startswith(b"~") else 0
    length = (1, 4, 8)[tildes]
    vertices = 0
    for character in line[tildes:length]:
        vertices = 64 * vertices + character - 63
    return vertices, length


def read_dot(text: bytes, pick: str | None) -> Loaded:
    pydot = _library("pydot", "dot")
    # pydot prints what is wrong, and returns nothing.
    with contextlib.redirect_stdout(io.StringIO()) as complaint:
        try:
            graphs = pydot.graph_from_dot_data(text.decode())
        except Exception as error:
            raise _invalid("dot", error) from None
    if not graphs:
        raise _invalid("dot", complaint.getvalue())

    graph = graphs[picked([graph.get_name() for graph in graphs], pick, "graph")]
    pairs: list[tuple[str, str]] = []
    vertices = _dot_vertices(graph.obj_dict, pairs)
    return from_ids("dot", pairs, vertices)


def _dot_vertices(part: Any, pairs: list[tuple[str, str]]) -> list[str]:
    """The vertices of a node or a subgraph, whose edges are added to `pairs`. An edge's end may be either."""
    if isinstance(part, str):
        # A name may be quoted, and may have a port after a colon.
        quoted = re.match(r'"((?:[^"\\]|\\.)*)"', part, re.DOTALL)
        return [quoted[1] if quoted else part if part.startswith("<") else part.partition(":")[0]]

    # These three set default attributes.
    inner = [name for name in part["nodes"] if name.lower() not in ("node", "edge", "graph")]
    inner += [subgraph for namesakes in part["subgraphs"].values() for subgraph in namesakes]
    vertices = [vertex for one in inner for vertex in _dot_vertices(one, pairs)]
    for repeats in part["edges"].values():
        for edge in repeats:
            sources, targets = (_dot_vertices(end, pairs) for end in edge["points"])
            pairs.extend(product(sources, targets))
            vertices += sources + targets
    return list(dict.fromkeys(vertices))
