"""Set a tally beside its problem's bounds."""

from dataclasses import replace

from ..lowerbounds.bound import Bound, Conduct
from ..players.problem import Problem
from . import catalogue
from .config import Setup
from .results import BoundValue, Point, Rate
from .statistics import exact_rate, lower_limit
from .sweeps import flatten
from .tally import Tally

FALSE_ALARM = 1e-9


def bounds_of(problem: Problem, conduct: Conduct) -> list[Bound]:
    # A subclass may draw other inputs or judge differently, so it does not inherit its parent's bounds.
    shelf = catalogue.PROBLEMS.get(catalogue.name_of(type(problem)) or "")
    return catalogue.load(shelf.bounds)(problem, conduct) if shelf else []


def evaluate(bound: Bound, success: Rate, violated: bool = False) -> BoundValue:
    values = bound.at(success.rate), bound.at(success.low), bound.at(success.high)
    return BoundValue(bound.name, bound.kind, bound.measure, bound.applies, *values, violated, bound.statement)


def summarise(setup: Setup, tally: Tally) -> Point:
    success = exact_rate(tally.successes, tally.trials)
    certain = lower_limit(tally.successes, tally.trials, FALSE_ALARM)
    bits, player_bits = tally.bits.spread(), tally.player_bits.spread()
    most = {"bits": bits.max, "player_bits": player_bits.max, "round_bits": sum(tally.longest_by_round)}

    deltas = [value for key, value in flatten(setup.protocol_description).items() if key.split(".")[-1] == "delta"]
    conduct = (
        replace(tally.conduct, delta=deltas[0])
        if deltas and type(deltas[0]) is float and 0 < deltas[0] < 1
        else tally.conduct
    )

    def violated(bound: Bound) -> bool:
        return bound.kind == "proved" and bound.applies and most[bound.measure] < bound.at(certain)

    return Point(
        problem=setup.problem_description,
        protocol=setup.protocol_description,
        trials=tally.trials,
        successes=tally.successes,
        success=success,
        bits=bits,
        player_bits=player_bits,
        rounds=tally.rounds.spread(),
        wire_bytes=tally.wire_bytes,
        metrics={name: tally.metrics[name].spread() for name in sorted(tally.metrics)},
        bounds=[evaluate(bound, success, violated(bound)) for bound in bounds_of(setup.problem, conduct)],
    )
