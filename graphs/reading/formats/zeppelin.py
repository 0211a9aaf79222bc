"""GraphZeppelin's streams of updates, as text and in binary."""

import struct

import numpy as np

from ....coding.arrays import Array
from ..loaded import Loaded, check_count, check_limits, from_updates
from ..numbers import Lines
from .declared import read_ends, read_header

# The third type of record changes no edge, and is passed over.
_INSERT, _DELETE, _OTHER = 0, 1, 2
UPDATE_TYPES = (_INSERT, _DELETE, _OTHER)

# The vertices in 4 bytes and the updates in 8. Then each update is a record.
_HEADER = struct.Struct("<IQ")
_RECORD = np.dtype([("type", "u1"), ("ends", "<u4", 2)])
_UTF_32_MARK = b"\xff\xfe\0\0"


def read_text(lines: Lines, typed: bool) -> Loaded:
    """With `typed`, each update starts with its type. Otherwise all are insertions."""
    vertices, declared = read_header(lines, 2, "the vertices and updates")
    check_limits(vertices, declared)
    check_count(declared, len(lines) - 1, "updates")

    updates = lines[1:]
    if typed:
        updates.require(updates.sizes == 3, "a type and two vertex ids")
        types = updates.column(0)
        updates.require((types >= _INSERT) & (types <= _OTHER), "the type 0 or 1")
    else:
        updates.require(updates.sizes == 2, "two vertex ids")
        types = np.full(len(updates), _INSERT)

    changes_an_edge = types != _OTHER
    pairs = read_ends(updates[changes_an_edge], (vertices, vertices), first=1 if typed else 0, base=0)
    format = "zeppelin" if typed else "zeppelin-edges"
    return from_updates(format, range(vertices), pairs, _signs(types[changes_an_edge]))


def looks_binary(data: bytes) -> bool:
    """It has no magic number. But the count of updates ends in zero bytes, and each update starts with its type."""
    if len(data) < _HEADER.size:
        return False

    # No text has three zero bytes in a row, except in UTF-32.
    header = data[: _HEADER.size]
    if not header.endswith(bytes(3)) or header.startswith(_UTF_32_MARK):
        return False

    first_records = data[_HEADER.size : _HEADER.size + 100 * _RECORD.itemsize]
    return all(byte in UPDATE_TYPES for byte in first_records[:: _RECORD.itemsize])


def read_binary(data: bytes) -> Loaded:
    if len(data) < _HEADER.size:
        raise ValueError("it is too short for a GraphZeppelin header")
    vertices, declared = _HEADER.unpack_from(data)
    check_limits(vertices, declared)
    check_count(_HEADER.size + _RECORD.itemsize * declared, len(data), "bytes")

    records = np.frombuffer(data, _RECORD, offset=_HEADER.size)
    records = records[records["type"] != _OTHER]
    is_wrong = (records["type"] > _DELETE) | (records["ends"] >= vertices).any(axis=1)
    if is_wrong.any():
        raise ValueError(f"update {is_wrong.argmax() + 1:,} is no insertion or deletion on {vertices:,} vertices")
    return from_updates("zeppelin-binary", range(vertices), records["ends"].astype(np.int64), _signs(records["type"]))


def _signs(types: Array) -> Array:
    return np.where(types == _INSERT, 1, -1)
