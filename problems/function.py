"""Any small function, given by its matrix."""

import logging
import math
import re
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from ..coding.arrays import Array
from ..coding.coins import Coins
from ..coding.text import plain_utf8
from ..graphs.reading.options import MatrixLabels, flag
from ..graphs.reading.readings import AmbiguousError, refusal
from ..graphs.reading.tables.fields import as_number
from ..graphs.reading.tables.grid import Grid, IsEntry, read_grid
from ..players.problem import Instance, Problem
from ..players.record import Record
from .boolean import BooleanFunction
from .disjointness import Disjointness
from .outputs import as_bit

LARGEST_SIDE = 256
ANY = -1
"""The entry `*`: the promise is that this pair of inputs never comes."""
_DEFAULT_ROWS = ("0001", "0001", "0111", "0000")
_TOO_LARGE = f"a matrix is limited to {LARGEST_SIDE} rows and columns"
_LARGEST_FILE_BYTES = 16 << 20


class Function(Problem):
    """Both players know a matrix of zeros and ones. Alice holds a row and Bob a column, and Bob must output the entry
    where they cross.

    Each input is an `int`, counted from 0, and the matrix is `me.known.matrix`. An entry `*`, stored as −1, marks a
    pair of inputs that never occurs. The input is uniform among the other entries. Give the matrix by one of `file`,
    `rows` and `of`. It may have up to 256 rows and 256 columns.
    """

    file: Path | None = Field(default=None, description="a file with the matrix, as CSV or as rows of 0, 1 and *")
    rows: tuple[str, ...] | None = Field(default=None, description='the matrix as a list of rows, such as ["01", "1*"]')
    of: Problem | None = Field(default=None, description="a textbook problem, such as equality, whose matrix to take")
    labels: MatrixLabels | None = Field(
        default=None, description="what has labels in the file: `both`, `columns`, `rows` or `none`"
    )

    @field_validator("rows", mode="before")
    @classmethod
    def _as_text(cls, rows: Any) -> Any:
        """Rows may also be lists of entries, an array, a sparse matrix or a DataFrame."""
        if hasattr(rows, "shape") and max(rows.shape, default=0) > LARGEST_SIDE:
            raise ValueError(_TOO_LARGE)
        if hasattr(rows, "toarray"):
            rows = rows.toarray()
        if hasattr(rows, "__array__"):
            rows = np.asarray(rows).tolist()
        if not isinstance(rows, Iterable) or isinstance(rows, str):
            return rows
        return [row if isinstance(row, str) else _row_text(row, number) for number, row in enumerate(rows, 1)]

    @model_validator(mode="after")
    def _readable(self) -> Self:
        if sum(source is not None for source in (self.file, self.rows, self.of)) > 1:
            raise ValueError("give only one of file, rows and of")
        if self.labels and self.of:
            raise ValueError("`labels` is for a matrix in `file` or `rows`")
        if not (self.matrix != ANY).any():
            raise ValueError("the matrix has no entry that is 0 or 1")
        if self.of:
            _note_unused_parameters(self.of)
        return self

    @cached_property
    def matrix(self) -> Array:
        if self.of:
            return matrix_of(self.of)

        lines: list[str]
        if self.file:
            lines = read_lines(self.file)
        elif self.rows is not None:
            lines = list(self.rows)
        else:
            lines = list(_DEFAULT_ROWS)
        grid = matrix_grid(lines, lambda cell: _entry(cell) is not None, self.labels)
        for note in grid.notes:
            logging.getLogger("commbits").info(note)
        if self.file and self.labels is None and grid.column_labels is None and lines[0] == "0,1":
            logging.getLogger("commbits").info(
                f"Took 0,1 for a row. If it is pandas' header, give {flag('labels', 'columns')}."
            )
        return np.array([[_entry(cell) for cell in row] for row in grid.cells], np.int8)

    def known(self) -> Record:
        return Record(matrix=self.matrix)

    @cached_property
    def _defined_cells(self) -> Array:
        return np.argwhere(self.matrix != ANY)

    def draw(self, coins: Coins) -> Instance:
        row, column = self._defined_cells[coins.integers(len(self._defined_cells))].tolist()
        return Instance({"alice": row, "bob": column}, truth=int(self.matrix[row, column]))

    def judge(self, instance: Instance, output: Any) -> bool:
        return as_bit(output) == instance.truth


