"""The sketches of Apache DataSketches as protocols for Index, and the memory that a long file of items takes."""

import tempfile
from pathlib import Path

from watch import watch

TRIALS = 2000
FREQUENT, KLL = {"name": "frequent-items", "lg_max_k": 8}, {"name": "kll", "k": 200}


def distinct(name: str, lg_k: int, method: str = "exact") -> dict:
    strings = {} if method == "exact" else {"strings": 2048}
    return {"name": "via-distinct", "algorithm": {"name": name, "lg_k": lg_k}, "method": method, **strings}


ROWS = [
    (1024, distinct("hll", 10)),
    (1024, distinct("cpc", 10)),
    *((255, distinct(name, 8, method)) for name in ("hll", "cpc") for method in ("gap-hamming", "comparing")),
    (192 * 96, {"name": "via-heavy-hitters", "algorithm": FREQUENT, "word_bits": 96}),
    (192, {"name": "via-heavy-hitters", "algorithm": FREQUENT, "word_bits": 1}),
    (100 * 23, {"name": "via-median", "algorithm": KLL, "word_bits": 23}),
    (64 * 23, {"name": "via-median", "algorithm": KLL, "word_bits": 23, "repeats": 16}),
]


print("n | protocol | success | bound | longest message | ratio")
for n, protocol in ROWS:
    point = watch({"problem": {"name": "index", "n": n}, "protocol": protocol, "trials": TRIALS}).point
    bound, bits = point["bounds"][0]["value"], point["bits"]["max"]
    print(f"{n:,} | {protocol} | {point['success']['rate']:.3f} | {bound:,.0f} | {bits:,} | {bits / bound:.1f}")

runs = []
with tempfile.TemporaryDirectory() as folder:
    path = Path(folder, "items.txt")
    for lines in (10**6, 10**7):
        with path.open("w") as file:
            file.writelines(f"user{line * line % 10_007}\n" for line in range(lines))
        problem, protocol = {"name": "item-stream", "items": str(path)}, {"name": "stream", "algorithm": "hll"}
        runs.append(watch({"problem": problem, "protocol": protocol, "trials": 1}))

short, long = runs
print(f"A million lines: {short.seconds:.0f} s, and {short.total_bytes / 1e6:.0f} MB in all processes.")
print(
    f"Ten million: {long.seconds / short.seconds:.1f} times the time, "
    f"and {long.total_bytes / short.total_bytes:.2f} times the memory."
)
