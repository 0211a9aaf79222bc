"""The program that a player's process runs. The dealer starts it and briefs it on standard input."""

import os
import pickle
import sys
import threading

import zmq

from . import wire
from .host import Host


def main() -> None:
    stdin = sys.stdin.buffer
    address, identity, pickled = wire.unpack(stdin.read(int.from_bytes(stdin.read(8))))
    threading.Thread(target=_exit_with_dealer, daemon=True).start()
    # Only the pipe from the process that started this one is trusted with a pickle.
    host = Host(pickle.loads(pickled) if pickled else {})
    socket = zmq.Context.instance().socket(zmq.DEALER)
    socket.linger = socket.sndhwm = socket.rcvhwm = 0
    socket.identity = identity
    socket.connect(address)
    socket.send(wire.pack(["hello"]))
    while True:
        socket.send(host.answer(socket.recv()), copy=False)


def _exit_with_dealer() -> None:
    """The pipe closes when the dealer ends, however it ends."""
    os.read(0, 1)
    os._exit(0)


if __name__ == "__main__":
    main()
