"""The class that a protocol extends."""

import inspect
from collections.abc import Coroutine
from functools import lru_cache
from typing import TYPE_CHECKING, Any, ClassVar

from pydantic import Field

from .._component import Component
from .cast import Cast
from .problem import Problem
from .record import Record

if TYPE_CHECKING:
    from .player import Player


class Protocol(Component):
    """The class that every protocol extends. A subclass has one `async` method for each kind of player.

    Each method is named after the player's role, such as `alice`, `bob`, `referee` or `vertex`. A method called
    `player` serves every role that has no method of its own. The method receives a `Player` and that player's input,
    and returns the output if this player gives it. A referee has no input, so its method may leave that argument out.

    Declare each parameter as an annotated attribute, such as `length: int = 4`. A config can then set it, and it
    cannot be changed afterwards.

    Where many players each send one message to a referee, a protocol may also compute their messages all at once, for
    speed. See `Crowd`.

    Attributes
    ----------
    problem : class or str, optional
        The problem that it solves: a class, a catalogue name, or the name of a class of your own. A config that pairs
        it with another problem is refused. If you name none, the protocol may be run on any problem.
    inner_problem : class or str, optional
        For a reduction with a parameter of the type `Protocol`: the problem that this inner protocol solves, as a class
        or a name. A config can then name that problem's protocols. By default it is the config's own problem.

    Examples
    --------
    Alice sends a prefix of her string, and Bob compares it with his own.

    >>> import commbits
    >>> from commbits import Protocol
    >>> class Prefix(Protocol):
    ...     problem = "equality"
    ...     length: int = 4
    ...     async def alice(self, me, x):
    ...         me.send("bob", x[: self.length])
    ...     async def bob(self, me, y):
    ...         message = await me.recv("alice")
    ...         return int(message.bits(self.length) == y[: self.length])
    >>> config = {"problem": {"name": "equality", "n": 16, "distribution": "hard"}, "protocol": Prefix(length=16)}
    >>> (point,) = commbits.run(config, trials=4, transport="local").points
    >>> point.successes, point.bits.max
    (4, 16)
    """

    problem: ClassVar[type[Problem] | str | None] = None
    """The problem that it solves, as a class, a catalogue name or the name of a class of your own.

    Without one, it may be run on any.
    """

    inner_problem: ClassVar[type[Problem] | str | None] = None
    """The problem that a parameter of the type `Protocol` solves, if it is not the config's own."""

    def check(self, known: Record) -> None:
        """Override this to refuse sizes at which the protocol cannot run, by raising ValueError.

        It is called before any trial, with the public parameters that the players will see as `me.known`.
        """


class Wrapper(Protocol):
    """A protocol for any problem, which runs another protocol for the same one."""

    protocol: Protocol = Field(description="any protocol for the same problem")

    def check_cast(self, cast: Cast) -> None:
        """Raise ValueError if it cannot run in this model."""


def method_for(protocol: Protocol | type[Protocol], role: str) -> Any:
    """The method that plays this role, or None."""
    return getattr(protocol, role, None) or getattr(protocol, "player", None)


def start_playing(protocol: Protocol, me: "Player", given: Any) -> Coroutine[Any, Any, Any]:
    """The coroutine of one player, which has not run yet."""
    method = method_for(protocol, me.role)
    if me.role == "referee" and _takes_no_input(method):
        return method(me)
    return method(me, given)


def roles_in(cast: Cast) -> list[str]:
    return [*cast.named, cast.crowd_role] if cast.crowd else list(cast.named)


def check_protocol(protocol: Protocol, cast: Cast, known: Record) -> None:
    """Raises ValueError unless the protocol has a method for each role, and accepts these sizes."""
    for role in roles_in(cast):
        if inspect.iscoroutinefunction(method_for(protocol, role)):
            continue
        if role == "player" and method_for(protocol, "alice"):
            raise ValueError(f"this protocol is for two players, not {cast.size}")
        arguments = "self, me" if role == "referee" else "self, me, given"
        remedy = ". Put `async` before its `def`" if inspect.isfunction(getattr(type(protocol), role, None)) else ""
        raise ValueError(f"{type(protocol).__name__} needs a method `async def {role}({arguments})`{remedy}")

    if isinstance(protocol, Wrapper):
        protocol.check_cast(cast)
        check_protocol(protocol.protocol, cast, known)
    protocol.check(known)


def _takes_no_input(method: Any) -> bool:
    """Every trial asks, and `inspect` is slow, so the answer for a plain method is kept."""
    if inspect.ismethod(method):
        return _parameter_count(method.__func__) == 2
    return len(inspect.signature(method).parameters) == 1


@lru_cache(maxsize=64)
def _parameter_count(function: Any) -> int:
    return len(inspect.signature(function).parameters)
