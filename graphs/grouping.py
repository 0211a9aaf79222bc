"""Turn a batch of edges into neighbour lists, by a counting sort."""

import numpy as np

from ..coding.arrays import Array, Rows
from ..coding.jit import kernel


def neighbour_lists(vertices: int, edges: Array) -> Rows:
    """Each edge is in the lists of both its ends, as often as it occurs."""
    return Rows(*_group(vertices, np.ascontiguousarray(edges)))


@kernel
def _group(vertices: int, edges: Array) -> tuple[Array, Array]:
    # Vertex v is counted at v + 2, so that the running sum leaves the start of its list at v + 1.
    offsets = np.zeros(vertices + 2, np.int64)
    for end in edges.ravel():
        offsets[end + 2] += 1
    for place in range(1, len(offsets)):
        offsets[place] += offsets[place - 1]

    # Filling v's list moves that entry on to the list's end, which is where the list of v + 1 starts.
    neighbours = np.empty(edges.size, np.int32)
    for i in range(len(edges)):
        for side in range(2):
            vertex, neighbour = edges[i, side], edges[i, 1 - side]
            neighbours[offsets[vertex + 1]] = neighbour
            offsets[vertex + 1] += 1
    return offsets[:-1], neighbours
