"""Get at the bytes of a file that may be compressed."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import IO, Any

from .readings import picked

MOST_BYTES = 2 << 30
_CHUNK_BYTES = 1 << 24
# A compressed file may hold another, to this depth.
_MOST_LAYERS = 3

# Each kind of file is known by its first bytes, except tar, whose mark comes later.
OPENERS = {b"\x1f\x8b\x08": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ\0": lzma.open}
ZIP_MARK = b"PK\x03\x04"
_TAR_MARK, _TAR_MARK_OFFSET = b"ustar", 257
# What comes with a graph in an archive: words for the reader, KONECT's metadata, and what macOS adds.
_NO_GRAPH = re.compile(
    r"(^|/)(read_?me|licen[cs]e|copying|citation|changelog|meta\.|ent\.|\.)[^/]*$|\.(html?|md|pdf|bib|png|jpe?g)$|__MACOSX/",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Content:
    data: bytes
    name: str
    """The file's, or that of the member of an archive."""
    notes: tuple[str, ...] = ()
    was_picked: bool = False


def unpacked(path: Path, pick: str | None = None) -> Content:
    """`pick` chooses among the files of an archive that holds several."""
    _check_size(path.stat().st_size)
    with path.open("rb") as file:
        content = Content(_read_all(file), path.name)

    try:
        for _ in range(_MOST_LAYERS):
            content = _unpack_one_layer(content, None if content.was_picked else pick)
    except (EOFError, OSError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError):
        raise ValueError("the compressed data is cut off or damaged. Download it again") from None
    return content


def is_npz(data: bytes) -> bool:
    """NumPy's archives are zips of arrays."""
    if not data.startswith(ZIP_MARK) or not zipfile.is_zipfile(io.BytesIO(data)):
        return False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        _check_size(sum(member.file_size for member in archive.infolist()))
        return all(name.endswith(".npy") for name in archive.namelist())


def _unpack_one_layer(content: Content, pick: str | None) -> Content:
    """Data that is not packed comes back as it is."""
    data = content.data
    if data.startswith(ZIP_MARK) and not is_npz(data):
        return _from_zip(content, pick)
    if data.startswith(_TAR_MARK, _TAR_MARK_OFFSET):
        return _from_tar(content, pick)
    for mark, opener in OPENERS.items():
        if data.startswith(mark):
            return replace(content, data=_read_all(opener(io.BytesIO(data))))
    return content


def _from_zip(content: Content, pick: str | None) -> Content:
    with zipfile.ZipFile(io.BytesIO(content.data)) as archive:
        names = [entry.filename for entry in archive.infolist() if not entry.is_dir()]
        if "[Content_Types].xml" in names or "mimetype" in names:
            raise ValueError("this is a spreadsheet or a document. Save the edges as CSV")

        name, member = _choose_member(content, names, pick)
        _check_size(archive.getinfo(name).file_size)
        try:
            return replace(member, data=_read_all(archive.open(name)))
        except (RuntimeError, NotImplementedError):
            raise ValueError("this zip is encrypted, or packed in a way that Python cannot read. Unpack it") from None


def _from_tar(content: Content, pick: str | None) -> Content:
    with tarfile.open(fileobj=io.BytesIO(content.data)) as archive:
        name, member = _choose_member(content, [entry.name for entry in archive if entry.isfile()], pick)
        return replace(member, data=_read_all(archive.extractfile(name)))


def _choose_member(archive: Content, names: list[str], pick: str | None) -> tuple[str, Content]:
    """The graph's name in the archive, and all of its content but the data."""
    graphs = [name for name in names if not _NO_GRAPH.search(name)] or names
    if not graphs:
        raise ValueError("this archive holds no files")

    # With one file there is nothing to pick, and the pick is left for the graphs in that file.
    is_picked = len(graphs) > 1 or pick in graphs
    name = graphs[picked(graphs, pick, "file")] if is_picked else graphs[0]
    notes = (f"Read {name!r}, of the {len(names):,} files in the archive.",) if len(names) > 1 else ()
    return name, Content(b"", PurePosixPath(name).name, archive.notes + notes, archive.was_picked or is_picked)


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
