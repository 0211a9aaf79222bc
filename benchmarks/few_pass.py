"""The ratios of `few-pass` on nine graphs, each with a tenth as many deletions as it has edges.

A deleted edge always comes back, so the final graph is the one that is named.
"""

import sys
from pathlib import Path

import numpy as np

import commbits
from commbits import Coins
from commbits.experiments.configs.builder import Builder
from commbits.graphs.source import GraphSource
from commbits.graphs.stream import final_graph
from commbits.problems.ahm import HiddenMatrices
from commbits.reductions.ahm import updates_of

TRIALS = int(sys.argv[1]) if len(sys.argv) > 1 else 20


def hidden_matrices(b: list[int], k: list[int]) -> np.ndarray:
    """The graph that `via-matching` makes of one instance."""
    problem = HiddenMatrices(b=b, k=k)
    views = problem.draw(Coins.seeded(1)).inputs
    parts = [updates_of(role, views[role], problem.known()) for role in ("alice", "bob")]
    insertions_first = parts if len(b) % 2 else parts[::-1]
    return final_graph(4 * int(np.prod(b)), np.concatenate(insertions_first)).edges


GRAPHS = {
    "Random, density 0.1": {"generator": "bipartite-gnp", "n": 2048, "p": 0.1},
    "Upper triangular": {"generator": "upper-triangular", "n": 2048},
    "Complete bipartite": {"generator": "bipartite-gnp", "n": 1024, "p": 1},
    "Hubs": {"generator": "hubs", "n": 2048, "hubs": 128},
    "Ladder": {"generator": "ladder", "sizes": 6},
    "AHM [512], [448]": hidden_matrices([512], [448]),
    "AHM [32, 32], [30, 30]": hidden_matrices([32, 32], [30, 30]),
    "AHM [64, 8], [32, 4]": hidden_matrices([64, 8], [32, 4]),
    "AHM [16, 8, 8], [15, 7, 7]": hidden_matrices([16, 8, 8], [15, 7, 7]),
}
ALGORITHMS = [{"name": "few-pass"}, {"name": "few-pass", "picks": 4, "keep_collected": True}]

print(
    "graph | vertices | edges | passes | stored | ratio (worst) | with 4 picks | state ÷ adjacency matrix | overflows"
)
for name, graph in GRAPHS.items():
    drawn = Builder(Path()).part(GraphSource, graph).draw(Coins.seeded(1))
    vertices, edges = drawn.vertices, len(drawn.edges)
    problem = {"name": "matching", "graph": graph, "split": "random", "deletions": edges // 10, "reinsert": 1}
    protocol = {"name": "stream", "peak_checks": 0, "algorithm": {"sweep": ALGORITHMS}}
    plain, richer = commbits.run({"problem": problem, "protocol": protocol}, trials=TRIALS, transport="local").points

    figures, ratio = plain.metrics, plain.metrics["ratio"]
    matrix = next(bound.value for bound in plain.bounds if bound.name == "adjacency-matrix")
    overflows = round(TRIALS * sum(point.metrics["recovery_failed"].mean for point in (plain, richer)))
    print(
        f"{name} | {vertices:,} | {edges:,} | {figures['passes'].max} | {figures['stored_edges'].mean:,.0f} | "
        f"{ratio.mean:.2f} ({ratio.min:.2f}) | {richer.metrics['ratio'].mean:.2f} | "
        f"{figures['state_bits'].max / matrix:.2f} | {overflows}",
        flush=True,
    )
