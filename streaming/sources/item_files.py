"""Read items from a file one line at a time: whole lines, or one column of a table."""

import csv
import math
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Literal, NamedTuple, Self

from pydantic import Field, model_validator

from ..._component import Component
from ..._errors import suggest
from ...coding.items import Item
from ...graphs.reading.options import SEPARATORS
from .text_lines import TextLines

_HEAD_LINES = 50
_TABLE_SUFFIXES = {".csv", ".tsv"}
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_WHOLE_NUMBER = re.compile(r"([+-]?\d{1,19})([.,]0{1,2})?")
_TOTAL = re.compile(r"((grand )?totals?|sum):?", re.IGNORECASE)
_ERROR_CELL = re.compile(r"#(N/A|NAME\?|(NULL|DIV/0|VALUE|REF|NUM|SPILL|CALC)!)")


class ItemOptions(Component):
    column: int | str | None = Field(default=None, description="the column of items, by its name or its number from 1")
    weights: int | str | None = Field(
        default=None, description="a column of integer weights; a negative weight deletes"
    )
    header: bool | None = Field(default=None, description="for columns given by number: is the first row a header?")
    lines: bool | None = Field(default=None, description="each whole line is an item, even if the file seems a table")
    separator: Literal["tab", "semicolon", "pipe", "comma", "space"] | None = Field(
        default=None, description="what separates the fields of a row"
    )
    decimal: Literal["point", "comma"] | None = Field(
        default=None, description="the decimal mark in numbers; by default a point"
    )
    encoding: str | None = Field(default=None, description="the file's encoding, if it is not Unicode")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.column is None and (self.weights is not None or self.separator):
            raise ValueError("weights and separator are for a table, so name its column of items too")
        if self.column is not None and self.lines:
            raise ValueError("give either column or lines = true, and not both")
        if any(isinstance(column, int) and column < 1 for column in (self.column, self.weights)):
            raise ValueError("columns are numbered from 1")
        return self


class Update(NamedTuple):
    line: int
    item: Item
    weight: int


@dataclass(frozen=True)
class _Layout:
    separator: str
    lines_above: int
    """How many come before the first row of data."""
    header: list[str] | None
    width: int
    item_place: int
    weight_place: int | None


class ItemReader:
    """Each method raises ValueError, with the line and the remedy, for a file that cannot be read for certain."""

    def __init__(self, path: Path, options: ItemOptions, numbers: bool) -> None:
        self._path, self._options, self._numbers = path, options, numbers
        self._text = TextLines(path, options.encoding)
        self._skipped: Counter[str] = Counter()
        self._line_of_total: int | None = None

    def notes(self) -> list[str]:
        """What was left out or assumed, once `updates` has ended."""
        notes = [f"Skipped {count:,} {what}." for what, count in self._skipped.items()]
        if self._line_of_total:
            notes.append(f"Counted the last row, on line {self._line_of_total:,}. If it is a total, remove it.")
        if self._text.was_guessed:
            notes.append('Read some text as Windows-1252. If it is not, give encoding = "NAME".')
        return notes

    def updates(self) -> Iterator[Update]:
        with closing(self._text.lines()) as lines:
            head = list(islice(lines, _HEAD_LINES))
        if not any(map(str.strip, head)) and len(head) < _HEAD_LINES:
            return
        try:
            yield from self._from_lines(head) if self._options.column is None else self._from_table(self._layout(head))
        except csv.Error as error:
            raise ValueError(f"it is not a table: {error}. Is a quotation mark left open?") from None

    def _from_lines(self, head: list[str]) -> Iterator[Update]:
        has_decimal_commas = self._options.decimal == "comma"
        separators = [mark for mark in _separators_fitting(head, "\t;|,") if not (mark == "," and has_decimal_commas)]
        is_named_a_table = _TABLE_SUFFIXES & {suffix.lower() for suffix in self._path.suffixes}
        if not self._options.lines and (separators or is_named_a_table):
            first = next(filter(str.strip, head), "").strip()
            raise ValueError(
                f'it seems to be a table, whose first row is {first[:80]!r}. Give column = "NAME" beside file, or a '
                "column's number. If each whole line is an item, give lines = true"
            )

        is_header_next = bool(self._options.header)
        for number, line in enumerate(self._text.lines(), 1):
            if not (field := line.strip()):
                continue
            if not is_header_next:
                yield Update(number, self._item(field, number), 1)
            is_header_next = False

    def _from_table(self, layout: _Layout) -> Iterator[Update]:
        rows = _rows(islice(self._text.lines(), layout.lines_above, None), layout.separator)
        number = layout.lines_above + 1
        for row in rows:
            fields = [field.strip() for field in row]
            if fields == layout.header:
                self._skipped["rows that repeat the header"] += 1
            elif any(fields) and (update := self._update_in(fields, layout, number)):
                self._line_of_total = number if _TOTAL.fullmatch(next(filter(None, fields))) else None
                yield update
            number = layout.lines_above + rows.line_num + 1

    def _update_in(self, fields: list[str], layout: _Layout, number: int) -> Update | None:
        last_needed = max(layout.item_place, layout.weight_place or 0)
        if any(fields[layout.width :]) or len(fields) <= last_needed:
            raise ValueError(
                f"line {number:,}: {layout.separator.join(fields)[:80]!r} has {len(fields)} fields, and the table has "
                f"{layout.width}. Put quotation marks round a field that holds the separator, or remove the line"
            )

        field = fields[layout.item_place]
        if not field:
            self._skipped["rows with an empty cell for the item"] += 1
            return None
        weight = 1 if layout.weight_place is None else _weight(fields[layout.weight_place], number)
        return Update(number, self._item(field, number), weight) if weight else None

    def _item(self, field: str, number: int) -> Item:
        if field[0] == "#" and _ERROR_CELL.fullmatch(field):
            raise ValueError(f"line {number:,}: {field} is a spreadsheet's error. Mend the cell, or empty it")
        if not self._numbers:
            return field

        has_decimal_commas = self._options.decimal == "comma"
        spelt = field.replace(",", ".") if has_decimal_commas and "." not in field else field
        is_number = _NUMBER.fullmatch(spelt) and not (has_decimal_commas and "." in field)
        if not is_number or not math.isfinite(value := float(spelt)):
            raise ValueError(
                f"line {number:,}: a median needs plain numbers, and {field[:40]!r} is not one. If it is a header, "
                'give header = true. For numbers such as 2,5 give decimal = "comma"'
            )
        return value + 0.0  # so that −0 is 0

    def _layout(self, head: list[str]) -> _Layout:
        options = self._options
        names = [column for column in (options.column, options.weights) if isinstance(column, str)]
        marks = SEPARATORS[options.separator] if options.separator else "\t;|, "
        if names:
            separator, place = _header_naming(names, head, marks)
        elif options.header is None:
            raise ValueError(
                "a column is given by number, so the first row may be names or data. Give header = true or false"
            )
        else:
            separator = marks if options.separator else _only_separator(head)
            place = next((place for place, line in enumerate(head) if line.strip()), 0)

        # A name that is wrong may match a cell of the data, so say what that leaves out.
        if above := sum(bool(line.strip(separator + " \n")) for line in head[:place]):
            self._skipped[f"lines above the header, which is line {place + 1}"] = above

        first = _fields(head[place], separator)
        header = first if names or options.header else None
        assert options.column is not None
        item_place = _place_of(options.column, first)
        weight_place = None if options.weights is None else _place_of(options.weights, first)
        return _Layout(separator, place + bool(header), header, len(first), item_place, weight_place)


