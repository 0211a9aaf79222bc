"""Run a compression argument: encode a random input with a protocol's help, and decode it again."""

from collections.abc import Callable
from dataclasses import dataclass
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from .._errors import InputError, ProtocolError
from ..lowerbounds.ur import certified_bits
from ..players.dealer import deal
from ..players.faults import explain
from ..players.team import Deal
from ..problems.ur import UniversalRelation
from ..reductions.ur_compression import SetCodec
from .config import Setup
from .results import Document
from .runner import Progress


@dataclass(frozen=True)
class Compression(Document):
    problem: dict[str, Any]
    protocol: dict[str, Any]
    trials: int
    decoded: int
    """The trials in which the decoder, given only the written bits, returned the input."""
    recovered: float
    """The elements or edges that were learnt from the message alone. This and the rest are means."""
    certified_bits: float
    message_bits: float
    written_bits: float
    """The whole encoding, message included."""
    statement: str


class _Trial(NamedTuple):
    decoded: bool
    recovered: int
    certified_bits: float
    message_bits: int
    written_bits: int


def compress(setup: Setup, progress: Progress | None) -> Compression:
    run_trial, statement = _argument(setup)
    trials = []
    for number in range(setup.settings.trials):
        dealt = deal(setup.problem, setup.settings.seed, number)
        try:
            trials.append(run_trial(dealt))
        except InputError:
            raise
        except Exception as error:
            raise ProtocolError(f"Trial {number}: {explain(error)}") from None
        if progress:
            progress(len(trials), setup.settings.trials)
    decoded, recovered, certified, message_bits, written_bits = zip(*trials, strict=True)
    means = fmean(recovered), max(fmean(certified), 0.0), fmean(message_bits), fmean(written_bits)
    return Compression(
        setup.problem_description, setup.protocol_description, len(trials), sum(decoded), *means, statement
    )


def _argument(setup: Setup) -> tuple[Callable[[Deal], _Trial], str]:
    if isinstance(setup.problem, UniversalRelation):
        return _for_sets(setup, setup.problem)
    raise InputError(f"There is a compression argument for ur, but none for {setup.problem_description['name']}.")


def _for_sets(setup: Setup, problem: UniversalRelation) -> tuple[Callable[[Deal], _Trial], str]:
    sets = problem.hard_sets(problem.sets.size)
    steps = len(sets.subset_sizes)

    def run_trial(dealt: Deal) -> _Trial:
        s = dealt.instance.inputs["alice"]
        encoding = SetCodec(setup.protocol, sets, dealt.public).encode(s.copy(), dealt.private)
        decoded = np.array_equal(SetCodec(setup.protocol, sets, dealt.public).decode(encoding.written), s)
        certified = certified_bits(sets.universe, sets.size, encoding.recovered, steps)
        return _Trial(decoded, encoding.recovered, certified, encoding.message_bits, len(encoding.written))

    return run_trial, (
        f"Bob was asked {steps} times about one message. If he finds a elements, the message carried "
        "log₂ C(U, m) − log₂ C(U, m − a) bits on average, less one for each question (Nelson and Yu, Appendix B)."
    )
