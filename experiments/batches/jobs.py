"""What it takes to run one point's trials, in a form that can go to another process, and what comes back."""

from __future__ import annotations

import pickle
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

from ..._component import Component
from ..._errors import InputError, ProtocolError, RunError
from ...coding.fields import WrittenField
from ...players import wire
from ...players.cast import Cast
from ...players.dealing.dealer import Batch
from ...players.mail import Mail
from ...players.problem import Instance, Problem
from ...players.user_code.care import Care, Part
from ...players.user_code.recipes import to_recipe
from ...players.user_code.snapshot import UserCode, users_parts
from ..configs.points import PointSpec

Outcome = TypeVar("Outcome")


class UntrustedTrialsError(RunError):
    """A replay differed from the run. With a `care`, the point can be run again that way."""

    def __init__(self, message: str, care: Care | None = None) -> None:
        super().__init__(message)
        self.care = care  # pickling an exception keeps its attributes


def with_enough_care(attempt: Callable[[Care], Outcome], care: Care) -> tuple[Outcome, Care]:
    """Make the attempt again, with more care, for as long as replays call for it. Also returns the care that did."""
    while True:
        try:
            return attempt(care), care
        except UntrustedTrialsError as error:
            if not error.care:
                raise
            care = error.care


@dataclass(frozen=True, eq=False)
class Job:
    """All that another process needs to run a point's batches."""

    problem: Problem | None
    given: Sequence[Instance]
    """The inputs to take in turn, if they are not drawn. A parcel holds these two as `pickled_problem` instead."""
    recipe: bytes
    cast: Cast
    code: UserCode
    seed: int
    planned_trials: int
    care: Care
    check_seconds: float
    """How long replays may take, beyond the one that is always made."""
    users_classes: dict[Part, str]
    """For each part that has code of the user's, the names of its classes."""
    obstacle: str = ""
    """Why the protocol cannot leave this process, if so."""
    pickled_problem: bytes = b""

    @staticmethod
    def of(point_spec: PointSpec, planned_trials: int, care: Care, check_seconds: float) -> Job:
        try:
            recipe = wire.pack(to_recipe(point_spec.protocol, point_spec.code))
        except (TypeError, ValueError) as error:
            raise RunError(f"The protocol's parameters cannot be sent to the players: {error}.") from None

        class_names: dict[Part, str] = {
            "protocol": _class_names(point_spec.protocol),
            "problem": _class_names(point_spec.problem),
        }
        return Job(
            problem=point_spec.problem,
            given=point_spec.given.instances if point_spec.given else (),
            recipe=recipe,
            cast=point_spec.problem.cast(),
            code=point_spec.code,
            seed=point_spec.settings.seed,
            planned_trials=planned_trials,
            care=care,
            check_seconds=check_seconds,
            users_classes={part: names for part, names in class_names.items() if names},
            obstacle=_obstacle(point_spec),
        )

    @cached_property
    def parcel(self) -> bytes:
        """The job as bytes, with its graph and the user's own code inside, since a worker may not have our files."""
        if self.obstacle:
            raise InputError(self.obstacle)
        try:
            pickled_problem = self.pickled_problem or self.code.dumps((self.problem, self.given))
        except Exception as error:
            raise InputError(f"The problem cannot be sent to another process ({error}).") from None
        return pickle.dumps(replace(self, problem=None, given=(), pickled_problem=pickled_problem))

    def opened(self, *, afresh: bool = False) -> Job:
        """For a job from a parcel: the job with its problem, ready to run in this process."""
        self.code.install(afresh=afresh)
        problem, given = pickle.loads(self.pickled_problem)
        return replace(self, problem=problem, given=given)

    @property
    def parts_to_check(self) -> list[Part]:
        return [part for part in self.users_classes if part not in self.care.unchecked]


def _class_names(component: Component) -> str:
    return " or ".join(dict.fromkeys(type(part).__name__ for part in users_parts(component)))


def _obstacle(point_spec: PointSpec) -> str:
    for part in users_parts(point_spec.protocol):
        cls = type(part)
        reason = point_spec.code.unsendable.get(cls)
        if reason:
            return f"{cls.__name__} cannot be sent to another process ({reason}). Move it to a file."
    return ""


@dataclass(frozen=True)
class TrialDetail:
    """What a trace shows of one trial, beyond its figures."""

    instance: Instance
    output: Any
    transcript: Mail
    process_ids: list[int | None]
    """By seat."""
    written: dict[int, list[list[WrittenField]]]
    """By seat: the fields of each message that the player sent."""


class TracedFaultError(ProtocolError):
    """A protocol's fault in a traced trial, with what had happened by then."""

    def __init__(self, message: str, detail: TrialDetail, seat: int) -> None:
        """`seat` is that of the first player whom the message names."""
        super().__init__(message)
        self.detail, self.seat = detail, seat

    def __reduce__(self) -> tuple[Any, ...]:
        return TracedFaultError, (str(self), self.detail, self.seat)


@dataclass(frozen=True)
class Finished:
    """A batch that has been played and judged."""

    batch: Batch
    seconds: float
    """What the trials took, without their replays."""
    checked: bool = True
    """False while the user's code has not yet passed any replay."""
    files_read: list[str] = field(default_factory=list)
    """The files that the user's code opened during a replay."""
    detail: TrialDetail | None = None
