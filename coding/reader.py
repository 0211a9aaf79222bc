"""Read a bit string field by field, without being told its length."""

from __future__ import annotations

import math
from collections.abc import Callable
from operator import index as as_int
from typing import NoReturn

import numpy as np

from . import subsets
from .arrays import Array, complement
from .bits import Bits, width_for
from .writer import CHUNK, FEW


class Reader:
    """The inverse of `Writer`. It has no `len`: a message's length would be information sent for free."""

    __slots__ = ("_data", "_end", "_position")

    def __init__(self, bits: Bits) -> None:
        self._data = bits._data
        self._end = len(bits)
        self._position = 0

    def uint(self, width: int) -> int:
        start = self._position
        if width == self._end and not start:
            self._position = self._end
            return int.from_bytes(self._data) >> (-self._end & 7)
        stop = start + as_int(width)
        if not start <= stop <= self._end:
            self._refuse(width)
        self._position = stop
        return int.from_bytes(self._data[start >> 3 : (stop + 7) >> 3]) >> (-stop & 7) & ~(-1 << stop - start)

    def bit(self) -> int:
        return self.uint(1)

    def bits(self, count: int) -> Bits:
        return Bits.uint(self.uint(count), count)

    def uints(self, count: int, width: int) -> Array:
        if not 0 <= width <= 63:
            raise ValueError(f"uints takes a width from 0 to 63, not {width}")
        if self._position + count * width > self._end:
            self._refuse(count * width)
        if count <= FEW:
            return np.array([self.uint(width) for _ in range(count)], np.int64)
        numbers = np.empty(count, np.int64)
        for start in range(0, count, CHUNK):
            size = min(CHUNK, count - start)
            padded = np.zeros((size, 64), np.uint8)
            padded[:, 64 - width :] = self.bits(size * width).array.reshape(size, width)
            numbers[start : start + size] = np.packbits(padded).view(">u8")
        return numbers

    def gamma(self) -> int:
        width = 0
        while not self.uint(1):
            width += 1
        return (1 << width | self.uint(width)) - 1

    def delta(self) -> int:
        width = self.gamma()
        return self.uint(width) + (1 << width) - 1

    def subset(self, universe: int, size: int | None = None) -> Array:
        """The sorted members. Give `size` if and only if the writer was told that it is known."""
        universe, size = as_int(universe), self.delta() if size is None else as_int(size)
        if not 0 <= size <= universe:
            raise ValueError(f"a universe of {universe} has no subset of size {size}")
        if 2 * size > universe:
            return complement(universe, self.subset(universe, universe - size))
        if subsets.is_ranked(universe, size):
            members = subsets.unrank(self.uint(width_for(math.comb(universe, size))), size)
        else:
            width = subsets.rice_width(universe, size)
            low = self.uints(size, width)
            high = self._unary(size, longest=size + (universe >> width))
            members = np.cumsum((high << width | low) + 1) - 1
        if size and members[-1] >= universe:
            raise ValueError(f"these bits are not the code of a subset of a universe of {universe}")
        return np.asarray(members, np.int64)

    def _unary(self, count: int, longest: int) -> Array:
        """The number of zeros before each of the next `count` ones."""
        start = self._position
        ones = np.flatnonzero(self.bits(min(longest, self._end - start)).array)[:count]
        if len(ones) < count:
            self._refuse(count - len(ones))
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
