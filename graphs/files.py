"""Read a graph from a SNAP edge list."""

import gzip
import zlib
from functools import lru_cache
from pathlib import Path
from typing import Literal

import numpy as np
from pydantic import Field

from .._errors import InputError
from ..coding.arrays import Array
from ..coding.coins import Coins
from .bipartite import two_colouring
from .graph import Graph
from .source import GraphSource


class GraphFile(GraphSource):
    """A graph from a file, the same in every trial."""

    file: Path = Field(description="relative to the config")
    format: Literal["edges"] | None = Field(default=None, description="the file's format")

    @property
    def vertices(self) -> int:
        return self.graph.vertices

    @property
    def graph(self) -> Graph:
        try:
            status = self.file.stat()
            return _read_once(self.file, status.st_mtime_ns, status.st_size)
        except OSError as error:
            raise InputError(f"{self.file}: {error.strerror or error}") from None

    @property
    def sides(self) -> Array | None:
        return two_colouring(self.graph)

    def draw(self, coins: Coins) -> Graph:
        return self.graph


@lru_cache(maxsize=4)
def _read_once(path: Path, *_version: int) -> Graph:
    data = path.read_bytes()
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.decompress(data)
        except (EOFError, zlib.error, gzip.BadGzipFile):
            raise InputError(f"{path} is cut off or damaged. Download it again.") from None
    ends = []
    for number, line in enumerate(data.removeprefix(b"\xef\xbb\xbf").splitlines(), 1):
        fields = line.split()[:2]
        if not fields or fields[0].startswith(b"#"):
            continue
        if len(fields) < 2 or not all(field.isdigit() and len(field) <= 18 for field in fields):
            raise InputError(
                f"{path}, line {number}: expected two whole numbers, found {line[:60].decode(errors='replace')!r}. "
                "An edge list has two vertex ids a line, and comments that start with #"
            )
        ends += map(int, fields)
    if not ends:
        raise InputError(f"{path} holds no edges")
    labels, pairs = np.unique(ends, return_inverse=True)
    return Graph.simple(len(labels), pairs, labels)
