"""Build a bit string field by field. `Reader` has the inverse of each method."""

from __future__ import annotations

import math
from operator import index as as_int
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from . import subsets
from .arrays import Array, complement
from .bits import Bits, width_for

CHUNK = 1 << 18
FEW = 8
"""Up to this many numbers, a loop is quicker than NumPy."""


class Writer:
    """Each method appends one field and returns the writer, so calls can be chained."""

    __slots__ = ("_bytes", "_tail", "_tail_length")

    def __init__(self) -> None:
        self._bytes = bytearray()
        self._tail = 0
        self._tail_length = 0

    def __len__(self) -> int:
        return 8 * len(self._bytes) + self._tail_length

    def finish(self) -> Bits:
        """Everything written so far."""
        return Bits._packed(bytes(self._bytes) + Bits.uint(self._tail, self._tail_length)._data, len(self))

    def uint(self, value: int, width: int) -> Self:
        """A number below 2**width, in `width` bits."""
        value, width = as_int(value), as_int(width)
        if value >> width:
            raise ValueError(f"{value} does not fit in {width} unsigned bits")
        joined = self._tail << width | value
        whole, self._tail_length = divmod(self._tail_length + width, 8)
        self._bytes += (joined >> self._tail_length).to_bytes(whole)
        self._tail = joined & ((1 << self._tail_length) - 1)
        return self

    def bit(self, value: int | bool) -> Self:
        return self.uint(int(value), 1)

    def bits(self, bits: Bits | ArrayLike) -> Self:
        """A run of bits, whose length the reader must know."""
        if not isinstance(bits, Bits):
            bits = Bits(bits)
        return self.uint(int(bits), len(bits))

    def uints(self, values: ArrayLike, width: int) -> Self:
        """Many numbers, each in `width` ≤ 63 bits."""
        numbers = _integers(values)
        if not 0 <= width <= 63:
            raise ValueError(f"uints takes a width from 0 to 63, not {width}")
        if (numbers >> width).any():
            raise ValueError(f"{numbers[numbers >> width != 0][0]} does not fit in {width} unsigned bits")
        if len(numbers) <= FEW:
            for number in numbers.tolist():
                self.uint(number, width)
            return self
        for start in range(0, len(numbers), CHUNK):
            octets = numbers[start : start + CHUNK].astype(">u8").view(np.uint8)
            self.bits(np.unpackbits(octets).reshape(-1, 64)[:, 64 - width :].view(bool))
        return self

    def gamma(self, value: int) -> Self:
        """Any number from 0 up: Elias's gamma code of value + 1."""
        successor = _successor(value)
        return self.uint(successor, 2 * successor.bit_length() - 1)

    def delta(self, value: int) -> Self:
        """Any number from 0 up: Elias's delta code of value + 1, shorter than gamma for large values."""
        successor = _successor(value)
        width = successor.bit_length() - 1
        return self.gamma(width).uint(successor - (1 << width), width)

    def subset(self, universe: int, members: ArrayLike, *, size_known: bool = False) -> Self:
        """A subset of range(universe), after its size unless the reader knows that."""
        universe, chosen = as_int(universe), np.sort(_integers(members))
        if len(chosen) and (chosen[0] < 0 or chosen[-1] >= universe or (chosen[1:] == chosen[:-1]).any()):
            raise ValueError(f"a subset needs distinct members from 0 to {universe - 1}")
        if not size_known:
            self.delta(len(chosen))
        if 2 * len(chosen) > universe:
            chosen = complement(universe, chosen)
        if subsets.is_ranked(universe, len(chosen)):
            return self.uint(subsets.rank(chosen.tolist()), width_for(math.comb(universe, len(chosen))))
        width = subsets.rice_width(universe, len(chosen))
        gaps = np.diff(chosen, prepend=-1) - 1
        ends = np.cumsum((gaps >> width) + 1)
        unary = np.zeros(ends[-1], bool)
        unary[ends - 1] = True
        return self.uints(gaps & ((1 << width) - 1), width).bits(unary)


def _successor(value: int) -> int:
    if value < 0:
        raise ValueError(f"an Elias code takes a number from 0 up, not {value}")
    return as_int(value) + 1


def _integers(values: ArrayLike) -> Array:
    array = np.asarray(list(values) if isinstance(values, set | frozenset) else values).ravel()
    if array.size and array.dtype.kind not in "iub":
        raise ValueError(f"expected whole numbers below 2**63, not values of type {array.dtype}")
    return array.astype(np.int64, copy=False)
