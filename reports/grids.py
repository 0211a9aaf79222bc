"""A run's results as plain tables of text, for the terminal, HTML and LaTeX to set."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from ..experiments.configs.sweeps import varying_keys
from ..experiments.measures.results import BoundValue, FailedPoint, Point, Results, Spread, errors_in, with_figures
from . import wording
from .comparisons import ALL_BITS, longest, points_of, strongest_proved, varies

VIOLATED, REFUTED, ERROR = "VIOLATED", "REFUTED", "ERROR"
NOT_REACHED = "target not reached"
_NO_RATIO = "–"
_KINDS = {
    "proved": "proved: a theorem with exact constants, so it is true at this very size",
    "shape": "shape: known only up to a constant factor, so compare only how fast it grows",
    "baseline": "baseline: what the obvious protocol sends, for comparison",
    "guarantee": "guarantee: the quality of the answer may not fall below it in any trial",
    "limit": "limit: a guarantee for large inputs, so a run may fall a little below it",
    "mean": "mean: the expected value may not fall below it, but one trial may",
    "conjecture": "conjecture: not proved, so a run that falls below it by more than chance refutes it",
}
# A bound can be very steep near success 1. Where its interval reaches this far down, the ratio is shown there too.
_UNSURE_FACTOR = 1.5
_NO_GROWTH = 0.005  # such an exponent is shown as 0.00
_Setting = tuple[str, ...]  # a point's value of each swept key, as text


@dataclass(frozen=True)
class Grid:
    headers: list[str]
    rows: list[list[str]]
    numeric: Sequence[str] = ()
    """The headers of the columns that are set flush right."""
    naming: Sequence[str] = ()
    """The headers of the columns that say which row this is, if `naming_headers` would not find them."""

    def naming_headers(self) -> Sequence[str]:
        """A table that is split repeats these. By default they end with the protocol, or else with the first column."""
        last = self.headers.index("protocol") if "protocol" in self.headers else 0
        return self.naming or self.headers[: last + 1]

    @staticmethod
    def of(
        headers: Sequence[str],
        rows: Sequence[Sequence[object]],
        numeric: Sequence[str] = (),
        naming: Sequence[str] = (),
    ) -> "Grid":
        """Columns that are empty in every row are left out."""
        kept = [place for place in range(len(headers)) if any(row[place] != "" for row in rows)]

        def kept_cells(row: Sequence[object]) -> list[str]:
            return [wording.printable(row[place]) for place in kept]

        return Grid(kept_cells(headers), [kept_cells(row) for row in rows], numeric, naming)


def swept_keys(points: Sequence[Point | FailedPoint]) -> list[str]:
    """The problem's keys that vary. Where a whole graph is swept, and not just its parameters, it gets one column."""
    keys = varying_keys([point.problem for point in points])
    wholes = [key.rsplit(".", 1)[0] for key in keys if key.endswith((".generator", ".name"))]

    def column_of(key: str) -> str:
        for whole in wholes:
            if key.startswith(f"{whole}."):
                return whole
        return key

    return list(dict.fromkeys(map(column_of, keys)))


def settings_of(point: Point | FailedPoint, swept: list[str]) -> list[str]:
    return [wording.setting(_look_up(point.problem, key)) for key in swept]


def place_in_sweep(point: Point, swept: list[str]) -> str:
    """Such as `n=64`, or "" if nothing is swept."""
    return wording.settings(dict(zip(swept, settings_of(point, swept), strict=True)))


def _look_up(description: dict[str, Any], dotted_key: str) -> Any:
    """The value at a key such as `graph.n`, or None if this description has no such key."""
    value: Any = description
    for key in dotted_key.split("."):
        if not value:
            return None
        value = value.get(key)
    return value


def problem_of(points: Sequence[Point | FailedPoint]) -> str:
    """The problem, with the parameters that all these points share."""
    swept = swept_keys(points)
    return "several problems" if "name" in swept else wording.entry(points[0].problem, without=swept)


