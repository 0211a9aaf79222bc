"""Bounds for Augmented Hidden Matrices. The proofs are this project's own: see `docs/proofs/ahm.md`."""

import math
from collections.abc import Sequence

from ..coding.bits import width_for
from ..problems.ahm import HiddenMatrices, balanced_sides
from .ahm_direct_sum import least_total, windows
from .common.bound import Bound, Conduct, information_to_guess
from .common.elimination import bits_needed

_SOURCE = (
    'The game is after Assadi, Behnezhad, Konrad, Naidu and Sundaresan, "Settling the Pass Complexity of Approximate '
    "Matchings in Dynamic Graph Streams\". This statement, its constants and its proof are this project's own."
)


def bounds(problem: HiddenMatrices, conduct: Conduct) -> list[Bound]:
    """What r messages must cost at r levels, when Alice speaks first.

    Source: this project's own statements and proofs, in `docs/proofs/ahm.md`. The game is after Assadi, Behnezhad,
    Konrad, Naidu and Sundaresan, "Settling the Pass Complexity of Approximate Matchings in Dynamic Graph Streams".
    """
    b, k = problem.sides, problem.specials
    r = len(b)
    if r == 0:
        return []
    in_order = conduct.alice_first and conduct.rounds <= r
    # If a round's number of messages varies, it moves the start of the sender's next round, and that can say something.
    rounds_are_told_apart = all(uneven > r - 2 for uneven in conduct.uneven_rounds)
    reciprocal_windows = sum(1 / windows(side, count) for side, count in zip(b, k, strict=True))

    one_level = Bound(
        "ahm-one-level",
        "proved",
        lambda success: information_to_guess(success) * windows(b[0], k[0]),
        "At one level, a one-way protocol must send at least (1 − H₂(success))·(b − k + 1)² bits. Here H₂ is the "
        "binary entropy, b is the side of the matrix, and k is its number of special entries.",
        applies=in_order,
        source=_SOURCE,
    )
    rounds = Bound(
        "ahm-rounds",
        "proved",
        lambda success: bits_needed(success - 0.5, reciprocal_windows),
        "At r levels, take a protocol of at most r messages, Alice first. The greatest lengths of its messages add up "
        "to at least 2(success − ½)²/(ln 2·Σ 1/w²) bits, where w = b − k + 1 at each level. The proof, by round "
        "elimination, follows one special entry at each level, whereas ahm-direct-sum counts all k.",
        measure="round_bits",
        applies=in_order and rounds_are_told_apart,
        source=_SOURCE,
    )
    direct_sum = Bound(
        "ahm-direct-sum",
        "proved",
        lambda success: least_total(b, k, success),
        "At r levels, take a protocol of at most r messages, Alice first. The greatest lengths of its messages add up "
        "to at least this figure, which is found numerically. The reason is that a message must serve all k special "
        "entries of each level above its own, as the sender does not know which will be asked.",
        measure="round_bits",
        applies=in_order and rounds_are_told_apart,
        source=_SOURCE,
    )
    shape = Bound(
        "ahm-shape",
        "shape",
        math.prod(b) ** (1 + 1 / (2**r - 1)),
        "At r levels with balanced sides, a protocol of at most r messages, Alice first, must send "
        "Ω(n^(1 + 1/(2^r − 1))) bits, where n is the product of the sides.",
        applies=in_order and _is_balanced(b, k),
        source=_SOURCE,
    )
    bobs_reply = 0 if r % 2 else math.prod(k)  # the special bits, when Alice is to output
    baseline = Bound("send-all", "baseline", bits_of_a(b, k) + bobs_reply, "Alice sends all that she holds.")

    if r == 1:
        return [one_level, rounds, shape, baseline]
    return [rounds, shape, direct_sum, baseline]


def _is_balanced(sides: Sequence[int], specials: Sequence[int]) -> bool:
    # k = ⌊share·b⌋ puts the share in [k/b, (k + 1)/b). One share must suit every level.
    levels = list(zip(sides, specials, strict=True))
    one_share_fits = max(k / b for b, k in levels) < min((k + 1) / b for b, k in levels)
    return one_share_fits and tuple(sides) == balanced_sides(sides[-1], len(sides))


def bits_of_a(b: Sequence[int], k: Sequence[int]) -> int:
    """The length of a view A, written out: the B of every entry."""
    if not b:
        return 0
    return b[0] ** 2 * _bits_of_b(b[1:], k[1:])


def _bits_of_b(b: Sequence[int], k: Sequence[int]) -> int:
    """The length of a view B, written out."""
    if not b:
        return 1
    pointers = 2 * k[0] * width_for(b[0])
    copies = k[0] * (k[0] - 1) * _bits_of_b(b[1:], k[1:])
    specials = k[0] * bits_of_a(b[1:], k[1:])
    return pointers + copies + specials
