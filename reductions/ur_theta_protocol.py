"""Lemma 3 of Nelson and Yu, by listing: from a protocol for n instances of UR^C, a θ-protocol for one.

The proof conditions on W, the event that all n were solved, and on r: Alice's sets in some instances g, and Bob's in
some instances h. What is left of another instance i is a law of (S, T, message, answer). Its message may depend on T,
by θ = I(M; T | S) bits. The lemma seeks an (i, g, h, r) that makes θ, the divergence of the inputs, the error and
I(M; S | T) all small.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations, permutations
from typing import Any, NamedTuple, TypeVar

from ..coding.bits import Bits
from ..coding.coins import Coins
from ..coding.nested_sets import NestedSets
from ..lowerbounds.common.information import Joint

Members = tuple[int, ...]
"""A set, in increasing order."""
Value = TypeVar("Value", bound=Hashable)


class Run(NamedTuple):
    """A run of the n-fold protocol that solved every instance."""

    weight: int
    """In proportion to its probability. Whole numbers let the players draw from the laws exactly."""
    s: tuple[Members, ...]
    t: tuple[Members, ...]
    message: tuple[Bits, ...]
    answers: tuple[int, ...]


class Outcome(NamedTuple):
    """One instance of such a run. The messages that can still occur are numbered from 0."""

    s: Members
    t: Members
    message: int
    answer: int


class Figures(NamedTuple):
    """What the lemma makes small. All but the error are in bits."""

    theta: float
    divergence: float
    error: float
    information: float


def listed_pairs(sets: NestedSets) -> dict[tuple[Members, Members], Fraction]:
    """The law D of one instance."""
    law = {}
    for s in combinations(range(sets.universe), sets.size):
        for size in sets.subset_sizes:
            choices = math.comb(sets.universe, sets.size) * len(sets.subset_sizes) * math.comb(sets.size, size)
            law.update({(s, t): Fraction(1, choices) for t in combinations(s, size)})
    return law


def conditionings(n: int) -> dict[tuple[int, Members, Members], float]:
    """The proof's law of (i, g, h). For an odd n, its first half is ⌊n/2⌋."""
    counts: Counter[tuple[int, Members, Members]] = Counter()
    for order in permutations(range(n)):
        for start_of_h in range(n // 2):
            for end_of_g in range(n // 2, n):
                i = order[end_of_g]
                g, h = order[:end_of_g], set(order[start_of_h:]) - {i}
                counts[i, tuple(sorted(g)), tuple(sorted(h))] += 1
    return {triple: count / counts.total() for triple, count in counts.items()}


class ThetaProtocol:
    """Figure 3, for one (i, g, h, r)."""

    def __init__(self, weights: Counter[Outcome], prior: Mapping[tuple[Members, Members], Fraction]) -> None:
        self.weights, self._prior = weights, prior
        self.message_count = len({outcome.message for outcome in weights})
        self._answers: defaultdict[tuple[int, Members], Counter[int]] = defaultdict(Counter)
        for (_, t, message, answer), weight in weights.items():
            self._answers[message, t][answer] += weight

    def messages(self, s: Members) -> Counter[int]:
        """Their law given S alone, which is all that a real Alice has. If D′ never gives this S, she sends any one."""
        return self._law(lambda outcome: outcome.message, lambda outcome: outcome.s == s) or Counter([0])

    def answers(self, message: int, t: Members) -> Counter[int]:
        """Bob's law. Where the paper leaves it undefined, he takes what this message makes him say outside T."""
        if (message, t) in self._answers:
            return self._answers[message, t]
        elsewhere = self._law(
            lambda outcome: outcome.answer, lambda outcome: outcome.message == message and outcome.answer not in t
        )
        return elsewhere or Counter([0])

    def _law(self, of: Callable[[Outcome], int], given: Callable[[Outcome], bool]) -> Counter[int]:
        law: Counter[int] = Counter()
        for outcome in filter(given, self.weights):
            law[of(outcome)] += self.weights[outcome]
        return law

    def failure(self, s: Members, t: Members, message: int) -> float:
        answers = self.answers(message, t)
        return sum(weight for answer, weight in answers.items() if answer not in s or answer in t) / answers.total()

    @cached_property
    def joint(self) -> Joint:
        total = self.weights.total()
        return Joint(
            (weight / total, {"s": s, "t": t, "message": message})
            for (s, t, message, _), weight in self.weights.items()
        )

    @cached_property
    def figures(self) -> Figures:
        inputs: dict[Any, float] = self.joint.marginal(["s", "t"])
        divergence = math.fsum(p * math.log2(p / self._prior[pair]) for pair, p in inputs.items())
        wrong = math.fsum(weight * self.failure(s, t, message) for (s, t, message, _), weight in self.weights.items())
        return Figures(
            theta=self.joint.information(["message"], ["t"], given=["s"]),
            divergence=max(0.0, round(divergence, 12)),
            error=wrong / self.weights.total(),
            information=self.joint.information(["message"], ["s"], given=["t"]),
        )

    @property
    def failure_limit(self) -> float:
        """The most failure if M is drawn without a look at T, and T or both sets come from D and not from D′."""
        theta, divergence, error, _ = self.figures
        return min(error + _pinsker(theta) + _pinsker(divergence), 1)


def _pinsker(bits: float) -> float:
    """The most statistical distance between two laws of this relative entropy."""
    return math.sqrt(bits * math.log(2) / 2)


def draw_from(weights: Mapping[Value, int], coins: Coins) -> Value:
    """It takes as few values of the coins as it can, so that `information` can list them."""
    unit = math.gcd(*weights.values())
    left = coins.integers(sum(weights.values()) // unit) * unit
    for value, weight in weights.items():
        left -= weight
        if left < 0:
            return value
    raise AssertionError("the draw is below the total weight")


@dataclass(frozen=True)
class DirectProduct:
    chosen: ThetaProtocol
    success: float
    """p: that of the n-fold protocol."""
    means: Figures
    """Over the proof's law of (i, g, h, r)."""
    limits: Figures
    """What the proof allows for those means, with its constants written out."""


def direct_product(sets: NestedSets, runs: Sequence[Run], success: float) -> DirectProduct:
    """Each figure over its mean has a mean of 1. So the least sum of those four ratios is at most 4."""
    n = len(runs[0].s)
    candidates = list(_candidates(sets, runs))
    means = Figures(*(math.fsum(share * one.figures[k] for share, one in candidates) for k in range(4)))

    def excess(one: ThetaProtocol) -> float:
        return round(sum(figure / mean for figure, mean in zip(one.figures, means, strict=True) if mean), 9)

    surprise, first_half, second_half = math.log2(1 / success), n // 2, n - n // 2
    limits = Figures(
        theta=surprise / first_half,
        divergence=surprise,  # The paper's O(surprise/n) can fail: see "A gap in Lemma 3" in docs/proofs/ur.md.
        error=min(_pinsker(surprise / second_half), 1),
        information=math.log2(len({run.message for run in runs})) / second_half,
    )
    return DirectProduct(min((one for _, one in candidates), key=excess), success, means, limits)


def _candidates(sets: NestedSets, runs: Sequence[Run]) -> Iterator[tuple[float, ThetaProtocol]]:
    """The θ-protocol of each (i, g, h, r), with its probability."""
    prior, total = listed_pairs(sets), sum(run.weight for run in runs)
    for (i, g, h), share in conditionings(len(runs[0].s)).items():
        by_r: defaultdict[Hashable, list[Run]] = defaultdict(list)
        for run in runs:
            by_r[tuple(run.s[j] for j in g), tuple(run.t[j] for j in h)].append(run)

        for alike in by_r.values():
            numbers: dict[tuple[Bits, ...], int] = {}
            weights: Counter[Outcome] = Counter()
            for run in alike:
                number = numbers.setdefault(run.message, len(numbers))
                weights[Outcome(run.s[i], run.t[i], number, run.answers[i])] += run.weight
            yield share * (weights.total() / total), ThetaProtocol(weights, prior)
