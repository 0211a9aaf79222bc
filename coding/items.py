"""A run of updates to a stream of items, which may be too long to hold."""

from __future__ import annotations

import io
from collections.abc import Generator, Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import IO

import msgpack

Item = int | float | str
Batch = tuple[list[Item], list[int]]
"""Some items, and the weight of each. A negative weight deletes."""

BATCH = 1 << 14
_SHOWN = 6


class Items:
    """Iterate over it for the updates, in batches: `for items, weights in part`. `len(part)` counts the updates.

    They are kept packed, in memory or in a file that holds nothing else.
    """

    def __init__(self, packed: bytes | Path, count: int) -> None:
        self.packed, self._count = packed, count

    @staticmethod
    def of(items: Sequence[Item], weights: Sequence[int]) -> Items:
        packed = io.BytesIO()
        count = pack_updates(zip(items, weights, strict=True), packed)
        return Items(packed.getvalue(), count)

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[Batch]:
        with self._opened() as file:
            yield from map(tuple, msgpack.Unpacker(file, max_buffer_size=0))

    def updates(self) -> Generator[tuple[Item, int], None, None]:
        """One item and its weight at a time."""
        for items, weights in self:
            yield from zip(items, weights, strict=True)

    def __repr__(self) -> str:
        first = [
            repr(item) + ("" if weight == 1 else f" × {weight}") for item, weight in islice(self.updates(), _SHOWN)
        ]
        return f"{len(self):,} updates: " + ", ".join(first) + (", …" if len(self) > _SHOWN else "")

    def _opened(self) -> IO[bytes]:
        if isinstance(self.packed, bytes):
            return io.BytesIO(self.packed)
        try:
            return self.packed.open("rb")
        except FileNotFoundError:
            raise OSError("a long stream is kept on the dealer's disk, so its players must run on that host") from None


def pack_updates(updates: Iterable[tuple[Item, int]], file: IO[bytes]) -> int:
    """Write them in the form that `Items` reads, a batch at a time. Returns how many there were."""
    count = 0
    remaining = iter(updates)
    while batch := list(islice(remaining, BATCH)):
        items, weights = zip(*batch, strict=True)
        msgpack.pack([items, weights], file)
        count += len(batch)
    return count
