"""Boolean Hidden Matching, with a matching that covers half of the vertices."""

from typing import Any

from pydantic import Field

from ..coding.arrays import Array
from ..coding.bits import Bits
from ..coding.coins import Coins
from ..players.problem import Instance, Problem
from ..players.record import Record
from .boolean import check_string
from .outputs import as_bit


class HiddenMatching(Problem):
    """Alice holds n bits. Bob holds disjoint pairs of positions, each labelled with the XOR of her two bits there, and
    must say whether all the labels have been flipped.

    Alice's input is `Bits`. Bob's is a `Record` with `edges`, an array of m = ⌊n/4⌋ pairs of positions, and `labels`,
    which is `Bits` with one bit for each pair. He outputs 0 if every label is the XOR, and 1 if every label is its
    opposite. Her string, the pairs and the answer are uniform. Both players know `n` and `m`.
    """

    n: int = Field(default=1024, ge=4, le=1 << 24, description="bits that Alice holds")

    @property
    def m(self) -> int:
        return self.n // 4

    def known(self) -> Record:
        return Record(n=self.n, m=self.m)

    def _check_input(self, role: str, given: Any) -> None:
        if role == "alice":
            check_string(role, given, self.n)

    def draw(self, coins: Coins) -> Instance:
        x = coins.bits(self.n)
        edges = coins.sample(self.n, 2 * self.m).reshape(self.m, 2)
        return labelled(x, edges, is_flipped=coins.integers(2))

    def judge(self, instance: Instance, output: Any) -> bool:
        return as_bit(output) == instance.truth


def parities(bits: Array, edges: Array) -> Array:
    """For each edge, the XOR of the bits at its two ends."""
    return bits[edges[:, 0]] ^ bits[edges[:, 1]]


def labelled(x: Bits, edges: Array, is_flipped: int) -> Instance:
    labels = Bits(parities(x.array, edges) ^ is_flipped)
    return Instance({"alice": x, "bob": Record(edges=edges, labels=labels)}, truth=is_flipped)
