"""Frames as msgpack. Only plain data can be decoded; nothing is ever unpickled."""

from pathlib import Path
from typing import Any

import msgpack
import numpy as np

from ..coding.arrays import Rows
from ..coding.bits import Bits
from .record import Record

_TUPLE, _BIG_INTEGER, _ARRAY, _BITS, _ROWS, _RECORD, _SET, _FROZENSET, _PATH = range(9)


def pack(value: Any) -> bytes:
    packed = msgpack.packb(value, default=_reduce, strict_types=True)
    assert packed is not None
    return packed


def unpack(frame: bytes) -> Any:
    return msgpack.unpackb(frame, ext_hook=_rebuild, strict_map_key=False)


def _reduce(value: Any) -> Any:
    match value:
        case Bits():
            return msgpack.ExtType(_BITS, pack([value._data, len(value)]))
        case np.ndarray() if value.dtype.kind in "biuf":
            return msgpack.ExtType(_ARRAY, pack([value.dtype.str, list(value.shape), value.tobytes()]))
        case Record():
            return msgpack.ExtType(_RECORD, pack(vars(value)))
        case np.generic():
            return value.item()
        case tuple():
            return msgpack.ExtType(_TUPLE, pack(list(value)))
        case int():
            return msgpack.ExtType(_BIG_INTEGER, value.to_bytes(value.bit_length() // 8 + 1, signed=True))
        case Rows():
            return msgpack.ExtType(_ROWS, pack([value.offsets, value.values]))
        case set() | frozenset():
            return msgpack.ExtType(_SET if isinstance(value, set) else _FROZENSET, pack(list(value)))
        case Path():
            return msgpack.ExtType(_PATH, pack(str(value)))
        case dict():
            return dict(value)
    raise TypeError(
        f"a value of type {type(value).__name__} cannot pass between processes; "
        "use numbers, text, Bits, numeric arrays, Records, and lists, tuples, sets or dicts of those"
    )


def _rebuild(code: int, data: bytes) -> Any:
    if code == _BIG_INTEGER:
        return int.from_bytes(data, signed=True)
    parts = unpack(data)
    if code == _BITS:
        return Bits._packed(*parts)
    if code == _ARRAY:
        return np.frombuffer(parts[2], np.dtype(parts[0])).reshape(parts[1]).copy()
    if code == _RECORD:
        return Record(**parts)
    if code == _ROWS:
        return Rows(*parts)
    return {_TUPLE: tuple, _SET: set, _FROZENSET: frozenset, _PATH: Path}[code](parts)
