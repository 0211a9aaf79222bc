"""Tell a file's format from its content, and read it."""

import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np

from ...coding.text import plain_utf8
from . import declared
from .loaded import Loaded
from .numbers import Lines, is_integer
from .objects import read_with_networkx
from .options import ReadingOptions, flag
from .tables import read_table
from .unpacking import unpacked

_NOT_A_GRAPH = {
    rb"(c\b[^\n]*\n)*+p +(?!edges? |col |sp )[a-z]+ +\d+ +\d+ *\n": "a PACE file, which is not read",
    rb"(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)*<(!doctype html|html|head|body)": "a saved web page, so the download failed",
    rb"version https://git-lfs": "a Git LFS pointer, so the download failed. Fetch it with `git lfs pull`",
    rb"(40\d: |not found\s*$|<\?xml[^>]*>\s*<error)": "a server's error message, so the download failed",
    rb"\*(vertices|network)": "a Pajek file, which is not read. Export it as GraphML or an edge list",
    rb"(\{\s*\"|\[\s*[\[{])": "JSON, which is not read. Export it as GraphML or an edge list",
    rb"(strict\s+)?(di)?graph\s+[^\n\[]*\{": "a Graphviz file, which is not read. Export it as an edge list",
}
_MARKED = {
    "mtx": declared.MTX_BANNER,
    "konect": declared.KONECT_BANNER,
    "dimacs": declared.DIMACS_PROBLEM,
    "graphml": re.compile(rb"<graphml\b"),
    "gexf": re.compile(rb"<gexf\b"),
    "gml": re.compile(rb"^\s*graph\s*\[", re.MULTILINE),
}


def read_file(path: Path, options: ReadingOptions) -> Loaded:
    """Raises ValueError, with the cause and the remedy, for a file that cannot be read for certain."""
    data, format = unpacked(path), options.format
    if format == "zeppelin-binary" or (format is None and declared.looks_like_zeppelin_binary(data)):
        return declared.read_zeppelin_binary(data)
    text, guessed = plain_utf8(data, options.encoding)
    head = text[: 1 << 16].lstrip()
    for pattern, what in _NOT_A_GRAPH.items():
        if re.match(pattern, head, re.IGNORECASE | re.DOTALL):
            raise ValueError(f"this is {what}")
    format = format or next((name for name, mark in _MARKED.items() if mark.search(head)), None)
    loaded = _read_text(text, format, options, [suffix.lower() for suffix in path.suffixes])
    return loaded.noting(
        guessed and f"Read the text as Windows-1252. If names look wrong, give {flag('encoding', 'NAME')}."
    )


def _read_text(text: bytes, format: str | None, options: ReadingOptions, suffixes: list[str]) -> Loaded:
    match format:
        case "mtx" | "konect" | "dimacs":
            return {"mtx": declared.read_mtx, "konect": declared.read_konect, "dimacs": declared.read_dimacs}[format](
                text
            )
        case "graphml" | "gexf" | "gml":
            return read_with_networkx(text, format)
        case "metis":
            return declared.read_metis(Lines.of(text))
        case "zeppelin" | "zeppelin-edges":
            return declared.read_zeppelin(Lines.of(text).filled, typed=format == "zeppelin")
    if format or options.separator or options.columns or options.header is not None or options.names:
        return read_table(text, options)
    lines = Lines.of(text)
    return _read_bare_numbers(text, lines, suffixes) or read_table(text, options, lines)


def _read_bare_numbers(text: bytes, lines: Lines, suffixes: list[str]) -> Loaded | None:
    """METIS and GraphZeppelin files have no mark. None for a file that is to be read as a table."""
    filled = lines.filled
    if not len(filled) or not is_integer(lines.values).all():
        return None
    first, sizes, body = filled.row(0), filled.sizes[1:], filled[1:]
    as_edges = f"If it is an edge list, give {flag('format', 'edges')}"
    if (
        len(first) == 3
        and len(body)
        and np.ptp(sizes) == 0
        and (first[2] >= len(body) if ".mtx" in suffixes else first[2] == len(body) and sizes[0] == 2)
    ):
        return declared.read_mtx(text).noting("It has no banner, but its first line is Matrix Market's.")
    ragged = len(body) > 0 and (sizes.min() < 2 or sizes.max() > sizes.min() + 1)
    named_metis = not {".graph", ".metis"}.isdisjoint(suffixes)
    if 2 <= len(first) <= 4 and len(body) <= first[0]:
        loaded = None
        with suppress(ValueError):
            loaded = declared.read_metis(lines)
        if loaded and (named_metis or ragged or (len(body) and np.ptp(filled.sizes))):
            return loaded
        if loaded and len(body):
            raise ValueError(
                f"it is valid both as METIS and as an edge list. Give {flag('format', 'metis')}. {as_edges}"
            )
        if ragged or (len(body) and (named_metis or (len(first) == 2 < sizes.min() and lines.values.min() > 0))):
            return _saying(lambda: declared.read_metis(lines), "METIS", as_edges)
    if len(first) == 2 and len(body) and (sizes[:-1] == 3).all() and sizes.max() == 3:
        if np.isin(body.column(0), (0, 1, 2)).all():
            return _saying(lambda: declared.read_zeppelin(filled, typed=True), "a GraphZeppelin stream", as_edges)
        if first[1] == len(body):
            raise ValueError("its first line seems to count the vertices and edges. Delete it, or make it a # comment")
    if (most := filled.sizes.max()) > max((least := filled.sizes.min()) + 2, 4):
        raise ValueError(f"its lines hold {least} to {most} numbers, as an adjacency list's do. {as_edges}")
    return None


def _saying(read: Callable[[], Loaded], guess: str, remedy: str) -> Loaded:
    try:
        return read()
    except ValueError as error:
        raise ValueError(f"read as {guess}, {error}. {remedy}") from None
