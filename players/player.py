"""The player API: all that a protocol's code can see and do."""

from __future__ import annotations

import math
import types
from collections import deque
from collections.abc import Awaitable, Generator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NoReturn

from ..coding.bits import Bits
from ..coding.coins import Coins, Label
from ..coding.fields import noting_fields
from ..coding.reader import Reader
from ..coding.writer import Writer
from .call_log import CallLog
from .cast import BOARD, Cast, Who
from .faults import BrokenRuleError, RunawayError
from .mail import Mail
from .record import Record

if TYPE_CHECKING:
    from .problem import Problem
    from .protocol import Protocol

LATE = -2
"""What a player waits for when it has asked for the late input; otherwise it waits for a seat."""

MOST_MESSAGES_IN_A_ROW = 1 << 22
MOST_BITS_IN_A_ROW = 1 << 34
"""What a player may send before it next receives. Until then its messages wait in memory."""
_BITS_IN_A_GIB = 8 * 2**30


class Message(Reader):
    """A received bit string. Reading past its end fails the run, even if the exception is caught."""

    __slots__ = ("_receiver", "_round")

    def __init__(self, data: bytes, length: int, round: int, receiver: Player) -> None:
        self._data = data
        self._end = length
        self._position = 0
        self._round = round
        self._receiver = receiver

    def _overrun(self, detail: str) -> NoReturn:
        self._receiver._break(f"read past the end of a message: {detail}")


