"""Coins that take every value in turn, for exact analysis.

A function of such coins is run once for each path through its tree of draws.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import NoReturn, TypeVar

import numpy as np

from .arrays import Array
from .bits import Bits
from .coins import Coins, Label
from .subsets import unrank

Result = TypeVar("Result")
# A draw is named by its stream's labels, the call's number and its place in the call.
Variable = tuple[Hashable, ...]


class TooManyOutcomesError(BaseException):
    """The draws cannot be listed. It is no `Exception`, so that it passes through players' code."""


class Tape:
    """The draws of one run. Each is uniform on range(size)."""

    def __init__(self, script: Sequence[int], limit: int) -> None:
        self.values: dict[Variable, int] = {}
        self.outcomes = 1
        self._script = script
        self._limit = limit

    def draw(self, name: Variable, size: int) -> int:
        variable = (*name, size)
        if variable not in self.values:
            self.outcomes *= size
            if self.outcomes > self._limit:
                raise TooManyOutcomesError
            place = len(self.values)
            self.values[variable] = self._script[place] if place < len(self._script) else 0
        return self.values[variable]

    def coins(self, label: Label) -> Coins:
        return _TapeCoins(self, (label,))


def outcomes(function: Callable[[Tape], Result], limit: int) -> Iterator[tuple[float, Result]]:
    """Each result with its probability. Raises TooManyOutcomesError at a path rarer than 1/limit."""
    script: list[int] = []
    while True:
        tape = Tape(script, limit)
        result = function(tape)
        yield 1 / tape.outcomes, result
        drawn = list(tape.values.items())
        while drawn and drawn[-1][1] + 1 == drawn[-1][0][-1]:
            drawn.pop()
        if not drawn:
            return
        script = [value for _, value in drawn]
        script[-1] += 1


def outcomes_given_public(
    function: Callable[[Tape], Result], limit: int
) -> list[tuple[float, tuple[int, ...], Result]]:
    """As `outcomes`, with the value of all the coins under the label "public" beside each result.

    Which public coins a run looks at can depend on its inputs, so to condition on just those would leak
    the inputs. Every coin that any run looks at is drawn in all runs.
    """
    runs = list(outcomes(lambda tape: (function(tape), tape.values), limit))
    public = dict.fromkeys(name for _, (_, values) in runs for name in values if name[0] == "public")
    if all(public.keys() <= values.keys() for _, (_, values) in runs):
        return [(share, tuple(map(values.__getitem__, public)), result) for share, (result, values) in runs]

    def with_all_drawn(tape: Tape) -> tuple[tuple[int, ...], Result]:
        drawn = tuple(tape.draw(name[:-1], name[-1]) for name in public)  # pyright: ignore[reportArgumentType]
        return drawn, function(tape)

    return [(share, *both) for share, both in outcomes(with_all_drawn, limit)]


class _TapeCoins(Coins):
    def __init__(self, tape: Tape, labels: tuple[Label, ...]) -> None:
        super().__init__(b"")
        self._tape = tape
        self._labels = labels

    def child(self, label: Label) -> Coins:
        return _TapeCoins(self._tape, (*self._labels, label))

    @property
    def key(self) -> NoReturn:
        raise TooManyOutcomesError

    def bits(self, count: int) -> Bits:
        return Bits(self._many_below(2, count))

    def permutation(self, n: int) -> Array:
        return self.sample(n, n)

    def subset(self, universe: int, size: int) -> Array:
        return np.array(unrank(self._below(math.comb(universe, size)), size), np.int64)

    def sample(self, universe: int, size: int, shape: tuple[int, ...] = ()) -> Array:
        samples = np.empty((*shape, size), np.int64)
        for place in np.ndindex(samples.shape[:-1]):
            choices = [self._below(universe - taken) for taken in range(size)]
            remaining = list(range(universe))
            samples[place] = [remaining.pop(choice) for choice in choices]
        return samples

    def _below(self, high: int) -> int:
        return int(self._many_below(high, 1)[0])

    def _many_below(self, high: int, count: int) -> Array:
        self._calls += 1
        return np.array([self._tape.draw((*self._labels, self._calls, at), high) for at in range(count)], np.int64)

    def _bytes(self, count: int) -> NoReturn:
        raise TooManyOutcomesError
