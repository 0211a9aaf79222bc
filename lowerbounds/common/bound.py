"""What a bound is, and what it may know of a run."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

Kind = Literal["proved", "shape", "baseline", "guarantee", "limit", "mean", "conjecture"]


@dataclass(frozen=True)
class Conduct:
    """How a protocol behaved over all its trials.

    A problem's `bounds` method is given one, and reads it to say which bounds apply. The default meets every
    assumption about rounds and about who speaks first.

    Parameters
    ----------
    rounds : int, default 0
        The most rounds that any trial took.
    alice_first : bool, default True
        Whether nobody but the first player ever sent before receiving.
    delta : float, default 0.01
        The error rate that shapes are drawn for: the protocol's own `delta`, where it has one.
    protocol : mapping, optional
        The protocol's name and parameters, as in the results.
    alice_waits : bool, default False
        Whether the first player never sent before receiving. Where both players open, this and `alice_first` are false.
    one_message_a_turn : bool, default True
        Whether no player ever sent two messages to one receiver in one round. Where some pairs of inputs never occur,
        the way that bits are cut into messages can say something, which a protocol tree cannot.
    uneven_rounds : tuple of int, default ()
        The rounds, among the first 16, that had several messages in one trial and another number of them in another.

    Examples
    --------
    A bound for one-way protocols says nothing of a run in which Bob replied:

    >>> from commbits import Bound, Conduct
    >>> def bounds(conduct):
    ...     return [Bound("one-way", "shape", 64, "Ω(n) bits, one way.", applies=conduct.one_way)]
    >>> bounds(Conduct(rounds=1))[0].applies
    True
    >>> bounds(Conduct(rounds=2))[0].applies
    False
    """

    rounds: int = 0
    alice_first: bool = True
    delta: float = 0.01
    protocol: Mapping[str, Any] = field(default_factory=dict)
    alice_waits: bool = False
    one_message_a_turn: bool = True
    uneven_rounds: tuple[int, ...] = ()

    @property
    def one_way(self) -> bool:
        """Whether only the first player opened, and no trial took more than one round."""
        return self.alice_first and self.rounds <= 1


@dataclass(frozen=True)
class Bound:
    """A figure to set beside a measured one. A problem's `bounds` method returns a list of them.

    Parameters
    ----------
    name : str
        What the results call it.
    kind : {"proved", "shape", "baseline", "guarantee", "limit", "mean", "conjecture"}
        `proved` holds at this size; `shape` is an Ω() with constant 1; `baseline` is the trivial protocol.
        `guarantee` is the least that a metric may be in any trial, and `limit` the same as sizes grow.
        `mean` is the least that the expected value may be, of a metric between 0 and 1.
        A `conjecture` is tested as a proved bound is, but to fall below it refutes it, and is no error.
    value : float or callable
        A number, or a non-decreasing function of the success probability, from 0 to 1.
    statement : str
        The bound in words.
    measure : str, default "bits"
        What it limits: `bits`, `player_bits`, `round_bits`, `rounds`, or a metric such as `state_bits`.
    applies : bool, default True
        Whether its assumptions held, as `Conduct` tells. A bound that does not apply is never violated.
    share : str, optional
        A metric between 0 and 1 whose mean is passed to `value`, in place of the success.
    source : str, optional
        Whose idea it is, and whose statement.

    Examples
    --------
    To name a uniform 8-bit number with probability p takes 8 + log₂ p bits:

    >>> import math
    >>> from commbits import Bound
    >>> def bits_needed(success):
    ...     return max(8 + math.log2(success), 0) if success > 0 else 0
    >>> counting = Bound("counting", "proved", bits_needed, "Success p needs 8 + log₂ p bits.")
    >>> counting.at(0.25)
    6.0
    >>> Bound("send-all", "baseline", 8, "Alice sends her number.").at(0.25)
    8.0
    """

    name: str
    kind: Kind
    value: float | Callable[[float], float]
    statement: str
    measure: str = "bits"
    applies: bool = True
    share: str | None = None
    source: str = ""

    def at(self, success: float) -> float:
        """The bound's value at this success probability."""
        if callable(self.value):
            return float(self.value(success))
        return float(self.value)


def binary_entropy(p: float) -> float:
    return -sum(q * math.log2(q) for q in (p, 1 - p) if q > 0)


def information_to_guess(success: float) -> float:
    """Fano's inequality: the bits of information needed to guess a uniform bit this often."""
    return 1 - binary_entropy(success) if success > 0.5 else 0.0
