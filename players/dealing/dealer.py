"""Draw a batch of trials, have the players play them, and judge the outputs."""

import copy
import reprlib
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from functools import lru_cache
from itertools import chain
from typing import Any

from ..._errors import InputError, ProtocolError, RunError, SurroundingsError
from ..._origins import is_bundled
from ...coding.coins import Coins
from ..call_log import first_mix_up
from ..cast import Cast
from ..faults import TrialFault, explain
from ..mail import Mail
from ..problem import Instance, Problem, Verdict
from ..runtime.judging import verdict_on
from ..user_code.separation import current_separation, own_copy
from .meter import Readings
from .player_pool import BatchOutcome, OverLimitError, PlayerPool, TrialInputs

_FAULTS_SHOWN_IN_A_DEADLOCK = 3


@dataclass(frozen=True)
class Batch:
    """The figures of consecutive trials, from trial number `first` on."""

    first: int
    success: list[bool]
    readings: Readings
    metrics: dict[str, list[float | None]]
    wire_bytes: int
    message_sizes: list[list[int]]
    """Three lists, in order of trial: a trial within the batch, a size and how many messages had it."""

    def __len__(self) -> int:
        return len(self.success)

    def head(self, count: int) -> "Batch":
        """The first trials, with their share of the wire bytes."""
        if count >= len(self):
            return self

        readings = {name: column[:count] for name, column in vars(self.readings).items()}
        trials, sizes, counts = self.message_sizes
        end = bisect_left(trials, count)
        return Batch(
            first=self.first,
            success=self.success[:count],
            readings=Readings(**readings),
            metrics={name: column[:count] for name, column in self.metrics.items()},
            wire_bytes=self.wire_bytes * count // len(self),
            message_sizes=[trials[:end], sizes[:end], counts[:end]],
        )

    @staticmethod
    def joined(batches: Sequence["Batch"]) -> "Batch":
        """Batches that follow one another, as one."""
        return Batch(
            first=batches[0].first,
            success=list(chain.from_iterable(batch.success for batch in batches)),
            readings=_joined_readings(batches),
            metrics=_joined_metrics(batches),
            wire_bytes=sum(batch.wire_bytes for batch in batches),
            message_sizes=_joined_message_sizes(batches),
        )


def _joined_readings(batches: Sequence[Batch]) -> Readings:
    columns: dict[str, list[Any]] = {column.name: [] for column in fields(Readings)}
    for batch in batches:
        for name, column in columns.items():
            column.extend(getattr(batch.readings, name))
    return Readings(**columns)


def _joined_metrics(batches: Sequence[Batch]) -> dict[str, list[float | None]]:
    """A batch that lacks a metric has None for it in each trial."""
    names = chain.from_iterable(batch.metrics for batch in batches)
    columns: dict[str, list[float | None]] = {name: [] for name in names}
    for batch in batches:
        for name, column in columns.items():
            column.extend(batch.metrics.get(name, [None] * len(batch)))
    return columns


def _joined_message_sizes(batches: Sequence[Batch]) -> list[list[int]]:
    all_trials, all_sizes, all_counts = [], [], []
    for batch in batches:
        trials, sizes, counts = batch.message_sizes
        offset = batch.first - batches[0].first
        all_trials += [offset + trial for trial in trials]
        all_sizes += sizes
        all_counts += counts
    return [all_trials, all_sizes, all_counts]


class TrialFaultError(ProtocolError):
    """A protocol's fault, with the number of the trial in which it happened."""

    def __init__(self, message: str, trial: int = 0) -> None:
        super().__init__(message)
        self.trial = trial  # pickling an exception keeps its attributes


class DrawError(SurroundingsError):
    """The problem could not draw the inputs of this trial."""

    def __init__(self, message: str, trial: int = 0) -> None:
        super().__init__(message)
        self.trial = trial


class TrialsOverLimitError(RunError):
    """Some trial of a batch took too long or sent too much."""


# Only its children are drawn from, so it can be shared.
_root_of = lru_cache(maxsize=4)(Coins.seeded)


