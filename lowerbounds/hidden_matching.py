"""Bounds for Boolean Hidden Matching. The proof is in docs/proofs/one-way.md, which has the same symbols."""

import math
from bisect import bisect_left
from functools import lru_cache

import numpy as np

from ..coding.arrays import Array
from ..problems.hidden_matching import HiddenMatching
from .common.bound import Bound, Conduct

# Added to a logarithm, so that rounding can only lower the bound.
_ROUNDING_MARGIN = 1e-9


def bounds(problem: HiddenMatching, conduct: Conduct) -> list[Bound]:
    """A short message biases few parities of Alice's bits, and Bob's matching seldom meets those.

    Source: after Gavinsky, Kempe, Kerenidis, Raz and de Wolf, "Exponential separations for one-way quantum
    communication complexity, with applications to cryptography".
    """
    return [
        Bound(
            "hidden-matching-fourier",
            "proved",
            lambda success: bits_needed(problem.n, problem.m, success),
            "A protocol in which Alice sends a single message, and Bob sends none, needs this many bits. For success p "
            "and large n, that is about ¾·(2p − 1)·√n.",
            # Bob's labels tell him something of Alice's string, and so may tell him how she cut several messages.
            applies=conduct.one_way and conduct.one_message_a_turn,
            source='The idea is from Gavinsky, Kempe, Kerenidis, Raz and de Wolf, "Exponential separations for one-way '
            'quantum communication complexity, with applications to cryptography". The finite statement is this '
            "project's.",
        ),
        Bound("send-all", "baseline", problem.n, "Alice sends every bit."),
    ]


def bits_needed(n: int, m: int, success: float) -> int:
    """The least s for which the proof allows this success."""
    if success <= 0.5:
        return 0
    log_needed = 2 * math.log(2 * success - 1)

    def is_allowed(s: int) -> bool:
        return log_most_squared_advantage(n, m, s) + _ROUNDING_MARGIN >= log_needed

    # Within 2√n bits, the sum's first term alone allows any success. To stop too soon could only lower the bound.
    return bisect_left(range(2 * math.isqrt(n) + 2), True, key=is_allowed)


@lru_cache(maxsize=4096)
def log_most_squared_advantage(n: int, m: int, s: int) -> float:
    """The natural logarithm of the most that (2p − 1)² can be, with s bits and m ≤ n/4 edges."""
    last = min(m, s + 1)
    k = np.arange(1, last + 1)
    log_chances = _log_chances_of_a_union(n, m, k)
    log_terms = (log_chances + _log_most_weight(s, k))[k % 2 == 1]

    # To drop the later terms would raise the bound. Each has a weight of at most 2^s and at most half the chance of
    # the one before, so together they are below the last chance times 2^s.
    if last < m:
        log_terms = np.append(log_terms, log_chances[-1] + s * math.log(2))
    return float(np.logaddexp.reduce(log_terms))


def _log_chances_of_a_union(n: int, m: int, k: Array) -> Array:
    """For k = 1, 2, …: the chance C(m, k)/C(n, 2k) that 2k fixed places are just the ends of k of Bob's edges."""
    ratios_to_the_one_before = (m - k + 1) / (n / 2 - k + 1) * (2 * k - 1) / (n - 2 * k + 1)
    return np.cumsum(np.log(ratios_to_the_one_before))


def _log_most_weight(s: int, k: Array) -> Array:
    """For each k: the least δ^(−2k)·2^(2δs/(1 + δ)), which limits the squared biases of all parities of 2k places."""
    nats = s * math.log(2)
    # The derivative vanishes where δ + 1/δ = 2·half_sum. If that has no root, δ = 1 is best.
    half_sum = np.maximum(nats / (2 * k) - 1, 1)
    delta = 1 / (half_sum + np.sqrt(half_sum**2 - 1))
    return -2 * k * np.log(delta) + 2 * delta * nats / (1 + delta)
