"""Edges that follow a count or a list of the vertices: plain counts, tagged lines and Pajek."""

import re

import numpy as np

from ....coding.arrays import Array
from ..loaded import Loaded, check_count, check_limits, from_pairs, from_updates, numbered
from ..numbers import LETTER, Lines, Scan
from ..readings import picked
from .declared import IGNORED_WEIGHTS, read_ends, read_header

# Such as "# 6 5", which counts the vertices and the updates.
DYNGRAPH_HEADER = re.compile(rb"\s*#[ \t]*(?P<vertices>\d+)[ \t]+(?P<updates>\d+)[ \t]*\n")
_FIRST_SEPARATOR = re.compile(rb"(?:\s*[#%][^\n]*)*+\s*\d+([,;|])")
_PAJEK_SECTION = re.compile(rb"^[ \t]*\*([a-z]+)([^\n]*)", re.IGNORECASE | re.MULTILINE)
_PAJEK_VERTEX = re.compile(r'^[ \t]*(\d+)[ \t]+(?:"([^"\n]*)"|(\S+))', re.MULTILINE)


def counted_lines(text: bytes, scan: Scan) -> Lines:
    """The lines that are not blank, split at the separator that follows the first count."""
    separated = _FIRST_SEPARATOR.match(text)
    return scan(separated[1].decode() if separated else " ").filled


def split_counts(lines: Lines) -> tuple[int, int | None, Lines]:
    """The count of vertices, that of edges if there is one, and the edges. The counts take one line or two."""
    (vertices,) = read_header(lines, 1, "the number of vertices")
    if lines.sizes[0] > 1:
        return vertices, read_header(lines, 2, "the vertices and edges")[1], lines[1:]
    if len(lines) > 1 and lines.sizes[1] == 1:
        return vertices, read_header(lines[1:], 1, "the number of edges")[0], lines[2:]
    return vertices, None, lines[1:]


def read_counted(lines: Lines) -> Loaded:
    vertices, declared, edges = split_counts(lines)
    check_limits(vertices, declared or 0)
    ids = edges.integers(range(2), "two vertex ids")
    loaded = _on_counted_vertices(vertices, ids)

    # A file may list both directions of each edge that it counts.
    if declared is not None and not len(edges) == 2 * declared == 2 * len(loaded.graph.edges):
        check_count(declared, len(edges), "edges")
    return loaded.noting(IGNORED_WEIGHTS) if (edges.sizes > 2).any() else loaded


def _on_counted_vertices(vertices: int, ids: Array) -> Loaded:
    """The ids count from 0 or from 1, or else all the vertices must be among them."""
    for base in (1, 0):
        if ((ids >= base) & (ids < vertices + base)).all():
            return from_pairs("counted-edges", range(base, vertices + base), ids - base)

    labels, pairs = numbered(ids)
    if len(labels) != vertices:
        raise ValueError(
            f"it counts {vertices:,} vertices, but has {len(labels):,} ids from {labels[0]:,} to {labels[-1]:,}. "
            "If the first line counts something else, start it with #"
        )
    return from_pairs("counted-edges", labels, pairs)


def read_dyngraph(text: bytes) -> Loaded:
    """After the header, `1 u v` inserts an edge and `0 u v` deletes it."""
    header = DYNGRAPH_HEADER.match(text)
    if not header:
        raise ValueError("expected a first line such as `# 10 20`, with the vertices and updates")
    vertices, declared = int(header["vertices"]), int(header["updates"])
    check_limits(vertices, declared)

    updates = Lines.of(text).filled
    # Some writers add deletions to a file and leave its count as it was, so only too few are a fault.
    if len(updates) < declared:
        check_count(declared, len(updates), "updates")
    types = updates.column(0)
    updates.require((types == 0) | (types == 1), "1 to insert or 0 to delete")
    base = int(((updates.column(1) == vertices) | (updates.column(2) == vertices)).any())
    pairs = read_ends(updates, (vertices, vertices), first=1, base=base)
    loaded = from_updates("dyngraph", range(base, vertices + base), pairs, 2 * types - 1)
    if len(updates) > declared:
        return loaded.noting(f"Read all {len(updates):,} updates, though the first line counts {declared:,}.")
    return loaded


