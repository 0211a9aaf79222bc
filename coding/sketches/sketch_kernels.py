"""The hashes of the support-finding sketch, and the compiled loops that add items to it and find them."""

from typing import Any

import numpy as np

from ..arrays import Array
from ..jit import i64, inline, kernel, mix, trailing_zeros, u64

# The runs of zeros between a hash's ones are independent geometric levels. Six runs take twelve bits
# on average, which leaves a 64-bit hash room for the deepest level.
COLUMNS_PER_HASH = 6
MULTIPLIERS = (0xBF58476D1CE4E5B9, 0x94D049BB133111EB)
_INVERSES = tuple(pow(multiplier, -1, 1 << 64) for multiplier in MULTIPLIERS)
_FIRST, _SECOND = map(np.uint64, MULTIPLIERS)
_UNDO_FIRST, _UNDO_SECOND = map(np.uint64, _INVERSES)
BLOCK = 256


@inline
def _mask(width: int) -> int:
    """A word whose lowest `width` bits are ones, for a width from 1 to 64."""
    return ~u64(0) >> u64(64 - width)


@inline
def _scramble(item: Any, key: int, width: int) -> Any:
    """A keyed permutation of the words of `width` bits."""
    mask, half = _mask(width), u64((width + 1) // 2)
    word = (item + key) & mask
    word = ((word ^ (word >> half)) * _FIRST) & mask
    word = ((word ^ (word >> half)) * _SECOND) & mask
    return word ^ (word >> half)


@inline
def _unscramble(word: int, key: int, width: int) -> int:
    """The steps of `_scramble`, undone from last to first. XOR with the upper half is its own inverse."""
    mask, half = _mask(width), u64((width + 1) // 2)
    word = ((word ^ (word >> half)) * _UNDO_SECOND) & mask
    word = ((word ^ (word >> half)) * _UNDO_FIRST) & mask
    return ((word ^ (word >> half)) - key) & mask


@inline
def _checksum(item: Any, key: int, width: int) -> Any:
    """An item's word in any plane after the first."""
    return mix(item + key) & _mask(width)


@inline
def without_lowest_one(word: Any) -> Any:
    return word & (word - u64(1))


@inline
def level_of(item: int, key: int, run: int, levels: int) -> int:
    """The length of the hash's run of zeros with this number, counting from the low end, or else the top level."""
    hashed = mix(item + key)
    previous_one = -1
    for _ in range(run):
        previous_one = trailing_zeros(hashed)
        hashed = without_lowest_one(hashed)

    # If the hash has run out of ones this is −1, which is huge when unsigned, and so gives the top level.
    zeros = u64(trailing_zeros(hashed) - previous_one - 1)
    return i64(min(zeros, u64(levels - 1)))


@inline
def word_of(item: Any, plane: int, key: int, width: int) -> Any:
    """The part of an item's word that lies in this plane. The item is unsigned, or lanes of such."""
    return _scramble(item, key, width) if plane == 0 else _checksum(item, key, width)


@kernel
def toggle_rows(table: Array, offsets: Array, items: Array, keys: Array, widths: Array) -> None:
    """XOR each row's items into it. Hashing a block in a loop of its own lets the compiler vectorise that."""
    _, planes, columns, levels = table.shape
    words, hashes = np.empty(BLOCK, np.uint64), np.empty(BLOCK, np.uint64)
    top_level = u64(levels - 1)

    for row in range(len(offsets) - 1):
        for start in range(offsets[row], offsets[row + 1], BLOCK):
            block = items[start : min(start + BLOCK, offsets[row + 1])]
            for plane in range(planes):
                key, width = keys[plane], widths[plane]
                for i in range(len(block)):
                    words[i] = word_of(block[i], plane, key, width)

                for first_column in range(0, columns, COLUMNS_PER_HASH):
                    key = keys[planes + first_column // COLUMNS_PER_HASH]
                    for i in range(len(block)):
                        hashes[i] = mix(block[i] + key)

                    # As `level_of`, for all the columns of one hash in one sweep.
                    buckets = table[row, plane, first_column:]
                    columns_left = columns - first_column
                    for i in range(len(block)):
                        hashed, word = hashes[i], words[i]
                        previous_one = -1
                        for run in range(COLUMNS_PER_HASH):  # a loop of fixed length can be unrolled
                            if run < columns_left:
                                next_one = trailing_zeros(hashed)
                                buckets[run, min(u64(next_one - previous_one - 1), top_level)] ^= word
                                hashed = without_lowest_one(hashed)
                                previous_one = next_one


@kernel
def find(row: Array, first: int, stop: int, keys: Array, widths: Array, universe: int, found: Array) -> int:
    """Put the items that are alone in a bucket of the columns in range(first, stop) into `found`, and count them."""
    planes, _, levels = row.shape
    count = 0
    for column in range(first, stop):
        key = keys[planes + column // COLUMNS_PER_HASH]
        run = column % COLUMNS_PER_HASH
        for level in range(levels - 1, -1, -1):
            word = row[0, column, level]
            if word == 0:
                continue

            # Several items unscramble to noise, which is unlikely to be an item, belong here, and match the checksum.
            item = _unscramble(word, keys[0], widths[0])
            alone = item < u64(universe) and level_of(item, key, run, levels) == level
            for plane in range(1, planes):
                alone = alone and row[plane, column, level] == _checksum(item, keys[plane], widths[plane])
            if alone:
                found[count] = item
                count += 1
    return count
