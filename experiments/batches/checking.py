"""Decide from replays whether a batch can be trusted, and if not, how the point must be run."""

from __future__ import annotations

import math
import time
from typing import NamedTuple

from ...players.transports.forks import Fork, load_what_forks_loaded
from ...players.user_code.fingerprints import Kind, Place
from ...players.user_code.separation import Level
from .evidence import Evidence
from .jobs import Job, UntrustedTrialsError
from .replays import Lane, Replayed, replay_here

WAS_REPLAYED = "was replayed in a fresh process"
"""The words by which a note on shared memory is found among the lines of an error."""

_LANES_AT_ONCE = 4
_LEAST_LANE_SECONDS = 0.02
_MOST_SINGLE_LANES = 24
# One random bit agrees in this many replays about once in a million.
_REPLAYS_TO_SEE_RANDOMNESS = 20
_DIAGNOSIS_SECONDS = 3
# A replay is taken to hang after this many seconds, plus this many times what the trials took.
_LEAST_PATIENCE_SECONDS = 60
_SLOWDOWN_ALLOWED = 20
_MOST_PLACES_NAMED = 3
_THE_SLOW_WAY = "Each player of each trial now gets a process of its own, as under --isolate, which is slow."


class Passed(NamedTuple):
    files_read: list[str]
    """The files that the user's code opened."""
    seconds: float
    """The processor time that the replays took."""


