"""A one-pass algorithm for items becomes a one-way protocol for Index, so its state obeys Index's bound.

Alice makes a stream of her bits, runs the algorithm on it and sends the state. Bob goes on with a stream that depends
on his position, and reads her bit from the answer. `docs/proofs/items.md` shows that a right answer gives the right
bit.
"""

import copy
import math
from abc import abstractmethod
from typing import Any, Literal

import numpy as np
from pydantic import Field

from ..coding.arrays import Array, ceil_div
from ..coding.bits import Bits
from ..coding.items import Batch
from ..coding.reader import Reader
from ..players.player import Player
from ..players.protocol import Protocol
from ..players.record import Record
from ..problems.index import Index
from ..problems.outputs import as_items, as_real
from ..protocols.item_stream import ItemRelay
from ..streaming.algorithm import Algorithm, check_one_pass
from ..streaming.item_algorithm import ItemTask, check_deletions
from ..streaming.items.store_items import StoreItems

MOST_UPDATES = 1 << 22
MOST_PUBLIC_BITS = 1 << 28


class _ViaItems(Protocol):
    problem = Index
    algorithm: Algorithm = Field(
        default_factory=StoreItems, description="a streaming algorithm for items, with one pass"
    )

    @abstractmethod
    def task(self, n: int) -> ItemTask:
        """An algorithm that meets this task makes Bob right."""

    @abstractmethod
    def alices_stream(self, me: Player, x: Bits) -> Batch: ...

    def check(self, known: Record) -> None:
        task = self.task(known.n)
        check_one_pass(self.algorithm, task)
        check_deletions(self.algorithm, task)

    async def alice(self, me: Player, x: Bits) -> None:
        state = self._relay(me).turn(None, [self.alices_stream(me, x)])
        me.send("bob", state.named("state"))

    def answer_after(self, me: Player, state: Reader, items: list[Any], weights: list[int] | None = None) -> Any:
        """What the algorithm says after Alice's stream and then these updates. It reads the state to its end."""
        relay = self._relay(me)
        memory = relay.resume(state)
        if items:
            memory.update(items, weights or [1] * len(items))
        return relay.answer_of(memory)

    def _relay(self, me: Player) -> ItemRelay:
        return ItemRelay(me, self.algorithm, self.task(me.known.n))


