"""Reading an edge list, beside `networkx.read_edgelist`, and how CPU time and memory grow with its size."""

import tempfile
import time
import tracemalloc
from pathlib import Path

import networkx as nx

from commbits import Coins
from commbits.graphs.reading.detection import read_file
from commbits.graphs.reading.options import ReadingOptions

with tempfile.TemporaryDirectory() as folder:
    path = Path(folder, "edges.txt")
    # The first size only loads the compiled scanner.
    for lines in (1000, 1_000_000, 5_000_000):
        pairs = Coins.seeded(1).integers(lines // 5, (lines, 2))
        path.write_text("".join(f"{u}\t{v}\n" for u, v in pairs.tolist()))
        started = time.process_time()
        edges = len(read_file(path, ReadingOptions()).graph.edges)
        ours = time.process_time() - started
        tracemalloc.start()
        read_file(path, ReadingOptions())
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(f"{lines:,} lines: {ours / lines * 1e9:.0f} ns and {peak / lines:.0f} bytes a line")
    started = time.process_time()
    theirs = nx.read_edgelist(path, nodetype=int)
    print(f"{(time.process_time() - started) / ours:.1f} times as fast as NetworkX")
    assert edges == theirs.number_of_edges() - nx.number_of_selfloops(theirs)
