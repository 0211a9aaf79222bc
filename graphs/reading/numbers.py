"""Split text into lines of numbers, at the speed that millions of edges need."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NoReturn

import numpy as np

from ...coding.arrays import Array
from ...coding.jit import inline, kernel

# What a field is, when it is not a whole number. A single letter is LETTER plus its code in lower case.
LETTER = -(1 << 62)
WORD, FRACTION, EMPTY = LETTER - 1, LETTER - 2, LETTER - 3

# A whole number has at most 18 digits, so that it fits 64 bits and stays clear of the marks above.
_MOST_DIGITS = 18
_LEAST_INTEGER = -(10**_MOST_DIGITS)
_NO_ROOM_FOR_A_DIGIT = 10 ** (_MOST_DIGITS - 1)

# The kernels see bytes as numbers. Every byte up to the space counts as a blank.
_NEWLINE, _SPACE, _QUOTE = ord("\n"), ord(" "), ord('"')
_PLUS, _MINUS, _POINT = ord("+"), ord("-"), ord(".")
_ZERO, _NINE = ord("0"), ord("9")
_A, _E, _Z = ord("a"), ord("e"), ord("z")
_LOWER_CASE_BIT = 0x20


@dataclass(frozen=True)
class Lines:
    """Some of a text's lines. Comments are never among them."""

    text: bytes
    values: Array
    """The fields of all lines, end to end: whole numbers, or marks such as WORD."""
    starts: Array
    """Where each line's fields start in `values`."""
    sizes: Array
    """How many fields each line has."""
    numbers: Array
    """Each line's number in the text, from 1."""

    @staticmethod
    def of(text: bytes, comments: bytes = b"#%", separator: str = " ") -> "Lines":
        """A space as the separator stands for any run of blanks."""
        is_comment = np.isin(np.arange(256), list(comments))
        values, starts, sizes, numbers = _scan(np.frombuffer(text, np.uint8), is_comment, ord(separator))
        return Lines(text, values, starts, sizes, numbers)

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, index: slice | Array) -> "Lines":
        return Lines(self.text, self.values, self.starts[index], self.sizes[index], self.numbers[index])

    @cached_property
    def filled(self) -> "Lines":
        """The lines that are not blank."""
        return self if self.sizes.all() else self[self.sizes > 0]

    @cached_property
    def _as_table(self) -> Array | None:
        """The fields with a row for each line, if the lines are of one size and lie end to end in `values`."""
        if not len(self) or not self.sizes[0] or (self.sizes != self.sizes[0]).any():
            return None
        start, width = int(self.starts[0]), int(self.sizes[0])
        are_in_order = (self.starts[1:] > self.starts[:-1]).all()
        if not are_in_order or self.starts[-1] != start + width * (len(self) - 1):
            return None
        return self.values[start : start + width * len(self)].reshape(-1, width)

    def column(self, place: int) -> Array:
        """One field of every line. It is EMPTY in lines that are too short."""
        if self._as_table is not None and place < self._as_table.shape[1]:
            return self._as_table[:, place]
        if not len(self.values):
            return np.full(len(self), EMPTY)
        return np.where(self.sizes > place, self.values.take(self.starts + place, mode="clip"), EMPTY)

    def row(self, place: int) -> list[int]:
        start = self.starts[place]
        return self.values[start : start + self.sizes[place]].tolist()

    def after_the_first(self) -> tuple[Array, Array]:
        """All fields but each line's first: the place of its line, and its value. No line may be blank."""
        counts = self.sizes - 1
        owners = np.repeat(np.arange(len(self)), counts)
        place_in_line = np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]
        return owners, self.values[self.starts[owners] + 1 + place_in_line]

    def integers(self, places: range, expected: str) -> Array:
        """Those columns, which must hold whole numbers in every line."""
        table = np.column_stack([self.column(place) for place in places])
        self.require(is_integer(table).all(axis=1), expected)
        return table

    def require(self, holds: Array | np.bool, expected: str) -> None:
        """Refuse the first line at which `holds` is False."""
        if not holds.all():
            self.refuse(int(holds.argmin()), expected)

    def refuse(self, place: int, expected: str) -> NoReturn:
        number = int(self.numbers[place])
        raise ValueError(f"line {number:,}: expected {expected}, but found {self.quote(place)!r}")

    def quote(self, place: int) -> str:
        """The start of a line as it was written, for an error message."""
        number = self.numbers[place]
        line = self.text.split(b"\n", maxsplit=number)[number - 1]
        return line[:80].decode(errors="replace")


# Gives a text's lines, split at a separator. Several readers may ask, and the work is done once.
Scan = Callable[[str], Lines]


def is_integer(values: Array) -> Array:
    return values > _LEAST_INTEGER


@inline
def _is_digit(byte: int) -> bool:
    return (byte >= _ZERO) & (byte <= _NINE)


@inline
def _lower_case(byte: int) -> int:
    return byte | _LOWER_CASE_BIT


@inline
def _ends_field(byte: int, separator: int) -> bool:
    if separator == _SPACE:
        return byte <= _SPACE
    return (byte == separator) | (byte == _NEWLINE)


