"""The interface of an algorithm for a stream of items."""

from __future__ import annotations

import math
from abc import abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar, Literal

from ..coding.coins import Coins
from ..coding.items import Item
from .algorithm import Algorithm
from .item_space import ItemKind, ItemSpace
from .state import State

ItemAnswer = Literal["distinct", "heavy-hitters", "median", "moment"]

MOST_WEIGHT = 1 << 62
"""The sizes of a stream's weights add up to less than this, so that any count fits in 64 bits."""


@dataclass(frozen=True)
class ItemTask:
    """What an algorithm for items is told before the stream: the answer wanted, and the public parameters.

    The stream is a list of updates, each with an item and a whole-number weight. An item's *count* is the sum of its
    weights, and N is the sum of all the counts.

    Parameters
    ----------
    answer : {"distinct", "heavy-hitters", "median", "moment"}
        What the algorithm must output. "distinct" is the number of items whose count is not 0, and "heavy-hitters" is
        a list of the frequent items. "median" is an item of middle rank, and "moment" is the sum of the squared counts.
    epsilon : float, default 0.1
        The error allowed. It is a fraction of the true answer for "distinct" and "moment", and of N for the other two.
    kind : {"whole", "real", "text"}, default "whole"
        Whether each item is an `int`, a `float` or a `str`.
    universe : int, default 2**62
        Items that are whole numbers lie in `range(universe)`.
    threshold : float, default 0.2
        For "heavy-hitters": the list must have each item whose count is at least threshold·N, and none whose count is
        below (threshold − epsilon)·N.
    deletions : bool, default False
        Whether a weight may be negative.

    Attributes
    ----------
    space
        A code for sets of items, with `space.write(writer, items)` and `space.read(reader)`. Its methods
        `write_counts` and `read_counts` do the same for a dict from items to their counts.

    Examples
    --------
    >>> from commbits import ItemTask, Reader, Writer
    >>> task, writer = ItemTask("distinct", kind="text"), Writer()
    >>> task.space.write_counts(writer, {"to": 2, "be": 2, "or": 1})
    >>> task.space.read_counts(Reader(writer.finish()))
    {'be': 2, 'or': 1, 'to': 2}
    """

    answer: ItemAnswer
    epsilon: float = 0.1
    kind: ItemKind = "whole"
    universe: int = 1 << 62
    threshold: float = 0.2
    deletions: bool = False

    @cached_property
    def space(self) -> ItemSpace:
        """This is a code for sets of items (`write`, `read`) and dicts of counts (`write_counts`, `read_counts`)."""
        return ItemSpace(self.kind, self.universe)


def heavy_limits(task: ItemTask, total: int) -> tuple[int, int]:
    """The least count that a list of heavy hitters must have, and the least that it may have, when N is `total`.

    The shares are taken as the fractions that were meant, since in floats 0.07 · 100 is more than 7.
    """
    threshold, epsilon = (Fraction(share).limit_denominator(10**12) for share in (task.threshold, task.epsilon))
    return math.ceil(threshold * total), math.ceil((threshold - epsilon) * total)


class ItemMemory(State):
    """The state of a streaming algorithm while it reads a stream of items.

    A subclass defines `update`, `write`, `read` and `output`. As with `Memory`, only the bits that `write` writes pass
    from one player to the next, so their number is the algorithm's space. See `ItemAlgorithm` for an example.

    Examples
    --------
    >>> from commbits import Coins, ItemMemory, ItemTask, bundled
    >>> memory = bundled.algorithms.StoreItems().start(ItemTask("moment"), Coins.seeded(1))
    >>> memory.update([7, 9, 7], weights=[1, 4, 2])
    >>> isinstance(memory, ItemMemory), memory.output()
    (True, 25)
    """

    @abstractmethod
    def update(self, items: list[Item], weights: list[int]) -> None:
        """Take in the next part of the stream, as a list of items and a list of their weights.

        Each weight is a whole number other than 0, which is added to the item's count. So a negative weight deletes.
        """

    @abstractmethod
    def output(self) -> Any:
        """Return the answer after the last pass. It is a list of items for "heavy-hitters", and otherwise a number."""


class ItemAlgorithm(Algorithm):
    """The class that every algorithm for a stream of items extends. It holds only the algorithm's parameters.

    A subclass defines `start`, which returns the `ItemMemory` that holds the state.

    It runs in the protocol `stream` on the problem `item-stream`, and in the reductions from `index`. To wrap a sketch
    from a library, extend `LibrarySketch` instead.

    Attributes
    ----------
    answers : tuple of str
        Which of "distinct", "heavy-hitters", "median" and "moment" it can give. By default, all.
    takes_deletions : bool
        Whether it allows negative weights. By default it does not, and a stream that has any is refused.

    Examples
    --------
    A guess at the number of distinct items, which is right when none repeats:

    >>> import commbits
    >>> class Length(commbits.ItemAlgorithm):
    ...     answers = ("distinct",)
    ...     def start(self, task, coins):
    ...         return Counter()
    >>> class Counter(commbits.ItemMemory):
    ...     count = 0
    ...     def update(self, items, weights):
    ...         self.count += len(items)
    ...     def write(self, writer):
    ...         writer.gamma(self.count)
    ...     def read(self, reader):
    ...         self.count = reader.gamma()
    ...     def output(self):
    ...         return self.count
    >>> memory = Length().start(commbits.ItemTask("distinct"), commbits.Coins.seeded(1))
    >>> memory.update([3, 1, 4], weights=[1, 1, 1])
    >>> memory.output()
    3
    """

    answers: ClassVar[tuple[ItemAnswer, ...]] = ("distinct", "heavy-hitters", "median", "moment")  # pyright: ignore[reportIncompatibleVariableOverride]
    takes_deletions: ClassVar[bool] = False

    def check(self, task: ItemTask) -> None:
        """Override this to refuse a task that the algorithm cannot do, by raising ValueError before any trial."""

    @abstractmethod
    def start(self, task: ItemTask, coins: Coins) -> ItemMemory:
        """Return an empty `ItemMemory` for this task.

        Every memory in a trial gets the same coins, so what you draw from them need not be written in the state.
        """


def check_deletions(algorithm: Algorithm, task: ItemTask) -> None:
    """Raises ValueError if the stream has deletions, and the algorithm has not said that it takes them."""
    if task.deletions and not getattr(algorithm, "takes_deletions", False):
        raise ValueError(
            f"this stream has deletions, which {type(algorithm).__name__} does not take. "
            "An algorithm that does says so with takes_deletions = True"
        )
