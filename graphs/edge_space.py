"""Number the edges that a graph could have, so that a set of them can be coded or sketched."""

import reprlib
from collections.abc import Collection, Sequence

import numpy as np

from ..coding.arrays import Array
from ..coding.reader import Reader
from ..coding.writer import Writer
from .graph import numbered_pairs, pair_count, pair_numbers


class EdgeSpace:
    """All pairs of vertices. If `sides` marks the right side of a bipartite graph, only the pairs across."""

    def __init__(self, vertices: int, sides: Array | None = None) -> None:
        self.vertices, self.sides = vertices, sides
        if sides is None:
            self.size = pair_count(vertices)
            return

        self.left, self.right = np.flatnonzero(~sides), np.flatnonzero(sides)
        self.size = len(self.left) * len(self.right)
        self.place = np.where(sides, np.cumsum(sides), np.cumsum(~sides)) - 1
        """Each vertex's number within its side."""

    def left_first(self, edges: Array) -> Array:
        """The same edges, each with its left end first."""
        assert self.sides is not None
        starts_on_right = self.sides[edges[:, :1]]
        return np.where(starts_on_right, edges[:, ::-1], edges)

    def numbers(self, edges: Array) -> Array:
        """Each edge's number, from 0 to `size` − 1."""
        if self.sides is None:
            return pair_numbers(edges)
        left, right = self.place[self.left_first(edges)].T
        return left * len(self.right) + right

    def edges(self, numbers: Array) -> Array:
        """The inverse of `numbers`."""
        if self.sides is None:
            return numbered_pairs(numbers)
        left, right = np.divmod(numbers, max(len(self.right), 1))
        return np.column_stack([self.left[left], self.right[right]])

    def write(self, writer: Writer, edges: Array | Collection[Sequence[int]]) -> Writer:
        """Distinct edges, as an array, a list or a set of pairs. Their order is lost."""
        if not isinstance(edges, np.ndarray):
            edges = _as_array(list(edges))
        return writer.subset(self.size, self.numbers(edges), name="edge numbers")

    def read(self, reader: Reader) -> Array:
        return self.edges(reader.subset(self.size))


def _as_array(pairs: list[Sequence[int]]) -> Array:
    if not pairs:
        return np.empty((0, 2), np.int64)
    edges = np.array(pairs)
    if edges.shape[1:] != (2,) or edges.dtype.kind not in "iu":
        raise ValueError(f"edges are pairs of vertex numbers, not {reprlib.repr(pairs)}")
    return edges