def _rows(lines: Iterator[str], separator: str) -> "csv._reader":  # pyright: ignore[reportAttributeAccessIssue]
    if separator == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)


def _fields(line: str, separator: str) -> list[str]:
    """Those of one line of the head, which may hold the start of a quoted field alone."""
    spaced = line.replace("\t", " ").strip() if separator == " " else line.rstrip("\n")
    return [field.strip() for field in next(csv.reader([spaced], delimiter=separator, skipinitialspace=True), [])]


def _separators_fitting(head: list[str], marks: str) -> list[str]:
    """Those that cut nearly every line into the same number of fields, which is more than one."""
    lines = [line for line in head if line.strip()]
    fitting = []
    for mark in marks:
        for width, count in Counter(len(_fields(line, mark)) for line in lines).most_common(1):
            if width > 1 and count >= 0.8 * len(lines):
                fitting.append(mark)
    return fitting


def _only_separator(head: list[str]) -> str:
    fitting = _separators_fitting(head, "\t;|,") or _separators_fitting(head, " ") or ["\t"]
    if len(fitting) > 1:
        choices = " or ".join(f'"{name}"' for name, mark in SEPARATORS.items() if mark in fitting)
        raise ValueError(f"its fields may be separated in more than one way. Give separator = {choices}")
    return fitting[0]


def _header_naming(names: list[str], head: list[str], marks: str) -> tuple[str, int]:
    """The separator, and the place of the first line that has all these names. A title may stand above it."""
    wanted = {name.casefold() for name in names}
    # A title may hold a name among its words, so spaces part the fields only if nothing else does.
    for group in (marks.rstrip(" "), " " * (" " in marks)):
        for place, line in enumerate(head):
            for mark in group:
                if wanted <= {field.casefold() for field in _fields(line, mark)}:
                    return mark, place

    first = next((line for line in head if line.strip()), "")
    columns = max((_fields(first, mark) for mark in marks.rstrip(" ") or " "), key=len)
    missing = next((name for name in names if name.casefold() not in map(str.casefold, columns)), names[0])
    raise ValueError(f"no row near the top has a column named {missing!r}. {suggest(missing, columns)}")


def _place_of(column: int | str, first_row: list[str]) -> int:
    if isinstance(column, int):
        if column > len(first_row):
            raise ValueError(f"there is no column {column}, since the first row is {first_row}")
        return column - 1

    places = [place for place, name in enumerate(first_row) if name.casefold() == column.casefold()]
    if len(places) > 1:
        raise ValueError(f"{len(places)} columns are named {column!r}. Give the number of one, and header = true")
    return places[0]


def _weight(field: str, number: int) -> int:
    if not (match := _WHOLE_NUMBER.fullmatch(field)):
        raise ValueError(f"line {number:,}: a weight is a plain whole number, and {field[:40]!r} is not one")
    return int(match[1])
