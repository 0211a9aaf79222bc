"""What a problem's proof must supply for `compress` or `eliminate` to run it.

A problem's entry in the catalogue names its subclass. The analyses know only these two interfaces.
"""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, Generic, NamedTuple, TypeVar

from ..coding.coins import Coins
from ..lowerbounds.common.bound import Bound
from ..lowerbounds.common.elimination import allowed_loss
from ..players import wire
from ..players.problem import Instance, Problem
from ..players.protocol import Protocol
from ..players.runtime.simulation import Simulation
from .elimination import ALICE, EliminationStep
from .first_message import Strings

AnyProblem = TypeVar("AnyProblem", bound=Problem)


class CompressionTrial(NamedTuple):
    """One input, encoded and decoded."""

    decoded: bool
    """Whether the decoder, given only the written bits, returned the input."""
    recovered: int
    """The elements or edges that were learnt from the message alone."""
    certified_bits: float
    """What the message must have carried, for the encoding to be this short."""
    message_bits: int
    written_bits: int
    """The whole encoding, message included."""


class ExactFigure(NamedTuple):
    """A quantity of the proof that was found by listing, and not by trials."""

    name: str
    meaning: str
    value: float
    limit: float | None = None
    """The most that the proof allows."""


class CompressionArgument(ABC):
    """A proof that encodes a random input with the help of a protocol's message."""

    statement: str
    """What the decoder did, in a sentence or two, with the source."""

    @abstractmethod
    def __init__(self, problem: Any, protocol: Protocol) -> None:
        """Raises InputError if the argument does not fit this setting of the problem, or this protocol."""

    @abstractmethod
    def run_trial(self, instance: Instance, public: Coins, private: Coins) -> CompressionTrial:
        """Encode one input, and decode it from the written bits alone."""

    def bound(self, trials: Sequence[CompressionTrial]) -> Bound | None:
        """The bound on the longest message that the argument proves, if it has an explicit one."""
        return None

    def exact_figures(self) -> list[ExactFigure]:
        return []


class Board(NamedTuple):
    """The top level of one instance, as a class sees it: Alice's parts in a grid, in reading order."""

    labels: list[str]
    columns: int
    target: int
    seen_by_bob: list[int]
    """The other parts that he has copies of."""


class EliminationArgument(ABC, Generic[AnyProblem]):
    """The round-elimination lemma for the top level of one problem."""

    def __init__(self, problem: AnyProblem) -> None:
        self.problem = problem

    def check(self) -> None:
        """Raises InputError if the argument cannot be run on this setting of the problem."""

    @property
    @abstractmethod
    def silent_success(self) -> float | None:
        """The most success with no levels and no messages, or None if that is not known."""

    @property
    @abstractmethod
    def levels(self) -> int:
        """How many can still be removed. All below need at least one."""

    @property
    @abstractmethod
    def spread_over(self) -> int:
        """The number of parts among which the lemma shares the first message's bits."""

    @abstractmethod
    def remove_level(self, **step: Any) -> tuple[Problem, EliminationStep]:
        """The problem without its top level, and the step that solves it, with these fields of `EliminationStep`."""

    @abstractmethod
    def draw_alices_input(self, coins: Coins) -> Any:
        """With the law that it has in the problem."""

    @abstractmethod
    def labels(self, a: Any) -> list[str]:
        """For each part of Alice's input, a short text that depends on that part alone, such as where it points."""

    @abstractmethod
    def board(self, a: Any, b: Any, late: Any) -> Board:
        """Of the instance with Alice's input `a`, Bob's input `b` and this late input."""

    @abstractmethod
    def at_target(self, a: Any, b: Any, late: Any) -> tuple[Any, Any, Any]:
        """The same three for the smaller instance at the target. Its A is Bob's half, and its B is Alice's."""

    @abstractmethod
    def information(self, protocol: Protocol) -> float | None:
        """What this protocol's first message says about the target, or None if that is too much to enumerate."""

    def information_limit(self, message_bits: int) -> float:
        """The most that a first message of this many bits can say about the target."""
        return message_bits / self.spread_over

    def allowed_loss(self, message_bits: int) -> float:
        """The most success that the step can cost, if the first message has this many bits."""
        return allowed_loss(message_bits, self.spread_over)

    def sample_first_message(self, protocol: Protocol, public: Coins, fresh: Coins) -> tuple[Strings, list[str]]:
        """What Alice says about an input that is drawn from `fresh`, and the labels of its parts."""
        view = self.draw_alices_input(fresh.child("input"))
        labels = self.labels(view)
        cast, known = self.problem.cast(), self.problem.known()
        alice = Simulation(protocol, cast, ALICE, known, view, public, fresh.child("private"))
        # After an earlier step's guess she may fail, and has then said what she had sent so far.
        if not isinstance(protocol, EliminationStep):
            alice.raise_if_failed()
        return alice.sent(), labels


LETTERS = tuple("ABCDEFGHIJKLMNOP")


def letter_for(part: Any) -> str:
    """One of 16 letters, as the label of a part that is too long to write out."""
    return LETTERS[hashlib.sha256(wire.pack(part)).digest()[0] % len(LETTERS)]
