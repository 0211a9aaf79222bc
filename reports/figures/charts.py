"""A run's results as Matplotlib figures. Reach them through `plotting`, which loads Matplotlib with care."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...experiments.configs.sweeps import flatten, varying_keys
from ...experiments.measures.results import Point, Region, Results, with_figures
from .. import wording
from ..comparisons import longest
from ..grids import swept_keys
from ..labels import labelled
from .bound_marks import draw_bounds, draw_region, draw_upright_baselines, hatched_bounds
from .canvas import COLOURS, finished, fit_scale, new_axes, styles, wrapped
from .fonts import cover_letters
from .growth_charts import growth_charts, search_charts
from .plotting import report_style
from .series import MOST_SERIES, by_exemption, captioned, cost_label, grouped, plot_costs, styled_series

_MOST_OF_A_KIND = 6
_MOST_ROWS = 24

# Of a dot on the chart of message sizes, in square points.
_LEAST_AREA = 4
_AREA_OF_ALL_MESSAGES = 220


def draw(results: Results) -> dict[str, Figure]:
    """Each figure's label is its caption."""
    results = labelled(results)
    with report_style():
        kinds = {
            "growth": growth_charts(results),
            "search": search_charts(results),
            "parameter": _parameter_charts(results),
            "passes": _pass_charts(results),
            "trade-off": _trade_off_charts(results),
            "sizes": _size_charts(results),
        }
        figures = {}
        for kind, charts in kinds.items():
            for number, axes in enumerate(islice(charts, _MOST_OF_A_KIND), 1):
                figures[f"{kind}-{number}"] = finished(axes)
        cover_letters(figures.values())
        return figures


def _problem_name(point: Point) -> str:
    return wording.entry(point.problem)


def _all_have_a_ratio(points: list[Point]) -> bool:
    return all("ratio" in point.metrics for point in points)


def _parameter_charts(results: Results) -> Iterator[Axes]:
    """Bits, and the ratio if there is one, against a swept parameter of a protocol."""
    for problem, points in grouped(with_figures(results.points), _problem_name).items():
        for family in grouped(points, _family_name).values():
            key = _most_varied_parameter(family)
            if key is None:
                continue
            drawn = f"The bits of the longest run, against {key}. A proved bound forbids any shaded area."
            yield captioned(_bits_chart(problem, family, key), drawn, family, results)
            if _all_have_a_ratio(family):
                drawn = f"The mean ratio to the optimum against the protocol's {key}, with the least and the most."
                yield captioned(_ratio_chart(problem, family, key), drawn, family, results)


def _family_name(point: Point) -> str:
    """The same for two points whose protocols differ only in the values of their parameters."""
    keys = list(flatten(point.protocol))
    return f"{point.protocol['name']} {keys}"


def _parameter(point: Point, key: str) -> Any:
    return flatten(point.protocol)[key]


def _most_varied_parameter(family: list[Point]) -> str | None:
    """The key of the numeric parameter that takes the most values, or None if none varies."""
    value_counts = {}
    for key in varying_keys([point.protocol for point in family]):
        is_number = type(_parameter(family[0], key)) in (int, float)  # isinstance would let a bool in
        if is_number:
            value_counts[key] = len({_parameter(point, key) for point in family})
    return max(value_counts, key=lambda key: value_counts[key], default=None)


def _parameter_series(family: list[Point], key: str) -> Iterator[tuple[str, list[Point], dict[str, Any]]]:
    """A series for each setting of the other parameters, with its points in rising order of this one."""
    for label, points, style in styled_series(family, lambda point: wording.entry(point.protocol, without=[key])):
        yield label, sorted(points, key=lambda point: _parameter(point, key)), style


def _parameter_axes(problem: str, family: list[Point], key: str, up: str) -> Axes:
    axes = new_axes(problem, key, up)
    if all(isinstance(_parameter(point, key), int) for point in family):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    return axes


def _bits_chart(problem: str, family: list[Point], key: str) -> Axes:
    members = [(_parameter(point, key), point) for point in family]
    hatched = hatched_bounds(members, "bits")

    axes = _parameter_axes(problem, family, key, cost_label(family, "bits"))
    for label, points, style in _parameter_series(family, key):
        line = [(_parameter(point, key), point) for point in points]
        plot_costs(axes, line, "bits", hatched, label, style)
    draw_bounds(axes, members, "bits")
    fit_scale(axes, "y")
    return axes


def _ratio_chart(problem: str, family: list[Point], key: str) -> Axes:
    axes = _parameter_axes(problem, family, key, "ratio: mean, least and most")
    for label, points, style in _parameter_series(family, key):
        _plot_ratios(axes, [_parameter(point, key) for point in points], points, label, style)
    return axes


def _plot_ratios(axes: Axes, places: list[float], points: list[Point], label: str, style: dict[str, Any]) -> None:
    means, least, most = np.array([_quality(point, "ratio") for point in points]).T
    axes.plot(places, means, label=wrapped(label), **style)
    # A guarantee is about the worst trial, which is the foot of this bar.
    axes.vlines(places, least, most, color=style["color"])
    _plot_worst_ratios(axes, places, points, style["color"])


def _plot_worst_ratios(axes: Axes, places: list[float], points: list[Point], colour: str) -> None:
    limits = [bound for point in points for bound in point.bounds if bound.measure == "ratio" and bound.applies]
    if len(limits) == len(points):
        label = "its worst mean, by the analysis" if limits[0].kind == "mean" else "its worst case, by the analysis"
        is_explained = label in axes.get_legend_handles_labels()[1]
        heights = [bound.value for bound in limits]
        axes.plot(places, heights, "-.", color=colour, alpha=0.6, label=None if is_explained else label)


