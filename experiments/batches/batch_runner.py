"""Run one batch: draw, play, judge, and have a user's code checked before its figures count."""

import math
import time
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

from ..._errors import RunError
from ...players import wire
from ...players.dealing.dealer import TrialFaultError, as_batch, draw_trial, faults_to_report, judge_all, play
from ...players.dealing.player_pool import BatchOutcome, PlayerPool, TrialInputs
from ...players.mail import Mail
from ...players.runtime.garbage import seldom_collecting
from ...players.runtime.player_runner import is_crowd_method_fault
from ...players.user_code.generators import generators_put_back
from ...players.user_code.recipes import Classes
from ...players.user_code.separation import Level, Separation
from ...players.user_code.snapshot import UserCode
from ..configs.builder import known_of
from .checking import Passed
from .evidence import BatchRecord, Evidence, gather
from .jobs import Finished, Job, TracedFaultError, TrialDetail

Check = Callable[[Evidence, float, float], Passed]
"""Takes the evidence, the seconds that the batch took and those that replays may take."""

# The first check waits for this many trials, or this much play, so that it has something to go by.
_TRIALS_BEFORE_FIRST_CHECK = 32
_SECONDS_BEFORE_FIRST_CHECK = 1.0
_LEAST_TRIALS_GATHERED = 64
# A replay needs no relaying, so it is about this many times as fast as the trial was.
_REPLAY_SPEED_UP = 4


class BatchRunner:
    """One job's batches on one pool of players."""

    def __init__(self, pool: PlayerPool, job: Job, check: Check) -> None:
        assert job.problem
        self.job, self._pool, self._check = job, pool, check
        self._problem = job.problem

        known = known_of(job.problem)
        players_code = job.code if "protocol" in job.users_classes else UserCode()
        pool.prepare(job.recipe, players_code, job.care.level, job.cast, known)
        self._known = wire.pack(known) if job.code else b""
        self._separation = Separation(min(job.care.level, Level.DEEP_COPIES), Classes(UserCode))

        self._trials_played = 0
        self._seconds_played = 0.0
        self._seconds_checked = 0.0
        """Processor time, so that a busy machine does not thin the sample."""
        self._unchecked: Evidence | None = None
        self._has_passed = not job.parts_to_check

    def run(self, trials: range, *, traced: bool = False) -> Finished:
        with ExitStack() as contexts:
            if self.job.code:
                contexts.enter_context(generators_put_back())
            if "problem" in self.job.users_classes:
                contexts.enter_context(self._separation.in_force())
            else:
                contexts.enter_context(seldom_collecting())  # a bundled problem leaves no large cycles
            return self._run(trials, traced)

    def _run(self, trials: range, traced: bool) -> Finished:
        started = time.monotonic()
        transcript: Mail = []
        needs_transcript = traced or self.job.parts_to_check
        kept = transcript if needs_transcript else None
        drawn_trials, outcome = play(self._pool, trials, self._draw, kept, traced=traced)
        record = BatchRecord(trials, drawn_trials, outcome, transcript)
        playing_seconds = time.monotonic() - started

        # A user's judge may change what it is given, so it comes last. Otherwise verdicts help to choose the sample.
        judges_last = "problem" in self.job.users_classes
        if not judges_last:
            record.verdicts = judge_all(trials.start, drawn_trials, outcome)
        evidence, gathering_seconds = self._gather(record, playing_seconds)
        if judges_last:
            record.verdicts = judge_all(trials.start, drawn_trials, outcome)

        seconds = time.monotonic() - started - gathering_seconds
        self._trials_played += len(trials)
        self._seconds_played += seconds

        files_read = self._check_if_due(record, evidence) if evidence else []
        detail = self._detail(drawn_trials[0], outcome, transcript) if traced else None
        try:
            batch = as_batch(self.job.cast, trials.start, outcome, record.verdicts)
        except TrialFaultError as error:
            if detail:
                raise TracedFaultError(str(error), detail, self._seat_to_blame(outcome)) from None
            raise
        return Finished(batch, seconds, self._has_passed, files_read, detail)

    def _gather(self, record: BatchRecord, playing_seconds: float) -> tuple[Evidence | None, float]:
        """A sample to replay, if there is call for one, and the seconds that it took."""
        if not self.job.parts_to_check:
            return None, 0.0
        if any(is_crowd_method_fault(text) for _place, _seat, _stuck, text in record.outcome.faults):
            return None, 0.0
        allowed = self._seconds_allowed(record.trials)
        # A fault is always looked into, since it may be the work of another trial.
        if self._has_passed and allowed <= 0 and not record.faulty_places:
            return None, 0.0

        started = time.process_time()
        affordable = int(_REPLAY_SPEED_UP * allowed / playing_seconds * len(record.trials))
        evidence = gather(self.job, self._known, record, max(affordable, _LEAST_TRIALS_GATHERED))
        seconds = time.process_time() - started
        self._seconds_checked += seconds
        return evidence, seconds

    def _check_if_due(self, record: BatchRecord, evidence: Evidence) -> list[str]:
        """Check the evidence, or keep it for later. Returns the files that the user's code was seen to read."""
        evidence.add_verdicts(record.trials.start, record.verdicts)
        if self._unchecked:
            evidence.add_earlier(self._unchecked)
        if not self._is_check_due(record):
            self._unchecked = evidence
            return []

        self._unchecked = None
        passed = self._check(evidence, self._seconds_played, self._seconds_allowed(record.trials))
        self._seconds_checked += passed.seconds
        self._has_passed = True
        return passed.files_read

    def _is_check_due(self, record: BatchRecord) -> bool:
        """Only the first check is ever put off."""
        has_enough_trials = self._trials_played >= _TRIALS_BEFORE_FIRST_CHECK
        has_played_long = self._seconds_played >= _SECONDS_BEFORE_FIRST_CHECK and self._trials_played > 1
        is_last_batch = record.trials.stop >= self.job.planned_trials
        is_isolated = self.job.care.level == Level.PROCESSES
        must_stop = bool(record.faulty_places) or any(isinstance(verdict, RunError) for verdict in record.verdicts)
        return self._has_passed or has_enough_trials or has_played_long or is_last_batch or is_isolated or must_stop

    def _draw(self, trial: int) -> TrialInputs:
        return draw_trial(self._problem_for_one_trial(), self.job.seed, trial, self.job.given)

    def _problem_for_one_trial(self) -> Any:
        if self.job.care.level == Level.PROCESSES and "problem" in self.job.users_classes:
            self._problem = self.job.opened(afresh=True).problem
        return self._problem

    def _seconds_allowed(self, trials: range) -> float:
        """The time for replays is spread over the whole run, with more of it early on."""
        planned = max(self.job.planned_trials, trials.stop)
        even_share = trials.stop / planned
        early_share = math.log1p(trials.stop) / math.log1p(planned)
        share = (even_share + early_share) / 2
        return share * self.job.check_seconds - self._seconds_checked

    def _seat_to_blame(self, outcome: BatchOutcome) -> int:
        """If no player has a fault, it is the output that is bad."""
        reported = faults_to_report(outcome.faults)
        return reported[0].seat if reported else self.job.cast.output_seat

    def _detail(self, drawn: TrialInputs, outcome: BatchOutcome, transcript: Mail) -> TrialDetail:
        process_ids = [self._pool.process_id(seat) for seat in range(self.job.cast.size)]
        written = {seat: messages for (trial, seat), messages in outcome.written.items() if trial == 0}
        return TrialDetail(drawn.instance, outcome.outputs.get(0), transcript, process_ids, written)
