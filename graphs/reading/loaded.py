"""What every reader returns, and the rules that they all share."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...coding.arrays import Array, sorted_unique
from ..graph import MOST_EDGES, MOST_VERTICES, Graph
from ..stream import StreamError, final_graph


@dataclass(frozen=True, eq=False)
class Loaded:
    format: str
    graph: Graph
    notes: tuple[str, ...] = ()
    sides: Array | None = None
    """Where the file declares them."""
    updates: Array | None = None
    """The file's own stream, if it has deletions."""

    def noting(self, *notes: str | bool | None) -> Loaded:
        return replace(self, notes=(*(note for note in notes if isinstance(note, str)), *self.notes))


Labels = Sequence[Any] | Array


class SideLabels(Sequence[str]):
    """The labels of a graph whose two sides are numbered apart."""

    def __init__(self, left: Labels, right: Labels) -> None:
        self.left, self.right = left, right

    def __len__(self) -> int:
        return len(self.left) + len(self.right)

    def __getitem__(self, vertex: Any) -> Any:
        return (
            f"left {self.left[vertex]}" if vertex < len(self.left) else f"right {self.right[vertex - len(self.left)]}"
        )


def check_limits(vertices: int, entries: int = 0) -> None:
    for count, limit, noun in ((vertices, MOST_VERTICES, "vertices"), (entries, MOST_EDGES, "edges")):
        if not 0 <= count <= limit:
            raise ValueError(f"{count:,} {noun} is outside the limit of {limit:,}")


def check_count(declared: int, found: int, noun: str) -> None:
    if found < declared:
        raise ValueError(f"it is cut off: {declared:,} {noun} declared, {found:,} found. Download it again")
    if found > declared:
        raise ValueError(f"its header does not fit it: {declared:,} {noun} declared, {found:,} found")


def numbered(ids: Array) -> tuple[Array, Array]:
    """The distinct ids in order, and each id's place among them."""
    if ids.size and ids.min() >= 0 and ids.max() < 4 * ids.size:
        seen = np.zeros(ids.max() + 1, bool)
        seen[ids] = True
        return np.flatnonzero(seen), (np.cumsum(seen) - 1)[ids]
    if ids.size < 1 << 16:
        return (labels := sorted_unique(ids)), np.searchsorted(labels, ids)
    labels, places = np.unique(ids, return_inverse=True)
    return labels, places.reshape(ids.shape)


def from_pairs(format: str, labels: Labels, pairs: Array) -> Loaded:
    check_limits(len(labels), len(pairs))
    if not len(labels):
        raise ValueError("it holds no vertices")
    graph, loops = Graph.simple(len(labels), pairs, labels), int((pairs[:, 0] == pairs[:, 1]).sum())
    repeats = len(pairs) - loops - len(graph.edges)
    sides = np.arange(len(labels)) >= len(labels.left) if isinstance(labels, SideLabels) else None
    return Loaded(format, graph, sides=sides).noting(
        loops > 0 and f"Dropped {loops:,} self-loop(s).",
        repeats > 0 and f"Merged {repeats:,} repeated or reversed edge(s).",
    )


def from_updates(format: str, labels: Labels, pairs: Array, signs: Array) -> Loaded:
    if (signs > 0).all():
        return from_pairs(format, labels, pairs)
    kept = np.flatnonzero(pairs[:, 0] != pairs[:, 1])
    updates = np.column_stack([pairs, signs])[kept]
    try:
        left = final_graph(len(labels), updates).edges
    except StreamError as error:
        u, v = updates[error.position, :2]
        raise StreamError(int(kept[error.position]), [labels[u], labels[v]], error.fault) from None
    return replace(from_pairs(format, labels, left), updates=updates).noting(
        f"It is a stream of {len(updates):,} updates, of which {int((updates[:, 2] < 0).sum()):,} are deletions.",
        len(kept) < len(pairs) and f"Dropped {len(pairs) - len(kept):,} self-loop(s).",
    )
