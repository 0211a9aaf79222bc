"""Test whether a protocol for UR^C is an ℓ₀-sampler: on one input, is its answer uniform on S∖T?"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._errors import InputError
from ...coding.arrays import Array
from ...players.dealing.dealer import Batch, draw_trial
from ...players.problem import Instance, Verdict
from ...players.user_code.care import Care
from ...problems.outputs import as_number
from ...problems.ur import UniversalRelation
from ..batches.jobs import Job, with_enough_care
from ..configs.given_inputs import GivenInputs
from ..configs.points import PointSpec
from ..measures.results import Document, Rate, Spread
from ..measures.statistics import exact_rate
from ..measures.summary import FALSE_ALARM
from ..measures.tally import Total
from ..running.executors import InlineExecutor
from ..running.runner import CHECK_SECONDS, Progress, least_care, next_batch_size

# Pearson's statistic follows its law only if each element expects enough samples.
_LEAST_SAMPLES_EACH = 10
# With a few dozen samples, even a Bob who always names the same element would pass.
_LEAST_SAMPLES_IN_ALL = 100
MOST_TRIALS = 10**7
_USUAL_TRIALS_EACH, _FEWEST_USUAL_TRIALS = 20, 10_000
_POWER = 0.9
_BATCH_SECONDS = 0.25


@dataclass(frozen=True)
class SampledPoint:
    """The answers of one protocol on one input, with new coins in each trial.

    Attributes
    ----------
    problem, protocol : dict
        Their names and parameters.
    support : list of int
        The elements of S∖T.
    deleted : int
        The size of T, which stands for the elements that a stream inserted and then deleted.
    trials : int
    success : Rate
        How often the answer was in S∖T.
    bits : Spread
    counts : list of int
        How often each element of `support` was the answer.
    p_value : float or None
        The chance that a uniform sampler's counts are at least this uneven, by Pearson's test.
    uniform : bool or None
        False if that chance is below 10⁻⁹.
    detectable_bias : float or None
        The test would catch, nine times in ten, probabilities that stray from uniform by this share of it, in root mean
        square. These three are None if there were under ten right answers for each element, or under 100 in all.
    """

    problem: dict[str, Any]
    protocol: dict[str, Any]
    support: list[int]
    deleted: int
    trials: int
    success: Rate
    bits: Spread
    counts: list[int]
    p_value: float | None
    uniform: bool | None
    detectable_bias: float | None


@dataclass(frozen=True)
class Uniformity(Document):
    """What `uniformity` found.

    Attributes
    ----------
    points : list of SampledPoint
    """

    points: list[SampledPoint]


class _Watched(UniversalRelation):
    """The same problem, with a judge who reports each right answer."""

    def judge(self, instance: Instance, output: Any) -> Verdict:
        is_right = super().judge(instance, output)
        return Verdict(is_right, {"answer": as_number(output)} if is_right else {})


@dataclass(frozen=True)
class _Plan:
    point_spec: PointSpec
    instance: Instance
    support: Array
    trials: int


def uniformity(point_specs: Sequence[PointSpec], executor: InlineExecutor, progress: Progress | None) -> Uniformity:
    plans = [_plan(point_spec) for point_spec in point_specs]
    planned = sum(plan.trials for plan in plans)
    points: list[SampledPoint] = []

    def report(done_at_this_point: int) -> None:
        if progress:
            progress(sum(point.trials for point in points) + done_at_this_point, planned)

    for plan in plans:
        points.append(_summarise(plan, _play(plan, executor, report)))
    return Uniformity(points)


def _plan(point_spec: PointSpec) -> _Plan:
    """The input is that of trial 0."""
    problem, settings = point_spec.problem, point_spec.settings
    if type(problem) is not UniversalRelation:
        name = point_spec.problem_description["name"]
        raise InputError(
            f"problem: a sampler is tested as a protocol for `ur`, not for {name}. See the example ur-samplers."
        )

    instance = draw_trial(problem, settings.seed, 0, point_spec.given.instances if point_spec.given else ()).instance
    support = np.setdiff1d(instance.inputs["alice"], instance.inputs["bob"])
    if len(support) < 2:
        raise InputError("problem: S∖T has one element, so every right answer is uniform. Set left to 2 or more.")

    trials = settings.trials or max(_USUAL_TRIALS_EACH * len(support), _FEWEST_USUAL_TRIALS)
    if trials > MOST_TRIALS:
        raise InputError(f"trials: {trials:,} is over this command's limit of {MOST_TRIALS:,}. Lower trials, or left.")
    return _Plan(point_spec, instance, support, trials)


def _play(plan: _Plan, executor: InlineExecutor, report: Callable[[int], None]) -> Batch:
    """Starts again with more care for as long as the replays of a user's code call for it."""
    watched = _Watched(**dict(plan.point_spec.problem))
    on_one_input = replace(plan.point_spec, problem=watched, given=GivenInputs("one input", "", [], [plan.instance]))

    def attempt(care: Care) -> Batch:
        return _play_job(Job.of(on_one_input, plan.trials, care, CHECK_SECONDS), executor, report)

    batch, _ = with_enough_care(attempt, least_care(executor))
    return batch


def _play_job(job: Job, executor: InlineExecutor, report: Callable[[int], None]) -> Batch:
    batches = []
    done, size = 0, 1
    while done < job.planned_trials:
        finished = executor.run(job, range(done, min(done + size, job.planned_trials)))
        batches.append(finished.batch)
        done += len(finished.batch)
        size = next_batch_size(finished, job, _BATCH_SECONDS)
        report(done)
    return Batch.joined(batches)


def _summarise(plan: _Plan, batch: Batch) -> SampledPoint:
    # A player may note a metric of the same name, which the judge's replaces only in a trial that succeeds.
    answers = [
        answer for answer, is_right in zip(batch.metrics.get("answer", ()), batch.success, strict=False) if is_right
    ]
    counts = np.bincount(np.searchsorted(plan.support, np.array(answers, np.int64)), minlength=len(plan.support))
    bits = Total()
    bits.add(batch.readings.bits)

    p_value = detectable_bias = None
    if len(answers) >= samples_needed(len(counts)):
        p_value, detectable_bias = _pearson(counts)
    return SampledPoint(
        problem=plan.point_spec.problem_description,
        protocol=plan.point_spec.protocol_description,
        support=plan.support.tolist(),
        deleted=len(plan.instance.inputs["bob"]),
        trials=len(batch),
        success=exact_rate(len(answers), len(batch)),
        bits=bits.spread(),
        counts=counts.tolist(),
        p_value=p_value,
        uniform=None if p_value is None else p_value >= FALSE_ALARM,
        detectable_bias=detectable_bias,
    )


def samples_needed(support_size: int) -> int:
    """The fewest right answers on which the test gives a verdict."""
    return max(_LEAST_SAMPLES_EACH * support_size, _LEAST_SAMPLES_IN_ALL)


def _pearson(counts: Array) -> tuple[float, float]:
    """The p-value, and the bias that the test can see."""
    from scipy.special import chdtrc, chdtri, chndtrinc

    freedom, expected = len(counts) - 1, counts.mean()
    statistic = ((counts - expected) ** 2 / expected).sum()

    # Under a bias b, the statistic is chi-squared with the non-centrality samples·b².
    alarming = chdtri(freedom, FALSE_ALARM)
    non_centrality = chndtrinc(alarming, freedom, 1 - _POWER)
    return float(chdtrc(freedom, statistic)), math.sqrt(non_centrality / counts.sum())
