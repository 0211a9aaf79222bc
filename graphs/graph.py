"""Simple undirected graphs on the vertices 0, …, n − 1."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..coding.arrays import Array, Rows, contains

MOST_VERTICES = 50_000_000
MOST_EDGES = 100_000_000


def no_edges() -> Array:
    return np.empty((0, 2), np.int64)


def pair_count(n: int) -> int:
    return n * (n - 1) // 2


def pair_numbers(edges: Array) -> Array:
    """Each unordered pair's place in the order (0,1), (0,2), (1,2), (0,3), …"""
    low, high = np.minimum(edges[:, 0], edges[:, 1]), np.maximum(edges[:, 0], edges[:, 1])
    return high * (high - 1) // 2 + low


def numbered_pairs(numbers: Array) -> Array:
    """The inverse of `pair_numbers`, with the lower end first."""
    high = ((1 + np.sqrt(8.0 * numbers + 1)) / 2).astype(np.int64)
    high -= high * (high - 1) // 2 > numbers  # the square root can round up
    return np.column_stack([numbers - high * (high - 1) // 2, high])


def _is_first(keys: Array) -> Array:
    """Where each value first occurs."""
    first, shift = np.zeros(len(keys), bool), len(keys).bit_length()
    if len(keys) and int(keys.max()).bit_length() + shift < 63:
        # Sorting values is several times faster than sorting indices, so the index rides in the low bits.
        ordered = np.sort(keys << shift | np.arange(len(keys)))
        first[ordered[np.diff(ordered >> shift, prepend=-1) != 0] & (1 << shift) - 1] = True
    else:
        order = np.argsort(keys)
        first[np.minimum.reduceat(order, np.flatnonzero(np.diff(keys[order], prepend=-1)))] = True
    return first


@dataclass(frozen=True, eq=False)
class Graph:
    vertices: int
    edges: Array
    """Distinct pairs with the lower end first, in the order of their arrival in a stream."""
    labels: Sequence[Any] | Array | None = None
    """The user's name for each vertex, where the graph came from a file."""
    last_part: int | None = None
    """How many of the last edges are Bob's, in a hard distribution that deals them itself."""
    special: Array | None = None
    """The edges that such a distribution hides."""

    @staticmethod
    def simple(vertices: int, pairs: Array, labels: Sequence[Any] | Array | None = None) -> Graph:
        """Drop self-loops and merge repeats, keeping each edge where it first came."""
        pairs = np.asarray(pairs, np.int64).reshape(-1, 2)
        low, high = np.minimum(*pairs.T), np.maximum(*pairs.T)
        kept = np.flatnonzero((low != high) & _is_first(high * vertices + low))
        return Graph(vertices, np.column_stack([low[kept], high[kept]]), labels)

    @cached_property
    def _sorted_numbers(self) -> Array:
        return np.sort(pair_numbers(self.edges))

    def name(self, vertex: int) -> str:
        return str(vertex if self.labels is None else self.labels[vertex])

    def has_edges(self, pairs: Array) -> Array:
        in_range = ((pairs >= 0) & (pairs < self.vertices)).all(axis=1) & (pairs[:, 0] != pairs[:, 1])
        return in_range & contains(self._sorted_numbers, pair_numbers(pairs))

    def matrix(self) -> Any:
        """The upper triangle of the adjacency matrix, as a SciPy CSR array."""
        from scipy.sparse import csr_array

        ends = self.edges.astype(np.int32).T
        return csr_array((np.ones(len(self.edges), bool), tuple(ends)), shape=(self.vertices, self.vertices))

    @cached_property
    def neighbours(self) -> Rows:
        upper = self.matrix()
        both = (upper + upper.T).tocsr()
        both.sort_indices()
        return Rows(both.indptr, both.indices)

    @cached_property
    def components(self) -> int:
        from scipy.sparse.csgraph import connected_components

        return int(connected_components(self.matrix(), directed=False, return_labels=False))
