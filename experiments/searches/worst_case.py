"""Find a point's worst input, shrink it, and measure it on fresh coins."""

import math
import time
from dataclasses import dataclass, field, replace
from typing import Any

from ...coding.coins import Coins
from ...players.dealing.dealer import TrialFaultError, TrialsOverLimitError
from ...players.user_code.care import Care
from ..configs import catalogue
from ..configs.given_inputs import GivenInputs, input_space
from ..configs.points import PointSpec
from ..measures.results import Document, Point, Rate, Spread
from ..measures.statistics import lower_limit
from ..measures.summary import summarise
from ..running.executors import InlineExecutor
from ..running.runner import measure
from .candidates import Aim, Bench, Candidate, FoundFaultError, Goal
from .promises import guaranteed_metric, promised_failure
from .race import Race

FALSE_ALARM = 1e-7
"""The most often that chance alone may make a point's promise seem broken."""

_SHARE_TO_SEARCH, _SHARE_TO_SHRINK, _LEAST_SHARE_TO_MEASURE = 0.55, 0.15, 0.3
# The last measurement stops at the trials in which it expects this many failures.
_FAILURES_TO_MEASURE = 200
_FEWEST_TRIALS, _MOST_TRIALS = 2000, 1_000_000


@dataclass(frozen=True)
class WorstInput:
    """The worst input that was found, and its figures on coins that the search never used.

    Attributes
    ----------
    input : dict
        It is in the form of a line of a config's `inputs`.
    seed, trials : int
        Those of a run on this input that gives these figures, or that meets the fault.
    success : Rate or None
    bits : Spread or None
        These two are None if the protocol's code had a fault.
    metrics : dict of str to Spread
    """

    input: dict[str, Any]
    seed: int
    trials: int
    success: Rate | None
    bits: Spread | None
    metrics: dict[str, Spread]


@dataclass(frozen=True)
class StressedPoint:
    """One protocol on one problem, at the worst input that was found.

    Attributes
    ----------
    problem, protocol : dict
        Their names and parameters.
    promised : float or None
        The success that the protocol's `delta` promises on every input.
    guaranteed : dict of str to float
        The least that each metric with a `guarantee` may be.
    guaranteed_means : dict of str to float
        The least that the expected value may be, of each metric with a bound of the kind `mean`.
    exhaustive : bool
        Whether every input had at least one trial.
    inputs_tried : int
        How many different inputs had one.
    broken : bool
        Whether the worst input breaks the promise or a guarantee, or makes the protocol's code fail.
    worst : WorstInput
    error : str or None
        The fault in the protocol's code, if there was one.
    """

    problem: dict[str, Any]
    protocol: dict[str, Any]
    promised: float | None
    guaranteed: dict[str, float]
    exhaustive: bool
    inputs_tried: int
    broken: bool
    worst: WorstInput
    error: str | None
    guaranteed_means: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Stress(Document):
    """What `stress` found.

    Attributes
    ----------
    aim : str
        "success" or "bits".
    points : list of StressedPoint
    """

    aim: Aim
    points: list[StressedPoint]

    @property
    def broken(self) -> bool:
        """Whether any point is."""
        return any(point.broken for point in self.points)


def stress_point(point_spec: PointSpec, aim: Aim, seconds: float, executor: InlineExecutor) -> StressedPoint:
    space, coins = input_space(point_spec.problem), Coins.seeded(point_spec.settings.seed).child("stress")
    metric, delta = guaranteed_metric(point_spec), promised_failure(point_spec)
    of_mean = guaranteed_metric(point_spec, "mean")
    goal = Goal(aim, metric or of_mean or "ratio", is_guaranteed=metric is not None, has_promised_mean=bool(of_mean))
    point_spec = _without_extras(point_spec)
    bench = Bench(point_spec, goal, executor, coins.child("trials"))
    race = Race(space, goal, bench, coins.child("inputs"), first=space.drawn(coins.child("first")))

    try:
        race.warm_up()
        ends = time.monotonic() + seconds
        race.search(point_spec.given.inputs if point_spec.given else [], _SHARE_TO_SEARCH * seconds)
        race.shrink(_SHARE_TO_SHRINK * seconds)
        seconds_left = max(ends - time.monotonic(), _LEAST_SHARE_TO_MEASURE * seconds)
        alone = _on_one_input(point_spec, race.champion, _trials_to_measure(delta, race.champion), seconds_left)
        point = _measured(alone, race.champion, executor, bench.care)
    except FoundFaultError as fault:
        worst = WorstInput(space.plain(fault.candidate.given), fault.seed, fault.trial + 1, None, None, {})
        guarantees, is_broken, error = [], True, str(fault)
    else:
        plain, seed = space.plain(race.champion.given), point_spec.settings.seed
        worst = WorstInput(plain, seed, point.trials, point.success, point.bits, point.metrics)
        guarantees = [bound for bound in point.bounds if bound.kind in ("guarantee", "mean") and bound.applies]
        is_broken = _fails_too_often(point, delta) or any(bound.violated for bound in guarantees)
        error = None

    return StressedPoint(
        problem=point_spec.problem_description,
        protocol=point_spec.protocol_description,
        promised=None if delta is None else 1 - delta,
        guaranteed={bound.measure: bound.value for bound in guarantees if bound.kind == "guarantee"},
        guaranteed_means={bound.measure: bound.value for bound in guarantees if bound.kind == "mean"},
        exhaustive=race.is_exhaustive,
        inputs_tried=max(race.inputs_tried, 1),
        broken=is_broken,
        worst=worst,
        error=error,
    )


def _without_extras(point_spec: PointSpec) -> PointSpec:
    """Looking for a stream's peak takes longer than the trial itself, and changes neither success nor bits."""
    if catalogue.name_of(type(point_spec.protocol)) != "stream":
        return point_spec
    return replace(point_spec, protocol=point_spec.protocol.model_copy(update={"peak_checks": 0}))


def _trials_to_measure(delta: float | None, worst: Candidate) -> int:
    if delta is None:
        return _FEWEST_TRIALS
    expected_rate = max(delta, worst.failures / worst.trials)
    if expected_rate * _MOST_TRIALS < _FAILURES_TO_MEASURE:
        return _MOST_TRIALS
    return max(math.ceil(_FAILURES_TO_MEASURE / expected_rate), _FEWEST_TRIALS)


def _on_one_input(point_spec: PointSpec, worst: Candidate, trials: int, seconds: float) -> PointSpec:
    """It has the config's own seed, so `run` gives the same figures. It stops by the clock, and never by failures."""
    rules = {"trials": trials, "max_seconds": seconds, "max_failures": None, "half_width": None}
    given = GivenInputs("the worst input", "", [worst.given], [worst.instance])
    return replace(point_spec, settings=point_spec.settings.model_copy(update=rules), given=given)


def _measured(alone: PointSpec, worst: Candidate, executor: InlineExecutor, care: Care) -> Point:
    seed = alone.settings.seed
    try:
        (tally,) = measure([alone], executor, None, None, care)
    except TrialFaultError as error:
        raise FoundFaultError(worst, str(error), seed, error.trial) from None
    except TrialsOverLimitError as error:
        raise FoundFaultError(worst, str(error), seed, alone.settings.most_trials - 1) from None
    return summarise(alone, tally)


def _fails_too_often(point: Point, delta: float | None) -> bool:
    return delta is not None and lower_limit(point.trials - point.successes, point.trials, FALSE_ALARM) > delta
