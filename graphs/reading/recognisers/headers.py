"""Recognisers of the formats that have no mark, but start with counts or tag each line."""

import re
from collections.abc import Iterator

import numpy as np

from ..formats import counted, zeppelin
from ..formats.libraries import graph6_size
from ..numbers import Lines, is_integer
from ..readings import Fit, Reading
from .suspect import Suspect

# In fewer rows than this, a first line often looks like counts by accident.
_MANY_ROWS = 10


def matrix_market(file: Suspect) -> Iterator[Reading]:
    """With no banner, its first line gives the rows, columns and entries, and the entries follow."""
    lines = file.numbers
    if lines is None or lines.sizes[0] != 3 or len(lines) < 2 or not _all_one_size(lines[1:]):
        return
    (rows, columns, entries), body = lines.row(0), lines[1:]
    what, evidence = "Matrix Market with no banner", "the first line counts the rows, columns and entries"

    # With too few entries it is still one, and will be refused as cut off.
    if ".mtx" in file.suffixes and entries >= len(body) and (rows == columns or _within(body, rows, columns)):
        yield Reading(what, {"format": "mtx"}, evidence, Fit.STRONG)
    elif entries == len(body) and file.reads_with(format="mtx"):
        is_telling = rows == columns or len(body) >= _MANY_ROWS
        fit = Fit.STRONG if body.sizes[0] == 2 else Fit.FAIR if is_telling else Fit.SLIGHT
        yield Reading(what, {"format": "mtx"}, evidence, fit)


def metis(file: Suspect) -> Iterator[Reading]:
    """Its first line counts the vertices and edges, and then each vertex has a line of its neighbours."""
    lines = file.numbers
    if lines is None or not 2 <= lines.sizes[0] <= 4 or len(lines) - 1 > lines.row(0)[0]:
        return
    is_named = ".graph" in file.suffixes or ".metis" in file.suffixes
    is_even = _all_one_size(lines)

    if file.reads_with(format="metis"):
        if is_named or len(lines) > 1 or not is_even:
            fit = Fit.STRONG if is_named or not is_even else Fit.FAIR
            yield Reading("METIS", {"format": "metis"}, "the counts fit, and each edge is listed at both ends", fit)
        return
    if len(lines) == 1:
        return

    has_each_line = len(file.scan) - 1 == lines.row(0)[0]
    is_directed = file.reads_with(format="metis-directed")
    if is_directed:
        fit = Fit.FAIR if has_each_line and (is_named or not is_even) else Fit.SLIGHT
        evidence = "the counts fit, but some edges are listed at one end only"
        yield Reading("METIS with directed edges", {"format": "metis-directed"}, evidence, fit)
    if not (is_directed and has_each_line) and not is_even and _seems_meant_as_metis(file, lines, is_named):
        yield Reading("METIS", {"format": "metis"}, "the first line may count the vertices and edges")


def _seems_meant_as_metis(file: Suspect, lines: Lines, is_named: bool) -> bool:
    """Whether a file that is not valid METIS is more likely a damaged one than a list of edges."""
    shortest, longest = lines.sizes[1:].min(), lines.sizes[1:].max()
    # An edge list's lines have two ids, and differ at most by a weight and a time.
    is_ragged = shortest < 2 or longest > shortest + 2
    only_header_is_a_pair = lines.sizes[0] == 2 and shortest > 2 and lines.values.min() > 0
    return is_named or ((is_ragged or only_header_is_a_pair) and not file.reads_with(format="counted-edges"))


def zeppelin_stream(file: Suspect) -> Iterator[Reading]:
    """It counts its vertices and updates, and then each line has a type and two ids."""
    lines = file.numbers
    if lines is None or lines.sizes[0] != 2 or len(lines) < 2:
        return
    body = lines[1:]
    # The last line may be short, in a file that was cut off.
    has_triples = (body.sizes[:-1] == 3).all() and body.sizes.max() == 3
    if not (has_triples and np.isin(body.column(0), zeppelin.UPDATE_TYPES).all() and is_integer(body.values).all()):
        return

    # Counted edges with weights look the same, if all start at the vertices 0, 1 and 2.
    starts_by_inserting = body.row(0)[0] == 0
    if file.reads_with(format="zeppelin") or (starts_by_inserting and not file.reads_with(format="counted-edges")):
        evidence = "two counts, then a type and two ids a line"
        fit = Fit.STRONG if starts_by_inserting else Fit.FAIR
        yield Reading("a GraphZeppelin stream", {"format": "zeppelin"}, evidence, fit)
    elif starts_by_inserting:
        yield Reading("a GraphZeppelin stream", {"format": "zeppelin"}, "the first column may be each update's type")


