"""Protocols for greater-than."""

import math
from functools import cache

import numpy as np
from pydantic import Field

from ..coding.arrays import Array, ceil_div
from ..coding.bits import Bits, width_for
from ..coding.codes import gf2
from ..coding.writer import Writer
from ..players.player import Player
from ..players.protocol import Protocol
from ..players.record import Record
from ..problems.greater_than import GreaterThan
from .equality import parities

_CHECKS = 3


class SendAll(Protocol):
    """Alice sends all n bits of her number.

    Source: a baseline.
    """

    problem = GreaterThan

    async def alice(self, me: Player, x: Bits) -> None:
        me.send("bob", x.named("x"))

    async def bob(self, me: Player, y: Bits) -> bool:
        message = await me.recv("alice")
        return message.uint(len(y)) > int(y)


class Prefix(Protocol):
    """Alice sends the first bits of her number, and Bob compares them with his own.

    If they are the same he must guess. He says that her number is the greater if most of his remaining bits are 0.

    Source: folklore.
    """

    problem = GreaterThan
    length: int | None = Field(default=None, ge=0, description="the number of bits that Alice sends (by default n/2)")

    def check(self, known: Record) -> None:
        if self.bits_sent(known) > known.n:
            raise ValueError(f"length is {self.length}, but Alice has only {known.n} bits; set length to at most n")

    async def alice(self, me: Player, x: Bits) -> None:
        me.send("bob", x[: self.bits_sent(me.known)].named("prefix"))

    async def bob(self, me: Player, y: Bits) -> bool:
        length = self.bits_sent(me.known)
        message = await me.recv("alice")
        hers, his = message.uint(length), int(y[:length])
        if hers != his:
            return hers > his

        # The first difference is at a random later place, and she is above if he has a 0 there.
        rest = y[length:]
        return 2 * int(rest).bit_count() < len(rest)

    def bits_sent(self, known: Record) -> int:
        return known.n // 2 if self.length is None else self.length


class Blocks(Protocol):
    """Bob cuts his number into blocks, and sends a few random parities of each. Alice replies with her first block
    whose parities differ, and Bob compares it with his.

    This takes two messages. With the default number of blocks, the bits grow as √n.

    Source: folklore.
    """

    problem = GreaterThan
    delta: float = Field(
        default=0.01, ge=1e-12, lt=1, description="the highest probability of a wrong answer, on any input"
    )
    blocks: int | None = Field(
        default=None, ge=1, description="the number of blocks (by default about √(n/log₂(1/delta)))"
    )

    def check(self, known: Record) -> None:
        if self.blocks and self.blocks > known.n:
            raise ValueError(
                f"blocks is {self.blocks:,}, but a number has only {known.n:,} bits; set blocks to at most n"
            )

    async def alice(self, me: Player, x: Bits) -> None:
        blocks, own = self.cut(me, x)
        message = await me.recv("bob")
        his = message.bits(own.size).array.reshape(own.shape)
        # If none differs this is block 0, which does no harm: equal blocks give the answer "no".
        first = int((own != his).any(axis=1).argmax())
        me.send("bob", Writer().uint(first, width_for(len(blocks))).bits(blocks[first]))

    async def bob(self, me: Player, y: Bits) -> bool:
        blocks, fingerprints = self.cut(me, y)
        me.send("alice", Bits(fingerprints))
        reply = await me.recv("alice")
        own = Bits(blocks[reply.uint(width_for(len(blocks)))])
        return reply.uint(len(own)) > int(own)

    def cut(self, me: Player, z: Bits) -> tuple[Array, Array]:
        """The blocks and their fingerprints, a row for each. Only the first unequal block has to be noticed."""
        checks = math.ceil(-math.log2(self.delta))
        count = self.blocks or math.ceil(math.sqrt(len(z) / checks))
        size = ceil_div(len(z), count)
        blocks = np.pad(z.array, (0, -len(z) % size)).reshape(-1, size)
        return blocks, gf2.product(blocks, me.public("checks").integers(2, (size, checks)))


class NoisySearch(Protocol):
    """The players find the first position where their numbers differ by binary search, in O(log(n/delta)) bits.

    They compare prefixes by three random parities, which may miss a difference. So each step also retests the last
    prefix that was accepted as equal, and backs up if that test fails.

    Source: after the noisy binary search of Feige, Raghavan, Peleg and Upfal, "Computing with Noisy Information".
    """

    problem = GreaterThan
    delta: float = Field(
        default=0.01, ge=1e-12, lt=1, description="the highest probability of a wrong answer, on any input"
    )

    async def player(self, me: Player, z: Bits) -> bool:
        # The common prefix's length is thought to lie in the last of these intervals.
        path = [(0, len(z))]
        depth = width_for(len(z) + 1)
        for step in range(_steps(depth, self.delta)):
            low, high = path[-1]
            middle = (low + high + 1) // 2
            of_low = parities(me.public((step, 0)), z[:low], _CHECKS)
            of_middle = parities(me.public((step, 1)), z[:middle], _CHECKS)
            low_agrees, middle_agrees = await _compare(me, of_low, of_middle)

            if not low_agrees:
                path.pop()
            elif middle_agrees or low == high:
                path.append((middle, high))
            else:
                path.append((low, middle - 1))

        # Bob outputs. Alice's number is the greater if he has the 0 where they first differ.
        common_length, _ = path[-1]
        return common_length < len(z) and z[common_length] == 0


async def _compare(me: Player, first: Bits, second: Bits) -> Bits:
    """Alice sends two fingerprints, and Bob replies with a bit for each: whether his own is the same."""
    if me.role == "alice":
        me.send("bob", first.named("fingerprint of the accepted prefix") + second.named("fingerprint of a longer one"))
        reply = await me.recv("bob")
        return reply.bits(2)

    message = await me.recv("alice")
    agreements = Bits([message.bits(_CHECKS) == first, message.bits(_CHECKS) == second])
    me.send("alice", agreements.named("each agrees"))
    return agreements


@cache
def _steps(depth: int, delta: float) -> int:
    """The fewest steps that reach this depth with probability 1 − delta.

    Each step errs with probability at most 1/8, and each error takes one more step to undo.
    """
    slip = 2**-_CHECKS

    def failure(steps: int) -> float:
        too_many = range((steps - depth) // 2 + 1, steps + 1)
        return sum(math.comb(steps, errors) * slip**errors * (1 - slip) ** (steps - errors) for errors in too_many)

    steps = depth
    while failure(steps) > delta:
        steps += 1
    return steps
