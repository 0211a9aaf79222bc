"""Entropy and mutual information of a finite joint distribution, in bits."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence


class Joint:
    """Outcomes, each a probability and the values of some named variables."""

    def __init__(self, outcomes: Iterable[tuple[float, Mapping[Hashable, Hashable]]]) -> None:
        self.outcomes = list(outcomes)

    def marginal(self, names: Sequence[Hashable]) -> dict[tuple[Hashable, ...], float]:
        shares: defaultdict[tuple[Hashable, ...], float] = defaultdict(float)
        for share, values in self.outcomes:
            shares[tuple(map(values.__getitem__, names))] += share
        return shares

    def entropy(self, of: Sequence[Hashable], given: Sequence[Hashable] = ()) -> float:
        both, condition = (
            -math.fsum(share * math.log2(share) for share in self.marginal(names).values() if share)
            for names in ([*of, *given], given)
        )
        return _cleaned(both - condition)

    def information(self, of: Sequence[Hashable], about: Sequence[Hashable], given: Sequence[Hashable] = ()) -> float:
        return _cleaned(self.entropy(of, given) - self.entropy(of, [*about, *given]))


def _cleaned(bits: float) -> float:
    """Without rounding noise, which could make it negative."""
    return max(round(bits, 12), 0.0) + 0.0
