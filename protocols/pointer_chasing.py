"""Protocols for pointer chasing."""

import math
from functools import cache
from itertools import pairwise

from pydantic import Field, NonNegativeInt

from ..coding.bits import Bits, width_for
from ..coding.writer import Writer
from ..players.player import Player
from ..players.protocol import Protocol
from ..players.record import Record
from ..problems.pointer_chasing import PointerChasing


class Follow(Protocol):
    """The players take turns to send the next pointer of the path. This takes `steps` messages of ⌈log₂ n⌉ bits.

    Source: folklore.
    """

    problem = PointerChasing

    async def player(self, me: Player, pointers: list[int]) -> int:
        other = 1 - me.index
        width = width_for(me.known.n)

        pointer = 0
        for step in range(me.known.steps):
            if step % 2 == me.index:
                me.send(other, Bits.uint(pointers[pointer], width).named("pointer"))
            else:
                pointer = (await me.recv(other)).uint(width)
        return pointer


class SendAll(Protocol):
    """The player who does not output sends the whole map.

    Source: a baseline.
    """

    problem = PointerChasing

    async def player(self, me: Player, own: list[int]) -> int | None:
        n, steps = me.known.n, me.known.steps
        other = 1 - me.index
        gives_output = me.index == steps % 2
        if not gives_output:
            me.send(other, Writer().uints(own, width_for(n), name="map"))
            return None

        message = await me.recv(other)
        theirs = message.uints(n, width_for(n))
        pointer = 0
        for step in range(steps):
            pointers = own if step % 2 == me.index else theirs
            pointer = pointers[pointer]
        return pointer


class SkipRound(Protocol):
    """Bob opens with a random sample of his map. When the path reaches a sampled position, Alice takes his step for
    him, so the players need only `steps` − 1 messages.

    If the path never reaches the sample on one of Bob's steps, the answer is only a guess.

    Source: after Nisan and Wigderson, "Rounds in Communication Complexity Revisited".
    """

    problem = PointerChasing
    fraction: float = Field(default=0.5, ge=0, le=1, description="the fraction of his pointers that Bob sends first")

    def check(self, known: Record) -> None:
        if known.steps < 2:
            raise ValueError("there is no round to skip with fewer than 2 steps; raise steps, or try follow")

    async def alice(self, me: Player, own: list[int]) -> int:
        width = width_for(me.known.n)
        sample = self.sample(me)
        opening = await me.recv("bob")
        bobs_sample = dict(zip(sample, opening.uints(len(sample), width).tolist(), strict=True))

        # They exchange all but two of the steps. She makes those two alone, the first time that she can.
        pointer, skipped = 0, False
        for step in range(me.known.steps - 2):
            is_bobs_step = step % 2 == 1
            if is_bobs_step:
                pointer = (await me.recv("bob")).uint(width)
            else:
                if not skipped and own[pointer] in bobs_sample:
                    pointer = bobs_sample[own[pointer]]
                    skipped = True
                me.send("bob", Bits.uint(own[pointer], width).named("pointer"))

        if skipped:
            return pointer
        return bobs_sample.get(own[pointer], 0)  # a last chance to skip, or else a guess

    async def bob(self, me: Player, own: list[int]) -> int:
        width = width_for(me.known.n)
        sampled_pointers = [own[place] for place in self.sample(me)]
        me.send("alice", Writer().uints(sampled_pointers, width, name="sampled pointers"))

        pointer = 0
        for step in range(me.known.steps - 2):
            is_bobs_step = step % 2 == 1
            if is_bobs_step:
                me.send("alice", Bits.uint(own[pointer], width).named("pointer"))
            else:
                pointer = (await me.recv("alice")).uint(width)
        return pointer

    def sample(self, me: Player) -> list[int]:
        """The places at which Bob shows his map."""
        size = math.floor(self.fraction * me.known.n)
        return me.public("sample").subset(me.known.n, size).tolist()


class LeadingBits(Protocol):
    """Each player sends the first bits of its pointers, at all the positions where the path may be. This takes only
    `steps` − 1 messages.

    Bob opens with a few bits of each of his pointers. Alice then knows how the path's second pointer begins, so she
    need describe her map only at the positions that begin that way. As these are fewer, she can afford more bits of
    each pointer. She also says where her own step led, so that Bob can go on in the same way. If the last width is less
    than a whole pointer, the missing bits are guessed.

    Source: after Ponzio, Radhakrishnan and Venkatesh, "The Communication Complexity of Pointer Chasing".
    """

    problem = PointerChasing
    widths: tuple[NonNegativeInt, ...] | None = Field(
        default=None,
        description="for each message, how many leading bits of each pointer it has "
        "(by default the cheapest list that never errs)",
    )

    def check(self, known: Record) -> None:
        if known.steps < 2:
            raise ValueError("there is no round to skip with fewer than 2 steps; raise steps, or try follow")
        if self.widths is None:
            return
        if len(self.widths) != known.steps - 1:
            raise ValueError(f"{known.steps} steps take {known.steps - 1} widths, but there are {len(self.widths)}")
        if max(self.widths) > width_for(known.n):
            raise ValueError(f"a width is {max(self.widths)}, but a pointer has only {width_for(known.n)} bits")

    async def player(self, me: Player, own: list[int]) -> int:
        n, full_width = me.known.n, width_for(me.known.n)
        other = 1 - me.index
        widths = self.widths or _cheapest_widths(n, me.known.steps - 1)

        # `pointer` is the latest that this player knows. The next lies in `places`, which start with the same bits.
        pointer, places = 0, range(n)
        shown = 0  # how many leading bits the last message gave
        for turn, width in enumerate(widths, 1):
            hidden = full_width - width
            if turn % 2 == me.index:
                message = Writer()
                if turn > 1:  # the path starts at 0, which needs no saying
                    message.uint(pointer, full_width, name="pointer")
                me.send(other, message.uints([own[place] >> hidden for place in places], width, name="leading bits"))
            else:
                received = await me.recv(other)
                pointer = own[received.uint(full_width) if turn > 1 else 0]
                listed = _starting_like(pointer, full_width - shown, n)
                leading_bits = int(received.uints(len(listed), width)[pointer - listed.start])
                places = _starting_like(leading_bits << hidden, hidden, n)
            shown = width
        return places.start  # the only place left, if the last width is a whole pointer's


def _starting_like(pointer: int, hidden: int, n: int) -> range:
    """The places that differ from this pointer in its last `hidden` bits at most."""
    first = pointer >> hidden << hidden
    return range(first, min(first + 2**hidden, n))


@cache
def _cheapest_widths(n: int, messages: int) -> tuple[int, ...]:
    """The widths that end at a whole pointer and make the longest run shortest."""
    full_width = width_for(n)

    def cost(widths: tuple[int, ...]) -> int:
        return sum(min(2 ** (full_width - shown), n) * width for shown, width in pairwise((0, *widths)))

    # A width that does not rise gains nothing, so any spare messages come first, with a width of 0.
    rising = min(messages, full_width)
    choices = range(full_width + 1)
    cheapest: list[tuple[int, ...]] = [(width,) for width in choices]  # for each last width
    for _ in range(rising - 1):
        cheapest = [min(((*earlier, width) for earlier in cheapest), key=cost) for width in choices]
    return (0,) * (messages - rising) + cheapest[full_width]