class ViaDistinct(_ViaItems):
    """Solves Index with a streaming algorithm that counts distinct items. Alice turns her bits into items and sends the
    algorithm's state. Bob adds items of his own, and reads her bit from the count.

    With `method = "exact"`, Alice inserts the pair (j, her bit j) for each position j. Bob inserts (his position, 1),
    and outputs 1 if the count stays the same.

    With `"gap-hamming"`, a rough count is enough. The players use public random strings to turn their inputs into two
    new strings, which are slightly closer than chance if her bit is 1, and slightly further if it is 0. The count
    reveals their distance. With `"comparing"`, Bob also tries the opposite of his string, and compares the two counts.

    Source: the exact method is folklore. The other is from Jayram, Kumar and Sivakumar, "The one-way communication
    complexity of Hamming distance".
    """

    method: Literal["exact", "gap-hamming", "comparing"] = Field(
        default="exact", description="`exact` needs the exact count; `gap-hamming` and `comparing` allow an error"
    )
    strings: int | None = Field(
        default=None,
        ge=1,
        description="for `gap-hamming` and `comparing`, the number of public strings, which is how many items each "
        "player inserts; by default 8n",
    )
    universe: int | None = Field(
        default=None,
        ge=2,
        le=1 << 62,
        description="each pair is inserted as a random number below this; by default 2³²",
    )

    @property
    def _universe(self) -> int:
        return self.universe or 1 << 32

    def check(self, known: Record) -> None:
        places = self._places(known.n)
        if self.method == "exact" and self.strings:
            raise ValueError('strings is for method = "gap-hamming" or "comparing"')
        if 2 * places > self._universe:
            raise ValueError(f"there are {2 * places:,} pairs to name, so universe must be at least that")
        if places > MOST_UPDATES or (self.method != "exact" and places * known.n > MOST_PUBLIC_BITS):
            raise ValueError(f"{places:,} items at n = {known.n:,} are over the limit; lower n or strings")
        super().check(known)

    def task(self, n: int) -> ItemTask:
        epsilon = 1 / (4 * (n + 1)) if self.method == "exact" else _correlation(n) / 8
        return ItemTask("distinct", epsilon, universe=self._universe)

    def alices_stream(self, me: Player, x: Bits) -> Batch:
        bits = x.array
        if self.method != "exact":
            strings = self._public_strings(me)
            # A zero pads an even n, so that there are no ties.
            padded = np.append(bits, np.zeros(strings.shape[1] - len(bits), bits.dtype))
            bits = 2 * (strings == padded).sum(axis=1) > len(padded)
        return self._pairs(me, bits), [1] * len(bits)

    async def bob(self, me: Player, y: Record) -> int:
        state = await me.recv("alice")
        same_state = copy.copy(state)

        def count_after(reader: Reader, items: list[int]) -> float:
            return as_real(self.answer_after(me, reader, items))

        if self.method == "exact":
            if_it_is_one = int(self._names(me)[y.position, 1])
            return int(count_after(state, [if_it_is_one]) - count_after(same_state, []) < 1 / 2)

        bits = self._public_strings(me)[:, y.position]
        count = count_after(state, self._pairs(me, bits))
        if self.method == "comparing":
            return int(count < count_after(same_state, self._pairs(me, bits == 0)))
        # Each place adds one item if the two strings agree there, and two if they differ.
        return int(count < 3 * len(bits) / 2)

    def _places(self, n: int) -> int:
        return n if self.method == "exact" else self.strings or 8 * n

    def _public_strings(self, me: Player) -> Array:
        count, odd_length = self._places(me.known.n), me.known.n | 1
        return me.public("strings").bits(count * odd_length).array.reshape(count, odd_length)

    def _names(self, me: Player) -> Array:
        """The item that stands for each pair of a place and a bit. A fixed hash cannot be ready for these."""
        return me.public("names").sample(self._universe, 2 * self._places(me.known.n)).reshape(-1, 2)

    def _pairs(self, me: Player, bits: Array) -> list[Any]:
        return self._names(me)[np.arange(len(bits)), bits.astype(np.int64)].tolist()


def _correlation(n: int) -> float:
    """Between one of n fair bits and their majority, with n made odd: C(n − 1, (n − 1)/2)/2^(n − 1)."""
    half = n // 2
    return math.exp(math.lgamma(2 * half + 1) - 2 * math.lgamma(half + 1) - 2 * half * math.log(2))


class _ViaWords(_ViaItems):
    """Alice cuts her string into words. Word j becomes the item j·2^b + word, so the items rise with j."""

    word_bits: int = Field(default=8, ge=1, le=4096, description="b, the bits in each of Alice's words")

    def word_count(self, n: int) -> int:
        return ceil_div(n, self.word_bits)

    def universe(self, n: int) -> int:
        return self.word_count(n) << self.word_bits

    def words_as_items(self, x: Bits) -> list[Any]:
        b = self.word_bits
        padded = Reader(x + Bits.uint(0, -len(x) % b))
        return [(j << b) + padded.uint(b) for j in range(self.word_count(len(x)))]

    def bit_from(self, me: Player, candidates: list[Any], position: int) -> int:
        """Read the bit from the first candidate that stands for Bob's word, or guess if none does."""
        j, place = divmod(position, self.word_bits)
        own = [item for item in candidates if item >> self.word_bits == j]
        me.note("word_found", bool(own))
        if not own:
            return me.private("guess").integers(2)
        bits_after = self.word_bits - 1 - place
        return (own[0] >> bits_after) & 1


class ViaHeavyHitters(_ViaWords):
    """Solves Index with a streaming algorithm that lists frequent items. Alice inserts the words of her string as items
    and sends the algorithm's state. Bob finds the word that holds his bit in the list.

    She cuts her string into L words of `word_bits` bits, and makes each item from a word and its number. Each item is a
    fraction 1/L of the stream, so a correct list for the threshold 1/L has them all. If Bob's word is missing, he
    guesses. The metric `word_found` says how often it was there.

    Source: folklore.
    """

    def task(self, n: int) -> ItemTask:
        share = 1 / self.word_count(n)
        return ItemTask("heavy-hitters", share / 2, universe=self.universe(n), threshold=share)

    def alices_stream(self, me: Player, x: Bits) -> Batch:
        items = self.words_as_items(x)
        return items, [1] * len(items)

    async def bob(self, me: Player, y: Record) -> int:
        listed = as_items(self.answer_after(me, await me.recv("alice"), []), are_text=False)
        return self.bit_from(me, sorted(listed), y.position)