def heading(results: Results) -> str:
    problem = problem_of(results.points)
    if inputs := results.points[0].inputs:
        problem += f" · inputs from {inputs}"

    points = with_figures(results.points)
    if not points:
        return problem
    counts = [point.trials for point in points]
    line = f"{problem} · trials per row: {wording.span(min(counts), max(counts))}"
    rules = dict.fromkeys(point.stopped_by for point in points if point.stopped_by != "trials")
    if rules:
        line += f", stopped by {' or '.join(rules)}"
    return line


def all_grids(results: Results) -> dict[str, Grid]:
    points, swept = with_figures(results.points), swept_keys(results.points)
    grids = {
        "Measured": measured(results.points),
        "Searches": _searches(points, swept),
        "Details": _details(points, swept),
        "Conjectures": _conjectures(points, swept),
        "Growth": _fits(results),
        "Forms of growth": _forms(results),
        "Bounds": _bounds(points, swept),
    }
    return {title: grid for title, grid in grids.items() if grid.rows}


def measured(points: Sequence[Point | FailedPoint]) -> Grid:
    swept = swept_keys(points)
    has_longest = varies(with_figures(points))
    if has_longest:
        bits_headers, ratio_header = ["mean bits", "longest run"], "longest ÷ bound"
    else:
        bits_headers, ratio_header = ["bits"], "bits ÷ bound"

    figures = ["success (95% interval)", *bits_headers, "rounds", "proved bound", ratio_header]

    def cells(point: Point | FailedPoint) -> list[str]:
        if isinstance(point, FailedPoint):
            return [ERROR] + [""] * (len(figures) - 1)
        return [
            wording.rate(point.success),
            wording.number(point.bits.mean),
            *([_longest_run(point)] if has_longest else []),
            wording.number(point.rounds.max),
            *_against_bound(point),
        ]

    rows = [[*settings_of(point, swept), wording.entry(point.protocol), *cells(point)] for point in points]
    return Grid.of([*swept, "protocol", *figures], rows, [*swept, *figures])


def _longest_run(point: Point) -> str:
    bits = longest(point)
    # The rounds' longest messages may come from different trials, and then no one run was this long.
    return wording.number(bits) if bits == point.bits.max else f"{wording.number(bits)} by rounds"


def _against_bound(point: Point) -> tuple[str, str]:
    """The strongest proved bound on the bits in all, and the longest run's ratio to it."""
    strongest = strongest_proved(point)
    if strongest is not None:
        value = wording.number(strongest.value)
    elif any(bound.kind == "proved" and bound.measure in ALL_BITS for bound in point.bounds):
        value = "n/a"
    else:
        value = ""

    if errors_in(point):
        return value, VIOLATED
    if strongest is None:
        return value, ""
    if strongest.low == 0:
        return value, _NO_RATIO  # the interval reaches down to a bound of nothing, so the ratio would be noise
    ratio = f"{longest(point) / strongest.value:,.2f}"
    if strongest.value > _UNSURE_FACTOR * strongest.low:
        ratio += f" (≤ {longest(point) / strongest.low:,.2f})"
    return value, ratio


def _details(points: list[Point], swept: list[str]) -> Grid:
    rows = []
    for point in points:
        label = [*settings_of(point, swept), wording.entry(point.protocol)]
        for measure, spread in _detailed_figures(point).items():
            name = wording.measure(measure) if measure == "player_bits" else measure
            rows.append([*label, name, wording.spread(spread), _floors(point, measure)])
            label = [""] * len(label)  # only a point's first row is labelled

    headers = [*swept, "protocol", "metric", "mean (least–most)", "at least"]
    return Grid.of(headers, rows, numeric=[*swept, "mean (least–most)"], naming=[*swept, "protocol", "metric"])


def _detailed_figures(point: Point) -> dict[str, Spread]:
    """The metrics, and whatever the main table does not say about the bits and the rounds."""
    bounded = {bound.measure for bound in point.bounds}
    figures = {}
    if "player_bits" in bounded:
        figures["player_bits"] = point.player_bits
    elif point.bits.min != point.bits.max:
        figures["bits"] = point.bits
    if "rounds" in bounded:
        figures["rounds"] = point.rounds
    return figures | point.metrics