@kernel
def _field_value(text: Any, start: int, stop: int) -> int:
    """The whole number in text[start:stop], or the mark for what is there instead."""
    while start < stop and text[start] <= _SPACE:
        start += 1
    while start < stop and text[stop - 1] <= _SPACE:
        stop -= 1
    # A lone quote means that the field goes on past a separator, so it is left to be a WORD.
    if stop - start >= 2 and text[start] == _QUOTE and text[stop - 1] == _QUOTE:
        start, stop = start + 1, stop - 1

    if start == stop:
        return EMPTY
    first = _lower_case(text[start])
    if stop - start == 1 and _A <= first <= _Z:
        return LETTER + first
    return _number_value(text, start, stop)


@inline
def _number_value(text: Any, start: int, stop: int) -> int:
    """Whole numbers may be written as 12, 12.0 or 1.2e+01, which is how NumPy saves them."""
    negative = text[start] == _MINUS
    at = start + 1 if negative or text[start] == _PLUS else start

    # The number is mantissa · 10^(zeros + exponent). Zeros are held back, so that 1.000… does not overflow.
    mantissa = digits = zeros = exponent = 0
    after_point = too_long = False
    while at < stop and _lower_case(text[at]) != _E:
        byte = text[at]
        at += 1
        if byte == _POINT and not after_point:
            after_point = True
            continue
        if not _is_digit(byte):
            return WORD

        digits += 1
        if after_point:
            exponent -= 1
        if byte == _ZERO:
            zeros += 1
        else:
            for _ in range(zeros + 1):
                too_long |= mantissa >= _NO_ROOM_FOR_A_DIGIT
                mantissa *= 10
            mantissa += byte - _ZERO
            zeros = 0

    if at < stop:
        power = _power_of_ten(text, at + 1, stop)
        if power == WORD:
            return WORD
        exponent += power
    if digits == 0:
        return WORD
    if mantissa == 0 and not too_long:
        return 0

    # A spreadsheet rounds a long id to something like 1.23457E+17, which names no one vertex.
    may_be_rounded = exponent > 0 and (digits >= 6 or exponent + digits > 11)
    if too_long or may_be_rounded or exponent + zeros < 0:
        return FRACTION
    for _ in range(exponent + zeros):
        if mantissa >= _NO_ROOM_FOR_A_DIGIT:
            return FRACTION
        mantissa *= 10
    return -mantissa if negative else mantissa


@inline
def _power_of_ten(text: Any, start: int, stop: int) -> int:
    """What follows the e: a sign and one to three digits. WORD if it is anything else."""
    digits = stop - start - 1
    # The sign is required, since 12e3 is as likely to be a name.
    if not 1 <= digits <= 3 or text[start] not in (_PLUS, _MINUS):
        return WORD

    power = 0
    for at in range(start + 1, stop):
        if not _is_digit(text[at]):
            return WORD
        power = 10 * power + text[at] - _ZERO
    return power if text[start] == _PLUS else -power


@kernel
def _scan(text: Array, is_comment: Array, separator: int) -> tuple[Array, Array, Array, Array]:
    """The `values`, `starts`, `sizes` and `numbers` of a `Lines`. `is_comment` marks the bytes that start one."""
    most_lines = most_fields = 1
    for byte in text:
        most_lines += byte == _NEWLINE
        most_fields += (byte <= _SPACE) | (byte == separator)

    # These may be far too long, but pages that are never written take no memory.
    values = np.empty(most_fields, np.int64)
    starts = np.empty(most_lines, np.int64)
    sizes = np.empty(most_lines, np.int32)
    numbers = np.empty(most_lines, np.int32)

    at = fields = lines = line_number = 0
    while at < len(text):
        line_number += 1
        while at < len(text) and text[at] == _SPACE:
            at += 1
        in_comment = at < len(text) and is_comment[text[at]]

        first_field = after_last_filled = fields
        while at < len(text) and text[at] != _NEWLINE:
            # Most fields are only digits, so that value is worked out on the way to the field's end.
            start, value, only_digits = at, 0, True
            while at < len(text) and not _ends_field(text[at], separator):
                only_digits &= _is_digit(text[at])
                value = 10 * value + text[at] - _ZERO
                at += 1
            stop = at

            at_separator = at < len(text) and text[at] != _NEWLINE
            if at_separator:
                at += 1
            if in_comment:
                continue

            if not (only_digits and 0 < stop - start <= _MOST_DIGITS):
                value = _field_value(text, start, stop)
            # A run of blanks is one separator, but two commas have an empty field between them.
            if value != EMPTY or separator != _SPACE:
                values[fields] = value
                fields += 1
                if value != EMPTY:
                    after_last_filled = fields

        # Step over the newline, and drop any empty fields at the end of the line.
        at += 1
        fields = after_last_filled
        if not in_comment:
            starts[lines] = first_field
            sizes[lines] = fields - first_field
            numbers[lines] = line_number
            lines += 1
    return values[:fields], starts[:lines], sizes[:lines], numbers[:lines]
