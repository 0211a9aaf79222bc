"""Turn a batch of edges into neighbour lists, by a counting sort."""

import numpy as np

from ..coding.arrays import Array, Rows
from ..coding.jit import kernel


def neighbour_lists(vertices: int, edges: Array) -> Rows:
    """Each edge is in the lists of both its ends, as often as it occurs."""
    return Rows(*_group(vertices, np.ascontiguousarray(edges)))


@kernel
def _group(vertices: int, edges: Array) -> tuple[Array, Array]:
    offsets, neighbours = np.zeros(vertices + 2, np.int64), np.empty(edges.size, np.int32)
    for end in edges.ravel():
        offsets[end + 2] += 1
    offsets = np.cumsum(offsets)
    for i in range(len(edges)):
        for side in range(2):
            neighbours[offsets[edges[i, side] + 1]] = edges[i, 1 - side]
            offsets[edges[i, side] + 1] += 1
    return offsets[:-1], neighbours
