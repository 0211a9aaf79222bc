"""Frames as msgpack. Only plain data can be decoded; nothing is ever unpickled."""

import importlib
import sys
from collections import Counter, OrderedDict, defaultdict, deque, namedtuple
from collections.abc import Container, Iterable
from functools import cache, partial
from pathlib import Path
from typing import Any

import msgpack
import numpy as np

from ..coding.arrays import Rows
from ..coding.bits import Bits
from ..coding.items import Items
from .record import Record

# The codes of the types that msgpack lacks.
_TUPLE = 0
_BIG_INTEGER = 1
_ARRAY = 2
_BITS = 3
_ROWS = 4
_RECORD = 5
_SET = 6
_FROZENSET = 7
_PATH = 8
_NAMED_TUPLE = 9
_COUNTER = 10
_ORDERED_DICT = 11
_DEFAULT_DICT = 12
_DEQUE = 13
_ITEMS = 14
_PACKED = 15

_NUMERIC_KINDS = "biuf"  # NumPy's letters for booleans, signed and unsigned integers, and floats
_DEFAULT_FACTORIES = {kind.__name__: kind for kind in (int, float, bool, str, list, tuple, set, dict, Counter)}
_BYTES_THAT_HOLD_THE_KIND = 32
_SPARE_BITS = [bytes([count]) for count in range(8)]
_extension = partial(tuple.__new__, msgpack.ExtType)  # as ExtType(code, data), without its slow checks

_importable_modules: Container[str] = ()
_named_tuples: dict[tuple[str, str, tuple[str, ...]], type] = {}


def use_named_tuples(modules: Container[str], pathless: Iterable[type]) -> None:
    """Say where a named tuple's own class may be found: in these modules, or among these classes."""
    global _importable_modules
    _importable_modules = modules
    _named_tuples.update({_name_of(cls): cls for cls in pathless if _is_named_tuple(cls)})


def pack(value: Any) -> bytes:
    packed = msgpack.packb(value, default=_reduce, strict_types=True)
    assert packed is not None
    return packed


def unpack(frame: bytes) -> Any:
    return msgpack.unpackb(frame, ext_hook=_rebuild, strict_map_key=False)


def checked(value: Any) -> Any:
    """The value, in a form that `pack` is sure to take. Raises TypeError or ValueError if there is none."""
    return value if type(value) is bool else msgpack.ExtType(_PACKED, pack(value))


def as_received(value: Any) -> Any:
    """A copy of the value, as it would arrive from another process."""
    return unpack(pack(value))


def kind_of(frame: bytes) -> str:
    """The short text that a frame's list starts with, without unpacking the rest."""
    unpacker = msgpack.Unpacker()
    unpacker.feed(frame[:_BYTES_THAT_HOLD_THE_KIND])
    unpacker.read_array_header()
    return unpacker.unpack()


