"""The second moment from signed sums."""

import math
from collections import Counter
from hashlib import blake2b
from statistics import median

from pydantic import Field

from ...coding.coins import Coins
from ...coding.items import Item
from ...coding.reader import Reader
from ...coding.writer import Writer
from ..item_algorithm import ItemAlgorithm, ItemMemory, ItemTask
from ..item_space import read_numbers, write_numbers

MOST_COUNTERS = 1 << 24
_PRIME = 2**89 - 1


class Ams(ItemAlgorithm):
    """Estimates F₂, the sum of the items' squared counts, from a few rows of counters. It allows deletions.

    In each row, a hash function gives each item one counter and a random sign, and the item adds its weight to that
    counter with that sign. The squares of a row's counters then add up to F₂ on average, with a variance of at most
    2·F₂²/width. At the default width, a row's relative error therefore exceeds ε with probability at most 1/8. The
    output is the median of the rows, and with five rows it fails with probability at most 0.017.

    Source: Alon, Matias and Szegedy, "The space complexity of approximating the frequency moments". They add each item
    to every counter of a row. One counter gives the same variance, as in Thorup and Zhang, "Tabulation based
    4-universal hashing with applications to second moment estimation".
    """

    answers = ("moment",)
    takes_deletions = True
    rows: int = Field(
        default=5, ge=1, le=999, description="independent rows of counters; the output is the median of their estimates"
    )
    width: int | None = Field(
        default=None, ge=1, description="counters in each row; by default ⌈16/ε²⌉, where ε is the error allowed"
    )

    def check(self, task: ItemTask) -> None:
        if self.rows * self._width(task) > MOST_COUNTERS:
            raise ValueError(
                f"{self.rows} rows of {self._width(task):,} counters are over the limit of {MOST_COUNTERS:,}; "
                "raise epsilon, or set a smaller width"
            )

    def start(self, task: ItemTask, coins: Coins) -> ItemMemory:
        return _SignedSums(self.rows, self._width(task), coins)

    def _width(self, task: ItemTask) -> int:
        return self.width or math.ceil(16 / task.epsilon**2)


class _SignedSums(ItemMemory):
    def __init__(self, rows: int, width: int, coins: Coins) -> None:
        self.width = width
        self.counters = [[0] * width for _ in range(rows)]
        # A random cubic takes independent values at any four points, which is all that the variance needs.
        self.cubics = [[coins.integers(_PRIME) for _ in range(4)] for _ in range(rows)]

    def update(self, items: list[Item], weights: list[int]) -> None:
        # The sketch is linear, so an item that repeats need be hashed only once.
        totals: Counter[Item] = Counter()
        for item, weight in zip(items, weights, strict=True):
            totals[item] += weight

        for item, weight in totals.items():
            x = _as_number(item)
            for counters, (a, b, c, d) in zip(self.counters, self.cubics, strict=True):
                hashed = (((a * x + b) * x + c) * x + d) % _PRIME
                place, is_negative = divmod(hashed % (2 * self.width), 2)
                counters[place] += -weight if is_negative else weight

    def write(self, writer: Writer) -> None:
        for counters in self.counters:
            write_numbers(writer, counters, "counters")

    def read(self, reader: Reader) -> None:
        self.counters = [read_numbers(reader, self.width) for _ in self.counters]

    def output(self) -> float:
        return median(sum(counter**2 for counter in counters) for counters in self.counters)


def _as_number(item: Item) -> int:
    """A number below the prime. Two different texts almost never get the same one."""
    if isinstance(item, int):
        return item
    return int.from_bytes(blake2b(str(item).encode(), digest_size=11).digest())
