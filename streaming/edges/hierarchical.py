"""The deterministic algorithms of Khanna, Konrad and Dark, for streams with at most K deletions."""

import math
from collections.abc import Mapping

import numpy as np
from pydantic import Field

from ...coding.arrays import Array
from ...coding.coins import Coins
from ...coding.reader import Reader
from ...coding.writer import Writer
from ...graphs.matching.hierarchy import Hierarchy
from ..algorithm import Algorithm, Memory, Task


class Hierarchical(Algorithm):
    """It finds a maximal matching despite K deletions, by keeping K + 1 greedy matchings. It is deterministic and
    always right.

    The matchings are called levels, and a new edge joins the lowest level in which both its ends are unmatched. At
    least one level loses no edge, and the surviving edges of the lower levels extend it to a maximal matching.

    Source: Khanna, Konrad and Dark, "Streaming Maximal Matching with Bounded Deletions", Theorem 3.
    """

    answers = ("matching",)

    def start(self, task: Task, coins: Coins) -> Memory:
        return Levels(Hierarchy(task.vertices, levels=task.deletions + 1))


class Budgeted(Algorithm):
    """It finds at least 1/(2 + ε) of the largest matching despite K deletions, and stores only n + K·(2 + ε)/ε edges on
    n vertices.

    Like `hierarchical`, it keeps levels of greedy matchings, but when it has too many edges it drops one from the top
    level. All levels below the top are complete, and one of them loses at most a share ε/(2 + ε) of its edges.

    Source: Khanna, Konrad and Dark, "Streaming Maximal Matching with Bounded Deletions", Theorem 4.
    """

    answers = ("matching",)
    epsilon: float = Field(default=0.5, ge=1e-6, description="ε: the matching is at least 1/(2 + ε) of the largest")

    def start(self, task: Task, coins: Coins) -> Memory:
        budget = task.vertices + math.ceil(task.deletions * (2 + self.epsilon) / self.epsilon)
        return _BudgetedLevels(Hierarchy(task.vertices, budget=budget))


class Levels(Memory):
    """A hierarchy of greedy matchings. The output is what is left of the best level, extended by the others."""

    def __init__(self, hierarchy: Hierarchy) -> None:
        self.hierarchy = hierarchy

    def update(self, edges: Array, signs: Array) -> None:
        self.hierarchy.update(edges, signs)

    def write(self, writer: Writer) -> None:
        self.hierarchy.write(writer)

    def read(self, reader: Reader) -> None:
        self.hierarchy.read(reader)

    def output(self) -> Array:
        mate = self.hierarchy.survivors(self.best_level())
        return self.hierarchy.complete(mate)

    def best_level(self) -> int:
        """The lowest of the levels that lost the fewest edges."""
        # If every level in use is damaged, the next one is empty, and so every edge was stored.
        damage = np.append(self.hierarchy.damage(), 0)
        return int(damage.argmin())

    def metrics(self) -> Mapping[str, float]:
        return {"stored_edges": int(self.hierarchy.sizes.sum())}


class _BudgetedLevels(Levels):
    def best_level(self) -> int:
        """The level that lost the smallest share of its edges. The top one may be incomplete, and is left out."""
        damage = self.hierarchy.damage()[:-1]
        if not len(damage):
            return 0
        share_lost = damage / self.hierarchy.sizes[: len(damage)]
        return int(share_lost.argmin())
