"""Round trips by MPyC's `transfer`, between two local processes. It needs `pip install mpyc`."""

import asyncio
import subprocess
import sys
import time
from typing import NamedTuple

IN_FLIGHT, PORT = 1000, 21365


class RoundTrip(NamedTuple):
    """In seconds."""

    alone: float
    in_flight: float


def mpyc_round_trip() -> RoundTrip:
    command = [sys.executable, __file__, "--no-log", "-P", f"127.0.0.1:{PORT}", "-P", f"127.0.0.1:{PORT + 1}", "-I"]
    parties = [subprocess.Popen([*command, index], stdout=subprocess.PIPE) for index in "01"]
    times = [map(float, party.communicate(timeout=120)[0].split()[-2:]) for party in parties]
    return RoundTrip(*map(min, zip(*times, strict=True)))


def play_one_party() -> None:
    from mpyc.runtime import mpc

    # MPyC would listen on every interface.
    listen = asyncio.BaseEventLoop.create_server
    asyncio.BaseEventLoop.create_server = lambda loop, factory, **options: listen(loop, factory, "127.0.0.1", **options)

    async def seconds_a_trip(trips: int, at_once: int) -> float:
        started = time.perf_counter()
        for _ in range(trips):
            for sender in (0, 1):
                transfers = [mpc.transfer(7, senders=[sender], receivers=[1 - sender]) for _ in range(at_once)]
                await (asyncio.gather(*transfers) if at_once > 1 else transfers[0])
        return (time.perf_counter() - started) / trips / at_once

    async def both() -> None:
        await mpc.start()
        print(await seconds_a_trip(3000, 1), await seconds_a_trip(10, IN_FLIGHT))
        await mpc.shutdown()

    mpc.run(both())


if __name__ == "__main__":
    play_one_party()
