"""Expand `{ sweep = [...] }` tables, at any depth, into their product."""

import math
from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any

from .._errors import InputError
from .validation import key_path

MOST_POINTS = 10_000
DEEPEST_NESTING = 32


def count(value: Any, where: str, depth: int = 0) -> int:
    """How many variants there are, found without making them."""
    if depth > DEEPEST_NESTING:
        raise InputError(f"{where[:60]}…: nested more than {DEEPEST_NESTING} deep")
    if isinstance(value, Mapping) and "sweep" in value:
        choices = value["sweep"]
        if len(value) > 1 or not isinstance(choices, list | tuple | range) or not choices:
            raise InputError(f"{where}: a sweep is a table of one non-empty list, such as {{ sweep = [1, 2] }}")
        total = 0
        for choice in choices:
            total += count(choice, where, depth + 1)
            if total > MOST_POINTS:
                break
        return total
    return math.prod(count(inner, key_path(where, key), depth + 1) for key, inner in _parts(value))


def variants(value: Any) -> Iterator[Any]:
    """Each variant, with the last sweep changing fastest."""
    if isinstance(value, Mapping) and "sweep" in value:
        for choice in value["sweep"]:
            yield from variants(choice)
    elif parts := _parts(value):
        for chosen in product(*(variants(inner) for _, inner in parts)):
            yield dict(zip(value, chosen, strict=True)) if isinstance(value, Mapping) else list(chosen)
    else:
        yield value


def flatten(description: Mapping[str, Any], where: str = "") -> dict[str, Any]:
    """Nested tables as one, with dotted keys."""
    flat: dict[str, Any] = {}
    for key, value in description.items():
        path = key_path(where, key)
        flat |= flatten(value, path) if isinstance(value, Mapping) else {path: value}
    return flat


def varying_keys(descriptions: list[Mapping[str, Any]]) -> list[str]:
    """The dotted keys whose value is not the same in all."""
    flat = [flatten(description) for description in descriptions]
    keys = dict.fromkeys(key for one in flat for key in one)
    return [key for key in keys if any(one.get(key) != flat[0].get(key) for one in flat)]


def _parts(value: Any) -> list[tuple[Any, Any]]:
    if isinstance(value, Mapping):
        return list(value.items())
    holds_tables = isinstance(value, list) and any(isinstance(inner, Mapping) for inner in value)
    return list(enumerate(value, 1)) if holds_tables else []
