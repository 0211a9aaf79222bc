"""The players' side of a run: it holds some seats, over many trials, and answers each frame with one."""

from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from ..._component import Component
from ..._errors import RunError
from ...coding.bits import Bits, fields_of
from ...coding.coins import Coins
from ...coding.fields import noting_fields
from ...coding.writer import Writer
from .. import wire
from ..cast import BOARD, Cast
from ..faults import BrokenRuleError, RunawayError, TrialFault, explain, where_defined
from ..mail import Mail, envelopes, fields_of_each
from ..player import LATE, Crowd, Message
from ..protocol import Protocol, method_for
from ..record import Record
from ..user_code.recipes import Classes
from ..user_code.separation import Level, Separation, current_separation, own_copy
from .garbage import collect_recent
from .scheduler import Actor


def is_crowd_method_fault(text: str) -> bool:
    """Whether a fault is that a protocol's `crowd` method failed, which the replay of a single player cannot show."""
    return text.startswith("`crowd`")


def unpack_known(packed: bytes) -> Record:
    """The public parameters, with their arrays made read-only, since players share them."""
    known = wire.unpack(packed)
    for value in vars(known).values():
        if isinstance(value, np.ndarray):
            value.flags.writeable = False
    return known


class PlayerRunner:
    """Plays some seats. A frame is a list that starts with its kind, and the dealer sends five kinds:

    - "point" gives the protocol, the cast, the public parameters and the seats.
    - "start" gives the coins and the inputs of some trials, for some or all of its seats, and says if they are traced.
    - "mail" delivers messages.
    - "late" gives the late inputs that players asked for.
    - "finish" ends the batch.

    The answer to "finish" is a "report". The answer to any other is "mail": what the players sent, and which of them
    ask for the late input. If the runner itself fails, the answer is "error" or "runaway".

    The fields of traced messages go in the report. So they reach the dealer after the trial, and no player at all.
    """

    protocol: Protocol
    cast: Cast
    known: Record
    seats: range

    def __init__(self, classes: Classes) -> None:
        self._classes = classes
        self._separation: Separation | None = None
        self.failure: str | None = None
        self._actors: dict[int, list[Actor]] = {}
        self._outbox: Mail = []
        self._late_requests: list[list[int]] = []
        self._crowd_faults: list[TrialFault] = []
        self._is_traced = False
        self._handlers = {"point": self._open, "start": self._start, "mail": self._deliver, "late": self._give_late}
        self._written: list[list[Any]] = []
        """For each sender of a traced trial: the trial, the seat, and the fields of each of its messages."""

    @property
    def is_done(self) -> bool:
        """Whether none of its players waits for anything."""
        actors = chain.from_iterable(self._actors.values())
        return all(actor.waiting_for is None for actor in actors)

    def answer(self, frame: bytes) -> bytes:
        outer_separation = current_separation.set(self._separation)
        outer_noting = noting_fields.set(self._is_traced)
        try:
            kind, *fields = wire.unpack(frame)
            if kind == "finish":
                return wire.pack(["report", *self._report()])
            self._handlers[kind](*fields)
            reply = wire.pack(["mail", self._outbox, self._late_requests])
        except (Exception, RunawayError) as error:
            self._outbox.clear()
            self.failure = str(error) if isinstance(error, RunError) else explain(error)
            failure_kind = "runaway" if isinstance(error, RunawayError) else "error"
            return wire.pack([failure_kind, self.failure])
        finally:
            current_separation.reset(outer_separation)
            noting_fields.reset(outer_noting)
            if self._separation:
                collect_recent(is_batch_over=not self._actors)

        self._outbox.clear()
        self._late_requests.clear()
        return reply

    def _open(
        self, recipe: bytes, code_token: str, level: int, cast: dict[str, Any], known: bytes, first: int, stop: int
    ) -> None:
        self._classes.expect(code_token)
        self._separation = Separation(Level(level), self._classes) if code_token else None

        self.protocol = self._classes.from_recipe(wire.unpack(recipe))
        self._parameters = self._packed_parameters()
        self.cast = Cast(**cast)
        self.known = unpack_known(known)
        self.seats = range(first, stop)

    def _start(self, first_trial: int, first_seat: int, stop: int, hands: list[list[Any]], is_traced: bool) -> None:
        self._is_traced = is_traced
        noting_fields.set(is_traced)

        in_crowd = self.seats.start < self.cast.crowd
        vectorised = in_crowd and self.cast.model == "simultaneous" and hasattr(self.protocol, "crowd")
        start_players = self._start_crowd if vectorised else self._start_actors
        seats = range(first_seat, stop)
        for trial, (public_key, private_key, inputs) in enumerate(hands, first_trial):
            start_players(trial, seats, Coins(public_key), Coins(private_key), inputs)

    def _start_actors(self, trial: int, seats: range, public: Coins, private: Coins, inputs: Sequence[Any]) -> None:
        actors = self._actors.setdefault(trial, [])
        for seat, given in zip(seats, inputs, strict=True):
            actor = Actor(self.cast, seat, self.known, public, private, self._outbox, trial)
            actors.append(actor)
            actor.start(self.protocol, given)
            self._pass_on_request(actor)

    def _start_crowd(self, trial: int, seats: range, public: Coins, private: Coins, inputs: Sequence[Any]) -> None:
        method = method_for(own_copy(self.protocol), "crowd")

        # A crowd method sees many inputs, so in each trial one member also plays alone, as a check.
        place = private.child("spot check").integers(len(seats))
        sent_alone: Mail = []
        alone = Actor(self.cast, seats[place], self.known, public, private, sent_alone, trial)
        alone.start(self.protocol, inputs[place])
        if fault := alone.fault():
            self._crowd_faults.append(TrialFault(trial, alone.index, fault.is_stuck, fault.text))
            return

        try:
            messages = self._crowd_messages(method, seats, public, inputs)
            if [envelope.bits for envelope in envelopes(sent_alone)] != [messages[place]]:
                raise BrokenRuleError(f"`crowd` and `{alone.role}` send different bits{where_defined(method)}")
        except Exception as error:
            text = str(error) if isinstance(error, BrokenRuleError) else f"`crowd` raised {explain(error)}"
            self._crowd_faults.append(TrialFault(trial, alone.index, is_stuck=False, text=text))
            return

        referee = self.cast.size - 1
        for seat, bits in zip(seats, messages, strict=True):
            self._outbox += (trial, seat, referee, 1, len(bits), bits.to_bytes())  # an Envelope, in round 1
            if self._is_traced:
                self._note_written(trial, seat, [bits])

    def _note_written(self, trial: int, seat: int, strings: list[Bits]) -> None:
        fields = [[vars(field) for field in fields_of(bits)] for bits in strings]
        self._written.append([trial, seat, fields])

    def _crowd_messages(
        self, method: Callable[..., Any], seats: range, public: Coins, inputs: Sequence[Any]
    ) -> list[Bits]:
        written = method(Crowd(self.known, seats, public), inputs)
        messages = [bits.finish() if isinstance(bits, Writer) else bits for bits in written]
        if len(messages) != len(seats) or not all(isinstance(bits, Bits) for bits in messages):
            raise BrokenRuleError(f"`crowd` must return one Bits for each member{where_defined(method)}")
        return messages

    def _deliver(self, mail: Mail, *_: object) -> None:
        """Every message passes through this loop, so it spares calls where it can.

        The dealer may pass on another runner's frame whole. That runner's requests for the late input are ignored.
        """
        actors, first_seat = self._actors, self.seats.start
        for trial, sender, receiver, round_number, length, data in fields_of_each(mail):
            if receiver == BOARD:
                for reader in actors[trial]:
                    if reader.index != sender:
                        self._deliver([trial, sender, reader.index, round_number, length, data])
                continue

            actor = actors[trial][receiver - first_seat]
            message = Message(data, length, round_number, actor)
            if actor.waiting_for != sender:
                actor.deliver(sender, message)
                continue

            now_waiting_for = actor.resume(message)
            if now_waiting_for == LATE:
                self._pass_on_request(actor)

    def _give_late(self, answers: list[list[Any]]) -> None:
        for trial, seat, late in answers:
            actor = self._actors[trial][seat - self.seats.start]
            actor.resume(late)
            self._pass_on_request(actor)

    def _pass_on_request(self, actor: Actor) -> None:
        """If the player waits for the late input, tell the dealer in the next frame."""
        if actor.waiting_for == LATE:
            self._late_requests.append([actor.trial, actor.index])

    def _packed_parameters(self) -> bytes:
        values = (getattr(self.protocol, key) for key in type(self.protocol).model_fields)
        return wire.pack([value for value in values if not isinstance(value, Component)])

    def _report(self) -> list[list[Any]]:
        if self._packed_parameters() != self._parameters:
            raise RunError("the protocol changed one of its own parameters, which would carry over between trials")

        outputs, notes, excused, link_ends = [], [], [], []
        faults = self._crowd_faults
        for trial, actors in self._actors.items():
            for actor in actors:
                if fault := actor.fault():
                    faults.append(TrialFault(trial, actor.index, fault.is_stuck, fault.text))
                elif actor.index == self.cast.output_seat:
                    try:
                        outputs.append([trial, wire.checked(actor.output)])
                    except (TypeError, ValueError) as error:
                        faults.append(self._bad_output(actor, error))
                if actor.notes:
                    notes.append([trial, actor.index, actor.notes])
                if actor.excuses_faults:
                    excused.append(trial)
                for end in actor.link_ends:
                    link_ends.append([trial, *end])
                if self._is_traced:
                    self._note_written(trial, actor.index, actor.take_strings_sent())

        written = self._written
        self._actors, self._crowd_faults, self._written = {}, [], []
        return [outputs, notes, [list(fault) for fault in faults], excused, written, link_ends]

    def _bad_output(self, actor: Actor, error: Exception) -> TrialFault:
        where = where_defined(method_for(self.protocol, actor.role))
        return TrialFault(actor.trial, actor.index, is_stuck=False, text=f"bad output: {error}{where}")
