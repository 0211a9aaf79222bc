"""Run a point's trials, in batches sized to the clock and to memory."""

import time
from collections.abc import Callable, Iterator

from ..players.dealer import Batch, run_batch
from ..players.team import Team
from .config import Setup
from .identity import identity
from .store import Store
from .tally import Tally

Progress = Callable[[int, int], None]
"""Called with the trials done and the trials planned."""

_BATCH_SECONDS = 1.0
_BATCH_BYTES = 32 << 20
_BATCH_TRIALS = 2048
_BATCH_SEATS = 200_000


def measure(setups: list[Setup], team: Team, store: Store | None, progress: Progress | None) -> list[Tally]:
    planned, done, tallies = sum(setup.settings.trials for setup in setups), 0, []
    for setup in setups:
        tally = Tally()
        for batch in _batches(setup, team, store):
            tally.add(batch)
            done += len(batch)
            if progress:
                progress(done, planned)
        tallies.append(tally)
    return tallies


def _batches(setup: Setup, team: Team, store: Store | None) -> Iterator[Batch]:
    point, wanted, done = identity(setup) if store else "", setup.settings.trials, 0
    for batch in store.batches(point) if store else ():
        yield batch.head(wanted - done)
        done += len(batch)
        if done >= wanted:
            return
    cast, size = setup.problem.cast(), 1
    team.prepare(setup.protocol, cast, setup.problem.known())
    while done < wanted:
        started = time.monotonic()
        batch = run_batch(team, setup.problem, setup.settings.seed, range(done, min(done + size, wanted)))
        room = min(_BATCH_SECONDS / (time.monotonic() - started + 1e-9), _BATCH_BYTES / batch.wire_bytes, 8)
        size = max(min(int(size * room), _BATCH_TRIALS, _BATCH_SEATS // cast.size), 1)
        if store:
            store.append(point, setup, batch)
        done += len(batch)
        yield batch