def _floors(point: Point, measure: str) -> str:
    """The bounds on this measure that the main table does not show."""
    floors = []
    for bound in point.bounds:
        if bound.measure != measure:
            continue
        if bound.kind in ("guarantee", "limit", "mean"):
            floors.append(f"{bound.value:.3f} ({bound.kind})")
        elif bound.kind == "proved" and measure not in ALL_BITS:
            floors.append(f"{wording.number(bound.value)} (proved, for the largest)" if bound.applies else "n/a")
    return ", ".join(floors)


def _conjectures(points: list[Point], swept: list[str]) -> Grid:
    rows = []
    for point in points:
        for bound in point.bounds:
            if bound.kind != "conjecture":
                continue
            figures = ["", "", "does not apply"]
            if bound.applies and bound.measured is not None:
                verdict = REFUTED if bound.violated else "not refuted"
                if _is_above_by_chance(bound):
                    verdict = "below, but within chance"
                figures = [wording.number(bound.value), wording.number(bound.measured), verdict]
            rows.append([*settings_of(point, swept), wording.entry(point.protocol), bound.name, *figures])
    headers = [*swept, "protocol", "conjecture", "at least", "most measured", "verdict"]
    naming = [*swept, "protocol", "conjecture"]
    return Grid.of(headers, rows, numeric=[*swept, "at least", "most measured"], naming=naming)


def _searches(points: list[Point], swept: list[str]) -> Grid:
    rows = []
    for point in points:
        search = point.search
        if not search:
            continue
        outcome = search.outcome if search.reached else f"NOT REACHED: {search.outcome}"
        rows.append(
            [
                *settings_of(point, swept),
                wording.entry(point.protocol, without=[search.parameter]),
                f"{search.parameter}={wording.setting(search.value)}" if search.reached else "none",
                wording.setting(search.misses_at),
                wording.setting(search.reaches_at),
                f"{len(search.tried)}, {sum(step.trials for step in search.tried):,}",
                outcome if search.monotone else f"{outcome}; NOT MONOTONE",
            ]
        )
    figures = ["surely misses", "surely reaches", "steps, trials"]
    return Grid.of([*swept, "protocol", "value", *figures, "search"], rows, numeric=[*swept, *figures])


def _fits(results: Results) -> Grid:
    rows = []
    for fit in results.fits:
        exponent = wording.exponent(fit)
        if fit.comparable is False:
            exponent += f"\nNOT COMPARABLE: {fit.caution}"
        measure = wording.measure(fit.measure)
        if varies(points_of(fit, results), fit.measure):
            measure = f"mean {measure}"
        where = [wording.entry(fit.protocol), wording.settings(fit.fixed), measure, fit.against]
        rows.append([*where, exponent])
    naming = ["protocol", "at", "growth of", "in"]
    return Grid.of([*naming, "fitted exponent (95% interval)"], rows, naming=naming)


def _forms(results: Results) -> Grid:
    """Only for costs that can be compared, and that do grow."""
    several_measures = len({fit.measure for fit in results.fits}) > 1
    rows = []
    for fit in results.fits:
        if not fit.forms or not fit.comparable or abs(fit.exponent) < _NO_GROWTH:
            continue
        label = [wording.entry(fit.protocol), wording.settings(fit.fixed)]
        label.append(wording.measure(fit.measure) if several_measures else "")
        for form in fit.forms:
            verdict = "closest" if form.name == fit.closest else ""
            rows.append([*label, wording.form(fit, form), f"{form.misfit:.1%}", verdict])
            label = [""] * len(label)  # only a fit's first row is labelled
    naming = ["protocol", "at", "growth of", "fitted form"]
    return Grid.of([*naming, "off by", "verdict"], rows, numeric=["off by"], naming=naming)


