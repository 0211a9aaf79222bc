"""The two sentences that open a report: what the run asked, and what it found."""

from collections.abc import Sequence

from ..experiments.measures.fit_results import Fit
from ..experiments.measures.results import Point, Results, spreads_of, with_figures
from . import wording
from .comparisons import longest, points_of, strongest_proved, varies
from .faults import error_count
from .grids import place_in_sweep, problem_of, swept_keys

_MOST_NAMED = 3


def question_and_answer(results: Results) -> tuple[str, str]:
    points = with_figures(results.points)
    problem = problem_of(results.points)
    searched = [point for point in points if point.search]
    fits = [fit for fit in results.fits if fit.measure == results.fits[0].measure]

    if searched:
        fits = [fit for fit in fits if any(point.search for point in points_of(fit, results))]
        growth = f", and how does that grow with {fits[0].against}" if fits else ""
        question = f"How few bits reach success {results.target_success:g} on {problem}{growth}?"
        answer = _growths(fits, results) if fits else _searches(searched)
    elif results.target_success and not fits:
        question = f"Which protocol reaches success {results.target_success:g} on {problem} with the fewest bits?"
        answer = _winners(results)
    elif fits:
        question = f"How does the cost of {problem} grow with {fits[0].against}?"
        answer = _growths(fits, results)
    else:
        question = f"How many bits do these protocols send on {problem}, and how often are they right?"
        answer = _extremes(points)

    if results.violated:
        answer = "a proved bound was violated, so some figures here come from a bug or a leak"
    elif errors := error_count(results):
        answer += f"; {errors.removesuffix('.')}"
    # A sentence may not start with a protocol's name, whose case matters.
    return wording.one_line(question), wording.one_line(f"In this run, {answer}.")


def _listed(clauses: Sequence[str]) -> str:
    shown = list(clauses[:_MOST_NAMED])
    if len(clauses) > _MOST_NAMED:
        shown.append(f"the tables have {len(clauses) - _MOST_NAMED:,} more")
    return "; ".join(shown)


def _growths(fits: list[Fit], results: Results) -> str:
    clauses = []
    for fit in fits:
        name = wording.entry(fit.protocol) + (f" at {wording.settings(fit.fixed)}" if fit.fixed else "")
        if fit.comparable is False:
            clauses.append(f"the growth of {name} cannot be told, since {fit.caution}")
            continue
        points = points_of(fit, results)
        costs = [spreads_of(point)[fit.measure].mean for point in points]  # as the fit has them
        on_average = "on average " if varies(points, fit.measure) else ""
        amount, unit = wording.span(min(costs), max(costs)), wording.measure(fit.measure)
        if amount == "1" and unit.startswith("bits"):
            unit = unit.replace("bits", "bit", 1)
        cost = f"{on_average}{amount} {unit}"
        if min(costs) == max(costs):
            clauses.append(f"{name} takes {cost} at every {fit.against}")
        elif fit.closest in ("log", "log²"):
            clauses.append(f"{name} takes {cost}, growing most like {fit.closest} {fit.against}")
        else:
            clauses.append(f"{name} takes {cost}, with a fitted exponent of {wording.exponent(fit)}")
    return _listed(clauses)


def _searches(points: list[Point]) -> str:
    clauses = []
    for point in points:
        assert point.search
        if point.search.reached:
            caveat = "" if point.search.outcome == "found" else ", though fewer may do"
            clauses.append(f"{_name(point, points)} reaches it with {_cost(point)}{caveat}")
        else:
            clauses.append(f"{_name(point, points)} does not reach it ({point.search.outcome})")
    return _listed(clauses)


def _winners(results: Results) -> str:
    points = with_figures(results.points)
    winners = with_figures(results.points[standing.row] for standing in results.ranking if standing.rank == 1)
    if not winners:
        return "no protocol is shown to reach it"
    return _listed([f"{_name(point, points)} reaches it with {_cost(point)}" for point in winners])


def _extremes(points: list[Point]) -> str:
    """The cheapest point, and the most successful if that is another."""
    if not points:
        return "no protocol gave any figures"

    def figures(point: Point) -> str:
        return f"{_cost(point)} and success {point.success.rate:.3f}"

    cheapest = min(points, key=lambda point: (longest(point), -point.success.rate))
    surest = max(points, key=lambda point: (point.success.rate, -longest(point)))
    if len(points) == 1:
        return f"{_name(cheapest, points)} has {figures(cheapest)}"
    if cheapest is surest:
        return f"{_name(cheapest, points)} is the cheapest and none is right more often, with {figures(cheapest)}"
    return (
        f"the cheapest is {_name(cheapest, points)}, with {figures(cheapest)}, and none is right more often than "
        f"{_name(surest, points)}, with {figures(surest)}"
    )


def _name(point: Point, among: list[Point]) -> str:
    where = place_in_sweep(point, swept_keys(among))
    return wording.entry(point.protocol) + (f" at {where}" if where else "")


def _cost(point: Point) -> str:
    bits = wording.count(int(longest(point)), "bit")
    bound = strongest_proved(point)
    return f"{bits} (the proved bound is {wording.number(bound.value)})" if bound and bound.value else bits
