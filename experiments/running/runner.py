"""Run each point's trials in order, in batches sized to the clock and to memory, until a rule says stop."""

import logging
import time
from collections import deque
from collections.abc import Callable, Generator
from contextlib import closing

from ..._errors import InputError, RunError, SurroundingsError
from ...players.dealing.dealer import Batch, TrialFaultError
from ...players.user_code.care import Care
from ...players.user_code.separation import Level
from ..batches.jobs import Finished, Job, UntrustedTrialsError
from ..configs.config import KEEP_GOING_ADVICE
from ..configs.points import PointSpec, Settings
from ..measures.least_value import notes_on_search
from ..measures.summary import notes_on
from ..measures.tally import Tally
from ..storage.reuse import StoredPoint
from ..storage.store import Store
from .executors import BatchExecutor, Pending
from .searching import search_and_measure
from .stopping import first_stop

Progress = Callable[[int, int], None]
"""Called with the trials done and the trials planned."""

CHECK_SECONDS = 0.6
"""The processor time that a run may spend on replays of a user's code, beyond those that each point must have."""

_BATCH_SECONDS = 1.0
_BATCH_BYTES = 32 << 20
_BATCH_TRIALS = 8192
_BATCH_SEATS = 200_000
_MOST_BATCH_GROWTH = 64
# A round of any batch takes about 0.1 ms to relay. So a long conversation gets the time to carry many trials a round.
_SECONDS_A_ROUND = 0.01
_LONGEST_BATCH_SECONDS = 10.0
# A batch aims to take a small part of any time limit.
_BATCHES_IN_A_LIMIT = 10
# Under a limit batches grow slowly, since the first trial may have been far quicker than the rest.
_MOST_GROWTH_UNDER_A_LIMIT = 8
_log = logging.getLogger("commbits")


def measure(
    point_specs: list[PointSpec],
    executor: BatchExecutor,
    store: Store | None,
    progress: Progress | None,
    care: Care | None = None,
    *,
    keep_going: bool = False,
    on_start: Callable[[int], None] | None = None,
) -> list[Tally]:
    """A tally for each point. With a store, its trials are used first, and new ones are added to it.

    `care` is what the user's code is already known to need. With `keep_going`, a protocol's fault is not raised, and
    becomes its tally's `error`. `on_start` is called with a point's place whenever it starts.
    """
    return _Run(point_specs, executor, store, progress, care or least_care(executor)).measure(keep_going, on_start)


def least_care(executor: BatchExecutor) -> Care:
    return Care(Level.PROCESSES) if executor.options.isolate else Care()


