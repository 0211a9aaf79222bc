"""Graphs that the user supplies: files, and objects in Python."""

import hashlib
import logging
from abc import abstractmethod
from collections.abc import Set
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from pydantic import Field, PrivateAttr

from ..._errors import InputError
from ...coding.arrays import Array
from ...coding.coins import Coins
from ..bipartite import two_colouring
from ..graph import Graph
from ..source import GraphSource
from .options import ReadingOptions

if TYPE_CHECKING:
    from .loaded import Loaded

_log = logging.getLogger("commbits")


class GivenGraph(GraphSource):
    """The same graph in every trial."""

    @property
    @abstractmethod
    def loaded(self) -> "Loaded": ...

    @property
    def vertices(self) -> int:
        return self.loaded.graph.vertices

    @property
    def sides(self) -> Array | None:
        if self.loaded.sides is not None:
            return self.loaded.sides
        return two_colouring(self.loaded.graph)

    @property
    def updates(self) -> Array | None:
        return self.loaded.updates

    def draw(self, coins: Coins) -> Graph:
        return self.loaded.graph


# A base of its own, so that `file` comes before the options among the fields.
class _Named(GraphSource):
    file: Path = Field(description="relative to the config")


class GraphFile(GivenGraph, ReadingOptions, _Named):
    """A graph from a file."""

    _loaded: Any = PrivateAttr(None)

    @property
    def loaded(self) -> "Loaded":
        # Kept, so that the graph travels with the object and stays the same if the file changes.
        if self._loaded is None:
            options = tuple((key, getattr(self, key)) for key in ReadingOptions.model_fields)
            try:
                status = self.file.stat()
                self._loaded = _read_once(self.file, options, status.st_mtime_ns, status.st_size)
            except OSError as error:
                raise InputError(f"{self.file}: {error.strerror or error}") from None
            except ValueError as error:
                raise InputError(f"{self.file}: {error}") from None
        return self._loaded


@lru_cache(maxsize=4)
def _read_once(path: Path, options: tuple[tuple[str, Any], ...], *_version: int) -> "Loaded":
    """`_version` is only a key for the cache, so that a file that has changed is read again."""
    from .detection import read_file

    loaded = read_file(path, ReadingOptions(**dict(options)))
    _log.info(" ".join([f"Read {path.name} as {loaded.format}.", *loaded.notes]))
    return loaded


def is_graph_object(value: Any) -> bool:
    """Told by attributes, so that no library need be imported. A `dok` matrix and a view of edges are also mappings."""
    is_from_a_library = any(hasattr(value, name) for name in ("adj", "tocoo", "iloc"))
    is_view = type(value).__module__.startswith("networkx")
    return isinstance(value, np.ndarray | list | tuple | Set) or is_from_a_library or is_view


class GraphObject(GivenGraph):
    """A NetworkX graph or its edges, a matrix, a DataFrame or an array of edges."""

    object: str
    digest: str
    _loaded: Any = PrivateAttr(None)

    @staticmethod
    def of(value: Any, options: ReadingOptions) -> "GraphObject":
        from .objects import from_object

        loaded = from_object(value, options)
        content = b"%d " % loaded.graph.vertices + loaded.graph.edges.tobytes()
        for declared in (loaded.sides, loaded.updates):
            content += b"" if declared is None else declared.tobytes()
        digest = hashlib.sha256(content).hexdigest()[:16]

        # Not validated, since the checks of its size would need the graph that is only set below.
        source = GraphObject.model_construct(object=loaded.format, digest=digest)
        source._loaded = loaded
        return source

    @property
    def loaded(self) -> "Loaded":
        return self._loaded
