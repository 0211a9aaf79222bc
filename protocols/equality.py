"""Protocols for equality."""

import math
from abc import abstractmethod

import numpy as np
from pydantic import Field

from ..coding.arrays import Array, ceil_div
from ..coding.bits import Bits, bits_of, width_for
from ..coding.coins import Coins, fair_numbers
from ..coding.reader import Reader
from ..coding.writer import Writer
from ..players.player import Player
from ..players.protocol import Protocol
from ..players.record import Record
from ..problems.equality import Equality, ForeheadEquality


def parities(coins: Coins, z: Bits, checks: int) -> Bits:
    """Inner products with random strings. On unequal strings each agrees with probability ½."""
    number, products = int(z), 0
    for row in fair_numbers(coins, len(z), checks):
        products = 2 * products + (row & number).bit_count() % 2
    return bits_of(products, checks)


class _Comparison(Protocol):
    """Alice sends a digest. Bob compares it with his own, or sends that to the referee."""

    problem = Equality

    async def alice(self, me: Player, x: Bits) -> None:
        receiver = "referee" if me.known.referee else "bob"
        me.send(receiver, self.digest(me, x))

    async def bob(self, me: Player, y: Bits) -> bool | None:
        own = self.digest(me, y)
        if me.known.referee:
            me.send("referee", own)
            return None
        message = await me.recv("alice")
        return message.bits(len(own)) == own

    async def referee(self, me: Player) -> bool:
        length = len(self.digest(me, Bits.uint(0, me.known.n)))  # every digest is as long as this one
        alices = (await me.recv("alice")).bits(length)
        bobs = (await me.recv("bob")).bits(length)
        return alices == bobs

    @abstractmethod
    def digest(self, me: Player, z: Bits) -> Bits: ...


class SendAll(_Comparison):
    """Alice sends her whole string. If there is a referee, Bob sends his too.

    Source: a baseline.
    """

    def digest(self, me: Player, z: Bits) -> Bits:
        return z.named("string")


class Fingerprint(_Comparison):
    """The players compare the parities of random subsets of their bits, which the public coins choose. Unequal strings
    pass with probability 2^−checks.

    Source: folklore.
    """

    checks: int = Field(default=8, ge=0, le=4096, description="the number of parities, of one bit each")

    @property
    def delta(self) -> float:
        """The failure rate promised on every input. It rounds to 0 below the least float, 2^−1074."""
        return 2.0**-self.checks

    def digest(self, me: Player, z: Bits) -> Bits:
        return parities(me.public("rows"), z, self.checks).named("parities")


class IndependentParities(_Comparison):
    """The players compare the parity of all their bits, and then random parities that are linearly independent.

    The public coins choose the random ones. The first parity catches any single flipped bit, and other unequal strings
    pass with probability at most 2^(1 − checks). With `distribution = "hard"` and no referee, no protocol with as few
    bits is right more often.

    Source: folklore.
    """

    checks: int = Field(default=8, ge=1, le=4096, description="the number of parities, including that of all the bits")

    @property
    def delta(self) -> float:
        """The failure rate promised on every input. It rounds to 0 below the least float, 2^−1074."""
        return 2.0 ** (1 - self.checks)

    def check(self, known: Record) -> None:
        if self.checks > known.n:
            raise ValueError(
                f"checks is {self.checks}, but {known.n} bits have only {known.n} independent parities; "
                "set checks to at most n"
            )

    def digest(self, me: Player, z: Bits) -> Bits:
        of_all = Bits([int(z).bit_count() % 2])
        # Each later parity has a place of its own, and only the first has the last place. So they are independent.
        later = self.checks - 1
        own_places, shared_places = z[:later], z[later:-1]
        of_some = own_places ^ parities(me.public("rows"), shared_places, later)
        return of_all.named("parity of all") + of_some.named("random parities")


class _Polynomial:
    """A string as a polynomial over a prime field. Two strings agree at under a quarter of `side`² points."""

    def __init__(self, n: int) -> None:
        self.coefficient_bits = width_for(n) + 2
        self.terms = ceil_div(n, self.coefficient_bits)
        # Unequal polynomials agree at fewer than `terms` points, so a square of 4·terms points is enough.
        self.side = math.isqrt(4 * self.terms - 1) + 1
        self.points = self.side**2
        # The field must hold every coefficient and every point.
        self.prime = _first_prime_from(max(2**self.coefficient_bits, self.points))
        self.value_bits = width_for(self.prime)

    def at(self, z: Bits, points: Array) -> Array:
        """The values of z's polynomial, by Horner's rule."""
        padded = z + Bits.uint(0, self.coefficient_bits)
        coefficients = Reader(padded).uints(self.terms, self.coefficient_bits)
        values = np.zeros(len(points), np.int64)
        for coefficient in coefficients.tolist():
            values = (values * points + coefficient) % self.prime
        return values


