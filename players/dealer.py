"""Draw a batch of trials, have a team play them, and judge the outputs."""

from bisect import bisect_left
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._errors import InputError, ProtocolError, RunError
from ..coding.coins import Coins
from .cast import Cast
from .faults import explain
from .meter import Readings
from .problem import Problem, Verdict
from .team import Deal, Played, Team, TooSlowError


@dataclass(frozen=True)
class Batch:
    """The figures of consecutive trials, from trial number `first` on."""

    first: int
    success: list[bool]
    readings: Readings
    metrics: dict[str, list[float | None]]
    wire_bytes: int
    message_sizes: list[list[int]]

    def __len__(self) -> int:
        return len(self.success)

    def head(self, count: int) -> "Batch":
        """The first trials, with their share of the wire bytes."""
        if count >= len(self):
            return self
        readings = Readings(**{name: column[:count] for name, column in vars(self.readings).items()})
        metrics = {name: column[:count] for name, column in self.metrics.items()}
        sizes = [column[: bisect_left(self.message_sizes[0], count)] for column in self.message_sizes]
        return Batch(self.first, self.success[:count], readings, metrics, self.wire_bytes * count // len(self), sizes)


def deal(problem: Problem, seed: int, trial: int) -> Deal:
    """A trial depends on the seed and its number alone, so every protocol meets the same inputs."""
    coins = Coins.seeded(seed).child(trial)
    try:
        instance = problem.draw(coins.child("inputs"))
    except InputError:
        raise
    except Exception as error:
        raise RunError(f"The inputs of trial {trial} could not be drawn: {explain(error)}") from None
    return Deal(instance, coins.child("public"), coins.child("private"))


def run_batch(team: Team, problem: Problem, seed: int, trials: range) -> Batch:
    deals = [deal(problem, seed, trial) for trial in trials]
    try:
        played = team.play(deals)
    except TooSlowError as error:
        which = f"Trial {trials[0]}" if len(trials) == 1 else f"Trials {trials[0]} to {trials[-1]}"
        raise RunError(f"{which}: {error}") from None
    return judge_batch(problem, trials.start, deals, played)


def judge_batch(problem: Problem, first: int, deals: list[Deal], played: Played) -> Batch:
    cast = problem.cast()
    _raise_first_fault(cast, first, played)
    failed = {trial for trial, *_ in played.faults}
    success, metrics = [], {}
    for trial, dealt in enumerate(deals):
        verdict = Verdict(False)
        if trial not in failed:
            verdict = _judge(problem, dealt, played.outputs[trial], first + trial)
        success.append(bool(verdict.success))
        # The judge's figures come last, so that a player's note cannot stand in for one.
        for name, value in {**played.notes.get(trial, {}), **verdict.metrics}.items():
            if name not in metrics:
                metrics[name] = [None] * len(deals)
            metrics[name][trial] = value.item() if isinstance(value, np.generic) else value
    return Batch(first, success, played.readings, metrics, played.wire_bytes, played.message_sizes)


def _raise_first_fault(cast: Cast, first: int, played: Played) -> None:
    faults = [fault for fault in played.faults if fault[0] not in played.excused]
    if not faults:
        return
    # A player who crashed leaves others waiting, so the crash is the fault to report.
    faults.sort(key=lambda fault: (fault[0], fault[2], fault[1]))
    trial, _, stuck, _ = faults[0]
    shown = [fault for fault in faults if fault[0] == trial][: 3 if stuck else 1]
    lines = [f"Trial {first + trial}, {cast.label(seat)}: {text}" for _, seat, _, text in shown]
    raise ProtocolError("\n".join(lines))


def _judge(problem: Problem, dealt: Deal, output: Any, trial: int) -> Verdict:
    try:
        verdict = problem.judge(dealt.instance, output)
    except Exception as error:
        cast = problem.cast()
        reason = str(error) if type(error) is ValueError else explain(error)
        raise ProtocolError(f"Trial {trial}, {cast.label(cast.output_seat)}: bad output: {reason}") from None
    return verdict if isinstance(verdict, Verdict) else Verdict(verdict)
