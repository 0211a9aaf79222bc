"""Run each point's trials in order, in batches sized to the clock and to memory, until a rule says stop."""

import time
from collections import deque
from collections.abc import Callable, Generator
from contextlib import closing

from ..players.dealer import Batch
from .config import Setup
from .crews import Crew, Job, Pending
from .identity import identity
from .stopping import first_stop
from .store import Store
from .tally import Tally

Progress = Callable[[int, int], None]
"""Called with the trials done and the trials planned."""

_BATCH_SECONDS = 1.0
_BATCH_BYTES = 32 << 20
_BATCH_TRIALS = 2048
_BATCH_SEATS = 200_000


def measure(setups: list[Setup], crew: Crew, store: Store | None, progress: Progress | None) -> list[Tally]:
    planned, done, tallies = sum(setup.settings.most_trials for setup in setups), 0, []
    for setup in setups:
        tallies.append(tally := Tally())
        with closing(_batches(setup, crew, store)) as batches:
            for batch, seconds in batches:
                count, tally.stopped_by = first_stop(setup.settings, tally, batch, seconds)
                tally.add(batch.head(count), seconds)
                done += count
                planned -= (setup.settings.most_trials - tally.trials) * bool(tally.stopped_by)
                if progress:
                    progress(done, planned)
                if tally.stopped_by:
                    break
    return tallies


def _batches(setup: Setup, crew: Crew, store: Store | None) -> Generator[tuple[Batch, float], None, None]:
    """The stored batches and then new ones, each with the time for which it kept the run waiting."""
    point, start = identity(setup) if store else "", 0
    for batch, seconds in store.batches(point) if store else ():
        start += len(batch)
        yield batch, seconds
    job, settings, size = Job(setup.problem, setup.protocol, setup.settings.seed), setup.settings, 1
    aim = min([_BATCH_SECONDS, *(limit / 10 for limit in (crew.options.timeout, settings.max_seconds) if limit)])
    largest = min(_BATCH_TRIALS, _BATCH_SEATS // setup.problem.cast().size)
    pending: deque[Pending] = deque()
    clock = time.monotonic()
    try:
        while True:
            while len(pending) < crew.room and start < settings.most_trials:
                trials = range(start, min(start + size, settings.most_trials))
                pending.append(crew.submit(job, trials))
                start = trials.stop
            batch, took = pending.popleft().result()
            growth = min(aim / (took + 1e-9), _BATCH_BYTES / batch.wire_bytes, 8)
            size = max(min(int(len(batch) * growth), largest), 1)
            seconds, clock = time.monotonic() - clock, time.monotonic()
            if store:
                store.append(point, setup, batch, seconds)
            yield batch, seconds
    finally:
        for unwanted in pending:
            unwanted.cancel()
