"""Sparse recovery: linear sketches of sets, each of which gives back its whole set if that is small enough."""

import numpy as np

from ..arrays import Array
from ..bits import width_for
from ..reader import Reader
from ..writer import Writer
from .power_sums import add_power_sums_by_row, field

_SMALLEST_FIELD = 2


class SparseSets:
    """One sketch for each of `rows` subsets of range(universe): its size, and `capacity` power sums of its members.

    It uses no coins. A set may outgrow the capacity for a while, and is recovered if it has shrunk again by the end.
    """

    def __init__(self, rows: int, universe: int, capacity: int) -> None:
        # Zero adds nothing to a power sum, so the field element of a member is one more than the member.
        self._width = max(width_for(universe + 1), _SMALLEST_FIELD)
        self.sizes = np.zeros(rows, np.int64)
        self._sums = np.zeros((rows, min(capacity, universe)), np.int64)

    def update(self, rows: Array, members: Array, signs: Array) -> None:
        """Add each member to the set of its row if its sign is +1, and remove it if that is −1."""
        np.add.at(self.sizes, rows, signs)
        add_power_sums_by_row(self._sums, rows, members + 1, field(self._width))

    def members(self, row: int) -> Array | None:
        """The row's set in rising order, or None if it is larger than the capacity."""
        size, sums = self.sizes[row], self._sums[row]
        if size > len(sums):
            return None
        # The first s sums determine a set of s members. For one member, the first sum is the member itself.
        elements = sums[:size] if size <= 1 else field(self._width).elements(sums[:size])
        return None if elements is None else elements - 1

    def write(self, writer: Writer) -> None:
        """The sums of an empty set are zeros, so only the other rows are written."""
        occupied = np.flatnonzero(self.sizes)
        writer.subset(len(self.sizes), occupied, name="rows that are not empty")
        writer.uints(self.sizes[occupied], self._width, name="sizes")
        writer.uints(self._sums[occupied], self._width, name="power sums")

    def read(self, reader: Reader) -> None:
        """Become the sketches that were written. These must still be empty."""
        occupied = reader.subset(len(self.sizes))
        capacity = self._sums.shape[1]
        self.sizes[occupied] = reader.uints(len(occupied), self._width)
        self._sums[occupied] = reader.uints(len(occupied) * capacity, self._width).reshape(len(occupied), capacity)
