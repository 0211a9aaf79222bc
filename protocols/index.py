"""Protocols for index. For codes that come close to the bound, see `eai` with s = 1."""

import numpy as np
from pydantic import Field

from ..coding.arrays import ceil_div
from ..coding.bits import Bits, width_for
from ..players.player import Player
from ..players.protocol import Protocol
from ..players.record import Record
from ..problems.index import Index


class SendAll(Protocol):
    """Alice sends her whole string, and Bob reads his bit from it.

    Source: a baseline.
    """

    problem = Index

    async def alice(self, me: Player, x: Bits) -> None:
        me.send("bob", x.named("x"))

    async def bob(self, me: Player, query: Record) -> int:
        message = await me.recv("alice")
        x = message.bits(me.known.n)
        return x[query.position]


class Majority(Protocol):
    """Alice cuts her string into blocks, and sends the majority bit of each. Bob outputs the bit for the block that
    holds his position.

    A block with as many zeros as ones is sent as 0.

    Source: folklore.
    """

    problem = Index
    block: int = Field(default=3, ge=1, le=1 << 24, description="bits in a block")

    async def alice(self, me: Player, x: Bits) -> None:
        block_of_each_bit = np.arange(len(x)) // self.block
        ones = np.bincount(block_of_each_bit, weights=x.array)
        sizes = np.bincount(block_of_each_bit)
        me.send("bob", Bits(2 * ones > sizes).named("majorities"))

    async def bob(self, me: Player, query: Record) -> int:
        message = await me.recv("alice")
        majorities = message.bits(ceil_div(me.known.n, self.block))
        return majorities[query.position // self.block]


class Ask(Protocol):
    """Bob sends his position, and Alice replies with her bit there. This takes two rounds, and ⌈log₂ n⌉ + 1 bits.

    Source: folklore.
    """

    problem = Index

    async def alice(self, me: Player, x: Bits) -> None:
        question = await me.recv("bob")
        position = question.uint(width_for(len(x)))
        me.send("bob", Bits([x[position]]).named("answer"))

    async def bob(self, me: Player, query: Record) -> int:
        me.send("alice", Bits.uint(query.position, width_for(me.known.n)).named("position"))
        reply = await me.recv("alice")
        return reply.bit()
