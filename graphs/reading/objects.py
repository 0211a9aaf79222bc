"""Graphs that are already in Python, and the files that NetworkX reads."""

import io
from typing import Any

import numpy as np

from .declared import matrix_graph
from .loaded import Loaded, check_limits, from_pairs, numbered


def is_graph_object(value: Any) -> bool:
    return isinstance(value, np.ndarray | list | tuple) or hasattr(value, "tocoo") or hasattr(value, "adj")


def from_object(value: Any, format: str = "networkx") -> Loaded:
    if hasattr(value, "adj"):
        places = {label: place for place, label in enumerate(value.nodes)}
        pairs = np.array([(places[u], places[v]) for u, v in value.edges()], np.int64).reshape(-1, 2)
        return from_pairs(format, list(places), pairs)
    if hasattr(value, "tocoo"):
        entries = value.tocoo()
        rows, columns = entries.shape
        # In memory a stored zero is padding, as in block matrices, and no edge.
        stored = np.column_stack([entries.row, entries.col]).astype(np.int64)
        check_limits(max(rows, columns), entries.nnz)
        return matrix_graph("scipy", rows, columns, stored[entries.data != 0], base=0)
    pairs = np.asarray(value)
    if pairs.dtype.kind == "f" and (pairs == np.floor(pairs)).all() and (np.abs(pairs) < 2**53).all():
        pairs = pairs.astype(np.int64)
    if pairs.ndim != 2 or pairs.shape[1] != 2 or pairs.dtype.kind not in "iuU":
        raise ValueError(
            f"an edge array has shape (m, 2) and whole numbers or names, not {pairs.shape} of {pairs.dtype}"
        )
    if pairs.dtype.kind == "U":
        labels, places = np.unique(pairs, return_inverse=True)
        return from_pairs("array", labels, places.reshape(-1, 2))
    return from_pairs("array", *numbered(pairs))


def read_with_networkx(text: bytes, format: str) -> Loaded:
    try:
        import networkx as nx
    except ImportError:
        raise ValueError(f"reading {format} needs NetworkX: pip install networkx") from None
    # The text is UTF-8 by now, whatever an XML declaration says.
    if text.lstrip().startswith(b"<?xml"):
        text = text.partition(b"?>")[2]
    try:
        if format == "gml":
            # Many GML files repeat an edge without declaring a multigraph.
            source = text.decode().replace("[", "[ multigraph 1", 1)
            graph = nx.parse_gml(source, label="id")
            names = nx.get_node_attributes(graph, "label")
            graph = nx.relabel_nodes(graph, names) if len(set(map(str, names.values()))) == len(graph) else graph
        else:
            graph = (nx.read_graphml if format == "graphml" else nx.read_gexf)(io.BytesIO(text))
    except Exception as error:
        raise ValueError(f"it is not valid {format}, and may be cut off: {error}") from None
    return from_object(graph, format)
