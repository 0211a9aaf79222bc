"""What a source of items must say, and the exact counts that go to the judge."""

from abc import abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, ClassVar

from ..._component import Component
from ...coding.coins import Coins
from ...coding.items import Item, Items
from ..item_space import ItemKind


@dataclass(frozen=True)
class Dealt:
    """One stream, cut among the players."""

    parts: list[Items]
    counts: dict[Any, int]
    """The final count of each item, where that is not 0."""


@dataclass(frozen=True)
class Needs:
    """What a problem asks of its stream."""

    players: int
    numbers: bool
    """Whether the items must be numbers."""
    no_negative_counts: bool


@dataclass(frozen=True)
class Facts:
    """What all players may know of a stream."""

    kind: ItemKind
    deletions: bool
    universe: int = 1 << 62


class ItemSource(Component):
    """A generator of items, or a file of them."""

    selector: ClassVar[str] = "generator"

    @abstractmethod
    def facts(self, needs: Needs) -> Facts:
        """Raises ValueError if the source cannot meet these needs."""

    @abstractmethod
    def deal(self, needs: Needs, coins: Coins) -> Dealt: ...


def final_counts(updates: Iterable[tuple[Item, int]]) -> dict[Any, int]:
    counts: dict[Item, int] = {}
    for item, weight in updates:
        counts[item] = counts.get(item, 0) + weight
    return {item: count for item, count in counts.items() if count}


def even_parts(count: int, players: int) -> list[range]:
    cuts = [count * player // players for player in range(players + 1)]
    return [range(start, stop) for start, stop in pairwise(cuts)]


def dealt_evenly(items: list[Any], weights: list[int], players: int) -> Dealt:
    cuts = [slice(part.start, part.stop) for part in even_parts(len(items), players)]
    parts = [Items.of(items[cut], weights[cut]) for cut in cuts]
    return Dealt(parts, final_counts(zip(items, weights, strict=True)))
