"""A text of unknown format, with the views of it that recognisers share. Each view is made only if it is asked for."""

import csv
import re
from functools import cached_property
from itertools import islice
from typing import Any

from ....coding.arrays import Array
from ..formats.readers import read_text
from ..loaded import Loaded
from ..numbers import FRACTION, Lines, is_integer
from ..options import ReadingOptions
from ..tables.edges import all_rows, scanned_rows
from ..tables.fields import is_comment
from ..tables.layout import Layout, find_layout, head_of

# Words are slow to look at, so recognisers see only this many rows of them. Numbers are seen in the whole file.
_SAMPLE_ROWS = 500


class Suspect:
    def __init__(self, text: bytes, options: ReadingOptions, suffixes: list[str]) -> None:
        self.text, self.options, self.suffixes = text, options, suffixes
        self._attempts: dict[tuple[Any, ...], Loaded | ValueError] = {}
        self._scans: dict[str, Lines] = {}
        self._integers: dict[int, Array | None] = {}

    def attempt(self, **flags: Any) -> Loaded | ValueError:
        """The graph that these options give, on top of the user's, or else why they give none."""
        key = tuple(sorted(flags.items()))
        if key not in self._attempts:
            try:
                self._attempts[key] = read_text(self.text, self.options.adding(flags), self.split_at)
            except ValueError as error:
                self._attempts[key] = error
            except csv.Error as error:
                self._attempts[key] = ValueError(f"it is not a table: {error}")
        return self._attempts[key]

    def reads_with(self, **flags: Any) -> bool:
        return isinstance(self.attempt(**flags), Loaded)

    def split_at(self, separator: str) -> Lines:
        if separator not in self._scans:
            self._scans[separator] = Lines.of(self.text, separator=separator)
        return self._scans[separator]

    @property
    def scan(self) -> Lines:
        """All lines, split at blanks."""
        return self.split_at(" ")

    @cached_property
    def numbers(self) -> Lines | None:
        """The lines that are not blank, if they hold only numbers, and the first only whole ones."""
        lines = self.scan.filled
        if not len(lines) or not is_integer(lines.values[: lines.sizes[0]]).all():
            return None
        # Between tabs, "1 000" is one number.
        rows = [line for line in self.head if line.strip() and not is_comment(line)]
        if all("\t" in row for row in rows) and any(re.search(r"\d \d{3}\b", row) for row in rows):
            return None
        if is_integer(lines.values.min()):
            return lines
        return lines if (is_integer(lines.values) | (lines.values == FRACTION)).all() else None

    @cached_property
    def head(self) -> list[str]:
        return head_of(self.text)

    @cached_property
    def layout(self) -> Layout | None:
        """How it is laid out as a table of edges, if it can be one."""
        try:
            return find_layout(self.head, self.options)
        except (ValueError, csv.Error):
            return None

    @cached_property
    def sample(self) -> list[list[str]]:
        """The first rows of that table, without one that may be a header."""
        if self.layout is None:
            return []
        try:
            rows = [row.fields for row in islice(all_rows(self.text, self.layout, tags=True), _SAMPLE_ROWS)]
        except (ValueError, csv.Error):
            return []
        top_is_alone = len(rows) > 2 and set(rows[0]).isdisjoint(field for row in rows[1:] for field in row)
        return rows[1:] if self.layout.first_row_unsure and top_is_alone else rows

    def words(self, column: int) -> list[str]:
        """A column of the sample."""
        return [row[column] if column < len(row) else "" for row in self.sample]

    @cached_property
    def table(self) -> Lines | None:
        """All rows of that table."""
        return None if self.layout is None else scanned_rows(self.layout, self.split_at)

    def integers(self, column: int) -> Array | None:
        """A whole column of the table, if it holds only whole numbers."""
        if column not in self._integers:
            values = self.table.column(column) if self.table else None
            self._integers[column] = values if values is not None and is_integer(values.min()) else None
        return self._integers[column]
