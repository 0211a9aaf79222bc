"""Run a compression argument: encode a random input with a protocol's help, and decode it again."""

import math
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any

from ..._errors import InputError, ProtocolError
from ...players.dealing.dealer import draw_trial
from ...players.faults import explain
from ...reductions.arguments import CompressionArgument, CompressionTrial
from ..configs import catalogue
from ..configs.points import PointSpec
from ..measures.results import BoundValue, Document, Rate
from ..measures.summary import FALSE_ALARM, evaluate
from ..running.runner import Progress
from .one_process import in_one_process

_DEFAULT_TRIALS = 1000
_ROUNDING_ERROR = 1e-9


@dataclass(frozen=True)
class Compression(Document):
    """What came of encoding random inputs with a protocol's help, and decoding them again.

    Attributes
    ----------
    problem, protocol : dict
        Their names and parameters.
    trials : int
        How many inputs were encoded.
    decoded : int
        The trials in which the decoder, given only the written bits, returned the input.
    recovered : float
        The mean number of elements or edges that were learnt from the message alone.
    certified_bits : float
        What the message must have carried on average, for the encoding to be this short.
    message_bits : float
        The mean length of the protocol's message.
    written_bits : float
        The mean length of the whole encoding, message included.
    statement : str
        What the decoder did, in words.
    bounds : list of BoundValue
        The bound on the longest message that the argument proves, if it has an explicit one.
    exact : list of dict
        For `via-direct-product`: the proof's quantities, found by listing. Each has a `name`, a `meaning`, a `value`,
        and the `limit` that the proof allows, or None.
    """

    problem: dict[str, Any]
    protocol: dict[str, Any]
    trials: int
    decoded: int
    recovered: float
    certified_bits: float
    message_bits: float
    written_bits: float
    statement: str
    bounds: list[BoundValue]
    exact: list[dict[str, Any]] = field(default_factory=list)

    @property
    def failed(self) -> bool:
        """Whether some input was not decoded, or a bound or a limit was violated."""
        is_violated = any(bound.violated for bound in self.bounds) or any(map(is_over_limit, self.exact))
        return self.decoded < self.trials or is_violated


def is_over_limit(figure: dict[str, Any]) -> bool:
    return figure["limit"] is not None and figure["value"] > figure["limit"] + _ROUNDING_ERROR


def compress(point_spec: PointSpec, progress: Progress | None) -> Compression:
    argument = _argument(point_spec)
    with in_one_process(point_spec):
        trials = _run_trials(point_spec, argument, progress)
    return Compression(
        problem=point_spec.problem_description,
        protocol=point_spec.protocol_description,
        trials=len(trials),
        decoded=sum(trial.decoded for trial in trials),
        recovered=fmean(trial.recovered for trial in trials),
        certified_bits=max(fmean(trial.certified_bits for trial in trials), 0.0),
        message_bits=fmean(trial.message_bits for trial in trials),
        written_bits=fmean(trial.written_bits for trial in trials),
        statement=argument.statement,
        bounds=_bounds(argument, trials),
        exact=[figure._asdict() for figure in argument.exact_figures()],
    )


def _argument(point_spec: PointSpec) -> CompressionArgument:
    entry = catalogue.entry_of(type(point_spec.problem))
    if not entry or not entry.compression:
        covered = " and ".join(name for name, other in catalogue.PROBLEMS.items() if other.compression)
        name = point_spec.problem_description["name"]
        raise InputError(
            f"There are compression arguments for {covered}, but none for {name}. See the example ur-compress."
        )
    return catalogue.load(entry.compression)(point_spec.problem, point_spec.protocol)


def _run_trials(
    point_spec: PointSpec, argument: CompressionArgument, progress: Progress | None
) -> list[CompressionTrial]:
    trials = []
    count = point_spec.settings.trials or _DEFAULT_TRIALS
    for number in range(count):
        drawn = draw_trial(point_spec.problem, point_spec.settings.seed, number)
        try:
            trials.append(argument.run_trial(drawn.instance, drawn.public, drawn.private))
        except InputError:
            raise
        except Exception as error:
            raise ProtocolError(f"Trial {number}: {explain(error)}") from None
        if progress:
            progress(len(trials), count)
    return trials


def _bounds(argument: CompressionArgument, trials: list[CompressionTrial]) -> list[BoundValue]:
    bound = argument.bound(trials)
    if bound is None:
        return []
    # The bound is on the longest message of all. A random one falls x bits short with probability 2^−x.
    longest = max(trial.message_bits for trial in trials)
    chance_shortfall = -math.log2(FALSE_ALARM)
    violated = bound.applies and longest < bound.at(1) - chance_shortfall
    return [evaluate(bound, Rate(rate=1, low=1, high=1), violated, longest)]
