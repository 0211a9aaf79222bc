"""Protocols for Embedded-Augmented-Index."""

import math
from abc import abstractmethod
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np
from pydantic import Field, field_validator

from ..coding.arrays import Array, ceil_div
from ..coding.bits import Bits, width_for
from ..coding.codes.perfect_codes import PerfectCode, golay_code, hamming_code
from ..players.player import Message, Player
from ..players.protocol import Protocol
from ..players.record import Record
from ..problems.eai import EmbeddedAugmentedIndex

if TYPE_CHECKING:
    from ..coding.codes.trellis import TrellisCode

_LARGEST_TRELLIS = 1 << 30


def _length(known: Record) -> int:
    return known.s * known.t


def _target(me: Player, query: Record) -> int:
    """The place of Bob's bit, with the strings laid end to end."""
    return query.string * me.known.t + query.position


def _share(fraction: float, known: Record) -> Fraction:
    """A share of Alice's bits, read as the decimal that was typed: 0.29 of 100 is 29."""
    return Fraction(str(fraction)) * _length(known)


class SendAll(Protocol):
    """Alice sends every bit.

    Source: a baseline.
    """

    problem = EmbeddedAugmentedIndex

    async def alice(self, me: Player, strings: Bits) -> None:
        me.send("bob", strings.named("strings"))

    async def bob(self, me: Player, query: Record) -> int:
        message = await me.recv("alice")
        return message.bits(_length(me.known))[_target(me, query)]


class Prefix(Protocol):
    """Alice sends her first bits. Bob reads his bit if it is among them, and otherwise guesses, so success is
    (1 + fraction)/2.

    Source: a baseline.
    """

    problem = EmbeddedAugmentedIndex
    fraction: float = Field(default=0.5, ge=0, le=1, description="the share of Alice's bits that she sends")

    async def alice(self, me: Player, strings: Bits) -> None:
        me.send("bob", strings[: math.floor(_share(self.fraction, me.known))].named("prefix"))

    async def bob(self, me: Player, query: Record) -> int:
        message = await me.recv("alice")
        prefix = message.bits(math.floor(_share(self.fraction, me.known)))
        target = _target(me, query)
        if target < len(prefix):
            return prefix[target]
        return me.private("guess").integers(2)


class Ask(Protocol):
    """Bob names the bit that he wants, and Alice sends it. Bob speaks first, so the one-way bound does not apply.

    Source: folklore.
    """

    problem = EmbeddedAugmentedIndex

    async def alice(self, me: Player, strings: Bits) -> None:
        question = await me.recv("bob")
        target = question.uint(width_for(len(strings)))
        me.send("bob", Bits.uint(strings[target], 1).named("answer"))

    async def bob(self, me: Player, query: Record) -> int:
        me.send("alice", Bits.uint(_target(me, query), width_for(_length(me.known))).named("place"))
        reply = await me.recv("alice")
        return reply.bit()


class _Quantiser(Protocol):
    """Lossy source coding: Alice names a codeword near her bits, and Bob reads his bit from it.

    A public mask makes the word uniform, and a public permutation makes the target's place uniform.
    So every input has the same success: one minus the code's mean distortion.
    """

    problem = EmbeddedAugmentedIndex

    async def alice(self, me: Player, strings: Bits) -> None:
        mask, order = self.disguise(me)
        word = (strings ^ mask).array[order]
        me.send("bob", Bits(self.compress(me, word)).named("name of a near codeword"))

    async def bob(self, me: Player, query: Record) -> int:
        mask, order = self.disguise(me)
        codeword = self.expand(me, await me.recv("alice"), len(order))

        # Undo the permutation, and then the mask.
        estimate = np.empty(len(order), np.uint8)
        estimate[order] = codeword
        target = _target(me, query)
        return int(estimate[target]) ^ mask[target]

    def disguise(self, me: Player) -> tuple[Bits, Array]:
        """The public mask and permutation."""
        length = _length(me.known)
        return me.public("mask").bits(length), me.public("order").permutation(length)

    @abstractmethod
    def compress(self, me: Player, word: Array) -> Array:
        """The bits that name a codeword near `word`."""

    @abstractmethod
    def expand(self, me: Player, message: Message, length: int) -> Array:
        """The codeword that the message names."""


