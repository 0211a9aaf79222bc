"""What a protocol promises on every input: a failure rate `delta`, or a `guarantee` among its problem's bounds."""

from numbers import Real

from ...lowerbounds.common.bound import Conduct, Kind
from ...problems.matching import Matching
from ...protocols.stream import Stream
from ..configs import catalogue
from ..configs.points import PointSpec
from ..measures.summary import bounds_of

_RATIO_OF_A_MAXIMAL_MATCHING = 0.5


def promised_failure(point_spec: PointSpec) -> float | None:
    """The protocol's own `delta`, or that of the algorithm that it streams. A reduction's inner one is no promise."""
    problem, promiser = point_spec.problem, point_spec.protocol
    if isinstance(promiser, Stream):
        promiser = promiser.algorithm
        asks_for_more = isinstance(problem, Matching) and problem.target > _RATIO_OF_A_MAXIMAL_MATCHING
        if asks_for_more and catalogue.name_of(type(promiser)) == "repair":
            return None

    delta = getattr(promiser, "delta", None)
    if not isinstance(delta, Real) or isinstance(delta, bool):
        return None
    return float(delta) if 0 <= float(delta) < 1 else None


def guaranteed_metric(point_spec: PointSpec, kind: Kind = "guarantee") -> str | None:
    """The metric that has a bound of this kind: "guarantee" for each trial, or "mean"."""
    bounds = bounds_of(point_spec.problem, Conduct(rounds=1, protocol=point_spec.protocol_description))
    return next((bound.measure for bound in bounds if bound.kind == kind and bound.applies), None)
