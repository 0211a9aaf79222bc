"""A player's side of a run on another host."""

import logging
import time
from pathlib import Path

import zmq
from zmq.utils.monitor import recv_monitor_message

from .._errors import RunError
from .._version import VERSION
from . import wire
from .classes import TrustedClasses
from .host import Host
from .keys import Keys, keep_watch, tcp_address

_BYE = wire.pack(["bye"])


def join(address: str, key: Path, role: str | None, files: list[Path], wait: float) -> str:
    """Play until the dealer is done, and return the role that was played."""
    address, keys, host = tcp_address(address), Keys(key), Host(TrustedClasses(files))
    context = zmq.Context()
    try:
        socket = context.socket(zmq.DEALER)
        keep_watch(socket, address)
        socket.curve_serverkey = keys.public("dealer")
        socket.curve_publickey, socket.curve_secretkey = keys.public("player"), keys.secret("player")
        monitor = socket.get_monitor_socket(zmq.EVENT_HANDSHAKE_SUCCEEDED | zmq.EVENT_DISCONNECTED)
        socket.connect(address)
        _shake_hands(monitor, address, wait)
        socket.send(wire.pack(["hello", VERSION, role]))
        verdict, detail = wire.unpack(_next_frame(socket, monitor))
        if verdict != "welcome":
            raise RunError(f"The dealer refused this player: {detail}.")
        logging.getLogger("commbits").info(f"Joined as {detail}.")
        while (frame := _next_frame(socket, monitor)) != _BYE:
            socket.send(host.answer(frame), copy=False)
        if host.failure:
            raise RunError(f"This player could not play: {host.failure}")
        return detail
    finally:
        context.destroy(linger=0)


def _shake_hands(monitor: zmq.Socket, address: str, wait: float) -> None:
    logging.getLogger("commbits").info(f"Waiting for the dealer at {address}.")
    deadline = time.monotonic() + wait
    while not monitor.poll(100):
        if time.monotonic() > deadline:
            raise RunError(f"No dealer answered at {address} within {wait:g} s; --wait allows longer.")
    if recv_monitor_message(monitor)["event"] != zmq.EVENT_HANDSHAKE_SUCCEEDED:
        raise RunError(f"{address} refused the key. Use a copy of the key file of that run's dealer.")


def _next_frame(socket: zmq.Socket, monitor: zmq.Socket) -> bytes:
    while True:
        if socket.poll(100):
            if frame := socket.recv():
                return frame
        elif monitor.poll(0) and not socket.poll(200):
            raise RunError("The connection to the dealer was lost.")