def _bounds(points: list[Point], swept: list[str]) -> Grid:
    by_name: dict[str, dict[_Setting, list[BoundValue]]] = {}
    for point in points:
        setting = tuple(settings_of(point, swept))
        for bound in point.bounds:
            by_setting = by_name.setdefault(bound.name, {})
            by_setting.setdefault(setting, []).append(bound)

    rows = []
    no_setting = [""] * len(swept)
    for name, by_setting in by_name.items():
        first = next(iter(by_setting.values()))[0]
        for setting, shown in _values(first.kind, by_setting, _where_shown(name, points)):
            rows.append([name, first.kind, *(setting or no_setting), shown, wording.measure(first.measure)])
    naming = ["bound", "kind", *swept]
    return Grid.of([*naming, "value", "of"], rows, numeric=[*swept, "value"], naming=naming)


def _where_shown(name: str, points: list[Point]) -> str:
    """Of the proved bounds on the bits in all, a row of the main table has only the strongest."""
    is_shown = []
    for point in points:
        strongest = strongest_proved(point)
        for bound in point.bounds:
            if bound.name == name and bound.applies and bound.kind == "proved" and bound.measure in ALL_BITS:
                is_shown.append(strongest is not None and bound.value == strongest.value)
    if all(is_shown):
        return "see each row above"
    return "shown above where it is the strongest" if any(is_shown) else "weaker, so not shown"


def _values(kind: str, by_setting: dict[_Setting, list[BoundValue]], where: str) -> Iterator[tuple[_Setting, str]]:
    """What to show of one bound at each setting. The empty setting stands for them all."""
    applying: dict[_Setting, list[float]] = {}
    for setting, bounds in by_setting.items():
        applying[setting] = [bound.value for bound in bounds if bound.applies]
    first_value = next((values[0] for values in applying.values() if values), None)

    if first_value is None:
        yield (), "does not apply"
    elif kind == "baseline":
        for setting, values in applying.items():
            yield setting, _distinct([wording.number(value) for value in values])
    elif kind != "shape":
        yield (), where
    elif len(applying) == 1 or first_value == 0:
        yield (), "growth only"
    else:
        # Only growth is shown of a shape, since the height of an Ω() means nothing.
        for setting, values in applying.items():
            yield setting, _distinct([f"×{value / first_value:,.2f}" for value in values])


def _distinct(values: list[str]) -> str:
    if not values:
        return "does not apply"
    return ", ".join(dict.fromkeys(values))


def statements(bounds: list[BoundValue]) -> list[str]:
    lines = []
    for bound in bounds:
        source = f" Source: {bound.source}" if bound.source else ""
        lines.append(f"{bound.name}: {bound.statement}{source}")
    return list(dict.fromkeys(lines))


def _is_above_by_chance(bound: BoundValue) -> bool:
    is_compared = bound.applies and not bound.violated
    return is_compared and bound.measured is not None and bound.measured < bound.value


def legend(bounds: list[BoundValue], points: Sequence[Point] = ()) -> list[str]:
    """What the tables' words and marks mean. `points` are the rows of the main table, if there is one."""
    lines = [_KINDS[kind] for kind in dict.fromkeys(bound.kind for bound in bounds)]
    kinds_above = {bound.kind for bound in bounds if _is_above_by_chance(bound)}
    if "conjecture" in kinds_above:
        lines.append(
            "below, but within chance: to refute a conjecture takes far more certainty than the 95% interval gives, "
            "namely a chance of error of at most one in a billion. If the gap is real, more trials will refute it."
        )
    if "proved" in kinds_above:
        lines.append(
            "A proved bound above the bits sent is due to chance: it is worked out from the measured success, which is "
            "only an estimate. More trials would settle it."
        )
    if any(_against_bound(point)[1] == _NO_RATIO for point in points):
        lines.append(f"{_NO_RATIO}: there is no ratio, since the bound is 0 at the low end of the 95% interval")
    if any(bound.kind == "proved" and not bound.applies for bound in bounds):
        lines.append("n/a: the proved bound does not apply, as the run did not meet its assumptions")
    return lines
