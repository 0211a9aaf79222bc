"""`toggle_rows` for rows of many items. The buckets come out the same, in about half the time.

An XOR into memory is the one step that vectors cannot do, so this halves their number. Columns go in pairs, and each
pair has a *grid*: an item with the levels a and b is XORed into the cell (b, a). At the end of a row, the sums along
one side of the grid are the first column's buckets, and those along the other side are the second's.
"""

from typing import Any

import numpy as np

from ..arrays import Array
from ..jit import inline, kernel, mix, u64
from .lanes import FLOAT_BIAS, LANES, float_exponents, load, low_halves, store
from .sketch_kernels import BLOCK, COLUMNS_PER_HASH, level_of, without_lowest_one, word_of

_LEVEL_BITS = 4
_SIDE = 1 << _LEVEL_BITS
_CELLS = _SIDE * _SIDE
_PAIRS_PER_HASH = COLUMNS_PER_HASH // 2

# An XOR waits for the last one into the same cell. With many grids in one sweep, those waits overlap.
_HASHES_PER_SWEEP = 3
_PAIRS_PER_SWEEP = _HASHES_PER_SWEEP * _PAIRS_PER_HASH
_COLUMNS_PER_SWEEP = 2 * _PAIRS_PER_SWEEP

# An item's *address* under a hash is a byte for its cell in each of three grids, and a fourth that is zero if it fits.
_ADDRESS_BYTES = 4
_MISFIT_SHIFT = 8 * _PAIRS_PER_HASH
_LOW_31_BITS = (1 << 31) - 1


@kernel
def toggle_long_rows(table: Array, offsets: Array, items: Array, keys: Array, widths: Array) -> None:
    _, planes, columns, levels = table.shape
    block, words = np.zeros(BLOCK, np.uint64), np.zeros(BLOCK, np.uint64)
    addresses = np.zeros(_HASHES_PER_SWEEP * BLOCK, np.uint32)
    cells = addresses.view(np.uint8)
    grids = np.zeros(_PAIRS_PER_SWEEP * _CELLS, np.uint64)

    for row in range(len(offsets) - 1):
        for plane in range(planes):
            for first_column in range(0, columns, _COLUMNS_PER_SWEEP):
                buckets = table[row, plane, first_column : first_column + _COLUMNS_PER_SWEEP]
                level_keys = keys[planes + first_column // COLUMNS_PER_HASH :]
                pairs = (len(buckets) + 1) // 2

                for start in range(offsets[row], offsets[row + 1], BLOCK):
                    # A copy, since lanes may run past the last item.
                    count = min(BLOCK, offsets[row + 1] - start)
                    for i in range(count):
                        block[i] = items[u64(start + i)]
                    key, width = keys[plane], widths[plane]
                    for i in range(0, count, LANES):
                        store(words, i, word_of(load(block, i), plane, key, width))

                    for number in range((pairs + _PAIRS_PER_HASH - 1) // _PAIRS_PER_HASH):
                        own = addresses[number * BLOCK : number * BLOCK + count]
                        if _address(block, level_keys[number], pairs - number * _PAIRS_PER_HASH, own):
                            _add_misfits(buckets, block, words, level_keys, own)
                    _add_to_grids(grids, pairs, cells, words, count)
                _empty_grids(grids, buckets, levels - 1)


@inline
def _next_run(hashes: Any, previous_one: Any) -> tuple[Any, Any, Any]:
    """The hashes less their lowest ones, the places of those, and the zeros before them.

    Few processors count a vector's trailing zeros. But the lowest one is a power of two, whose exponent is that count.
    """
    rest = without_lowest_one(hashes)
    next_one = float_exponents(hashes ^ rest)
    return rest, next_one, next_one - previous_one - 1


@kernel
def _address(block: Array, key: int, pairs: int, addresses: Array) -> bool:
    """Work out the cells in the first `pairs` grids of one hash. Returns whether any item is a misfit.

    About one in 5,000 is: a level of its is past the grid's side, or lies beyond the low 31 bits of its hash.
    """
    for i in range(0, len(addresses), LANES):
        hashes = low_halves(mix(load(block, i) + key)) & _LOW_31_BITS
        address = all_levels = hashes & 0
        one = address + (FLOAT_BIAS - 1)
        for pair in range(_PAIRS_PER_HASH):
            if pair < pairs:
                hashes, one, first = _next_run(hashes, one)
                hashes, one, second = _next_run(hashes, one)
                address = address | ((first | (second << _LEVEL_BITS)) << (8 * pair))
                all_levels = all_levels | first | second
        store(addresses, i, address | ((all_levels >> _LEVEL_BITS) << _MISFIT_SHIFT))

    union = np.uint32(0)
    for i in range(len(addresses)):
        union = np.uint32(union | addresses[i])
    return bool(union >> _MISFIT_SHIFT)


@kernel
def _add_misfits(buckets: Array, block: Array, words: Array, level_keys: Array, addresses: Array) -> None:
    """Put each misfit straight into the buckets. Its word becomes zero, which adds nothing anywhere else."""
    columns, levels = buckets.shape
    for i in range(len(addresses)):
        if addresses[i] >> _MISFIT_SHIFT:
            for column in range(columns):
                key, run = level_keys[column // COLUMNS_PER_HASH], column % COLUMNS_PER_HASH
                buckets[column, level_of(block[i], key, run, levels)] ^= words[i]
            words[i] = 0


@kernel
def _add_to_grids(grids: Array, pairs: int, cells: Array, words: Array, count: int) -> None:
    for i in range(count):
        word = words[i]
        for pair in range(_PAIRS_PER_SWEEP):  # a loop of fixed length can be unrolled
            if pair == pairs:
                break
            address = (pair // _PAIRS_PER_HASH) * BLOCK + i
            cell = cells[u64(address * _ADDRESS_BYTES + pair % _PAIRS_PER_HASH)]
            grids[u64(pair * _CELLS + cell)] ^= word


@kernel
def _empty_grids(grids: Array, buckets: Array, top_level: int) -> None:
    for column in range(len(buckets)):
        corner = (column // 2) * _CELLS
        for level in range(_SIDE):
            total = u64(0)
            if column % 2 == 0:
                for other_level in range(_SIDE):
                    total ^= grids[u64(corner + other_level * _SIDE + level)]
            else:
                for other_level in range(_SIDE):
                    total ^= grids[u64(corner + level * _SIDE + other_level)]
            buckets[column, min(level, top_level)] ^= total

    for cell in range((len(buckets) + 1) // 2 * _CELLS):
        grids[cell] = 0