class ViaMedian(_ViaWords):
    """Solves Index with a streaming algorithm for the median. Alice inserts the words of her string as items. Bob adds
    small and large items until the word that holds his bit is the median.

    She cuts her string into words of `word_bits` bits, and puts each word's number in front of it, so that the items
    increase. If the algorithm's answer does not have the number of Bob's word, he guesses. The metric `word_found` says
    how often it did.

    Source: folklore.
    """

    repeats: int = Field(default=1, ge=1, le=1 << 20, description="the weight of every item, to make the stream longer")

    def check(self, known: Record) -> None:
        if self.word_count(known.n) * self.repeats > 16 * MOST_UPDATES:
            raise ValueError(f"Alice's stream would weigh more than the limit of {16 * MOST_UPDATES:,}; lower repeats")
        super().check(known)

    def task(self, n: int) -> ItemTask:
        return ItemTask("median", 1 / (4 * self.word_count(n)), universe=self.universe(n))

    def alices_stream(self, me: Player, x: Bits) -> Batch:
        items = self.words_as_items(x)
        return items, [self.repeats] * len(items)

    async def bob(self, me: Player, y: Record) -> int:
        words, j = self.word_count(me.known.n), y.position // self.word_bits
        least, greatest = 0, self.universe(me.known.n) - 1
        padding = [least] * (words - 1 - j) + [greatest] * j
        median = self.answer_after(me, await me.recv("alice"), padding, [self.repeats] * len(padding))
        return self.bit_from(me, [round(as_real(median))], y.position)


class ViaMoment(_ViaItems):
    """Solves Augmented Index with a streaming algorithm that allows deletions, and estimates either F₂, the sum of the
    items' squared counts, or the number of distinct items.

    If Alice's bit j is 1, she inserts items that add 4^j to the answer. Bob knows her bits after his position, and
    deletes their items. His own bit then outweighs all that is left, so any estimate within a factor √3 reveals it.

    With `order = 2`, she inserts one item of weight 2^j, and n may be up to 62. With `order = 0`, she inserts 4^j
    different items, and n may be up to 11.

    Source: folklore.
    """

    order: Literal[0, 2] = Field(
        default=2, description="what the algorithm estimates: 2 for F₂, or 0 for the number of distinct items"
    )

    def check(self, known: Record) -> None:
        if not known.augmented:
            raise ValueError("Bob must know the bits that he deletes, so set augmented = true in the problem")
        most, why = (62, "weights must fit in 64 bits") if self.order == 2 else (11, "Alice inserts about 4^n/3 items")
        if known.n > most:
            raise ValueError(f"{why}, so n is limited to {most} here, and the problem has {known.n:,}")
        super().check(known)

    def task(self, n: int) -> ItemTask:
        if self.order == 2:
            return ItemTask("moment", epsilon=0.4, universe=n, deletions=True)
        return ItemTask("distinct", epsilon=0.4, universe=2 * 4 ** (n - 1), deletions=True)

    def alices_stream(self, me: Player, x: Bits) -> Batch:
        return self._updates(np.flatnonzero(x.array).tolist(), sign=1)

    async def bob(self, me: Player, y: Record) -> int:
        later_ones = y.position + 1 + np.flatnonzero(y.suffix.array)
        items, weights = self._updates(later_ones.tolist(), sign=-1)
        estimate = as_real(self.answer_after(me, await me.recv("alice"), items, weights))
        return int(estimate > 4**y.position / math.sqrt(3))

    def _updates(self, ones: list[Any], sign: int) -> Batch:
        if self.order == 2:
            return ones, [sign * 2**j for j in ones]
        items: list[Any] = [item for j in ones for item in range(4**j, 2 * 4**j)]
        return items, [sign] * len(items)
