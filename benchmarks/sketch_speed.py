"""Edges a second through the forest sketch's kernel, on one core, beside a peer.

Usage: sketch_speed.py [PEER]

PEER is a program, built elsewhere, that is run as `PEER VERTICES FILE`. FILE holds the neighbour lists, as
n + 1 int64 offsets and then int32 neighbours. It feeds each vertex's list to that vertex's sketch and
prints the seconds of processor time that this took.
"""

import subprocess
import sys
import tempfile
import time

import numpy as np

from commbits import Coins
from commbits.coding.arrays import Rows
from commbits.graphs.families.generators import Gnp
from commbits.graphs.forest_sketch import ForestSketch, forest_shape

N, REPEATS = 8192, 7
PEERS_COLUMNS = 18
MEAN_DEGREES = (2048, 256, 20)


def our_seconds(neighbours: Rows, columns: int) -> float:
    sketch = ForestSketch(N, forest_shape(N, 0.01, columns), Coins.seeded(1))
    table = sketch.table(N)
    table.fill(0)  # the peer's buckets, too, are in memory before its clock starts
    started = time.process_time()
    sketch.toggle_neighbours(table, neighbours)
    return time.process_time() - started


def compare(mean_degree: int, peer: str | None) -> None:
    graph = Gnp(n=N, p=mean_degree / N).draw(Coins.seeded(1))
    neighbours = graph.neighbours
    peers: list[float] = []
    ours: dict[int, list[float]] = {forest_shape(N, 0.01).columns: [], PEERS_COLUMNS: []}
    with tempfile.NamedTemporaryFile() as file:
        file.write(neighbours.offsets.tobytes() + neighbours.values.astype(np.int32).tobytes())
        file.flush()
        for _ in range(REPEATS):
            if peer:
                peers.append(float(subprocess.check_output([peer, str(N), file.name])))
            for columns, times in ours.items():
                times.append(our_seconds(neighbours, columns))

    print(f"Mean degree {mean_degree:,}, in millions of edges a second, at the best of {REPEATS}:")
    if peers:
        print(f"  the peer: {len(graph.edges) / min(peers) / 1e6:.1f}")
    for columns, times in ours.items():
        ratio = f", {min(peers) / min(times):.1f} times the peer" if peers else ""
        print(f"  {columns} columns: {len(graph.edges) / min(times) / 1e6:.1f}{ratio}")


for degree in MEAN_DEGREES:
    compare(degree, sys.argv[1] if len(sys.argv) > 1 else None)
