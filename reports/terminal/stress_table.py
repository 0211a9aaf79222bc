"""What `stress` found, for the terminal."""

import json
import re
from collections.abc import Iterator
from typing import Any

from rich.console import RenderableType

from ...experiments.searches.worst_case import Stress, StressedPoint
from .. import wording
from .rich_text import table, text

_LONGEST_VALUE_SHOWN = 300
_LONG_BIT_STRING = re.compile(r"[01]{49,}")


def show_stress(stress: Stress) -> Iterator[RenderableType]:
    for number, point in enumerate(stress.points):
        if number:
            yield ""
        yield text(f"{wording.entry(point.protocol)} on {wording.entry(point.problem)}", "bold")
        yield text(_how_searched(stress, point))
        for name, value in point.worst.input.items():
            yield text(f"  {name}: {_shown(value)}", hanging=2)
        if point.worst.success:
            yield table([f"on {point.worst.trials:,} fresh trials", "measured", "promised"], list(_figures(point)))
        yield text(_verdict(stress, point), "bold red" if point.broken else "")


def _how_searched(stress: Stress, point: StressedPoint) -> str:
    tried = f"All {point.inputs_tried:,} inputs were tried."
    if not point.exhaustive:
        tried = f"Inputs tried: {point.inputs_tried:,}. There are others, which may be worse."
    if point.error:
        return f"{tried} The protocol stopped on this one:"
    return f"{tried} This one had the {'most bits' if stress.aim == 'bits' else 'lowest success'}:"


def _shown(value: Any) -> str:
    written = value if isinstance(value, str) else json.dumps(value)
    if len(written) <= _LONGEST_VALUE_SHOWN:
        return _in_groups(written)
    return f"{_in_groups(written[:_LONGEST_VALUE_SHOWN])}… ({len(value):,} in all; see --out or --json)"


def _in_groups(written: str) -> str:
    """A long string of bits gets a space after every eight, where a line may end."""
    return _LONG_BIT_STRING.sub(lambda bits: " ".join(re.findall(".{1,8}", bits[0])), written)


def _figures(point: StressedPoint) -> Iterator[list[str]]:
    worst = point.worst
    assert worst.success and worst.bits
    promised = "" if point.promised is None else f"at least {point.promised:.12g}"
    yield ["success (95% interval)", wording.rate(worst.success), promised]
    yield ["bits", wording.spread(worst.bits), ""]
    for name, spread in worst.metrics.items():
        if name in point.guaranteed:
            yield [name, wording.spread(spread), f"at least {point.guaranteed[name]:.3g}"]
        elif name in point.guaranteed_means:
            yield [name, wording.spread(spread), f"a mean of at least {point.guaranteed_means[name]:.3g}"]
        elif name == "ratio":
            yield [name, wording.spread(spread), ""]


def _verdict(stress: Stress, point: StressedPoint) -> str:
    if point.error:
        return f"BROKEN: {point.error}"
    if point.broken:
        return "BROKEN: the promise does not hold on this input."
    if point.promised is None and not point.guaranteed and not point.guaranteed_means:
        return (
            "This protocol makes no promise to break: it has no failure probability `delta` below 1, and no guarantee."
        )
    if point.promised is not None and point.worst.success and point.worst.success.rate < point.promised:
        return "The success is under the promise, but by too little to rule out chance. Try more --seconds."
    if stress.aim == "bits":
        return "This input does not break its promise. To look for one that does, use --for success."
    return "No input was found that breaks its promise."
