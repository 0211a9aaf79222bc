"""Any small function, given by its matrix."""

import re
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np
from pydantic import Field, model_validator

from ..coding.arrays import Array
from ..coding.coins import Coins
from ..coding.text import plain_utf8
from ..players.problem import Instance, Problem
from ..players.record import Record
from .boolean import BooleanFunction
from .outputs import as_bit

LARGEST_SIDE = 256
ANY = -1
"""The entry `*`: the promise is that this pair of inputs never comes."""
_ENTRIES = {"0": 0, "1": 1, "*": ANY}


class Function(Problem):
    """Alice holds a row number and Bob a column number, and he outputs that entry of a public matrix.

    The pair is uniform among the entries that are not `*`. Give `file`, `rows` or `of`.
    """

    file: Path | None = Field(default=None, description="the matrix, as CSV or as rows of 0, 1 and *")
    rows: tuple[str, ...] | None = Field(default=None, description='the rows as text, such as ["01", "1*"]')
    of: Problem | None = Field(default=None, description="a textbook problem, such as equality, whose matrix to take")

    @model_validator(mode="after")
    def _readable(self) -> Self:
        if sum(source is not None for source in (self.file, self.rows, self.of)) > 1:
            raise ValueError("give only one of file, rows and of")
        if not (self.matrix != ANY).any():
            raise ValueError("the matrix has no entry that is 0 or 1")
        return self

    @cached_property
    def matrix(self) -> Array:
        if self.of:
            if not isinstance(self.of, BooleanFunction):
                raise ValueError("only equality, greater-than, disjointness, inner-product and index have a matrix")
            if self.of.n >= LARGEST_SIDE.bit_length():
                raise ValueError(f"a matrix is limited to {LARGEST_SIDE} rows, so n to {LARGEST_SIDE.bit_length() - 1}")
            columns = self.of.columns()
            return np.array([[self.of.value(x, y) for y in columns] for x in self.of.rows()], np.int8)
        lines = (
            read_lines(self.file) if self.file else ["0001", "0001", "0111", "0000"] if self.rows is None else self.rows
        )
        cells = matrix_cells(list(lines), r"[01*]")
        return np.array([[_ENTRIES[cell] for cell in row] for row in cells], np.int8)

    def known(self) -> Record:
        return Record(matrix=self.matrix)

    def draw(self, coins: Coins) -> Instance:
        defined = np.argwhere(self.matrix != ANY)
        row, column = defined[coins.integers(len(defined))].tolist()
        return Instance({"alice": row, "bob": column}, truth=int(self.matrix[row, column]))

    def judge(self, instance: Instance, output: Any) -> bool:
        return as_bit(output) == instance.truth


def read_lines(path: Path) -> list[str]:
    try:
        if path.stat().st_size > 16 << 20:
            raise ValueError(f"{path} is too large for a matrix of at most {LARGEST_SIDE} rows and columns")
        return plain_utf8(path.read_bytes())[0].decode().split("\n")
    except OSError as error:
        raise ValueError(f"{path}: {error.strerror}") from None


def matrix_cells(lines: list[str], entry: str) -> list[list[str]]:
    """Rows whose cells match `entry`. A first row with an empty corner is of labels, and so is the first column."""
    rows = []
    for number, line in enumerate(lines, 1):
        if line.strip(" \t,;|") and not line.lstrip().startswith("#"):
            cells = re.split(r"[,;|\t]" if re.search(r"[,;|\t]", line) else " +", line.strip(" ").rstrip(",;|\t"))
            rows.append((number, [cell.strip(' "') for cell in cells]))
    if rows and not rows[0][1][0]:
        rows = [(number, cells[1:]) for number, cells in rows[1:]]
    if not rows:
        raise ValueError("the matrix has no rows")
    if all(len(cells) == 1 and not cells[0].strip("01*") for _, cells in rows):
        rows = [(number, list(cells[0])) for number, cells in rows]
    for number, cells in rows:
        if wrong := [cell for cell in cells if not re.fullmatch(entry, cell)]:
            raise ValueError(
                f"line {number}: {wrong[0][:20]!r} is no entry. To label rows and columns, leave the corner empty"
            )
        if len(cells) != len(rows[0][1]):
            raise ValueError(f"line {number} has {len(cells)} entries, but line {rows[0][0]} has {len(rows[0][1])}")
    if max(len(rows), len(rows[0][1])) > LARGEST_SIDE:
        raise ValueError(f"a matrix is limited to {LARGEST_SIDE} rows and columns")
    return [cells for _, cells in rows]
