"""Protocols for Gap-Hamming."""

from pydantic import Field

from ..coding.bits import Bits
from ..players.player import Player
from ..players.protocol import Protocol
from ..players.record import Record
from ..problems.gap_hamming import GapHamming


def _mostly_agree(x: Bits, y: Bits) -> bool:
    distance = int(x ^ y).bit_count()
    return 2 * distance < len(x)


class SendAll(Protocol):
    """Alice sends her whole string, and Bob says "close" if most of its bits agree with his own.

    Even this fails in at most one trial of 30,000, because strings that were drawn close can happen to differ in most
    positions, and strings that were drawn far can happen to agree in most.

    Source: a baseline.
    """

    problem = GapHamming

    async def alice(self, me: Player, x: Bits) -> None:
        me.send("bob", x)

    async def bob(self, me: Player, y: Bits) -> bool:
        message = await me.recv("alice")
        return _mostly_agree(message.bits(me.known.n), y)


class Prefix(Protocol):
    """Alice sends her first bits, and Bob says "close" if most of those agree with his own.

    Source: folklore.
    """

    problem = GapHamming
    length: int | None = Field(default=None, ge=0, description="bits sent; by default n/16, for a success near 0.84")

    def check(self, known: Record) -> None:
        if self.bits_sent(known) > known.n:
            raise ValueError(f"length is {self.length:,}, but Alice has only {known.n:,} bits")

    def bits_sent(self, known: Record) -> int:
        return known.n // 16 if self.length is None else self.length

    async def alice(self, me: Player, x: Bits) -> None:
        me.send("bob", x[: self.bits_sent(me.known)])

    async def bob(self, me: Player, y: Bits) -> bool:
        message = await me.recv("alice")
        prefix = message.bits(self.bits_sent(me.known))
        return _mostly_agree(prefix, y[: len(prefix)])
