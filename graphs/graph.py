"""Simple undirected graphs on the vertices 0, …, n − 1."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..coding.arrays import Array, Rows, contains

MOST_VERTICES = 50_000_000
MOST_EDGES = 100_000_000
_EDGES_AT_ONCE = 1 << 16


def no_edges() -> Array:
    return np.empty((0, 2), np.int64)


def pair_count(n: int) -> int:
    return n * (n - 1) // 2


def blocks(count: int) -> Iterator[slice]:
    """Slices that cover range(count). Working on one at a time keeps NumPy's temporary arrays small."""
    return (slice(start, start + _EDGES_AT_ONCE) for start in range(0, count, _EDGES_AT_ONCE))


def pair_numbers(edges: Array) -> Array:
    """Each unordered pair's place in the order (0,1), (0,2), (1,2), (0,3), …"""
    numbers = np.empty(len(edges), np.int64)
    for block in blocks(len(edges)):
        first, second = edges[block, 0], edges[block, 1]
        low, high = np.minimum(first, second), np.maximum(first, second)
        numbers[block] = high * (high - 1) // 2 + low
    return numbers


def numbered_pairs(numbers: Array) -> Array:
    """The inverse of `pair_numbers`, with the lower end first."""
    pairs = np.empty((len(numbers), 2), np.int64)
    for block in blocks(len(numbers)):
        some = numbers[block]
        high = ((1 + np.sqrt(8.0 * some + 1)) / 2).astype(np.int64)
        root_was_rounded_up = high * (high - 1) // 2 > some
        high[root_was_rounded_up] -= 1
        pairs[block, 0], pairs[block, 1] = some - high * (high - 1) // 2, high
    return pairs


def _is_first(keys: Array) -> Array:
    """True where a value occurs for the first time."""
    index_bits = len(keys).bit_length()
    key_and_index_fit_a_word = len(keys) > 0 and int(keys.max()).bit_length() + index_bits < 63

    if key_and_index_fit_a_word:
        # Sorting values is several times faster than sorting indices, so each index goes in its key's low bits.
        packed = np.sort((keys << index_bits) | np.arange(len(keys)))
        starts_a_run = np.diff(packed >> index_bits, prepend=-1) != 0
        index_mask = (1 << index_bits) - 1
        first_indices = packed[starts_a_run] & index_mask
    else:
        order = np.argsort(keys)
        run_starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        first_indices = np.minimum.reduceat(order, run_starts)

    is_first = np.zeros(len(keys), bool)
    is_first[first_indices] = True
    return is_first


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
        numbers = pair_numbers(self.edges)
        numbers.sort()
        return numbers

    def name(self, vertex: int) -> str:
        return str(vertex if self.labels is None else self.labels[vertex])

    def has_edges(self, pairs: Array) -> Array:
        """Which of the pairs, in either order, are edges."""
        in_range = ((pairs >= 0) & (pairs < self.vertices)).all(axis=1)
        is_loop = pairs[:, 0] == pairs[:, 1]
        return in_range & ~is_loop & contains(self._sorted_numbers, pair_numbers(pairs))

    def matrix(self) -> Any:
        """The upper triangle of the adjacency matrix, as a SciPy CSR array."""
        from scipy.sparse import csr_array

        rows, columns = np.ascontiguousarray(self.edges.T, np.int32)
        ones = np.ones(len(self.edges), bool)
        return csr_array((ones, (rows, columns)), shape=(self.vertices, self.vertices))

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
