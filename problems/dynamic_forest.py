"""A spanning forest of what a dynamic stream leaves."""

from typing import Any

from ..players.problem import Instance, Verdict
from .spanning_forest import judge_forest
from .streams import StreamProblem


class DynamicForest(StreamProblem):
    """A graph arrives as a stream of edge insertions and deletions, which is split among a line of players. The last
    player must output a spanning forest of the edges that remain.

    Each input is a NumPy array with a row (u, v, sign) for each update, where the sign is 1 to insert the edge and −1
    to delete it. The output is an array or list of pairs of vertices, and the metric `components` counts its trees.
    """

    answer = "forest"

    def judge(self, instance: Instance, output: Any) -> Verdict:
        return judge_forest(instance.truth, output)