class Majority(_Quantiser):
    """Alice cuts her bits into blocks and sends the commoner bit of each. Bob outputs the bit that was sent for his
    block.

    The players first mask and shuffle the bits with public coins, so that success is the same on every input.

    Source: folklore.
    """

    block: int = Field(default=3, ge=1, le=1 << 31, description="the length of a block, in bits")

    def compress(self, me: Player, word: Array) -> Array:
        starts = np.arange(0, len(word), self.block)
        ones = np.add.reduceat(word, starts, dtype=np.int64)
        sizes = np.diff(starts, append=len(word))
        return 2 * ones > sizes

    def expand(self, me: Player, message: Message, length: int) -> Array:
        majorities = message.bits(ceil_div(length, self.block)).array
        block_of_each_bit = np.arange(length) // self.block
        return majorities[block_of_each_bit]


class _BlockQuantiser(_Quantiser):
    """Each whole block becomes its nearest codeword. The bits left over are sent as they are."""

    @abstractmethod
    def code(self) -> PerfectCode: ...

    def compress(self, me: Player, word: Array) -> Array:
        code = self.code()
        blocks, rest = np.split(word, [len(word) - len(word) % code.length])
        return np.append(code.nearest(blocks.reshape(-1, code.length)), rest)

    def expand(self, me: Player, message: Message, length: int) -> Array:
        code = self.code()
        blocks, rest = divmod(length, code.length)
        messages = message.bits(blocks * code.message_length).array.reshape(blocks, code.message_length)
        return np.append(code.codewords(messages), message.bits(rest).array)


class Hamming(_BlockQuantiser):
    """Alice replaces each 7 bits by the nearest codeword of the Hamming code, which she names in 4 bits. Bob reads his
    bit from the codeword, and is right with probability 7/8.

    The players first mask and shuffle the bits with public coins, so that success is the same on every input. Bits
    after the last whole block are sent as they are.

    Source: folklore (lossy source coding). The bound that it approaches is Theorem 9 of Khanna, Konrad and Dark,
    "Streaming Maximal Matching with Bounded Deletions".
    """

    def code(self) -> PerfectCode:
        return hamming_code()


class Golay(_BlockQuantiser):
    """Alice replaces each 23 bits by the nearest codeword of the Golay code, which she names in 12 bits. Bob reads his
    bit from the codeword, and is right with probability 0.876.

    The players first mask and shuffle the bits with public coins, so that success is the same on every input. Bits
    after the last whole block are sent as they are.

    Source: folklore (lossy source coding). The bound that it approaches is Theorem 9 of Khanna, Konrad and Dark,
    "Streaming Maximal Matching with Bounded Deletions".
    """

    def code(self) -> PerfectCode:
        return golay_code()


class Trellis(_Quantiser):
    """Alice names the nearest codeword of a convolutional code, and Bob reads his bit from it. With more states, this
    comes closer to the lower bound.

    The codewords are the outputs of a machine with `states` states, whose wiring (its taps) is drawn from public coins.
    Viterbi's algorithm finds the nearest one. The players first mask and shuffle the bits with public coins, so that
    success is the same on every input.

    The message has rate·s·t bits, rounded up. Time and memory grow as that length times `states`, which may be at most
    2³⁰.

    Source: folklore (lossy source coding). The bound that it approaches is Theorem 9 of Khanna, Konrad and Dark,
    "Streaming Maximal Matching with Bounded Deletions".
    """

    rate: float = Field(default=0.5, gt=0, le=1, description="the number of bits sent for each bit of Alice's input")
    states: int = Field(default=64, ge=2, le=1 << 20, description="the code's number of states, a power of two")

    @field_validator("states")
    @classmethod
    def _power_of_two(cls, states: int) -> int:
        if states.bit_count() != 1:
            raise ValueError(f"must be a power of two, such as {1 << states.bit_length()}")
        return states

    def check(self, known: Record) -> None:
        size = self.message_length(known) * self.states
        if size > _LARGEST_TRELLIS:
            raise ValueError(f"rate·s·t·states = {size:,} is over the limit of 2^30; use fewer states")

    def message_length(self, known: Record) -> int:
        return math.ceil(_share(self.rate, known))

    def code(self, me: Player) -> "TrellisCode":
        from ..coding.codes.trellis import TrellisCode

        return TrellisCode(_length(me.known), self.message_length(me.known), self.states, me.public("taps"))

    def compress(self, me: Player, word: Array) -> Array:
        return self.code(me).nearest(word)

    def expand(self, me: Player, message: Message, length: int) -> Array:
        code = self.code(me)
        return code.codeword(message.bits(self.message_length(me.known)).array)
