"""What every reader returns, and the rules that they all share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...coding.arrays import Array, sorted_unique
from ..graph import MOST_EDGES, MOST_VERTICES, Graph
from ..stream import StreamError, final_graph

_FEW_IDS = 1 << 16


@dataclass(frozen=True, eq=False)
class Loaded:
    """A graph as it was read, with notes for the user on all that was dropped or assumed."""

    format: str
    graph: Graph
    notes: tuple[str, ...] = ()
    sides: Array | None = None
    """Where the file declares them."""
    updates: Array | None = None
    """The file's own stream, if it has deletions."""

    def noting(self, *notes: str) -> Loaded:
        """A copy with these notes before its own."""
        return replace(self, notes=(*notes, *self.notes))


Labels = Sequence[Any] | Array


class SideLabels(Sequence[str]):
    """The labels of a graph whose two sides are numbered apart."""

    def __init__(self, left: Labels, right: Labels) -> None:
        self.left, self.right = left, right

    def __len__(self) -> int:
        return len(self.left) + len(self.right)

    def __getitem__(self, vertex: Any) -> Any:
        if vertex < len(self.left):
            return f"left {self.left[vertex]}"
        return f"right {self.right[vertex - len(self.left)]}"


def check_limits(vertices: int, entries: int = 0) -> None:
    if not 0 <= vertices <= MOST_VERTICES:
        raise ValueError(f"{vertices:,} vertices is outside the limit of {MOST_VERTICES:,}")
    if not 0 <= entries <= MOST_EDGES:
        raise ValueError(f"{entries:,} edges is outside the limit of {MOST_EDGES:,}")


def check_count(declared: int, found: int, noun: str) -> None:
    if found < declared:
        raise ValueError(f"it is cut off: {declared:,} {noun} declared, {found:,} found. Download it again")
    if found > declared:
        raise ValueError(f"its header does not fit it: {declared:,} {noun} declared, {found:,} found")


def numbered(ids: Array) -> tuple[Array, Array]:
    """The distinct ids in order, and each id's place among them."""
    # The three ways give the same answer, and differ only in speed.
    fit_a_small_table = ids.size > 0 and ids.min() >= 0 and ids.max() < 4 * ids.size
    if fit_a_small_table:
        seen = np.zeros(ids.max() + 1, bool)
        seen[ids] = True
        place_of_id = np.cumsum(seen) - 1
        return np.flatnonzero(seen), place_of_id[ids]

    if ids.size < _FEW_IDS:
        labels = sorted_unique(ids)
        return labels, np.searchsorted(labels, ids)

    labels, places = np.unique(ids, return_inverse=True)
    return labels, places.reshape(ids.shape)


def numbered_apart(labels: Labels, pairs: Array) -> tuple[SideLabels, Array]:
    """Make each pair's first end a left vertex and its second a right one, even where they have the same label."""
    (left, sources), (right, targets) = numbered(pairs[:, 0]), numbered(pairs[:, 1])
    sides = [
        labels[side] if isinstance(labels, np.ndarray) else [labels[place] for place in side] for side in (left, right)
    ]
    return SideLabels(*sides), np.column_stack([sources, len(left) + targets])


def from_ids(format: str, ends: Sequence[Any], vertices: Iterable[Any] = (), bipartite: bool = False) -> Loaded:
    """The graph of these pairs of ids, on `vertices` and any other ids that occur. If `bipartite`, those are left."""
    left = {vertex: place for place, vertex in enumerate(dict.fromkeys(vertices))}
    right = {} if bipartite else left
    places = [(left.setdefault(u, len(left)), right.setdefault(v, len(right))) for u, v in ends]
    pairs = np.array(places, np.int64).reshape(-1, 2)
    if bipartite:
        return from_pairs(format, SideLabels(list(left), list(right)), pairs + np.array([0, len(left)]))
    return from_pairs(format, list(left), pairs)


def from_pairs(format: str, labels: Labels, pairs: Array) -> Loaded:
    """The simple graph of `pairs`, which are places among the labels."""
    check_limits(len(labels), len(pairs))
    if not len(labels):
        raise ValueError("it holds no vertices")

    graph = Graph.simple(len(labels), pairs, labels)
    sides = np.arange(len(labels)) >= len(labels.left) if isinstance(labels, SideLabels) else None

    loops = int((pairs[:, 0] == pairs[:, 1]).sum())
    repeats = len(pairs) - loops - len(graph.edges)
    notes = []
    if loops > 0:
        notes.append(f"Dropped {loops:,} self-loop{'s' * (loops > 1)}.")
    if repeats > 0:
        notes.append(f"Merged {repeats:,} repeated or reversed edge{'s' * (repeats > 1)}.")
    return Loaded(format, graph, notes=tuple(notes), sides=sides)


def from_updates(format: str, labels: Labels, pairs: Array, signs: Array) -> Loaded:
    """The graph that a stream leaves. If it has deletions, the stream is checked and kept."""
    if (signs > 0).all():
        return from_pairs(format, labels, pairs)

    kept = np.flatnonzero(pairs[:, 0] != pairs[:, 1])
    updates = np.column_stack([pairs, signs])[kept]
    try:
        final_edges = final_graph(len(labels), updates).edges
    except StreamError as error:
        # The user knows the update by its position in the file, and by the file's labels.
        position = int(kept[error.position])
        u, v = pairs[position]
        raise StreamError(position, [labels[u], labels[v]], error.fault) from None

    deletions = int((signs[kept] < 0).sum())
    loops = len(pairs) - len(kept)
    notes = [f"It is a stream of {len(updates):,} updates, of which {deletions:,} are deletions."]
    if loops > 0:
        notes.append(f"Dropped {loops:,} self-loop{'s' * (loops > 1)}.")

    loaded = from_pairs(format, labels, final_edges)
    return replace(loaded, updates=updates).noting(*notes)
