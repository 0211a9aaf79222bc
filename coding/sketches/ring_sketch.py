"""A linear sketch for sparse recovery, on sets whose members have been shuffled to random *places*.

Ring m is the places from 2^m up to 2^(m+1). Each is kept as t power sums of m bits, which give back its
members if there are at most t. The rings halve inwards, so some hold few enough, whatever the set's size.
The innermost make up the *core*, which is cheaper as a bitmap.
"""

import numpy as np

from ..arrays import Array, Rows
from ..jit import kernel
from ..reader import Reader
from ..writer import Writer
from .power_sums import add_power_sums, field

_INNERMOST_RING = 3


class RingSketches:
    """One for each of `rows` sets of places below 2^width."""

    def __init__(self, rows: int, width: int, capacity: int) -> None:
        first = _first_ring(width, capacity)
        self.core = 1 << first
        self.rings = range(first, width)

        # Zero adds nothing to a power sum, so each ring's first place has a bit, after those of the core.
        self.bitmap = np.zeros((rows, self.core + len(self.rings)), np.uint8)
        self.sums = np.zeros((len(self.rings), rows, capacity), np.int64)

    def toggle(self, places: Rows) -> None:
        """Add each row's places to that row's sketch, or remove the ones already there."""
        moduli = np.array([field(m).modulus for m in self.rings], np.int64)
        _toggle(self.bitmap, self.sums, places.offsets, places.values.astype(np.int64), self.rings.start, moduli)

    def write(self, writer: Writer) -> Writer:
        writer.bits(self.bitmap.view(bool), name="bitmap")
        for m, sums in zip(self.rings, self.sums, strict=True):
            writer.uints(sums, m, name="power sums of a ring")
        return writer

    def read(self, reader: Reader) -> None:
        """XOR written sketches into these."""
        self.bitmap ^= reader.bits(self.bitmap.size).array.reshape(self.bitmap.shape)
        for m, sums in zip(self.rings, self.sums, strict=True):
            sums ^= reader.uints(sums.size, m).reshape(sums.shape)

    def one_place(self, row: int) -> int | None:
        """One place, found without a search through any ring."""
        in_bitmap = self._in_bitmap(row)
        if len(in_bitmap):
            return int(in_bitmap[0])

        for m, sums in zip(self.rings, self.sums[:, row], strict=True):
            member = field(m).one_element(sums)
            if member is not None:
                return (1 << m) + member
        return None

    def _in_bitmap(self, row: int) -> Array:
        core_bits, ring_bits = np.split(self.bitmap[row], [self.core])
        first_places = self.core << np.flatnonzero(ring_bits)
        return np.concatenate([np.flatnonzero(core_bits), first_places])


def _first_ring(width: int, capacity: int) -> int:
    """The innermost ring that is shorter as power sums than as a bitmap, or `width` if none is."""
    for m in range(_INNERMOST_RING, width):
        bits_as_sums = capacity * m + 1
        bits_as_bitmap = 1 << m
        if bits_as_sums < bits_as_bitmap:
            return m
    return width


@kernel
def _toggle(bitmap: Array, sums: Array, offsets: Array, places: Array, first: int, moduli: Array) -> None:
    core = 1 << first
    longest_row = 0
    for row in range(len(offsets) - 1):  # `np.diff` would take seconds to compile
        longest_row = max(longest_row, offsets[row + 1] - offsets[row])
    members = np.empty(longest_row + 1, np.int64)

    for row in range(len(offsets) - 1):
        own = places[offsets[row] : offsets[row + 1]]
        for place in own:
            if place < core:
                bitmap[row, place] ^= 1

        for ring in range(len(moduli)):
            m = first + ring
            first_place = 1 << m
            count = 0
            for place in own:
                # Every place is stored, and only those in the ring are kept: a branch here could not be predicted.
                members[count] = place - first_place
                is_in_ring = (place >> m) == 1
                count += is_in_ring
                if place == first_place:
                    bitmap[row, core + ring] ^= 1
            add_power_sums(sums[ring, row], members[:count], m, moduli[ring])
