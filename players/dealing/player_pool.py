"""The dealer's end of the wire: seat the players, start trials, and relay every message past the meter."""

from __future__ import annotations

import time
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Self

from ..._errors import RunError
from ...coding.arrays import ceil_div
from ...coding.coins import Coins, child_key, stream_key
from ...coding.fields import WrittenField
from .. import wire
from ..call_log import LinkEnd
from ..cast import BOARD, Cast
from ..faults import RunawayError, TrialFault
from ..mail import Mail, addressed_to
from ..problem import Instance, Problem
from ..record import Record
from ..transports.transport import LocalTransport, OutOfTimeError, Transport
from ..user_code.separation import Level
from ..user_code.snapshot import UserCode
from .meter import Meter, Readings

if TYPE_CHECKING:
    from ..transports.remote_listener import RemotePlayers

TransportName = Literal["zmq", "local"]

# Trials travel in this many groups, so that one player works while another's frame is relayed.
_FEWEST_GROUPS = 3
# A large batch has more, so that the players need not wait until all of it is drawn.
_LARGEST_GROUP = 512
# A crowd is started in blocks, so that no frame has more than a small part of a large trial's inputs or messages.
_MEMBERS_A_FRAME = 8192
MOST_ROUNDS = 1_000_000
"""In a trial of a user's code, so that an endless conversation ends."""
_FIELDS_AFTER_THE_KIND = {"mail": 2, "report": 6}


class TrialInputs(NamedTuple):
    """What one trial starts from."""

    instance: Instance
    public: Coins
    private: Coins
    problem: Problem
    """The copy of the problem that drew the instance, and that is to judge it."""

    def hand(self, cast: Cast, seats: range) -> list[Any]:
        """All that one runner is told of a trial. Keys are one-way hashes, so they do not show the seed."""
        role = cast.role(seats.start)
        if seats.start < cast.crowd:
            inputs = self.instance.crowd[seats.start : seats.stop]
        else:
            inputs = [self.instance.inputs.get(role)]
        return [stream_key(self.public), child_key(self.private, role), inputs]


@dataclass
class BatchOutcome:
    """What a batch of trials came to. Trials are numbered from 0 within it."""

    readings: Readings
    wire_bytes: int
    message_sizes: list[list[int]]
    outputs: dict[int, Any] = field(default_factory=dict)
    notes: dict[int, dict[str, float]] = field(default_factory=dict)
    notes_by_seat: dict[tuple[int, int], dict[str, float]] = field(default_factory=dict)
    faults: list[TrialFault] = field(default_factory=list)
    excused: set[int] = field(default_factory=set)
    """The trials in which a fault is a failure, and does not stop the run."""
    written: dict[tuple[int, int], list[list[WrittenField]]] = field(default_factory=dict)
    """In a trace, by trial and seat: the fields of each message that the player sent."""
    link_ends: dict[int, list[LinkEnd]] = field(default_factory=dict)
    """For each trial in which a player made a call."""

    def include(
        self,
        outputs: list[Any],
        notes: list[Any],
        faults: list[Any],
        excused: list[int],
        written: list[Any],
        link_ends: list[Any],
    ) -> None:
        """Take in one runner's report."""
        self.outputs.update(outputs)
        for trial, seat, is_stuck, text in faults:
            self.faults.append(TrialFault(int(trial), int(seat), bool(is_stuck), str(text)))
        self.excused.update(excused)
        for trial, seat, messages in written:
            self.written[trial, seat] = [[WrittenField(**parts) for parts in fields] for fields in messages]

        for trial, *end in link_ends:
            self.link_ends.setdefault(trial, []).append(LinkEnd(*end))

        for trial, seat, named in notes:
            self.notes_by_seat[trial, seat] = named
            largest = self.notes.setdefault(trial, {})
            for name, value in named.items():
                number = value + 0  # raises TypeError if the runner sent something else
                largest[str(name)] = max(number, largest.get(name, value))

    def check_complete(self) -> None:
        accounted_for = self.outputs.keys() | {fault.trial for fault in self.faults}
        if not accounted_for.issuperset(range(len(self.readings.bits))):
            raise ValueError("a trial has neither an output nor a fault")


class OverLimitError(RunError):
    """A batch took longer than the timeout, or its players would not stop sending."""


@dataclass(frozen=True)
class PoolOptions:
    transport: TransportName = "zmq"
    crowd_processes: int = 2
    timeout: float | None = None
    """The most seconds that one batch may take."""
    isolate: bool = False
    """Whether each player of each trial is to have a process, even if nothing shows the need."""


