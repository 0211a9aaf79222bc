"""A spanning forest of edges that are all at hand."""

import numpy as np

from ..coding.arrays import Array
from .graph import Graph


def spanning_forest(vertices: int, edges: Array) -> Array:
    from scipy.sparse.csgraph import minimum_spanning_tree

    forest = minimum_spanning_tree(Graph.simple(vertices, edges).matrix())
    return np.column_stack(forest.nonzero()).astype(np.int64)
