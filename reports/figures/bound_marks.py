"""Bounds on a chart: a baseline is dotted, a shape is dashed, and what a proved bound forbids is hatched."""

from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from ...coding.arrays import Array
from ...experiments.measures.results import BoundValue, Point, Region
from ..comparisons import ALL_BITS, longest

_BASELINE: dict[str, Any] = {"linestyle": ":", "color": "#555555", "linewidth": 2}
# In SVG the hatching takes the face's transparency too, so the face must be a paler colour than the lines.
_FORBIDDEN: dict[str, Any] = {"facecolor": "#F4D2B477", "edgecolor": "#D55E0088", "hatch": "//", "linewidth": 0}
_DASHES = [(5, 2), (9, 3), (2, 2, 7, 2)]
# The height of an Ω() means nothing, so its line starts this factor below the lowest point.
_SHAPE_GAP = 1.5
_HALF_WIDTH_OF_A_LONE_BOUND = 0.02


class _Curve(NamedTuple):
    kind: str
    name: str
    places: Array
    heights: Array


def draw_bounds(
    axes: Axes, members: list[tuple[float, Point]], measure: str, success: str = "the success measured"
) -> None:
    """Draw the bounds on `measure`, which goes up. `members` has each point with its place across."""
    lowest = min(longest(point, measure) for _, point in members)
    dashes = cycle(_DASHES)

    # Proved bounds come last, since their hatching must reach the bottom of all that is drawn.
    for curve in sorted(_curves(members, measure), key=lambda curve: curve.kind == "proved"):
        if curve.kind == "baseline":
            axes.plot(curve.places, curve.heights, label=f"{curve.name} (baseline)", **_BASELINE)
        elif curve.kind == "shape" and axes.get_xscale() == "log":
            heights = curve.heights / curve.heights[0] * lowest / _SHAPE_GAP
            axes.plot(curve.places, heights, color="#888888", dashes=next(dashes), label=f"{curve.name} (slope only)")
        elif curve.kind == "conjecture":
            axes.plot(curve.places, curve.heights, "-.", color="#D55E00", label=f"{curve.name} (conjecture)")
        elif curve.kind == "proved":
            _hatch_below(axes, curve, success)


def hatched_bounds(members: list[tuple[float, Point]], measure: str) -> list[str]:
    """The names of the bounds that `draw_bounds` hatches."""
    return [curve.name for curve in _curves(members, measure) if curve.kind == "proved"]


def _curves(members: list[tuple[float, Point]], measure: str) -> list[_Curve]:
    """A curve for each bound. At each place it has the least value that applies to any of the protocols there."""
    least: dict[tuple[str, str], dict[float, float]] = {}
    for place, point in members:
        for bound in point.bounds:
            # A proved bound of 0 counts: a protocol that only guesses must not lie in another's hatching.
            has_height = bound.value > 0 or bound.kind == "proved"
            if bound.applies and _is_comparable(bound, measure) and has_height:
                by_place = least.setdefault((bound.kind, bound.name), {})
                # A few trials that all succeed can lift a bound far above a sound protocol.
                is_above_by_chance = bound.kind == "proved" and bound.value > longest(point, measure)
                height = bound.low if is_above_by_chance else bound.value
                by_place[place] = min(height, by_place.get(place, height))

    curves = []
    for (kind, name), by_place in least.items():
        places, heights = np.array(sorted(by_place.items())).T
        # A speck of a bound, at one place alone, would only stretch the axis.
        is_a_speck = kind == "proved" and len(places) == 1 and heights[0] < 1
        if heights.max() > 0 and not is_a_speck:
            curves.append(_Curve(kind, name, places, heights))
    return curves


def _is_comparable(bound: BoundValue, measure: str) -> bool:
    if bound.measure == measure:
        return True
    if bound.kind in ("proved", "conjecture"):
        return measure == "bits" and bound.measure in ALL_BITS
    # A baseline or a shape for the state is a guide to the bits too, since each message is a state.
    return measure == "bits" and bound.measure not in ("player_bits", "ratio", "rounds")


def _hatch_below(axes: Axes, curve: _Curve, success: str) -> None:
    # Make room below the curve, and then fix the limits so that the hatching does not move them.
    axes.update_datalim(np.column_stack([curve.places, curve.heights / 2])[curve.heights > 0])
    axes.autoscale_view()
    axes.set_ylim(axes.get_ylim())
    bottom, _ = axes.get_ylim()

    label = f"forbidden by {curve.name}, at {success}"
    places, heights = curve.places, np.maximum(curve.heights, bottom)
    if len(places) == 1:  # a bound on r messages may apply at one place alone, and needs some width to be seen
        axes.set_xlim(axes.get_xlim())
        places, heights = _either_side(axes, places[0]), np.repeat(heights, 2)
    axes.fill_between(places, bottom, heights, label=label, **_FORBIDDEN)


def _either_side(axes: Axes, place: float) -> Array:
    scale = axes.xaxis.get_transform()
    left, middle, right = scale.transform(np.array([axes.get_xlim()[0], place, axes.get_xlim()[1]]))
    margin = _HALF_WIDTH_OF_A_LONE_BOUND * (right - left)
    return scale.inverted().transform(np.array([middle - margin, middle + margin]))


def draw_upright_baselines(axes: Axes, point: Point) -> None:
    """For a chart that has the bits in all across."""
    for bound in point.bounds:
        if bound.kind != "baseline":
            continue
        bits = bound.value
        if bound.measure == "player_bits" and point.bits.mean:
            senders = point.bits.mean / point.player_bits.mean
            bits *= senders
        axes.axvline(bits, label=f"{bound.name} (baseline)", **_BASELINE)


def draw_region(axes: Axes, region: Region) -> None:
    """Hatch the bits that are too few for each quality, on a chart that has the bits across."""
    qualities = np.linspace(0, 1, len(region.bits))
    axes.fill_betweenx(qualities, 0, region.bits, label=f"forbidden by {region.name}", **_FORBIDDEN)
