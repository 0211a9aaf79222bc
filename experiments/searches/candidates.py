"""Inputs on trial: what each has cost the protocol so far, and how to play more trials of it."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from ...coding.coins import Coins
from ...players.dealing.dealer import Batch, TrialFaultError, TrialsOverLimitError
from ...players.problem import Instance
from ...players.user_code.care import Care
from ..batches.jobs import Finished, Job, with_enough_care
from ..configs.points import PointSpec
from ..running.executors import InlineExecutor
from ..running.runner import least_care, next_batch_size

Aim = Literal["success", "bits"]
Harm = tuple[float, ...]

_BATCH_SECONDS = 0.25


@dataclass(eq=False)
class Candidate:
    given: Any
    instance: Instance
    trials: int = 0
    failures: int = 0
    bits: int = 0
    qualities: float = 0
    """The sum of the goal's metric."""
    least_quality: float = math.inf
    outcomes: set[Harm] = field(default_factory=set)
    """At most two of the different ways in which its trials went."""


@dataclass(frozen=True)
class Goal:
    """What makes one input worse than another."""

    aim: Aim
    metric: str
    """A figure of quality, such as a ratio. It tells inputs apart even where the protocol fails on none."""
    is_guaranteed: bool
    """Whether the protocol guarantees a least value of that metric, which then matters more than success."""
    has_promised_mean: bool = False
    """The same, for its mean."""

    def harm(self, candidate: Candidate) -> Harm:
        """Higher is worse for the protocol."""
        if self.aim == "bits":
            return (candidate.bits / candidate.trials,)
        failure_rate = candidate.failures / candidate.trials
        if self.is_guaranteed:
            return -candidate.least_quality, failure_rate
        # Rounded, so that a mean of equal values does not depend on how many there are.
        mean_quality = round(candidate.qualities / candidate.trials, 9)
        return (-mean_quality, failure_rate) if self.has_promised_mean else (failure_rate, -mean_quality)


class FoundFaultError(Exception):
    """The protocol crashed, hung or broke a rule on an input that the problem allows. Nothing can be worse."""

    def __init__(self, candidate: Candidate, message: str, seed: int, trial: int) -> None:
        super().__init__(message)
        self.candidate = candidate
        self.seed, self.trial = seed, trial


class Bench:
    """Plays one point's protocol on candidates. Every call has coins that no earlier one has seen."""

    def __init__(self, point_spec: PointSpec, goal: Goal, executor: InlineExecutor, coins: Coins) -> None:
        self._point_spec, self._goal, self._executor, self._coins = point_spec, goal, executor, coins
        self.care = least_care(executor)
        self.trials = 0
        self.is_noisy = False
        """Whether the coins have been seen to matter to the goal."""
        self.seconds_a_trial = math.inf
        self._batch_size = 1
        self._calls = 0

    def play(self, candidates: Sequence[Candidate], trials_each: int, deadline: float) -> bool:
        """Returns False if the time ran out first."""
        in_turn = [candidate for _ in range(trials_each) for candidate in candidates]
        seed = self._coins.integers(1 << 63)

        # A replay of a user's code costs as much as thousands of trials, and no figure of the search is reported.
        # So only the first, second, fourth, … call has one, and so does any that meets a fault.
        self._calls += 1
        job = self._job(in_turn, seed, is_checked=self._calls.bit_count() == 1)

        start = alone_until = 0
        while start < len(in_turn):
            if time.monotonic() >= deadline and start >= alone_until:
                return False
            trials = range(start, min(start + self._batch_size, len(in_turn)))
            try:
                job, finished = self._run(job, trials, in_turn)
            except TrialFaultError as error:
                raise FoundFaultError(in_turn[error.trial], str(error), seed, error.trial) from None
            except TrialsOverLimitError as error:
                if len(trials) == 1:
                    raise FoundFaultError(in_turn[start], str(error), seed, start) from None
                # Only a trial that is played alone can be blamed.
                self._batch_size, alone_until = 1, trials.stop
                continue

            self._count(in_turn[trials.start : trials.stop], finished.batch)
            self.seconds_a_trial = finished.seconds / len(trials)
            # A batch that was cut short by the end of the list says little about how large one may be.
            is_telling = len(trials) == self._batch_size or finished.seconds > _BATCH_SECONDS
            if is_telling and trials.stop >= alone_until:
                self._batch_size = next_batch_size(finished, job, _BATCH_SECONDS)
            start = trials.stop
        return True

    def _run(self, job: Job, trials: range, in_turn: list[Candidate]) -> tuple[Job, Finished]:
        """Tries again with more care for as long as replays call for it. Returns the job that did, and its batch."""

        def attempt(care: Care) -> Finished:
            nonlocal job
            if care is not self.care:
                self.care = care
                job = self._job(in_turn, job.seed, is_checked=True)
            try:
                return self._executor.run(job, trials)
            except TrialFaultError:
                # It may be the work of another trial, which only a replay can tell.
                if job.care == self.care:
                    raise
            job = self._job(in_turn, job.seed, is_checked=True)
            return self._executor.run(job, trials)

        finished, _ = with_enough_care(attempt, self.care)
        return job, finished

    def _job(self, in_turn: list[Candidate], seed: int, is_checked: bool) -> Job:
        job = Job.of(self._point_spec, len(in_turn), self.care, check_seconds=0)
        care = self.care if is_checked else replace(self.care, unchecked=tuple(job.users_classes))
        return replace(job, seed=seed, care=care, given=[candidate.instance for candidate in in_turn])

    def _count(self, played: list[Candidate], batch: Batch) -> None:
        self.trials += len(played)
        qualities = batch.metrics.get(self._goal.metric, [None] * len(played))
        for candidate, success, bits, quality in zip(
            played, batch.success, batch.readings.bits, qualities, strict=True
        ):
            candidate.trials += 1
            candidate.failures += not success
            candidate.bits += bits
            if quality is not None:
                candidate.qualities += quality
                candidate.least_quality = min(candidate.least_quality, quality)

            if len(candidate.outcomes) < 2:
                candidate.outcomes.add((bits,) if self._goal.aim == "bits" else (success, quality or 0))
            self.is_noisy |= len(candidate.outcomes) > 1
