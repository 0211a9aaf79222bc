"""Protocols for Boolean Hidden Matching."""

import math

from pydantic import Field

from ..coding.bits import Bits
from ..players.player import Player
from ..players.protocol import Protocol
from ..players.record import Record
from ..problems.hidden_matching import HiddenMatching


class SendAll(Protocol):
    """Alice sends her whole string, and Bob checks the label of his first pair of positions against it.

    Source: a baseline.
    """

    problem = HiddenMatching

    async def alice(self, me: Player, x: Bits) -> None:
        me.send("bob", x)

    async def bob(self, me: Player, matching: Record) -> int:
        message = await me.recv("alice")
        x = message.bits(me.known.n)
        u, v = matching.edges[0]
        return x[u] ^ x[v] ^ matching.labels[0]


class Prefix(Protocol):
    """Alice sends her first bits. Bob checks the label of a pair whose two positions are both among them, or guesses if
    he has no such pair.

    He expects about length²/(4n) such pairs. So a few times √n bits are enough, as in the birthday paradox.

    Source: folklore.
    """

    problem = HiddenMatching
    length: int | None = Field(default=None, ge=0, description="bits sent; by default 2√n, for a success near 0.82")

    def check(self, known: Record) -> None:
        if self.bits_sent(known) > known.n:
            raise ValueError(f"length is {self.length:,}, but Alice has only {known.n:,} bits")

    def bits_sent(self, known: Record) -> int:
        return math.isqrt(4 * known.n) if self.length is None else self.length

    async def alice(self, me: Player, x: Bits) -> None:
        me.send("bob", x[: self.bits_sent(me.known)])

    async def bob(self, me: Player, matching: Record) -> int:
        message = await me.recv("alice")
        prefix = message.bits(self.bits_sent(me.known))

        is_inside = matching.edges.max(axis=1) < len(prefix)
        if not is_inside.any():
            return me.private("guess").integers(2)
        first_inside = is_inside.argmax()
        u, v = matching.edges[first_inside]
        return prefix[u] ^ prefix[v] ^ matching.labels[first_inside]
