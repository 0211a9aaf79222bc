"""The default transport: a process for each runner, joined to the dealer by a ZeroMQ socket."""

import os
import pickle
import secrets
import signal
import tempfile
import time
from collections.abc import Sequence
from contextlib import ExitStack, suppress

import zmq

from ..._errors import RunError
from .. import wire
from ..user_code.snapshot import UserCode
from .link import POLL_MILLISECONDS
from .remote_listener import RemotePlayers
from .subprocesses import Process, cause_of_death, launch, stop, write_parcel
from .transport import OutOfTimeError, Transport

_SECONDS_TO_PRINT_A_STACK = 0.2
_MORE_TO_COME = int(zmq.SNDMORE)


class ZmqTransport(Transport):
    def __init__(self, names: Sequence[str], remote: RemotePlayers | None) -> None:
        self._names, self._remote = names, remote
        remote_names = remote.names if remote else ()
        local = [runner for runner, name in enumerate(names) if name not in remote_names]

        # An identity doubles as a password, since other users of this machine can reach a loopback port.
        self._identities = {runner: secrets.token_hex(16).encode() for runner in local}
        self._runners = {identity: runner for runner, identity in self._identities.items()}
        self._processes: dict[int, Process] = {}
        self._code_token = ""

        self._context = zmq.Context()
        self._socket = self._context.socket(zmq.ROUTER)
        self._socket.linger = 0  # closing does not wait for unsent messages
        self._socket.sndhwm = self._socket.rcvhwm = 0  # queues have no limit
        self._socket.rcvtimeo = POLL_MILLISECONDS
        self._poller = zmq.Poller()
        self._poller.register(self._socket, zmq.POLLIN)
        if remote:
            self._poller.register(remote.socket, zmq.POLLIN)

        try:
            self._start_processes(local)
        except BaseException:
            self.close()
            raise

    def _start_processes(self, runners: list[int]) -> None:
        # The socket's folder is needed only until all have connected, so a killed dealer leaves none.
        with ExitStack() as folders:
            address = self._bind(folders)
            for runner in runners:
                self._processes[runner] = launch(f"{__package__}.process")
            for runner, process in self._processes.items():
                write_parcel(process.stdin, wire.pack([address, self._identities[runner]]))
            for _ in runners:
                self.receive(deadline=None)  # each says hello

    def brief(self, code: UserCode) -> None:
        if code and code.token != self._code_token:
            parcel = pickle.dumps(code)
            self._code_token = code.token
            for process in self._processes.values():
                write_parcel(process.stdin, parcel)

    def send(self, runner: int, frame: bytes) -> None:
        if runner in self._identities:
            self._socket.send(self._identities[runner], _MORE_TO_COME)
            self._socket.send(frame, copy=False)
        elif self._remote:
            self._remote.send(self._names[runner], frame)

    def receive(self, deadline: float | None) -> tuple[int, bytes]:
        while deadline is None or time.monotonic() < deadline:
            heard = self._from_anywhere(self._remote) if self._remote else self._from_this_host()
            if heard:
                return heard
        raise OutOfTimeError

    def _from_this_host(self) -> tuple[int, bytes] | None:
        """It waits on the socket itself, since to poll first would slow every round of a long conversation."""
        try:
            identity = self._socket.recv()
        except zmq.Again:
            self._check_alive()
            return None

        frame = self._socket.recv()
        if identity in self._runners:
            return self._runners[identity], frame
        while self._socket.rcvmore:  # a stranger may have sent more parts
            self._socket.recv()
        return None

    def _from_anywhere(self, remote: RemotePlayers) -> tuple[int, bytes] | None:
        ready = self._poller.poll(POLL_MILLISECONDS)
        if not ready:
            self._check_alive()
            return None

        socket, _ = ready[0]
        if socket is self._socket:
            return self._from_this_host()
        heard = remote.read()
        if not heard:
            return None
        name, frame = heard
        return self._names.index(name), frame

    def process_id(self, runner: int) -> int | None:
        return self._processes[runner].pid if runner in self._processes else None

    def show_where(self, runner: int) -> None:
        if runner in self._processes and hasattr(signal, "SIGUSR1"):
            self._processes[runner].send_signal(signal.SIGUSR1)
            time.sleep(_SECONDS_TO_PRINT_A_STACK)

    def close(self) -> None:
        stop(list(self._processes.values()))
        self._context.destroy(linger=0)

    def _bind(self, folders: ExitStack) -> str:
        if zmq.has("ipc") and os.name == "posix":
            # This fails where the temporary folder's path is too long for a socket.
            with suppress(zmq.ZMQError, OSError):
                folder = folders.enter_context(tempfile.TemporaryDirectory(prefix="commbits-"))
                address = f"ipc://{folder}/dealer"
                self._socket.bind(address)
                return address

        port = self._socket.bind_to_random_port("tcp://127.0.0.1")
        return f"tcp://127.0.0.1:{port}"

    def _check_alive(self) -> None:
        for runner, process in self._processes.items():
            status = process.poll()
            if status is not None:
                raise RunError(f"The process of {self._names[runner]} died ({cause_of_death(status)}).")
        if self._remote:
            self._remote.check_alive()
