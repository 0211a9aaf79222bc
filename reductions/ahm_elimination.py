"""Round elimination on AHM: its step, and its lemma in the form that the analysis `eliminate` asks for."""

from itertools import combinations, permutations, product
from statistics import fmean
from typing import Any, ClassVar

import numpy as np
from pydantic import Field

from ..coding.coins import Coins
from ..coding.enumeration import TooManyOutcomesError, outcomes
from ..lowerbounds.ahm_direct_sum import windows
from ..players import wire
from ..players.cast import Cast
from ..players.player import Player
from ..players.protocol import Protocol, check_protocol
from ..players.record import Record
from ..problems.ahm import HiddenMatrices, View, ahm_cast, check_sizes, draw_b, draw_views, each_array, put, take
from ..protocols.ahm import Majority
from .arguments import Board, EliminationArgument
from .elimination import Dummy, EliminationStep
from .elimination_information import first_message_joint

_MOST_OUTCOMES = 1 << 16
_MOST_WORK = 1 << 22


class Eliminate(EliminationStep):
    """One step of round elimination: the players run a protocol for a game with one more level, but guess its first
    message instead of sending it.

    The new Alice plays the old Bob, and the new Bob plays the old Alice. He redraws the made-up portion of her input
    until she would have sent the guess, and gives up after `cap` tries. The metrics are `guessed_bits` (the guess's
    length), `tries` (the number of redraws) and `give_ups`. The command `eliminate` builds these steps for you.

    Source: this project's own proof, in `docs/proofs/ahm.md`. The game is after Assadi, Behnezhad, Konrad, Naidu and
    Sundaresan, "Settling the Pass Complexity of Approximate Matchings in Dynamic Graph Streams".
    """

    problem = HiddenMatrices
    inner_problem: ClassVar = HiddenMatrices
    protocol: Protocol = Field(
        default_factory=Majority,
        description="the protocol for one more level, with at most one message for each level, Alice first",
    )
    b: int = Field(default=2, description="the side of the level that is removed")
    k: int = Field(default=1, description="the number of special entries of the level that is removed")

    def check(self, known: Record) -> None:
        cast, above = self.above(known)
        check_sizes(above.b, above.k)
        check_protocol(self.protocol, cast, above)

    def above(self, known: Record) -> tuple[Cast, Record]:
        return ahm_cast(len(known.b) + 1), Record(b=(self.b, *known.b), k=(self.k, *known.k))

    def draw_dummy(self, me: Player) -> Dummy:
        _, above = self.above(me.known)
        a, b = draw_views(above.b, above.k, me.public("dummy"))
        return Dummy(a, b, me.public("index").integers(self.k))

    def old_bobs_input(self, dummy: Dummy, a_star: View) -> View:
        view = self.copy_of(dummy.b)
        put(view.specials, dummy.index, a_star)
        return view

    def old_alices_input(self, me: Player, dummy: Dummy, b_star: View, coins: Coins) -> View:
        rows, columns = dummy.b.rows, dummy.b.columns
        block = np.ix_(rows, columns)
        view = draw_b(me.known.b, me.known.k, coins, (self.b, self.b))
        put(view, block, take(dummy.a, block))
        put(view, (rows[dummy.index], columns[dummy.index]), b_star)
        return view

    def copy_of(self, view: View) -> View:
        return each_array(np.copy, view)

    def late_prefix(self, dummy: Dummy) -> tuple[int, ...]:
        return (dummy.index,)


class AhmElimination(EliminationArgument[HiddenMatrices]):
    """The lemma in `docs/proofs/ahm.md`, at this problem's top level."""

    @property
    def levels(self) -> int:
        return len(self.problem.sides)

    @property
    def spread_over(self) -> int:
        return windows(self.problem.sides[0], self.problem.specials[0])

    @property
    def silent_success(self) -> float:
        return 0.5

    def remove_level(self, **step: Any) -> tuple[HiddenMatrices, Eliminate]:
        b, k = self.problem.sides, self.problem.specials
        return HiddenMatrices(b=b[1:], k=k[1:]), Eliminate(b=b[0], k=k[0], **step)

    def draw_alices_input(self, coins: Coins) -> View:
        b, k = self.problem.sides, self.problem.specials
        return draw_b(b[1:], k[1:], coins, (b[0], b[0]))

    def labels(self, a: View) -> list[str]:
        """An entry's bit, or else the number of its first special cell, in reading order."""
        if self.levels == 1:
            return list(map(str, a.astype(int).ravel().tolist()))
        cells = a.rows[..., 0].astype(int) * self.problem.sides[1] + a.columns[..., 0]
        return list(map(str, cells.ravel().tolist()))

    def board(self, a: View, b: View, late: tuple[int, ...]) -> Board:
        side = self.problem.sides[0]
        rows, columns = b.rows.tolist(), b.columns.tolist()
        copies = [rows[i] * side + columns[j] for i, j in permutations(range(len(rows)), 2)]
        return Board(self.labels(a), side, rows[late[0]] * side + columns[late[0]], copies)

    def at_target(self, a: View, b: View, late: tuple[int, ...]) -> tuple[View, View, tuple[int, ...]]:
        index = late[0]
        return take(b.specials, index), take(a, (b.rows[index], b.columns[index])), late[1:]

    def information(self, protocol: Protocol) -> float | None:
        """I(M; target | the rest of the special block, its place, the public coins)."""
        b, k = self.problem.sides[0], self.problem.specials[0]
        try:
            stacked, count = self._every_entry()

            def draw(coins: Coins) -> tuple[View, dict[Any, Any]]:
                entries = coins.integers(count, (b, b))
                return take(stacked, entries), dict(np.ndenumerate(entries))

            joint = first_message_joint(self.problem, protocol, draw, _MOST_OUTCOMES)
        except TooManyOutcomesError:
            return None

        k_subsets = list(combinations(range(b), k))
        term_count = len(k_subsets) ** 2 * k**2  # one for each block and each target in it
        if len(joint.outcomes) * term_count > _MOST_WORK:
            return None

        terms = []
        for rows, columns in product(k_subsets, repeat=2):
            block = list(product(rows, columns))
            for target in block:
                rest = [cell for cell in block if cell != target]
                terms.append(joint.information(["message"], [target], given=["public", *rest]))
        return fmean(terms)

    def _every_entry(self) -> tuple[View, int]:
        """Each value that an entry of Alice's can have, along one axis, and their number. All are equally likely."""
        b, k = self.problem.sides, self.problem.specials
        every_draw = outcomes(lambda tape: draw_b(b[1:], k[1:], tape.coins("inputs")), _MOST_OUTCOMES // 16)
        views = list({wire.pack(view): view for _, view in every_draw}.values())
        return each_array(lambda *arrays: np.stack(arrays), *views), len(views)
