"""Protocols for Augmented Hidden Matrices. `r` is the number of levels."""

import math
from typing import ClassVar

import numpy as np
from pydantic import Field

from ..coding.arrays import Array, complement
from ..coding.bits import Bits, width_for
from ..coding.codes import gf2
from ..coding.writer import Writer
from ..players.player import Message, Player
from ..players.protocol import Protocol
from ..players.record import Record
from ..problems.ahm import HiddenMatrices, View, merge_axes, take
from .ahm_views import Descent, place_of, read_b, read_pointers, write_b, write_pointers
from .plurality import commonest, pointer_bits


def other(me: Player) -> str:
    return "bob" if me.role == "alice" else "alice"


def _bob_outputs(known: Record) -> bool:
    return len(known.b) % 2 == 1


async def target_place(me: Player) -> int:
    """Take the search sequence, and return the target's place among the special bits."""
    return place_of(await me.late_input(), me.known.k)


class AhmProtocol(Protocol):
    """A protocol that needs at least one level."""

    problem = HiddenMatrices

    def check(self, known: Record) -> None:
        if not known.b:
            raise ValueError("this protocol needs at least one level")


async def _point_down_to(level: int, me: Player, descent: Descent) -> None:
    """The players take turns to name the special sub-instances."""
    while descent.level > level:
        if descent.holds_b:
            me.send(other(me), descent.tell(Writer()))
        else:
            descent.learn(await me.recv(other(me)))


async def _exchange_bits(me: Player, descent: Descent) -> Bits | None:
    """Point down to the special bits. Their holder sends them, and the other player returns them."""
    await _point_down_to(0, me, descent)
    if descent.holds_b:
        me.send(other(me), Bits(descent.view).named("special bits"))
        return None
    message = await me.recv(other(me))
    return message.bits(descent.count)


class SendAll(AhmProtocol):
    """Alice sends all that she holds. If she is the one to output, Bob replies with the special bits, which are all the
    bits that the search can reach.

    Source: a baseline.
    """

    async def alice(self, me: Player, a: View) -> int | None:
        b, k = me.known.b, me.known.k
        me.send("bob", write_b(Writer(), merge_axes(a, 2), b[1:], k[1:]))
        if _bob_outputs(me.known):
            return None
        reply = await me.recv("bob")
        special_bits = reply.bits(math.prod(k))
        return special_bits[await target_place(me)]

    async def bob(self, me: Player, view: View) -> int | None:
        b, k = me.known.b, me.known.k
        a = read_b(await me.recv("alice"), (b[0], b[0]), b[1:], k[1:])

        # He now has both views, so he follows the pointers alone.
        holder_of_a = Descent(me.known, a, holds_b=False)
        holder_of_b = Descent(me.known, view, holds_b=True)
        while holder_of_b.level > 0:
            holder_of_a.follow(holder_of_b.view.rows, holder_of_b.view.columns)
            holder_of_b.follow_own_pointers()
            holder_of_a, holder_of_b = holder_of_b, holder_of_a
        special_bits = holder_of_b.view

        if _bob_outputs(me.known):
            return special_bits[await target_place(me)]
        me.send("alice", Bits(special_bits).named("special bits"))
        return None


class Pointers(Protocol):
    """Bob names his special entries, Alice names the special entries inside those, and so on down to the bits, which
    are then sent. With r levels this takes r + 1 messages.

    Source: this project's own, for its statement of the game in `docs/problems/ahm.md`.
    """

    problem = HiddenMatrices

    async def player(self, me: Player, view: View) -> int | None:
        descent = Descent(me.known, view, holds_b=me.role == "bob")
        special_bits = await _exchange_bits(me, descent)
        if special_bits is None:
            return None
        return special_bits[await target_place(me)]


