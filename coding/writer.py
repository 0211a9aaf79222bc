"""Build a bit string field by field. `Reader` has the inverse of each method."""

from __future__ import annotations

import math
from operator import index as as_int
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from . import subsets
from .arrays import Array, complement
from .bits import Bits, bits_of, fields_of, first_bits, width_for
from .excerpts import CUT, array_text, number_text, set_text
from .fields import WrittenField, folded, noting_fields, with_name

CHUNK = 1 << 18
"""The most numbers to convert at once, since each takes 64 bytes on the way."""
FEW = 8
"""Up to this many numbers, a loop is quicker than NumPy."""
_BITS_SHOWN_OF_A_MATRIX = 64
_MOST_FIELDS_UNFOLDED = 1000  # so that a trace of a long message needs little memory


class Writer:
    """Builds a bit string field by field, for a `Reader` to read in the same order.

    A field is one value in one code, such as a number written in 4 bits. Each method but `finish` appends one field
    and returns the writer, so calls can be chained. It raises ValueError for a value that its code cannot hold.
    `len(writer)` is the number of bits so far, and `me.send` accepts a writer as a message.

    The optional `name` of a field is for `commbits trace` to show. It is not sent, and costs nothing.

    Examples
    --------
    >>> from commbits import Writer
    >>> Writer().bit(1).uint(5, width=4).gamma(2).finish()
    Bits('10101011')

    There are 120 sets of three numbers below ten, so seven bits name one:

    >>> len(Writer().subset(10, [1, 4, 7], size_known=True))
    7
    """

    # The tail is a number that holds the last few bits, which do not yet fill a byte.
    __slots__ = ("_bytes", "_fields", "_tail", "_tail_length")

    def __init__(self) -> None:
        self._bytes = bytearray()
        self._tail = 0
        self._tail_length = 0
        self._fields: list[WrittenField] | None = [] if noting_fields.get() else None

    def __len__(self) -> int:
        return 8 * len(self._bytes) + self._tail_length

    def finish(self) -> Bits:
        """Return everything that has been written so far, as `Bits`."""
        tail = bits_of(self._tail, self._tail_length)
        bits = Bits._packed(bytes(self._bytes) + tail._data, len(self))
        return bits if self._fields is None else bits._built_from(folded(self._fields))

    def uint(self, value: int, width: int, *, name: str | None = None) -> Self:
        """Write a whole number from 0 to `2**width - 1`, in exactly `width` bits."""
        value, width = as_int(value), as_int(width)
        self._append(value, width)
        if self._fields is not None:
            self._note(name, WrittenField(None, "uint", number_text(value), width, width))
        return self

    def bit(self, value: int | bool, *, name: str | None = None) -> Self:
        """Write one bit, given as 0 or 1 or as a truth value."""
        self._append(int(value), 1)
        if self._fields is not None:
            self._note(name, WrittenField(None, "bit", str(int(value)), 1))
        return self

    def bits(self, bits: Bits | ArrayLike, *, name: str | None = None) -> Self:
        """Write a string of bits just as it is. Its length is not written, so the reader must know it."""
        run = bits if isinstance(bits, Bits) else Bits(bits)
        self._append(int(run), len(run))
        if self._fields is None:
            return self

        if isinstance(bits, np.ndarray) and bits.ndim > 1 and bits.size:
            self._note(name, _matrix_field(run, row_length=bits.shape[-1]))
        else:
            self._note(name, *fields_of(run))
        return self

    def uints(self, values: ArrayLike, width: int, *, name: str | None = None) -> Self:
        """Write many numbers as `uint` does, in `width` bits each (at most 63). The reader must know how many."""
        numbers = _integers(values)
        if not 0 <= width <= 63:
            raise ValueError(f"uints takes a width from 0 to 63, not {width}")
        overflow = numbers >> width
        if overflow.any():
            misfits = numbers[overflow != 0]
            raise ValueError(f"{misfits[0]} does not fit in {width} unsigned bits, which hold 0 to 2**{width} - 1")

        width = as_int(width)
        self._append_each(numbers, width)
        if self._fields is not None:
            has_rows = isinstance(values, np.ndarray) and values.ndim > 1 and len(values) > 1
            shown = array_text(numbers.reshape(np.shape(values)) if has_rows else numbers)
            self._note(name, WrittenField(None, "uints", shown, len(numbers) * width, width))
        return self

    def below(self, value: int, bound: int, *, name: str | None = None) -> Self:
        """Write a whole number from 0 to `bound - 1`, in ⌈log₂ bound⌉ bits."""
        value, width = as_int(value), width_for(bound)
        if not 0 <= value < bound:
            raise ValueError(f"`below` takes a number from 0 to {bound - 1}, not {value}")
        self._append(value, width)
        if self._fields is not None:
            self._note(name, WrittenField(None, "below", number_text(value), width))
        return self

    def sint(self, value: int, width: int | None = None, *, name: str | None = None) -> Self:
        """Write a whole number that may be negative, in `width` bits of two's complement.

        With no width, the number may have any size. Its position in the list 0, −1, 1, −2, 2, … is then written by
        `gamma`. That takes one bit for 0, and otherwise about 2·log₂ m + 3 bits, where m is the absolute value.
        """
        value, start = as_int(value), len(self)
        if width is None:
            self._append_gamma(2 * value if value >= 0 else -2 * value - 1)
        else:
            width = as_int(width)
            _check_signed(value, value, width)
            self._append(value % (1 << width), width)
        if self._fields is not None:
            self._note(name, WrittenField(None, "sint", number_text(value), len(self) - start))
        return self

    def sints(self, values: ArrayLike, width: int, *, name: str | None = None) -> Self:
        """Write many numbers as `sint` does, in `width` bits each (at most 63). The reader must know how many."""
        if not 1 <= width <= 63:
            raise ValueError(f"sints takes a width from 1 to 63, not {width}")
        numbers, width = _integers(values), as_int(width)
        if len(numbers):
            _check_signed(int(numbers.min()), int(numbers.max()), width)
        self._append_each(numbers & ((1 << width) - 1), width)
        if self._fields is not None:
            self._note(name, WrittenField(None, "sints", array_text(numbers), len(numbers) * width))
        return self

    def real(self, value: float, width: int = 32, *, name: str | None = None) -> Self:
        """Write a float in `width` bits, which is 16, 32 or 64.

        It is rounded to the IEEE 754 format of that width, and refused if it is too large for that format.
        """
        return self._write_reals("real", [float(value)], width, name)

    def reals(self, values: ArrayLike, width: int = 32, *, name: str | None = None) -> Self:
        """Write many floats as `real` does, in `width` bits each. The reader must know how many."""
        return self._write_reals("reals", values, width, name)

    def _write_reals(self, kind: str, values: ArrayLike, width: int, name: str | None) -> Self:
        exact = np.asarray(values, np.float64).ravel()
        with np.errstate(over="ignore"):
            rounded = exact.astype(float_type(width))
        too_large = np.isinf(rounded) & np.isfinite(exact)
        if too_large.any():
            raise ValueError(f"{exact[too_large][0]:g} does not fit in a float of {width} bits")

        self._append(int.from_bytes(rounded.tobytes()), 8 * rounded.nbytes)
        if self._fields is not None:
            shown = " ".join(f"{number:.4g}" for number in rounded[:FEW]) + (f" {CUT}" if len(rounded) > FEW else "")
            self._note(name, WrittenField(None, kind, shown, 8 * rounded.nbytes))
        return self

    def gamma(self, value: int, *, name: str | None = None) -> Self:
        """Write a whole number from 0 up, of any size, in 2·⌊log₂(value + 1)⌋ + 1 bits.

        The reader needs no width, because the code shows where it ends. It is Elias's gamma code of `value + 1`: that
        number in binary, after one zero for each of its digits but the first.
        """
        length = self._append_gamma(value)
        if self._fields is not None:
            self._note(name, WrittenField(None, "gamma", number_text(int(value)), length))
        return self

    def delta(self, value: int, *, name: str | None = None) -> Self:
        """Write a whole number from 0 up, of any size, in about log₂ value + 2·log₂ log₂ value bits.

        Like `gamma`, it shows where it ends, but it is shorter for large values. It is Elias's delta code of
        `value + 1`, and takes exactly w + 2·⌊log₂(w + 1)⌋ + 1 bits, where w = ⌊log₂(value + 1)⌋.
        """
        length = self._append_delta(value)
        if self._fields is not None:
            self._note(name, WrittenField(None, "delta", number_text(int(value)), length))
        return self

    def subset(self, universe: int, members: ArrayLike, *, size_known: bool = False, name: str | None = None) -> Self:
        """Write a set of distinct numbers from `range(universe)`. The order of the members is lost.

        The set's size k is written first, by `delta`. If the reader already knows it, give `size_known=True` to leave
        it out.

        The set itself takes ⌈log₂ C(universe, k)⌉ bits, where C counts the sets of that size, provided that this is at
        most about 1,000 bits. That code is too slow for longer sets, so they are written as the gaps between their
        members, in Rice's code. A random set then takes up to about 10% more bits. The worst case is a set that holds
        a third of the universe, and a sparse set loses far less.
        """
        universe = as_int(universe)
        ordered = np.sort(_integers(members))
        if not _is_subset(ordered, universe):
            raise ValueError(f"a subset needs distinct members from 0 to {universe - 1}")

        start = len(self)
        if not size_known:
            self._append_delta(len(ordered))
        chosen = complement(universe, ordered) if 2 * len(ordered) > universe else ordered
        if subsets.is_ranked(universe, len(chosen)):
            self._append(subsets.rank(chosen.tolist()), width_for(math.comb(universe, len(chosen))))
        else:
            self._append_rice_gaps(universe, chosen)

        if self._fields is not None:
            self._note(name, WrittenField(None, "subset", set_text(ordered, len(ordered)), len(self) - start))
        return self

    def _note(self, name: str | None, *fields: WrittenField) -> None:
        assert self._fields is not None
        self._fields += with_name(fields, name)
        if len(self._fields) > _MOST_FIELDS_UNFOLDED:
            self._fields[:] = folded(self._fields)

    def _append(self, value: int, width: int) -> None:
        if value >> width:
            raise ValueError(f"{value} does not fit in {width} unsigned bits, which hold 0 to 2**{width} - 1")

        joined = (self._tail << width) | value
        whole_bytes, self._tail_length = divmod(self._tail_length + width, 8)
        self._bytes += (joined >> self._tail_length).to_bytes(whole_bytes)
        self._tail = joined & ((1 << self._tail_length) - 1)

    def _append_array(self, digits: Array) -> None:
        self._append(int(Bits(digits)), digits.size)

    def _append_each(self, numbers: Array, width: int) -> None:
        if len(numbers) <= FEW:
            for number in numbers.tolist():
                self._append(number, width)
            return

        for start in range(0, len(numbers), CHUNK):
            big_endian = numbers[start : start + CHUNK].astype(">u8")
            digits = np.unpackbits(big_endian.view(np.uint8)).reshape(-1, 64)
            self._append_array(digits[:, 64 - width :].view(bool))

    def _append_gamma(self, value: int) -> int:
        """Returns the code's length."""
        successor = _successor(value)
        leading_zeros = successor.bit_length() - 1
        length = leading_zeros + successor.bit_length()
        self._append(successor, length)
        return length

    def _append_delta(self, value: int) -> int:
        """Returns the code's length."""
        successor = _successor(value)
        width = successor.bit_length() - 1
        without_leading_one = successor - (1 << width)
        length_of_width = self._append_gamma(width)
        self._append(without_leading_one, width)
        return length_of_width + width

    def _append_rice_gaps(self, universe: int, members: Array) -> None:
        """The low bits of every gap between members, and then the rest of each in unary: so many zeros, and a one."""
        width = subsets.rice_width(universe, len(members))
        gaps = np.diff(members, prepend=-1) - 1
        low = gaps & ((1 << width) - 1)
        high = gaps >> width

        ends = np.cumsum(high + 1)
        unary = np.zeros(ends[-1], bool)
        unary[ends - 1] = True
        self._append_each(low, width)
        self._append_array(unary)


