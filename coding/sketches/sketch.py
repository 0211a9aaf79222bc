"""The support-finding sketch: a linear summary of a set, from which some members can be read back.

Each item has a *word* and, in each column, a level: level l with probability 2^−(l+1). A bucket is the
XOR of its items' words, so adding and removing an item are the same step, and the XOR of two sketches
is the sketch of the symmetric difference. A word is a keyed permutation of the item, padded with
zeros. So a bucket with one item unscrambles to it, and a bucket with more unscrambles to noise.

`sketch_reference.py` says the same in plain Python.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array, Rows, ceil_div
from ..bits import Bits, width_for
from ..coins import Coins
from ..reader import Reader
from . import sketch_code, sketch_kernels as kernels
from .long_rows import toggle_long_rows

# The permutation mixes poorly in a narrower word.
_NARROWEST_WORD = 16
_FEWEST_LEVELS = 6
# The kernel for long rows is the faster from this mean length. A small run is spared the wait for it to compile.
_LONG_ROW = 128
_WORTH_COMPILING = 1 << 14
WORST_COLUMN_FAILURE = 1 / 3 + 2 / 3 / 4 ** (_FEWEST_LEVELS - 1)
"""A column fails most often on two items, which share a level with this probability at the fewest levels."""


@dataclass(frozen=True)
class SketchShape:
    universe: int
    columns: int
    levels: int
    word_bits: int

    @staticmethod
    def sized(universe: int, *, support: int, columns: int, word_bits: int) -> "SketchShape":
        """A shape for sets of up to `support` items. The top level then expects at most half an item."""
        levels = max(width_for(support) + 2, _FEWEST_LEVELS)
        word_bits = max(word_bits, width_for(universe), _NARROWEST_WORD)
        return SketchShape(universe, columns, levels, word_bits)

    @property
    def planes(self) -> int:
        """Machine words in a bucket. Those after the first hold only checksum."""
        return ceil_div(self.word_bits, 64)


class SupportSketch:
    """The hash functions of a sketch. The buckets are in tables of shape (rows, planes, columns, levels)."""

    def __init__(self, shape: SketchShape, coins: Coins) -> None:
        self.shape = shape

        # A key for each plane's words, and then one for each hash that gives levels.
        hashes = ceil_div(shape.columns, kernels.COLUMNS_PER_HASH)
        self.keys = coins.integers(1 << 63, shape.planes + hashes).astype(np.uint64)

        # The bits of a word in each plane: 64 in all but the last.
        self.widths = np.minimum(shape.word_bits - 64 * np.arange(shape.planes), 64)

    @cached_property
    def _height_bits(self) -> int:
        return width_for(self.shape.levels + 1)

    def table(self, rows: int) -> Array:
        """The buckets of `rows` empty sets."""
        return np.zeros((rows, self.shape.planes, self.shape.columns, self.shape.levels), np.uint64)

    def toggle(self, table: Array, items: Rows) -> None:
        """Add each row's items to that row of the table, or remove the ones already there."""
        values = np.ascontiguousarray(items.values, np.int64).view(np.uint64)
        are_long = len(values) >= max(_LONG_ROW * len(items), _WORTH_COMPILING)
        toggle_rows = toggle_long_rows if are_long else kernels.toggle_rows
        toggle_rows(table, items.offsets, values, self.keys, self.widths)

    def of(self, items: Array) -> Array:
        """A table of one row that holds these items."""
        table = self.table(1)
        self.toggle(table, Rows.of([items]))
        return table

    def find(self, row: Array) -> Array:
        """The items that are alone in a bucket of one row, column by column. They may repeat."""
        found = np.empty(self.shape.columns * self.shape.levels, np.int64)
        count = kernels.find(row, 0, self.shape.columns, self.keys, self.widths, self.shape.universe, found)
        return found[:count]

    def encode(self, table: Array) -> Bits:
        """Each column as its height, then a flag for each level below the top, and the non-empty words."""
        data, ends = self._encode(table, alignment=1)
        length = ends[-1] if ends else 0
        return Bits._packed(data[: ceil_div(length, 8)], length)

    def encode_each(self, table: Array) -> list[Bits]:
        """The code of each row by itself."""
        data, ends = self._encode(table, alignment=8)
        codes, first_byte = [], 0
        for end in ends:
            next_byte = (end + 7) // 8
            codes.append(Bits._packed(data[first_byte:next_byte], end - 8 * first_byte))
            first_byte = next_byte
        return codes

    def _encode(self, table: Array, alignment: int) -> tuple[bytes, list[int]]:
        most_header_bits = alignment + self.shape.columns * (self._height_bits + self.shape.levels)
        most_bits = len(table) * most_header_bits + np.count_nonzero(table) * self.shape.word_bits
        words, ends = np.zeros(most_bits // 64 + 2, np.uint64), np.empty(len(table), np.int64)
        sketch_code.encode(table, self.widths, self._height_bits, alignment, words, ends)
        words_used = ends[-1] // 64 + 1 if len(table) else 0
        return words[:words_used].astype(">u8").tobytes(), ends.tolist()

    def read(self, reader: Reader, table: Array) -> None:
        """XOR an encoded table into `table`."""

        def decode(data: Array, position: int, end: int) -> int:
            return sketch_code.decode(data, position, end, table, self.widths, self._height_bits)

        reader._parse(decode)

    def read_code(self, reader: Reader) -> bytes:
        """Read past the code of one row, and return its bytes. If it is the whole message, they are not copied."""
        start = reader._position
        self.read(reader, self._spare_row)
        stop = reader._position
        if start == 0:
            return reader._data[: (stop + 7) // 8]
        reader._position = start
        return reader.bits(stop - start).to_bytes()

    @cached_property
    def _spare_row(self) -> Array:
        return self.table(1)

    def add_codes(self, table: Array, rows: Array, codes: list[bytes]) -> None:
        """XOR each code, from `read_code` or `encode_each`, into its own one of `rows`."""
        sizes = np.fromiter(map(len, codes), np.int64, len(codes))
        data = np.frombuffer(b"".join(codes), np.uint8)
        sketch_code.decode_each(data, sizes.cumsum() - sizes, table, rows, self.widths, self._height_bits)
