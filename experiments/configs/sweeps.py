"""Expand `{ sweep = [...] }` tables, at any depth, into their product."""

import math
from collections.abc import Iterator, Mapping
from itertools import chain, islice, product
from typing import Any, TypeGuard

from ..._errors import InputError
from ...graphs.reading.files import is_graph_object
from .validation import key_path, python_scalar

MOST_POINTS = 10_000
DEEPEST_NESTING = 32


def is_table(value: Any) -> TypeGuard[Mapping[str, Any]]:
    """A `dok` matrix, a view of edges and the like are mappings too, but each is one value."""
    return isinstance(value, Mapping) and not is_graph_object(value)


def is_sweep(value: Any) -> bool:
    return is_table(value) and "sweep" in value


def choices(sweep: Mapping[str, Any], where: str) -> list[Any]:
    """The values of a sweep's table. A list that is too long is cut off just past the limit."""
    given = sweep["sweep"]
    dimensions = getattr(given, "ndim", 0) if hasattr(given, "tolist") else 0  # of a NumPy array or a pandas Series
    is_sequence = dimensions > 0 or isinstance(given, list | tuple | range)
    listed: list[Any] = list(islice(given, MOST_POINTS + 1)) if is_sequence else []

    has_other_keys = len(sweep) > 1
    if has_other_keys or not listed:
        raise InputError(f"{where or 'sweep'}: a sweep is a table of one non-empty list, as in {{ sweep = [1, 2] }}")
    if dimensions == 2:
        return [row.tolist() for row in listed]
    return listed


def count(value: Any, where: str, depth: int = 0) -> int:
    """How many variants there are, found without making them."""
    if depth > DEEPEST_NESTING:
        raise InputError(f"{where[:60]}…: nested more than {DEEPEST_NESTING} deep")
    if is_sweep(value):
        total = 0
        for choice in choices(value, where):
            total += count(choice, where, depth + 1)
            if total > MOST_POINTS:
                break
        return total
    return math.prod(count(inner, key_path(where, key), depth + 1) for key, inner in _parts(value))


def variants(value: Any) -> Iterator[Any]:
    """Each variant, with the last sweep changing fastest."""
    if is_sweep(value):
        for choice in choices(value, ""):
            yield from variants(choice)
        return

    parts = _parts(value)
    if not parts:
        yield python_scalar(value)
        return

    variants_of_parts = [variants(inner) for _key, inner in parts]
    for chosen in product(*variants_of_parts):
        if is_table(value):
            yield dict(zip(value, chosen, strict=True))
        else:
            yield list(chosen)


def flatten(description: Mapping[str, Any], where: str = "") -> dict[str, Any]:
    """Nested tables as one, with dotted keys."""
    flat: dict[str, Any] = {}
    for key, value in description.items():
        path = key_path(where, key)
        if is_table(value):
            flat.update(flatten(value, path))
        else:
            flat[path] = value
    return flat


def varying_keys(descriptions: list[Mapping[str, Any]]) -> list[str]:
    """The dotted keys whose value is not the same in all."""
    tables = [flatten(description) for description in descriptions]

    def varies(key: str) -> bool:
        first = tables[0].get(key)
        return any(table.get(key) != first for table in tables)

    all_keys = dict.fromkeys(chain.from_iterable(tables))
    return [key for key in all_keys if varies(key)]


def _parts(value: Any) -> list[tuple[Any, Any]]:
    """The values inside that may hold a sweep, each after its key, or its number from 1."""
    if is_table(value):
        return list(value.items())
    holds_tables = isinstance(value, list) and any(is_table(inner) for inner in value)
    return list(enumerate(value, 1)) if holds_tables else []
