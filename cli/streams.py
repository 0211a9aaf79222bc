"""Standard output and error that never raise, so that a command's work ends in order whatever they lead to."""

import codecs
import io
import os
import sys
import time
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from . import exit_codes

_SPELL_OUT = "commbits.spell-out"
_SPELLINGS = {
    "−": "-",
    "–": "-",
    "×": "x",
    "·": "*",
    "÷": "/",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "√": "sqrt",
    "²": "^2",
    "³": "^3",
    "δ": "delta",
    "ε": "epsilon",
    "Ω": "Omega",
    "→": "->",
    "∖": "\\",
    # A trace's lines and arrows, in one column each.
    **dict.fromkeys("┌┐└┘├╔╗╚╝┏┓┗┛", "+"),
    **dict.fromkeys("│║┃", "|"),
    **dict(zip("─═━▶◀↺", "-==><@", strict=True)),
}


class _Outlet(io.RawIOBase):
    """Passes bytes on until a write fails. Then it remembers the failure, and drops the rest."""

    def __init__(self, target: Any) -> None:
        self._target = target
        self.failure: OSError | None = None

    def write(self, data: Any) -> int:
        while self.failure is None:
            try:
                written = self._target.write(data)
            except OSError as error:
                self.failure = error
                break
            if written is not None:
                return written
            time.sleep(0.01)  # a non-blocking pipe is full for now
        return len(data)

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._target.fileno()

    def isatty(self) -> bool:
        return self._target.isatty()


@contextmanager
def guarded_streams() -> Iterator[None]:
    """Guard standard output and error for a whole command, and then exit.

    If output was lost, exit code 0 becomes one that says so. Any other code says more, and stays.
    """
    codecs.register_error(_SPELL_OUT, _spell_out)
    # Players print from processes of their own, which must not fail on a letter that the encoding lacks either.
    encoding, _, _ = os.environ.get("PYTHONIOENCODING", "").partition(":")
    os.environ["PYTHONIOENCODING"] = f"{encoding}:backslashreplace"
    sys.stdout = _guarded(sys.stdout, descriptor=1)
    sys.stderr = _guarded(sys.stderr, descriptor=2)

    code = 0
    try:
        yield
    except SystemExit as stop:
        code = stop.code

    code_for_lost_output = _account_for_output()
    sys.exit(code or code_for_lost_output)


def is_closed_pipe(stream: Any) -> bool:
    return isinstance(_failure(stream), BrokenPipeError)


def _account_for_output() -> int:
    """The exit code for output that was lost, or 0. Unless a pipe was closed, the loss is also explained."""
    if is_closed_pipe(sys.stdout):
        return exit_codes.CLOSED_PIPE

    failure = _failure(sys.stdout)
    if failure is not None:
        print(
            f"Error: cannot write to standard output: {failure.strerror}. The output is incomplete, but what --out "
            "stored is intact. Make room, or send the output elsewhere, and run the same command again.",
            file=sys.stderr,
        )
        return exit_codes.FAILED

    return exit_codes.CLOSED_PIPE if is_closed_pipe(sys.stderr) else 0


def _failure(stream: Any) -> OSError | None:
    stream.flush()
    buffer = getattr(stream, "buffer", None)
    outlet = getattr(buffer, "raw", None)
    return outlet.failure if isinstance(outlet, _Outlet) else None


def _guarded(stream: Any, descriptor: int) -> Any:
    if stream is None:
        # It was closed, as by `2>&-`. Left so, the next file opened would take its number, and get what players print.
        os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
        os.set_inheritable(descriptor, True)
        outlet = _Outlet(io.FileIO(descriptor, "w", closefd=False))
        encoding = "utf-8"
    elif isinstance(stream, io.TextIOWrapper) and (stream is sys.__stdout__ or stream is sys.__stderr__):
        stream.flush()
        outlet = _Outlet(getattr(stream.buffer, "raw", stream.buffer))
        encoding = stream.encoding
    else:
        return stream  # a Python caller's own, such as a notebook's
    return io.TextIOWrapper(io.BufferedWriter(outlet), encoding, errors=_SPELL_OUT, line_buffering=True)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """ASCII for a letter that the console's encoding lacks."""
    assert isinstance(error, UnicodeEncodeError)
    resume_at = error.start + 1
    return _in_ascii(error.object[error.start]), resume_at


def _in_ascii(letter: str) -> str:
    if letter in _SPELLINGS:
        return _SPELLINGS[letter]

    # Decomposed, é is e and an accent, and ½ is 1⁄2 with a slash that ASCII lacks.
    decomposed = unicodedata.normalize("NFKD", letter).replace("⁄", "/")
    unadorned = decomposed.encode("ascii", "ignore").decode()
    if unadorned:
        return unadorned
    return letter.encode("ascii", "backslashreplace").decode()
