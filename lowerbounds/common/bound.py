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
        The failure probability δ to put into an Ω() bound. It is the protocol's own `delta`, if it has one.
    protocol : mapping, optional
        The protocol's name and parameters, as in the results.
    alice_waits : bool, default False
        Whether the first player never sent before receiving. If both players send at the start, this and
        `alice_first` are both false.
    one_message_a_turn : bool, default True
        Whether no player ever sent two messages to one receiver in one round. If some pairs of inputs never occur,
        the way in which bits are cut into messages can carry information that textbook proofs do not allow for.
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
        """Whether only the first player sent before receiving, and no trial took more than one round."""
        return self.alice_first and self.rounds <= 1


@dataclass(frozen=True)
class Bound:
    """What theory says about a figure that a run measures. A problem's `bounds` method returns a list of them.

    Parameters
    ----------
    name : str
        What the results call it.
    kind : {"proved", "shape", "baseline", "guarantee", "limit", "mean", "conjecture"}
        A `proved` bound holds at this very size. A `shape` is an Ω() bound whose unknown constant is taken as 1, so
        only its growth means anything. A `baseline` is what the obvious protocol costs. A `guarantee` is the least
        that a metric may be in any trial, and a `limit` is a guarantee that holds only as the inputs grow. A `mean`
        is the least expected value of a metric that lies between 0 and 1. A `conjecture` is tested like a proved
        bound, but a run that falls below it refutes it, and does not count as an error.
    value : float or callable
        A number, or a function that takes a success probability from 0 to 1, and never falls as that rises.
    statement : str
        The bound in words.
    measure : str, default "bits"
        What it limits: `bits`, `player_bits`, `round_bits`, `rounds`, or a metric such as `state_bits`.
    applies : bool, default True
        Whether its assumptions held, as `Conduct` tells. A bound that does not apply is never violated.
    share : str, optional
        A metric between 0 and 1 whose mean is passed to `value`, in place of the success.
    source : str, optional
        Who had the idea, and who stated the bound in this form.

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
