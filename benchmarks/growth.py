"""How a trial's time grows from a usual size to ten times that, for each bundled problem. It prints the manual's table.

Usage: growth.py [--sockets] [PROBLEM ...]

Players get their frames by `--transport local`. With `--sockets` they have processes, and this takes twice as long.

Each figure is the processor time of the command and its players, less the start-up, which is a run of one trial at
the usual size. The job needs the growth of a trial's input and messages together, in bits. A row is marked, and the
exit code is 1, if time grows by over 1.5 times that. The margin is for noise, and for data that outgrows the caches.
Only a row that is over it is run again, up to three times in all, and then its best times count.
"""

import math
import os
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

from watch import watch

from commbits.experiments.configs.catalogue import PROBLEMS

CHOSEN = [word for word in sys.argv[1:] if word != "--sockets"] or list(PROBLEMS)
FLAGS = [] if "--sockets" in sys.argv else ["--transport", "local"]
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads would count as work
MARGIN = 1.5
DEGREE = 20
BIPARTITE_DEGREE = 6


class Row(NamedTuple):
    problem: str
    protocol: str
    scaled: str
    """What the size counts."""
    size: int
    parameters: Callable[[int], dict[str, Any]]
    input_bits: Callable[[int], float]
    trials: tuple[int, int]
    """At each size, enough for a second or so."""
    inner: dict[str, Any] | None = None
    """The protocol's parameters."""


def only_n(n: int) -> dict[str, Any]:
    return {"n": n}


def linear(times: float) -> Callable[[int], float]:
    return lambda n: times * n


def numbers(times: float) -> Callable[[int], float]:
    """The bits of `times`·n numbers below n."""
    return lambda n: times * n * math.log2(n)


def sparse(**others: Any) -> Callable[[int], dict[str, Any]]:
    return lambda n: {"graph": {"generator": "gnp", "n": n, "p": DEGREE / n}, **others}


def bipartite(n: int) -> dict[str, Any]:
    """So sparse that Alice has no perfect matching at either size. With one, her skeleton would need no flows."""
    return {"graph": {"generator": "bipartite-gnp", "n": n, "p": BIPARTITE_DEGREE / n}}


def staircase(side: int) -> dict[str, Any]:
    return {"rows": ["1" * row + "0" * (side - row) for row in range(side)]}


def zipf(length: int) -> dict[str, Any]:
    return {"items": {"generator": "zipf", "length": length}}


def sparse_set(universe: int) -> dict[str, Any]:
    return {"universe": universe, "size": universe // 100}


def many_sets(n: int) -> dict[str, Any]:
    return {"n": n, "universe": 1024}


EDGES = numbers(DEGREE)
AGM, HIERARCHICAL, STORE = ({"algorithm": name} for name in ("agm", "hierarchical", "store-items"))
ROWS = [
    Row("eai", "hamming", "s", 64, lambda s: {"s": s, "t": 64}, linear(64), (2000, 250)),
    Row("ahm", "skip-level", "top side", 16, lambda b: {"b": [b, 4]}, lambda b: 16 * b * b, (1500, 150)),
    Row("indexed", "pointers", "top parts", 256, lambda k: {"k": [k, 8]}, linear(3), (300, 30)),
    Row("ur", "syndromes", "universe", 100_000, sparse_set, numbers(0.02), (1500, 400)),
    Row("ur-nfold", "repeat", "n", 32, many_sets, linear(630), (80, 8), {"protocol": "syndromes"}),
    Row("spanning-forest", "agm", "vertices", 1000, sparse(), EDGES, (80, 8)),
    Row("dynamic-forest", "stream", "vertices", 1000, sparse(deletions=1000), EDGES, (50, 5), AGM),
    Row("maximal-matching", "stream", "vertices", 2000, sparse(deletions=16), EDGES, (25, 5), HIERARCHICAL),
    Row("matching", "skeleton", "side", 1000, bipartite, numbers(2 * BIPARTITE_DEGREE), (50, 5)),
    Row("item-stream", "stream", "length", 10_000, zipf, linear(16), (40, 5), STORE),
    Row("equality", "fingerprint", "n", 10_000, only_n, linear(2), (4000, 800)),
    Row("greater-than", "blocks", "n", 10_000, only_n, linear(2), (2000, 500)),
    Row("disjointness", "hastad-wigderson", "n", 128, only_n, linear(2), (60, 6)),
    Row("inner-product", "send-all", "n", 10_000, only_n, linear(2), (6000, 3000)),
    Row("index", "majority", "n", 10_000, only_n, linear(1), (4000, 1200)),
    Row("gap-hamming", "prefix", "n", 10_000, only_n, linear(2), (3000, 600)),
    Row("hidden-matching", "prefix", "n", 10_000, only_n, numbers(1), (1200, 150)),
    Row("blackboard-disjointness", "cross-off", "n", 4096, only_n, linear(4), (700, 150)),
    Row("forehead-equality", "send-all", "n", 10_000, only_n, linear(6), (5000, 2000)),
    # The larger matrix is read once, in the time of 5,000 trials. With few trials, that would pass for their time.
    Row("function", "send-all", "side", 25, staircase, lambda side: 2 * math.log2(side), (50_000, 50_000)),
    Row("pointer-chasing", "follow", "n", 1024, only_n, numbers(2), (2500, 500)),
]


def run(row: Row, size: int, trials: int) -> tuple[float, float]:
    """The processor time of one command, and the mean bits of its trials. A run that had to compile is made again."""
    config = {
        "problem": {"name": row.problem, **row.parameters(size)},
        "protocol": {"name": row.protocol, **(row.inner or {})},
        "trials": trials,
    }
    watched = watch(config, *FLAGS, samples_memory=False)
    if watched.had_to_compile:
        watched = watch(config, *FLAGS, samples_memory=False)
    return watched.processor_seconds, watched.point["bits"]["mean"]


def grows_too_fast(row: Row) -> bool:
    """Print the row's figures."""
    many, few = row.trials
    best = [math.inf] * 3
    for _ in range(3):
        runs = [run(row, row.size, 1), run(row, row.size, many + 1), run(row, 10 * row.size, few)]
        best = [min(so_far, seconds) for so_far, (seconds, _) in zip(best, runs, strict=True)]
        start_up, usual_seconds, large_seconds = best
        usual = (usual_seconds - start_up) / many
        large = (large_seconds - (start_up - usual)) / few

        _, usual_bits, large_bits = (bits for _, bits in runs)
        needed = (row.input_bits(10 * row.size) + large_bits) / (row.input_bits(row.size) + usual_bits)
        is_worse = not (usual > 0 and 0 < large <= MARGIN * needed * usual)
        if not is_worse:
            break

    cells = [
        f"`{row.problem}`",
        f"`{row.protocol}`",
        f"{row.scaled} = {row.size:,}",
        f"{start_up:.1f}",
        f"{1000 * usual:.3g}",
        f"{large / usual:.1f}" + " (worse)" * is_worse,
        f"{needed:.1f}",
    ]
    print("|", " | ".join(cells), "|", flush=True)
    return is_worse


if unknown := set(CHOSEN) - set(PROBLEMS):
    sys.exit(f"There is no problem {', '.join(sorted(unknown))}.")
if missing := set(PROBLEMS) - {row.problem for row in ROWS}:
    sys.exit(f"There is no row for {', '.join(sorted(missing))}.")

print("| Problem | Protocol | Usual size | Start-up, s | A trial, ms | Time grows | The job grows |")
print("|---|---|---|---|---|---|---|")
verdicts = [grows_too_fast(row) for row in ROWS if row.problem in CHOSEN]
sys.exit(any(verdicts))
