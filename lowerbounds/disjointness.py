"""Bounds for disjointness."""

import math
from functools import partial

from ..coding.bits import width_for
from ..coding.subsets import log2_binomial
from ..problems.disjointness import BlackboardDisjointness, Disjointness
from .common.bound import Bound, Conduct, binary_entropy

_HALVINGS = 48
_ENTROPY_MARGIN = 1e-12
"""More than rounding can hide, and than an entropy moves when its rates move by 2^−_HALVINGS."""

_HELLINGER_SOURCE = (
    'The method is from Bar-Yossef, Jayram, Kumar and Sivakumar, "An information statistics approach to data stream '
    "and communication complexity\". The finite statement, for this distribution, is commbits' own."
)


def bounds(problem: Disjointness | BlackboardDisjointness, conduct: Conduct) -> list[Bound]:
    """What any protocol needs, for two players or on a blackboard, and what one message needs.

    Source: each bound names its own. `docs/proofs/textbook.md` has the proofs.
    """
    if isinstance(problem, Disjointness):
        return _two_party_bounds(problem, conduct)
    return _blackboard_bounds(problem, conduct)


def _two_party_bounds(problem: Disjointness, conduct: Conduct) -> list[Bound]:
    n, size = problem.n, problem.members
    sets_are_small = 4 * size <= n
    return [
        Bound(
            "disjointness-one-way",
            "proved",
            partial(_one_way_bits, n, size),
            "A one-way protocol must nearly name Alice's set. It needs log₂ C(n − size + 1, size) bits, where C is the "
            "binomial coefficient, less a term for Bob's errors that is 0 at success 1.",
            applies=conduct.one_way,
            source="Reading Alice's set from Bob's answers is folklore. The finite statement is commbits' own.",
        ),
        Bound(
            "disjointness-hellinger",
            "proved",
            lambda success: max(0.0, size * _squared_distance(success) / 2 - 1),
            "If size is at most n/4, a protocol with any number of rounds needs size·η/2 − 1 bits, "
            "where η = 1 − 2√(success·(1 − success)).",
            applies=sets_are_small and conduct.one_message_a_turn,
            source=_HELLINGER_SOURCE,
        ),
        Bound(
            "disjointness-shape",
            "shape",
            size,
            "If size is at most n/4, any protocol needs Ω(size) bits.",
            applies=sets_are_small,
            source='Kalyanasundaram and Schnitger, "The Probabilistic Communication Complexity of Set Intersection".',
        ),
        Bound("send-all", "baseline", n, "Alice sends her set as n bits."),
    ]


def _blackboard_bounds(problem: BlackboardDisjointness, conduct: Conduct) -> list[Bound]:
    n, k = problem.n, problem.players
    return [
        Bound(
            "blackboard-hellinger",
            "proved",
            lambda success: max(0.0, n * _squared_distance(success) / 4 - 1),
            'With distribution = "hard", any protocol needs n·η/4 − 1 bits, where η = 1 − 2√(success·(1 − success)).',
            applies=problem.distribution == "hard" and conduct.one_message_a_turn,
            source=_HELLINGER_SOURCE,
        ),
        Bound(
            "blackboard-shape",
            "shape",
            n * math.log2(k) + k,
            "With k players, any protocol needs Ω(n log k + k) bits.",
            source='Braverman and Oshman, "On Information Complexity in the Broadcast Model".',
        ),
        Bound("send-all", "baseline", n * (k - 1), "Every player but the last writes its set."),
    ]


def _squared_distance(success: float) -> float:
    """η: the least squared Hellinger distance between the outputs on disjoint sets and on sets that meet."""
    return 1 - 2 * math.sqrt(success * (1 - success)) if success > 0.5 else 0.0


def _one_way_bits(n: int, size: int, success: float) -> float:
    # All but one of Bob's members are given away, and Alice's set lies among the other elements.
    elements = n - size + 1
    if success <= 0.5 or elements == size:
        return 0.0
    entropy_left = _most_entropy_left(size / elements, 2 * (1 - success)) + _ENTROPY_MARGIN
    return max(0.0, log2_binomial(elements, size) - elements * entropy_left)


def _most_entropy_left(density: float, errors: float) -> float:
    """The most entropy that Bob's answer leaves in whether Alice has an element, which she does with chance `density`.

    His rates of misses and of false alarms add up to `errors`. A poor split would make the bound too high. But the
    entropy is concave in the split, so the sign of its slope leads to the best.
    """
    if errors == 0:
        return 0.0

    def rates(false_alarms: float) -> tuple[float, float]:
        """How often he misses a member, and how often he says that the sets meet."""
        misses = errors - false_alarms
        return misses, density * (1 - misses) + (1 - density) * false_alarms

    false_alarms = step = errors / 2
    for _ in range(_HALVINGS):
        misses, alarms = rates(false_alarms)
        slope = density * _log_odds(misses) - (1 - density) * _log_odds(false_alarms) + _log_odds(alarms)
        step /= 2
        false_alarms += step if slope > 0 else -step

    misses, alarms = rates(false_alarms)
    noise = density * binary_entropy(misses) + (1 - density) * binary_entropy(false_alarms)
    return binary_entropy(density) + noise - binary_entropy(alarms)


def _log_odds(chance: float) -> float:
    return math.log2(chance / (1 - chance))


def cheap_trick(problem: Disjointness) -> str | None:
    """Alice's set and the complement of Bob's differ in `spare` places if the sets are disjoint, and else in two more.

    With `spare` + 1 BCH power sums, no difference of the one size looks like any of the other.
    """
    spare = problem.n - 2 * problem.members
    bits = (spare + 1) * width_for(problem.n + 1)
    if 2 * bits > problem.n:
        return None
    return (
        "With size so near n/2, disjoint sets are almost complements of each other, so disjointness is much like "
        "equality. Alice can solve it by sending n − 2·size + 1 power sums (the sums of her elements' powers, in a "
        "finite field). Set size to at most n/4."
    )


def blackboard_cheap_trick(problem: BlackboardDisjointness) -> str | None:
    # At n = 1 the parity is the whole set.
    if problem.distribution == "hard" or problem.n == 1:
        return None
    return (
        'With distribution = "one-missing", the players lack n elements in all, or n − 1 if their sets meet, so one '
        'parity bit from each solves blackboard-disjointness. Set distribution = "hard".'
    )