def _first_prime_from(candidate: int) -> int:
    while any(candidate % divisor == 0 for divisor in range(2, math.isqrt(candidate) + 1)):
        candidate += 1
    return candidate


class PrivateFingerprint(Protocol):
    """Alice reads her string as a polynomial, and sends random arguments with its values there, for Bob to compare
    with his. This needs no public coins.

    Each check takes O(log n) bits, and unequal strings pass all of them with probability at most 4^−checks.

    Source: folklore.
    """

    problem = Equality
    checks: int = Field(
        default=4, ge=0, le=4096, description="the number of arguments at which the polynomials are compared"
    )

    @property
    def delta(self) -> float:
        """The failure rate promised on every input. It rounds to 0 below the least float, 2^−1074."""
        return 4.0**-self.checks

    def check(self, known: Record) -> None:
        if known.referee:
            raise ValueError("Bob must see Alice's message, so this cannot work with a referee; try row-and-column")

    async def alice(self, me: Player, x: Bits) -> None:
        code = _Polynomial(me.known.n)
        points = me.private("points").integers(code.points, self.checks)
        values = code.at(x, points)
        message = Writer().uints(points, width_for(code.points), name="points")
        me.send("bob", message.uints(values, code.value_bits, name="values"))

    async def bob(self, me: Player, y: Bits) -> bool:
        code = _Polynomial(me.known.n)
        message = await me.recv("alice")
        points = message.uints(self.checks, width_for(code.points))
        her_values = message.uints(self.checks, code.value_bits)
        return np.array_equal(her_values, code.at(y, points))


class RowAndColumn(Protocol):
    """Each player encodes its string as a square table. Alice sends a random row and Bob a random column, and a
    referee compares the entry where they cross.

    This needs no public coins. The table holds the values of a polynomial whose coefficients are the string. Each check
    takes roughly √n bits, and unequal strings pass all of them with probability at most 4^−checks.

    Source: after Ambainis, "Communication complexity in a 3-computer model".
    """

    problem = Equality
    checks: int = Field(
        default=4, ge=0, le=4096, description="the number of rows that Alice sends, and of columns that Bob sends"
    )

    @property
    def delta(self) -> float:
        """The failure rate promised on every input. It rounds to 0 below the least float, 2^−1074."""
        return 4.0**-self.checks

    def check(self, known: Record) -> None:
        if not known.referee:
            raise ValueError("this protocol needs a referee; set referee = true in the problem")

    async def player(self, me: Player, z: Bits) -> None:
        code = _Polynomial(me.known.n)
        grid = np.arange(code.points).reshape(code.side, code.side)

        message = Writer()
        for line in me.private("lines").integers(code.side, self.checks).tolist():
            points = grid[line] if me.role == "alice" else grid[:, line]
            message.uint(line, width_for(code.side), name="row" if me.role == "alice" else "column")
            message.uints(code.at(z, points), code.value_bits, name="values")
        me.send("referee", message)

    async def referee(self, me: Player) -> bool:
        code = _Polynomial(me.known.n)
        from_alice = await me.recv("alice")
        from_bob = await me.recv("bob")
        for _ in range(self.checks):
            i, row = _read_line(from_alice, code)
            j, column = _read_line(from_bob, code)
            if row[j] != column[i]:  # both are values at the point (i, j)
                return False
        return True


def _read_line(message: Reader, code: _Polynomial) -> tuple[int, Array]:
    """The number of a row or a column of the grid, and the values along it."""
    line = message.uint(width_for(code.side))
    return line, message.uints(code.side, code.value_bits)


class ShowForehead(Protocol):
    """The first player writes the last player's string on the blackboard, so the last player knows them all.

    Source: a baseline.
    """

    problem = ForeheadEquality

    async def player(self, me: Player, seen: list[Bits]) -> bool | None:
        if me.index == 0:
            me.send("board", seen[-1].named("last string"))
        if me.index == me.players - 1:
            message = await me.recv(0)
            own = message.bits(me.known.n)
            return _all_equal([*seen[:-1], own])


class OneBit(Protocol):
    """The first player writes whether the strings that it sees are equal, and the last player checks those that it
    sees. Both checks pass only if all the strings are equal.

    Source: folklore.
    """

    problem = ForeheadEquality

    async def player(self, me: Player, seen: list[Bits]) -> bool | None:
        if me.index == 0:
            me.send("board", Bits([_all_equal(seen[1:])]).named("all equal"))
        if me.index == me.players - 1:
            message = await me.recv(0)
            first_saw_equal = message.bit() == 1
            return first_saw_equal and _all_equal(seen[:-1])


def _all_equal(strings: list[Bits]) -> bool:
    return len(set(strings)) == 1
