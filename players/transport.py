"""How frames reach the hosts, and the transport that stays in one process."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Mapping, Sequence

from .host import Host


class Transport(ABC):
    """Hosts numbered from 0. Each answers every frame with exactly one, in order."""

    @abstractmethod
    def __init__(self, names: Sequence[str], pathless: Mapping[str, type]) -> None: ...

    @abstractmethod
    def send(self, host: int, frame: bytes) -> None: ...

    @abstractmethod
    def receive(self) -> tuple[int, bytes]: ...

    @abstractmethod
    def process_id(self, host: int) -> int | None: ...

    @abstractmethod
    def close(self) -> None: ...


class LocalTransport(Transport):
    """The same hosts and the same frames as over ZeroMQ, by function call."""

    def __init__(self, names: Sequence[str], pathless: Mapping[str, type]) -> None:
        self._hosts = [Host(pathless) for _ in names]
        self._frames: deque[tuple[int, bytes]] = deque()

    def send(self, host: int, frame: bytes) -> None:
        self._frames.append((host, frame))

    def receive(self) -> tuple[int, bytes]:
        host, frame = self._frames.popleft()
        return host, self._hosts[host].answer(frame)

    def process_id(self, host: int) -> None:
        return None

    def close(self) -> None:
        self._frames.clear()
