"""Read a config's text, in TOML, YAML or JSON, and values typed on the command line."""

import json
import re
import tomllib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from .._errors import InputError
from ..coding.text import plain_utf8

MOST_BYTES = 1 << 20
_MOST_VALUES = 200_000
WINDOWS_PATH = 'Write a Windows path with forward slashes, as in "C:/data/graph.txt", or double each backslash.'


def read_config(path: Path) -> dict[str, Any]:
    text = ""
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
        if len(data) > MOST_BYTES:
            raise ValueError(f"a config is limited to {MOST_BYTES:,} bytes")
        text = plain_utf8(data)[0].decode()
        table = _parser(path, text)(text)
        if not isinstance(table, dict):
            raise ValueError("expected a config: keys such as problem and protocol, in TOML, YAML or JSON")
        _check_size(table)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except RecursionError:
        raise InputError(f"{path}: it is nested too deeply") from None
    except ValueError as error:
        raise InputError(f"{path}: {error}{_advice(text, str(error))}") from None
    return table


def _parser(path: Path, text: str) -> Callable[[str], Any]:
    """The content decides, by its first line that is no comment."""
    first = next((line.strip() for line in text.splitlines() if line.strip() and line.strip()[0] != "#"), "")
    if first.startswith(("{", "//", "/*")) and path.suffix.lower() not in (".yaml", ".yml"):
        return _json
    return _yaml if re.match(r"""---|%YAML|\{|["']?[\w-]+["']?\s*:""", first) else _toml


def _toml(text: str) -> Any:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise ValueError(f"not valid TOML: {error}") from None


def _json(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise ValueError(f"not valid JSON: {error.msg} (at line {error.lineno}, column {error.colno})") from None


def _yaml(text: str) -> Any:
    import yaml

    class Loader(yaml.SafeLoader):
        def construct_mapping(self, node: Any, deep: bool = False) -> Any:
            _without_repeats((str(key.value), None) for key, _ in node.value if key.value != "<<")
            return super().construct_mapping(node, deep)

    # YAML 1.1 reads 010 as 8 and 1:30 as 90. Left as text, they become 10 and an error.
    Loader.add_constructor("tag:yaml.org,2002:int", lambda _, node: _decimal_or_text(str(node.value)))
    Loader.add_constructor("tag:yaml.org,2002:timestamp", lambda _, node: node.value)
    try:
        return yaml.load(text, Loader)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f" (at line {mark.line + 1}, column {mark.column + 1})" if mark else ""
        raise ValueError(f"not valid YAML: {getattr(error, 'problem', error)}{place}") from None


def _decimal_or_text(text: str) -> int | str:
    return int(text.replace("_", "")) if re.fullmatch(r"[+-]?[\d_]+", text) else text


def _without_repeats(pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    table = {}
    for key, value in pairs:
        if key in table:
            raise ValueError(f"the key {key!r} is given twice in one table")
        table[key] = value
    return table


def _check_size(table: Any) -> None:
    """YAML's aliases can make a short text stand for an endless one."""
    pending, seen = [table], 0
    while pending:
        value = pending.pop()
        parts = list(value.values()) if isinstance(value, dict) else value if isinstance(value, list) else []
        if (seen := seen + len(parts)) > _MOST_VALUES:
            raise ValueError(f"it holds more than the limit of {_MOST_VALUES:,} values")
        pending += parts


def _advice(text: str, error: str) -> str:
    found = re.search(r"at line (\d+)", error)
    line = "".join(text.split("\n")[int(found[1]) - 1 :][:1]) if found else ""
    if "\\" in line:
        return f". {WINDOWS_PATH}"
    return '. Use straight quotes (") in place of curly ones.' if re.search("[“”„‘’]", line) else ""


def parse_assignments(texts: list[str]) -> dict[str, Any]:
    """`key=value` pairs. A value is TOML, or else plain text."""
    assignments = {}
    for text in texts:
        key, equals, value = text.partition("=")
        if not equals or not key.strip():
            raise InputError(f"{text!r} is not of the form key=value, with no spaces around the =")
        try:
            assignments[key.strip()] = tomllib.loads(f"value = {value}")["value"]
        except (ValueError, RecursionError) as error:
            if value.lstrip().startswith(("[", "{")):
                raise InputError(f"the value of {key} is not valid TOML: {error}") from None
            assignments[key.strip()] = value
    return assignments