def _note_unused_parameters(of: Problem) -> None:
    """`function` has its own players and its own distribution, so it can follow no parameter that sets those."""
    log = logging.getLogger("commbits")
    remedy = "To use it, run that problem itself."
    if has_referee(of):
        log.warning(f"`of` gives only a matrix for Alice and Bob, so `referee` is not used. {remedy}")
    if names_a_distribution(of):
        log.warning(f"The entries of the matrix `of` are drawn uniformly, so `distribution` is not used. {remedy}")


def has_referee(problem: Problem) -> bool:
    return problem.cast().model == "simultaneous"


def names_a_distribution(problem: Problem) -> bool:
    return "distribution" in problem.model_fields_set


def matrix_of(problem: Problem) -> Array:
    if not isinstance(problem, BooleanFunction):
        raise ValueError("only equality, greater-than, disjointness, inner-product and index have a matrix")
    _check_row_count(problem)

    columns = problem.columns()
    return np.array([[problem.value(x, y) for y in columns] for x in problem.rows()], np.int8)


def _check_row_count(problem: BooleanFunction) -> None:
    """Without listing the rows, of which there may be far too many."""
    limit = f"a matrix is limited to {LARGEST_SIDE} rows"
    if isinstance(problem, Disjointness) and problem.size:
        # There are at least n such sets, and a huge binomial is slow to work out.
        if problem.n > LARGEST_SIDE or math.comb(problem.n, problem.size) > LARGEST_SIDE:
            raise ValueError(
                f"{limit}, and {problem.n} elements have more sets of size {problem.size}; lower n or size"
            )
        return

    largest_n = LARGEST_SIDE.bit_length() - 1
    if problem.n > largest_n:
        raise ValueError(f"{limit}, so n can be at most {largest_n}")


def read_lines(path: Path) -> list[str]:
    try:
        if path.stat().st_size > _LARGEST_FILE_BYTES:
            raise ValueError(f"{path} is too large for a matrix of at most {LARGEST_SIDE} rows and columns")
        text, _ = plain_utf8(path.read_bytes())
    except OSError as error:
        raise ValueError(f"{path}: {error.strerror}") from None
    return text.decode().split("\n")


def matrix_grid(lines: list[str], is_entry: IsEntry, labels: MatrixLabels | None) -> Grid:
    try:
        grid = read_grid(lines, is_entry, labels)
    except AmbiguousError as error:
        raise refusal(error.doubt, "\n".join(lines).encode(), error.readings) from None
    if max(len(grid.cells), len(grid.cells[0])) > LARGEST_SIDE:
        raise ValueError(_TOO_LARGE)
    return grid


def _entry(cell: str) -> int | None:
    """0, 1 or ANY, however it is written, or None. A string of bits such as 01 is a label."""
    if cell == "*":
        return ANY
    value = None if re.fullmatch(r"\d\d+", cell) else as_number(cell)
    return int(value) if value in (0, 1) else None


def _row_text(row: Any, number: int) -> str:
    if not isinstance(row, Iterable):
        raise ValueError(f"row {number} should be a list of entries, not {row!r}")
    symbols = []
    for cell in row:
        entry = _entry(str(cell))
        if entry is None:
            raise ValueError(f"row {number}: {str(cell)[:20]!r} is no entry. Each is 0, 1 or '*'")
        symbols.append("*" if entry == ANY else str(entry))
    return "".join(symbols)
