"""A streaming algorithm to edit. Run it with: commbits run my_algorithm.toml"""

import numpy as np

from commbits import Algorithm, Coins, Memory, Reader, Task, Writer


class KeepFew(Algorithm):
    """Keep an edge while both its ends have fewer than `degree` kept edges. At the end, match greedily."""

    answers = ("matching",)
    degree: int = 2

    def start(self, task: Task, coins: Coins) -> Memory:
        return FewEdges(task.vertices, self.degree)


class FewEdges(Memory):
    def __init__(self, vertices: int, degree: int) -> None:
        self.vertices, self.degree = vertices, degree
        self.edges: set[tuple[int, int]] = set()

    def update(self, edges: np.ndarray, signs: np.ndarray) -> None:
        for (u, v), sign in zip(np.sort(edges).tolist(), signs, strict=True):
            if sign < 0:
                self.edges.discard((u, v))
            elif all(sum(end in edge for edge in self.edges) < self.degree for end in (u, v)):
                self.edges.add((u, v))

    # Only these bits pass to the next player, and their length is the algorithm's space.
    def write(self, writer: Writer) -> None:
        writer.subset(self.vertices**2, [u * self.vertices + v for u, v in self.edges])

    def read(self, reader: Reader) -> None:
        self.edges = {divmod(code, self.vertices) for code in reader.subset(self.vertices**2).tolist()}

    def output(self) -> np.ndarray:
        matching = []
        for edge in sorted(self.edges):
            if not np.isin(edge, matching).any():
                matching.append(edge)
        return np.array(matching)
