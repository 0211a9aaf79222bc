"""The dealer's end of the wire: seat the players, start trials, and relay every message past the meter."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Literal, Self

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
from .transport import LocalTransport, OutOfTimeError, Transport

if TYPE_CHECKING:
    from .remote import RemotePlayers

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
    message_sizes: list[list[int]]
    outputs: dict[int, Any] = field(default_factory=dict)
    notes: dict[int, dict[str, float]] = field(default_factory=dict)
    faults: list[tuple[int, int, bool, str]] = field(default_factory=list)
    """Trial, seat, whether that player was merely stuck, and the explanation."""
    excused: set[int] = field(default_factory=set)

    def include(self, outputs: list[Any], notes: list[Any], faults: list[Any], excused: list[int]) -> None:
        """Take in one host's report."""
        self.outputs.update((trial, wire.unpack(output)) for trial, output in outputs)
        self.faults += [(int(trial), int(seat), bool(stuck), str(text)) for trial, seat, stuck, text in faults]
        self.excused.update(excused)
        for trial, named in notes:
            kept = self.notes.setdefault(trial, {})
            kept.update({str(name): max(value + 0, kept.get(name, value)) for name, value in named.items()})

    def check_complete(self) -> None:
        if set(range(len(self.readings.bits))) - self.outputs.keys() - {trial for trial, *_ in self.faults}:
            raise ValueError("a trial has neither an output nor a fault")


class TooSlowError(RunError):
    """A batch took longer than the timeout."""


@dataclass(frozen=True)
class TeamOptions:
    transport: TransportName = "zmq"
    crowd_processes: int = 2
    timeout: float | None = None
    """The most seconds that one batch may take."""


class Team:
    """Players' processes, kept from one protocol to the next while the seating stays the same."""

    _cast: Cast
    _transport: Transport

    def __init__(self, options: TeamOptions, remote: RemotePlayers | None = None) -> None:
        self.options, self._remote = options, remote
        self._running: tuple[list[str | None], dict[str, type]] | None = None
        self._seats: list[range] = []
        self._names: list[str] = []
        self._unanswered: list[int] = []
        self._wire_bytes = 0
        self._deadline: float | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.dismiss()
        if self._remote:
            self._remote.close()

    def dismiss(self) -> None:
        """End the local players' processes. The next protocol gets new ones."""
        if self._running:
            self._running = None
            self._transport.close()

    def prepare(self, protocol: Protocol, cast: Cast, known: Record) -> None:
        """Give every player the protocol and the public parameters."""
        parts = min(self.options.crowd_processes, cast.crowd)
        cuts = [cast.crowd * part // parts for part in range(parts)] + list(range(cast.crowd, cast.size + 1))
        self._cast, self._seats = cast, [range(*ends) for ends in pairwise(cuts)]
        self._names[:] = [
            cast.label(seats[0]) + (f" to {seats[-1]}" if len(seats) > 1 else "") for seats in self._seats
        ]
        seating = [name if self._remote and name in self._remote.names else None for name in self._names]
        pathless: dict[str, type] = {}
        recipe = to_recipe(protocol, pathless)
        if not self._running or self._running[0] != seating or pathless.keys() - self._running[1]:
            self.dismiss()
            self._transport = self._connect(pathless)
            self._running = seating, pathless
        self._unanswered, self._deadline = [0] * len(self._seats), None
        for host, seats in enumerate(self._seats):
            self._send(host, "point", recipe, asdict(cast), known, seats.start, seats.stop)
        while any(self._unanswered):
            self._receive("mail")

    def process_id(self, seat: int) -> int | None:
        return self._transport.process_id(next(h for h, seats in enumerate(self._seats) if seat in seats))

    def play(self, deals: Sequence[Deal], transcript: list[Any] | None = None) -> Played:
        """Run trials until no player can move. Each message is added to `transcript`, if one is given."""
        meter = Meter(self._cast, len(deals))
        self._deadline = self.options.timeout and time.monotonic() + self.options.timeout
        step = -(-len(deals) // _GROUPS_IN_FLIGHT)
        for first in range(0, len(deals), step):
            group = list(enumerate(deals[first : first + step], first))
            for host, seats in enumerate(self._seats):
                self._send(host, "start", [[trial, *self._hand(deal, seats)] for trial, deal in group])
        while any(self._unanswered):
            host, (mail, late_requests), frame = self._receive("mail")
            try:
                self._relay(host, mail, frame, meter)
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

    def _relay(self, host: int, mail: list[Any], frame: bytes, meter: Meter) -> None:
        if not mail:
            return
        receivers = meter.count(mail, self._seats[host])
        for other, seats in enumerate(self._seats):
            theirs = (receivers == BOARD) | ((receivers >= seats.start) & (receivers < seats.stop))
            if theirs.all():
                self._send_frame(other, frame)
            elif theirs.any():
                starts = (FIELDS * np.flatnonzero(theirs)).tolist()
                self._send(other, "mail", [entry for at in starts for entry in mail[at : at + FIELDS]])

    def _collect(self, meter: Meter) -> Played:
        for host in range(len(self._seats)):
            self._send(host, "finish")
        reports = [self._receive("report") for _ in self._seats]
        played = Played(meter.read(), self._wire_bytes, meter.message_sizes())
        self._wire_bytes = 0
        for host, report, _ in reports:
            try:
                played.include(*report)
                if self._cast.output_seat in self._seats[host]:
                    played.check_complete()
            except (ValueError, TypeError, LookupError, AttributeError) as error:
                raise self._malformed(host, error) from None
        return played

    def _send(self, host: int, *fields: Any) -> None:
        try:
            frame = wire.pack(list(fields))
        except (TypeError, ValueError) as error:
            raise RunError(f"The dealer cannot write to {self._names[host]}: {error}.") from None
        self._send_frame(host, frame)

    def _send_frame(self, host: int, frame: bytes) -> None:
        self._wire_bytes += len(frame)
        self._unanswered[host] += 1
        self._transport.send(host, frame)

    def _receive(self, expected: str) -> tuple[int, list[Any], bytes]:
        try:
            if self._deadline and time.monotonic() > self._deadline:
                raise OutOfTimeError
            host, frame = self._transport.receive(self._deadline)
        except OutOfTimeError:
            raise self._out_of_time() from None
        self._wire_bytes += len(frame)
        self._unanswered[host] -= 1
        try:
            kind, *fields = wire.unpack(frame)
            if kind == "error":
                raise RunError(f"The process of {self._names[host]} failed: {fields[0]}")
            if self._unanswered[host] < 0 or kind != expected or len(fields) != {"mail": 2, "report": 4}[expected]:
                raise ValueError(f"expected {expected}")
        except (ValueError, TypeError, LookupError) as error:
            raise self._malformed(host, error) from None
        return host, fields, frame

    def _malformed(self, host: int, error: Exception) -> RunError:
        return RunError(f"The process of {self._names[host]} sent a malformed frame ({error}).")

    def _connect(self, pathless: dict[str, type]) -> Transport:
        if self.options.transport == "local":
            return LocalTransport(len(self._names), pathless)
        from .zeromq import ZmqTransport

        if self._remote:
            self._remote.wait_for_all()
        return ZmqTransport(self._names, pathless, self._remote)

    def _out_of_time(self) -> RunError:
        busy = [host for host, count in enumerate(self._unanswered) if count]
        for host in busy:
            self._transport.show_where(host)
        return TooSlowError(
            f"the --timeout of {self.options.timeout:g} s ran out while waiting for "
            f"{' and '.join(self._names[host] for host in busy)}. Is there an endless loop, or an endless conversation?"
        )
