"""Hopcroft and Karp's algorithm for a largest matching in a bipartite graph.

SciPy has it too, but searches a dead end again for each path that leads there. On an upper triangular graph of 1,024
vertices a side, that does not end.
"""

import numpy as np

from ...coding.arrays import Array
from ...coding.jit import helper, i64, kernel

FREE = -1
_UNREACHED = -1


def hopcroft_karp(offsets: Array, neighbours: Array, right_count: int) -> Array:
    """Each left vertex's partner, or `FREE`. Left vertex u has the neighbours from offsets[u] to offsets[u + 1]."""
    right_of = np.full(len(offsets) - 1, FREE)
    left_of = np.full(right_count, FREE)
    queue = np.empty(len(right_of), np.int64)
    while True:
        level = np.where(right_of == FREE, 0, _UNREACHED)
        last_level = _set_levels(offsets, neighbours, left_of, level, queue)
        if last_level == _UNREACHED:
            return right_of

        path = np.empty(last_level + 1, np.int64)
        _augment_all(offsets, neighbours, level, offsets[1:].copy(), path, right_of, left_of)


@kernel
def _set_levels(offsets: Array, neighbours: Array, left_of: Array, level: Array, queue: Array) -> int:
    """A left vertex's level is how many matched edges lie between it and a free one, which is at level 0.

    Returns the first level with a free neighbour.
    """
    queued = 0
    for u in range(len(level)):
        if level[u] == 0:
            queue[queued] = u
            queued += 1

    taken = 0
    while taken < queued:
        u = queue[taken]
        taken += 1
        for right in neighbours[offsets[u] : offsets[u + 1]]:
            rival = left_of[right]
            if rival == FREE:
                return i64(level[u])
            if level[rival] == _UNREACHED:
                level[rival] = level[u] + 1
                queue[queued] = rival
                queued += 1
    return _UNREACHED


@kernel
def _augment_all(
    offsets: Array, neighbours: Array, level: Array, untried_end: Array, path: Array, right_of: Array, left_of: Array
) -> None:
    """One phase. Each vertex tries its edges from last to first, and never tries one twice."""
    last_level = len(path) - 1
    for root in range(len(level)):
        if level[root] != 0:
            continue
        depth, path[0] = 0, root
        while depth >= 0:
            u = path[depth]
            if depth == last_level:
                end = _free_neighbour(neighbours[offsets[u] : untried_end[u]], left_of)
                untried_end[u] = offsets[u]
                if end != FREE:
                    _augment(path, end, right_of, left_of)
                    break
            if untried_end[u] == offsets[u]:
                depth -= 1
                continue

            untried_end[u] -= 1
            rival = left_of[neighbours[untried_end[u]]]
            if rival != FREE and level[rival] == depth + 1:
                depth += 1
                path[depth] = rival


@helper
def _free_neighbour(neighbours: Array, left_of: Array) -> int:
    for right in neighbours:
        if left_of[right] == FREE:
            return right
    return FREE


@helper
def _augment(path: Array, end: int, right_of: Array, left_of: Array) -> None:
    """The last left vertex of the path takes `end`, and each earlier one takes the partner of the next."""
    for u in path[::-1]:
        left_of[end] = u
        right_of[u], end = end, i64(right_of[u])
