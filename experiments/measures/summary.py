"""Set a tally beside its problem's bounds."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from ..._errors import InputError
from ...lowerbounds.common.bound import Bound, Conduct
from ...players.faults import explain
from ...players.problem import Problem
from ..configs import catalogue
from ..configs.points import Row
from ..configs.sweeps import flatten
from .bound_checks import check_form, check_names, check_range_of_mean, check_share, value_at, warn_of_near_miss
from .least_value import notes_on_search
from .results import BoundValue, Point, Rate, Region, worst_figure
from .statistics import TAIL_RISK, exact_rate, lower_limit, mean_share
from .tally import Tally

FALSE_ALARM = 1e-9
"""The most often that chance alone may make a sound protocol seem to violate a bound."""

_CURVE_STEPS = 40
_ROUNDING_ERROR = 1e-12


def _bundled_bounds(problem: Problem) -> str | None:
    # A subclass may draw other inputs or judge differently, so it does not inherit its parent's bounds.
    entry = catalogue.PROBLEMS.get(catalogue.name_of(type(problem)) or "")
    return entry.bounds if entry else None


def bounds_of(problem: Problem, conduct: Conduct) -> list[Bound]:
    if address := _bundled_bounds(problem):
        return catalogue.load(address)(problem, conduct)
    try:
        own = list(problem.bounds(conduct))
    except Exception as error:
        raise InputError(f"The problem's bounds cannot be used: {explain(error)}") from None
    for bound in own:
        check_form(bound)
    return own


def _bounds_beside(row: Row, tally: Tally) -> list[Bound]:
    bounds = bounds_of(row.problem, _conduct(row, tally))
    if not row.given:
        return bounds
    # A proved bound is about the problem's distribution. On chosen inputs a protocol may do far better.
    return [replace(bound, applies=False) if bound.kind in ("proved", "conjecture") else bound for bound in bounds]


def notes_on(row: Row) -> list[str]:
    return [*_cheap_tricks(row), *_cautions(row)]


def _cautions(row: Row) -> list[str]:
    """What must be said of any bundled algorithm within the protocol, such as that it has coins of its own."""
    names = [name for key, name in flatten(row.protocol_description).items() if key.endswith("algorithm.name")]
    algorithms = [catalogue.load(catalogue.ALGORITHMS[name]) for name in names if name in catalogue.ALGORITHMS]
    return [algorithm.caution for algorithm in algorithms if hasattr(algorithm, "caution")]


def _cheap_tricks(row: Row) -> list[str]:
    """The cheap trick that solves the point's inputs, if one is known. A subclass may draw others, so it has none."""
    entry = catalogue.PROBLEMS.get(catalogue.name_of(type(row.problem)) or "")
    if not entry or not entry.cheap_trick or row.given:
        return []
    note = catalogue.load(entry.cheap_trick)(row.problem)
    return [note] if note else []


def check_bounds_before(rows: Sequence[Row]) -> None:
    """Check a user's bounds as far as is possible before any trial."""
    measures = set()
    for row in filter(_has_own_bounds, rows):
        try:
            bounds = list(row.problem.bounds(Conduct(rounds=1, protocol=row.protocol_description)))
        except Exception:
            continue  # this conduct is a guess, so only a failure on the real one counts
        for bound in bounds:
            check_form(bound)
            measures.add(bound.measure)
    for measure in sorted(measures):
        warn_of_near_miss(measure)


def check_bounds_after(rows: Sequence[Row], tallies: list[Tally]) -> None:
    """A metric may come from one protocol alone, or from a rare trial, so only the whole run shows a name is wrong."""
    metrics = {name for tally in tallies for name in tally.metrics}
    for row, tally in zip(rows, tallies, strict=True):
        if tally.error or not _has_own_bounds(row):
            continue
        for bound in _bounds_beside(row, tally):
            if not bound.applies:
                continue
            check_names(bound, metrics)
            if bound.share and bound.share in tally.metrics:
                shares = tally.metrics[bound.share].spread()
                check_share(bound, shares.min, shares.max)
            if bound.kind == "mean" and bound.measure in tally.metrics:
                values = tally.metrics[bound.measure].spread()
                check_range_of_mean(bound, values.min, values.max)


def _has_own_bounds(row: Row) -> bool:
    return _bundled_bounds(row.problem) is None


