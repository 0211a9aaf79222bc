"""One-pass bipartite matching when each left vertex arrives with all its edges."""

import numpy as np
from pydantic import Field

from ...coding.arrays import Array
from ...coding.coins import Coins
from ...coding.reader import Reader
from ...coding.writer import Writer
from ...graphs.edge_space import EdgeSpace
from ...graphs.graph import no_edges
from ...graphs.matching.matchings import maximum_matching
from ..algorithm import InsertOnlyBipartite, Memory, Task


class Sparsify(InsertOnlyBipartite):
    """It keeps only a matching skeleton, a forest that it recomputes as edges arrive. If each left vertex arrives with
    all its edges, it finds at least 1 − 1/e of the largest matching.

    The paper calls this algorithm SPARSIFY*. It needs a bipartite graph and a stream with no deletions.

    Source: Goel, Kapralov and Khanna, "On the communication and streaming complexity of maximum bipartite matching",
    Theorem 50.
    """

    buffer: int | None = Field(
        default=None,
        ge=0,
        description="how many new edges may wait before the skeleton is recomputed (by default the number of "
        "vertices; 0 recomputes it after every vertex)",
    )

    def start(self, task: Task, coins: Coins) -> Memory:
        buffer = task.vertices if self.buffer is None else self.buffer
        return _Sparsifier(task.space, buffer)


class _Sparsifier(Memory):
    def __init__(self, space: EdgeSpace, buffer: int) -> None:
        self.space, self.buffer = space, buffer
        self.kept = no_edges()
        self.waiting = no_edges()

    def update(self, edges: Array, signs: Array) -> None:
        self.waiting = np.concatenate([self.waiting, self.space.left_first(edges)])

        # A new vertex arrives wherever the left end changes. Absorbing only there keeps a vertex's edges together.
        left_ends = self.waiting[:, 0]
        arrivals = np.flatnonzero(np.diff(left_ends)) + 1
        absorbed = 0
        for arrival in arrivals.tolist():
            if arrival - absorbed > self.buffer:
                self.absorb(arrival - absorbed)
                absorbed = arrival

    def absorb(self, count: int) -> None:
        """Sparsify the kept edges together with the first `count` that are waiting."""
        from ...graphs.matching.skeleton import sparsified

        if count == 0:
            return
        self.kept = sparsified(self.space, np.concatenate([self.kept, self.waiting[:count]]))
        self.waiting = self.waiting[count:]

    def write(self, writer: Writer) -> None:
        self.absorb(len(self.waiting))
        self.space.write(writer, self.kept)

    def read(self, reader: Reader) -> None:
        self.kept = self.space.read(reader)

    def output(self) -> Array:
        self.absorb(len(self.waiting))
        return maximum_matching(self.space, self.kept)