def _pass_charts(results: Results) -> Iterator[Axes]:
    """The ratios of streaming algorithms that read the stream different numbers of times."""
    for problem, points in grouped(with_figures(results.points), _problem_name).items():
        streams = [point for point in points if {"state_bits", "ratio"} <= point.metrics.keys()]
        if len(set(map(_passes, streams))) < 2:
            continue

        axes = new_axes(problem, "passes", "ratio: mean, least and most")
        for label, group, style in styled_series(streams, _name_apart_from_passes):
            group = sorted(group, key=_passes)
            _plot_ratios(axes, list(map(_passes, group)), group, label, style)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        drawn = "The mean ratio to the optimum against the passes over the stream, with the least and the most."
        yield captioned(axes, drawn, streams, results)


def _passes(point: Point) -> float:
    return point.metrics["passes"].max if "passes" in point.metrics else 1


def _name_apart_from_passes(point: Point) -> str:
    """The parameters that set the passes are left out, so that their points make one line."""
    return wording.entry(point.protocol, without=["algorithm.passes", "algorithm.c"])


def _trade_off_charts(results: Results) -> Iterator[Axes]:
    """Success, or what else a bound is about, against bits."""
    for problem, points in grouped(with_figures(results.points), _problem_name).items():
        regions = [region for region in results.regions if region.problem == points[0].problem]
        qualities = ["ratio" if _all_have_a_ratio(points) else "success"]
        qualities += [region.of for region in regions]
        for quality in dict.fromkeys(qualities):
            of_quality = [region for region in regions if region.of == quality]
            bars = "its 95% interval" if quality == "success" else "its least and its most"
            drawn = f"Each protocol's {quality}, with {bars}, against the bits of its longest run."
            if of_quality:
                drawn += " A proved bound forbids the shaded area."
            yield captioned(_trade_off_chart(problem, points, of_quality, quality), drawn, points, results)


def _trade_off_chart(problem: str, points: list[Point], regions: list[Region], quality: str) -> Axes:
    axes = new_axes(problem, cost_label(points, "bits"), quality)
    hatched = [region.name for region in regions]

    name_of = _full_name if len(points) <= len(COLOURS) else _short_name
    series = list(styled_series(points, name_of))
    # Those that the legend has no room for, as in a large class, must still be seen.
    others = [point for group in list(grouped(points, name_of).values())[MOST_SERIES:] for point in group]
    if others:
        series.append((wording.count(len(others), "other"), others, {"color": "grey", "marker": "."}))

    for label, group, style in series:
        for marked, marking in by_exemption(group, hatched, label):
            bits = [longest(group[place]) for place in marked]
            middles, lows, highs = np.array([_quality(group[place], quality) for place in marked]).T
            bars = np.abs([lows - middles, highs - middles])
            axes.errorbar(bits, middles, yerr=bars, linestyle="", capsize=3, markersize=7, **marking, **style)
    draw_upright_baselines(axes, points[0])

    bottom, top = axes.get_ylim()
    if quality == "success":
        bottom = min(bottom, 0.5)  # keep a coin's success in view
    axes.set_ylim(bottom, min(top, 1) + 0.02)
    fit_scale(axes, "x")

    for region in regions:
        draw_region(axes, region)
    return axes


def _full_name(point: Point) -> str:
    return wording.entry(point.protocol)


def _short_name(point: Point) -> str:
    """The names of the protocol and of its parts, with no parameters."""
    return " ".join(value for key, value in flatten(point.protocol).items() if key.split(".")[-1] == "name")


def _quality(point: Point, name: str) -> tuple[float, float, float]:
    """A marker's height, and the low and high ends of its bar."""
    if name == "success":
        return point.success.rate, point.success.low, point.success.high
    if name in point.metrics:
        spread = point.metrics[name]
        return spread.mean, spread.min, spread.max
    return 0, 0, 0


def _size_charts(results: Results) -> Iterator[Axes]:
    """A row for each point, with a dot at each size of message whose area is its share."""
    points = [point for point in with_figures(results.points) if point.message_sizes][:_MOST_ROWS]
    if not points:
        return

    axes = new_axes("Message sizes; a dot's area is its share of the messages", "bits in a message", "")
    for row, (point, style) in enumerate(zip(points, styles(), strict=False)):
        sizes, counts = np.array(point.message_sizes).T
        heights = np.full(len(sizes), -row)  # the first row is at the top
        areas = _LEAST_AREA + _AREA_OF_ALL_MESSAGES * counts / counts.sum()
        axes.plot(sizes, heights, color=style["color"], linewidth=0.8)
        axes.scatter(sizes, heights, s=areas, c=style["color"], alpha=0.7, clip_on=False)
    fit_scale(axes, "x")

    swept = swept_keys(points)
    labels = [_row_label(point, swept) for point in points]
    axes.set_yticks(-np.arange(len(points)), labels, fontsize=8)
    axes.set_ylim(-len(points) + 0.4, 0.6)
    yield captioned(axes, "The sizes of each protocol's messages.", points, results)


def _row_label(point: Point, swept: list[str]) -> str:
    problem = flatten(point.problem)
    settings = {key: problem[key] for key in swept if key in problem}
    return wrapped(f"{wording.entry(point.protocol)} {wording.settings(settings)}", width=42)
