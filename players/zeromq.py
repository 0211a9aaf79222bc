"""The default transport: a process for each host, joined to the dealer by a ZeroMQ socket."""

import os
import secrets
import signal
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, suppress

import zmq

from .._errors import InputError, RunError
from . import wire
from .transport import Transport

_POLL_MILLISECONDS = 100
# Players run side by side, so each would only slow the others with a thread pool of its own.
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class ZmqTransport(Transport):
    def __init__(self, names: Sequence[str], pathless: Mapping[str, type]) -> None:
        self._names = names
        # An identity doubles as a password, since other users of this machine can reach a loopback port.
        self._identities = [secrets.token_hex(16).encode() for _ in names]
        self._hosts = {identity: host for host, identity in enumerate(self._identities)}
        self._processes: list[subprocess.Popen[bytes]] = []
        pickled = _pickle(pathless)
        self._context = zmq.Context()
        self._socket = self._context.socket(zmq.ROUTER)
        self._socket.linger = self._socket.sndhwm = self._socket.rcvhwm = 0
        self._socket.rcvtimeo = _POLL_MILLISECONDS
        try:
            # The socket's folder is needed only until all have connected, so a killed dealer leaves none.
            with ExitStack() as folders:
                address = self._bind(folders)
                for _ in names:
                    self._processes.append(_launch())
                for process, identity in zip(self._processes, self._identities, strict=True):
                    _brief(process, wire.pack([address, identity, pickled]))
                for _ in names:
                    self.receive()
        except BaseException:
            self.close()
            raise

    def send(self, host: int, frame: bytes) -> None:
        self._socket.send_multipart([self._identities[host], frame], copy=False)

    def receive(self) -> tuple[int, bytes]:
        while True:
            try:
                identity, *frames = self._socket.recv_multipart()
            except zmq.Again:
                self._check_alive()
                continue
            if identity in self._hosts:
                return self._hosts[identity], frames[0]

    def process_id(self, host: int) -> int:
        return self._processes[host].pid

    def close(self) -> None:
        for process in self._processes:
            process.kill()
        for process in self._processes:
            process.wait()
            with suppress(OSError):
                process.stdin.close()  # pyright: ignore[reportOptionalMemberAccess]
        self._context.destroy(linger=0)

    def _bind(self, folders: ExitStack) -> str:
        if zmq.has("ipc") and os.name == "posix":
            # This fails where the temporary folder's path is too long for a socket.
            with suppress(zmq.ZMQError, OSError):
                folder = folders.enter_context(tempfile.TemporaryDirectory(prefix="commbits-"))
                self._socket.bind(address := f"ipc://{folder}/dealer")
                return address
        return f"tcp://127.0.0.1:{self._socket.bind_to_random_port('tcp://127.0.0.1')}"

    def _check_alive(self) -> None:
        for name, process in zip(self._names, self._processes, strict=True):
            if (status := process.poll()) is not None:
                how = f"exit status {status}" if status >= 0 else f"signal {-status}, {signal.strsignal(-status)}"
                raise RunError(f"The process of {name} died ({how}).")


def _pickle(pathless: Mapping[str, type]) -> bytes:
    if not pathless:
        return b""
    import cloudpickle

    try:
        return cloudpickle.dumps(dict(pathless))
    except Exception as error:
        names = ", ".join(cls.__name__ for cls in pathless.values())
        raise InputError(f"{names} cannot be sent to a player's process ({error}). Move it to a file.") from None


def _launch() -> subprocess.Popen[bytes]:
    search_path = os.pathsep.join(os.path.abspath(entry) for entry in sys.path)
    return subprocess.Popen(
        [sys.executable, "-P", "-u", "-m", f"{__package__}.process"],
        stdin=subprocess.PIPE,
        stdout=2,  # what a player prints must not mix with results
        env={**_ONE_THREAD, **os.environ, "PYTHONPATH": search_path},
        start_new_session=True,  # Ctrl-C is for the dealer, who then ends the players
    )


def _brief(process: subprocess.Popen[bytes], briefing: bytes) -> None:
    assert process.stdin
    with suppress(BrokenPipeError):  # a dead player is reported by `receive`
        process.stdin.write(len(briefing).to_bytes(8) + briefing)
        process.stdin.flush()
