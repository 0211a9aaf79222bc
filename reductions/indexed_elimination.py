"""The round-elimination lemma of Miltersen, Nisan, Safra and Wigderson: its step, and what `eliminate` asks of it."""

from typing import Any, ClassVar

from pydantic import Field

from .._errors import InputError
from ..coding.bits import Bits
from ..coding.coins import Coins
from ..coding.enumeration import TooManyOutcomesError
from ..lowerbounds.silence import silent_success
from ..players import wire
from ..players.cast import Cast
from ..players.faults import explain
from ..players.player import Player
from ..players.problem import Problem
from ..players.protocol import Protocol, check_protocol
from ..players.record import Record
from ..players.user_code.generators import generators_put_back
from ..problems.indexed import Indexed, View, check_sizes, draw_bs, halves, indexed_cast
from ..protocols.indexed import Plurality
from .arguments import Board, EliminationArgument, letter_for
from .elimination import Dummy, EliminationStep
from .elimination_information import first_message_joint

_MOST_OUTCOMES = 1 << 14
_DRAWS_COMPARED = 32
_PARTS_A_ROW = 8
_LONGEST_LABEL = 4


class Eliminate(EliminationStep):
    """One step of round elimination: the players run a protocol for a game with one more level, but guess its first
    message instead of sending it.

    The new Alice plays the old Bob, and the new Bob plays the old Alice. He redraws the made-up portion of her input
    until she would have sent the guess, and gives up after `cap` tries. The metrics are `guessed_bits` (the guess's
    length), `tries` (the number of redraws) and `give_ups`. The command `eliminate` builds these steps for you.

    Source: the lemma of Miltersen, Nisan, Safra and Wigderson, "On Data Structures and Asymmetric Communication
    Complexity". `docs/proofs/round-elimination.md` has the step.
    """

    problem = Indexed
    inner_problem: ClassVar = Indexed
    protocol: Protocol = Field(
        default_factory=Plurality,
        description="the protocol for one more level, with at most one message for each level, Alice first",
    )
    k: int = Field(default=2, description="the number of parts of the level that is removed")
    of: Problem | None = Field(
        default=None, description="the same `of` as the problem has, from which the players draw made-up parts"
    )

    def check(self, known: Record) -> None:
        if wire.pack(Indexed(k=known.k, of=self.of).known()) != wire.pack(known):
            raise ValueError("give this protocol the same `of` as the problem, as its players draw parts from it")
        cast, above = self.above(known)
        check_sizes(above.k)
        check_protocol(self.protocol, cast, above)

    def above(self, known: Record) -> tuple[Cast, Record]:
        return indexed_cast(len(known.k) + 1), Record(**{**vars(known), "k": (self.k, *known.k)})

    def draw_dummy(self, me: Player) -> Dummy:
        parts = draw_bs(self.of, me.known.k, self.k, me.public("dummy"))
        index = me.public("index").integers(self.k)
        return Dummy(parts, Record(index=index, a=None, before=parts[:index]), index)

    def old_bobs_input(self, dummy: Dummy, a_star: View) -> View:
        return Record(index=dummy.index, a=a_star, before=self.copy_of(dummy.b.before))

    def old_alices_input(self, me: Player, dummy: Dummy, b_star: View, coins: Coins) -> View:
        later = draw_bs(self.of, me.known.k, self.k - 1 - dummy.index, coins)
        return self.copy_of((*dummy.b.before, b_star, *later))

    def copy_of(self, view: View) -> View:
        # Tuples, Records and bits cannot be written into. The inputs of `of` are copied as a dealer would hand them.
        return wire.as_received(view) if self.of else view


class IndexedElimination(EliminationArgument[Indexed]):
    """The lemma in `docs/proofs/round-elimination.md`, at this problem's top level."""

    @property
    def levels(self) -> int:
        return len(self.problem.k)

    @property
    def spread_over(self) -> int:
        return self.problem.k[0]

    @property
    def silent_success(self) -> float | None:
        return silent_success(self.problem.of)

    def check(self) -> None:
        of = self.problem.of
        if not of:
            return

        def some_draws() -> bytes:
            return wire.pack([halves(of, of.model_copy().draw(Coins.seeded(seed))) for seed in range(_DRAWS_COMPARED)])

        try:
            with generators_put_back():
                is_repeatable = some_draws() == some_draws()
        except Exception as error:
            raise InputError(f"The inputs of `of` could not be drawn: {explain(error)}") from None
        if not is_repeatable:
            raise InputError(
                f"{type(of).__name__}.draw gave different inputs from the same coins. Both players must draw the same "
                "made-up parts, so draw only from `coins`."
            )

    def remove_level(self, **step: Any) -> tuple[Indexed, Eliminate]:
        k, of = self.problem.k, self.problem.of
        return Indexed(k=k[1:], of=of), Eliminate(k=k[0], of=of, **step)

    def draw_alices_input(self, coins: Coins) -> View:
        return draw_bs(self.problem.of, self.problem.k[1:], self.problem.k[0], coins)

    def labels(self, a: View) -> list[str]:
        """A part's index, or at the last level the part itself."""
        if self.levels > 1:
            return [str(part.index) for part in a]
        return [str(part) if _is_short(part) else letter_for(part) for part in a]

    def board(self, a: View, b: View, late: Any) -> Board:
        return Board(self.labels(a), min(len(a), _PARTS_A_ROW), b.index, list(range(b.index)))

    def at_target(self, a: View, b: View, late: Any) -> tuple[View, View, Any]:
        return b.a, a[b.index], late

    def information(self, protocol: Protocol) -> float | None:
        """I(M; target | the parts before it, its index, the public coins). By the chain rule it is I(M; all)/k."""

        def draw(coins: Coins) -> tuple[View, dict[Any, Any]]:
            view = self.draw_alices_input(coins)
            return view, {"parts": wire.pack(view)}

        try:
            joint = first_message_joint(self.problem, protocol, draw, _MOST_OUTCOMES)
        except TooManyOutcomesError:
            return None
        return joint.information(["message"], ["parts"], given=["public"]) / self.spread_over


def _is_short(part: Any) -> bool:
    if isinstance(part, Bits):
        return 0 < len(part) <= _LONGEST_LABEL
    return isinstance(part, int) and abs(part) < 10**_LONGEST_LABEL
