"""Measure a direct sum's staircase: the entropy that is left in one message, as the sender's parts are revealed."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..._errors import InputError
from ...coding.arrays import Array
from ...coding.coins import Coins
from ...reductions.staircase import Sender, StaircaseArgument, Turn
from ..running.runner import Progress
from .staircase_heights import NotAffineError, heights_by_counting, heights_by_rank, pool_size, runs_for_rank

_LEAST_INSTANCES = 30
_SAVING_BY_RANK = 4  # a rank has no error within an instance, so it needs fewer runs
_STANDARD_ERRORS = 2.76  # Student's 99%, at the least number of instances
_CHANCE_OF_MISSING = 0.01

Method = Literal["rank", "counting"]


@dataclass(frozen=True)
class Staircase:
    """What one message says about each of its sender's parts, given the earlier ones. All figures are in bits.

    All else counts as known: the rest of both inputs, and all the coins, private ones too.

    Attributes
    ----------
    message, part : str
        Which message it is, and what a part is, in words.
    method : {"rank", "counting"}
        How entropy was found in each instance: as a rank over GF(2), or by counting how soon messages recur.
    instances : int
        How many were drawn. Each figure is a mean over them.
    heights : list of float
        The message's entropy, given the first 0, 1, …, k parts. The last is 0.
    steps : list of float
        The k drops from one height to the next. By chance, an estimate can be just under 0.
    intervals : list of list of float
        A `[low, high]` for each step, which holds the truth with a probability of about 99%.
    mean : float
        The mean step: what the message says about a part that is chosen at random.
    mean_interval : list of float
        As `intervals`, for that.
    longest : int
        The length of the longest such message that was seen.
    limit : float
        That length over k, which is the direct sum's limit on the mean step.
    """

    message: str
    part: str
    method: Method
    instances: int
    heights: list[float]
    steps: list[float]
    intervals: list[list[float]]
    mean: float
    mean_interval: list[float]
    longest: int
    limit: float


class _OutOfRunsError(Exception):
    pass


class _Budget:
    """Counts the sender's runs, and notes his longest message."""

    def __init__(self, runs: int) -> None:
        self.runs = runs
        self.spent = self.longest = self.instances_begun = 0

    def charge(self, turn: Turn) -> Turn:
        self.spent += 1
        self.longest = max(self.longest, sum(map(len, turn)))
        # Give up once we are too slow to reach enough instances. The last must be finished, so it may double the runs.
        if self.spent * _LEAST_INSTANCES > self.runs * min(self.instances_begun, 2 * _LEAST_INSTANCES):
            raise _OutOfRunsError
        return turn


class _Charged(Sender):
    def __init__(self, sender: Sender, budget: _Budget) -> None:
        self._sender, self._budget = sender, budget

    def redrawn(self, kept: int) -> Iterator[Turn]:
        return map(self._budget.charge, self._sender.redrawn(kept))

    def flipped(self, flips: Array) -> Turn:
        return self._budget.charge(self._sender.flipped(flips))


def measure_staircase(argument: StaircaseArgument, seed: int, runs: int, progress: Progress | None) -> Staircase:
    """Run the sender up to about this many times. Raises InputError if that is too few for figures to be trusted."""
    runs_needed = _LEAST_INSTANCES * runs_for_rank(argument.parts, argument.part_bits)
    if not argument.parts_are_fair_bits:
        why_no_rank = "No rank gives it here, as what is redrawn is more than fair bits."
    elif runs < runs_needed:
        why_no_rank = f"If it is affine over GF(2), --runs {runs_needed} would find its rank."
    else:
        with suppress(NotAffineError):
            return _measure(argument, "rank", seed, max(runs // _SAVING_BY_RANK, runs_needed), progress)
        why_no_rank = "No rank gives it, as it is not affine over GF(2)."

    with suppress(_OutOfRunsError):
        return _measure(argument, "counting", seed, runs, progress)
    raise InputError(
        f"The inputs cannot be listed, and the staircase would come out too low: {runs:,} runs are too few to find the "
        f"entropy of {argument.message_name} by counting. {why_no_rank} "
        "Try more --runs, a smaller instance or a shorter message."
    )


def _measure(argument: StaircaseArgument, method: Method, seed: int, runs: int, progress: Progress | None) -> Staircase:
    budget, root = _Budget(runs), Coins.seeded(seed).child(method)
    heights: list[list[float]] = []
    sum_of_tops = 0.0
    while budget.spent < runs:
        budget.instances_begun += 1
        coins = root.child(len(heights))
        sender = _Charged(argument.draw(coins), budget)
        if method == "rank":
            heights.append(heights_by_rank(sender, argument.parts, argument.part_bits, coins.child("checks")))
        else:
            # Only earlier instances may set the pool's size, or the estimate would be biased.
            usual_top = sum_of_tops / max(len(heights), 1)
            affordable = runs // (2 * _LEAST_INSTANCES * argument.parts)
            heights.append(heights_by_counting(sender, argument.parts, pool_size(usual_top, affordable)))
        sum_of_tops += heights[-1][0]
        if progress:
            progress(min(budget.spent, runs), runs)
    return _summary(argument, method, np.array(heights), budget.longest)


def _summary(argument: StaircaseArgument, method: Method, heights: Array, longest: int) -> Staircase:
    """`heights` has a row for each instance."""
    steps = heights[:, :-1] - heights[:, 1:]
    return Staircase(
        message=argument.message_name,
        part=argument.part_name,
        method=method,
        instances=len(heights),
        heights=heights.mean(axis=0).tolist(),
        steps=steps.mean(axis=0).tolist(),
        intervals=[_interval(samples, argument.part_bits) for samples in steps.T],
        mean=float(steps.mean()),
        mean_interval=_interval(steps.mean(axis=1), argument.part_bits),
        longest=longest,
        limit=longest / argument.parts,
    )


def _interval(samples: Array, most: int) -> list[float]:
    """For a step, which lies between 0 and `most` in every instance."""
    mean = float(np.clip(samples.mean(), 0, most))
    chance_error = _STANDARD_ERRORS * float(samples.std(ddof=1)) / math.sqrt(len(samples))
    # The spread says nothing of instances so rare that none was drawn. They may have this share, and any step.
    unseen = -math.log(_CHANCE_OF_MISSING) / len(samples)
    low = mean - chance_error - unseen * mean
    high = mean + chance_error + unseen * (most - mean)
    return [max(low, 0.0), min(high, float(most))]
