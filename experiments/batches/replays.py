"""Do again, in a fresh process, what a single player or the problem did in a batch.

A player knows only its input, the coins and its messages. So given those, it must do the same when it is alone.
"""

from __future__ import annotations

import hashlib
import os
import sys
import time
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from ..._errors import InputError, RunError
from ...coding.coins import Coins
from ...players import wire
from ...players.dealing.dealer import draw_trial, judge
from ...players.dealing.player_pool import TrialInputs
from ...players.faults import RunawayError
from ...players.mail import Envelope, Mail, envelopes
from ...players.player import LATE, Message
from ...players.problem import Instance, Verdict
from ...players.runtime.player_runner import unpack_known
from ...players.runtime.scheduler import Actor
from ...players.transports.forks import install_afresh
from ...players.user_code.care import Part
from ...players.user_code.fingerprints import Fingerprinter, Place
from ...players.user_code.generators import GeneratorStates
from ...players.user_code.loading import seeded_when_loaded
from ...players.user_code.separation import Level, Separation
from ..configs.builder import known_of
from .jobs import Job

# Loading the user's code again takes milliseconds, and a reduction may ask for thousands of copies.
_RELOADS_IN_A_REPLAY = 4


class Deeds(NamedTuple):
    """All that the dealer can see of one player in one trial."""

    sent: list[tuple[int, int, bytes]]
    """Each message's receiver, length and bytes."""
    notes: dict[str, float]
    output: bytes | None
    at_fault: bool


@dataclass
class PlayerScript:
    """What one player was given and heard in one trial, and what it then did."""

    trial: int
    seat: int
    public_key: bytes
    private_key: bytes
    given: bytes
    late: bytes
    expected: Deeds
    heard: list[Envelope] = field(default_factory=list)

    def replay(self, stage: Stage) -> Deeds:
        cast = stage.job.cast
        outbox: Mail = []
        public, private = Coins(self.public_key), Coins(self.private_key)
        actor = Actor(cast, self.seat, stage.known, public, private, outbox, self.trial)

        actor.start(stage.protocol, wire.unpack(self.given))
        for heard in self.heard:
            actor.deliver(heard.sender, Message(heard.data, heard.length, heard.round, actor))
        while actor.waiting_for == LATE:
            actor.resume(wire.unpack(self.late))

        sent = [(envelope.receiver, envelope.length, envelope.data) for envelope in envelopes(outbox)]
        at_fault = actor.fault() is not None
        output = None
        if self.seat == cast.output_seat and not at_fault:
            try:
                # In the run, the output crossed the wire before it was packed as evidence.
                output = wire.pack(wire.as_received(actor.output))
            except (TypeError, ValueError):
                at_fault = True
        return Deeds(sent, actor.notes, output, at_fault)


@dataclass
class ProblemScript:
    """What the problem drew in one trial, and how it judged the output."""

    trial: int
    output: bytes | None
    inputs_digest: bytes
    verdict: Verdict | None = None

    @property
    def expected(self) -> tuple[bytes, Verdict | None]:
        return self.inputs_digest, self.verdict

    def replay(self, stage: Stage) -> tuple[bytes, Verdict | None]:
        drawn = draw_trial(stage.problem, stage.job.seed, self.trial, stage.given)
        digest = digest_of_inputs(drawn, stage.problems_known)
        if self.output is None:
            return digest, None
        try:
            return digest, judge(drawn, wire.unpack(self.output), self.trial)
        except RunError:
            return digest, None


Script = PlayerScript | ProblemScript


@dataclass
class Lane:
    """Scripts for one fresh process. The first is alone there, and the rest come in an order that is new."""

    part: Part
    scripts: Sequence[Script]


def digest_of_inputs(drawn: TrialInputs, known: bytes) -> bytes:
    cast = drawn.problem.cast()
    named = [drawn.instance.inputs.get(name) for name in cast.named]
    return hashlib.sha256(known + wire.pack([named, drawn.instance.crowd[:], drawn.instance.late])).digest()


@dataclass
class Replayed:
    """What came of replaying one lane."""

    results: list[Any] = field(default_factory=list)
    """What each script came to, for as many as there was time."""
    seconds: float = 0.0
    """Of processor time."""
    used_generators: bool = False
    seeded_when_loaded: bool = False
    files_read: list[str] = field(default_factory=list)
    before: dict[Place, list[str]] = field(default_factory=dict)
    after: dict[Place, list[str]] = field(default_factory=dict)
    """If it was watched: the user's variables before the first script, and after the last."""
    empty_containers: list[Place] = field(default_factory=list)
    """If it was watched: the variables that are there to be filled."""


