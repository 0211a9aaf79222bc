"""The sizes with which `repair` keeps its delta. `docs/proofs/matching.md` has the proof."""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import count

import numpy as np

from ...coding.arrays import Array

# More spare places make fewer vertices depleted. At 4√K the lists and the overflow cost about alike.
_SPARE_PLACES_A_LEVEL = 4


def root_ceiling(deletions: int) -> int:
    """⌈√K⌉, and at least 1."""
    return math.isqrt(max(deletions - 1, 0)) + 1


@dataclass(frozen=True)
class RepairPlan:
    most_holes: int
    """d: the most vertices that lose their partner in the least damaged level."""
    spare: int
    """x: the deletions that a vertex's list has room to lose."""
    most_depleted: int
    """h: the most vertices that lose more than x."""
    good_neighbours: int
    """λ: how many neighbours that lead upwards a list holds on average, if it is not whole."""
    power_sums: int
    """t: the most neighbours that one ring of the overflow gives back."""

    def capacities(self, priority: Array) -> Array:
        """The longest that each vertex's list may be, for priorities from 0 up to 1."""
        if not self.most_holes:
            return np.zeros(len(priority), np.int64)
        # A neighbour leads upwards if its partner has a higher priority than both it and this vertex.
        leads_upwards = (1 - priority**2) / 2
        sample = np.minimum(np.ceil(self.good_neighbours / leads_upwards), len(priority))
        return sample.astype(np.int64) + self.most_holes + 1 + self.spare


@cache
def plan_repair(vertices: int, deletions: int, delta: float) -> RepairPlan:
    """Half of delta is for a list with too few ways upwards, and half for an overflow that shows too little."""
    from scipy.special import bdtr, pdtr

    levels = root_ceiling(deletions)
    holes = 2 * (deletions // levels)
    spare = min(_SPARE_PLACES_A_LEVEL * levels, deletions)
    depleted = _most_vertices_that_lose(spare + 1, deletions)
    if not holes:
        return RepairPlan(0, 0, 0, 0, 0)

    needed = holes + depleted
    good_neighbours = _least(needed, lambda mean: vertices * pdtr(needed - 1, mean) <= delta / 2)
    power_sums = 0
    if depleted:
        power_sums = _least(2 * depleted, lambda t: depleted * bdtr(depleted - 1, t, 0.5) <= delta / 2)
    return RepairPlan(holes, spare, depleted, good_neighbours, power_sums)


def _most_vertices_that_lose(edges_each: int, deletions: int) -> int:
    """Two vertices can share only one of their lost edges."""
    return next(h - 1 for h in count(1) if h * edges_each - math.comb(h, 2) > deletions)


def _least(start: int, is_enough: Callable[[int], bool]) -> int:
    """The least number from `start` up that is enough, where more is never worse."""
    candidates = range(start, 4 * start + 1000)
    return candidates[bisect_left(candidates, True, key=is_enough)]