class Checker:
    """Checks one batch. It runs in a process that has played no player, and forks it for each replay."""

    def __init__(self, job: Job, evidence: Evidence, batch_seconds: float) -> None:
        self._job, self._evidence = job, evidence
        self._patience = _LEAST_PATIENCE_SECONDS + _SLOWDOWN_ALLOWED * batch_seconds
        self._files_read: set[str] = set()
        self._seconds = 0.0

    def check(self, seconds: float) -> Passed:
        """Raises UntrustedTrialsError if a replay differs from the run."""
        single_lanes = self._evidence.single_lanes()[:_MOST_SINGLE_LANES]
        if self._job.care.level == Level.PROCESSES:
            # Isolated players may keep what they like, so no two can share a replay's process.
            self._compare(single_lanes, 0)
            return Passed(sorted(self._files_read), self._seconds)

        long_lanes = self._evidence.long_lanes(self._job.cast)
        self._compare(long_lanes, max(seconds / len(long_lanes), _LEAST_LANE_SECONDS))

        # Single lanes get a third of what is left. The rest is kept for later batches.
        seconds_left = seconds - self._seconds
        limit = self._seconds + seconds_left / 3
        for lane in single_lanes:
            if self._seconds >= limit:
                break
            self._compare([lane], 0)
        return Passed(sorted(self._files_read), self._seconds)

    def _compare(self, lanes: list[Lane], seconds: float) -> None:
        for lane, replayed in zip(lanes, self._replay(lanes, seconds), strict=True):
            self._files_read.update(replayed.files_read)
            self._seconds += replayed.seconds
            if replayed.used_generators and self._job.care.level == Level.SHALLOW_COPIES:
                raise self._again(Level.DEEP_COPIES, self._generators_note(lane, replayed))

            # Time may have run out before the end of the lane.
            reached = Lane(lane.part, lane.scripts[: len(replayed.results)])
            for script, result in zip(reached.scripts, replayed.results, strict=False):
                if result != script.expected:
                    raise self._diagnose(reached, replayed, script.trial)

    def _replay(self, lanes: list[Lane], seconds: float, watch: bool = False) -> list[Replayed]:
        """Each lane in a fork of its own, a few at a time."""
        load_what_forks_loaded()
        replays = []
        for start in range(0, len(lanes), _LANES_AT_ONCE):
            forks = [self._fork_for(lane, seconds, watch) for lane in lanes[start : start + _LANES_AT_ONCE]]
            for fork in forks:
                fork.ask(None)
            replays += [self._hear(fork) for fork in forks]
        return replays

    def _fork_for(self, lane: Lane, seconds: float, watch: bool) -> Fork:
        return Fork(lambda _request: replay_here(self._job, self._evidence.known, lane, seconds, watch))

    def _hear(self, fork: Fork) -> Replayed:
        try:
            return fork.hear(self._patience)
        except ChildProcessError:
            # A replay that crashes or hangs has differed from the run.
            return Replayed(results=[None])
        finally:
            fork.end()

    def _diagnose(self, lane: Lane, first: Replayed, trial: int) -> UntrustedTrialsError:
        """Find out why the `first` replay of this lane differed at this trial, and what to do about it."""
        level = self._job.care.level
        if level == Level.SHALLOW_COPIES:
            return self._again(Level.DEEP_COPIES)
        if level == Level.PROCESSES:
            # Nothing can be shared here, so only randomness is left.
            return self._again(level, self._own_randomness_note(lane), unchecked=lane)

        watched, watched_again = self._replay([lane, lane], math.inf, watch=True)
        changed = _differing(watched.before, watched.after)
        generators = _of_kind("generator", changed)
        if lane.part == "problem" and generators and not _variables_among(changed):
            note = _problems_generator_note(self._job.users_classes[lane.part], generators)
            return self._again(level, note, unchecked=lane)

        if self._is_random(lane, first):
            drawn_when_loaded = _differing(watched.before, watched_again.before)
            return self._blame_randomness(lane, changed, drawn_when_loaded)

        if not changed and lane.part == "protocol":
            changed = self._changed_by_any_player()
        return self._blame_memory(lane, trial, changed, watched.empty_containers)

    def _blame_randomness(
        self, lane: Lane, changed: list[Place], drawn_when_loaded: list[Place]
    ) -> UntrustedTrialsError:
        """Random code cannot be checked, so it is isolated if it has any variable that might be shared."""
        note = self._own_randomness_note(lane)
        variables = _variables_among(changed) + _variables_among(drawn_when_loaded)
        if not variables:
            return self._again(self._job.care.level, note, unchecked=lane)

        note += f" So replays cannot show that {_listed(variables)} does no harm."
        if not changed:
            note += " It is drawn when the file is loaded, so each player now has a different one."
        return self._again(Level.PROCESSES, note, unchecked=lane)

    def _blame_memory(
        self, lane: Lane, trial: int, changed: list[Place], empty_containers: list[Place]
    ) -> UntrustedTrialsError:
        """The code is not random, so something must have outlived a call."""
        name = self._job.users_classes[lane.part]
        finding = f"{name} did something else when trial {trial} {WAS_REPLAYED}."
        if not changed:
            # A value that is put in and taken out again leaves no trace.
            where = _listed(empty_containers) or "a global variable or a library"
            cause = f"It may share memory through {where}, or use hash() or the order of a set of strings."
            return self._again(Level.PROCESSES, f"{finding} {cause}")

        generators = _of_kind("generator", changed)
        suspects = _variables_among(changed) + generators
        finding += f" The likely cause is {_listed(suspects or changed)}, which outlives a call."
        if lane.part == "problem":
            return UntrustedTrialsError(
                f"{finding} A trial must depend on its coins alone: "
                "put what the judge needs in the Instance's `truth`. --isolate would run each trial in fresh memory."
            )
        if generators:
            finding += (
                " A generator there now gives every trial the same draws; me.public and me.private give new ones."
            )
        return self._again(Level.PROCESSES, finding)

    def _changed_by_any_player(self) -> list[Place]:
        """One player may merely read what another has left behind."""
        lanes = [lane for lane in self._evidence.long_lanes(self._job.cast) if lane.part == "protocol"]
        changed = []
        for watched in self._replay(lanes, _LEAST_LANE_SECONDS, watch=True):
            changed += _differing(watched.before, watched.after)
        return changed

    def _is_random(self, lane: Lane, first: Replayed) -> bool:
        """Whether fresh processes disagree even with one another."""
        deadline = time.monotonic() + _DIAGNOSIS_SECONDS
        for _ in range(_REPLAYS_TO_SEE_RANDOMNESS // 2):
            two_more = self._replay([lane, lane], math.inf)
            if any(again.results != first.results for again in two_more):
                return True
            if time.monotonic() > deadline:
                break
        return False

    def _own_randomness_note(self, lane: Lane) -> str:
        name = self._job.users_classes[lane.part]
        coins = "me.public or me.private" if lane.part == "protocol" else "the coins"
        return (
            f"{name} has randomness of its own, or reads the clock, so the seed does not reproduce this run. "
            f"Draw from {coins} instead."
        )

    def _generators_note(self, lane: Lane, replayed: Replayed) -> str:
        opening = f"{self._job.users_classes[lane.part]} draws from the global generator of `random` or NumPy."
        if lane.part == "problem":
            return f"{opening} It is seeded for each trial, so the seed still reproduces this run."
        if replayed.seeded_when_loaded:
            return (
                f"{opening} Its file seeds that once, so every player of every trial gets the same draws, "
                "whatever the run's seed. me.public and me.private give new ones."
            )
        return (
            f"{opening} Each player gets its own, seeded from its private coins, so the seed still reproduces "
            "this run. For draws that the players share, use me.public."
        )

    def _again(self, level: Level, finding: str = "", unchecked: Lane | None = None) -> UntrustedTrialsError:
        """The error that has the point run again at this level. Its text is the finding alone."""
        isolates = level == Level.PROCESSES and self._job.care.level < level
        note = f"{finding} {_THE_SLOW_WAY}" if isolates else finding
        unchecked_part = unchecked.part if unchecked else None
        return UntrustedTrialsError(finding, self._job.care.raised_to(level, note, unchecked_part))


def _problems_generator_note(name: str, generators: list[Place]) -> str:
    return (
        f"{name} draws from {_listed(generators)}, so the seed does not reproduce this run, and protocols meet "
        "different inputs. If that is seeded, each worker and each resumed run repeats its draws. "
        "Use the coins instead."
    )


def _differing(one: dict[Place, list[str]], other: dict[Place, list[str]]) -> list[Place]:
    return [place for place in one | other if one.get(place) != other.get(place)]


def _of_kind(kind: Kind, places: list[Place]) -> list[Place]:
    return [place for place in places if place.kind == kind]


def _variables_among(places: list[Place]) -> list[Place]:
    """A component changes along with all that its class refers to, so it is blamed only if nothing else changed."""
    components = _of_kind("component", places)
    return components if components == places else _of_kind("variable", places)


def _listed(places: list[Place]) -> str:
    distinct_names = list(dict.fromkeys(place.name for place in places))
    return " or ".join(distinct_names[:_MOST_PLACES_NAMED])