class SkipLevel(AhmProtocol):
    """The players name the special entries level by level, as in `pointers`, but send each special matrix of level 1
    whole. That saves a message, so r levels take r messages.

    With more than one level, Alice's first message is empty. The protocol never errs.

    Source: this project's own, for its statement of the game in `docs/problems/ahm.md`.
    """

    summary_name: ClassVar[str] = "matrices"

    async def player(self, me: Player, view: View) -> int | None:
        descent = Descent(me.known, view, holds_b=me.role == "bob")
        has_level_two = descent.level > 1
        if has_level_two:
            await open_with_nothing(me)
        await _point_down_to(2, me, descent)

        # The last message has the pointers of level 2, if there is one, and then the matrices.
        # Those are the A of level 1, which belongs to the holder of level 2's B.
        holds_matrices = descent.holds_b if has_level_two else not descent.holds_b
        if holds_matrices:
            last = Writer()
            if has_level_two:
                descent.tell(last)
            me.send(other(me), last.bits(self.summarise(me, descent.view), name=self.summary_name))
            return None

        message = await me.recv(other(me))
        if has_level_two:
            descent.learn(message)
        which, place_on_diagonal = divmod(await target_place(me), me.known.k[-1])
        diagonal = self.recover(me, message, which, take(descent.view, which))
        return int(diagonal[place_on_diagonal])

    def summarise(self, me: Player, matrices: Array) -> Array:
        """The bits to send for the special matrices of level 1."""
        return matrices

    def recover(self, me: Player, message: Message, which: int, view: View) -> Array:
        """The special bits of one of the matrices, given its view B."""
        matrix = _nth_square(message, which, me.known.b[-1])
        return matrix[view.rows, view.columns]


async def open_with_nothing(me: Player) -> None:
    """The game has Alice speak first, though she knows nothing worth saying yet."""
    if me.role == "alice":
        me.send("bob", Bits())
    else:
        await me.recv("alice")


def _nth_square(message: Message, which: int, side: int) -> Array:
    message.bits(which * side**2)  # skip the squares before it
    return message.bits(side**2).array.reshape(side, side)


class Majority(SkipLevel):
    """This is `skip-level`, but for each special matrix of level 1 only its commoner bit is sent, and that bit is the
    answer. A tie gives 0.

    Source: this project's own, for its statement of the game in `docs/problems/ahm.md`.
    """

    summary_name: ClassVar[str] = "majorities"

    def summarise(self, me: Player, matrices: Array) -> Array:
        ones = matrices.sum(axis=(1, 2))
        return 2 * ones > me.known.b[-1] ** 2

    def recover(self, me: Player, message: Message, which: int, view: View) -> Array:
        majority = _nth_square(message, which, side=1)
        return np.repeat(majority, me.known.k[-1])


class ParityChecks(SkipLevel):
    """This is `skip-level`, but each special matrix of level 1 is compressed to random parities, from which the
    receiver solves for its special bits.

    A matrix X is sent as H·X·Gᵀ modulo 2, where H and G are public random matrices of b − k + `slack` rows. That takes
    (b − k + `slack`)² bits. The receiver cancels the rows and columns outside the block, subtracts the copies, and
    solves linear equations for the block's diagonal.

    Source: this project's own, for its statement of the game in `docs/problems/ahm.md`.
    """

    summary_name: ClassVar[str] = "parity checks"
    slack: int | None = Field(
        default=None, ge=0, le=8192, description="the number of rows of H and G beyond b − k (by default ⌈√k⌉ + 1)"
    )

    def checks(self, me: Player) -> Array:
        """H and G."""
        b, k = me.known.b[-1], me.known.k[-1]
        slack = math.ceil(math.sqrt(k)) + 1 if self.slack is None else self.slack
        return me.public("checks").integers(2, (2, b - k + slack, b))

    def summarise(self, me: Player, matrices: Array) -> Array:
        left, right = self.checks(me)
        return gf2.product(gf2.product(left, matrices), right.T)

    def recover(self, me: Player, message: Message, which: int, view: View) -> Array:
        b = me.known.b[-1]
        left, right = self.checks(me)
        summary = _nth_square(message, which, len(left))

        # Combine checks so that they ignore the rows and columns outside the special block.
        cancel_rows = gf2.left_null_space(left[:, complement(b, view.rows)])
        cancel_columns = gf2.left_null_space(right[:, complement(b, view.columns)])
        of_block = gf2.product(gf2.product(cancel_rows, summary), cancel_columns.T)

        # That leaves U·block·Vᵀ. Take away the part that comes from the copies, off the diagonal.
        u = gf2.product(cancel_rows, left[:, view.rows])
        v = gf2.product(cancel_columns, right[:, view.columns])
        of_copies = gf2.product(gf2.product(u, view.copies), v.T)
        of_diagonal = of_block ^ of_copies

        # Diagonal bit i adds the outer product of column i of U and column i of V.
        outer_products = u[:, None, :] & v[None, :, :]
        return gf2.solve(outer_products.reshape(-1, len(view.rows)), of_diagonal.ravel())


