"""Labelled random streams, keyed by a one-way hash.

NumPy's generators are not used: one shows its seed, and so the inputs, and their output may change
between releases. Every draw here is a fixed function of SHAKE-128.
"""

from __future__ import annotations

import math
from functools import lru_cache
from hashlib import blake2b, shake_128
from operator import index as as_int
from typing import overload

import numpy as np

from .arrays import Array, complement, sorted_unique
from .bits import Bits

Label = str | int | tuple["Label", ...]
Shape = int | tuple[int, ...]

_WORD_VALUES = 1 << 64
_FLOAT_BITS = 53
_EMPTY_HASHER = blake2b(digest_size=16)
# A subset with more than one member in this many is drawn into a bitmap of the universe.
_BITMAP_SPARSITY = 32
_MOST_GAPS_AT_ONCE = 1 << 20


class Coins:
    """A source of random choices. Two sources with the same key give the same results for the same calls.

    A problem's `draw` and an algorithm's `start` are handed one. A player gets one that all the players share from
    `me.public`, and one of its own from `me.private`. Each call makes a new draw, so two players who share coins agree
    only while they make the same calls in the same order.

    Parameters
    ----------
    key : bytes
        The bytes that fix every draw. To start from a number, use `Coins.seeded`.

    Examples
    --------
    Coins with the same seed and label agree:

    >>> from commbits import Coins
    >>> alice = Coins.seeded(1).child("hash")
    >>> bob = Coins.seeded(1).child("hash")
    >>> alice.bits(64) == bob.bits(64)
    True
    >>> alice.integers(100), bob.integers(100)
    (86, 86)
    >>> alice.subset(universe=10, size=3).tolist()
    [5, 6, 7]
    """

    __slots__ = ("_calls", "_key")

    def __init__(self, key: bytes) -> None:
        self._key = key
        self._calls = 0

    @staticmethod
    def seeded(seed: int) -> Coins:
        """Return the coins that a whole number fixes. The same seed always gives the same draws."""
        return Coins(b"commbits").child(seed)

    def child(self, label: Label) -> Coins:
        """Return new coins that are independent of these, and of those with any other label.

        They depend only on the label and on the key of these coins, and not on what has been drawn so far.
        A label is text, a whole number or a tuple of labels. Anything else raises TypeError.
        """
        return Coins(child_key(self, label))

    @property
    def key(self) -> int:
        """This is a 64-bit number that never changes for these coins. Use it to seed a hash function of your own."""
        return int.from_bytes(self.child("kernel key")._key[:8])

    def bits(self, count: int) -> Bits:
        """Draw a string of `count` independent fair bits, as `Bits`."""
        if count < 0:
            raise ValueError(f"cannot draw {count} bits")
        data = self._bytes((count + 7) >> 3)
        if spare := -count % 8:
            data = data[:-1] + bytes([data[-1] & 0xFF << spare])
        return Bits._packed(data, as_int(count))

    @overload
    def integers(self, high: int, shape: None = None) -> int: ...
    @overload
    def integers(self, high: int, shape: Shape) -> Array: ...
    def integers(self, high: int, shape: Shape | None = None) -> int | Array:
        """Draw a uniform whole number from 0 to `high - 1`, or an array of such numbers if `shape` is given.

        It raises ValueError if `high` is below 1, or if it is above 2⁶³ for an array.
        """
        high = as_int(high)
        if high < 1:
            raise ValueError(f"cannot draw a whole number below {high}: the upper limit must be at least 1")
        if shape is None:
            return self._below(high)
        if high > 1 << 63:
            raise ValueError("an array of draws needs high ≤ 2**63")
        return self._many_below(high, _size(shape)).reshape(shape)

    def uniform(self, shape: Shape) -> Array:
        """Draw an array of this shape, whose entries are uniform floats that are at least 0 and below 1."""
        numerators = self._words(_size(shape)) >> (64 - _FLOAT_BITS)
        return (numerators * 2.0**-_FLOAT_BITS).reshape(shape)

    def normal(self, shape: Shape) -> Array:
        """Draw an array of this shape, whose entries are normal with mean 0 and variance 1 (by Box-Muller)."""
        radii = np.sqrt(-2 * np.log1p(-self.uniform(shape)))
        return radii * np.cos(2 * np.pi * self.uniform(shape))

    def permutation(self, n: int) -> Array:
        """Return an array of the numbers from 0 to `n - 1`, in random order."""
        return np.argsort(self._words(n))

    def subset(self, universe: int, size: int) -> Array:
        """Draw `size` distinct numbers uniformly from `range(universe)`, and return them as a sorted array.

        The memory used is proportional to `size`, so the universe may be huge. It raises ValueError unless
        `0 <= size <= universe`.
        """
        if not 0 <= size <= universe:
            raise ValueError(f"a universe of {universe} has no subset of size {size}")
        if 2 * size > universe:
            return complement(universe, self.subset(universe, universe - size))
        if _BITMAP_SPARSITY * size > universe:
            return self._dense_subset(universe, size)
        return self._sparse_subset(universe, size)

    def sample(self, universe: int, size: int, shape: tuple[int, ...] = ()) -> Array:
        """Draw `size` distinct numbers uniformly from `range(universe)`, and return them in random order.

        With a `shape`, it makes many independent such draws, and returns an array of the shape `(*shape, size)`.
        """
        if shape == ():
            members = self.subset(universe, size)
            return members[self.permutation(size)]

        if not 0 <= size <= universe:
            raise ValueError(f"a universe of {universe} has no subset of size {size}")
        sort_keys = self._words(_size(shape) * universe).reshape(*shape, universe)
        permutations = sort_keys.argsort()
        return permutations[..., :size]

    def bernoulli_subset(self, universe: int, p: float) -> Array:
        """Keep each number in `range(universe)` independently with probability `p`, and return a sorted array.

        The time taken is proportional to how many numbers are kept.
        """
        if p <= 0:
            return np.arange(0)
        if p >= 1:
            return np.arange(universe)

        # The gaps between members are geometric. Drawing a few more than expected usually ends the loop in one go.
        parts = []
        last = -1
        while last < universe:
            expected = (universe - last) * p
            count = min(int(expected * 1.1) + 16, _MOST_GAPS_AT_ONCE)
            geometric = np.log1p(-self.uniform(count)) / math.log1p(-p)
            gaps = np.minimum(geometric, universe).astype(np.int64)
            part = last + np.cumsum(gaps + 1)
            parts.append(part)
            last = int(part[-1])

        members = np.concatenate(parts)
        return members[: np.searchsorted(members, universe)]

    def _dense_subset(self, universe: int, size: int) -> Array:
        taken = np.zeros(universe, bool)
        missing = size
        while missing:
            taken[self.integers(universe, missing)] = True
            missing = size - int(np.count_nonzero(taken))
        return np.flatnonzero(taken)

    def _sparse_subset(self, universe: int, size: int) -> Array:
        chosen = np.empty(0, np.int64)
        while len(chosen) < size:
            drawn = self.integers(universe, size - len(chosen))
            chosen = sorted_unique(np.concatenate([chosen, drawn]))
        return chosen

    def _below(self, high: int) -> int:
        needed_bytes = high.bit_length() // 8 + 1
        # Sixteen spare bytes leave a bias under 2**-128.
        return int.from_bytes(self._bytes(needed_bytes + 16)) % high

    def _many_below(self, high: int, count: int) -> Array:
        if high == 2:
            return self.bits(count).array.astype(np.int64)

        # Words from the last multiple of `high` up would favour small remainders, so they are drawn again.
        largest_fair = _WORD_VALUES - _WORD_VALUES % high - 1
        words = self._words(count).copy()
        unfair = words > largest_fair
        while unfair.any():
            words[unfair] = self._words(int(unfair.sum()))
            unfair = words > largest_fair
        return (words % np.uint64(high)).astype(np.int64)

    def _words(self, count: int) -> Array:
        return np.frombuffer(self._bytes(8 * count), "<u8")

    def _bytes(self, count: int) -> bytes:
        self._calls += 1
        return shake_128(self._key + self._calls.to_bytes(8)).digest(count)


