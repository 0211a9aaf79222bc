"""The trivial algorithm."""

import numpy as np

from ...coding.arrays import Array
from ...coding.coins import Coins
from ...coding.reader import Reader
from ...coding.writer import Writer
from ...graphs.forest import spanning_forest
from ..algorithm import Algorithm, Memory, Task


class StoreGraph(Algorithm):
    """It stores every current edge. Asked for a matching, it gives a largest one if the graph has known sides, and a
    maximal one otherwise.

    Source: a baseline.
    """

    def start(self, task: Task, coins: Coins) -> Memory:
        return _EdgeSet(task)


class _EdgeSet(Memory):
    def __init__(self, task: Task) -> None:
        self.task = task
        self.toggled = [np.empty(0, np.int64)]

    def update(self, edges: Array, signs: Array) -> None:
        self.toggled.append(self.task.space.numbers(edges))

    def present(self) -> Array:
        """The numbers of the current edges, which are those with an odd count of updates."""
        numbers, times = np.unique(np.concatenate(self.toggled), return_counts=True)
        return numbers[times % 2 == 1]

    def write(self, writer: Writer) -> None:
        writer.subset(self.task.space.size, self.present())

    def read(self, reader: Reader) -> None:
        self.toggled = [reader.subset(self.task.space.size)]

    def output(self) -> Array:
        from ...graphs.matching.matchings import greedy_matching, maximum_matching

        edges = self.task.space.edges(self.present())
        if self.task.answer == "forest":
            return spanning_forest(self.task.vertices, edges)
        if self.task.sides is None:
            return greedy_matching(self.task.vertices, edges)
        return maximum_matching(self.task.space, edges)
