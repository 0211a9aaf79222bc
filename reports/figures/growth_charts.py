"""Charts across a sweep of sizes: each protocol's cost, and the steps of its searches."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes

from ...experiments.measures.fit_results import Fit
from ...experiments.measures.results import Point, Results, with_figures
from .. import wording
from ..comparisons import longest, misses_target, points_of, varies
from ..grids import NOT_REACHED, place_in_sweep, problem_of, swept_keys
from .bound_marks import draw_bounds, hatched_bounds
from .canvas import new_axes, styles, wrapped
from .series import MOST_SERIES, captioned, cost_label, grouped, plot_costs

_WIDE_SEARCH = 32


def growth_charts(results: Results) -> Iterator[Axes]:
    """Each protocol's size against a swept size of the problem, with the bounds."""
    by_sweep: dict[tuple[str, str], list[Fit]] = {}
    for fit in results.fits:
        by_sweep.setdefault((fit.against, wording.settings(fit.fixed)), []).append(fit)

    for fits in by_sweep.values():
        measure = fits[-1].measure
        fits_of_measure = [fit for fit in fits if fit.measure == measure]
        yield _growth_chart(fits_of_measure[:MOST_SERIES], results)


def _growth_chart(fits: list[Fit], results: Results) -> Axes:
    measure, against = fits[0].measure, fits[0].against
    lines = [_line_of(fit, results) for fit in fits]
    points = [point for line in lines for _, point in line]

    title = f"Growth in {against}"
    success = "the success measured"
    drawn = f"The cost of each protocol as {against} grows. A marker is the longest run of its trials."
    if all(point.search for point in points):
        success = f"success {results.target_success:g}"
        title = f"Fewest bits for {success}"
        drawn = f"The least cost at which each protocol reaches {success}, as {against} grows, from a search."
        lines = [[(size, _with_bounds_at_target(point)) for size, point in line] for line in lines]

    members = [member for line in lines for member in line]
    hatched = hatched_bounds(members, measure)
    formulas = wording.settings({key: value for key, value in fits[0].fixed.items() if isinstance(value, dict)})
    axes = new_axes(f"{title}: {problem_of(points)} {formulas}", against, cost_label(points, measure))
    axes.set(xscale="log", yscale="log")
    for fit, line, style in zip(fits, lines, styles(), strict=False):
        plot_costs(axes, line, measure, hatched, _legend(fit, [point for _, point in line]), style)
    missed = [(size, longest(point, measure)) for size, point in members if misses_target(point)]
    if missed:
        axes.plot(*np.transpose(missed), "x", color="black", markersize=11, label="the target is not reached")
    draw_bounds(axes, members, measure, success)
    axes.set_xticks(sorted({size for size, _ in members}))
    axes.set_xticks([], minor=True)

    if formulas:
        drawn += f" Along the sweep, {formulas}."
    if hatched:
        drawn += f" A proved bound forbids the shaded area, at {success}."
    if missed:
        drawn += " A crossed-out marker does not reach the target, so a bound at the target does not limit it."
    for fit in fits:
        if fit.comparable is False:
            drawn += f" The points of {wording.entry(fit.protocol)} cannot be compared: {fit.caution}."
    return captioned(axes, drawn, points, results)


def _line_of(fit: Fit, results: Results) -> list[tuple[float, Point]]:
    return sorted(zip(fit.sizes, points_of(fit, results), strict=True), key=lambda member: member[0])


def _with_bounds_at_target(point: Point) -> Point:
    assert point.search
    return replace(point, bounds=point.search.bounds)


def _legend(fit: Fit, points: list[Point]) -> str:
    name, is_of_a_mean = wording.entry(fit.protocol), varies(points, fit.measure)
    if fit.comparable is False:
        return f"{name}: not comparable, as {fit.caution}"
    if fit.closest in ("log", "log²"):
        return f"{name}: {'the mean is ' if is_of_a_mean else ''}closest to {wording.closest_form(fit)}"
    exponent = "the mean's exponent" if is_of_a_mean else "exponent"
    return f"{name}: {exponent} {wording.exponent(fit)}"


def search_charts(results: Results) -> Iterator[Axes]:
    """For each searched protocol, the success at each value that was tried."""
    searched = [point for point in with_figures(results.points) if point.search]
    for points in grouped(searched, _search_name).values():
        yield _search_chart(points[:MOST_SERIES], results)


def _search_name(point: Point) -> str:
    assert point.search
    return f"{point.protocol['name']} {point.search.parameter}"


def _search_chart(points: list[Point], results: Results) -> Axes:
    searches = [point.search for point in points if point.search]
    parameter, target = searches[0].parameter, searches[0].target
    axes = new_axes(f"The search for {parameter}: {problem_of(points)}", parameter, "success")

    # Nearly all of the steps lie near the values found, so those set the scale.
    found = [search.value for search in searches if search.value > 0]
    largest = max(step.value for search in searches for step in search.tried)
    is_wide = bool(found) and largest > _WIDE_SEARCH * min(found)

    swept = swept_keys(points)
    for point, search, style in zip(points, searches, styles(), strict=False):
        steps = sorted((step for step in search.tried if step.value > 0 or not is_wide), key=lambda step: step.value)
        rates, lows, highs = np.array([[step.success.rate, step.success.low, step.success.high] for step in steps]).T
        label = wrapped(f"{place_in_sweep(point, swept)} {wording.entry(point.protocol)}".strip())
        if not search.reached:
            label += f" ({NOT_REACHED})"  # after the wrapping, which may cut a long label short
        values = [step.value for step in steps]
        axes.plot(values, rates, label=label, markersize=4, linewidth=1, **style)
        axes.vlines(values, lows, highs, color=style["color"], alpha=0.4)
    axes.axhline(target, color="#555555", linestyle=":", label=f"the target, {target:g}")
    if is_wide:
        axes.set_xscale("log")

    drawn = (
        f"The success at each value of {parameter} that the search tried, with its 95% interval. A value had only as "
        "many trials as it took to place it against the target. The legend has the value at which each search ended."
    )
    return captioned(axes, drawn, points, results)