def is_tagged(lines: Lines, tag: str) -> Array:
    return lines.column(0) == LETTER + ord(tag)


def read_tagged(lines: Lines, pick: str | None) -> Loaded:
    """A line `t` starts a graph, `v ID` is a vertex, and `e U V` is an edge."""
    lines.require(is_tagged(lines, "t") | is_tagged(lines, "v") | is_tagged(lines, "e"), "a line of t, v or e")
    graph_of_line = np.cumsum(is_tagged(lines, "t"))
    graphs = np.unique(graph_of_line[is_tagged(lines, "v")])
    if not len(graphs):
        raise ValueError("it holds no vertices")
    lines = lines[graph_of_line == graphs[picked([""] * len(graphs), pick, "graph")]]

    labels = np.unique(lines[is_tagged(lines, "v")].integers(range(1, 2), "a vertex id"))
    edges = lines[is_tagged(lines, "e")]
    ids = edges.integers(range(1, 3), "two vertex ids")
    edges.require(np.isin(ids, labels).all(axis=1), "vertices that have a line `v`")

    # The line `t` may count the vertices and edges, or only number the graph.
    top = lines.row(0)
    if is_tagged(lines, "t")[0] and len(top) == 3 and top[1] == len(labels) and top[2] > len(edges):
        check_count(top[2], len(edges), "edges")
    return from_pairs("tagged", labels, np.searchsorted(labels, ids))


def read_pajek(text: bytes, pick: str | None) -> Loaded:
    """NetworkX reads only the Pajek files that list every vertex and have one section of edges."""
    marks = list(_PAJEK_SECTION.finditer(text))
    names = [mark[1].decode().lower() for mark in marks]
    # A project file also counts the vertices of each partition or vector.
    has_edges_next = [name.startswith(("edges", "arcs", "matrix")) for name in names[1:]] + [len(names) <= 2]
    starts = [place for place, name in enumerate(names) if name == "vertices" and has_edges_next[place]]
    if not starts:
        raise ValueError("expected a line such as `*Vertices 10`, and then `*Edges` or `*Arcs`")
    start = starts[picked([""] * len(starts), pick, "network")]

    counts = Lines.of(marks[start][2]).filled
    vertices = read_header(counts, 1, "a count after *Vertices")[0]
    # A network with two sides also counts the vertices of the first.
    left = next((count for count in counts.row(0)[1:2] if 0 < count < vertices), 0)
    check_limits(vertices)
    stops = [mark.start() for mark in marks[1:]] + [len(text)]
    pairs = [np.empty((0, 2), np.int64)]
    for place in range(start + 1, len(marks)):
        if not has_edges_next[place - 1]:
            break
        # Blank lines take the place of all that is above, so that errors give the right line.
        above = b"\n" * text.count(b"\n", 0, marks[place].end())
        section = Lines.of(above + text[marks[place].end() : stops[place]]).filled
        pairs.append(_pajek_pairs(names[place], section, vertices, left))

    listed = _PAJEK_VERTEX.findall(text[marks[start].end() : stops[start]].decode())
    name_of = {int(number): quoted or bare for number, quoted, bare in listed}
    labels = range(1, vertices + 1)
    if len(set(name_of.values())) == vertices and all(number in name_of for number in labels):
        labels = [name_of[number] for number in labels]
    return from_pairs("pajek", labels, np.concatenate(pairs))


def _pajek_pairs(section: str, lines: Lines, vertices: int, left: int) -> Array:
    if section == "matrix":
        height, width = (left, vertices - left) if left and len(lines) != vertices else (vertices, vertices)
        check_count(height, len(lines), "rows")
        lines.require(lines.sizes == width, f"{width:,} entries")
        return np.argwhere(lines.values.reshape(height, width) != 0) + np.array([0, vertices - width])
    if not section.endswith("list"):
        return read_ends(lines, (vertices, vertices))

    owners, neighbours = lines.after_the_first()
    pairs = np.column_stack([lines.column(0)[owners], neighbours]) - 1
    lines[owners].require(((pairs >= 0) & (pairs < vertices)).all(axis=1), f"ids from 1 to {vertices:,}")
    return pairs
