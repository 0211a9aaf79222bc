"""Streams that the user supplies: a file, or a list in Python. Each is the same in every trial."""

import hashlib
import logging
import reprlib
import shutil
import sys
import tempfile
import weakref
from abc import abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import Field, PrivateAttr

from ...coding.coins import Coins
from ...coding.items import Item, Items, pack_updates
from ..item_algorithm import MOST_WEIGHT
from .item_files import ItemOptions, ItemReader, Update
from .source import Dealt, Facts, ItemSource, Needs, dealt_evenly, even_parts

_MOST_BYTES_IN_MEMORY = 1 << 20


@dataclass(frozen=True)
class _Stream:
    facts: Facts
    dealt: Dealt


class GivenItems(ItemSource):
    _streams: dict[Needs, _Stream] = PrivateAttr(default_factory=dict)

    @abstractmethod
    def read(self, needs: Needs) -> _Stream: ...

    def stream(self, needs: Needs) -> _Stream:
        # Kept, so that the stream travels with the object and stays the same if a file changes.
        if needs not in self._streams:
            self._streams[needs] = self.read(needs)
        return self._streams[needs]

    def facts(self, needs: Needs) -> Facts:
        return self.stream(needs).facts

    def deal(self, needs: Needs, coins: Coins) -> Dealt:
        return self.stream(needs).dealt


# A base of its own, so that `file` comes before the options among the fields.
class _Named(ItemSource):
    file: Path = Field(description="the file's path, relative to the config")


class ItemFile(GivenItems, ItemOptions, _Named):
    """Items from a file: one on each line, or those in one column of a table."""

    def read(self, needs: Needs) -> _Stream:
        options = tuple((key, getattr(self, key)) for key in ItemOptions.model_fields)
        try:
            status = self.file.stat()
            return _read_once(self.file, options, needs, status.st_mtime_ns, status.st_size)
        except OSError as error:
            raise ValueError(f"{error.filename or self.file}: {error.strerror or error}") from None
        except ValueError as error:
            raise ValueError(f"{self.file}: {error}") from None


class ItemList(GivenItems):
    """Items from a list, a NumPy array or a pandas Series."""

    object: str
    digest: str
    _items: list[Any] = PrivateAttr(default_factory=list)

    @staticmethod
    def of(values: Any) -> "ItemList":
        if hasattr(values, "columns"):
            raise ValueError('this is a whole table. Give one column of it, as in frame["NAME"]')
        items = values.tolist() if hasattr(values, "tolist") else values
        if not isinstance(items, list | tuple | range) or not items:
            raise ValueError(f"expected a file, a table with a generator, or some items, not {reprlib.repr(values)}")

        items = [item.item() if isinstance(item, np.generic) else item for item in items]
        is_text = isinstance(items[0], str)
        for place, item in enumerate(items):
            is_number = type(item) in (int, float) and abs(item) <= sys.float_info.max
            if not (isinstance(item, str) if is_text else is_number):
                raise ValueError(
                    f"items must be all text or all finite numbers, but item {place} is {reprlib.repr(item)}"
                )

        digest = hashlib.sha256(repr(items).encode()).hexdigest()[:16]
        source = ItemList(object=f"{len(items):,} items", digest=digest)
        source._items = items
        return source

    def read(self, needs: Needs) -> _Stream:
        items, facts = self._items, Facts("text", deletions=False)
        if isinstance(items[0], str):
            if needs.numbers:
                raise ValueError("a median needs numbers, and these items are text")
        elif all(type(item) is int and 0 <= item < facts.universe for item in items):
            facts = replace(facts, kind="whole", universe=max(items) + 1)
        elif needs.numbers:
            items, facts = list(map(float, items)), replace(facts, kind="real")
        else:
            items = [str(int(item) if item == int(item) else item) for item in items]
        return _Stream(facts, dealt_evenly(items, [1] * len(items), needs.players))


@lru_cache(maxsize=4)
def _read_once(path: Path, options: tuple[tuple[str, Any], ...], needs: Needs, *_version: int) -> _Stream:
    """`_version` is only a key for the cache, so that a file that has changed is read again.

    The updates go straight to a temporary folder, so only the judge's counts grow with the file.
    """
    folder = Path(tempfile.mkdtemp(prefix="commbits-items-"))
    try:
        reader, counter = ItemReader(path, ItemOptions(**dict(options)), needs.numbers), _Counter(needs)
        whole = _packed(counter.checked(reader.updates()), folder / "whole")
        if not counter.counts:
            raise ValueError("its updates cancel, and leave no item" if len(whole) else "it holds no items")
        parts = _cut(whole, needs.players, folder)
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise

    summary = f"Read {len(whole):,} updates from {path.name}, which leave {len(counter.counts):,} distinct items."
    logging.getLogger("commbits").info(" ".join([summary, *reader.notes()]))
    stream = _Stream(Facts("real" if needs.numbers else "text", counter.has_deletions), Dealt(parts, counter.counts))
    remove_folder = weakref.finalize(stream, shutil.rmtree, folder, ignore_errors=True)
    if all(isinstance(part.packed, bytes) for part in parts):
        remove_folder()
    return stream


class _Counter:
    def __init__(self, needs: Needs) -> None:
        self._needs = needs
        self.counts: dict[Item, int] = {}
        self.has_deletions = False

    def checked(self, updates: Iterable[Update]) -> Iterator[tuple[Item, int]]:
        """Count the updates as they go by."""
        total = 0
        for line, item, weight in updates:
            count = self.counts.pop(item, 0) + weight
            if count:
                self.counts[item] = count
            if weight < 0:
                self.has_deletions = True
                if count < 0 and self._needs.no_negative_counts:
                    raise ValueError(f"line {line:,}: this deletes more of {reprlib.repr(item)} than was inserted")
            total += abs(weight)
            if total >= MOST_WEIGHT:
                raise ValueError(f"line {line:,}: the weights so far add up to more than the limit of 2^62")
            yield item, weight


def _packed(updates: Iterable[tuple[Item, int]], path: Path) -> Items:
    with path.open("wb") as file:
        return Items(path, pack_updates(updates, file))


def _cut(whole: Items, players: int, folder: Path) -> list[Items]:
    """A file for each player, so that none is handed another's part. Short parts are sent whole, to any host."""
    is_short = (folder / "whole").stat().st_size <= _MOST_BYTES_IN_MEMORY
    updates, parts = whole.updates(), []
    for player, places in enumerate(even_parts(len(whole), players)):
        path = folder / f"player-{player}"
        part = _packed(islice(updates, len(places)), path)
        parts.append(Items(path.read_bytes(), len(part)) if is_short else part)
    updates.close()
    (folder / "whole").unlink()
    return parts
