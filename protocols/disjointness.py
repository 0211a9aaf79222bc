"""Protocols for disjointness."""

import math

import numpy as np
from pydantic import Field

from ..coding.arrays import ceil_div
from ..coding.bits import Bits
from ..coding.coins import Coins
from ..coding.writer import Writer
from ..players.player import Message, Player
from ..players.protocol import Protocol
from ..players.record import Record
from ..problems.disjointness import BlackboardDisjointness, Disjointness

_MEMBERS_A_BUCKET = 4


class SendAll(Protocol):
    """Alice sends her set as n bits, one for each element.

    Source: a baseline.
    """

    problem = Disjointness

    async def alice(self, me: Player, x: Bits) -> None:
        me.send("bob", x.named("set"))

    async def bob(self, me: Player, y: Bits) -> bool:
        message = await me.recv("alice")
        common = message.uint(len(y)) & int(y)
        return common == 0


class CodedSet(Protocol):
    """Alice names her set among all the sets of its size, which Bob knows. That takes about log₂ C(n, size) bits.

    Source: folklore.
    """

    problem = Disjointness

    def check(self, known: Record) -> None:
        if known.n == 1:
            raise ValueError("at n = 1 a set may be empty, so its size is not known; try send-all")

    async def alice(self, me: Player, x: Bits) -> None:
        me.send("bob", Writer().subset(len(x), np.flatnonzero(x), size_known=True, name="set"))

    async def bob(self, me: Player, y: Bits) -> bool:
        message = await me.recv("alice")
        hers = message.subset(len(y), me.known.size)
        return not y.array[hers].any()


class HastadWigderson(Protocol):
    """The players take turns to discard elements that cannot be shared. This takes O(size) bits, however large n is.

    The public coins give a list of random sets. In turn, each player names the first that contains its own set, and the
    other discards its elements outside that one. A shared element always survives, and any other does half of the time.
    Finding such a set would take about 2^size tries, so we search separately for each bucket of about four elements.

    Source: Håstad and Wigderson, "The Randomized Communication Complexity of Set Disjointness".
    """

    problem = Disjointness
    delta: float = Field(
        default=0.01,
        ge=1e-12,
        lt=1,
        description="the highest probability of saying that disjoint sets share an element",
    )

    async def player(self, me: Player, own: Bits) -> bool:
        members = np.flatnonzero(own).tolist()
        other = 1 - me.index
        halvings = math.ceil(math.log2(me.known.size / self.delta))

        # Alice speaks first and last, so Bob's set is halved that many times.
        for turn in range(2 * halvings - 1):
            coins = me.public(turn)
            if turn % 2 == me.index:
                buckets = ceil_div(len(members), _MEMBERS_A_BUCKET)
                me.send(other, self.name_sets(coins, members, buckets))
            else:
                named = self.read_names(await me.recv(other))
                buckets = len(named)
                members = _inside(coins, members, named)
            if buckets == 0:  # the speaker's set is empty
                return True
        return not members

    def name_sets(self, coins: Coins, members: list[int], buckets: int) -> Writer:
        """The number of buckets, and for each the first random set that holds its members."""
        parts: list[list[int]] = [[] for _ in range(buckets)]
        for element in members:
            parts[_bucket(coins, element, buckets)].append(element)

        message = Writer().gamma(buckets, name="buckets")
        for part in parts:
            message.delta(_first_set_holding(coins, part), name="random set")
        return message

    def read_names(self, message: Message) -> list[int]:
        buckets = message.gamma()
        return [message.delta() for _ in range(buckets)]


def _bucket(coins: Coins, element: int, buckets: int) -> int:
    return coins.child(element).integers(buckets)


def _holds(coins: Coins, element: int, index: int) -> int:
    """Whether the public random set of this index holds the element."""
    return coins.child((element, index)).integers(2)


def _first_set_holding(coins: Coins, elements: list[int]) -> int:
    index = 0
    while not all(_holds(coins, element, index) for element in elements):
        index += 1
    return index


def _inside(coins: Coins, members: list[int], named: list[int]) -> list[int]:
    """The members that lie in the set which was named for their bucket."""
    if not named:
        return []
    return [element for element in members if _holds(coins, element, named[_bucket(coins, element, len(named))])]


class WriteAll(Protocol):
    """Every player but the last writes its set on the blackboard, as n bits.

    Source: a baseline.
    """

    problem = BlackboardDisjointness

    async def player(self, me: Player, own: Bits) -> bool | None:
        if me.index < me.players - 1:
            me.send("board", own.named("set"))
            return None

        common = int(own)
        for earlier in range(me.index):
            message = await me.recv(earlier)
            common &= message.uint(len(own))
        return common == 0


class CrossOff(Protocol):
    """In turn, each player crosses off the remaining elements that it lacks. The sets are disjoint if none is left.
    With k players this takes O(n log k + k) bits.

    Source: folklore. For the cost of this problem, see Braverman and Oshman, "On Information Complexity in the
    Broadcast Model".
    """

    problem = BlackboardDisjointness

    async def player(self, me: Player, own: Bits) -> bool | None:
        standing = np.arange(len(own))
        for earlier in range(me.index):
            message = await me.recv(earlier)
            crossed_off = message.subset(len(standing))
            standing = np.delete(standing, crossed_off)

        lacked = np.flatnonzero(own.array[standing] == 0)
        if me.index == me.players - 1:
            return len(lacked) == len(standing)
        me.send("board", Writer().subset(len(standing), lacked, name="places crossed off"))
