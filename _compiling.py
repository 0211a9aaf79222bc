"""How a command learns that kernels are being compiled, in its own process or in any that it started.

The command puts a folder's name in the environment. While a process compiles, it keeps a file there, named by its id.
The folder is made only then, so a run that compiles nothing writes nothing.
"""

import os
import secrets
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_VARIABLE = "COMMBITS_COMPILING"


@contextmanager
def collecting_marks() -> Iterator[None]:
    folder = None
    with suppress(OSError):  # with no folder for temporary files, compiling goes unannounced
        folder = os.environ[_VARIABLE] = os.path.join(
            tempfile.gettempdir(), f"commbits-compiling-{secrets.token_hex(8)}"
        )
    try:
        yield
    finally:
        if folder:
            os.environ.pop(_VARIABLE, None)
            shutil.rmtree(folder, ignore_errors=True)


def mark(is_busy: bool) -> None:
    """Say whether this process is compiling, if a command is there to hear it."""
    if not (folder := os.environ.get(_VARIABLE)):
        return
    own = Path(folder, str(os.getpid()))
    with suppress(OSError):
        if is_busy:
            own.parent.mkdir(mode=0o700, exist_ok=True)
            own.touch()
        else:
            own.unlink()


def is_compiling() -> bool:
    try:
        marks = os.listdir(os.environ[_VARIABLE])
    except (KeyError, OSError):
        return False
    return any(_is_alive(int(name)) for name in marks if name.isdigit())


def _is_alive(process_id: int) -> bool:
    """A process that was killed leaves its mark behind."""
    if os.name != "posix":
        return True
    try:
        os.kill(process_id, 0)  # signal 0 only asks
    except OSError:
        return False
    return True
