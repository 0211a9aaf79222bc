"""Embedded-Augmented-Index (Khanna, Konrad and Dark, "Streaming Maximal Matching with Bounded Deletions")."""

from typing import Any, Self

from pydantic import Field, model_validator

from ..coding.coins import Coins
from ..players.problem import Instance, Problem
from ..players.record import Record
from .outputs import as_bit

MOST_BITS = 1 << 31


class EmbeddedAugmentedIndex(Problem):
    """Alice holds s strings of t bits. Bob must output the bit at one position of one string, and he already knows that
    string's bits after the position.

    Alice's input is a `Bits`, with the strings laid end to end. Bob's is a record of the ints `string` and `position`,
    both counted from 0, and of `suffix`, a `Bits` with that string's bits after the position. The bits, the string and
    the position are uniform. `me.known` has `s` and `t`, whose product may be at most 2³¹.
    """

    s: int = Field(default=8, ge=1, description="the number of Alice's strings")
    t: int = Field(default=64, ge=1, description="the length of each string, in bits")

    @model_validator(mode="after")
    def _within_limit(self) -> Self:
        if self.s * self.t > MOST_BITS:
            raise ValueError(f"s·t = {self.s * self.t:,} is over the limit of {MOST_BITS:,} bits; lower s or t")
        return self

    def known(self) -> Record:
        return Record(s=self.s, t=self.t)

    def draw(self, coins: Coins) -> Instance:
        strings = coins.bits(self.s * self.t)
        target = coins.integers(self.s * self.t)
        string, position = divmod(target, self.t)
        end_of_string = (string + 1) * self.t
        bob = Record(string=string, position=position, suffix=strings[target + 1 : end_of_string])
        return Instance({"alice": strings, "bob": bob}, truth=strings[target])

    def judge(self, instance: Instance, output: Any) -> bool:
        return as_bit(output) == instance.truth
