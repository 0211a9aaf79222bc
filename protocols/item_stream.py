"""The protocol `stream`, on a stream of items."""

from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import Any

from pydantic import Field

from ..coding.items import Batch
from ..players.player import Player
from ..players.record import Record
from ..problems.item_stream import ItemStream
from ..streaming.algorithm import Algorithm, check_algorithm
from ..streaming.item_algorithm import ItemTask, check_deletions
from ..streaming.items.store_items import StoreItems
from ..streaming.library_sketch import LibraryMemory
from ..streaming.state import State
from . import stream


class ItemRelay(stream.Relay):
    """Its updates come in batches, which it goes through one at a time, so that a long stream is never held."""

    def feed(self, memory: State, updates: Iterable[Batch]) -> None:
        for items, weights in updates:
            memory.update(items, weights)

    def feed_with_pauses(self, memory: State, updates: Iterable[Batch], moments: list[int]) -> Iterator[None]:
        pauses, done = list(reversed(moments)), 0
        for items, weights in updates:
            start = 0
            while pauses and pauses[-1] - done <= len(items):
                stop = pauses.pop() - done
                memory.update(items[start:stop], weights[start:stop])
                start = stop
                yield
            if not pauses:
                return
            if start < len(items):
                memory.update(items[start:], weights[start:])
            done += len(items)

    def fullest_moment(self, updates: Iterable[Batch]) -> int:
        weights = (weight for _, weights in updates for weight in weights)
        moment, _ = max(enumerate(accumulate(weights), 1), key=lambda pair: pair[1])
        return moment

    def as_answer(self, output: Any) -> Any:
        return output

    def note_more(self, memory: State) -> None:
        if isinstance(memory, LibraryMemory):
            self._me.note("sketch_bytes", memory.bytes_written)


class Stream(stream.Stream):
    """Each player runs a streaming algorithm on its part of the items, and sends the algorithm's state to the next
    player.

    Source: folklore.
    """

    problem = ItemStream
    algorithm: Algorithm = Field(default_factory=StoreItems, description="a streaming algorithm for items")

    def check(self, known: Record) -> None:
        task = ItemTask(**vars(known))
        check_algorithm(self.algorithm, task)
        check_deletions(self.algorithm, task)

    def relay(self, me: Player, peak_checks: int) -> stream.Relay:
        return ItemRelay(me, self.algorithm, ItemTask(**vars(me.known)), peak_checks)