class Player:
    """One player in one trial. It is the argument `me` of a protocol's methods, through which they send and receive.

    A trial is one play of the game. A run makes its own players, so you never construct one.

    Attributes
    ----------
    known : Record
        The problem's public parameters, which every player knows, such as `me.known.n`.
    index : int
        The player's number. It is 0 for Alice and 1 for Bob, and a vertex has its own number.
    role : str
        What the player does, such as "alice" or "vertex". The protocol's method of that name plays it.
    players : int
        How many players there are, the referee included.

    Notes
    -----
    A forbidden message, or a read past a message's end, stops the run with a `ProtocolError`. It does so even if the
    protocol catches the exception.

    Examples
    --------
    Alice and Bob draw the same 8 positions from their public coins, and compare their strings there.

    >>> import commbits
    >>> from commbits import Bits, Player, Protocol
    >>> def sample(me: Player, string: Bits) -> Bits:
    ...     places = me.public("places").subset(me.known.n, 8)
    ...     return Bits(string.array[places])
    >>> class SpotCheck(Protocol):
    ...     async def alice(self, me: Player, x: Bits) -> None:
    ...         me.send("bob", sample(me, x))
    ...     async def bob(self, me: Player, y: Bits) -> int:
    ...         message = await me.recv("alice")
    ...         return int(message.bits(8) == sample(me, y))
    >>> config = {"problem": {"name": "equality", "distribution": "hard"}, "protocol": SpotCheck()}
    >>> (point,) = commbits.run(config, trials=4, transport="local").points
    >>> point.bits.max
    8
    """

    def __init__(
        self,
        cast: Cast,
        seat: int,
        known: Record,
        public: Coins,
        private: Coins,
        outbox: Mail,
        trial: int,
    ) -> None:
        self.known = known
        """The problem's public parameters."""
        self.index = seat
        """This player's number: a vertex's own, or 0 for Alice and 1 for Bob."""
        self.role = cast.role(seat)
        """What this player does, such as "alice" or "vertex"."""
        self.players = cast.size
        """How many players there are, the referee included."""

        self._cast = cast
        self._public = public
        self._private = private
        self._trial = trial

        self._outbox = outbox
        # During a trace, the strings themselves: an envelope has their bits, but not their fields.
        self._strings_sent: list[Bits] | None = [] if noting_fields.get() else None
        # Each sender's next message, and any after it. A queue for each of a million senders would take too much room.
        self._inbox: dict[int, Message] = {}
        self._backlog: dict[int, deque[Message]] = {}
        self._rounds_heard = 0
        # The seats of those already sent to or received from, so that each link is checked only once.
        self._receivers: dict[Who, int] = {}
        self._senders: dict[Who, int] = {}

        self._messages_in_a_row = self._bits_in_a_row = 0
        self._speaks_once = cast.model == "simultaneous"
        self._why_silenced = ""  # empty while the player may still send

        self._notes: dict[str, float] = {}
        self._error: BaseException | None = None
        self._excuses_faults = False
        self._call_log: CallLog | None = None  # until its first call

    def send(self, to: Who, message: Bits | Writer) -> None:
        """Send a bit string. This returns at once, and takes no `await`.

        Parameters
        ----------
        to : str or int
            The receiver's name or number. In the blackboard model it is "board", which every player can read.
        message : Bits or Writer
            The bits to send. They cost their length, and may be empty.

        Raises
        ------
        TypeError
            If the message is of another type.
        """
        if self._why_silenced:
            self._break(self._why_silenced)

        try:
            receiver = self._receivers[to]
        except KeyError:
            receiver = self._receivers[to] = self._seat(to)
            if self._cast.forbids(self.index, receiver):
                self._break(f"cannot send to {self._cast.label(receiver)}: {self._cast.rule}")

        if not isinstance(message, Bits):
            if not isinstance(message, Writer):
                raise TypeError(f"a message is Bits or a Writer, not {type(message).__name__}")
            message = message.finish()

        length = message._length
        self._messages_in_a_row += 1
        self._bits_in_a_row += length
        if self._messages_in_a_row > MOST_MESSAGES_IN_A_ROW or self._bits_in_a_row > MOST_BITS_IN_A_ROW:
            raise RunawayError(
                f"{self._cast.label(self.index)} went over the limit of {MOST_MESSAGES_IN_A_ROW:,} messages, or "
                f"{MOST_BITS_IN_A_ROW // _BITS_IN_A_GIB} GiB, without receiving one. Is there an endless loop?"
            )

        # The fields of an Envelope. To build one for each message would slow a long conversation.
        self._outbox += (self._trial, self.index, receiver, self._rounds_heard + 1, length, message._data)
        if self._strings_sent is not None:
            self._strings_sent.append(message)
        if self._call_log:
            self._call_log.note_sent(receiver)
        if self._speaks_once:
            self._why_silenced = f"cannot send a second message: {self._cast.rule}"

    @types.coroutine
    def recv(self, sender: Who) -> Generator[int, Any, Message]:
        """Wait for the next message from one player, as in `message = await me.recv("alice")`.

        Parameters
        ----------
        sender : str or int
            Another player's name or number. On a blackboard, it is the player who wrote the message.

        Returns
        -------
        Reader
            The message, from which you read the fields in order. It does not tell you its length.
        """
        try:
            seat = self._senders[sender]
        except KeyError:
            seat = self._seat(sender)
            if seat in (BOARD, self.index):
                self._break("recv takes the name or number of another player")
            if not self._speaks_once:
                self._senders[sender] = seat

        if seat in self._inbox:
            message = self._inbox.pop(seat)
            if later := self._backlog.get(seat):
                self._inbox[seat] = later.popleft()
        else:
            message = yield seat  # pause until the runtime hands over a message from that seat

        self._messages_in_a_row = self._bits_in_a_row = 0
        if message._round > self._rounds_heard:
            self._rounds_heard = message._round
        if self._call_log:
            self._call_log.note_received(seat)
        return message

    def call(
        self,
        protocol: Protocol,
        problem: Problem,
        given: Any = None,
        *,
        players: Sequence[Who] | None = None,
        late: Any = None,
    ) -> Awaitable[Any]:
        """Play this player's part in another protocol, as in `await me.call(protocol, problem, given)`.

        The inner protocol's messages are really sent and counted, and its notes are reported. Every player of the
        inner problem must make the call, and all must make their calls in the same order. Each call has fresh coins,
        both public and private.

        Parameters
        ----------
        protocol : Protocol
            The protocol to run, such as `commbits.bundled.equality.Fingerprint(checks=8)`, or one of your own.
        problem : Problem
            The problem that it solves, such as `commbits.bundled.Equality(n=16)`. It gives the inner players their
            roles and their `me.known`, but draws no inputs and judges nothing.
        given : optional
            This player's input to the inner protocol.
        players : list of str or int, optional
            Who plays each part of the inner problem, by name or number. With `["bob", "alice"]`, the real Bob plays
            the inner Alice. Only the players in this list make the call. By default everyone keeps their own part.
        late : optional
            What the inner protocol gets from `late_input`. By default it gets the real late input.

        Returns
        -------
        object
            What this player's part returned. For most protocols, that is None unless it is the one who outputs.
        """
        return self._call(protocol, problem, given, players, late)

    def _call(
        self, protocol: Any, problem: Any, given: Any, players: Sequence[Who] | None, late: Any
    ) -> Awaitable[Any]:
        raise NotImplementedError  # the runtime's players have it

    @types.coroutine
    def late_input(self) -> Generator[int, Any, Any]:
        """Wait for the late input, as in `await me.late_input()`. After this call the player can no longer send.

        Some problems hold back a part of the input until the talking is over. They put it in `Instance.late`.
        """
        self._why_silenced = "cannot send after taking the late input"
        late = yield LATE
        if late is None:
            self._break("this problem has no late input")
        return late

    def public(self, label: Label) -> Coins:
        """Return public coins, which give the same random choices to every player who uses this label.

        A label is text, a whole number or a tuple of those, and different labels give independent coins. Asking for
        the same label again starts the same draws again, so keep the result in a variable if you want new draws.
        """
        return self._public.child(label)

    def private(self, label: Label) -> Coins:
        """Return private coins, whose random choices no other player sees. Labels work as they do for `public`."""
        return self._private.child((self.index, label))

    def note(self, name: str, number: float) -> None:
        """Record a number of your own, which then appears among the metrics in the results.

        No player can read it, so it costs no bits. If a name is noted several times in a trial, the largest is kept.

        Raises
        ------
        ValueError
            If the name is not text, or the number is not finite.
        """
        if not isinstance(name, str) or not math.isfinite(number):
            raise ValueError(f"a note is a name and a finite number, not {name!r} and {number!r}")

        is_whole = int(number) == number
        value = int(number) if is_whole else float(number)
        self._notes[name] = max(value, self._notes.get(name, value))

    def _seat(self, who: Who) -> int:
        seat = self._cast.seat(who)
        if seat is None:
            choices = list(self._cast.named)
            if self._cast.crowd:
                choices.insert(0, f"the numbers 0 to {self._cast.crowd - 1}")
            self._break(f"there is no player {who!r}, only {' and '.join(choices)}")
        return seat

    def _break(self, rule: str) -> NoReturn:
        """Raise an error, and remember the first one, so that catching it gains the protocol nothing."""
        error = BrokenRuleError(rule)
        if not self._error:
            self._error = error
        raise error


