"""Decide how a file is to be read, and read it.

A file that names its format is read in that format. Any other is shown to each recogniser, which says how well its
own reading fits, and why. The reading that fits best is taken only if it fits fairly, and no other fits as well.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ...coding.text import plain_utf8
from .formats import declared, libraries, zeppelin
from .loaded import Loaded
from .options import ReadingOptions, flag, refuse_unused
from .readings import AmbiguousError, Fit, Reading, as_advice, refusal
from .recognisers import columns, headers, marks, vertex_rows
from .recognisers.suspect import Suspect
from .tables.fields import refuse_leading_error_cell
from .unpacking import is_npz, unpacked

Recogniser = Callable[[Suspect], Iterator[Reading]]

_OF_HEADERS: list[Recogniser] = [
    headers.matrix_market,
    headers.metis,
    headers.zeppelin_stream,
    headers.counted_edges,
    headers.dyngraph,
    headers.tagged_lines,
    headers.graph6,
]
_OF_ROWS: list[Recogniser] = [
    vertex_rows.adjacency_list,
    vertex_rows.numbered_neighbours,
    vertex_rows.adjacency_matrix,
    vertex_rows.table_of_nodes,
    vertex_rows.sif,
]
_TABLES = (None, "edges", "csv")


def read_file(path: Path, options: ReadingOptions) -> Loaded:
    """Raises ValueError, with the cause and the remedy, for a file that cannot be read for certain."""
    try:
        content = unpacked(path, options.pick)
    except AmbiguousError as error:
        raise refusal(error.doubt, b"", error.readings) from None
    if content.was_picked:
        options = options.adding({"pick": None})

    loaded = _read_bytes(content.data, options, [suffix.lower() for suffix in Path(content.name).suffixes])
    refuse_unused(options, loaded.format)
    return loaded.noting(*content.notes)


def _read_bytes(data: bytes, options: ReadingOptions, suffixes: list[str]) -> Loaded:
    if options.format == "npz" or is_npz(data):
        return libraries.read_npz(data, options.bipartite)
    if options.format is None:
        marks.refuse_rare_binary(data)
    if options.format == "zeppelin-binary" or (options.format is None and zeppelin.looks_binary(data)):
        return zeppelin.read_binary(data)

    text, encoding_was_guessed = plain_utf8(data, options.encoding)
    head = text[: declared.HEAD_BYTES].lstrip()
    marks.refuse_failed_download(head)
    options = options.adding({"format": options.format or marks.marked_format(head)})
    if options.format is None:
        marks.refuse_rare_text(head, suffixes)
    if not options.names and options.format not in ("graphml", "gexf", "gml", "dot"):
        refuse_leading_error_cell(text)

    file = Suspect(text, options, suffixes)
    loaded = _read_best(file) if options.format in _TABLES else _read(file, {})
    if encoding_was_guessed:
        return loaded.noting(f"Read the text as Windows-1252. If names look wrong, give {flag('encoding', 'NAME')}.")
    return loaded


def _recognisers(file: Suspect) -> list[Recogniser]:
    """Those whose question the user's options have left open."""
    given = file.options.given()
    # `--format edges` says that the ends are the first two columns, unless a header names others.
    ends_are_given = "columns" in given or "operations" in given
    is_plain_list = ends_are_given or file.options.format == "edges"

    found: list[Recogniser] = []
    if not given & {"format", "columns", "operations", "header", "separator", "names"}:
        found += _OF_HEADERS
    if not given & {"format", "columns", "operations"}:
        found += _OF_ROWS
    if "columns" not in given:
        found.append(columns.unclear_header)
    if not is_plain_list:
        found.append(columns.leading_column)
    if "header" not in given and file.options.format != "edges":
        found.append(columns.numbered_header)
    if "operations" not in given and file.options.format != "edges":
        found.append(columns.operations)
    if not given & {"format", "columns", "operations", "bipartite"}:
        found.append(columns.matrix_entries)
    if "bipartite" not in given:
        found.append(columns.two_sides)
    return found


def _read_best(file: Suspect) -> Loaded:
    rivals = [reading for recognise in _recognisers(file) for reading in recognise(file)]
    if not rivals:
        return _read(file, {})

    plain = columns.edge_list(file)
    readings = sorted([*rivals, plain], key=lambda reading: -reading.fit)
    best, *tied = [reading for reading in readings if reading.fit == readings[0].fit]
    outcome = file.attempt(**best.flags)
    is_alone = all(_same_graph(outcome, file.attempt(**other.flags)) for other in tied)

    if best.fit > Fit.SLIGHT and is_alone and isinstance(outcome, Loaded | AmbiguousError):
        return _read(file, best.flags).noting(*_notes_on_choice(file, best, rivals))
    if best is plain and is_alone and best.fit > Fit.SLIGHT and not any(file.reads_with(**one.flags) for one in rivals):
        return _read(file, {})

    # To be chosen, the plain reading needs the flags that rule out each rival.
    flags = {key: value for rival in rivals for key, value in rival.otherwise.items()}
    offered = [replace(reading, flags=flags) if reading is plain else reading for reading in readings]
    readable = sum(file.reads_with(**reading.flags) for reading in offered)
    raise _refusal(
        file, "it can be read in more than one way" if readable > 1 else "it fits no format for certain", offered
    )


def _read(file: Suspect, flags: Mapping[str, Any]) -> Loaded:
    outcome = file.attempt(**flags)
    if isinstance(outcome, AmbiguousError):
        readings = [replace(reading, flags={**flags, **reading.flags}) for reading in outcome.readings]
        raise _refusal(file, outcome.doubt, readings)
    if isinstance(outcome, ValueError):
        raise outcome
    return outcome


def _same_graph(one: Loaded | ValueError, other: Loaded | ValueError) -> bool:
    """Whether it does not matter which of two readings is meant."""
    if (
        isinstance(one, ValueError)
        or isinstance(other, ValueError)
        or one.updates is not None
        or other.updates is not None
    ):
        return False
    first, second = one.graph, other.graph
    if first.vertices != second.vertices or len(first.edges) != len(second.edges):
        return False
    same_names = all(first.name(vertex) == second.name(vertex) for vertex in range(first.vertices))
    return same_names and bool(np.all(first.has_edges(second.edges)))


def _notes_on_choice(file: Suspect, best: Reading, rivals: list[Reading]) -> Iterator[str]:
    """Why this reading won, and how to ask for each other one that the same bytes allow."""
    if best.evidence:
        yield f"Took it for {best.what}: {best.evidence}."
    for rival in rivals:
        if rival is not best and file.reads_with(**rival.flags):
            yield f"It could also be read as {rival.what}: {rival.evidence}. For that, give {as_advice(rival.flags)}."


def _refusal(file: Suspect, doubt: str, readings: list[Reading]) -> ValueError:
    outcomes = []
    for reading in readings:
        outcome = file.attempt(**reading.flags)
        if isinstance(outcome, Loaded):
            outcomes.append(f"That gives {outcome.graph.vertices:,} vertices and {len(outcome.graph.edges):,} edges.")
        elif isinstance(outcome, AmbiguousError):
            outcomes.append(f"That leaves a question: {outcome.doubt}.")
        else:
            outcomes.append(f"That fails: {outcome}.")
    return refusal(doubt, file.text, readings, outcomes)
