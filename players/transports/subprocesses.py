"""Start this package's helper programs so that they never outlive the process that started them."""

import ctypes
import os
import queue
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from typing import IO

Process = subprocess.Popen[bytes]
# They run side by side, so each would only slow the others with a thread pool of its own.
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# So that `hash`, and the order of a set of strings, are the same in every process of every run.
SAME_HASHES = {"PYTHONHASHSEED": "0"}
_SIGNAL_AT_PARENTS_DEATH = 1  # Linux's PR_SET_PDEATHSIG
_STDIN, _STDOUT, _STDERR = 0, 1, 2
_HEADER_BYTES = 8  # a parcel is its length in this many bytes, and then its contents


def launch(module: str, *, answers: bool = False, captures_printing: bool = False) -> Process:
    """Run a module as a helper. It reads parcels on standard input and, with `answers`, writes on standard output.

    With `captures_printing`, its standard error is a pipe, which the caller must keep reading.
    """
    search_path = os.pathsep.join(os.path.abspath(entry) for entry in sys.path)
    return Process(
        [sys.executable, "-P", "-u", "-m", module],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE if answers else _STDERR,  # what a player prints must not mix with results
        stderr=subprocess.PIPE if captures_printing else None,
        env={**_ONE_THREAD, **os.environ, **SAME_HASHES, "PYTHONPATH": search_path},
        start_new_session=True,  # Ctrl-C is for the dealer, who then ends the others
    )


def write_parcel(pipe: IO[bytes] | None, parcel: bytes) -> None:
    assert pipe
    with suppress(BrokenPipeError):  # whoever waits for the answer reports the death
        pipe.write(len(parcel).to_bytes(_HEADER_BYTES))
        pipe.write(parcel)
        pipe.flush()


def read_parcel(pipe: IO[bytes] | None) -> bytes | None:
    """The next parcel, or None once the other end has gone."""
    assert pipe
    header = pipe.read(_HEADER_BYTES)
    size = int.from_bytes(header)
    parcel = pipe.read(size)

    is_whole = len(header) == _HEADER_BYTES and len(parcel) == size
    return parcel if is_whole else None


def die_with_parent() -> None:
    """Have Linux kill this process when its parent ends. That works even while it is stuck in C code."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_SIGNAL_AT_PARENTS_DEATH, signal.SIGKILL, 0, 0, 0)


def pipe_from_parent() -> IO[bytes]:
    """In a helper: its standard input, which a user's code must not read."""
    die_with_parent()
    pipe = os.fdopen(os.dup(_STDIN), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), _STDIN)
    return pipe


def pipe_to_parent() -> IO[bytes]:
    """In a helper: its standard output. What a user's code prints goes to standard error instead."""
    pipe = os.fdopen(os.dup(_STDOUT), "wb")
    os.dup2(_STDERR, _STDOUT)
    return pipe


def parcels_from_parent() -> "queue.SimpleQueue[bytes]":
    """In a helper: a queue of the parcels that arrive.

    The pipe closes when the parent ends, however it ends, and then this process exits.
    """
    parcels: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    pipe = pipe_from_parent()

    def listen() -> None:
        while (parcel := read_parcel(pipe)) is not None:
            parcels.put(parcel)
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    return parcels


def stop(processes: list[Process]) -> None:
    for process in processes:
        process.kill()
    for process in processes:
        process.wait()
        for pipe in (process.stdin, process.stdout):
            if pipe:
                with suppress(OSError):
                    pipe.close()


def cause_of_death(status: int) -> str:
    """An exit status in words. A negative one stands for the signal that ended the process."""
    if status >= 0:
        return f"exit status {status}"
    return f"signal {-status}, {signal.strsignal(-status)}"
