"""What `uniformity` found, as a table."""

from collections.abc import Iterator

from rich.console import RenderableType

from ...experiments.analyses.uniformity import SampledPoint, Uniformity, samples_needed
from .. import wording
from ..grids import Grid
from .rich_text import Table, text

_HEADERS = ["protocol", "support", "deleted", "trials", "success", "mean bits", "counts", "p", "verdict"]


def show_uniformity(found: Uniformity) -> Iterator[RenderableType]:
    rows = [_row(point) for point in found.points]
    yield Table(Grid.of(_HEADERS, rows, numeric=_HEADERS[1:-1], naming=_HEADERS[:3]))
    yield text(
        "Each row keeps one input, and draws new coins in each trial. The support is Alice's set S without the deleted "
        "elements T, and a uniform sampler returns each of its elements equally often. The counts say how often the "
        "rarest and the commonest one was returned, and p is the chance that a uniform sampler's counts are as uneven. "
        "The bias is the relative error in the elements' probabilities, as a root mean square. A bias of the stated "
        "size is caught nine times in ten, and a smaller one could pass unseen.",
        "dim",
    )


def _row(point: SampledPoint) -> list[str]:
    return [
        wording.entry(point.protocol),
        f"{len(point.support):,}",
        f"{point.deleted:,}",
        f"{point.trials:,}",
        f"{point.success.rate:.4f}",
        wording.number(point.bits.mean),
        f"{min(point.counts):,}–{max(point.counts):,}",
        "" if point.p_value is None else f"{point.p_value:.2g}",
        _verdict(point),
    ]


def _verdict(point: SampledPoint) -> str:
    if point.uniform is None:
        return f"untested: needs {samples_needed(len(point.support)):,} right answers"
    return f"no bias of {point.detectable_bias:.1%} or more" if point.uniform else "NOT UNIFORM"
