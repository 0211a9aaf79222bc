"""The config key `inputs`: a file of JSON Lines, whose inputs are run in turn in place of drawn ones."""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..._errors import InputError
from ...coding.text import plain_utf8
from ...players.problem import Instance, Problem
from ...problems.indexed import Indexed
from ...problems.inputs.space import InputSpace
from . import catalogue

MOST_BYTES = 256 << 20
MOST_LINES = 1_000_000


@dataclass(frozen=True)
class GivenInputs:
    name: str
    """The file's, as the user typed it."""
    digest: str
    inputs: list[Any]
    """In the form that the problem's `InputSpace` gives them."""
    instances: list[Instance]


def input_space(problem: Problem) -> InputSpace[Any, Any]:
    # A subclass may promise more than its parent, so it does not inherit the parent's inputs.
    entry = catalogue.PROBLEMS.get(catalogue.name_of(type(problem)) or "")
    space = catalogue.load(entry.inputs if entry else catalogue.OWN_INPUTS)
    if type(problem) is Indexed:
        return space(problem, input_space(problem.of) if problem.of else None)
    return space(problem)


def read_inputs(path: Path, name: str, problem: Problem) -> GivenInputs:
    text = _read_text(path, name)
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    if not lines:
        raise InputError(f"inputs: {name} is empty. It needs a JSON object on each line.")
    if len(lines) > MOST_LINES:
        raise InputError(f"inputs: {name} is over the limit of {MOST_LINES:,} lines.")

    space = input_space(problem)
    inputs, instances = [], []
    for number, line in lines:
        try:
            inputs.append(space.parse(_json_object(line)))
            instances.append(space.instance(inputs[-1]))
        except ValueError as error:
            raise InputError(f"inputs: {name}, line {number}: {error}") from None
    return GivenInputs(name, hashlib.sha256(text.encode()).hexdigest()[:16], inputs, instances)


def _read_text(path: Path, name: str) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
        if len(data) > MOST_BYTES:
            raise ValueError(f"it is over the limit of {MOST_BYTES >> 20} MiB")
        utf8, _was_guessed = plain_utf8(data)
        return utf8.decode()
    except OSError as error:
        raise InputError(f"inputs: {path}: {error.strerror}. Paths are relative to the config.") from None
    except ValueError as error:
        raise InputError(f"inputs: {name}: {error}") from None


def _json_object(line: str) -> dict[str, Any]:
    form = 'Each line is one whole JSON object, such as {"alice": "0110", "bob": "0111"}'
    try:
        value = json.loads(line, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise ValueError(f"it is not JSON at column {error.colno}. {form}") from None
    except RecursionError:
        raise ValueError("it is nested too deeply") from None
    if not isinstance(value, dict):
        raise ValueError(f"it is not a JSON object. {form}")
    return value


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise ValueError(f"the key {key!r} comes twice")
        table[key] = value
    return table
