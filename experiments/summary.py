"""Set a tally beside its problem's bounds."""

import math
from dataclasses import replace
from typing import get_args

from .._errors import InputError
from ..lowerbounds.bound import Bound, Conduct, Kind
from ..players.faults import explain
from ..players.problem import Problem
from . import catalogue
from .config import Setup
from .results import BoundValue, Point, Rate, Region
from .statistics import exact_rate, lower_limit, mean_share
from .sweeps import flatten
from .tally import Tally

FALSE_ALARM = 1e-9


def bounds_of(problem: Problem, conduct: Conduct) -> list[Bound]:
    # A subclass may draw other inputs or judge differently, so it does not inherit its parent's bounds.
    shelf = catalogue.PROBLEMS.get(catalogue.name_of(type(problem)) or "")
    if shelf:
        return catalogue.load(shelf.bounds)(problem, conduct)
    try:
        own = list(problem.bounds(conduct))
        for bound in own:
            if bound.kind not in get_args(Kind) or not math.isfinite(bound.at(0.75)):
                raise ValueError(f"{bound.name} needs a finite value, and one of the kinds {', '.join(get_args(Kind))}")
    except Exception as error:
        raise InputError(f"The problem's bounds cannot be used: {explain(error)}") from None
    return own


def evaluate(bound: Bound, success: Rate, violated: bool = False) -> BoundValue:
    values = bound.at(success.rate), bound.at(success.low), bound.at(success.high)
    return BoundValue(bound.name, bound.kind, bound.measure, bound.applies, *values, violated, bound.statement)


def summarise(setup: Setup, tally: Tally) -> Point:
    return Point(
        problem=setup.problem_description,
        protocol=setup.protocol_description,
        trials=tally.trials,
        successes=tally.successes,
        success=exact_rate(tally.successes, tally.trials),
        bits=tally.bits.spread(),
        player_bits=tally.player_bits.spread(),
        rounds=tally.rounds.spread(),
        wire_bytes=tally.wire_bytes,
        metrics={name: tally.metrics[name].spread() for name in sorted(tally.metrics)},
        bounds=[_against(bound, tally) for bound in bounds_of(setup.problem, _conduct(setup, tally))],
        stopped_by=tally.stopped_by,
        message_sizes=sorted(map(list, tally.message_sizes.items())),
    )


def regions(setups: list[Setup], tallies: list[Tally]) -> list[Region]:
    """Each proved bound that applied to some protocol, once for each setting of the problem."""
    found = {}
    for setup, tally in zip(setups, tallies, strict=True):
        for bound in bounds_of(setup.problem, _conduct(setup, tally)):
            if bound.kind == "proved" and bound.applies and bound.measure in ("bits", "round_bits"):
                curve = [round(bound.at(step / 40), 3) for step in range(41)]
                found[id(setup.problem), bound.name] = Region(
                    setup.problem_description, bound.name, bound.share or "success", curve
                )
    return list(found.values())


def _conduct(setup: Setup, tally: Tally) -> Conduct:
    conduct = replace(tally.conduct, protocol=setup.protocol_description)
    for key, value in flatten(setup.protocol_description).items():
        if key.split(".")[-1] == "delta" and type(value) is float and 0 < value < 1:
            return replace(conduct, delta=value)
    return conduct


def _against(bound: Bound, tally: Tally) -> BoundValue:
    rate, certain = exact_rate(tally.successes, tally.trials), lower_limit(tally.successes, tally.trials, FALSE_ALARM)
    if bound.share:
        mean = tally.metrics[bound.share].spread().mean if bound.share in tally.metrics else 0.0
        rate, certain = mean_share(mean, tally.trials, 0.025), mean_share(mean, tally.trials, FALSE_ALARM).low
    figures = {**tally.metrics, "bits": tally.bits, "player_bits": tally.player_bits}
    violated = False
    if bound.kind in ("proved", "guarantee") and bound.measure not in (*figures, "round_bits"):
        return evaluate(replace(bound, applies=False), rate)
    if bound.kind == "proved":
        most = sum(tally.longest_by_round) if bound.measure == "round_bits" else figures[bound.measure].spread().max
        violated = most < bound.at(certain)
    elif bound.kind == "guarantee":
        violated = figures[bound.measure].spread().min < bound.at(certain) - 1e-12
    return evaluate(bound, rate, violated and bound.applies)
