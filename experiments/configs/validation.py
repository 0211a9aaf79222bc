"""Turn what pydantic rejects into one message with the key, the cause and the remedy."""

import reprlib
from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from typing import Any, TypeVar, get_args

import numpy as np
from pydantic import BaseModel, ValidationError

from ..._errors import InputError, suggest

Model = TypeVar("Model", bound=BaseModel)
# Text such as "1e999999999" must not be written out as a number.
_MOST_DIGITS = 40


def key_path(*parts: object) -> str:
    return ".".join(str(part) for part in parts if part != "")


def python_scalar(value: Any) -> Any:
    """A NumPy scalar as Python's own number, truth value or text, and anything else as it is."""
    return value.item() if isinstance(value, np.generic) else value


def validated(cls: type[Model], values: Mapping[str, Any], where: str) -> Model:
    """The model with these values, or an InputError that names the key below `where`."""
    prepared = {}
    for key, value in values.items():
        _check_key(cls, key, where)
        prepared[key] = _prepared(python_scalar(value), cls.model_fields[key].annotation, key_path(where, key))

    try:
        return cls(**prepared)
    except ValidationError as invalid:
        raise InputError(_explain(invalid.errors()[0], cls, where)) from None


def _check_key(cls: type[BaseModel], key: str, where: str) -> None:
    if key in cls.model_fields:
        return
    if where and key in ("trials", "seed", "title", "target_success", "bit_limit", "round_limit", "inputs"):
        raise InputError(f"{key_path(where, key)}: this key belongs at the top, above the first table")
    raise InputError(f"{key_path(where, key)}: unknown key. {suggest(key, cls.model_fields)}")


def _prepared(value: Any, annotation: Any, place: str) -> Any:
    """Deal with what pydantic would misread: it takes `true` for 1, and refuses "1e4" as a whole number."""
    parts = value if isinstance(value, list) else [value]
    has_truth_value = any(isinstance(part, bool) for part in parts)
    if has_truth_value and not mentions(annotation, bool, Any, list, tuple):
        raise InputError(f"{place}: true and false are not allowed here")

    wants_whole_numbers = mentions(annotation, int) and not mentions(annotation, str)
    if not wants_whole_numbers:
        return value
    return [_whole(part) for part in value] if isinstance(value, list) else _whole(value)


def mentions(annotation: Any, *kinds: Any) -> bool:
    return annotation in kinds or any(mentions(inner, *kinds) for inner in get_args(annotation))


def _whole(value: Any) -> Any:
    """Text such as "1e4" or "10_000" as the whole number that it spells, and anything else as it is."""
    if isinstance(value, str):
        with suppress(ArithmeticError):
            number = Decimal(value.strip())
            if number.adjusted() < _MOST_DIGITS and number == number.to_integral_value():
                return int(number)
    return value


def _explain(error: Mapping[str, Any], cls: type[BaseModel], where: str) -> str:
    key = error["loc"][0] if error["loc"] else ""
    place = key_path(where, key)
    if error["type"] == "missing":
        meaning = cls.model_fields[key].description
        return f"{place}: this key is required" + (f" ({meaning})" if meaning else "")

    if error["type"] == "frozen_instance":
        return f"{place}: {cls.__name__} sets self.{key}, but it is frozen. Declare `{key}` in the class, with its type"

    cause = error["msg"].removeprefix("Value error, ").removeprefix("Input ").partition(", unable to parse")[0]
    if not key or error["type"] == "value_error":
        return f"{place}: {cause}" if place else cause

    given = error["input"].tolist() if isinstance(error["input"], np.ndarray) else error["input"]
    if isinstance(given, Mapping) and {"expr", "search"} & given.keys():
        return f"{place}: `expr` and `search` each stand alone in a table, for a parameter of the problem or a protocol"
    if isinstance(given, list) and error["type"] in ("int_type", "float_type"):
        return f"{place}: takes one number. To try several, write {{ sweep = {reprlib.repr(given)} }}"
    return f"{place}: {cause}, not {reprlib.repr(error['input'])}"
