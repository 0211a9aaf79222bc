"""Algorithm 3 of Konrad and Naidu, "On Two-Pass Streaming Algorithms for Maximum Bipartite Matching"."""

import math

import numpy as np
from pydantic import Field

from ...coding.arrays import Array
from ...coding.coins import Coins
from ...coding.jit import kernel
from ...coding.reader import Reader
from ...coding.writer import Writer
from ...graphs.matching.matchings import matched_edges, maximum_matching, unmatched
from ..algorithm import InsertOnlyBipartite, Memory, Task
from .greedy import GreedyMatching


class TwoPass(InsertOnlyBipartite):
    """It finds a greedy matching in one pass, and enlarges it in a second. As graphs grow, the defaults find at least 2
    − √2 of the largest matching.

    The second pass takes a random sample of the matched edges, and looks for wings. A wing is an edge from an end of a
    sampled edge to an unmatched vertex. A sampled edge with a wing at each end can be replaced by its two wings. It
    needs a bipartite graph and a stream with no deletions.

    Source: Konrad and Naidu, "On Two-Pass Streaming Algorithms for Maximum Bipartite Matching", Algorithm 3 and
    Theorem 2.
    """

    p: float = Field(default=math.sqrt(2) - 1, gt=0, le=1, description="the probability of sampling each matched edge")
    d: int = Field(default=1, ge=1, le=1 << 31, description="the most wings that one unmatched vertex may have")

    @property
    def pass_count(self) -> int:
        return 2

    def start(self, task: Task, coins: Coins) -> Memory:
        chosen = coins.uniform(task.vertices) < self.p
        return Augmenting(task, chosen, self.d)


class Augmenting(GreedyMatching):
    def __init__(self, task: Task, chosen: Array, d: int) -> None:
        super().__init__(task.vertices)
        self.space, self.chosen, self.d = task.space, chosen, d
        self.second_pass = False
        # The semi-matchings S_L and S_R: the free vertex at the far end of each sampled vertex's wing.
        self.wing = unmatched(task.vertices)

    def update(self, edges: Array, signs: Array) -> None:
        if not self.second_pass:
            super().update(edges, signs)
            return

        # An edge of the matching is in M′ if its lower end was chosen.
        vertices = len(self.mate)
        is_matched = self.mate >= 0
        lower_end = np.minimum(self.mate, np.arange(vertices))
        sampled = is_matched & self.chosen[lower_end]

        wings_allowed = np.where(is_matched, 0, self.d)
        wings_held = np.bincount(self.wing[self.wing >= 0], minlength=vertices)
        add_wings(edges, sampled, wings_allowed - wings_held, self.wing)

    def next_pass(self) -> None:
        self.second_pass = True

    def write(self, writer: Writer) -> None:
        writer.bit(self.second_pass)
        super().write(writer)
        winged = np.flatnonzero(self.wing >= 0)
        self.space.write(writer, np.column_stack([winged, self.wing[winged]]))

    def read(self, reader: Reader) -> None:
        self.second_pass = bool(reader.bit())
        super().read(reader)

        # The code of a set of edges does not say which end of each is the matched one.
        first, second = self.space.read(reader).T
        first_is_matched = self.mate[first] >= 0
        matched = np.where(first_is_matched, first, second)
        free = np.where(first_is_matched, second, first)
        self.wing[matched] = free

    def output(self) -> Array:
        # A matched edge with a wing at each end is the middle of an augmenting path.
        matching = matched_edges(self.mate)
        middles = matching[np.all(self.wing[matching] >= 0, axis=1)]
        free_ends = self.wing[middles]
        middle_between = {
            frozenset(ends): middle for ends, middle in zip(free_ends.tolist(), middles.tolist(), strict=True)
        }

        # Disjoint paths are a matching between their free ends.
        mate = self.mate.copy()
        for ends in maximum_matching(self.space, free_ends).tolist():
            for inner in middle_between[frozenset(ends)]:
                outer = self.wing[inner]
                mate[inner], mate[outer] = outer, inner
        return matched_edges(mate)


@kernel
def add_wings(edges: Array, sampled: Array, room: Array, wing: Array) -> None:
    """GREEDY_d, on both sides at once. `room` has the number of wings that each vertex can still take."""
    for i in range(len(edges)):
        for side in range(2):
            inner, outer = edges[i, side], edges[i, 1 - side]
            if sampled[inner] and wing[inner] < 0 and room[outer] > 0:
                wing[inner] = outer
                room[outer] -= 1
