"""Bounds for spanning forests in dynamic streams."""

from ..coding.bits import width_for
from ..problems.dynamic_forest import DynamicForest
from .common.bound import Bound, Conduct
from .common.streams import adjacency_matrix, is_one_pass
from .ur import NELSON_YU, forest_space


def bounds(problem: DynamicForest, conduct: Conduct) -> list[Bound]:
    """The space that one pass needs. The proved bound is for other streams: it is `forest-state`, of `ur-nfold`.

    Source: Nelson and Yu, "Optimal Lower Bounds for Distributed and Streaming Spanning Forest Computation", Theorem
    3.
    """
    shape = Bound(
        "dynamic-forest-shape",
        "shape",
        forest_space(problem.graph.vertices, conduct),
        "An algorithm that reads the stream once, and fails with probability δ, needs Ω(n·log(n/δ)·log² n) bits of "
        "memory on the hardest streams for n vertices, unless δ is exponentially small or close to 1.",
        measure="state_bits",
        applies=is_one_pass(problem, conduct),
        source=f"{NELSON_YU}, Theorem 3.",
    )
    return [shape, adjacency_matrix(problem)]


def cheap_trick(problem: DynamicForest) -> str | None:
    """K + 1 edge-disjoint forests keep K + 1 edges of every cut, or all of it, so K deletions cannot empty one."""
    width = width_for(problem.vertices)
    forests = problem.budget + 1
    # A forest is a parent for each vertex, and a deleted edge is its two ends.
    bits = forests * problem.vertices * width + problem.budget * 2 * width

    # The sketch takes some multiple of log³ n bits a vertex, and log n forests take log² n.
    if forests > width or 2 * bits > problem.space.size:
        return None
    return (
        "With few deletions or none, no sketch is needed: to survive K deletions, it is enough to keep K + 1 "
        "greedy forests that share no edge. "
        "Set deletions to a good share of the edges, or give a stream that has as many."
    )
