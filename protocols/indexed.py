"""Protocols for the indexed problem. `r` is the number of levels."""

from collections.abc import Sequence
from typing import Any, ClassVar

from pydantic import Field

from ..coding.bits import Bits, width_for
from ..coding.writer import Writer
from ..players.cast import Cast
from ..players.player import Message, Player, break_rule
from ..players.protocol import Protocol, check_protocol
from ..players.record import Record
from ..players.runtime.simulation import Simulation
from ..problems.indexed import Indexed, View
from .ahm import open_with_nothing, other
from .plurality import commonest, pointer_bits


class _WithLevelZero(Protocol):
    """It finds the instance that is asked for, and leaves that to a protocol for `of`. One bit is simply sent."""

    problem = Indexed
    inner_problem: ClassVar = "of"
    protocol: Protocol | None = Field(
        default=None, description="the protocol that solves the problem `of` at level 0 (by default its `send-all`)"
    )

    def check(self, known: Record) -> None:
        if known.of is None:
            if self.protocol:
                raise ValueError(
                    "`protocol` is for the problem's `of`, and this problem has none; set `of`, or leave out `protocol`"
                )
        elif self.protocol:
            check_protocol(self.protocol, Cast(**known.of_cast), known.of)
        else:
            raise ValueError(f'set `protocol` to one that solves {known.of_class}, as in protocol = "my.py:MyProtocol"')

    def start(self, me: Player, view: View, holds_b: bool, number: int = 0) -> Simulation:
        """A player of the protocol for `of`. Each number has its own private coins."""
        assert self.protocol
        cast = Cast(**me.known.of_cast)
        seat = 1 - cast.output_seat if holds_b else cast.output_seat
        return Simulation(self.protocol, cast, seat, me.known.of, view, me.public("of"), me.private(number))

    async def solve(self, me: Player, view: View, holds_b: bool) -> Any:
        """Play out the level 0 instance of which this is a view."""
        if self.protocol:
            return await _play_on(me, self.start(me, view, holds_b))
        if holds_b:
            me.send(other(me), Bits.uint(view, 1))
            return None
        return (await me.recv(other(me))).bit()


async def _play_on(me: Player, inner: Simulation) -> Any:
    return await inner.play_on(me, {1 - inner.actor.index: 1 - me.index})


class SendAll(_WithLevelZero):
    """Alice sends all that Bob could need, because she does not know which part counts.

    She sends every index that she holds. If the number of levels is odd, she adds every bit of level 0. If it is even,
    Bob replies with the position of the bit that counts, and the bit.

    Over a problem `of`, a run of `protocol` takes the place of sending a bit. With an odd number of levels it is run
    for every instance, so it must be a single message to the player who outputs.

    Source: a baseline.
    """

    async def alice(self, me: Player, a: View) -> Any:
        message, views = Writer(), [a]
        for depth, parts in enumerate(me.known.k):
            if depth % 2:
                message.uints([view.index for view in views], width_for(parts))
                views = [view.a for view in views]
            else:
                views = [part for view in views for part in view]

        if len(me.known.k) % 2 == 0:
            me.send("bob", message)
            reply = await me.recv("bob")
            return await self.solve(me, views[reply.uint(width_for(len(views)))], holds_b=False)

        if not self.protocol:
            me.send("bob", message.bits(views))
            return None
        me.send("bob", message)
        for number, view in enumerate(views):
            me.send("bob", self.only_message(me, view, number))
        return None

    async def bob(self, me: Player, view: View) -> Any:
        message = await me.recv("alice")
        # At each depth she has `count` views, and his goes with the one at `place`.
        place, count = 0, 1
        for depth, parts in enumerate(me.known.k):
            if depth % 2:
                view = view[message.uints(count, width_for(parts))[place]]
            else:
                place, count, view = place * parts + view.index, count * parts, view.a

        if len(me.known.k) % 2 == 0:
            me.send("alice", Bits.uint(place, width_for(count)))
            return await self.solve(me, view, holds_b=True)

        if not self.protocol:
            return message.bits(count)[place]
        messages = [await me.recv("alice") for _ in range(count)]
        inner = self.start(me, view, holds_b=False)
        inner.hear(1 - inner.actor.index, messages[place])
        return await _play_on(me, inner)

    def only_message(self, me: Player, b: View, number: int) -> Bits:
        inner = self.start(me, b, holds_b=True, number=number)
        inner.raise_if_failed()
        sent = inner.sent()
        if len(sent) != 1 or inner.actor.waiting_for is not None:
            break_rule(me, "at odd levels send-all needs a one-way `protocol` of one message; `pointers` takes any")
        return sent[0]


class Pointers(_WithLevelZero):
    """Bob names the part that counts, Alice names the part that counts inside it, and so on down to the answer. With r
    levels this takes r + 1 messages.

    Over a problem `of`, a run of `protocol` takes the place of the last message.

    Source: folklore.
    """

    async def player(self, me: Player, view: View) -> Any:
        holds_b = me.role == "bob"
        for parts in me.known.k:
            if holds_b:
                me.send(other(me), Bits.uint(view.index, width_for(parts)))
                view = view.a
            else:
                view = view[(await me.recv(other(me))).uint(width_for(parts))]
            holds_b = not holds_b
        return await self.solve(me, view, holds_b)


class Plurality(Protocol):
    """Alice gambles that her commonest pointer is the one that counts. She names it, and Bob sends back his bit at that
    position.

    That is the protocol at two levels, where a pointer is the index that Alice holds for a part. She chooses among the
    first 2^`length` positions, and takes the lowest on a tie. At one level she just sends her commonest bit. With more
    than two levels, the players first follow the indices down to level 2, so that r levels take r messages. The problem
    must have no `of`.

    Source: this project's own.
    """

    problem = Indexed
    length: int | None = Field(
        default=None, ge=0, description="the length of Alice's pointer, in bits (by default ⌊log₂ of the last k⌋)"
    )

    def check(self, known: Record) -> None:
        if known.of is not None:
            raise ValueError("plurality is for one bit: leave out the problem's `of`, or use send-all or pointers")
        if not known.k:
            raise ValueError("this protocol needs at least one level")
        self.bits_sent(known.k)

    def bits_sent(self, k: Sequence[int]) -> int:
        return pointer_bits(self.length, k[-1] if len(k) > 1 else 2)

    async def player(self, me: Player, view: View) -> int | None:
        k, holds_b = me.known.k, me.role == "bob"
        if len(k) > 2:
            await open_with_nothing(me)

        # Whoever names the part at level 3 holds the A of level 2, and goes on in the same message.
        unsent, unread = Writer(), None
        for depth, parts in enumerate(k[:-2]):
            if holds_b:
                unsent = Writer().uint(view.index, width_for(parts))
                view = view.a
                if depth < len(k) - 3:
                    me.send(other(me), unsent)
            else:
                unread = await me.recv(other(me))
                view = view[unread.uint(width_for(parts))]
            holds_b = not holds_b

        if holds_b:
            return self.reply(me, view, unread or await me.recv(other(me)))
        pointers = view if len(k) == 1 else [part.index for part in view]
        me.send(other(me), unsent.bits(commonest(pointers, self.bits_sent(k))))
        return None if len(k) == 1 else (await me.recv(other(me))).bit()

    def reply(self, me: Player, b: View, message: Message) -> int | None:
        named = message.uint(self.bits_sent(me.known.k))
        if len(me.known.k) == 1:
            return named
        me.send(other(me), Bits.uint(b.a[named], 1))
        return None
