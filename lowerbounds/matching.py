"""Bounds for approximate bipartite matching."""

from ..problems.matching import Matching
from .bound import Bound, Conduct
from .maximal_matching import approximation_shape
from .streams import adjacency_matrix


def bounds(problem: Matching, conduct: Conduct) -> list[Bound]:
    return [approximation_shape(problem, conduct), adjacency_matrix(problem)]