def draw_trial(problem: Problem, seed: int, trial: int, given: Sequence[Instance] = ()) -> TrialInputs:
    """A trial depends on the seed and its number alone, so every protocol meets the same inputs.

    Instances that are `given` come in turn, in place of drawn ones.
    """
    coins = _root_of(seed).child(trial)
    problem = own_copy(problem)
    if given:
        instance = given[trial % len(given)]
        # It serves many trials, and a user's judge may change what it is given.
        if not is_bundled(type(problem).__module__):
            instance = copy.deepcopy(instance)
        return TrialInputs(instance, coins.child("public"), coins.child("private"), problem)

    if separation := current_separation.get():
        separation.seed_generators(coins.child("inputs"))

    try:
        instance = problem.draw(coins.child("inputs"))
        if not isinstance(instance, Instance):
            raise TypeError(f"`draw` must return an Instance, not {reprlib.repr(instance)}")
    except InputError:
        raise
    except Exception as error:
        raise DrawError(f"The inputs of trial {trial} could not be drawn: {explain(error)}", trial) from None
    return TrialInputs(instance, coins.child("public"), coins.child("private"), problem)


def play(
    pool: PlayerPool,
    trials: range,
    draw: Callable[[int], TrialInputs],
    transcript: Mail | None = None,
    *,
    traced: bool = False,
) -> tuple[list[TrialInputs], BatchOutcome]:
    try:
        return pool.play(len(trials), lambda place: draw(trials[place]), transcript, traced=traced)
    except OverLimitError as error:
        which = f"Trial {trials[0]}" if len(trials) == 1 else f"Trials {trials[0]} to {trials[-1]}"
        raise TrialsOverLimitError(f"{which}: {error}") from None


def judge_all(first: int, drawn_trials: list[TrialInputs], outcome: BatchOutcome) -> list[Verdict | RunError]:
    """Each trial's verdict, or why there is none. A trial in which a player was at fault has failed."""
    at_fault = {fault.trial for fault in outcome.faults}
    verdicts: list[Verdict | RunError] = []
    for trial, drawn in enumerate(drawn_trials):
        if trial in at_fault:
            verdicts.append(Verdict(False))
            continue
        try:
            verdicts.append(judge(drawn, outcome.outputs[trial], first + trial))
        except RunError as error:
            verdicts.append(error)
    return verdicts


def as_batch(cast: Cast, first: int, outcome: BatchOutcome, verdicts: list[Verdict | RunError]) -> Batch:
    """The trials' figures. Raises the first fault, if there was one."""
    _raise_first_mix_up(first, outcome)
    _raise_first_fault(cast, first, outcome)

    success, metrics = [], {}
    for trial, verdict in enumerate(verdicts):
        if isinstance(verdict, ProtocolError):
            raise TrialFaultError(str(verdict), first + trial)
        if isinstance(verdict, RunError):
            raise verdict
        success.append(verdict.success)

        if not verdict.metrics and trial not in outcome.notes:
            continue
        # The judge's figures come last, so that a player's note cannot stand in for one.
        figures = {**outcome.notes.get(trial, {}), **verdict.metrics}
        for name, value in figures.items():
            if name not in metrics:
                metrics[name] = [None] * len(verdicts)
            metrics[name][trial] = value
    return Batch(first, success, outcome.readings, metrics, outcome.wire_bytes, outcome.message_sizes)


def _raise_first_mix_up(first: int, outcome: BatchOutcome) -> None:
    """It comes before any other fault, which it may well have caused."""
    for trial in sorted(outcome.link_ends.keys() - outcome.excused):
        if mix_up := first_mix_up(outcome.link_ends[trial]):
            raise TrialFaultError(
                f"Trial {first + trial}: {mix_up}. Players must make the same calls in the same order, and a protocol "
                "that is called must receive every message that it is sent, even one that it does not read.",
                first + trial,
            )


def _raise_first_fault(cast: Cast, first: int, outcome: BatchOutcome) -> None:
    faults = [fault for fault in outcome.faults if fault.trial not in outcome.excused]
    if not faults:
        return

    trial = min(fault.trial for fault in faults)
    shown = faults_to_report([fault for fault in faults if fault.trial == trial])
    lines = [f"Trial {first + trial}, {cast.label(fault.seat)}: {fault.text}" for fault in shown]
    raise TrialFaultError("\n".join(lines), first + trial)


def faults_to_report(in_trial: list[TrialFault]) -> list[TrialFault]:
    """A player who crashed leaves others waiting, so the first crash is the fault to report, if there is one."""
    by_seat = sorted(in_trial, key=lambda fault: fault.seat)
    crashes = [fault for fault in by_seat if not fault.is_stuck]
    return crashes[:1] if crashes else by_seat[:_FAULTS_SHOWN_IN_A_DEADLOCK]


def judge(drawn: TrialInputs, output: Any, trial: int) -> Verdict:
    if separation := current_separation.get():
        separation.seed_generators(drawn.private.child("judge"))
    return verdict_on(drawn.problem, drawn.instance, output, f"Trial {trial}")
