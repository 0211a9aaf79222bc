"""A run's results for the terminal."""

from collections.abc import Iterator

from rich.console import RenderableType
from rich.text import Text

from ..experiments.results import Bounds, BoundValue, Fit, Point, Results
from ..experiments.sweeps import flatten, varying_keys
from . import wording
from .terminal import table, text

_KINDS = {
    "proved": "proved: holds at this size",
    "shape": "shape: an Ω() has no constant, so compare its growth and never its height",
    "baseline": "baseline: what the trivial protocol sends",
    "guarantee": "guarantee: no trial may fall below it",
    "limit": "limit: the worst case as sizes grow, so a finite run may fall a little below it",
}


def show_results(results: Results) -> Iterator[RenderableType]:
    points = results.points
    swept = varying_keys([point.problem for point in points])
    counts = sorted({point.trials for point in points})
    trials = f"{counts[0]:,}" if len(counts) == 1 else f"{counts[0]:,} to {counts[-1]:,}"
    if results.title:
        yield text(results.title, "bold")
    yield text(f"{wording.entry(points[0].problem, without=swept)} · trials a row: {trials}\n")
    yield _measured(points, swept)
    if details := list(_details(points, swept)):
        yield ""
        yield table([*swept, "protocol", "metric", "mean (least–most)", "at least"], details, ["mean (least–most)"])
    if results.fits:
        yield ""
        yield _fitted(results.fits)
    if any(point.bounds for point in points):
        yield ""
        yield from _bounds(points, swept)


def show_bounds(bounds: Bounds) -> Iterator[RenderableType]:
    yield text(f"{wording.entry(bounds.problem)} · success {bounds.success:.6g}\n")
    rows = [[bound.name, bound.kind, _value(bound), wording.measure(bound.measure)] for bound in bounds.bounds]
    yield table(["bound", "kind", "value", "of"], rows, ["value"])
    yield from _statements(bounds.bounds)


def violations(results: Results) -> Iterator[str]:
    for point in results.points:
        for bound in (bound for bound in point.bounds if bound.violated):
            if bound.kind == "guarantee":
                found = f"had a {bound.measure} of {wording.number(point.metrics[bound.measure].min)}"
            else:
                found = f"sent at most {wording.number(point.bits.max)} bits with success {point.success.rate:.3f}"
            yield (
                f"Violation: {wording.entry(point.protocol)} on {wording.entry(point.problem)} {found}, but "
                f"{bound.name} needs {wording.number(bound.value)}. That is a bug or a leak between the players."
            )


def _swept_values(point: Point, swept: list[str]) -> list[str]:
    return [wording.setting(flatten(point.problem).get(key)) for key in swept]


def _measured(points: list[Point], swept: list[str]) -> RenderableType:
    figures = ["success (95% interval)", "bits", "rounds", "proved bound", "bits ÷ bound"]
    rows = [
        [
            *_swept_values(point, swept),
            wording.entry(point.protocol),
            wording.rate(point.success),
            wording.number(point.bits.mean),
            wording.number(point.rounds.max),
            *_against_bound(point),
        ]
        for point in points
    ]
    return table([*swept, "protocol", *figures], rows, [*swept, *figures])


def _against_bound(point: Point) -> tuple[str, str | Text]:
    bound = wording.strongest_proved(point)
    if bound is None:
        return "n/a" if any(other.kind == "proved" for other in point.bounds) else "", ""
    if any(other.violated for other in point.bounds):
        return wording.number(bound.value), text("VIOLATED", "bold red")
    # Where the interval reaches down to a bound of nothing, the ratio would be noise.
    return wording.number(bound.value), f"{point.bits.mean / bound.value:,.2f}" if bound.low > 0 else "–"


def _details(points: list[Point], swept: list[str]) -> Iterator[list[str]]:
    for point in points:
        figures = {"bits": point.bits} if point.bits.min != point.bits.max else {}
        if any(bound.measure == "player_bits" for bound in point.bounds):
            figures = {"bits a player": point.player_bits}
        label = [*_swept_values(point, swept), wording.entry(point.protocol)]
        for name, spread in {**figures, **point.metrics}.items():
            promised = [bound for bound in point.bounds if bound.measure == name == "ratio"]
            yield [*label, name, wording.spread(spread), *([f"{b.value:.3f} ({b.kind})" for b in promised] or [""])]
            label = [""] * len(label)


def _fitted(fits: list[Fit]) -> RenderableType:
    rows = [
        [
            wording.entry(fit.protocol),
            " ".join(f"{key}={wording.setting(value)}" for key, value in fit.fixed.items()),
            wording.measure(fit.measure),
            fit.against,
            wording.exponent(fit),
        ]
        for fit in fits
    ]
    return table(["protocol", "at", "growth of", "in", "fitted exponent (95% interval)"], rows)


def _bounds(points: list[Point], swept: list[str]) -> Iterator[RenderableType]:
    by_setting: dict[tuple[str, ...], list[BoundValue]] = {}
    for point in points:
        for bound in point.bounds:
            by_setting.setdefault((bound.name, *_swept_values(point, swept)), []).append(bound)
    order = list(dict.fromkeys(name for name, *_ in by_setting))
    ever_applies = {bound.name for point in points for bound in point.bounds if bound.applies}
    first_shape: dict[str, float] = {}
    rows = []
    for (name, *values), bounds in sorted(by_setting.items(), key=lambda item: order.index(item[0][0])):
        applying = [bound for bound in bounds if bound.applies]
        if not applying:
            shown, values = "does not apply", values if name in ever_applies else [""] * len(values)
        elif bounds[0].kind == "proved" or bounds[0].measure == "ratio":
            shown, values = "by row, above", [""] * len(values)
        elif bounds[0].kind == "shape":
            # Only growth is shown, since the height of an Ω() means nothing.
            start = first_shape.setdefault(name, applying[0].value)
            growth = dict.fromkeys(f"×{bound.value / start:,.2f}" for bound in applying if start)
            shown = ", ".join(growth) if swept and growth else "slope only"
        else:
            shown = ", ".join(dict.fromkeys(map(_value, applying)))
        row = [name, bounds[0].kind, *values, shown, wording.measure(bounds[0].measure)]
        if row not in rows:
            rows.append(row)
    yield table(["bound", "kind", *swept, "value", "of"], rows, [*swept, "value"])
    yield from _statements([bound for point in points for bound in point.bounds])
    if any(_against_bound(point)[0] == "n/a" for point in points):
        yield text("n/a: no proved bound applies, since the run did not meet its assumptions", "dim")


def _value(bound: BoundValue) -> str:
    if not bound.applies:
        return "does not apply"
    return wording.number(bound.value) + (" × an unknown constant" if bound.kind == "shape" else "")


def _statements(bounds: list[BoundValue]) -> Iterator[RenderableType]:
    yield ""
    for line in dict.fromkeys(f"{bound.name}: {bound.statement}" for bound in bounds):
        yield text(line)
    for kind in dict.fromkeys(bound.kind for bound in bounds):
        yield text(_KINDS[kind], "dim")
