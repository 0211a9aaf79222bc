"""Split text into lines of numbers, at the speed that millions of edges need."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NoReturn

import numpy as np

from ...coding.arrays import Array
from ...coding.jit import kernel

# What a field is, when it is not a whole number. A single letter is LETTER plus its code.
LETTER = -(1 << 62)
WORD, FRACTION, EMPTY = LETTER - 1, LETTER - 2, LETTER - 3
_LEAST_INTEGER = -(10**18)


@dataclass(frozen=True)
class Lines:
    """Some of a text's lines. Comments are never among them."""

    text: bytes
    values: Array
    starts: Array
    sizes: Array
    numbers: Array
    """Each line's number in the text, from 1."""

    @staticmethod
    def of(text: bytes, comments: bytes = b"#%", separator: str = " ") -> "Lines":
        """A space as the separator stands for any run of blanks."""
        is_comment = np.isin(np.arange(256), list(comments))
        return Lines(text, *_scan(np.frombuffer(text, np.uint8), is_comment, ord(separator)))

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, index: slice | Array) -> "Lines":
        return Lines(self.text, self.values, self.starts[index], self.sizes[index], self.numbers[index])

    @cached_property
    def filled(self) -> "Lines":
        return self if self.sizes.all() else self[self.sizes > 0]

    def column(self, place: int) -> Array:
        """EMPTY in lines that are too short."""
        if not len(self.values):
            return np.full(len(self), EMPTY)
        return np.where(self.sizes > place, self.values.take(self.starts + place, mode="clip"), EMPTY)

    def row(self, place: int) -> list[int]:
        return self.values[self.starts[place] :][: self.sizes[place]].tolist()

    def integers(self, places: range, expected: str) -> Array:
        """Those columns, which must hold whole numbers in every line."""
        table = np.column_stack([self.column(place) for place in places])
        self.require(is_integer(table).all(axis=1), expected)
        return table

    def require(self, holds: Array | np.bool, expected: str) -> None:
        if not holds.all():
            self.refuse(int(holds.argmin()), expected)

    def refuse(self, place: int, expected: str) -> NoReturn:
        number = int(self.numbers[place])
        raise ValueError(f"line {number:,}: expected {expected}, but found {self.quote(place)!r}")

    def quote(self, place: int) -> str:
        return self.text.split(b"\n", self.numbers[place])[self.numbers[place] - 1][:80].decode(errors="replace")


def is_integer(values: Array) -> Array:
    return values > _LEAST_INTEGER


@kernel
def _value(text: Any, start: int, stop: int) -> int:
    """Whole numbers may be written as 12, 12.0 or 1.2e+01, which is how NumPy saves them."""
    if stop - start == 1 and 97 <= text[start] | 32 <= 122:
        return LETTER + (text[start] | 32)
    negative = text[start] == 45
    at = start + (negative or text[start] == 43)
    mantissa = digits = zeros = exponent = 0
    after_point = too_long = False
    while at < stop and text[at] | 32 != 101:
        if text[at] == 46 and not after_point:
            after_point = True
        elif not 48 <= text[at] <= 57:
            return WORD
        else:
            digits, exponent, zeros = digits + 1, exponent - after_point, zeros + 1
            while text[at] != 48 and zeros:
                too_long |= mantissa >= 10**17
                mantissa, zeros = mantissa * 10 + (text[at] - 48) * (zeros == 1), zeros - 1
        at += 1
    if at < stop:
        # The sign is required, since 12e3 is as likely to be a name.
        if not 3 <= stop - at <= 5 or text[at + 1] not in (43, 45):
            return WORD
        power = 0
        for place in range(at + 2, stop):
            if not 48 <= text[place] <= 57:
                return WORD
            power = 10 * power + text[place] - 48
        exponent += power if text[at + 1] == 43 else -power
    if not digits:
        return WORD
    # A spreadsheet rounds a long id to something like 1.23457E+17, which names no one vertex.
    if mantissa and (too_long or exponent + zeros < 0 or (exponent > 0 and (digits >= 6 or exponent + digits > 11))):
        return FRACTION
    for _ in range(exponent + zeros if mantissa else 0):
        if mantissa >= 10**17:
            return FRACTION
        mantissa *= 10
    return -mantissa if negative else mantissa


@kernel
def _scan(text: Array, is_comment: Array, separator: int) -> tuple[Array, Array, Array, Array]:
    line_count = field_count = 1
    for byte in text:
        line_count += byte == 10
        field_count += (byte <= 32) | (byte == separator)
    # Pages that are never written take no memory.
    values = np.empty(field_count, np.int64)
    starts, sizes, numbers = (
        np.empty(line_count, np.int64),
        np.empty(line_count, np.int32),
        np.empty(line_count, np.int32),
    )
    at = count = lines = number = 0
    while at < len(text):
        number, first, filled = number + 1, count, count
        while at < len(text) and text[at] == 32:
            at += 1
        skipped = at < len(text) and is_comment[text[at]]
        while at < len(text) and text[at] != 10:
            start, plain, is_plain = at, 0, True
            while at < len(text) and text[at] != 10 and (text[at] > 32 if separator == 32 else text[at] != separator):
                is_plain &= 48 <= text[at] <= 57
                plain = 10 * plain + text[at] - 48
                at += 1
            stop = at
            at += at < len(text) and text[at] != 10
            if skipped:
                continue
            if not (is_plain and 0 < stop - start <= 18):
                while start < stop and text[start] <= 32:
                    start += 1
                while start < stop and text[stop - 1] <= 32:
                    stop -= 1
                # A lone quote means that the field goes on past a separator, so it is left to be a WORD.
                if stop - start >= 2 and text[start] == text[stop - 1] == 34:
                    start, stop = start + 1, stop - 1
                plain = _value(text, start, stop) if start < stop else EMPTY
            if plain != EMPTY or separator != 32:
                values[count] = plain
                count += 1
                filled = count if plain != EMPTY else filled
        at, count = at + 1, filled
        if not skipped:
            starts[lines], sizes[lines], numbers[lines] = first, count - first, number
            lines += 1
    return values[:count], starts[:lines], sizes[:lines], numbers[:lines]
