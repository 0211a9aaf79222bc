"""Who takes part in a problem, and who may speak to whom."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, get_args

Model = Literal["two-party", "simultaneous", "message-passing", "blackboard"]
Who = str | int

BOARD = -1
"""It stands in place of a seat, as the receiver of a message on the blackboard."""

RULES: dict[Model, str] = {
    "two-party": "each player sends only to the other",
    "simultaneous": "each player sends exactly one message, to the referee, who sends none",
    "message-passing": "each message goes to one other player",
    "blackboard": 'every message goes to "board", where all can read it',
}


@dataclass(frozen=True)
class Cast:
    """The players of a problem, the rule for who may send to whom, and who outputs. `Problem.cast` returns one.

    Some players have names, such as "alice". The others are known only by number, and are called the crowd. Every
    player also has a seat, which is a number from 0. The crowd takes the first seats, and the named players follow.

    Parameters
    ----------
    model : {"two-party", "simultaneous", "message-passing", "blackboard"}
        The rule for who may send to whom. In "two-party", two players send to each other. In "simultaneous", each
        player sends exactly one message to a referee. In "message-passing", any player may send to any other. In
        "blackboard", every message goes to a board that all can read.
    output : str or int
        The name or the seat of the player who outputs.
    named : tuple of str, optional
        The players who have names. Each name is also that player's role, which names the protocol's method for it.
    crowd : int, default 0
        How many numbered players there are.
    crowd_role : str, default "player"
        The role of every numbered player.

    Raises
    ------
    ValueError
        If the model is unknown, the player who outputs is not in the cast, a two-party cast has other than two
        players, or the last named player of a simultaneous cast is not "referee".

    Examples
    --------
    Three vertices each send one message to a referee.

    >>> from commbits import Cast
    >>> cast = Cast("simultaneous", output="referee", named=("referee",), crowd=3, crowd_role="vertex")
    >>> [cast.label(seat) for seat in range(cast.size)]
    ['vertex 0', 'vertex 1', 'vertex 2', 'referee']
    >>> cast.forbids(0, 1), cast.forbids(0, cast.seat("referee"))
    (True, False)
    """

    model: Model
    output: Who
    named: tuple[str, ...] = ()
    crowd: int = 0
    crowd_role: str = "player"

    def __post_init__(self) -> None:
        object.__setattr__(self, "named", tuple(self.named))  # a list will do, though the class is frozen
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
        """Return the cast with Alice in seat 0 and Bob in seat 1. `output` names the one who outputs."""
        return Cast("two-party", output, ("alice", "bob"))

    @staticmethod
    def in_a_row(players: int) -> Cast:
        """Return a cast of numbered players who may all send to each other, and of whom the last one outputs.

        If there are just two, they are Alice and Bob.
        """
        if players == 2:
            return Cast.two_party()
        return Cast("message-passing", output=players - 1, crowd=players)

    @cached_property
    def size(self) -> int:
        """This is the number of players, the referee included."""
        return self.crowd + len(self.named)

    @cached_property
    def output_seat(self) -> int:
        """This is the seat of the player who outputs."""
        return self.output if isinstance(self.output, int) else self._named_seats[self.output]

    @cached_property
    def _named_seats(self) -> dict[str, int]:
        seats = {name: seat for seat, name in enumerate(self.named, start=self.crowd)}
        return {"board": BOARD, **seats}

    def seat(self, who: Any) -> int | None:
        """Return the seat of the player with this name or number, or None if there is none. "board" gives -1."""
        if isinstance(who, str):
            return self._named_seats.get(who)

        is_integer = hasattr(who, "__index__")  # NumPy's integers count too
        if is_integer and 0 <= who < self.size:
            return int(who)
        return None

    def role(self, seat: int) -> str:
        """Return the role of the player in this seat, such as "alice" or "vertex"."""
        return self.crowd_role if seat < self.crowd else self.named[seat - self.crowd]

    def label(self, seat: int) -> str:
        """Return what errors and traces call the player in this seat, such as "alice" or "vertex 2"."""
        if seat == BOARD:
            return "board"
        return f"{self.crowd_role} {seat}" if seat < self.crowd else self.role(seat)

    def forbids(self, sender: Any, receiver: Any) -> Any:
        """Return whether the model forbids a message from one seat to another. Each may also be an array of seats."""
        if self.model == "blackboard":
            return receiver != BOARD

        to_itself = sender == receiver
        if self.model == "simultaneous":
            referee = self.size - 1
            return to_itself | (receiver != referee)

        to_nobody = (receiver < 0) | (receiver >= self.size)
        return to_itself | to_nobody

    @property
    def rule(self) -> str:
        """This is the model's rule in words, as errors quote it."""
        return f"in the {self.model} model {RULES[self.model]}"
