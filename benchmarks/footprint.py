"""The dealer's memory as trials grow, and the command's start-up beside NumPy's."""

import subprocess
import sys
import time

from watch import watch

CONFIG = 'protocol = "follow"\nproblem = { name = "pointer-chasing", n = 4, steps = 2 }'
few, many = (watch(CONFIG, "--trials", trials, "--out", "results").dealer_bytes for trials in ("1e5", "1e6"))
print(f"the dealer's peak memory: {few / 1e6:.0f} MB at 10^5 trials, and {many / few:.2f} times that at 10^6")


def seconds(*arguments: str) -> float:
    started = time.perf_counter()
    subprocess.run([sys.executable, "-P", *arguments], stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - started


ours, numpy = (
    min(seconds(*words) for _ in range(10)) for words in (("-m", "commbits", "--help"), ("-c", "import numpy"))
)
print(f"--help takes {ours / numpy:.2f} times as long as importing NumPy")
