"""Bounds for greater-than."""

import math
from functools import cache, partial

import numpy as np

from ..coding.arrays import Array
from ..problems.greater_than import GreaterThan
from .common.bound import Bound, Conduct
from .common.elimination import LEMMA_SOURCE, bits_needed, takes_turns
from .silence import of_greater_than

_BLOCK = 8
_LOG_T = 2.0 ** (np.arange(-16, 41) / 4)
"""The values of log₂ t that are tried. Each gives a true bound, so a coarse grid can only err low."""
_ROUNDING = 1e-12
_MESSAGES_ALWAYS_LISTED = (2, 3)
_MOST_MESSAGES = 16
"""The measure `round_bits` counts no later rounds."""

_ONE_WAY_PAPER = 'Miltersen, Nisan, Safra and Wigderson, "On Data Structures and Asymmetric Communication Complexity"'


def bounds(problem: GreaterThan, conduct: Conduct) -> list[Bound]:
    """What one message needs, what a few need, and the growth that is needed with any number.

    Source: each bound names its own. `docs/proofs/textbook.md` and `docs/proofs/round-elimination.md` have the proofs.
    """
    counts: list[int] = list(_MESSAGES_ALWAYS_LISTED)
    if counts[-1] < conduct.rounds <= _MOST_MESSAGES:
        counts.append(conduct.rounds)

    return [
        Bound(
            "greater-than-one-way",
            "proved",
            partial(_one_way_bits, problem.n),
            "For every t > 1, a one-way protocol needs n·success·log₂ t − Σ log₂ Z bits, where the sum is over blocks "
            f"of {_BLOCK} positions. Z is the largest mean of t^S that Bob can reach with no message, where S is the "
            "expected number of the block's positions at which he would be right if the first difference were there.",
            applies=conduct.one_way,
            source=f"That Ω(n) bits are needed is from {_ONE_WAY_PAPER}. "
            "The finite statement, by the lemma of Donsker and Varadhan, is commbits' own.",
        ),
        *(_for_messages(problem.n, count, conduct) for count in counts),
        Bound(
            "greater-than-shape",
            "shape",
            math.log2(problem.n),
            "A protocol with any number of rounds needs Ω(log n) bits.",
            source='Viola, "The communication complexity of addition".',
        ),
        Bound(
            "one-way-shape",
            "shape",
            problem.n,
            "A one-way protocol needs Ω(n) bits.",
            applies=conduct.one_way,
            source=f"{_ONE_WAY_PAPER}.",
        ),
        Bound("send-all", "baseline", problem.n, "Alice sends her number."),
    ]


def _for_messages(n: int, messages: int, conduct: Conduct) -> Bound:
    # Each width w of the numbers at level 0 gives a bound, and which is best depends on the success.
    choices = [(of_greater_than(w), _least_reciprocals(n // w, messages)) for w in _divisors(n)]
    return Bound(
        f"greater-than-{messages}-messages",
        "proved",
        lambda success: max(bits_needed(success - silent, reciprocals) for silent, reciprocals in choices),
        f"If a protocol has at most {messages} messages, whoever starts, their greatest lengths add up to at least "
        f"2(success − p₀)²/(ln 2·Σ 1/k) bits. Here n is written as w times {messages} factors k, in the way that gives "
        "the highest bound, and p₀ is the best success on numbers of w bits with no messages.",
        measure="round_bits",
        applies=takes_turns(conduct) and conduct.rounds <= messages,
        source=LEMMA_SOURCE,
    )


@cache
def _least_reciprocals(product: int, factors: int) -> float:
    """The least Σ 1/k over this many whole numbers k with this product."""
    if factors == 1:
        return 1 / product
    # Take the smallest factor first.
    smallest = (k for k in _divisors(product) if k**factors <= product)
    return min(1 / k + _least_reciprocals(product // k, factors - 1) for k in smallest)


@cache
def _divisors(n: int) -> list[int]:
    small = [d for d in range(1, math.isqrt(n) + 1) if n % d == 0]
    return sorted({*small, *(n // d for d in small)})


def _one_way_bits(n: int, success: float) -> float:
    blocks, remainder = divmod(n, _BLOCK)
    log_z = _log_moments()
    for_each_t = n * (success - _ROUNDING) * _LOG_T - blocks * log_z[_BLOCK] - log_z[remainder]
    return max(0.0, float(for_each_t.max()))


@cache
def _log_moments() -> list[Array]:
    """log₂ Z for each width of block from 0 up, and each t. All is in logarithms, since t goes up to 2¹⁰²⁴."""
    log_t = _LOG_T[:, None]
    # log_v[t, j] is log₂ V for the best answers of Bob's that say "greater" on j of the block's values.
    log_v = np.zeros((len(_LOG_T), 2))
    log_z = [log_v.max(axis=1)]
    for width in range(1, _BLOCK + 1):
        half = 2 ** (width - 1)
        h1 = np.arange(half + 1) / half
        wider = np.full((len(_LOG_T), 2 * half + 1), -np.inf)
        # Bob says "greater" on j0 values that start with 0, and on each possible number of those that start with 1.
        for j0 in range(half + 1):
            h0 = j0 / half
            alice_has_0 = (1 - h1) * log_t + log_v[:, [j0]]
            alice_has_1 = h0 * log_t + log_v
            log_mean = np.logaddexp2(alice_has_0, alice_has_1) - 1
            totals = slice(j0, j0 + half + 1)
            wider[:, totals] = np.maximum(wider[:, totals], log_mean)
        log_v = wider
        log_z.append(log_v.max(axis=1))
    return log_z


def cheap_trick(problem: GreaterThan) -> str | None:
    if problem.n > 1:
        return None
    return "The two numbers always differ, so at n = 1 Bob's own bit solves greater-than. Set n to 2 or more."
