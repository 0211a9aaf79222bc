"""The interface of a streaming algorithm."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Literal

from .._component import Component
from ..coding.arrays import Array
from ..coding.coins import Coins
from ..graphs.edge_space import EdgeSpace
from .state import State

Answer = Literal["forest", "matching"]
_BATCH = 1 << 20
_ANSWERS_IN_WORDS = {
    "distinct": "count of distinct items",
    "heavy-hitters": "list of heavy hitters",
    "moment": "second moment",
}


@dataclass(frozen=True, eq=False)
class Task:
    """What an algorithm is told before the stream: the answer wanted, and the public parameters.

    Parameters
    ----------
    answer : {"forest", "matching"}
        What the algorithm must output.
    vertices : int
        The number of vertices, which are numbered from 0.
    deletions : int, default 0
        The most deletions that the stream may hold.
    sides : ndarray of bool, optional
        For a bipartite graph, true at the vertices of the right side.

    Examples
    --------
    >>> import numpy as np
    >>> from commbits import Task
    >>> Task("forest", vertices=4, deletions=2).space.size
    6

    In a bipartite graph, only the pairs across can be edges:

    >>> Task("matching", vertices=4, sides=np.array([False, False, True, True])).space.size
    4
    """

    answer: Answer
    vertices: int
    deletions: int = 0
    """The most that the stream may hold."""
    sides: Array | None = None
    """For a bipartite graph, true at the vertices of the right side."""

    @cached_property
    def space(self) -> EdgeSpace:
        """The edges that the graph could have. Its `write(writer, edges)` and `read(reader)` code a set of them."""
        return EdgeSpace(self.vertices, self.sides)


class Memory(State):
    """An algorithm at work. Only what `write` writes passes from player to player, and that is its space.

    A subclass defines `update`, `write`, `read` and `output`. `Algorithm.start` makes an empty one for each turn.

    Examples
    --------
    A greedy matching, for a stream without deletions:

    >>> import numpy as np
    >>> from commbits import Memory, Reader, Task, Writer
    >>> class GreedyMemory(Memory):
    ...     def __init__(self, task):
    ...         self.space = task.space
    ...         self.matching = np.empty((0, 2), int)
    ...
    ...     def update(self, edges, signs):
    ...         for edge in edges:
    ...             if not np.isin(edge, self.matching).any():
    ...                 self.matching = np.vstack([self.matching, edge])
    ...
    ...     def write(self, writer):
    ...         self.space.write(writer, self.matching)
    ...
    ...     def read(self, reader):
    ...         self.matching = self.space.read(reader)
    ...
    ...     def output(self):
    ...         return self.matching

    One player takes two edges and writes the state. The next goes on from those bits alone:

    >>> task = Task("matching", vertices=4)
    >>> first, second, writer = GreedyMemory(task), GreedyMemory(task), Writer()
    >>> first.update(np.array([[0, 1], [1, 2]]), signs=np.array([1, 1]))
    >>> first.write(writer)
    >>> len(writer)
    7
    >>> second.read(Reader(writer.finish()))
    >>> second.update(np.array([[0, 3], [2, 3]]), signs=np.array([1, 1]))
    >>> second.output().tolist()
    [[0, 1], [2, 3]]
    """

    @abstractmethod
    def update(self, edges: Array, signs: Array) -> None:
        """Take the next updates: an (m, 2) array of edges, and +1 or −1 for each."""

    @abstractmethod
    def output(self) -> Array:
        """The edges of the answer, after the last pass."""


class Algorithm(Component):
    """A streaming algorithm's parameters, which are frozen. Its state is in the `Memory` that `start` returns.

    A subclass declares each parameter as a field, and defines `start`. It may also override `answers`, `pass_count`
    or `pass_count_for`, and `check`. The protocol `stream` runs it.

    Attributes
    ----------
    answers : tuple of str
        The kinds of answer that it can give: "forest", "matching" or, by default, both.

    Examples
    --------
    An algorithm that keeps only the stream's first few edges, with its memory:

    >>> import numpy as np
    >>> from commbits import Algorithm, Coins, Memory, Task
    >>> class FirstEdges(Algorithm):
    ...     answers = ("forest",)
    ...     count: int = 1
    ...
    ...     def check(self, task):
    ...         if task.deletions:
    ...             raise ValueError("this algorithm takes no deletions")
    ...
    ...     def start(self, task, coins):
    ...         return Kept(task.space, self.count)
    >>> class Kept(Memory):
    ...     def __init__(self, space, count):
    ...         self.space, self.count = space, count
    ...         self.edges = np.empty((0, 2), int)
    ...
    ...     def update(self, edges, signs):
    ...         self.edges = np.vstack([self.edges, edges])[: self.count]
    ...
    ...     def write(self, writer):
    ...         self.space.write(writer, self.edges)
    ...
    ...     def read(self, reader):
    ...         self.edges = self.space.read(reader)
    ...
    ...     def output(self):
    ...         return self.edges
    >>> memory = FirstEdges(count=2).start(Task("forest", vertices=3), Coins.seeded(1))
    >>> memory.update(np.array([[0, 1], [1, 2], [0, 2]]), signs=np.array([1, 1, 1]))
    >>> memory.output().tolist()
    [[0, 1], [1, 2]]
    """

    answers: ClassVar[tuple[Answer, ...]] = ("forest", "matching")

    @property
    def pass_count(self) -> int:
        """How many times the algorithm reads the stream."""
        return 1

    def pass_count_for(self, task: Any) -> int:
        """The same, for this task. Override it in place of `pass_count` if the passes depend on the graph's size."""
        return self.pass_count

    def check(self, task: Task) -> None:
        """Raise ValueError, before any work starts, if the algorithm cannot do this task."""

    @abstractmethod
    def start(self, task: Task, coins: Coins) -> Memory:
        """An empty memory. The coins are public: each memory of a trial gets the same ones."""


def check_algorithm(algorithm: Algorithm, task: Any) -> None:
    """Raises ValueError unless the algorithm gives this kind of answer, and accepts the `Task` or `ItemTask`."""
    answers = [algorithm.answers] if isinstance(algorithm.answers, str) else algorithm.answers
    if task.answer not in answers:
        wanted, *offered = (_ANSWERS_IN_WORDS.get(answer, answer) for answer in (task.answer, *answers))
        raise ValueError(f"{type(algorithm).__name__} finds a {' or a '.join(offered)}, not a {wanted}")
    algorithm.check(task)


def check_one_pass(algorithm: Algorithm, task: Any) -> None:
    """As `check_algorithm`, for a reduction that can replay the stream only once."""
    if (passes := algorithm.pass_count_for(task)) != 1:
        raise ValueError(f"this needs an algorithm with one pass, not {passes}")
    check_algorithm(algorithm, task)


def feed(memory: State, updates: Array) -> None:
    """Give the memory these rows of (u, v, sign), in batches. It gets copies, which it may keep or change."""
    for start in range(0, len(updates), _BATCH):
        batch = updates[start : start + _BATCH]
        edges, signs = batch[:, :2], batch[:, 2]
        memory.update(edges.copy(), signs.copy())


class InsertOnlyBipartite(Algorithm):
    """The base of matching algorithms that need a bipartite graph and a stream without deletions."""

    answers = ("matching",)

    def check(self, task: Task) -> None:
        if task.sides is None or task.deletions:
            raise ValueError("this algorithm needs a bipartite graph and no deletions, as the problem matching has")
