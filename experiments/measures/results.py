"""The objects that a run returns. Their fields are the fields of the JSON output."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from typing import Any

from ..._version import VERSION
from .fit_results import Fit

FORMAT = 1


@dataclass(frozen=True)
class Document:
    """A result that a command can print as JSON."""

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {"format": FORMAT, **asdict(self)}


@dataclass(frozen=True)
class Rate:
    """A share of trials, with its exact (Clopper-Pearson) 95% interval.

    Attributes
    ----------
    rate : float
        The share that was measured.
    low, high : float
        The ends of the interval.
    """

    rate: float
    low: float
    high: float


@dataclass(frozen=True)
class Spread:
    """How one figure varied over a point's trials.

    Attributes
    ----------
    mean : float
        Its mean.
    min, max : int or float
        Its least and greatest values. All three are 0 if it was never measured.
    """

    mean: float
    min: int | float
    max: int | float


@dataclass(frozen=True)
class BoundValue:
    """A bound at the measured success, and at the ends of its interval.

    Attributes
    ----------
    name : str
        The bound's name.
    kind : str
        "proved", "shape", "baseline", "guarantee", "limit", "mean" or "conjecture", as in `Bound`.
    measure : str
        The figure that it limits, such as "bits".
    applies : bool
        Whether every trial met its assumptions.
    value : float
        The bound at the measured success, or at the mean of its `share` if it has one.
    low, high : float
        The bound at the ends of that figure's 95% interval.
    violated : bool
        Whether the trials fell below a proved bound, a guarantee or a conjecture, by more than chance explains.
    statement : str
        The bound in words.
    measured : float or None
        The figure that it was compared with: the most of `measure` in any trial, or the least for a guarantee or a
        limit. For "round_bits" it is the sum of each round's longest. None if that figure was not measured, and in
        results that an earlier release stored.
    source : str
        Whose idea it is, and whose statement.
    """

    name: str
    kind: str
    measure: str
    applies: bool
    value: float
    low: float
    high: float
    violated: bool
    statement: str
    measured: float | None = None
    source: str = ""


@dataclass(frozen=True)
class Tried:
    """One step of a search.

    Attributes
    ----------
    value : int or float
        The parameter's value.
    trials, successes : int
        How many trials it had, and how many were correct.
    success : Rate
        Their share. The trials stopped once they decided, so this interval is only a guide.
    verdict : str
        "reaches" or "misses" if the trials decided on which side of the target it lies, and otherwise "unsure".
    """

    value: int | float
    trials: int
    successes: int
    success: Rate
    verdict: str


@dataclass(frozen=True)
class Search:
    """How a point's parameter was found. The point's own figures are from other trials.

    Attributes
    ----------
    parameter : str
        Its dotted key within the protocol.
    target : float
        The success that was wanted.
    value : int or float
        The least value that was found to reach it, or else the costly end of the range.
    reached : bool
        Whether some value reached the target, and fresh trials did not refute that.
    outcome : str
        "found", "at the edge", "backwards", "out of range" or "not confirmed".
    monotone : bool
        False if some value surely did better than a costlier one.
    misses_at, reaches_at : int, float or None
        The nearest values on each side that the trials decided.
    seed : int
        The seed of the steps.
    tried : list of Tried
        The steps, in order.
    bounds : list of BoundValue
        The problem's bounds at the target success.
    largest : bool
        Whether the largest value was wanted, and not the least.
    """

    parameter: str
    target: float
    value: int | float
    reached: bool
    outcome: str
    monotone: bool
    misses_at: int | float | None
    reaches_at: int | float | None
    seed: int
    tried: list[Tried]
    bounds: list[BoundValue] = field(default_factory=list)
    largest: bool = False


@dataclass(frozen=True)
class Point:
    """One protocol on one problem, over many trials.

    Attributes
    ----------
    problem, protocol : dict
        Their names and parameters, with every default written out.
    trials, successes : int
        How many trials were played, and how many were judged correct.
    success : Rate
        The share that were correct.
    bits : Spread
        The total length of a trial's messages.
    player_bits : Spread
        The same for each player who sent.
    rounds : Spread
        A trial's longest chain of messages, empty ones included.
    wire_bytes : int
        What the frames of all trials took, inputs and envelopes included. No bound limits this.
    metrics : dict of str to Spread
        Each metric, over the trials that reported it.
    bounds : list of BoundValue
        The problem's bounds, set beside these figures.
    stopped_by : str
        The config key whose rule ended this point.
    message_sizes : list of [int, int]
        Pairs of a size in bits, rounded down by at most 3%, and how many messages had it.
    failed_trials : list of int
        The numbers of the first ten trials that failed, for `trace`.
    inputs : str or None
        The file of given inputs, if they were not drawn.
    notes : list of str
        Any cheap trick that solves this distribution of inputs, and what to set instead. Under
        `keep_going`, also what the check found in the user's code.
    error : None
        A point that has one is a `FailedPoint`.
    label : str or None
        What the config calls this protocol in tables and legends.
    search : Search or None
        How a searched parameter was found.
    """

    problem: dict[str, Any]
    protocol: dict[str, Any]
    trials: int
    successes: int
    success: Rate
    bits: Spread
    player_bits: Spread
    rounds: Spread
    wire_bytes: int
    metrics: dict[str, Spread]
    bounds: list[BoundValue]
    stopped_by: str = "trials"
    message_sizes: list[list[int]] = field(default_factory=list)
    failed_trials: list[int] = field(default_factory=list)
    inputs: str | None = None
    notes: list[str] = field(default_factory=list)
    error: None = None
    label: str | None = None
    search: Search | None = None


@dataclass(frozen=True, kw_only=True)
class FailedPoint:
    """A point that a protocol's fault ended, under `keep_going`. It has the fields of a `Point`, and no figures.

    Attributes
    ----------
    problem, protocol : dict
        Their names and parameters. A file that gave no protocol has its own name.
    bounds : list of BoundValue
        The proved bounds that it violated, if that is the error.
    error : str
        What went wrong.
    """

    problem: dict[str, Any]
    protocol: dict[str, Any]
    trials: None = None
    successes: None = None
    success: None = None
    bits: None = None
    player_bits: None = None
    rounds: None = None
    wire_bytes: None = None
    metrics: dict[str, Spread] = field(default_factory=dict)
    bounds: list[BoundValue] = field(default_factory=list)
    stopped_by: None = None
    message_sizes: list[list[int]] = field(default_factory=list)
    failed_trials: list[int] = field(default_factory=list)
    inputs: str | None = None
    notes: list[str] = field(default_factory=list)
    error: str
    label: str | None = None
    search: None = None


def with_figures(points: Iterable[Point | FailedPoint]) -> list[Point]:
    return [point for point in points if isinstance(point, Point)]


def spreads_of(point: Point) -> dict[str, Spread]:
    """Every figure that a bound or a plot can name as its measure. No metric can stand in for the bits."""
    return {"rounds": point.rounds, **point.metrics, "bits": point.bits, "player_bits": point.player_bits}


def errors_in(point: Point | FailedPoint) -> list[BoundValue]:
    """The violated bounds that mean a bug or a leak. A conjecture that is violated is merely false."""
    return [bound for bound in point.bounds if bound.violated and bound.kind != "conjecture"]


def worst_figure(point: Point, kind: str, measure: str) -> float | None:
    """What a bound of this kind limits: the least quality, the mean quality or the most cost. None if unmeasured."""
    spread = spreads_of(point).get(measure)
    if spread is None:
        return None
    if kind == "mean":
        return spread.mean
    return spread.min if kind in ("guarantee", "limit") else spread.max


@dataclass(frozen=True)
class Region:
    """A proved bound as a curve, below which no protocol can lie.

    Attributes
    ----------
    problem : dict
        The problem's name and parameters.
    name : str
        The bound's name.
    of : str
        What the bound is a function of: "success", or the name of a metric.
    bits : list of float
        The bits needed as `of` goes from 0 to 1 in equal steps.
    """

    problem: dict[str, Any]
    name: str
    of: str
    bits: list[float]


@dataclass(frozen=True)
class Standing:
    """A point's place in the ranking at the target success.

    Attributes
    ----------
    row : int
        The point's place in `Results.points`.
    rank : int or None
        One more than the number of points, on the same problem, that reach the target with a shorter longest run.
        None unless this one reaches it.
    verdict : str
        "reaches" if the whole 95% interval of its success is at or above the target, "misses" if it is all below, and
        otherwise "unsure". A target of 1 is reached if no trial failed. A searched point goes by its `reached`.
        "error" is for a fault or a violated bound.
    """

    row: int
    rank: int | None
    verdict: str


@dataclass(frozen=True)
class Results(Document):
    """All that a run found.

    Attributes
    ----------
    points : list of Point or FailedPoint
        One for each protocol on each setting of the problem.
    fits : list of Fit
        How the cost grows with each swept size.
    title : str
        The config's title, or "" if it has none.
    config : dict
        The config as it was run, with its overrides and its seed.
    regions : list of Region
        The proved bounds that applied, as curves for the plots.
    version : str
        The version of commbits that made these results.
    target_success : float or None
        The config's, if it has one.
    ranking : list of Standing
        With a target, every point in order of merit, for one setting of the problem after another.
    problem_summaries : dict of str to str
        For captions: the first paragraph of each problem's docstring, by its name.
    """

    points: list[Point | FailedPoint]
    fits: list[Fit] = field(default_factory=list)
    title: str = ""
    config: dict[str, Any] = field(default_factory=dict)
    regions: list[Region] = field(default_factory=list)
    version: str = VERSION
    target_success: float | None = None
    ranking: list[Standing] = field(default_factory=list)
    problem_summaries: dict[str, str] = field(default_factory=dict)

    @property
    def violated(self) -> bool:
        """Whether a protocol sent less than a proved bound allows, which means a bug or a leak."""
        return any(map(errors_in, self.points))


@dataclass(frozen=True)
class Bounds(Document):
    """A problem's bounds at a success that the user chose.

    Attributes
    ----------
    problem : dict
        The problem's name and parameters.
    success : float
        The chosen probability of success.
    bounds : list of BoundValue
        Each bound at that success.
    """

    problem: dict[str, Any]
    success: float
    bounds: list[BoundValue]
