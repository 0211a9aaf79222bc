"""A streaming algorithm to edit. Run it with: commbits run my_algorithm.toml"""

import numpy as np

from commbits import Algorithm, Coins, Memory, Reader, Task, Writer


class KeepFew(Algorithm):
    """Keeps an edge if both its ends have fewer than `degree` kept edges, and then matches those edges greedily."""

    answers = ("matching",)
    degree: int = 2  # This is a parameter, which the config can set or sweep.

    def start(self, task: Task, coins: Coins) -> Memory:
        return FewEdges(task.vertices, self.degree)


class FewEdges(Memory):
    def __init__(self, vertices: int, degree: int) -> None:
        self.vertices, self.degree = vertices, degree
        self.edges: set[tuple[int, int]] = set()

    # Each row of `edges` is one update. Its sign is +1 for an insertion, and -1 for a deletion.
    def update(self, edges: np.ndarray, signs: np.ndarray) -> None:
        for (u, v), sign in zip(np.sort(edges).tolist(), signs, strict=True):
            if sign < 0:
                self.edges.discard((u, v))
            elif self.has_room(u) and self.has_room(v):
                self.edges.add((u, v))

    def has_room(self, vertex: int) -> bool:
        kept = sum(vertex in edge for edge in self.edges)
        return kept < self.degree

    # Only these bits pass to the next player, and their length is the algorithm's space.
    def write(self, writer: Writer) -> None:
        codes = [u * self.vertices + v for u, v in self.edges]
        writer.subset(self.vertices**2, codes, name="edges")

    def read(self, reader: Reader) -> None:
        codes = reader.subset(self.vertices**2).tolist()
        self.edges = {divmod(code, self.vertices) for code in codes}

    def output(self) -> np.ndarray:
        matching = []
        for edge in sorted(self.edges):
            has_matched_end = np.isin(edge, matching).any()
            if not has_matched_end:
                matching.append(edge)
        return np.array(matching)
