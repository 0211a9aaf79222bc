"""A spanning forest of what a dynamic stream leaves."""

from typing import Any

from ..players.problem import Instance, Verdict
from .spanning_forest import judge_forest
from .streams import StreamProblem


class DynamicForest(StreamProblem):
    """Players in a row each hold part of a stream of insertions and deletions. The last outputs a spanning forest.

    An input has a row (u, v, ±1) for each update.
    """

    answer = "forest"

    def judge(self, instance: Instance, output: Any) -> Verdict:
        return judge_forest(instance.truth, output)
