"""A stream of updates is an array with a row (u, v, sign) for each: +1 inserts the edge and −1 deletes it."""

import numpy as np

from ..coding.arrays import Array
from ..coding.coins import Coins
from .graph import Graph, pair_numbers


def insertions(edges: Array) -> Array:
    return np.column_stack([edges, np.ones(len(edges), np.int64)])


def deletions(edges: Array) -> Array:
    return np.column_stack([edges, -np.ones(len(edges), np.int64)])


def with_deletions(edges: Array, victims: Array, reinsert: float, coins: Coins) -> Array:
    """Insert the edges in order. Delete each victim (an index) at a later time, and insert a share again."""
    deleted_at = victims + coins.uniform(len(victims)) * (len(edges) - victims)
    back = coins.uniform(len(victims)) < reinsert
    back_at = deleted_at[back] + coins.uniform(int(back.sum())) * (len(edges) - deleted_at[back])
    updates = np.concatenate([insertions(edges), deletions(edges[victims]), insertions(edges[victims[back]])])
    return updates[np.argsort(np.concatenate([np.arange(len(edges)), deleted_at, back_at]), kind="stable")]


def final_graph(vertices: int, updates: Array, budget: int | None = None) -> Graph:
    """The graph that is left. Raises ValueError at the first update that a stream may not hold."""
    pairs, signs = updates[:, :2], updates[:, 2]
    numbers = pair_numbers(pairs)
    order = np.argsort(numbers, kind="stable")
    # With each edge's updates side by side, the signs must alternate from +1.
    repeats = np.diff(numbers[order], prepend=-1) == 0
    was_present = np.empty(len(updates), bool)
    was_present[order] = repeats & (np.roll(signs[order], 1) > 0)
    faults = {
        "is not an edge on these vertices": ((pairs < 0) | (pairs >= vertices)).any(axis=1)
        | (np.ptp(pairs, axis=1) == 0),
        "is inserted while it is present": was_present & (signs > 0),
        "is deleted while it is absent": ~was_present & (signs < 0),
        f"is one deletion more than the {budget} allowed": np.cumsum(signs < 0)
        > (len(signs) if budget is None else budget),
    }
    if found := [(int(at.argmax()), text) for text, at in faults.items() if at.any()]:
        position, text = min(found, key=lambda fault: fault[0])
        raise StreamError(position, pairs[position].tolist(), text)
    is_last = np.empty(len(updates), bool)
    is_last[order] = ~np.roll(repeats, -1)
    return Graph(vertices, np.sort(pairs[is_last & (signs > 0)]))


class StreamError(ValueError):
    def __init__(self, position: int, pair: list[object], fault: str) -> None:
        super().__init__(f"update {position + 1:,}: ({pair[0]}, {pair[1]}) {fault}")
        self.position, self.fault = position, fault
