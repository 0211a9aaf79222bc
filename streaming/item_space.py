"""Codes for sets of items, and for their counts."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any, Literal

from ..coding.bits import Bits, width_for
from ..coding.items import Item
from ..coding.reader import Reader
from ..coding.writer import Writer

ItemKind = Literal["whole", "real", "text"]

_LARGEST_SUBSET_CODE = 1 << 62


@dataclass(frozen=True)
class ItemSpace:
    kind: ItemKind
    universe: int

    def write(self, writer: Writer, items: Collection[Item]) -> None:
        """A set of distinct items. They are read back in rising order."""
        ordered: list[Any] = sorted(items)
        if self.kind == "whole" and self.universe <= _LARGEST_SUBSET_CODE:
            writer.subset(self.universe, ordered, name="items")
            return

        writer.delta(len(ordered), name="how many items")
        if self.kind == "whole":
            for item in ordered:
                writer.uint(item, width_for(self.universe), name="item")
        elif self.kind == "real":
            writer.reals(ordered, 64, name="items")
        else:
            encoded = [item.encode() for item in ordered]
            write_numbers(writer, list(map(len, encoded)), "lengths")
            write_bytes(writer, b"".join(encoded), "items")

    def read(self, reader: Reader) -> list[Item]:
        if self.kind == "whole" and self.universe <= _LARGEST_SUBSET_CODE:
            return reader.subset(self.universe).tolist()

        count = reader.delta()
        if self.kind == "whole":
            return [reader.uint(width_for(self.universe)) for _ in range(count)]
        if self.kind == "real":
            return reader.reals(count, 64).tolist()
        ends = [0, *accumulate(read_numbers(reader, count))]
        text = read_bytes(reader, ends[-1])
        return [text[start:stop].decode() for start, stop in pairwise(ends)]

    def write_counts(self, writer: Writer, counts: Mapping[Item, int]) -> None:
        """The items, and then the count of each."""
        ordered: list[Any] = sorted(counts)
        self.write(writer, ordered)
        write_numbers(writer, [counts[item] for item in ordered], "counts")

    def read_counts(self, reader: Reader) -> dict[Item, int]:
        items = self.read(reader)
        return dict(zip(items, read_numbers(reader, len(items)), strict=True))


def write_numbers(writer: Writer, numbers: Sequence[int], name: str) -> None:
    """The least of them, and then how far each is above that, all in one width. The reader must know how many."""
    if not numbers:
        return
    least = min(numbers)
    width = (max(numbers) - least).bit_length()
    writer.sint(least, name=f"least of the {name}").gamma(width, name="width")
    writer.uints([number - least for number in numbers], width, name=name)


def read_numbers(reader: Reader, count: int) -> list[int]:
    if not count:
        return []
    least, width = reader.sint(), reader.gamma()
    return [least + above for above in reader.uints(count, width).tolist()]


def write_bytes(writer: Writer, data: bytes, name: str) -> None:
    writer.bits(Bits.from_bytes(data, 8 * len(data)), name=name)


def read_bytes(reader: Reader, count: int) -> bytes:
    return reader.bits(8 * count).to_bytes()
