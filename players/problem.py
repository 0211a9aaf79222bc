"""What a problem must say: who plays, what is public, how inputs are drawn and what is correct."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from .._component import Component
from ..coding.coins import Coins
from .cast import Cast
from .record import Record


@dataclass(frozen=True)
class Instance:
    """All the inputs for one trial, which is one play of the game. `Problem.draw` returns one.

    Parameters
    ----------
    inputs : mapping, optional
        The inputs of the named players, by name. One with no entry, such as the referee, gets None.
    crowd : sequence, optional
        One input for each numbered player, such as each vertex of a graph.
    late : optional
        An input that is held back. A player who asks for it with `me.late_input` can no longer send.
    truth : optional
        Whatever `Problem.judge` needs, such as the right answer. No player sees it.

    Examples
    --------
    Alice holds a string and Bob a position in it. He must output the bit at that position.

    >>> from commbits import Bits, Instance
    >>> string, position = Bits("0110"), 2
    >>> instance = Instance({"alice": string, "bob": position}, truth=string[position])
    >>> instance.inputs["bob"], instance.truth
    (2, 1)
    """

    inputs: Mapping[str, Any] = field(default_factory=dict)
    crowd: Sequence[Any] = ()
    late: Any = None
    truth: Any = None


@dataclass(frozen=True)
class Verdict:
    """Whether an output is correct, with any figures to report about it. `Problem.judge` may return one.

    Parameters
    ----------
    success : bool
        Whether the output is correct.
    metrics : mapping, optional
        Finite numbers, by name. The results give each one's mean, least and greatest value. Leave a metric out of a
        trial in which it has no value.

    Examples
    --------
    A judge that accepts an estimate within 10%, and reports how far off it was:

    >>> from commbits import Instance, Verdict
    >>> def judge(instance, output):
    ...     error = abs(output - instance.truth) / instance.truth
    ...     return Verdict(error <= 0.1, {"relative_error": error})
    >>> judge(Instance(truth=200), 190)
    Verdict(success=True, metrics={'relative_error': 0.05})
    """

    success: bool
    metrics: Mapping[str, float] = field(default_factory=dict)


class Problem(Component):
    """The class that every problem extends. It says who plays, how inputs are drawn and which outputs are correct.

    A subclass defines `known`, `draw` and `judge`, and the other methods are optional. Declare each parameter as an
    annotated attribute, such as `n: int = 8`. A config can then set it, and it cannot be changed afterwards.

    The players never see the problem object. They get only what `known` returns, and their own inputs.

    Inputs and outputs may be numbers, text, bytes, `Bits`, numeric arrays and `Record`s, or lists, tuples, sets and
    dicts of those. A named tuple, `Counter`, `OrderedDict`, `defaultdict` or `deque` arrives as the same type.

    Examples
    --------
    >>> from commbits import Coins, Instance, Problem, Record
    >>> class Sum(Problem):
    ...     n: int = 8
    ...     def known(self):
    ...         return Record(n=self.n)
    ...     def draw(self, coins):
    ...         x, y = coins.integers(2**self.n), coins.integers(2**self.n)
    ...         return Instance({"alice": x, "bob": y}, truth=x + y)
    ...     def judge(self, instance, output):
    ...         return output == instance.truth
    >>> problem = Sum(n=4)
    >>> instance = problem.draw(Coins.seeded(1))
    >>> problem.judge(instance, instance.inputs["alice"] + instance.inputs["bob"])
    True
    """

    def cast(self) -> Cast:
        """Return a `Cast`, which says who plays and who may send to whom.

        By default they are Alice and Bob, and Bob outputs.
        """
        return Cast.two_party()

    @abstractmethod
    def known(self) -> Record:
        """Return a `Record` of the public parameters, which every player reads as `me.known`.

        Leave out anything that would help a player to guess another's input.
        """

    @abstractmethod
    def draw(self, coins: Coins) -> Instance:
        """Return an `Instance` with the inputs for one trial. Draw only from `coins`, so that a seed fixes the run."""

    @abstractmethod
    def judge(self, instance: Instance, output: Any) -> bool | Verdict:
        """Return whether the output is correct, or a `Verdict` if you have figures to report as well.

        Raise ValueError if the output does not even have the right form. That stops the run.
        """

    def bounds(self, conduct: Any) -> list[Any]:
        """Return a list of `Bound`s to compare with what was measured. By default there are none.

        `conduct` is a `Conduct`, which says how the protocol behaved, so that you can tell which bounds apply to it.
        """
        return []

    def silent_success(self) -> float | None:
        """Return the best probability of success that a protocol can have without sending anything.

        Any larger number will also do, and the default of None means that it is not known. With this number, the
        problem `indexed` has proved bounds when it is built on your problem, and `eliminate` reports a `success_limit`.
        """

    def inputs(self) -> Iterable[tuple[float, Instance]] | None:
        """Return every possible `Instance`, each in a pair `(probability, instance)`.

        `commbits information` uses the list for its exact analysis. By default commbits works it out from `draw`.
        """

    def truth_of(self, given: Instance) -> Any:
        """Return the `truth` for an `Instance` that has only inputs, or raise ValueError if they are not allowed.

        With this method, `commbits stress` can try inputs that `draw` never gives, and the lines of a file of inputs
        need no "truth".
        """
        raise NotImplementedError

    def suspects(self, coins: Coins) -> Iterable[Instance]:
        """Return or yield `Instance`s that you expect to be hard, for `commbits stress` to start from.

        It is called again and again, with new coins. Each instance needs its `truth`, unless you define `truth_of`.
        """
        return ()
