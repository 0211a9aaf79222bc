"""Who takes part in a problem, and who may speak to whom."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, get_args

Model = Literal["two-party", "simultaneous", "message-passing", "blackboard"]
Who = str | int

BOARD = -1
RULES: dict[Model, str] = {
    "two-party": "each player sends only to the other",
    "simultaneous": "each player sends exactly one message, to the referee, who sends none",
    "message-passing": "each message goes to one other player",
    "blackboard": 'every message goes to "board", where all can read it',
}


@dataclass(frozen=True)
class Cast:
    """The players have seats 0, 1, …: first the crowd, whose members are known by number, then the named."""

    model: Model
    output: Who
    named: tuple[str, ...] = ()
    crowd: int = 0
    crowd_role: str = "player"

    def __post_init__(self) -> None:
        if self.model not in get_args(Model):
            raise ValueError(f"the model is one of {', '.join(get_args(Model))}, not {self.model!r}")
        if self.model == "simultaneous" and self.named[-1:] != ("referee",):
            raise ValueError('in the simultaneous model the last named player is "referee"')
        if self.model == "two-party" and self.size != 2:
            raise ValueError(f"the two-party model has two players, not {self.size}")
        if self.seat(self.output) in (None, BOARD):
            raise ValueError(f"the player who outputs, {self.output!r}, is not in the cast")

    @staticmethod
    def two_party(output: str = "bob") -> Cast:
        return Cast("two-party", output, ("alice", "bob"))

    @staticmethod
    def in_a_row(players: int) -> Cast:
        """Players who pass messages, of whom the last outputs. Two of them are Alice and Bob."""
        return Cast.two_party() if players == 2 else Cast("message-passing", players - 1, crowd=players)

    @cached_property
    def size(self) -> int:
        return self.crowd + len(self.named)

    @cached_property
    def output_seat(self) -> int:
        return self.output if isinstance(self.output, int) else self._named_seats[self.output]

    @cached_property
    def _named_seats(self) -> dict[str, int]:
        return {"board": BOARD} | {name: self.crowd + place for place, name in enumerate(self.named)}

    def seat(self, who: Any) -> int | None:
        if isinstance(who, str):
            return self._named_seats.get(who)
        return int(who) if hasattr(who, "__index__") and 0 <= who < self.size else None

    def role(self, seat: int) -> str:
        return self.crowd_role if seat < self.crowd else self.named[seat - self.crowd]

    def label(self, seat: int) -> str:
        if seat == BOARD:
            return "board"
        return f"{self.crowd_role} {seat}" if seat < self.crowd else self.role(seat)

    def forbids(self, sender: Any, receiver: Any) -> Any:
        """Whether the model forbids this link. Takes two seats, or two arrays of them."""
        if self.model == "blackboard":
            return receiver != BOARD
        if self.model == "simultaneous":
            return (receiver != self.size - 1) | (sender == receiver)
        return (receiver == sender) | (receiver < 0) | (receiver >= self.size)

    @property
    def rule(self) -> str:
        return f"in the {self.model} model {RULES[self.model]}"