class _Run:
    def __init__(
        self,
        point_specs: list[PointSpec],
        executor: BatchExecutor,
        store: Store | None,
        progress: Progress | None,
        care: Care,
    ) -> None:
        self._point_specs = point_specs
        self._executor = executor
        self._store = store
        self._progress = progress

        with_users_code = [point_spec for point_spec in point_specs if point_spec.code]
        self._check_seconds = CHECK_SECONDS / max(len(with_users_code), 1)
        self._cares = {point_spec.code.token: care for point_spec in point_specs}
        """What is known of each body of code. It holds for all the points that use it."""

        self._tallies: dict[int, Tally] = {}
        self._said: set[str] = set()
        self._done = 0
        self._planned = sum(point_spec.settings.most_trials for point_spec in point_specs)

    def measure(self, keep_going: bool, on_start: Callable[[int], None] | None) -> list[Tally]:
        waiting = deque(range(len(self._point_specs)))
        while waiting:
            place = waiting.popleft()
            code = self._point_specs[place].code
            if on_start:
                on_start(place)
            try:
                self._measure_place(place)
            except UntrustedTrialsError as error:
                if not error.care:
                    raise
                self._cares[code.token] = error.care
                # What one point has shown may have spoilt the earlier ones too, unseen.
                again = [other for other in self._tallies if self._point_specs[other].code is code]
                for other in again:
                    self._discard(other)
                waiting.extendleft(sorted(again, reverse=True))
            except (InputError, RunError, MemoryError) as error:
                if not self._is_protocols_fault(place, error):
                    raise
                if not keep_going:
                    _name_the_file(self._point_specs[place], error)
                    raise
                self._give_up(place, str(error) or "It ran out of memory.")
        return [self._tallies[place] for place in range(len(self._point_specs))]

    def _is_protocols_fault(self, place: int, error: Exception) -> bool:
        if isinstance(error, InputError):
            # Isolation may be refused, as for a large crowd. It is the code's doing if the check called for it.
            care = self._tallies[place].care
            return care.level == Level.PROCESSES and not self._executor.options.isolate
        return not isinstance(error, SurroundingsError)

    def _give_up(self, place: int, fault: str) -> None:
        tally = self._tallies[place]
        # What the check found, such as shared memory, is often the cause.
        tally.error = "\n".join([fault, *tally.care.notes])
        self._planned -= self._point_specs[place].settings.most_trials - tally.trials
        self._executor.start_afresh()

    def _measure_place(self, place: int) -> None:
        point_spec = self._point_specs[place]
        if not point_spec.search:
            self._measure_point(place, point_spec)
            return

        tally = search_and_measure(
            point_spec,
            run_step=lambda step: self._measure_step(place, step),
            run_point=lambda found: self._measure_point(place, found),
        )
        assert tally.search
        for note in notes_on_search(tally.search):
            self._say(note)

    def _measure_step(self, place: int, step: PointSpec) -> Tally:
        try:
            return self._measure_point(place, step, is_step=True)
        finally:
            # The point itself has had no trial yet.
            care = self._tallies[place].care
            self._tallies[place] = Tally()
            self._tallies[place].care = care

    def _measure_point(self, place: int, point_spec: PointSpec, is_step: bool = False) -> Tally:
        tally = self._tallies[place] = Tally()
        tally.care = self._cares[point_spec.code.token]

        stored = None
        if self._store:
            stored = StoredPoint(self._store, point_spec, tally.care)
            self._say(stored.why_not_reused)
            tally.care = self._cares[point_spec.code.token] = stored.care
        for note in (*notes_on(point_spec), *tally.care.notes):
            self._say(note)

        try:
            with closing(self._batches(point_spec, tally.care, stored)) as batches:
                for batch, seconds in batches:
                    self._count(point_spec, tally, batch, seconds, is_step)
                    if tally.stopped_by:
                        break
        except UntrustedTrialsError:
            if stored:
                stored.withdraw()
            raise
        return tally

    def _count(self, point_spec: PointSpec, tally: Tally, batch: Batch, seconds: float, is_step: bool) -> None:
        deciding = point_spec.settings.target_success if is_step else None
        count, stopped_by = first_stop(point_spec.settings, tally, batch, seconds, deciding)
        counted = batch.head(count)
        _check_limits(counted, point_spec.settings)
        tally.add(counted, seconds)
        tally.stopped_by = stopped_by
        self._done += count
        if is_step:
            self._planned += count  # nobody can tell in advance how many a search will take
        elif tally.stopped_by:
            skipped = point_spec.settings.most_trials - tally.trials
            self._planned -= skipped
        if self._progress:
            self._progress(self._done, self._planned)

    def _discard(self, place: int) -> None:
        tally = self._tallies.pop(place)
        self._done -= tally.trials
        if tally.stopped_by or tally.error:
            skipped = self._point_specs[place].settings.most_trials - tally.trials
            self._planned += skipped

    def _say(self, note: str) -> None:
        if note and note not in self._said:
            self._said.add(note)
            _log.warning(note)

    def _batches(
        self, point_spec: PointSpec, care: Care, stored: StoredPoint | None
    ) -> Generator[tuple[Batch, float], None, None]:
        """The stored batches and then new ones, each with the time for which it kept the run waiting."""
        start = 0
        if stored:
            for batch, seconds in stored.batches():
                start += len(batch)
                yield batch, seconds

        job = Job.of(point_spec, point_spec.settings.most_trials, care, self._check_seconds)
        held: list[tuple[Batch, float]] = []
        clock = time.monotonic()
        with closing(self._new_batches(point_spec, job, start)) as new_batches:
            for finished in new_batches:
                now = time.monotonic()
                held.append((finished.batch, now - clock))
                clock = now
                # Nothing is stored or counted until the user's code has passed a replay.
                if not finished.checked:
                    continue

                if stored:
                    stored.note_files_read(finished.files_read)
                for batch, seconds in held:
                    if stored:
                        stored.append(batch, seconds)
                    yield batch, seconds
                held.clear()

    def _new_batches(self, point_spec: PointSpec, job: Job, start: int) -> Generator[Finished, None, None]:
        """Batches from trial `start` on, in order, with as many under way as the executor has room for."""
        most_trials = point_spec.settings.most_trials

        size = 1
        pending: deque[Pending] = deque()
        try:
            while True:
                while len(pending) < self._executor.room and start < most_trials:
                    trials = range(start, min(start + size, most_trials))
                    pending.append(self._executor.submit(job, trials))
                    start = trials.stop
                finished = pending.popleft().result()
                size = next_batch_size(finished, job, self._seconds_for_a_batch(point_spec, finished))
                yield finished
        finally:
            for unwanted in pending:
                unwanted.cancel()

    def _seconds_for_a_batch(self, point_spec: PointSpec, last: Finished) -> float:
        for_rounds = _SECONDS_A_ROUND * max(last.batch.readings.rounds)
        seconds = min(max(_BATCH_SECONDS, for_rounds), _LONGEST_BATCH_SECONDS)
        for limit in (self._executor.options.timeout, point_spec.settings.max_seconds):
            if limit:
                seconds = min(seconds, limit / _BATCHES_IN_A_LIMIT, _MOST_GROWTH_UNDER_A_LIMIT * last.seconds)
        return seconds


