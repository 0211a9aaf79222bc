"""Heavy hitters from a few counters."""

import math
from typing import Any

from pydantic import Field

from ...coding.coins import Coins
from ...coding.items import Item
from ...coding.reader import Reader
from ...coding.writer import Writer
from ..item_algorithm import ItemAlgorithm, ItemMemory, ItemTask, heavy_limits


class MisraGries(ItemAlgorithm):
    """Finds heavy hitters by keeping counters for at most k items. It uses no coins, and does not allow deletions.

    When k + 1 items have a counter, it takes the same amount off them all, so that one reaches zero and is dropped.
    Each unit that comes off one item also comes off k others. So no counter is too low by more than N/(k + 1), where N
    is the stream's total weight. With the default k, the answer is therefore right on every stream.

    Source: Misra and Gries, "Finding repeated elements", with weights.
    """

    answers = ("heavy-hitters",)
    counters: int | None = Field(
        default=None,
        ge=1,
        le=1 << 24,
        description="k, the number of counters; by default ⌈1/ε⌉, where ε is the error allowed",
    )

    def start(self, task: ItemTask, coins: Coins) -> ItemMemory:
        return _Counters(task, self.counters or math.ceil(1 / task.epsilon))


class _Counters(ItemMemory):
    def __init__(self, task: ItemTask, most: int) -> None:
        self.task, self.most = task, most
        self.counters: dict[Any, int] = {}
        self.total = 0

    def update(self, items: list[Item], weights: list[int]) -> None:
        for item, weight in zip(items, weights, strict=True):
            self.total += weight
            self.counters[item] = self.counters.get(item, 0) + weight
            if len(self.counters) > self.most:
                least = min(self.counters.values())
                self.counters = {kept: count - least for kept, count in self.counters.items() if count > least}

    def write(self, writer: Writer) -> None:
        writer.delta(self.total, name="N")
        self.task.space.write_counts(writer, self.counters)

    def read(self, reader: Reader) -> None:
        self.total = reader.delta()
        self.counters = self.task.space.read_counts(reader)

    def output(self) -> list[Item]:
        """A counter is never too high, so no item in this list is too rare."""
        _, least_allowed = heavy_limits(self.task, self.total)
        return [item for item in sorted(self.counters) if self.counters[item] >= least_allowed]
