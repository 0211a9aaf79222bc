"""The trivial algorithm for items."""

from typing import Any

from ...coding.coins import Coins
from ...coding.items import Item
from ...coding.reader import Reader
from ...coding.writer import Writer
from ..item_algorithm import ItemAlgorithm, ItemMemory, ItemTask, heavy_limits


class StoreItems(ItemAlgorithm):
    """Keeps the count of every item, and so answers any question about items exactly.

    Source: a baseline.
    """

    takes_deletions = True

    def start(self, task: ItemTask, coins: Coins) -> ItemMemory:
        return _Counts(task)


class _Counts(ItemMemory):
    def __init__(self, task: ItemTask) -> None:
        self.task = task
        self.counts: dict[Any, int] = {}
        # With no deletions, an item that has come once stays for good.
        self.needs_counts = task.deletions or task.answer != "distinct"

    def update(self, items: list[Item], weights: list[int]) -> None:
        for item, weight in zip(items, weights, strict=True):
            count = self.counts.pop(item, 0) + weight
            if count:
                self.counts[item] = count

    def write(self, writer: Writer) -> None:
        if self.needs_counts:
            self.task.space.write_counts(writer, self.counts)
        else:
            self.task.space.write(writer, self.counts)

    def read(self, reader: Reader) -> None:
        space = self.task.space
        self.counts = space.read_counts(reader) if self.needs_counts else dict.fromkeys(space.read(reader), 1)

    def output(self) -> Any:
        counts, total = self.counts, sum(self.counts.values())
        match self.task.answer:
            case "distinct":
                return len(counts)
            case "moment":
                return sum(count**2 for count in counts.values())
            case "heavy-hitters":
                least_heavy, _ = heavy_limits(self.task, total)
                return [item for item in sorted(counts) if counts[item] >= least_heavy]
            case "median":
                return self.median(total)

    def median(self, total: int) -> Item | None:
        so_far = 0
        for item in sorted(self.counts):
            so_far += self.counts[item]
            if 2 * so_far >= total:
                return item
        return None
