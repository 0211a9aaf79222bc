"""ℓ₀-samplers: linear sketches of sets, each of which gives one uniform member of its set.

Three things turn the support-finding sketch into a sampler.

- The sample is chosen by its bucket alone: it is in the first column that has a member by itself, at the highest such
  level. Every member gets its levels by the same law, so each is as likely as any other to be there.
- A member is hashed together with the number of its row. Two rows that hold the same set then choose independently.
- The words are wide enough that several members hardly ever pass for one.

Source: Jowhari, Sağlam and Tardos, "Tight bounds for Lp samplers, finding duplicates in streams, and related
problems", as stated in Theorem 5 of Khanna, Konrad and Dark, "Streaming Maximal Matching with Bounded Deletions". The
vector here has entries 0 and 1, as that of a simple graph has. A keyed hash stands in for their pseudorandom generator.
"""

import math

import numpy as np

from ..arrays import Array, Rows
from ..bits import Bits
from ..coins import Coins
from ..reader import Reader
from .sketch import WORST_COLUMN_FAILURE, SketchShape, SupportSketch

NO_SAMPLE = -1


class Samplers:
    """Independent samplers, one for each of `rows` subsets of range(universe).

    On any set that is not empty, one gives no sample with probability at most `miss`, and a false one with probability
    at most `mistake`. It takes O(log² universe · log(1/miss)) bits when `mistake` is a power of 1/universe.
    """

    def __init__(self, rows: int, universe: int, coins: Coins, *, miss: float, mistake: float) -> None:
        self._universe = universe
        self._sketch = SupportSketch(sampler_shape(rows, universe, miss=miss, mistake=mistake), coins)
        self._table = self._sketch.table(rows)

    def toggle(self, rows: Array, members: Array) -> None:
        """Add each member to the set of its row, or remove it if it is there."""
        pairs = rows * self._universe + members
        self._sketch.toggle(self._table, Rows.grouped(len(self._table), rows, pairs))

    def encode(self) -> Bits:
        return self._sketch.encode(self._table)

    def read(self, reader: Reader) -> None:
        """Add encoded samplers to these. Each set becomes the symmetric difference of the two."""
        self._sketch.read(reader, self._table)

    def samples(self) -> Array:
        """A member of each row's set, or `NO_SAMPLE`."""
        samples = np.full(len(self._table), NO_SAMPLE)
        for row, buckets in enumerate(self._table):
            rows, members = np.divmod(self._sketch.find(buckets), self._universe)
            own_members = members[rows == row]
            if len(own_members):
                samples[row] = own_members[0]
        return samples


def sampler_shape(rows: int, universe: int, *, miss: float, mistake: float) -> SketchShape:
    columns = math.ceil(math.log(miss, WORST_COLUMN_FAILURE))
    # Noise passes for one of a row's members with probability universe/2^word_bits, and has the right level in at most
    # one bucket of a column.
    word_bits = math.ceil(math.log2(universe * columns / mistake))
    return SketchShape.sized(rows * universe, support=universe, columns=columns, word_bits=word_bits)
