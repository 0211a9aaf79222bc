"""Bounds for index."""

from ..problems.index import Index
from .common.bound import Bound, Conduct, information_to_guess


def bounds(problem: Index, conduct: Conduct) -> list[Bound]:
    """A one-way message must say enough about each of Alice's bits for Bob to guess it.

    Source: folklore.
    """
    return [
        Bound(
            "index-entropy",
            "proved",
            lambda success: information_to_guess(success) * problem.n,
            "A one-way protocol must send at least (1 − H₂(success))·n bits, where H₂ is the binary entropy. This "
            "holds whether or not the problem is augmented.",
            applies=conduct.one_way,
            source="Folklore, by Fano's inequality. It is the case s = 1 of Theorem 9 in Khanna, Konrad and Dark, "
            '"Streaming Maximal Matching with Bounded Deletions".',
        ),
        Bound("send-all", "baseline", problem.n, "Alice sends every bit."),
    ]
