"""The dealer's end of the wire: seat the players, start trials, and relay every message past the meter."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from itertools import pairwise
from typing import Any, Literal, Self

import numpy as np

from .._errors import RunError
from ..coding.coins import Coins
from . import wire
from .cast import BOARD, Cast
from .classes import to_recipe
from .host import FIELDS
from .meter import Meter, Readings
from .problem import Instance
from .protocol import Protocol
from .record import Record
from .transport import LocalTransport, Transport

TransportName = Literal["zmq", "local"]

# Trials travel in this many groups, so that one player works while another's frame is relayed.
_GROUPS_IN_FLIGHT = 3


@dataclass(frozen=True)
class Deal:
    """What one trial starts from."""

    instance: Instance
    public: Coins
    private: Coins


@dataclass
class Played:
    """What a batch of trials came to. Trials are numbered from 0 within it."""

    readings: Readings
    wire_bytes: int
    outputs: dict[int, Any] = field(default_factory=dict)
    notes: dict[int, dict[str, float]] = field(default_factory=dict)
    faults: list[tuple[int, int, bool, str]] = field(default_factory=list)
    """Trial, seat, whether that player was merely stuck, and the explanation."""
    excused: set[int] = field(default_factory=set)


class Team:
    """Players' processes, kept from one protocol to the next while the seating stays the same."""

    _cast: Cast
    _transport: Transport

    def __init__(self, transport: TransportName = "zmq", crowd_processes: int = 2) -> None:
        self._transport_name = transport
        self._crowd_processes = crowd_processes
        self._running: tuple[int, dict[str, type]] | None = None
        self._seats: list[range] = []
        self._names: list[str] = []
        self._unanswered = self._wire_bytes = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._running:
            self._running = None
            self._transport.close()

    def prepare(self, protocol: Protocol, cast: Cast, known: Record) -> None:
        """Give every player the protocol and the public parameters."""
        parts = min(self._crowd_processes, cast.crowd)
        cuts = [cast.crowd * part // parts for part in range(parts)] + list(range(cast.crowd, cast.size + 1))
        self._cast, self._seats = cast, [range(*ends) for ends in pairwise(cuts)]
        self._names[:] = [
            cast.label(seats[0]) + (f" to {seats[-1]}" if len(seats) > 1 else "") for seats in self._seats
        ]
        pathless: dict[str, type] = {}
        recipe = to_recipe(protocol, pathless)
        if not self._running or self._running[0] != len(self._seats) or pathless.keys() - self._running[1]:
            self.__exit__()
            self._transport = self._transport_class()(self._names, pathless)
            self._running = len(self._seats), pathless
        for host, seats in enumerate(self._seats):
            self._send(host, "point", recipe, asdict(cast), known, seats.start, seats.stop)
        while self._unanswered:
            self._receive("mail")

    def process_id(self, seat: int) -> int | None:
        return self._transport.process_id(next(h for h, seats in enumerate(self._seats) if seat in seats))

    def play(self, deals: Sequence[Deal], transcript: list[Any] | None = None) -> Played:
        """Run trials until no player can move. Each message is added to `transcript`, if one is given."""
        meter = Meter(self._cast, len(deals))
        step = -(-len(deals) // _GROUPS_IN_FLIGHT)
        for first in range(0, len(deals), step):
            group = list(enumerate(deals[first : first + step], first))
            for host, seats in enumerate(self._seats):
                self._send(host, "start", [[trial, *self._hand(deal, seats)] for trial, deal in group])
        while self._unanswered:
            host, (mail, late_requests) = self._receive("mail")
            try:
                self._relay(host, mail, meter)
                for trial, seat in late_requests:
                    meter.silence(trial, seat)
            except (ValueError, TypeError, IndexError, OverflowError) as error:
                raise self._malformed(host, error) from None
            if late_requests:
                self._send(host, "late", [[*asker, deals[asker[0]].instance.late] for asker in late_requests])
            if transcript is not None:
                transcript += mail
        return self._collect(meter)

    def _hand(self, deal: Deal, seats: range) -> list[Any]:
        """All that one host is told of a trial. Keys are one-way hashes, so they do not show the seed."""
        role = self._cast.role(seats.start)
        if seats.start < self._cast.crowd:
            inputs = deal.instance.crowd[seats.start : seats.stop]
        else:
            inputs = [deal.instance.inputs.get(role)]
        return [deal.public._key, deal.private.child(role)._key, inputs]

    def _relay(self, host: int, mail: list[Any], meter: Meter) -> None:
        if not mail:
            return
        receivers = meter.count(mail, self._seats[host])
        for other, seats in enumerate(self._seats):
            theirs = (receivers == BOARD) | ((receivers >= seats.start) & (receivers < seats.stop))
            if theirs.all():
                self._send(other, "mail", mail)
            elif theirs.any():
                starts = (FIELDS * np.flatnonzero(theirs)).tolist()
                self._send(other, "mail", [entry for at in starts for entry in mail[at : at + FIELDS]])

    def _collect(self, meter: Meter) -> Played:
        for host in range(len(self._seats)):
            self._send(host, "finish")
        reports = [self._receive("report")[1] for _ in self._seats]
        played = Played(meter.read(), self._wire_bytes)
        self._wire_bytes = 0
        for outputs, notes, faults, excused in reports:
            played.outputs.update((trial, wire.unpack(output)) for trial, output in outputs)
            played.faults += map(tuple, faults)
            played.excused.update(excused)
            for trial, named in notes:
                kept = played.notes.setdefault(trial, {})
                kept.update({name: max(value, kept.get(name, value)) for name, value in named.items()})
        return played

    def _send(self, host: int, *fields: Any) -> None:
        try:
            frame = wire.pack(list(fields))
        except (TypeError, ValueError) as error:
            raise RunError(f"The dealer cannot write to {self._names[host]}: {error}.") from None
        self._wire_bytes += len(frame)
        self._unanswered += 1
        self._transport.send(host, frame)

    def _receive(self, expected: str) -> tuple[int, list[Any]]:
        host, frame = self._transport.receive()
        self._wire_bytes += len(frame)
        self._unanswered -= 1
        try:
            kind, *fields = wire.unpack(frame)
            if kind == "error":
                raise RunError(f"The process of {self._names[host]} failed: {fields[0]}")
            if kind != expected or len(fields) != {"mail": 2, "report": 4}[expected]:
                raise ValueError(f"expected {expected}")
        except (ValueError, TypeError, LookupError) as error:
            raise self._malformed(host, error) from None
        return host, fields

    def _malformed(self, host: int, error: Exception) -> RunError:
        return RunError(f"The process of {self._names[host]} sent a malformed frame ({error}).")

    def _transport_class(self) -> type[Transport]:
        if self._transport_name == "local":
            return LocalTransport
        from .zeromq import ZmqTransport

        return ZmqTransport