def _reduce(value: Any) -> Any:
    """Put a value that msgpack does not know in terms that it does. `_rebuild` undoes this."""
    match value:
        case Bits():
            # The most common by far, so it has a plain form: its bytes, and one that counts their spare bits.
            return _extension((_BITS, value.to_bytes() + _SPARE_BITS[-len(value) % 8]))
        case np.ndarray() if value.dtype.kind in _NUMERIC_KINDS:
            return msgpack.ExtType(_ARRAY, pack([value.dtype.str, list(value.shape), value.tobytes()]))
        case Record():
            return msgpack.ExtType(_RECORD, pack(vars(value)))
        case np.generic():
            return value.item()
        case tuple() if _is_named_tuple(type(value)):
            name = _name_of(type(value))
            _named_tuples[name] = type(value)
            return msgpack.ExtType(_NAMED_TUPLE, pack([*name, list(value)]))
        case tuple():
            return msgpack.ExtType(_TUPLE, pack(list(value)))
        case int():
            size = value.bit_length() // 8 + 1  # with room for the sign
            return msgpack.ExtType(_BIG_INTEGER, value.to_bytes(size, signed=True))
        case Rows():
            return msgpack.ExtType(_ROWS, pack([value.offsets, value.values]))
        case Items():
            return msgpack.ExtType(_ITEMS, pack([value.packed, len(value)]))
        case set() | frozenset():
            code = _SET if isinstance(value, set) else _FROZENSET
            # In a fixed order, since that of a set of strings differs from one process to the next.
            return msgpack.ExtType(code, pack(sorted(value, key=pack)))
        case Path():
            return msgpack.ExtType(_PATH, pack(str(value)))
        case Counter():
            return msgpack.ExtType(_COUNTER, pack(dict(value)))
        case OrderedDict():
            return msgpack.ExtType(_ORDERED_DICT, pack(dict(value)))
        case defaultdict() if value.default_factory in _DEFAULT_FACTORIES.values():
            factory_name = getattr(value.default_factory, "__name__", "")
            return msgpack.ExtType(_DEFAULT_DICT, pack([factory_name, dict(value)]))
        case deque():
            return msgpack.ExtType(_DEQUE, pack([list(value), value.maxlen]))
        case dict():
            return dict(value)
    raise TypeError(
        f"a value of type {type(value).__name__} cannot pass between processes; "
        "use numbers, text, Bits, numeric arrays, Records, and lists, tuples, sets or dicts of those"
    )


def _rebuild(code: int, data: bytes) -> Any:
    if code == _BIG_INTEGER:
        return int.from_bytes(data, signed=True)

    if code == _BITS:
        whole_bytes, spare = data[:-1], data[-1]
        return (Bits.from_bytes if spare else Bits._packed)(whole_bytes, 8 * len(whole_bytes) - spare)

    parts = unpack(data)
    if code == _PACKED:
        return parts
    if code == _ARRAY:
        dtype, shape, contents = parts
        return np.frombuffer(contents, np.dtype(dtype)).reshape(shape).copy()
    if code == _RECORD:
        return Record(**parts)
    if code == _ROWS:
        return Rows(*parts)
    if code == _ITEMS:
        return Items(*parts)
    if code == _NAMED_TUPLE:
        module_name, name, fields, values = parts
        # This passes over the class's own `__new__`, which has run on these values already.
        return tuple.__new__(_named_tuple_class(module_name, name, fields), values)
    if code == _DEFAULT_DICT:
        factory_name, entries = parts
        return defaultdict(_DEFAULT_FACTORIES[factory_name], entries)
    if code == _DEQUE:
        return deque(*parts)
    return _MADE_FROM_ONE_PART[code](parts)


_MADE_FROM_ONE_PART = {
    _TUPLE: tuple,
    _SET: set,
    _FROZENSET: frozenset,
    _PATH: Path,
    _COUNTER: Counter,
    _ORDERED_DICT: OrderedDict,
}


def _is_named_tuple(cls: Any) -> bool:
    return isinstance(cls, type) and issubclass(cls, tuple) and hasattr(cls, "_fields") and hasattr(cls, "_make")


def _name_of(cls: Any) -> tuple[str, str, tuple[str, ...]]:
    return cls.__module__, cls.__qualname__, cls._fields


def _named_tuple_class(module_name: str, name: str, fields: tuple[str, ...]) -> Any:
    """The user's own class, with its methods, where this process has it. Otherwise one with the same fields."""
    may_import = module_name in _importable_modules
    found: Any = importlib.import_module(module_name) if may_import else sys.modules.get(module_name)
    name_parts = name.split(".")
    for part in name_parts:
        found = getattr(found, part, None)
    if _is_named_tuple(found) and found._fields == fields:
        return found

    if (module_name, name, fields) in _named_tuples:
        return _named_tuples[module_name, name, fields]
    return _stand_in(name_parts[-1], fields)


@cache
def _stand_in(name: str, fields: tuple[str, ...]) -> type:
    return namedtuple(name, fields, rename=True)
