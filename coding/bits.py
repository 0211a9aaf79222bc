"""Immutable bit strings of exact length."""

from __future__ import annotations

from collections.abc import Iterator
from hashlib import blake2b
from inspect import isawaitable
from operator import index as as_int
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array
from .excerpts import CUT, number_text
from .fields import WrittenField, folded, noting_fields, with_name

_WIDEST_CACHED = 10
# Short messages are by far the most common, and there are few of them. A width's list is filled when it is first used.
_SHORT_STRINGS: list[list[Bits]] = [[] for _ in range(_WIDEST_CACHED + 1)]
_LONGEST_SHOWN_WHOLE = 64
_BITS_SHOWN_IN_A_FIELD = 32


def width_for(choices: int) -> int:
    """The bits that a fixed-width code needs to name one of `choices` things."""
    return max(as_int(choices) - 1, 0).bit_length()


class Bits:
    """An immutable string of bits, of exact length. A message is one of these, and costs its length.

    Positions are counted from 0, and `x[3]` is one bit, as the number 0 or 1. Indexing by a slice, by a list or array
    of positions, or by an array of truth values gives a new `Bits`. `len(x)` is the length, and `int(x)` reads the
    string as a binary number, in which position 0 is the most significant.

    `x + y` joins two strings. `x ^ y`, `x & y` and `x | y` combine two of the same length bit by bit, and `~x` flips
    every bit. A string can also be iterated over, and used as a key in a dict.

    Parameters
    ----------
    bits : str, array_like or Bits, optional
        Text such as "0110", or a sequence of zeros and ones. An array of several dimensions is read row by row.
        The default is the empty string.

    Raises
    ------
    ValueError
        If `bits` holds anything but zeros and ones.

    Examples
    --------
    >>> from commbits import Bits
    >>> message = Bits("10") + Bits.uint(5, width=4)
    >>> message, len(message)
    (Bits('100101'), 6)
    >>> message[0], int(message[2:])
    (1, 5)
    >>> message ^ Bits([1, 1, 1, 0, 0, 0])
    Bits('011101')
    >>> message[[0, 3, 4]], (~message).count_ones()
    (Bits('110'), 3)
    >>> Bits("0110").signs
    array([-1,  1,  1, -1])
    """

    # Packed with the most significant bit first; the spare bits of the last byte are zero.
    __slots__ = ("_data", "_fields", "_length")
    _data: bytes
    _length: int
    _fields: tuple[WrittenField, ...]  # set only during a trace, and only on a string that was built from fields

    def __init__(self, bits: str | ArrayLike | Bits = "") -> None:
        if isinstance(bits, str):
            characters = np.frombuffer(bits.encode(), np.uint8)
            array = characters - ord("0")
        else:
            array = np.ravel(bits)

        is_binary = array.dtype == bool or ((array == 0) | (array == 1)).all()
        if not is_binary:
            raise ValueError("Bits takes only zeros and ones; for a number, use Bits.uint(value, width)")

        self._data = np.packbits(array.astype(bool, copy=False)).tobytes()
        self._length = len(array)

    @staticmethod
    def uint(value: int, width: int) -> Bits:
        """Return the number `value` as a string of exactly `width` bits, with the most significant first.

        It raises ValueError unless `0 <= value < 2**width`.
        """
        is_short = type(value) is type(width) is int and 0 <= width <= _WIDEST_CACHED
        is_listed = is_short and 0 <= value < len(_SHORT_STRINGS[width])
        bits = _SHORT_STRINGS[width][value] if is_listed else bits_of(value, width)
        if noting_fields.get():
            return bits._built_from((WrittenField(None, "uint", number_text(int(bits)), len(bits), len(bits)),))
        return bits

    @staticmethod
    def from_bytes(data: bytes, length: int) -> Bits:
        """Return the first `length` bits of `data`, starting with the most significant bit of the first byte.

        It raises ValueError if `length` is negative, or more than `data` holds.
        """
        if not 0 <= length <= 8 * len(data):
            raise ValueError(f"cannot take {length} bits from {len(data)} bytes")
        data = bytes(data[: (length + 7) // 8])

        # Strings are compared by their bytes, so the spare bits must be cleared.
        spare = -length % 8
        if spare and data[-1] % (1 << spare):
            last_byte = (data[-1] >> spare) << spare
            data = data[:-1] + bytes([last_byte])
        return Bits._packed(data, as_int(length))

    def to_bytes(self) -> bytes:
        """Return the bits packed eight to a byte, with the most significant first. Zeros fill the last byte."""
        return self._data

    def named(self, name: str) -> Bits:
        """Return the same bits, with a name for `commbits trace` to show. The name is not sent, and costs nothing."""
        return self._built_from(with_name(fields_of(self), name)) if noting_fields.get() else self

    def _built_from(self, fields: tuple[WrittenField, ...]) -> Bits:
        """A copy, since short strings are shared."""
        bits = Bits._packed(self._data, self._length)
        bits._fields = fields
        return bits

    @staticmethod
    def _packed(data: bytes, length: int) -> Bits:
        """As `from_bytes` with no checks: `data` must have no byte too many, and zeros in its spare bits."""
        bits = object.__new__(Bits)
        bits._data, bits._length = data, length
        return bits

    @property
    def array(self) -> Array:
        """This is a new NumPy array that holds the bits as zeros and ones.

        Its type is uint8, whose arithmetic wraps around, so that `2 * x.array - 1` turns a zero into 255. Use `signs`
        for that purpose.
        """
        return np.unpackbits(np.frombuffer(self._data, np.uint8), count=self._length)

    @property
    def signs(self) -> Array:
        """This is a new NumPy array with +1 for each one and −1 for each zero.

        Its type is int64, so sums do not wrap around. For example, `x.signs @ y.signs` is the number of positions at
        which two strings agree, less the number at which they differ.
        """
        return 2 * self.array.astype(np.int64) - 1

    def count_ones(self) -> int:
        """Return how many of the bits are 1."""
        return int.from_bytes(self._data).bit_count()

    def __int__(self) -> int:
        spare = -self._length % 8
        return int.from_bytes(self._data) >> spare

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[int]:
        return iter(self.array.tolist())

    def __array__(self, dtype: np.dtype | None = None, copy: bool | None = None) -> Array:
        return self.array if dtype is None else self.array.astype(dtype)

    @overload
    def __getitem__(self, index: int) -> int: ...
    @overload
    def __getitem__(self, index: slice | Array | list[int] | range) -> Bits: ...
    def __getitem__(self, index: Any) -> int | Bits:
        if type(index) is not int and not isinstance(index, np.integer):
            if isinstance(index, Bits):
                raise TypeError(
                    "Bits cannot be used as an index. To keep the positions of its ones, write x[mask.array == 1]"
                )
            if isinstance(index, slice | list | range) or np.ndim(index):
                return Bits(self.array[index].view(bool))
        if not -self._length <= index < self._length:
            raise IndexError(f"there is no bit {index} in a string of {self._length} bits. Positions count from 0")

        place = as_int(index) % self._length
        byte = self._data[place // 8]
        return (byte >> (7 - place % 8)) & 1

    def __add__(self, other: Bits) -> Bits:
        other = _as_bits(other)
        joined = (int(self) << len(other)) | int(other)
        bits = bits_of(joined, len(self) + len(other))
        if noting_fields.get():
            return bits._built_from(folded(fields_of(self) + fields_of(other)))
        return bits

    def __xor__(self, other: Bits) -> Bits:
        return bits_of(int(self) ^ self._operand(other, "XOR"), len(self))

    def __and__(self, other: Bits) -> Bits:
        return bits_of(int(self) & self._operand(other, "AND"), len(self))

    def __or__(self, other: Bits) -> Bits:
        return bits_of(int(self) | self._operand(other, "OR"), len(self))

    def __invert__(self) -> Bits:
        all_ones = (1 << len(self)) - 1
        return bits_of(int(self) ^ all_ones, len(self))

    def _operand(self, other: Bits, operation: str) -> int:
        other = _as_bits(other)
        if len(self) != len(other):
            raise ValueError(
                f"cannot {operation} {len(self)} bits with {len(other)}: the two strings must be equally long"
            )
        return int(other)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Bits):
            return self._length == other._length and self._data == other._data
        _refuse_unread_message(other)
        return False

    def __hash__(self) -> int:
        # The hash of bytes differs from one Python process to the next, and players must agree.
        digest = blake2b(self._data, digest_size=8).digest()
        return hash((int.from_bytes(digest), self._length))

    def __str__(self) -> str:
        return (self.array + ord("0")).tobytes().decode()

    def __repr__(self) -> str:
        if self._length <= _LONGEST_SHOWN_WHOLE:
            return f"Bits('{self}')"
        beginning = Bits.from_bytes(self._data, 48)
        return f"Bits('{beginning}…', {self._length:,} bits)"


def bits_of(value: int, width: int) -> Bits:
    """As `Bits.uint`, for a run of bits that a trace should not show as a number."""
    value, width = as_int(value), as_int(width)
    if not 0 <= width <= _WIDEST_CACHED or value >> width:
        return _number(value, width)
    if not _SHORT_STRINGS[width]:
        _SHORT_STRINGS[width] = [_number(short, width) for short in range(1 << width)]
    return _SHORT_STRINGS[width][value]


def first_bits(bits: Bits, most: int) -> str:
    """The string as text, cut short after this many bits."""
    if len(bits) <= most:
        return str(bits)
    return f"{Bits.from_bytes(bits.to_bytes(), most)}{CUT}"


def as_one_field(bits: Bits) -> WrittenField:
    return WrittenField(None, "bits", first_bits(bits, _BITS_SHOWN_IN_A_FIELD), len(bits))


def fields_of(bits: Bits) -> tuple[WrittenField, ...]:
    """What a trace noted of how the string was built. Any other string is one field, or none if it is empty."""
    if hasattr(bits, "_fields"):
        return bits._fields
    return (as_one_field(bits),) if len(bits) else ()


def _number(value: int, width: int) -> Bits:
    if value >> width:
        raise ValueError(f"{value} does not fit in {width} unsigned bits, which hold 0 to 2**{width} - 1")
    spare = -width % 8
    data = (value << spare).to_bytes((width + spare) // 8)
    return Bits._packed(data, width)


def _as_bits(operand: Bits | str | ArrayLike) -> Bits:
    """Text has a length and an `int` too, but its digits would be read as decimal."""
    return operand if isinstance(operand, Bits) else Bits(operand)


def _refuse_unread_message(compared: object) -> None:
    """These are never equal to any bits, so a protocol that compares them would be wrong with no sign of why."""
    from .reader import Reader  # which imports this module

    if isinstance(compared, Reader):
        raise TypeError("a message cannot be compared with Bits. Read from it first, as in message.bits(n) == mine")
    if isawaitable(compared):
        raise TypeError('`await` is missing. Write, for example, (await me.recv("alice")).bits(n) == mine')
