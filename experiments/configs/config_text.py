"""Read a config's text, in TOML, YAML or JSON, and values typed on the command line."""

import json
import re
import tomllib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from ..._errors import InputError
from ...coding.text import plain_utf8
from . import thousands
from .sweeps import DEEPEST_NESTING

MOST_BYTES = 1 << 20
_MOST_VALUES = 200_000
# A string that is never closed matches too, so that no text is searched twice.
_STRING_OR_COMMENT = re.compile(
    r"""
      "{3} (?: [^\\] | \\.? )*? (?: "{3,5} | \Z )
    | '{3} .*? (?: '{3,5} | \Z )
    | " (?: [^"\\\n] | \\. )* "?
    | ' [^'\n]* '?
    | \# [^\n]*
    """,
    re.VERBOSE | re.DOTALL,
)
_KEY_OR_VALUE = re.compile(r"[^=,\n\[\]{}]+")
_LIST_OF_NUMBERS = re.compile(r"\[(?P<items>[\d\s,._eE+-]*)\]")
# A marker, a directive, a table in braces, or a key and its colon.
_START_OF_YAML = re.compile(r"""---|%YAML|\{|["']?[\w-]+["']?\s*:""")
_IS_PYTHON = '. Give a config, and name the Python file in it, as in protocol = "my.py:MyProtocol".'
_BARE_WORD = re.compile(r"=\s*(?!true|false)[A-Za-z]", re.IGNORECASE)
_CURLY_QUOTE = re.compile("[“”„‘’]")
WINDOWS_PATH = 'Write a Windows path with forward slashes, as in "C:/data/graph.txt", or double each backslash.'


def read_config(path: Path) -> dict[str, Any]:
    text = ""
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
        if len(data) > MOST_BYTES:
            raise ValueError(f"a config is limited to {MOST_BYTES:,} bytes")
        utf8, _was_guessed = plain_utf8(data)
        text = utf8.decode()

        parse = _parser(path, text)
        table = parse(text)
        if not isinstance(table, dict):
            raise ValueError("expected a config: keys such as problem and protocol, in TOML, YAML or JSON")
        _check_size(table)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except RecursionError:
        raise InputError(f"{path}: it is nested too deeply") from None
    except ValueError as error:
        raise InputError(
            f"{path}: {error}{_IS_PYTHON if path.suffix == '.py' else _advice(text, str(error))}"
        ) from None
    return table


def _parser(path: Path, text: str) -> Callable[[str], Any]:
    """The first line shows the format. The file's name matters only where that could be JSON or YAML."""
    first = _first_line_with_content(text)
    looks_like_json = first.startswith(("{", "//", "/*"))
    is_named_yaml = path.suffix.lower() in (".yaml", ".yml")
    if looks_like_json and not is_named_yaml:
        return _json
    return _yaml if _START_OF_YAML.match(first) else _toml


def _first_line_with_content(text: str) -> str:
    for line in text.splitlines():
        content = line.strip()
        if content and not content.startswith("#"):
            return content
    return ""


def _toml(text: str) -> Any:
    _check_before_parsing(text)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise ValueError(f"not valid TOML: {error}") from None


def _json(text: str) -> Any:
    _check_before_parsing(text)
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise ValueError(f"not valid JSON: {error.msg} (at line {error.lineno}, column {error.colno})") from None


def _yaml(text: str) -> Any:
    from .yaml_text import read_yaml

    return read_yaml(text, _MOST_VALUES)


def _check_before_parsing(text: str) -> None:
    """Refuse TOML or JSON that would be slow to parse, or would be misread."""
    bare = _STRING_OR_COMMENT.sub(_line_breaks_only, text)

    # The time and memory that tomllib takes grow as the square of a key's parts.
    for word in _KEY_OR_VALUE.finditer(bare):
        if word.group().count(".") > DEEPEST_NESTING:
            raise ValueError(f"the key at line {_line(bare, word.start())} is nested more than {DEEPEST_NESTING} deep")

    for numbers in _LIST_OF_NUMBERS.finditer(bare):
        grouped = thousands.grouped_number(numbers["items"])
        if grouped:
            raise ValueError(thousands.complaint(grouped, _line(bare, numbers.start())))


def _line_breaks_only(found: re.Match[str]) -> str:
    """These are kept so that the lines keep their numbers."""
    return "\n" * found.group().count("\n")


def _line(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def _without_repeats(pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    table = {}
    for key, value in pairs:
        if key in table:
            raise ValueError(f"the key {key!r} is given twice in one table")
        table[key] = value
    return table


def _check_size(table: Any) -> None:
    pending = [table]
    seen = 0
    while pending:
        value = pending.pop()
        if not isinstance(value, dict | list):
            continue
        seen += len(value)
        if seen > _MOST_VALUES:
            raise ValueError(f"it holds more than the limit of {_MOST_VALUES:,} values")
        pending.extend(value.values() if isinstance(value, dict) else value)


def _advice(text: str, error: str) -> str:
    """A sentence to add to a parser's error, if the line that it blames has a common slip."""
    line = _line_blamed(text, error)
    if "\\" in line:
        return f". {WINDOWS_PATH}"
    if _CURLY_QUOTE.search(line):
        return '. Use straight quotes (") in place of curly ones.'
    if "Invalid value" in error and _BARE_WORD.search(line):
        return '. Put text in quotes, as in name = "index".'
    return ""


def _line_blamed(text: str, error: str) -> str:
    found = re.search(r"at line (?P<number>\d+)", error)
    if not found:
        return ""
    lines = text.split("\n")
    number = int(found["number"])
    return lines[number - 1] if number <= len(lines) else ""


def parse_assignments(texts: list[str]) -> dict[str, Any]:
    """`key=value` pairs. A value is TOML, or else plain text."""
    assignments = {}
    for text in texts:
        key, equals, value = text.partition("=")
        if not equals or not key.strip():
            raise InputError(f"{text!r} is not of the form key=value, with no spaces around the =")
        try:
            assignments[key.strip()] = _toml(f"value = {value}")["value"]
        except (ValueError, RecursionError) as error:
            is_list_or_table = value.lstrip().startswith(("[", "{"))
            if is_list_or_table:
                raise InputError(f"the value of {key[:60]}: {error}") from None
            assignments[key.strip()] = value
    return assignments
