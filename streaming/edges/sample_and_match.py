"""A multi-pass algorithm for matching in dynamic streams."""

import numpy as np
from pydantic import Field

from ...coding.arrays import Array, Rows
from ...coding.bits import width_for
from ...coding.coins import Coins
from ...coding.reader import Reader
from ...coding.sketches.sketch import SketchShape, SupportSketch
from ...coding.writer import Writer
from ...graphs.matching.matchings import extend_greedily, matched_edges, unmatched
from ..algorithm import Algorithm, Memory, Task

# A false edge in a pass then has probability about 2^−30.
_CHECK_BITS = 30


class SampleAndMatch(Algorithm):
    """In each pass it samples random edges between vertices that are still unmatched, and adds them greedily to its
    matching.

    It draws the edges with ℓ₀-samplers, which are sketches that return a random edge even after deletions.

    Source: a baseline.
    """

    answers = ("matching",)
    samplers: int = Field(default=64, ge=1, le=1 << 20, description="the number of ℓ₀-samplers in each pass")
    passes: int = Field(default=1, ge=1, le=1000, description="how many times it reads the stream")

    @property
    def pass_count(self) -> int:
        return self.passes

    def start(self, task: Task, coins: Coins) -> Memory:
        return _Samples(self, task, coins)


class _Samples(Memory):
    def __init__(self, algorithm: SampleAndMatch, task: Task, coins: Coins) -> None:
        self.space, self.coins = task.space, coins
        size = task.space.size
        word_bits = width_for(size * algorithm.samplers) + _CHECK_BITS
        self.shape = SketchShape.sized(size, support=size, columns=algorithm.samplers, word_bits=word_bits)
        self.mate = unmatched(task.vertices)
        self.begin(0)

    def begin(self, number: int) -> None:
        """Start the pass with this number, on an empty sketch with hash functions of its own."""
        self.pass_number = number
        self.sketch = SupportSketch(self.shape, self.coins.child(number))
        self.table = self.sketch.table(1)

    def update(self, edges: Array, signs: Array) -> None:
        both_ends_free = np.all(self.mate[edges] < 0, axis=1)
        numbers = self.space.numbers(edges[both_ends_free])
        self.sketch.toggle(self.table, Rows.of([numbers]))

    def next_pass(self) -> None:
        self.match_samples()
        self.begin(self.pass_number + 1)

    def match_samples(self) -> None:
        sampled = self.space.edges(self.sketch.find(self.table[0]))
        extend_greedily(self.mate, sampled)

    def write(self, writer: Writer) -> None:
        writer.gamma(self.pass_number)
        self.space.write(writer, matched_edges(self.mate))
        writer.bits(self.sketch.encode(self.table))

    def read(self, reader: Reader) -> None:
        self.begin(reader.gamma())
        extend_greedily(self.mate, self.space.read(reader))
        self.sketch.read(reader, self.table)

    def output(self) -> Array:
        self.match_samples()
        return matched_edges(self.mate)
