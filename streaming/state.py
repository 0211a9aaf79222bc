"""What every streaming algorithm's memory can do, whether its stream is of edges or of items."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any

from ..coding.bits import Bits
from ..coding.reader import Reader
from ..coding.writer import Writer


class State(ABC):
    """Only what `write` writes passes from player to player, and that is the algorithm's space."""

    @abstractmethod
    def update(self, things: Any, weights: Any, /) -> None:
        """Take the next updates."""

    def next_pass(self) -> None:  # noqa: B027 (an algorithm with one pass needs none)
        """The stream has ended, and will start again."""

    @abstractmethod
    def write(self, writer: Writer) -> None:
        """Write the whole state, in a form from which `read` can restore it."""

    @abstractmethod
    def read(self, reader: Reader) -> None:
        """Become the memory that wrote these bits. It is called only on a fresh one."""

    @abstractmethod
    def output(self) -> Any:
        """The answer, after the last pass."""

    def metrics(self) -> Mapping[str, float]:
        """Figures to report, after `output`."""
        return {}


def written(memory: State) -> Bits:
    """The memory's state, as it would pass to the next player."""
    writer = Writer()
    memory.write(writer)
    return writer.finish()
