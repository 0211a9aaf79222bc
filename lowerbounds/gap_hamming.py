"""Bounds for Gap-Hamming. The proof is in docs/proofs/one-way.md."""

from ..problems.gap_hamming import GapHamming
from .common.bound import Bound, Conduct, information_to_guess
from .common.tricks import MOST_ERROR


def bounds(problem: GapHamming, conduct: Conduct) -> list[Bound]:
    """Of what a message says about Alice's string, only a share ρ² is about Bob's noisy copy.

    Source: after Hadar, Liu, Polyanskiy and Shayevitz, "Communication Complexity of Estimating Correlations".
    """
    return [
        Bound(
            "gap-hamming-information",
            "proved",
            lambda success: bits_needed(problem.rho, success),
            "A one-way protocol must send at least (1 − H₂(success))·n/16 bits, where H₂ is the binary entropy.",
            applies=conduct.one_way,
            source='The idea is from Hadar, Liu, Polyanskiy and Shayevitz, "Communication Complexity of Estimating '
            "Correlations\". The finite statement is this project's.",
        ),
        Bound("send-all", "baseline", problem.n, "Alice sends every bit."),
    ]


def bits_needed(rho: float, success: float) -> float:
    return information_to_guess(success) / rho**2


def cheap_trick(problem: GapHamming) -> str | None:
    error_of_one_bit = (1 - problem.rho) / 2
    if error_of_one_bit > MOST_ERROR:
        return None
    return (
        f"At n = {problem.n} Bob's string is Alice's or its opposite, so one bit solves gap-hamming. "
        "Set n to 256 or more."
    )
