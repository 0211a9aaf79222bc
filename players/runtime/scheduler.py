"""Step one player's coroutine. There is no event loop: a player runs whenever it is handed what it awaits."""

from collections import deque
from collections.abc import Awaitable, Callable, Coroutine, Generator, Sequence
from typing import Any

from ...coding.bits import Bits
from ..call_log import LinkEnd
from ..cast import Who
from ..faults import BrokenRuleError, Fault, explain, where_defined, where_waiting
from ..player import LATE, Message, Player
from ..protocol import Protocol, method_for, start_playing
from ..user_code.separation import current_separation

_MISSING_AWAIT = "`await` is missing before me.call(...)"


class _PendingCall:
    """A plain coroutine that was never awaited would count as true, and give wrong figures in silence."""

    def __init__(self, actor: "Actor", start: Callable[[], Coroutine[Any, Any, Any]]) -> None:
        self._actor, self._start = actor, start
        actor.calls_not_awaited += 1

    def __await__(self) -> Generator[Any, Any, Any]:
        self._actor.calls_not_awaited -= 1
        return self._start().__await__()

    def __bool__(self) -> bool:
        raise BrokenRuleError(_MISSING_AWAIT)


class Actor(Player):
    """A `Player` as the runtime sees it."""

    _coroutine: Coroutine[Any, Any, Any]
    _protocol: Protocol
    waiting_for: int | None = None
    """A seat, or LATE. It is None once the player has returned or failed."""
    output: Any = None
    calls_not_awaited = 0

    @property
    def trial(self) -> int:
        return self._trial

    @property
    def notes(self) -> dict[str, float]:
        return self._notes

    @property
    def error(self) -> BaseException | None:
        """The first thing that went wrong, even if the player caught it."""
        return self._error

    @property
    def excuses_faults(self) -> bool:
        return self._excuses_faults

    @property
    def link_ends(self) -> list[LinkEnd]:
        return self._call_log.ends() if self._call_log else []

    def _call(
        self, protocol: Any, problem: Any, given: Any, players: Sequence[Who] | None, late: Any
    ) -> Awaitable[Any]:
        from .calls import checked_call  # a call has an actor of its own, so that module imports this one

        return _PendingCall(self, lambda: checked_call(self, protocol, problem, given, players).finish(late))

    def take_strings_sent(self) -> list[Bits]:
        """What it sent since the last call, with the fields of each. Outside a trace none are kept."""
        if not self._strings_sent:
            return []
        strings, self._strings_sent = self._strings_sent, []
        return strings

    def start(self, protocol: Protocol, given: Any) -> None:
        """Run the player's method on its input, until it first waits, returns or fails."""
        separation = current_separation.get()
        if separation:
            protocol = separation.copy_of(protocol)
            self.known = separation.known_for_one(self.known)
        self._protocol = protocol

        try:
            self._coroutine = start_playing(protocol, self, given)
        except TypeError as error:  # the method takes other arguments
            where = where_defined(method_for(protocol, self.role))
            wanted = "self and me" if self.role == "referee" else "self, me and the player's input"
            self._error = BrokenRuleError(f"{error}{where}\n  The method must take {wanted}.")
            return

        if separation:
            self._coroutine = separation.with_generators(self._coroutine, self._private, self.index)
        self.resume(None)

    def deliver(self, sender: int, message: Message) -> None:
        if self.waiting_for == sender:
            self.resume(message)
        elif sender not in self._inbox:
            self._inbox[sender] = message
        else:
            self._backlog.setdefault(sender, deque()).append(message)

    def resume(self, value: Any) -> int | None:
        """Run until the player next waits, returns or fails, and say what it waits for."""
        try:
            self.waiting_for = self._coroutine.send(value)
            if type(self.waiting_for) is not int:
                self._coroutine.throw(BrokenRuleError("a player can await only me.recv, me.call and me.late_input"))
        except StopIteration as stop:
            self.waiting_for = None
            self.output = stop.value
        except (Exception, SystemExit) as error:
            self.waiting_for = None
            if not self._error:
                self._error = error
        return self.waiting_for

    def fault(self) -> Fault | None:
        """What went wrong, if anything. Ask only once nothing more can arrive."""
        if self._error:
            return Fault(is_stuck=False, text=explain(self._error))

        if self.waiting_for is not None:
            awaited = "the late input" if self.waiting_for == LATE else self._cast.label(self.waiting_for)
            where = where_waiting(self._coroutine)
            hint = "" if self.waiting_for == LATE else f"\n  Each me.recv(...) needs its own me.send(...) by {awaited}."
            return Fault(is_stuck=True, text=f"deadlock: waits for {awaited}, who sends no more{where}{hint}")

        if self.calls_not_awaited:
            where = where_defined(method_for(self._protocol, self.role))
            return Fault(is_stuck=False, text=f"{_MISSING_AWAIT}{where}")

        must_send = self._speaks_once and self.role != "referee"
        if self.index == self._cast.output_seat and self.output is None:
            omission = "returned no output. This player gives the answer, so its method must end with `return`"
        elif must_send and not self._why_silenced:  # its one message would have silenced it
            omission = f"sent nothing: {self._cast.rule}"
        else:
            return None
        return Fault(is_stuck=False, text=omission + where_defined(method_for(self._protocol, self.role)))
