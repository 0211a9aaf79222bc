"""The batches of `few-pass`, and the sizes of its sketches. `docs/proofs/few-pass.md` has the proofs.

Ranks count from 0 here, so the rank r is taken at step r + 1.
"""

import math
from dataclasses import dataclass
from functools import cached_property

# η is shared equally among sparse recovery, picks that are false, and picks that are missed.
_SHARES_OF_ETA = 3


@dataclass(frozen=True)
class Plan:
    vertices: int
    c: float
    picks: int
    eta: float

    @cached_property
    def batches(self) -> list[range]:
        """Each is as long as it can be while it has at most c·n edges on average."""
        n = self.vertices
        batches: list[range] = []
        start = 0
        while start < n:
            stop = min(n, math.isqrt(math.floor(2 * self.c * n * (start + 1))))
            batches.append(range(start, stop))
            start = stop
        return batches

    @property
    def passes(self) -> int:
        """Two for each batch. The second pass of the last batch makes the picks."""
        return 2 * len(self.batches)

    def capacity(self, ranks: range) -> int:
        """How many live neighbours among these ranks a vertex must have room for, if it is alive when they start."""
        if ranks.start == 0:
            return len(ranks)
        # It has t or more with probability at most share^t/(1 − share).
        share = len(ranks) / ranks.stop
        risk = self.eta / _SHARES_OF_ETA / (self.vertices * self._recoveries)
        too_many = math.ceil(math.log(risk * (1 - share), share))
        return min(too_many - 1, len(ranks))

    @property
    def miss(self) -> float:
        """The chance that one sampler gives nothing, which costs the output at most one edge."""
        return self.eta / _SHARES_OF_ETA

    @property
    def mistake(self) -> float:
        """The chance that one sampler gives a false edge, which may spoil the whole output."""
        return self.eta / _SHARES_OF_ETA / (self.vertices * self.picks)

    @cached_property
    def _recoveries(self) -> int:
        """The most sparse-recovery sketches that one vertex keeps, over all passes."""
        stamps = sum(len(doublings(batch)) for batch in self.batches[:-1])
        return len(self.batches) + stamps


def doublings(batch: range) -> list[range]:
    """The batch, cut at the steps 2, 4, 8, …"""
    parts = []
    start = batch.start
    while start < batch.stop:
        next_power_of_two = 1 << (start + 1).bit_length()
        stop = min(next_power_of_two - 1, batch.stop)
        parts.append(range(start, stop))
        start = stop
    return parts
