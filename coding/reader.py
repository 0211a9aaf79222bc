"""Read a bit string field by field, without being told its length."""

from __future__ import annotations

import math
from collections.abc import Callable
from operator import index as as_int
from typing import NoReturn

import numpy as np

from . import subsets
from .arrays import Array, complement
from .bits import Bits, bits_of, width_for
from .writer import CHUNK, FEW, float_type


class Reader:
    """Reads the fields that a `Writer` wrote, in the same order. A message that a player receives is one of these.

    Each method reads the next field and moves past it. A reader has no `len`, because a message's length would be
    information sent for free.

    Parameters
    ----------
    bits : Bits
        The string to read, from its first bit.

    Raises
    ------
    EOFError
        If a method would read past the end. On a message that a player received, the run stops instead.

    Examples
    --------
    >>> from commbits import Reader, Writer
    >>> bits = Writer().uint(5, width=4).gamma(1000).subset(100, {42, 7}).finish()
    >>> reader = Reader(bits)
    >>> reader.uint(4), reader.gamma(), reader.subset(100).tolist()
    (5, 1000, [7, 42])
    >>> reader.bit()
    Traceback (most recent call last):
        ...
    EOFError: read past the end of a bit string: ...
    """

    __slots__ = ("_data", "_end", "_position")

    def __init__(self, bits: Bits) -> None:
        self._data = bits._data
        self._end = len(bits)
        self._position = 0

    def uint(self, width: int) -> int:
        """Read a whole number from the next `width` bits, with the most significant first."""
        start = self._position
        # Most messages are one number, which needs no slice and no mask.
        if width == self._end and start == 0:
            self._position = self._end
            padded = self._data[0] if 0 < width <= 8 else int.from_bytes(self._data)
            return padded >> (-self._end % 8)

        stop = start + as_int(width)
        if not start <= stop <= self._end:
            self._refuse(width)
        self._position = stop

        covering_bytes = self._data[start // 8 : (stop + 7) // 8]
        bits_after = -stop % 8
        mask = (1 << (stop - start)) - 1
        return (int.from_bytes(covering_bytes) >> bits_after) & mask

    def bit(self) -> int:
        """Read the next bit, and return it as the number 0 or 1."""
        return self.uint(1)

    def bits(self, count: int) -> Bits:
        """Read the next `count` bits, and return them as `Bits`."""
        return bits_of(self.uint(count), count)

    def uints(self, count: int, width: int) -> Array:
        """Read an array of `count` whole numbers. Each has `width` bits, which may be at most 63."""
        if not 0 <= width <= 63:
            raise ValueError(f"uints takes a width from 0 to 63, not {width}")
        if count < 0:
            raise ValueError(f"cannot read {count} numbers")
        if self._position + count * width > self._end:
            self._refuse(count * width)

        if count <= FEW:
            return np.array([self.uint(width) for _ in range(count)], np.int64)

        numbers = np.empty(count, np.int64)
        for start in range(0, count, CHUNK):
            size = min(CHUNK, count - start)
            # Zeros in front make each number a big-endian word of 64 bits.
            digits = np.zeros((size, 64), np.uint8)
            digits[:, 64 - width :] = self.bits(size * width).array.reshape(size, width)
            numbers[start : start + size] = np.packbits(digits).view(">u8")
        return numbers

    def below(self, bound: int) -> int:
        """Read a number that `Writer.below` wrote with the same `bound`.

        It raises ValueError if the bits spell a number that is not below the bound.
        """
        value = self.uint(width_for(bound))
        if value >= bound:
            raise ValueError(
                f"these bits spell {value}, which is not below {bound}. Read with the bound that the sender used"
            )
        return value

    def sint(self, width: int | None = None) -> int:
        """Read a signed number that `Writer.sint` wrote. Give the same `width` as the writer did, if it gave one."""
        if width is None:
            half, is_negative = divmod(self.gamma(), 2)
            return -half - 1 if is_negative else half
        if width < 1:
            raise ValueError(f"a signed number takes at least one bit, not {width}")
        sign_bit = 1 << (as_int(width) - 1)
        return (self.uint(width) ^ sign_bit) - sign_bit

    def sints(self, count: int, width: int) -> Array:
        """Read an array of `count` signed numbers. Each has `width` bits, which may be at most 63."""
        if not 1 <= width <= 63:
            raise ValueError(f"sints takes a width from 1 to 63, not {width}")
        sign_bit = 1 << (as_int(width) - 1)
        return (self.uints(count, width) ^ sign_bit) - sign_bit

    def real(self, width: int = 32) -> float:
        """Read a float from the next `width` bits. The width is 16, 32 or 64."""
        return float(self.reals(1, width)[0])

    def reals(self, count: int, width: int = 32) -> Array:
        """Read an array of `count` floats. Each has `width` bits, which is 16, 32 or 64."""
        stored_as = float_type(width)
        return np.frombuffer(self.bits(count * width).to_bytes(), stored_as).astype(np.float64)

    def gamma(self) -> int:
        """Read a number that `Writer.gamma` wrote. The code itself shows where it ends."""
        width = 0
        while self.uint(1) == 0:
            width += 1
        successor = (1 << width) + self.uint(width)
        return successor - 1

    def delta(self) -> int:
        """Read a number that `Writer.delta` wrote. The code itself shows where it ends."""
        width = self.gamma()
        without_leading_one = self.uint(width)
        successor = (1 << width) + without_leading_one
        return successor - 1

    def subset(self, universe: int, size: int | None = None) -> Array:
        """Read a set that `Writer.subset` wrote, and return its members as a sorted array.

        Give `size` if and only if the writer gave `size_known=True`. It raises ValueError if the bits are not the code
        of a subset of `range(universe)`.
        """
        universe = as_int(universe)
        size = self.delta() if size is None else as_int(size)
        if not 0 <= size <= universe:
            raise ValueError(f"a universe of {universe} has no subset of size {size}")
        if 2 * size > universe:
            return complement(universe, self.subset(universe, universe - size))

        if subsets.is_ranked(universe, size):
            rank = self.uint(width_for(math.comb(universe, size)))
            members = subsets.unrank(rank, size)
        else:
            members = np.cumsum(self._rice_gaps(universe, size) + 1) - 1

        if size and members[-1] >= universe:
            raise ValueError(f"these bits are not the code of a subset of a universe of {universe}")
        return np.asarray(members, np.int64)

    def _rice_gaps(self, universe: int, size: int) -> Array:
        """The number of non-members just before each member."""
        width = subsets.rice_width(universe, size)
        low = self.uints(size, width)
        high = self._unary(size, longest=size + (universe >> width))
        return (high << width) | low

    def _unary(self, count: int, longest: int) -> Array:
        """The number of zeros before each of the next `count` ones, which lie within `longest` bits."""
        start = self._position
        ahead = self.bits(min(longest, self._end - start))
        ones = np.flatnonzero(ahead.array)[:count]
        if len(ones) < count:
            self._refuse(count - len(ones))

        # The bits after the last of those ones belong to the next field.
        self._position = start + int(ones[-1]) + 1
        return np.diff(ones, prepend=-1) - 1

    def _parse(self, kernel: Callable[[Array, int, int], int]) -> None:
        """Let a compiled parser read on. It maps (bytes, position, end) to the position that it needs."""
        stop = kernel(np.frombuffer(self._data, np.uint8), self._position, self._end)
        if stop > self._end:
            self._refuse(stop - self._position)
        self._position = stop

    def _refuse(self, width: int) -> NoReturn:
        if width < 0:
            raise ValueError(f"cannot read {width} bits")
        self._overrun(f"{width:,} more bits were wanted after the first {self._position:,}")

    def _overrun(self, detail: str) -> NoReturn:
        raise EOFError(f"read past the end of a bit string: {detail}")
