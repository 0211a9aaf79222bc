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
_OPENERS = {b"\x1f\x8b\x08": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ\0": lzma.open}
_DEEPEST = 3


def unpacked(path: Path) -> bytes:
    _check_size(path.stat().st_size)
    with path.open("rb") as file:
        data = _read_all(file)
    for _ in range(_DEEPEST):
        opener = next((opener for magic, opener in _OPENERS.items() if data.startswith(magic)), None)
        try:
            if data.startswith(b"PK\x03\x04"):
                data = _only_member(data)
            elif opener:
                data = _read_all(opener(io.BytesIO(data)))
        except (EOFError, OSError, zlib.error, lzma.LZMAError, zipfile.BadZipFile):
            raise ValueError("the compressed data is cut off or damaged. Download it again") from None
    if data[257:262] == b"ustar":
        raise ValueError("this is a tar archive. Unpack it, and name the graph's file (out.* from KONECT)")
    return data


def _only_member(data: bytes) -> bytes:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = [one for one in archive.infolist() if not one.is_dir() and "__MACOSX/" not in one.filename]
        if any(one.filename in ("[Content_Types].xml", "mimetype") for one in members):
            raise ValueError("this is a spreadsheet or a document. Save the edges as CSV")
        if len(members) != 1:
            raise ValueError(f"this zip holds {len(members)} files. Unpack it, and name the graph's file")
        _check_size(members[0].file_size)
        try:
            return _read_all(archive.open(members[0]))
        except (RuntimeError, NotImplementedError):
            raise ValueError("this zip is encrypted, or packed in a way that Python cannot read. Unpack it") from None


def _read_all(file: IO[bytes] | Any) -> bytes:
    whole = io.BytesIO()
    while chunk := file.read(1 << 24):
        _check_size(whole.tell() + len(chunk))
        whole.write(chunk)
    return whole.getvalue()


def _check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise ValueError(f"it holds more than the limit of {MOST_BYTES:,} bytes")