class Plurality(AhmProtocol):
    """Alice gambles on the cell that is special in the most of her small matrices. She names it, and Bob sends back
    that cell's bit from each of his special matrices.

    The problem must have exactly two levels. Cells are numbered in reading order, and she chooses among the first
    2^`length`.

    Source: this project's own, for its statement of the game in `docs/problems/ahm.md`.
    """

    length: int | None = Field(
        default=None, ge=0, description="the bits with which Alice names a cell (by default ⌊log₂ b²⌋, for the lower b)"
    )

    def check(self, known: Record) -> None:
        if len(known.b) != 2:
            raise ValueError(f"plurality needs two levels, such as b = [8, 3], but this problem has {len(known.b)}")
        self.bits_sent(known)

    def bits_sent(self, known: Record) -> int:
        return pointer_bits(self.length, known.b[1] ** 2)

    async def alice(self, me: Player, a: View) -> int:
        cells = a.rows.astype(np.int64) * me.known.b[1] + a.columns
        me.send("bob", commonest(cells.ravel(), self.bits_sent(me.known)))
        reply = await me.recv("bob")
        which, _ = await me.late_input()
        return reply.bits(me.known.k[0])[which]

    async def bob(self, me: Player, view: View) -> None:
        message = await me.recv("alice")
        row, column = divmod(message.uint(self.bits_sent(me.known)), me.known.b[1])
        me.send("alice", Bits(view.specials[:, row, column]))


class Peek(AhmProtocol):
    """Alice gambles that the target lies in one of her first few entries, and starts `pointers` on those without being
    asked. Success is ½ + budget/(2b²), where b is the top side.

    Bob says which of those entries are special, and the players follow only these. If the target is elsewhere, the
    answer is a guess. With r levels this takes r messages.

    Source: this project's own, for its statement of the game in `docs/problems/ahm.md`.
    """

    budget: int = Field(default=1, ge=1, description="the number of entries on which Alice gambles")

    def check(self, known: Record) -> None:
        super().check(known)
        if self.budget > known.b[0] ** 2:
            raise ValueError(f"budget = {self.budget} is more than the top matrix's {known.b[0] ** 2} entries")

    async def alice(self, me: Player, a: View) -> int | None:
        b, k = me.known.b, me.known.k
        peeked = take(merge_axes(a, 2), slice(self.budget))
        if len(b) == 1:
            me.send("bob", Bits(peeked).named("first entries"))
            return None
        me.send("bob", write_pointers(Writer(), peeked, b[1]))

        # Bob says which of them are special (the hits), and the index of each on his diagonal.
        reply = await me.recv("bob")
        hits = np.flatnonzero(reply.bits(self.budget))
        indices = reply.uints(len(hits), width_for(k[0]))

        # Go down two levels: to the hits, and then along the pointers that she sent.
        descent = Descent(me.known, a, holds_b=False)
        hit_rows, hit_columns = np.divmod(hits[np.newaxis], b[0])
        descent.follow(hit_rows, hit_columns)
        descent.follow_own_pointers()

        if descent.level == 0:
            return await self.answer(me, indices, reply.bits(descent.count))
        descent.learn(reply)
        return await self.answer(me, indices, await _exchange_bits(me, descent))

    async def bob(self, me: Player, view: View) -> int | None:
        b, k = me.known.b, me.known.k
        message = await me.recv("alice")

        # The hits are the special entries among her first `budget`, in reading order.
        places = view.rows.astype(np.int64) * b[0] + view.columns
        hit_count = np.count_nonzero(places < self.budget)
        indices = np.argsort(places)[:hit_count]
        hits = places[indices]
        if len(b) == 1:
            peeked = message.bits(self.budget)
            return await self.answer(me, indices, Bits(peeked.array[hits]))

        # Go down two levels: to the hits, and then along the pointers that she sent.
        rows, columns = read_pointers(message, self.budget, b[1], k[1])
        descent = Descent(me.known, view, holds_b=True)
        descent.follow_own_pointers()
        descent.keep(indices)
        descent.follow(rows[hits], columns[hits])

        is_hit = np.bincount(hits, minlength=self.budget)
        reply = Writer().bits(is_hit, name="is special").uints(indices, width_for(k[0]), name="indices")
        if descent.level == 0:
            me.send("alice", reply.bits(descent.view, name="special bits"))
            return None
        me.send("alice", descent.tell(reply))
        return await self.answer(me, indices, await _exchange_bits(me, descent))

    async def answer(self, me: Player, indices: Array, bits: Bits | None) -> int | None:
        """`bits` are the special bits under the top-level specials `indices`, or None for the player who sent them."""
        if bits is None:
            return None
        top, *rest = await me.late_input()
        if top not in indices:
            return me.private("guess").integers(2)

        # Search as if the hits were the top level's only special entries.
        search = [indices.tolist().index(top), *rest]
        specials = (len(indices), *me.known.k[1:])
        return bits[place_of(search, specials)]