def float_type(width: int) -> np.dtype:
    if width not in (16, 32, 64):
        raise ValueError(f"a float has 16, 32 or 64 bits, not {width}")
    return np.dtype(f">f{width // 8}")


def _check_signed(least: int, most: int, width: int) -> None:
    for value in (least, most):
        if width < 1 or not -(1 << (width - 1)) <= value < 1 << (width - 1):
            raise ValueError(f"{value} does not fit in {width} signed bits")


def _matrix_field(bits: Bits, row_length: int) -> WrittenField:
    """Its value has a space between one row and the next."""
    digits = first_bits(bits, _BITS_SHOWN_OF_A_MATRIX)
    rows = [digits[start : start + row_length] for start in range(0, len(digits), row_length)]
    return WrittenField(None, "bits", " ".join(rows), len(bits))


def _is_subset(ordered: Array, universe: int) -> bool:
    """Whether these sorted numbers are distinct, and all in range(universe)."""
    if not len(ordered):
        return True
    if ordered[0] < 0 or ordered[-1] >= universe:
        return False
    repeats = ordered[1:] == ordered[:-1]
    return not repeats.any()


def _successor(value: int) -> int:
    if value < 0:
        raise ValueError(f"an Elias code takes a number that is 0 or more, not {value}")
    return as_int(value) + 1


def _integers(values: ArrayLike) -> Array:
    listed = list(values) if isinstance(values, set | frozenset) else values
    array = np.asarray(listed).ravel()
    is_whole = array.dtype.kind in "iub"  # signed, unsigned or Boolean
    if array.size and not is_whole:
        raise ValueError(f"expected whole numbers below 2**63, not values of type {array.dtype}")
    if array.dtype == np.uint64 and array.size and array.max() >> np.uint64(63):
        raise ValueError(f"expected whole numbers below 2**63, not {array.max()}")
    return array.astype(np.int64, copy=False)
