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
    """What a streaming algorithm is told before the edges arrive: the answer wanted, and the size of the graph.

    Parameters
    ----------
    answer : {"forest", "matching"}
        Whether the algorithm must output a spanning forest or a matching.
    vertices : int
        The number of vertices, which are numbered from 0.
    deletions : int, default 0
        The most deletions that the stream may hold.
    sides : ndarray of bool, optional
        For a bipartite graph, an array that is true at the vertices of the right side.

    Attributes
    ----------
    space
        A code for sets of edges. `space.write(writer, edges)` writes an array or a list of distinct edges, and
        `space.read(reader)` reads them back as an array, though not in the same order. `space.size` is the number of
        possible edges.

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
        """This is a code for sets of the possible edges, with `write(writer, edges)` and `read(reader)`."""
        return EdgeSpace(self.vertices, self.sides)


class Memory(State):
    """The state of a streaming algorithm while it reads a stream of edges.

    A subclass defines `update`, `write`, `read` and `output`. The stream is cut among several players, and
    `Algorithm.start` makes an empty memory for each player's turn. Only the bits that `write` writes pass from one
    player to the next, so their number is the algorithm's space.

    An algorithm that reads the stream more than once may define `next_pass`, which is called between the passes.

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
        """Take in the next part of the stream.

        `edges` is an array with a row of two vertices for each update. `signs` has +1 for each update that inserts its
        edge, and −1 for each that deletes it.
        """

    @abstractmethod
    def output(self) -> Array:
        """Return the answer after the last pass, as an array with a row of two vertices for each edge."""


class Algorithm(Component):
    """The class that every streaming algorithm for graphs extends. It holds only the algorithm's parameters.

    A subclass declares each parameter as an annotated attribute, such as `count: int = 1`. It defines `start`, which
    returns the `Memory` that holds the state. It may also override `answers`, `check`, and either `pass_count` or
    `pass_count_for`. To run it, name it as the `algorithm` of the protocol `stream`.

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
        """This is how many times the algorithm reads the stream. Override the property if that is not 1."""
        return 1

    def pass_count_for(self, task: Any) -> int:
        """Return how many times the algorithm reads the stream for this task.

        Override it in place of `pass_count` if that depends on the size of the graph.
        """
        return self.pass_count

    def check(self, task: Task) -> None:
        """Override this to refuse a task that the algorithm cannot do, by raising ValueError before any trial."""

    @abstractmethod
    def start(self, task: Task, coins: Coins) -> Memory:
        """Return an empty `Memory` for this task.

        Every memory in a trial gets the same coins, so what you draw from them need not be written in the state.
        """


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
