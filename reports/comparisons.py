"""Which figure of a point stands beside which bound. A bound is on the worst case, so that figure is never a mean."""

from ..experiments.measures.fit_results import Fit
from ..experiments.measures.results import (
    BoundValue,
    FailedPoint,
    Point,
    Results,
    spreads_of,
    with_figures,
    worst_figure,
)

ALL_BITS = ("bits", "round_bits")
"""The measures that count the bits of all players together."""


def points_of(fit: Fit, results: Results) -> list[Point]:
    return with_figures(results.points[row] for row in fit.rows)


def compared_with(point: Point, bound: BoundValue) -> float | None:
    """The figure that the bound was compared with, or None if the point has no such figure."""
    if bound.measured is not None:
        return bound.measured
    # Older stored results lack `measured`, and the lengths of the rounds too.
    measure = "bits" if bound.measure == "round_bits" else bound.measure
    return worst_figure(point, bound.kind, measure)


def strongest_proved(point: Point) -> BoundValue | None:
    """The highest proved bound that applies, among those on the bits in all."""
    proved = [bound for bound in point.bounds if bound.kind == "proved" and bound.applies]
    on_all_bits = [bound for bound in proved if bound.measure in ALL_BITS]
    return max(on_all_bits, key=lambda bound: bound.value, default=None)


def longest(point: Point, measure: str = "bits") -> float:
    """The most that any trial used. Beside a bound on `round_bits`, the bits are the sum of each round's longest."""
    strongest = strongest_proved(point) if measure == "bits" else None
    compared = compared_with(point, strongest) if strongest else None
    return spreads_of(point)[measure].max if compared is None else compared


def varies(points: list[Point], measure: str = "bits") -> bool:
    """Whether some point's longest run differs from its mean."""
    return any(longest(point, measure) != spreads_of(point)[measure].mean for point in points)


def escapes(point: Point, names: list[str]) -> bool:
    """Whether one of the proved bounds with these names says nothing of the point."""
    applying = {bound.name for bound in point.bounds if bound.applies}
    return not applying.issuperset(names)


def misses_target(point: Point | FailedPoint) -> bool:
    """Whether the point comes from a search that found no value which reaches the target."""
    return point.search is not None and not point.search.reached
