"""Read a text in the format that the options name."""

from ..loaded import Loaded
from ..numbers import Scan
from ..options import ReadingOptions
from ..tables.edges import read_table
from . import adjacency, counted, declared, libraries, zeppelin


def read_text(text: bytes, options: ReadingOptions, scan: Scan) -> Loaded:
    """With no format it is a table of edges."""
    match options.format:
        case "mtx":
            return declared.read_mtx(text, options.bipartite)
        case "konect":
            return declared.read_konect(text)
        case "dimacs":
            return declared.read_dimacs(text)
        case "metis" | "metis-directed":
            return declared.read_metis(scan(" "), directed=options.format == "metis-directed")
        case "zeppelin" | "zeppelin-edges":
            return zeppelin.read_text(scan(" ").filled, typed=options.format == "zeppelin")
        case "counted-edges":
            return counted.read_counted(counted.counted_lines(text, scan))
        case "dyngraph":
            return counted.read_dyngraph(text)
        case "tagged":
            return counted.read_tagged(scan(" ").filled, options.pick)
        case "pajek":
            return counted.read_pajek(text, options.pick)
        case "adjacency-list" | "sif":
            return adjacency.read_adjacency_list(text, options)
        case "adjacency-matrix":
            return adjacency.read_adjacency_matrix(text, options)
        case "matrix-entries":
            return adjacency.read_matrix_entries(text, options)
        case "nodes":
            return adjacency.read_nodes(text, options)
        case "graphml" | "gexf":
            return libraries.read_xml(text, options.format, options.pick)
        case "gml":
            return libraries.read_gml(text, options.pick)
        case "graph6":
            return libraries.read_graph6(text, options.pick)
        case "dot":
            return libraries.read_dot(text, options.pick)
    return read_table(text, options, scan)
