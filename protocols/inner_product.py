"""Protocols for inner product. Nothing does much better than sending everything."""

from ..coding.bits import Bits
from ..players.player import Player
from ..players.protocol import Protocol
from ..problems.inner_product import InnerProduct


class SendAll(Protocol):
    """Alice sends all n of her bits.

    Source: a baseline.
    """

    problem = InnerProduct

    async def alice(self, me: Player, x: Bits) -> None:
        me.send("bob", x)

    async def bob(self, me: Player, y: Bits) -> int:
        message = await me.recv("alice")
        x = message.bits(len(y))
        common_ones = int((x.array & y.array).sum())
        return common_ones % 2
