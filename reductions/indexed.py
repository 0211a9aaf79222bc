"""The indexed form of greater-than is greater-than itself, on longer numbers."""

import math
from collections.abc import Sequence
from typing import Any, ClassVar

from pydantic import Field

from ..coding.coins import Coins
from ..coding.writer import Writer
from ..players.cast import Cast
from ..players.player import Player
from ..players.protocol import Protocol, check_protocol
from ..players.record import Record
from ..players.runtime.simulation import Simulation
from ..problems.greater_than import GreaterThan
from ..problems.indexed import Indexed, View
from ..protocols.greater_than import Blocks

_LONGEST_NUMBER = 1 << 24
_CAST = Cast.two_party()


class ViaGreaterThan(Protocol):
    """Each player writes their input as one long number, and a protocol for `greater-than` compares the two. The
    problem's `of` must be `greater-than`.

    The numbers have exactly the distribution of `greater-than`, so the protocol keeps its success and its cost. Whoever
    must output plays that protocol's Bob.

    Source: after Miltersen, Nisan, Safra and Wigderson, "On Data Structures and Asymmetric Communication Complexity".
    """

    problem = Indexed
    inner_problem: ClassVar = GreaterThan
    protocol: Protocol = Field(
        default_factory=Blocks, description="the protocol for `greater-than` that compares the long numbers"
    )

    def check(self, known: Record) -> None:
        if known.of is None or known.of_class != GreaterThan.__name__:
            raise ValueError('this reduction needs the problem\'s `of` to be greater-than: set of = "greater-than"')
        n = _length(known.of.n, known.k)
        if n > _LONGEST_NUMBER:
            raise ValueError(f"the numbers would have {n:,} bits, over the limit of {_LONGEST_NUMBER:,}; lower n or k")
        check_protocol(self.protocol, _CAST, Record(n=n))

    async def player(self, me: Player, view: View) -> Any:
        write = _write_a if me.role == "alice" else _write_b
        number = Writer()
        write(number, view, me.known.of.n, me.known.k, me.public("padding"))

        is_swapped = len(me.known.k) % 2 == 0
        seat = 1 - me.index if is_swapped else me.index
        known = Record(n=len(number))
        inner = Simulation(self.protocol, _CAST, seat, known, number.finish(), me.public("inner"), me.private("inner"))
        return await inner.play_on(me, {1 - seat: 1 - me.index})


def _length(width: int, k: Sequence[int]) -> int:
    return width * math.prod(k)


def _write_a(number: Writer, view: View, width: int, k: Sequence[int], coins: Coins) -> None:
    """The numbers of its parts, one after another. Each instance has its own coins, the same for both players."""
    if not k:
        number.bits(view)
        return
    for place, part in enumerate(view):
        _write_b(number, part, width, k[1:], coins.child(place))


def _write_b(number: Writer, view: View, width: int, k: Sequence[int], coins: Coins) -> None:
    """It agrees with the number of A before the part that counts, and is random after it."""
    if not k:
        number.bits(view)
        return
    _write_a(number, view.before, width, k, coins)
    _write_a(number, view.a, width, k[1:], coins.child(view.index))
    parts_after = k[0] - 1 - view.index
    number.bits(coins.child("padding").bits(parts_after * _length(width, k[1:])))
