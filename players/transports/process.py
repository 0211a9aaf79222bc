"""The program that a player's process runs. The dealer starts it and briefs it on standard input."""

import faulthandler
import gc
import pickle
import signal

import zmq

from .. import wire
from ..runtime.garbage import seldom_collecting
from ..runtime.player_runner import PlayerRunner
from ..user_code.recipes import Classes
from .subprocesses import parcels_from_parent


def main() -> None:
    parcels = parcels_from_parent()
    address, identity = wire.unpack(parcels.get())
    if hasattr(signal, "SIGUSR1"):
        # At a timeout, the dealer has this process show where it is.
        faulthandler.register(signal.SIGUSR1, all_threads=False)

    # Only the pipe from the process that started this one is trusted with a pickle.
    runner = PlayerRunner(Classes(fetch_code=lambda: pickle.loads(parcels.get())))

    socket = zmq.Context.instance().socket(zmq.DEALER)
    socket.linger = 0  # closing does not wait for unsent messages
    socket.sndhwm = socket.rcvhwm = 0  # queues have no limit
    socket.identity = identity
    socket.connect(address)
    socket.send(wire.pack(["hello"]))

    # What is loaded by now stays for good, so the collector need not look at it again.
    gc.freeze()
    with seldom_collecting():
        while True:
            socket.send(runner.answer(socket.recv()), copy=False)


if __name__ == "__main__":
    main()