def _size(shape: Shape) -> int:
    return as_int(math.prod(shape) if isinstance(shape, tuple | list) else shape)


def _spell(label: Label) -> str:
    """The label as text, such that no two labels are spelt alike."""
    if isinstance(label, str):
        return f"s{len(label)}:{label}"
    if isinstance(label, tuple):
        return f"({''.join(map(_spell, label))})"
    if not isinstance(label, int | np.integer):
        raise TypeError(f"a label is text, a whole number or a tuple of those, not {type(label).__name__}")
    return f"i{label:d};"


_spelt_text = lru_cache(maxsize=1024)(lambda label: _spell(label).encode())


def child_key(coins: Coins, label: Label) -> bytes:
    """The key of `coins.child(label)`. Every trial asks for several, mostly by the same few labels."""
    if type(label) is str:
        spelt = _spelt_text(label)
    elif type(label) is int:
        spelt = b"i%d;" % label
    else:
        spelt = _spell(label).encode()
    hasher = _EMPTY_HASHER.copy()  # quicker than a new one
    hasher.update(coins._key + spelt)
    return hasher.digest()


def fair_numbers(coins: Coins, width: int, count: int) -> list[int]:
    """What `int(coins.bits(width))` would give in `count` calls, without making the strings."""
    if type(coins) is not Coins:  # an analysis that lists the coins must see each draw
        return [int(coins.bits(width)) for _ in range(count)]
    key, size, spare = coins._key, (width + 7) >> 3, -width % 8
    calls = range(coins._calls + 1, coins._calls + 1 + count)
    coins._calls += count
    return [int.from_bytes(shake_128(key + call.to_bytes(8)).digest(size)) >> spare for call in calls]


def stream_key(coins: Coins) -> bytes:
    """What `Coins(key)` needs to give the same draws in another process."""
    return coins._key