def evaluate(bound: Bound, success: Rate, violated: bool = False, measured: float | None = None) -> BoundValue:
    return BoundValue(
        name=bound.name,
        kind=bound.kind,
        measure=bound.measure,
        applies=bound.applies,
        value=value_at(bound, success.rate),
        low=value_at(bound, success.low),
        high=value_at(bound, success.high),
        violated=violated,
        statement=bound.statement,
        measured=None if measured is None else float(measured),
        source=bound.source,
    )


def summarise(row: Row, tally: Tally) -> Point:
    point = Point(
        problem=row.problem_description,
        protocol=row.protocol_description,
        trials=tally.trials,
        successes=tally.successes,
        success=exact_rate(tally.successes, tally.trials),
        bits=tally.bits.spread(),
        player_bits=tally.player_bits.spread(),
        rounds=tally.rounds.spread(),
        wire_bytes=tally.wire_bytes,
        metrics={name: tally.metrics[name].spread() for name in sorted(tally.metrics)},
        bounds=[],
        notes=notes_on(row),
        stopped_by=tally.stopped_by,
        message_sizes=sorted([size, count] for size, count in tally.message_sizes.items()),
        failed_trials=tally.failed_trials,
        inputs=row.given.name if row.given else None,
        label=row.label,
    )
    bounds = _bounds_beside(row, tally)
    point = replace(point, bounds=[_against(bound, point, tally) for bound in bounds])
    if not tally.search:
        return point

    target = Rate(tally.search.target, tally.search.target, tally.search.target)
    at_target = [
        evaluate(replace(bound, applies=value.applies), target, measured=value.measured)
        for bound, value in zip(bounds, point.bounds, strict=True)
        if not bound.share
    ]
    search = replace(tally.search, bounds=at_target)
    return replace(point, search=search, notes=[*point.notes, *notes_on_search(search)])


def regions(rows: Sequence[Row], tallies: list[Tally]) -> list[Region]:
    """Each proved bound that applied to some protocol, once for each setting of the problem."""
    found = {}
    for row, tally in zip(rows, tallies, strict=True):
        if tally.error:
            continue
        for bound in _bounds_beside(row, tally):
            if bound.kind == "proved" and bound.applies and bound.measure in ("bits", "round_bits"):
                found[id(row.problem), bound.name] = Region(
                    row.problem_description, bound.name, bound.share or "success", _curve(bound)
                )
    return list(found.values())


def _curve(bound: Bound) -> list[float]:
    curve = []
    bits = 0.0
    for step in range(_CURVE_STEPS + 1):
        # A formula may fail far from what was measured, as log(1 − p) does at 1. Bounds never fall: keep the last.
        with suppress(InputError):
            bits = round(value_at(bound, step / _CURVE_STEPS), 3)
        curve.append(bits)
    return curve


def _conduct(row: Row, tally: Tally) -> Conduct:
    conduct = replace(tally.conduct, protocol=row.protocol_description)
    for key, value in flatten(row.protocol_description).items():
        is_delta = key == "delta" or key.endswith(".delta")
        if is_delta and type(value) is float and 0 < value < 1:
            return replace(conduct, delta=value)
    return conduct


def _against(bound: Bound, point: Point, tally: Tally) -> BoundValue:
    """The bound's value for this point, and whether the point violates it."""
    rate, surely_reached = _success_or_share(bound, tally)
    if bound.measure == "round_bits":
        measured = sum(tally.longest_by_round)
    else:
        measured = worst_figure(point, bound.kind, bound.measure)

    if bound.kind not in ("proved", "guarantee", "mean", "conjecture"):
        return evaluate(bound, rate, measured=measured)
    if measured is None:
        return evaluate(replace(bound, applies=False), rate)

    if bound.kind == "mean":
        at_best = mean_share(measured, tally.metrics[bound.measure].count, FALSE_ALARM).high
    else:
        at_best = measured + _ROUNDING_ERROR if bound.kind == "guarantee" else measured
    falls_short = at_best < value_at(bound, surely_reached)
    return evaluate(bound, rate, falls_short and bound.applies, measured)


def _success_or_share(bound: Bound, tally: Tally) -> tuple[Rate, float]:
    """What the bound is a function of: as it was measured, and the least that it can be, barring a false alarm."""
    if not bound.share:
        return exact_rate(tally.successes, tally.trials), lower_limit(tally.successes, tally.trials, FALSE_ALARM)
    mean = tally.metrics[bound.share].spread().mean if bound.share in tally.metrics else 0.0
    return mean_share(mean, tally.trials, TAIL_RISK), mean_share(mean, tally.trials, FALSE_ALARM).low
