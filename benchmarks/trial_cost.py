"""A trial of `fingerprint` through the command, beside a plain NumPy loop. Each figure is the best of three."""

import time

import numpy as np
from watch import watch

N, CHECKS, TRIALS, REPEATS = 64, 8, 200_000, 3
WAYS = [(), ("--workers", "2"), ("--transport", "local"), ("--transport", "local", "--workers", "2")]


def numpy_trial(trials: int = 30_000) -> float:
    """Draw, hash and judge, with no players and no meter."""
    generator, successes = np.random.default_rng(1), 0
    started = time.perf_counter()
    for _ in range(trials):
        x = generator.integers(2, size=N)
        y = x.copy()
        if generator.integers(2):
            y[generator.integers(N)] ^= 1
        rows = generator.integers(2, size=(CHECKS, N))
        seems_equal = np.array_equal(rows @ x % 2, rows @ y % 2)
        successes += seems_equal == np.array_equal(x, y)
    assert successes > 0.99 * trials
    return (time.perf_counter() - started) / trials


def fingerprint(trials: int, flags: tuple[str, ...]) -> float:
    protocol = {"name": "fingerprint", "checks": CHECKS}
    config = {"problem": {"name": "equality", "n": N}, "protocol": protocol, "trials": trials}
    return watch(config, *flags, samples_memory=False).seconds


for flags in WAYS:
    runs = [(fingerprint(4, flags), fingerprint(TRIALS, flags), numpy_trial()) for _ in range(REPEATS)]
    start_up, whole, plain = map(min, zip(*runs, strict=True))
    trial = (whole - start_up) / TRIALS
    print(
        f"{' '.join(flags) or 'By default'}: {trial * 1e6:.0f} µs a trial, {trial / plain:.2f} times the loop's "
        f"{plain * 1e6:.0f}, after {start_up:.2f} s of start-up",
        flush=True,
    )
