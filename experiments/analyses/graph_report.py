"""What was read from a graph's file."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..._errors import InputError
from ...graphs.reading.files import GivenGraph
from ...graphs.source import GraphSource
from ..configs.builder import Builder
from ..measures.results import Document


@dataclass(frozen=True)
class GraphReport(Document):
    """What was read from a graph's file or object.

    Attributes
    ----------
    format : str
        The file's format. In `to_dict()` it takes the place of the format number.
    vertices, edges, components : int
        How many the graph has of each.
    bipartite : bool
        Whether the graph is bipartite.
    updates : int or None
        The length of the file's stream, if it has deletions. The other figures are then of its final graph.
    notes : list of str
        The reader's remarks on how it took the file.
    """

    format: str
    vertices: int
    edges: int
    components: int
    bipartite: bool
    updates: int | None
    notes: list[str]


def inspect_graph(spec: Any) -> GraphReport:
    source = Builder(Path.cwd()).part(GraphSource, spec)
    if not isinstance(source, GivenGraph):
        raise InputError("`graph` describes a file or a graph that you already have, so it does not take a generator.")

    loaded = source.loaded
    return GraphReport(
        format=loaded.format,
        vertices=loaded.graph.vertices,
        edges=len(loaded.graph.edges),
        components=loaded.graph.components,
        bipartite=source.sides is not None,
        updates=None if loaded.updates is None else len(loaded.updates),
        notes=list(loaded.notes),
    )
