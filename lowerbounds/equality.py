"""Bounds for equality."""

import math
from functools import partial

from ..problems.equality import Equality, ForeheadEquality
from .common.bound import Bound, Conduct
from .common.tricks import LEAST_SILENT_SUCCESS

_HALVINGS_A_CHECK = {"fingerprint": 1, "private-fingerprint": 2, "row-and-column": 2}


def bounds(problem: Equality | ForeheadEquality, conduct: Conduct) -> list[Bound]:
    """How the cost grows as the error falls. With numbers on foreheads there is only a baseline.

    Source: folklore. `docs/proofs/textbook.md` has the proof.
    """
    if isinstance(problem, ForeheadEquality):
        return [Bound("send-all", "baseline", problem.n, "The first player writes one whole string on the blackboard.")]

    strings_sent = 2 if problem.referee else 1
    return [
        Bound(
            "equality-rectangles",
            "proved",
            partial(_bits_needed, problem.n),
            'With distribution = "hard", any protocol for strings of n bits needs '
            "n − log₂(1 + 4·(1 − success)·(2ⁿ − 1)) bits.",
            applies=problem.distribution == "hard",
            source="Counting rectangles is folklore. This distribution and the finite statement are commbits' own.",
        ),
        Bound(
            "equality-shape",
            "shape",
            min(problem.n, _log_inverse_error(conduct)),
            "Even with public coins, a protocol that errs with probability at most δ on every input needs "
            "Ω(min(n, log(1/δ))) bits. One that never errs needs n.",
            source="Folklore.",
        ),
        Bound(
            "send-all", "baseline", problem.n * strings_sent, "Alice sends her string, and with a referee so does Bob."
        ),
    ]


def _bits_needed(n: int, success: float) -> float:
    """The statement's formula, with the logarithm's argument divided by 2ⁿ, which may be too large for a float."""
    if success == 1:
        return n
    one_string = 2.0**-n
    return max(0.0, -math.log2(one_string + 4 * (1 - success) * (1 - one_string)))


def _log_inverse_error(conduct: Conduct) -> float:
    """log₂(1/δ). It is counted from `checks` where there are any, since δ itself can be too small for a float."""
    name, checks = conduct.protocol.get("name", ""), conduct.protocol.get("checks")
    if checks is not None and name in _HALVINGS_A_CHECK:
        return _HALVINGS_A_CHECK[name] * checks
    if checks is not None and name == "parities":
        return checks - 1  # the first is not random
    return math.log2(1 / conduct.delta)


def cheap_trick(problem: Equality) -> str | None:
    if problem.distribution in ("equal", "unequal"):
        return (
            f'With distribution = "{problem.distribution}" the answer never changes, so a constant solves equality '
            'with no bits. Set distribution = "hard".'
        )
    # At n = 1 the parity is the whole string.
    if problem.distribution == "mixed" and problem.n > 1:
        return (
            'With distribution = "mixed", unequal strings differ in just one position, so comparing their parities '
            'solves equality. Set distribution = "hard".'
        )
    return None


def forehead_cheap_trick(problem: ForeheadEquality) -> str | None:
    last_is_odd_one_out = 1 / (2 * problem.players)
    if 1 - last_is_odd_one_out < LEAST_SILENT_SUCCESS:
        return None
    return (
        "The last player is seldom the odd one out, so it can answer from the strings that it sees, with no bits, "
        "and err only once in 2·players trials. Set players = 3."
    )
