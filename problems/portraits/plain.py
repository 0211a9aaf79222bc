"""Any input as lines of text, going by its type alone. A user's problem is shown so."""

import reprlib
from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np

from ...coding.arrays import Array, Rows
from ...coding.bits import Bits, first_bits
from ...coding.excerpts import CUT, array_text, cut_short, listed, number_text, set_text
from ...coding.items import Items
from ...players.problem import Instance
from ...players.record import Record

WIDTH = 76
MOST_LINES = 16
_MOST_LINES_IN_ALL = 40
_MOST_ROWS_OF_A_LIST = 6
_DEEPEST_NESTING = 4
_BITS_IN_A_LINE = 64
_LINES_OF_BITS = 4
_GROUP = 8


class Portrait:
    """One trial's inputs in words. A subclass knows what one problem's inputs mean."""

    def __init__(self, known: Record, instance: Instance) -> None:
        self.known, self.instance = known, instance

    def lines(self, role: str, given: Any) -> list[str]:
        """What one player holds. It may show nothing that is in another's input alone."""
        return first_lines(plain_lines(given), _MOST_LINES_IN_ALL)

    def public_parameters(self) -> dict[str, Any]:
        """What all know, by name."""
        return vars(self.known)

    def remarks(self) -> list[str]:
        """What the inputs come to, for a reader who sees them all."""
        return []

    def flaw(self, output: Any) -> str | None:
        """Why the judge refused this output, if the remarks do not show that."""
        return None

    def matrices(self) -> list[Any]:
        """For a problem that is drawn as nested matrices, its `MatrixLevel`s."""
        return []


def plain_lines(value: Any, depth: int = 0) -> list[str]:
    """There is always at least one."""
    if depth > _DEEPEST_NESTING:
        return [CUT]

    match value:
        case Bits():
            return bit_lines(value)
        case Record():
            return _named_lines(vars(value), depth)
        case tuple() if hasattr(value, "_fields"):
            return _named_lines(dict(zip(value._fields, value, strict=True)), depth)  # pyright: ignore[reportAttributeAccessIssue]
        case Mapping() if not all(map(_is_small, value.values())):
            return _named_lines(value, depth)
        case Items():
            return [cut_short(repr(value), WIDTH)]
        case Rows():
            sets = [
                f"set {place} = {set_text(row, len(row), 48)}" for place, row in enumerate(value[:_MOST_ROWS_OF_A_LIST])
            ]
            return with_total(sets, len(value), "sets") or ["no sets"]
        case np.ndarray() if value.ndim == 2 and value.size:
            return matrix_lines(value)
        case list() | tuple() | deque() if not all(map(_is_small, value)):
            parts = {f"[{place}]": part for place, part in enumerate(islice(value, _MOST_ROWS_OF_A_LIST))}
            return with_total(_named_lines(parts, depth), len(value), "entries", shown=len(parts))
    return [_one_line(value)]


def _is_small(value: Any) -> bool:
    """Whether it can stand among others in a line, as a number or an edge can."""
    if isinstance(value, tuple | list) and len(value) <= 3:
        return all(map(np.isscalar, value))
    return value is None or np.isscalar(value)


def _one_line(value: Any) -> str:
    match value:
        case None:
            return "nothing"
        case bool() | np.generic():
            return str(value)
        case int():
            return number_text(value)
        case np.ndarray():
            return _with_size(array_text(value, room=48), "×".join(f"{side:,}" for side in value.shape))
        case set() | frozenset():
            return set_text(map(_one_line, _in_order(value)), len(value), room=48)
        case Mapping():
            pairs = (f"{_one_line(key)}: {_one_line(part)}" for key, part in value.items())
            return _with_size(f"{{{listed(pairs, room=48)}}}", f"{len(value):,} entries")
        case list() | tuple() | deque():
            opening, closing = "()" if isinstance(value, tuple) else "[]"
            return _with_size(opening + listed(map(_one_line, value), room=48) + closing, f"{len(value):,} entries")
        case str():
            return repr(cut_short(value, 60))
    return reprlib.repr(value)


def _in_order(members: Iterable[Any]) -> list[Any]:
    try:
        return sorted(members)
    except TypeError:  # they are of several types
        return sorted(members, key=repr)


def _with_size(text: str, size: str) -> str:
    return f"{text} ({size})" if CUT in text else text


def _named_lines(parts: Mapping[Any, Any], depth: int) -> list[str]:
    lines = []
    for name, part in islice(parts.items(), MOST_LINES):
        lines += headed(f"{name} = ", plain_lines(part, depth + 1))
    return with_total(lines, len(parts), "parts", shown=MOST_LINES) or ["nothing"]


def headed(head: str, lines: Sequence[str]) -> list[str]:
    """The head before the first line, and the others in line with that. Where that is too wide, it stands above."""
    if len(head) + max(map(len, lines)) > WIDTH:
        return [head.rstrip(), *(f"  {line}" for line in lines)]
    return [head + lines[0], *(" " * len(head) + line for line in lines[1:])]


def with_total(lines: list[str], total: int, things: str, shown: int | None = None) -> list[str]:
    """With a last line that gives the total, if some were left out. By default each line shows one."""
    is_cut = total > (len(lines) if shown is None else shown)
    return [*lines, f"{CUT} {total:,} {things} in all"] if is_cut else lines


def first_lines(lines: list[str], most: int) -> list[str]:
    return lines if len(lines) <= most else [*lines[:most], CUT]


def in_groups(digits: str) -> str:
    return " ".join(digits[start : start + _GROUP] for start in range(0, len(digits), _GROUP))


def digit_lines(digits: str, length: int) -> list[str]:
    """The start of a string of this length, in groups of eight. Any letter may stand for a bit."""
    digits = digits[: _BITS_IN_A_LINE * _LINES_OF_BITS]
    lines = [in_groups(digits[start : start + _BITS_IN_A_LINE]) for start in range(0, len(digits), _BITS_IN_A_LINE)]
    return with_total(lines, length, "bits", shown=len(digits)) or ["no bits"]


def bit_lines(bits: Bits) -> list[str]:
    return digit_lines(first_bits(bits, _BITS_IN_A_LINE * _LINES_OF_BITS), len(bits))


def matrix_lines(matrix: Array) -> list[str]:
    """In columns. A long list of pairs or triples, such as edges, is a list instead."""
    height, width = matrix.shape
    if height > MOST_LINES and width <= 3:
        rows = (f"({', '.join(map(str, row))})" for row in matrix)
        return [f"{listed(rows, room=48)} ({height:,} rows)"]

    corner = [[str(entry) for entry in row] for row in matrix[:MOST_LINES, : WIDTH // 2]]
    widest = max(len(entry) for row in corner for entry in row)
    columns = max(_BITS_IN_A_LINE // (widest + 1), 1)
    more = f" {CUT}" if columns < width else ""
    lines = [" ".join(entry.rjust(widest) for entry in row[:columns]) + more for row in corner]
    if more or height > MOST_LINES:
        lines.append(f"{CUT} {height:,} × {width:,} in all")
    return lines