class PlayerPool:
    """Players' processes, kept from one protocol to the next while the seating stays the same."""

    _cast: Cast
    _transport: Transport

    def __init__(self, options: PoolOptions, remote: RemotePlayers | None = None) -> None:
        self.options, self._remote = options, remote
        self._running: tuple[list[str | None], bool] | None = None
        """What the transport was made for: each runner's name if it is remote, and whether players are isolated."""
        self._most_rounds: int | None = None
        self._seats: list[range] = []
        self._first_seats: list[int] = []
        self._names: list[str] = []
        self._unanswered: Counter[int] = Counter()
        """The frames that each runner still owes an answer to. A runner that owes none has no entry."""
        self._wire_bytes = 0
        self._deadline: float | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.dismiss()
        if self._remote:
            self._remote.close()

    @property
    def has_remote_players(self) -> bool:
        return self._remote is not None

    def dismiss(self) -> None:
        """End the local players' processes. The next protocol gets new ones."""
        if self._running:
            self._running = None
            self._transport.close()

    def prepare(self, recipe: bytes, code: UserCode, level: Level, cast: Cast, known: Record) -> None:
        """Give every player the protocol and the public parameters."""
        isolated = level == Level.PROCESSES
        self._cast = cast
        self._seats = _seats_by_runner(cast, cast.crowd if isolated else self.options.crowd_processes)
        self._first_seats = [seats.start for seats in self._seats]
        # In place, since a transport that is kept holds this same list.
        self._names[:] = [_runner_name(cast, seats) for seats in self._seats]

        remote_names = self._remote.names if self._remote else ()
        seating = [name if name in remote_names else None for name in self._names]
        if self._running != (seating, isolated):
            self.dismiss()
            self._transport = self._connect(isolated)
            self._running = seating, isolated

        self._transport.brief(code)
        self._most_rounds = MOST_ROUNDS if code else None
        self._unanswered, self._deadline = Counter(), None

        # Like the recipe, it may hold the user's named tuples, so it is unpacked only once their code is there.
        packed_known = self._pack(0, known)
        for runner, seats in enumerate(self._seats):
            self._send(
                runner, "point", recipe, code.token, int(level), asdict(cast), packed_known, seats.start, seats.stop
            )
        while self._unanswered:
            self._receive("mail")

    def process_id(self, seat: int) -> int | None:
        return self._transport.process_id(self._runner_of(seat))

    def _runner_of(self, seat: int) -> int:
        return bisect_right(self._first_seats, seat) - 1

    def play(
        self, count: int, draw: Callable[[int], TrialInputs], transcript: Mail | None = None, *, traced: bool = False
    ) -> tuple[list[TrialInputs], BatchOutcome]:
        """Draw and run trials until no player can move. Each message is added to `transcript`, if one is given."""
        meter = Meter(self._cast, count, self._most_rounds)
        drawn_trials = self._start_trials(count, draw, traced)
        timeout = self.options.timeout
        self._deadline = time.monotonic() + timeout if timeout else None

        while self._unanswered:
            runner, (mail, late_requests), frame = self._receive("mail")
            try:
                self._relay(runner, mail, frame, meter)
                for trial, seat in late_requests:
                    meter.silence(trial, seat, self._seats[runner])
            except (ValueError, TypeError, IndexError, OverflowError) as error:
                raise self._malformed(runner, error) from None
            except RunawayError as error:
                raise OverLimitError(str(error)) from None

            if late_requests:
                answers = [[trial, seat, drawn_trials[trial].instance.late] for trial, seat in late_requests]
                self._send(runner, "late", answers)
            if transcript is not None:
                transcript += mail
        return drawn_trials, self._collect(meter)

    def _start_trials(self, count: int, draw: Callable[[int], TrialInputs], traced: bool) -> list[TrialInputs]:
        """The players work on each group while the next is drawn."""
        drawn_trials: list[TrialInputs] = []
        group_size = min(ceil_div(count, _FEWEST_GROUPS), _LARGEST_GROUP)
        for first in range(0, count, group_size):
            group = [draw(trial) for trial in range(first, min(first + group_size, count))]
            drawn_trials += group
            for runner, seats in enumerate(self._seats):
                for start in range(0, len(seats), _MEMBERS_A_FRAME):
                    block = seats[start : start + _MEMBERS_A_FRAME]
                    hands = [drawn.hand(self._cast, block) for drawn in group]
                    self._send(runner, "start", first, block.start, block.stop, hands, traced)
        return drawn_trials

    def _relay(self, runner: int, mail: Mail, frame: bytes, meter: Meter) -> None:
        """Count a runner's mail and pass it on. Where all of it is for one runner, the frame need not be repacked."""
        if not mail:
            return
        receivers = meter.count(mail, self._seats[runner])
        is_for_all = BOARD in receivers
        others = range(len(self._seats)) if is_for_all else sorted(set(map(self._runner_of, receivers)))
        for other in others:
            if is_for_all or len(others) == 1:
                self._send_frame(other, frame)
            else:
                self._send(other, "mail", addressed_to(mail, self._seats[other]))

    def _collect(self, meter: Meter) -> BatchOutcome:
        for runner in range(len(self._seats)):
            self._send(runner, "finish")
        reports = [self._receive("report") for _ in self._seats]
        outcome = BatchOutcome(meter.read(), self._wire_bytes, meter.message_sizes())
        self._wire_bytes = 0

        for runner, report, _ in reports:
            try:
                outcome.include(*report)
                if self._cast.output_seat in self._seats[runner]:
                    outcome.check_complete()
            except (ValueError, TypeError, LookupError, AttributeError) as error:
                raise self._malformed(runner, error) from None
        return outcome

    def _send(self, runner: int, *fields: Any) -> None:
        self._send_frame(runner, self._pack(runner, list(fields)))

    def _pack(self, runner: int, value: Any) -> bytes:
        try:
            return wire.pack(value)
        except (TypeError, ValueError) as error:
            raise RunError(f"The dealer cannot write to {self._names[runner]}: {error}.") from None

    def _send_frame(self, runner: int, frame: bytes) -> None:
        self._wire_bytes += len(frame)
        self._unanswered[runner] += 1
        self._transport.send(runner, frame)

    def _receive(self, expected: str) -> tuple[int, list[Any], bytes]:
        """The next frame, which must be of the expected kind. Returns its runner, its fields and the frame itself."""
        try:
            if self._deadline and time.monotonic() > self._deadline:
                raise OutOfTimeError
            runner, frame = self._transport.receive(self._deadline)
        except OutOfTimeError:
            raise self._out_of_time() from None

        self._wire_bytes += len(frame)
        answers_owed = self._unanswered.pop(runner, 0)
        if answers_owed > 1:
            self._unanswered[runner] = answers_owed - 1

        try:
            kind, *fields = wire.unpack(frame)
            if kind == "error":
                raise RunError(f"The process of {self._names[runner]} failed: {fields[0]}")
            if kind == "runaway":
                raise OverLimitError(str(fields[0]))
            if not answers_owed or kind != expected or len(fields) != _FIELDS_AFTER_THE_KIND[expected]:
                raise ValueError(f"expected {expected}")
        except (ValueError, TypeError, LookupError, AttributeError) as error:
            raise self._malformed(runner, error) from None
        return runner, fields, frame

    def _malformed(self, runner: int, error: Exception) -> RunError:
        return RunError(f"The process of {self._names[runner]} sent a malformed frame ({error}).")

    def _connect(self, isolated: bool) -> Transport:
        if isolated:
            from ..transports.forks import ForkTransport

            return ForkTransport(self._names)
        if self.options.transport == "local":
            return LocalTransport(len(self._names))
        from ..transports.zeromq import ZmqTransport

        if self._remote:
            self._remote.wait_for_all()
        return ZmqTransport(self._names, self._remote)

    def _out_of_time(self) -> RunError:
        busy = sorted(self._unanswered)
        for runner in busy:
            self._transport.show_where(runner)
        names = " and ".join(self._names[runner] for runner in busy)
        return OverLimitError(
            f"the --timeout of {self.options.timeout:g} s ran out while waiting for "
            f"{names}. Is there an endless loop, or an endless conversation?"
        )


def _seats_by_runner(cast: Cast, crowd_runners: int) -> list[range]:
    """The crowd is cut into nearly equal parts, and each named player has a runner of its own."""
    parts = min(crowd_runners, cast.crowd)
    first_seats = [cast.crowd * part // parts for part in range(parts)]
    first_seats += range(cast.crowd, cast.size)
    return [range(start, stop) for start, stop in pairwise([*first_seats, cast.size])]


def _runner_name(cast: Cast, seats: range) -> str:
    first = cast.label(seats[0])
    return f"{first} to {seats[-1]}" if len(seats) > 1 else first
