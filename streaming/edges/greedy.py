"""The greedy matching."""

from ...coding.arrays import Array
from ...coding.coins import Coins
from ...coding.jit import kernel
from ...coding.reader import Reader
from ...coding.writer import Writer
from ...graphs.matching.matching_code import read_matching, write_matching
from ...graphs.matching.matchings import matched_edges, unmatched
from ..algorithm import Algorithm, Memory, Task


class Greedy(Algorithm):
    """It keeps each edge whose ends are both unmatched. The result is a maximal matching if no edge is deleted, but may
    not be otherwise.

    Source: folklore. Without deletions it is Algorithm 1 in Konrad and Naidu, "On Two-Pass Streaming Algorithms for
    Maximum Bipartite Matching".
    """

    answers = ("matching",)

    def start(self, task: Task, coins: Coins) -> Memory:
        return GreedyMatching(task.vertices)


class GreedyMatching(Memory):
    def __init__(self, vertices: int) -> None:
        self.mate = unmatched(vertices)

    def update(self, edges: Array, signs: Array) -> None:
        _update(self.mate, edges, signs)

    def write(self, writer: Writer) -> None:
        write_matching(writer, self.mate)

    def read(self, reader: Reader) -> None:
        self.mate = read_matching(reader, len(self.mate))

    def output(self) -> Array:
        return matched_edges(self.mate)


@kernel
def _update(mate: Array, edges: Array, signs: Array) -> None:
    """`mate` has each vertex's partner, or −1. Deleting a matched edge frees both its ends."""
    for i in range(len(edges)):
        u, v = edges[i, 0], edges[i, 1]
        if signs[i] > 0 and mate[u] < 0 and mate[v] < 0:
            mate[u], mate[v] = v, u
        elif signs[i] < 0 and mate[u] == v:
            mate[u] = mate[v] = -1