class Stage:
    """The user's code, newly loaded in a fork."""

    def __init__(self, job: Job, known: bytes) -> None:
        self.job, self._packed_known = job, known
        self._classes = install_afresh(job.code)

    @cached_property
    def protocol(self) -> Any:
        return self._classes.from_recipe(wire.unpack(self.job.recipe))

    @cached_property
    def known(self) -> Any:
        return unpack_known(self._packed_known)

    @cached_property
    def _opened(self) -> Job:
        return self.job.opened()

    @property
    def problem(self) -> Any:
        return self._opened.problem

    @property
    def given(self) -> Sequence[Instance]:
        return self._opened.given

    @cached_property
    def problems_known(self) -> bytes:
        return wire.pack(known_of(self.problem))

    def replay(self, lane: Lane, seconds: float, watch: bool) -> Replayed:
        """With `watch`, the user's variables are recorded before and after."""
        component = self.protocol if lane.part == "protocol" else self.problem
        separation = Separation(self.job.care.level, self._classes)
        replayed = Replayed()
        if watch:
            at_start = self._walk(component)
            replayed.before, replayed.empty_containers = at_start.places, at_start.empty_containers
        elif self.job.care.level < Level.PROCESSES:
            # Not while watching, which needs the variables of one loading.
            separation.reloads_left = _RELOADS_IN_A_REPLAY

        generators = GeneratorStates.now()
        with separation.in_force():
            replayed.results = self._replay_scripts(lane.scripts, separation, seconds)

        replayed.used_generators = bool(GeneratorStates.now().changed_since(generators))
        replayed.seeded_when_loaded = bool(seeded_when_loaded(self.job.code.sources))
        if watch:
            replayed.after = self._walk(component).places
        return replayed

    def _replay_scripts(self, scripts: Sequence[Script], separation: Separation, seconds: float) -> list[Any]:
        """The first two scripts, and then more until `seconds` have passed."""
        results = []
        deadline, reloads_at_first = None, separation.reloads_left
        for script in scripts:
            try:
                results.append(script.replay(self))
            except (InputError, RunError, RunawayError):
                results.append(None)

            if deadline is None:
                # The clock starts after the first script, which may have had a cache to fill.
                deadline = time.process_time() + seconds
                if separation.reloads_left < reloads_at_first:
                    # Its classes are no longer those that are imported, which `pickle` would refuse.
                    vars(self).pop("protocol", None)
                separation.reloads_left = 0
            elif time.process_time() > deadline:
                break
        return results

    def _walk(self, component: Any) -> Fingerprinter:
        names = [name for name in self.job.code.sources if name in sys.modules]
        walker = Fingerprinter(look_inside=names)
        modules = [sys.modules[name] for name in names]
        walker.digest([*modules, self.job.code.pathless])
        inside = Place(f"an object inside the {type(component).__name__}", "component")
        walker.places[inside] = [walker.digest(component)]

        # A file may hold many classes. What this one refers to is the first suspect.
        from_component = Fingerprinter(look_inside=names)
        from_component.digest(component)
        walker.empty_containers[:0] = from_component.empty_containers
        return walker


def replay_here(job: Job, known: bytes, lane: Lane, seconds: float, watch: bool) -> Replayed:
    """Replay a lane in this process. It must be a fork that is then thrown away: an audit hook cannot be removed."""
    opened: set[str] = set()
    started = time.process_time()

    def note_file(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open":
            path, _mode, flags = arguments
            is_descriptor = isinstance(path, int)
            is_for_writing = flags & (os.O_WRONLY | os.O_RDWR)
            if not is_descriptor and not is_for_writing:
                opened.add(os.fsdecode(path))
        elif event == "exec":
            code = arguments[0]
            opened.add(getattr(code, "co_filename", ""))

    sys.addaudithook(note_file)
    # A debugger would find no keyboard here, and its quitting would look like a replay that disagrees.
    sys.breakpointhook = lambda *_, **__: None
    # The players have printed all this once already.
    with open(os.devnull, "w") as nowhere, redirect_stdout(nowhere), redirect_stderr(nowhere):
        try:
            replayed = Stage(job, known).replay(lane, seconds, watch)
        except Exception:  # the code cannot even be loaded on its own
            replayed = Replayed(results=[None])

    replayed.files_read = sorted(opened)
    replayed.seconds = time.process_time() - started
    return replayed