# What a reduction may do to its player. These are not methods, since a user's protocol has no use for them.


def break_rule(me: Player, rule: str) -> NoReturn:
    """Fail the run, as if the player had broken a rule of the model."""
    me._break(rule)


def excuse_faults(me: Player) -> None:
    """From now on a fault in this trial makes it a failure, and does not stop the run."""
    me._excuses_faults = True


def cast_of(me: Player) -> Cast:
    return me._cast


def call_log_of(me: Player) -> CallLog:
    if me._call_log is None:
        me._call_log = CallLog(me.index)
    return me._call_log


def rounds_heard(me: Player) -> int:
    """The highest round of a message that the player has received."""
    return me._rounds_heard


@dataclass(frozen=True)
class Crowd:
    """Many numbered players at once. It is the argument `us` of a protocol's optional method `crowd`.

    In the simultaneous model, each player sends one message to a referee. With many players, it can be faster to
    compute their messages together. So a protocol may add a plain method `crowd(self, us, inputs)`, which returns one
    message for each of these players.

    In every trial, one player in each process also runs the ordinary one-player method, and the run stops if the two
    methods disagree. A run makes its own crowds, so you never construct one.

    Attributes
    ----------
    known : Record
        The problem's public parameters.
    indices : range
        The players' numbers, in the order of `inputs`.

    Examples
    --------
    Each of 5 vertices sends its degree in 3 bits. That is too little to find a forest, so the referee gives up.

    >>> import commbits
    >>> from commbits import Bits, Crowd, Protocol
    >>> class Degrees(Protocol):
    ...     async def vertex(self, me, neighbours):
    ...         me.send("referee", Bits.uint(len(neighbours), 3))
    ...     def crowd(self, us: Crowd, inputs):
    ...         return [Bits.uint(len(neighbours), 3) for neighbours in inputs]
    ...     async def referee(self, me):
    ...         return []
    >>> problem = {"name": "spanning-forest", "graph": {"generator": "gnp", "n": 5}}
    >>> results = commbits.run({"problem": problem, "protocol": Degrees()}, trials=2, transport="local")
    >>> results.points[0].bits.max
    15
    """

    known: Record
    indices: range
    _public: Coins

    def public(self, label: Label) -> Coins:
        """Return the same public coins as `Player.public` gives for this label."""
        return self._public.child(label)
