"""What the AHM protocols share: writing a view down, and following the special sub-instances."""

import math
from collections.abc import Sequence

import numpy as np

from ..coding.arrays import Array
from ..coding.bits import width_for
from ..coding.reader import Reader
from ..coding.writer import Writer
from ..players.record import Record
from ..problems.ahm import View, each_array, merge_axes, put, take


def write_pointers(writer: Writer, view: View, side: int) -> Writer:
    return writer.uints(view.rows, width_for(side)).uints(view.columns, width_for(side))


def read_pointers(reader: Reader, count: int, side: int, k: int) -> tuple[Array, Array]:
    rows, columns = reader.uints(2 * count * k, width_for(side)).reshape(2, count, k)
    return rows, columns


def write_b(writer: Writer, view: View, sides: Sequence[int], specials: Sequence[int]) -> Writer:
    """All of a view B that has one leading axis."""
    if not sides:
        return writer.bits(view)
    write_pointers(writer, view, sides[0])
    off_diagonal = take(view.copies, np.s_[:, ~np.eye(specials[0], dtype=bool)])
    write_b(writer, merge_axes(off_diagonal, 2), sides[1:], specials[1:])
    return write_b(writer, merge_axes(view.specials, 4), sides[2:], specials[2:]) if sides[1:] else writer


def read_b(reader: Reader, shape: tuple[int, ...], sides: Sequence[int], specials: Sequence[int]) -> View:
    if not sides:
        return reader.bits(math.prod(shape)).array.reshape(shape)
    k, axes = specials[0], len(shape)
    rows, columns = (part.reshape(*shape, k) for part in read_pointers(reader, math.prod(shape), sides[0], k))
    sent = read_b(reader, (*shape, k * (k - 1)), sides[1:], specials[1:])
    copies = each_array(lambda array: np.zeros((*shape, k, k, *array.shape[axes + 1 :]), array.dtype), sent)
    put(copies, (*[slice(None)] * axes, ~np.eye(k, dtype=bool)), sent)
    inner = read_b(reader, (*shape, k, sides[1], sides[1]), sides[2:], specials[2:]) if sides[1:] else None
    return Record(rows=rows, columns=columns, copies=copies, specials=inner)


class Descent:
    """One player's view of the special sub-instances at some level, in the order of the search sequences."""

    def __init__(self, known: Record, view: View, holds_b: bool) -> None:
        self.sides, self.specials = known.b, known.k
        self.view = take(view, np.newaxis)
        self.holds_b = holds_b
        self.rows = self.columns = np.zeros(1, np.int64)
        """Where each sub-instance lies in the grid of all sub-instances of its level."""

    @property
    def level(self) -> int:
        return len(self.sides)

    def tell(self, writer: Writer) -> Writer:
        """The holder of B writes the pointers, and goes down a level."""
        write_pointers(writer, self.view, self.sides[0])
        self.follow(self.view.rows, self.view.columns)
        return writer

    def learn(self, reader: Reader) -> None:
        """The holder of A reads the pointers, and goes down a level."""
        self.follow(*read_pointers(reader, len(self.rows), self.sides[0], self.specials[0]))

    def follow(self, rows: Array, columns: Array) -> None:
        each = np.arange(len(rows))[:, None]
        self.view = merge_axes(self.view.specials if self.holds_b else take(self.view, (each, rows, columns)), 2)
        self.rows = (self.rows[:, None] * self.sides[0] + rows).ravel()
        self.columns = (self.columns[:, None] * self.sides[0] + columns).ravel()
        self.sides, self.specials, self.holds_b = self.sides[1:], self.specials[1:], not self.holds_b

    def keep(self, chosen: Array) -> None:
        self.view, self.rows, self.columns = take(self.view, chosen), self.rows[chosen], self.columns[chosen]


def place_of(search: Sequence[int], specials: Sequence[int]) -> int:
    """A search sequence's number, in the order that `Descent` keeps."""
    return int(np.ravel_multi_index(tuple(search), specials)) if search else 0
