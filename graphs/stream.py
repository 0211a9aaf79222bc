"""A stream of updates is an array with a row (u, v, sign) for each: +1 inserts the edge and −1 deletes it."""

import numpy as np

from ..coding.arrays import Array


def insertions(edges: Array) -> Array:
    return np.column_stack([edges, np.ones(len(edges), np.int64)])


def deletions(edges: Array) -> Array:
    return np.column_stack([edges, -np.ones(len(edges), np.int64)])
