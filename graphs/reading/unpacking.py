"""Get at the bytes of a file that may be compressed."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from pathlib import Path
from typing import IO, Any

MOST_BYTES = 2 << 30
_CHUNK_BYTES = 1 << 24
# A compressed file may hold another, to this depth.
_MOST_LAYERS = 3

# Each kind of file is known by its first bytes, except tar, whose mark comes later.
OPENERS = {b"\x1f\x8b\x08": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ\0": lzma.open}
ZIP_MARK = b"PK\x03\x04"
_TAR_MARK, _TAR_MARK_OFFSET = b"ustar", 257


def unpacked(path: Path) -> bytes:
    _check_size(path.stat().st_size)
    with path.open("rb") as file:
        data = _read_all(file)

    try:
        for _ in range(_MOST_LAYERS):
            data = _unpack_one_layer(data)
    except (EOFError, OSError, zlib.error, lzma.LZMAError, zipfile.BadZipFile):
        raise ValueError("the compressed data is cut off or damaged. Download it again") from None

    if data.startswith(_TAR_MARK, _TAR_MARK_OFFSET):
        raise ValueError("this is a tar archive. Unpack it, and name the graph's file (out.* from KONECT)")
    return data


def _unpack_one_layer(data: bytes) -> bytes:
    """Data that is not compressed comes back as it is."""
    if data.startswith(ZIP_MARK):
        return _only_member(data)
    for mark, opener in OPENERS.items():
        if data.startswith(mark):
            return _read_all(opener(io.BytesIO(data)))
    return data


def _only_member(data: bytes) -> bytes:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        files = [entry for entry in archive.infolist() if not entry.is_dir()]
        # macOS adds a folder of its own to the zips that it makes.
        members = [file for file in files if "__MACOSX/" not in file.filename]

        is_office_file = any(member.filename in ("[Content_Types].xml", "mimetype") for member in members)
        if is_office_file:
            raise ValueError("this is a spreadsheet or a document. Save the edges as CSV")
        if len(members) != 1:
            raise ValueError(f"this zip holds {len(members)} files. Unpack it, and name the graph's file")

        _check_size(members[0].file_size)
        try:
            return _read_all(archive.open(members[0]))
        except (RuntimeError, NotImplementedError):
            raise ValueError("this zip is encrypted, or packed in a way that Python cannot read. Unpack it") from None


def _read_all(file: IO[bytes] | Any) -> bytes:
    """Read in chunks, so that data past the limit is refused before it fills the memory."""
    whole = io.BytesIO()
    while chunk := file.read(_CHUNK_BYTES):
        _check_size(whole.tell() + len(chunk))
        whole.write(chunk)
    return whole.getvalue()


def _check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise ValueError(f"it holds more than the limit of {MOST_BYTES:,} bytes")