def counted_edges(file: Suspect) -> Iterator[Reading]:
    """The vertices and edges are counted above the edges."""
    lines = counted.counted_lines(file.text, file.split_at)
    # Words may follow the counts, such as the graph's name.
    if len(lines) < 2 or not (is_integer(lines[:2].column(0)).all() and all(is_integer(np.array(lines.row(0)[:2])))):
        return
    vertices, declared, edges = counted.split_counts(lines)
    what, flags = "edges under their counts", {"format": "counted-edges"}
    if not len(edges) or edges.sizes.min() < 2:
        return

    if declared is None:
        # The one count may as well be that of the edges.
        fit = Fit.FAIR if vertices != len(edges) and file.reads_with(**flags) else Fit.SLIGHT
        yield Reading(what, flags, f"the first line may count {vertices:,} vertices", fit)
    elif len(edges) in (declared, 2 * declared) and file.reads_with(**flags):
        stands_out = lines.sizes[0] != edges.sizes[0] and _all_one_size(edges)
        is_bare = lines.sizes[0] == 2 and len(edges) == declared and _within(edges, vertices, vertices)
        fit = Fit.FAIR if stands_out or is_bare or len(edges) >= _MANY_ROWS else Fit.SLIGHT
        yield Reading(what, flags, f"the top counts {vertices:,} vertices and {declared:,} edges, which fits", fit)
    elif _seem_counts(lines, vertices, declared, edges):
        # These are counts, of a file that has lost or gained lines.
        yield Reading(what, flags, f"no later id is above {vertices:,}, so the first line may be counts")


def _seem_counts(lines: Lines, vertices: int, declared: int, edges: Lines) -> bool:
    """Whether the first number is that of the vertices, in a line that is unlike the edges below it."""
    is_unlike = lines.sizes[0] != edges.sizes[0] or (declared > vertices + 1 and lines.sizes[0] <= 2)
    return bool(is_unlike) and len(edges) >= _MANY_ROWS and _reach(edges, vertices)


def dyngraph(file: Suspect) -> Iterator[Reading]:
    header = counted.DYNGRAPH_HEADER.match(file.text)
    lines = file.numbers
    if header and lines is not None and lines.sizes.min() >= 3 and np.isin(lines.column(0), (0, 1)).all():
        is_telling = len(lines) > 2 and file.reads_with(format="dyngraph") and lines.row(0)[0] == 1
        evidence = "a comment of two counts, then 1 or 0 and two ids a line"
        yield Reading("a stream of updates", {"format": "dyngraph"}, evidence, Fit.STRONG if is_telling else Fit.FAIR)


def tagged_lines(file: Suspect) -> Iterator[Reading]:
    if not re.search(r"^\s*v\s+\d", "\n".join(file.head), re.MULTILINE):
        return
    lines = file.scan.filled
    is_graph, is_vertex, is_edge = (counted.is_tagged(lines, tag) for tag in "tve")
    if (is_graph | is_vertex | is_edge).all() and is_edge.any() and (lines.sizes[is_edge] >= 3).all():
        yield Reading("tagged lines", {"format": "tagged"}, "each line starts with t, v or e", Fit.STRONG)


def graph6(file: Suspect) -> Iterator[Reading]:
    """Its first characters give the number of vertices, and so the length of the line."""
    line = file.head[0].strip().encode() if file.head else b""
    if not re.fullmatch(rb":?[?-~]+", line):
        return
    vertices, length = graph6_size(line)
    bits = vertices * (vertices - 1) // 2
    has_its_length = len(line) == length + (bits + 5) // 6
    are_all_words = all(len(other.split()) <= 1 and "," not in other for other in file.head)
    if are_all_words and (has_its_length or line.startswith(b":") or ".g6" in file.suffixes):
        yield Reading("graph6", {"format": "graph6"}, "a line is one word, of the letters that it uses", Fit.STRONG)


def _reach(edges: Lines, vertices: int) -> bool:
    """Whether the largest id is that of the last vertex, counted from 0 or from 1."""
    return max(edges.column(0).max(), edges.column(1).max()) in (vertices - 1, vertices)


def _all_one_size(lines: Lines) -> bool:
    return lines.sizes.min() == lines.sizes.max()


def _within(edges: Lines, rows: int, columns: int) -> bool:
    return edges.column(0).max() <= rows and edges.column(1).max() <= columns
