"""The fields in one line of a table: how they are split, and which are numbers or name an edge's ends."""

import csv
import re
from typing import NamedTuple

# The places of an edge's two ends in a row, from 0.
Columns = tuple[int, int]
# A spreadsheet saves an empty row as a line of these.
PADDING = ' \t,;|"'

# Such as 12, 12.0 or 1.2e+01.
_INTEGER = re.compile(r"[+-]?\d{1,18}(\.0*)?|\d(\.\d+)?e\+0\d", re.IGNORECASE)
# Such as 1,200 or 1 200.
_GROUPED = re.compile(r"\d{1,3}([,' ]\d{3})+")
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.IGNORECASE)
_TRUTH_VALUES = {"true": 1.0, "false": 0.0}
# Such as #N/A, #REF! or #DIV/0!, also as spreadsheets write them in other languages.
_ERROR_CELL = re.compile(
    r"#(N/[ADB]|NV|N\.A\.|(NAME|NOM|NOME|NAAM)\?|¿NOMBRE\?|¡?(REF|RIF|BEZUG|VALUE|VALEUR|VALOR|VALORE|WERT|WAARDE"
    r"|DIV/0|NUM|ZAHL|NOMBRE|NULL|SPILL|CALC|ERROR)!)"
)
_ERROR_CELL_IN_BYTES = re.compile(_ERROR_CELL.pattern.replace("¡?", "(¡)?").encode() + rb'(?=[\s,;|"]|$)')

# What is ignored in a column's name, so that "Source_Node_ID" is "source".
_DECORATION = re.compile(r"node|vertex|name|label|id|[\W_]")
_COLUMN_NAMES = [
    ("source", "target"),
    ("source", "destination"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("origin", "destination"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("ego", "alter"),
]
# These also name other things, such as times, so they count only as the first two columns.
_FIRST_COLUMN_NAMES = [["head", "tail"], ["tail", "head"], ["start", "end"]]
NOT_AN_END = re.compile(
    r"weight|value|cost|count|time(stamp)?|date|type|rating|score|sign|length|dist|cap|^[wt]$|^ts$", re.IGNORECASE
)
# These may as well be vertices, so they count only beside a name such as t or w.
_LETTER_NAMES = [("i", "j"), ("u", "v")]
# Things that are paired with people, and that are numbered apart from them.
_ITEM_NAME = re.compile(r"(item|movie|film|product|book|song|track|artist|game|business|tag|group|event|job|course)s?")
# A second column with such a name holds the same kind of thing as the first.
_SAME_KIND = re.compile(r"friend|follow|parent|child|neighbo|cit|source|target|from|to$|src|dst|start|end|other|trust")


class Row(NamedTuple):
    number: int
    """Its line's number in the file, from 1."""
    fields: list[str]


def as_id(field: str) -> int | None:
    """The whole number that a field spells, if any."""
    if _INTEGER.fullmatch(field):
        if "e" in field.lower():
            return int(float(field))
        before_point, _, _ = field.partition(".")
        return int(before_point)
    if _GROUPED.fullmatch(field):
        return int(re.sub(r"\D", "", field))
    return None


def is_number(field: str) -> bool:
    return bool(_NUMBER.fullmatch(field) or _GROUPED.fullmatch(field))


def as_number(field: str) -> float | None:
    """The value of a matrix's entry, which may have a decimal comma, or be true or false."""
    if _NUMBER.fullmatch(field):
        return float(field.replace(",", "."))
    return _TRUTH_VALUES.get(field.lower())


def is_error_cell(field: str) -> bool:
    return bool(_ERROR_CELL.fullmatch(field))


def error_cell_at(line_number: int, cell: str) -> ValueError:
    return ValueError(f"line {line_number:,}: {cell} is a spreadsheet's error. Mend that cell, or delete the row")


def refuse_leading_error_cell(text: bytes) -> None:
    """At the start of a line it would pass for a comment, and its row would be lost."""
    # Most large files have the mark only in the comments at their top, so the search can stop there.
    end_of_last_marked_line = text.find(b"\n", text.rfind(b"#") + 1)
    stop = len(text) if end_of_last_marked_line < 0 else end_of_last_marked_line
    for cell in _ERROR_CELL_IN_BYTES.finditer(text, 0, stop):
        line_start = text.rfind(b"\n", 0, cell.start()) + 1
        if not text[line_start : cell.start()].strip(b' \t"'):
            raise error_cell_at(text.count(b"\n", 0, line_start) + 1, cell[0].decode())


def declared_separator(first_line: str) -> str | None:
    """Excel reads a first line such as `sep=;` as naming the separator."""
    declared = re.fullmatch(r'"?sep=([\t,;| ])[\s,;|"]*', first_line, re.IGNORECASE)
    return declared[1] if declared else None


def split(line: str, separator: str) -> list[str]:
    """The line's fields, without any empty ones at its end."""
    if separator == " ":
        line = line.replace("\t", " ").strip()
    reader = csv.reader([line], delimiter=separator, skipinitialspace=True)
    fields = [field.strip() for field in next(reader, [])]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def is_comment(line: str, tags: bool | None = False) -> bool:
    """With `tags`, #python is a vertex, and only a mark with a blank after it starts a comment."""
    pattern = r'\s*"?[#%](\s|$)' if tags else r'\s*"?[#%]'
    return bool(re.match(pattern, line)) and not _ERROR_CELL.match(line.lstrip(' \t"'))


def ends_named(fields: list[str]) -> Columns | None:
    """The columns that these fields name as an edge's ends, if they are a header with usual names."""
    names = [_DECORATION.sub("", field.lower()) for field in fields]
    for source, target in _COLUMN_NAMES:
        if source in names and target in names:
            return names.index(source), names.index(target)
    if names[:2] in _FIRST_COLUMN_NAMES:
        return 0, 1

    # Node1 and Node2 may as well be vertices, unless another column has a header's name.
    numbered = [place for place, name in enumerate(names) if name in ("1", "2") and not is_number(fields[place])]
    if len(numbered) == 2 and any(NOT_AN_END.search(field) for field in fields):
        first, second = numbered
        return first, second

    has_time_or_weight = any(NOT_AN_END.fullmatch(field) for field in fields)
    for source, target in _LETTER_NAMES:
        if has_time_or_weight and source in names and target in names:
            return names.index(source), names.index(target)
    return None


def is_default_header(fields: list[str]) -> bool:
    """As R names columns, V1, V2, …, or as pandas does beside its column of row numbers: nothing, 0, 1, …."""
    has_index = fields[:1] == [""]
    names = fields[1:] if has_index else fields
    defaults = [[f"{letter}{number + 1}" for number in range(len(names))] for letter in "VX"]
    if has_index:
        defaults.append([str(number) for number in range(len(names))])
    return len(names) > 1 and names in defaults


def names_two_kinds(first: str, second: str) -> bool:
    """Whether the names of two columns, such as userId and movieId, suggest ids that are numbered separately."""
    one, other = (re.sub(r"\d", "", _DECORATION.sub("", name.lower())) for name in (first, second))
    if not one or not other or one[:-1] == other[:-1] or ends_named([first, second]):
        return False
    if _ITEM_NAME.fullmatch(one) or _ITEM_NAME.fullmatch(other):
        return one not in other and other not in one
    both_are_ids = first.lower().endswith("id") and second.lower().endswith("id")
    return both_are_ids and not _SAME_KIND.search(one) and not _SAME_KIND.search(other)