def _check_limits(batch: Batch, settings: Settings) -> None:
    if settings.bit_limit is None and settings.round_limit is None:
        return
    for trial, (bits, rounds) in enumerate(zip(batch.readings.bits, batch.readings.rounds, strict=True), batch.first):
        if passed := limits_passed(bits, rounds, settings):
            raise TrialFaultError(f"Trial {trial}: {passed[0]}.", trial)


def limits_passed(bits: int, rounds: int, settings: Settings) -> list[str]:
    """A clause for each limit of the config's that a trial with these costs is over."""
    passed = []
    if settings.bit_limit is not None and bits > settings.bit_limit:
        sent = "1 bit was" if bits == 1 else f"{bits:,} bits were"
        passed.append(f"{sent} sent, and the bit_limit is {settings.bit_limit:,}")
    if settings.round_limit is not None and rounds > settings.round_limit:
        taken = "1 round" if rounds == 1 else f"{rounds:,} rounds"
        passed.append(f"it took {taken}, and the round_limit is {settings.round_limit}")
    return passed


def _name_the_file(point_spec: PointSpec, error: Exception) -> None:
    """Among a pattern's files, a fault must say whose it is."""
    if point_spec.is_matched:
        error.args = (f"{point_spec.protocol_description['name']}: {error}\n{KEEP_GOING_ADVICE}",)


def next_batch_size(last: Finished, job: Job, seconds_wanted: float) -> int:
    """How many trials the next batch can have, judged by the time and the bytes that the last one took."""
    growth_for_time = seconds_wanted / (last.seconds + 1e-9)  # the clock may not have moved
    growth_for_bytes = _BATCH_BYTES / last.batch.wire_bytes
    growth = min(growth_for_time, growth_for_bytes, _MOST_BATCH_GROWTH)
    size = int(len(last.batch) * growth)
    return max(min(size, _BATCH_TRIALS, _BATCH_SEATS // job.cast.size), 1)
