"""Algorithm 2 of Khanna, Konrad and Dark: a maximal matching in Õ(n√K) space.

Of √K greedy levels, one loses at most √K edges. Each vertex that lost its partner there is repaired by a
walk, which ends when a vertex is matched or knows all its neighbours.

The printed lines 19 and 21 must end the walk, and line 28 belongs after all repairs. The paper runs the walks one
after another. We always move the one at the lowest priority, so that each blocks at most one step of another.
"""

import heapq
from collections import Counter
from collections.abc import Mapping
from typing import Literal

import numpy as np
from pydantic import Field

from ...coding.arrays import Array
from ...coding.coins import Coins
from ...coding.reader import Reader
from ...coding.writer import Writer
from ...graphs.matching.hierarchy import Hierarchy
from ...graphs.matching.matchings import extend_greedily
from ..algorithm import Algorithm, Memory, Task
from .hierarchical import Levels
from .neighbourhoods import L0Samplers, Neighbourhoods
from .repair_plan import root_ceiling
from .sampled_lists import SampledLists

_PAPERS_DELTA = 0.01


class Repair(Algorithm):
    """It finds a maximal matching despite K deletions, in about n√K bits on n vertices. It keeps √K greedy matchings,
    and repairs the least damaged one with random sketches.

    Each vertex that lost its partner reads some of its neighbours from its sketch, and a metric counts each outcome. In
    `case_whole` it learns all its neighbours, and in `case_free` it finds an unmatched one. In `case_swap` it takes a
    neighbour from a partner with a larger sketch, which is repaired in turn. It is `stuck` if it can do none of these,
    and the output may then not be maximal.

    The profile `paper` has the paper's sketches: nested random sets of vertices V_0, V_1, …, with 2√K·log^(i+3) n
    samplers at each vertex of V_i. They are larger than the whole graph, so they fit only tiny inputs, and their fixed
    number does not allow a `delta` under 0.01.

    Source: Khanna, Konrad and Dark, "Streaming Maximal Matching with Bounded Deletions", Theorem 1 and Algorithm 2.
    """

    answers = ("matching",)
    profile: Literal["practical", "paper"] = Field(
        default="practical",
        description="which sketches to use: our `practical` ones, or those of the `paper`, on tiny graphs only",
    )
    delta: float = Field(
        default=0.01, ge=1e-12, lt=1, description="the highest probability of failure allowed on any stream"
    )

    def check(self, task: Task) -> None:
        if self.profile == "paper":
            L0Samplers.check(task.vertices, task.deletions)
            if self.delta < _PAPERS_DELTA:
                raise ValueError(
                    f'the paper\'s sizes are fixed, so delta under {_PAPERS_DELTA} needs profile = "practical"'
                )

    def start(self, task: Task, coins: Coins) -> Memory:
        if self.profile == "paper":
            return _Repairing(task, L0Samplers(task.vertices, task.deletions, coins))
        return _Repairing(task, SampledLists(task.vertices, task.deletions, self.delta, coins))


class _Repairing(Levels):
    def __init__(self, task: Task, sketches: Neighbourhoods) -> None:
        self.levels = root_ceiling(task.deletions)
        super().__init__(Hierarchy(task.vertices, self.levels))
        self.sketches = sketches
        self.cases = Counter(case_whole=0, case_free=0, case_swap=0, stuck=0)

    def update(self, edges: Array, signs: Array) -> None:
        super().update(edges, signs)
        self.sketches.update(edges, signs)

    def write(self, writer: Writer) -> None:
        super().write(writer)
        self.sketches.write(writer)

    def read(self, reader: Reader) -> None:
        super().read(reader)
        self.sketches.read(reader)

    def output(self) -> Array:
        # With a level to spare, every edge was stored.
        if self.hierarchy.height < self.levels:
            return self.hierarchy.complete(self.hierarchy.survivors(0))

        level = int(self.hierarchy.damage().argmin())
        mate = self.hierarchy.survivors(level)
        damaged = np.flatnonzero(self.hierarchy.deleted[level])
        for edges in self.walk(damaged.tolist(), mate):
            extend_greedily(mate, edges)
        return self.hierarchy.complete(mate)

    def walk(self, damaged: list[int], mate: Array) -> list[Array]:
        """Lines 12 to 27, which change `mate`. Returns the edges of each vertex that is left free."""
        priority = self.sketches.priorities()
        holes = [(priority[u], u, repair) for repair, u in enumerate(damaged)]
        heapq.heapify(holes)

        edges_of_free = []
        while holes:
            _, u, repair = heapq.heappop(holes)
            if mate[u] >= 0:
                continue
            neighbours, is_whole = self.sketches.open(u, repair)
            free = neighbours[mate[neighbours] < 0]

            if is_whole:
                self.cases["case_whole"] += 1
                edges_of_free.append(np.column_stack([np.full(len(neighbours), u), neighbours]))
            elif len(free):
                self.cases["case_free"] += 1
                mate[u], mate[free[0]] = free[0], u
            elif (v := _way_up(u, neighbours, mate, priority)) is not None:
                self.cases["case_swap"] += 1
                freed = int(mate[v])
                mate[u], mate[v], mate[freed] = v, u, -1
                heapq.heappush(holes, (priority[freed], freed, repair))
            else:
                self.cases["stuck"] += 1
        return edges_of_free

    def metrics(self) -> Mapping[str, float]:
        return {**super().metrics(), **self.cases}


def _way_up(u: int, neighbours: Array, mate: Array, priority: Array) -> int | None:
    """The neighbour that u should take from its partner, who must have a higher priority than u."""
    of_partner = priority[mate[neighbours]]
    is_above_u = of_partner > priority[u]
    # To free the lower end of a pair would block a step for walks that are still below its higher end.
    is_higher_end = of_partner > priority[neighbours]
    for allowed in (is_above_u & is_higher_end, is_above_u):
        if allowed.any():
            return int(neighbours[allowed][of_partner[allowed].argmax()])
    return None
