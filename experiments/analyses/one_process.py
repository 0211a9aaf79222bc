"""Some analyses run all the players in this process. A user's code is tried first, to see that it is safe to."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from ..._errors import RunError
from ...coding.coins import Coins
from ...players.cast import Cast
from ...players.dealing.player_pool import PlayerPool, PoolOptions
from ...players.problem import Instance, Problem, Verdict
from ...players.record import Record
from ...players.user_code.care import Care
from ...players.user_code.generators import generators_put_back
from ...players.user_code.recipes import Classes
from ...players.user_code.separation import Level, Separation
from ..batches.jobs import Job, UntrustedTrialsError, with_enough_care
from ..configs.points import PointSpec
from ..running.executors import InlineExecutor
from ..running.runner import CHECK_SECONDS

_MOST_TRIALS_TRIED = 64


class _DrawnFromList(Problem):
    """A problem that lists its inputs need not be able to draw them."""

    problem: Problem

    def cast(self) -> Cast:
        return self.problem.cast()

    def known(self) -> Record:
        return self.problem.known()

    def draw(self, coins: Coins) -> Instance:
        instances = [instance for _, instance in self.problem.inputs() or ()]
        return instances[coins.integers(len(instances))]

    def judge(self, instance: Instance, output: Any) -> bool | Verdict:
        return self.problem.judge(instance, output)


@contextmanager
def in_one_process(point_spec: PointSpec, *, lists_coins: bool = False) -> Iterator[None]:
    """Try a user's code, and then keep its players as far apart as it needs.

    With `lists_coins`, the analysis tries every value of the coins, so nothing else may be random.
    """
    if not point_spec.code:
        yield
        return

    to_try = point_spec
    if lists_coins and point_spec.problem.inputs() is not None:
        to_try = replace(point_spec, problem=_DrawnFromList(problem=point_spec.problem))
    care = _care_needed(to_try)

    if lists_coins and care.notes:
        raise RunError(f"{care.notes[0]} This analysis lists the coins, and cannot list those draws.")
    for note in care.notes:
        logging.getLogger("commbits").warning(note)

    with kept_apart(point_spec, care):
        yield


@contextmanager
def kept_apart(point_spec: PointSpec, care: Care) -> Iterator[None]:
    """Keep the players of this process as far apart as one process allows."""
    if not point_spec.code:
        yield
        return
    classes = Classes(lambda: point_spec.code)
    classes.code = point_spec.code
    with generators_put_back(), Separation(min(care.level, Level.DEEP_COPIES), classes).in_force():
        yield


def _care_needed(point_spec: PointSpec) -> Care:
    """Run a few trials, with more care each time, until their replays agree."""
    trials = min(point_spec.settings.most_trials + 1, _MOST_TRIALS_TRIED)
    with InlineExecutor(PlayerPool(PoolOptions("local"))) as executor:

        def attempt(care: Care) -> None:
            try:
                executor.run(Job.of(point_spec, trials, care, CHECK_SECONDS), range(trials))
            except UntrustedTrialsError as error:
                if error.care and error.care.level == Level.PROCESSES:
                    raise RunError(f"{error} This analysis runs all the players in one process.") from None
                raise

        _, care = with_enough_care(attempt, Care())
    return care
