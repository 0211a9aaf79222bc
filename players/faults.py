"""Say what went wrong in a player's code, and on which of the user's own lines."""

import inspect
import linecache
import traceback
from enum import IntEnum
from types import CodeType, FrameType
from typing import Any, NamedTuple

from .._component import Component
from .._origins import is_bundled, is_library_file
from .record import Record

_LABEL_HINT = 'Coins need a label, as in me.public("hash").bits(3) or me.private("guess").bits(3).'
_HINTS = {
    "'generator' object has no attribute": (
        'Is `await` missing before me.recv(...) or me.late_input()? Write, for example, (await me.recv("alice")).bit().'
    ),
    "_PendingCall": "Is `await` missing before me.call(...)?",
    "NoneType can't be used in 'await'": "me.send(...) returns at once and takes no `await`.",
    "'NoneType' object can't be awaited": "me.send(...) returns at once and takes no `await`.",
    "'Message' has no len()": "A receiver is not told a message's length. Send it, if it is needed.",
    "'Message' object is not": "Read from a message first, as in message.bits(n) or message.uint(width).",
    "a message is Bits or a Writer": (
        "Send Bits(values) for a list or an array of 0s and 1s, Bits.uint(value, width) for a number, "
        "or Writer().uints(values, width) for several numbers."
    ),
    "read past the end of a message": "The receiver may read only what was sent. Check that both use the same widths.",
    "'Actor' object has no attribute": (
        "`me` has send, recv, call, late_input, public, private and note. The problem's parameters are in me.known."
    ),
    "Player.send() missing": 'Name the receiver and then the message, as in me.send("bob", bits).',
    "Player.recv() missing": 'Name the sender, as in await me.recv("alice").',
    "Player.public() missing": _LABEL_HINT,
    "Player.private() missing": _LABEL_HINT,
}


class BrokenRuleError(Exception):
    """A player did what the model forbids."""


class RunawayError(BaseException):
    """A player sends without end. It is no `Exception`, so that it passes through that player's loops."""


class Fault(NamedTuple):
    """What went wrong with one player."""

    is_stuck: bool
    """Whether the player is merely left waiting, which may be another's doing."""
    text: str


class TrialFault(NamedTuple):
    """A `Fault`, with where in a batch it happened. It travels as a plain list."""

    trial: int
    seat: int
    is_stuck: bool
    text: str


class _Origin(IntEnum):
    """Whose code a line is. The lower the number, the more use the line is to the user."""

    USER = 0
    BUNDLED = 1
    LIBRARY = 2
    MACHINERY = 3


class _Step(NamedTuple):
    """One entry of a call stack."""

    frame: FrameType
    line: int


def explain(error: BaseException) -> str:
    """The error's text, the line to blame, and a hint if the mistake is a common one."""
    speaks_for_itself = isinstance(error, BrokenRuleError | RunawayError)
    text = str(error) if speaks_for_itself else f"{type(error).__name__}: {error}"

    if getattr(error, "code", None) == "model-field-missing-annotation":
        # Pydantic's own advice is about its settings.
        text = f"{str(error).partition('. All model fields')[0]}. Give each parameter a type, as in `count: int = 3`."

    stack = [_Step(frame, line) for frame, line in traceback.walk_tb(error.__traceback__)]
    hints = "".join(f"\n  {hint}" for symptom, hint in _HINTS.items() if symptom in text)
    if isinstance(error, AttributeError) and (hint := _attribute_hint(error, stack)):
        hints += f"\n  {hint}"
    if isinstance(error, SyntaxError) and error.filename and error.lineno:
        # No frame of that file ever ran.
        return f"{text}\n  at {error.filename}, line {error.lineno}\n    {(error.text or '').strip()}".rstrip()
    return text + _blame(stack) + hints


def _attribute_hint(error: AttributeError, stack: list[_Step]) -> str | None:
    """For the slips that the error's text alone does not give away."""
    if inspect.isroutine(error.obj) and error.obj.__name__ in ("public", "private"):
        return _LABEL_HINT
    if isinstance(error.obj, Component):
        for step in stack:
            known = getattr(step.frame.f_locals.get("me"), "known", None)
            if isinstance(known, Record) and error.name in vars(known):
                return f"Did you mean me.known.{error.name}? `self` has only the protocol's own parameters."
    return None


def where_waiting(coroutine: Any) -> str:
    """Quote the line at which a coroutine is paused."""
    stack = []
    while coroutine is not None:
        if frame := getattr(coroutine, "cr_frame", None):
            stack.append(_Step(frame, frame.f_lineno))
        coroutine = getattr(coroutine, "cr_await", None)
    return _blame(stack)


def where_defined(method: Any) -> str:
    """Quote the first line of a method."""
    function = inspect.unwrap(method)
    return _quote(function.__code__, function.__globals__, function.__code__.co_firstlineno)


def _blame(stack: list[_Step]) -> str:
    """Quote the deepest line of the user's own, or failing that of a protocol."""
    if not stack:
        return ""
    deepest_first = reversed(stack)
    frame, line = min(deepest_first, key=lambda step: _origin_of(step.frame))
    return _quote(frame.f_code, frame.f_globals, line)


def _origin_of(frame: FrameType) -> _Origin:
    module = frame.f_globals.get("__name__", "")
    if is_bundled(module):
        _, _, name_in_package = module.partition(".")
        is_machinery = name_in_package.startswith(("players.", "coding."))
        return _Origin.MACHINERY if is_machinery else _Origin.BUNDLED
    return _Origin.LIBRARY if is_library_file(frame.f_code.co_filename) else _Origin.USER


def _quote(code: CodeType, namespace: dict[str, Any], line: int) -> str:
    file = code.co_filename
    if file == "<dynamic-code>":
        # Code that travelled by cloudpickle has lost its file's name, and a notebook cell never had one.
        file = namespace.get("__file__", code.co_qualname)

    source = linecache.getline(file, line).strip()
    return f"\n  at {file}, line {line}\n    {source}".rstrip()
