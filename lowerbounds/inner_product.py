"""Bounds for inner product."""

import math

from ..problems.inner_product import InnerProduct
from .common.bound import Bound, Conduct


def bounds(problem: InnerProduct, conduct: Conduct) -> list[Bound]:
    """The discrepancy bound, which holds for any number of rounds.

    Source: after Chor and Goldreich. `docs/proofs/textbook.md` has the proof.
    """

    def bits_needed(success: float) -> float:
        if success <= 0.5:
            return 0
        return max(problem.n + 2 * math.log2(2 * success - 1), 0)

    return [
        Bound(
            "discrepancy",
            "proved",
            bits_needed,
            "Any protocol needs n + 2·log₂(2·success − 1) bits, because every large submatrix of the table of answers "
            "has nearly as many zeros as ones (Lindsey's lemma).",
            source='The idea is from Chor and Goldreich, "Unbiased Bits from Sources of Weak Randomness and '
            "Probabilistic Communication Complexity\". The finite statement is commbits' own.",
        ),
        Bound("send-all", "baseline", problem.n, "Alice sends her bits."),
    ]
