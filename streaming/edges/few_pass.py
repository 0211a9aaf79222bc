"""A constant-factor matching in O(log log n) passes over a dynamic stream.

Rank the vertices at random, and take them in turn. One that is still alive becomes a *pivot*, its live neighbours
become *covered*, and all of these die. Each covered vertex then picks a uniform neighbour among those that died no
sooner, and the output is a largest matching of the picked edges. `few_pass_steps.py` has the passes.
"""

from collections.abc import Mapping

import numpy as np
from pydantic import Field

from ...coding.arrays import Array, sorted_unique
from ...coding.bits import width_for
from ...coding.coins import Coins
from ...coding.reader import Reader
from ...coding.sketches.samplers import NO_SAMPLE, sampler_shape
from ...coding.writer import Writer
from ...graphs.graph import no_edges
from ...graphs.matching.matchings import extend_greedily, match_leaves_first, matched_edges, maximum_matching
from ..algorithm import Algorithm, Memory, Task
from .few_pass_plan import Plan
from .few_pass_steps import Collect, Pick, RecoveryError, Stamp, Step

# Sparse recovery tries every possible neighbour, so its time grows as n².
MOST_VERTICES = 1 << 17
MOST_WORDS = 1 << 27


class FewPass(Algorithm):
    """It reads a stream with deletions O(log log n) times, and finds a matching whose expected size is at least 1/14 −
    `eta` of the largest.

    That is a bound on the mean, and one trial may do worse. The algorithm finds a set of covered vertices that touches
    every edge, and each of them picks a random edge. The output is a largest matching of the picked edges. If the graph
    has no known sides, it is a largest matching of each vertex's first pick, extended greedily by any other edges.

    The metric `cover` counts the covered vertices, so no matching is larger. `stored_edges` counts the edges that were
    collected or picked, over all passes, and `missed_picks` counts the samplers that gave nothing. `recovery_failed` is
    1 if a vertex had more neighbours than its sketch holds, and the output is then empty.

    Source: a reconstruction of the algorithm of Assadi, Behnezhad, Konrad, Naidu and Sundaresan, "Settling the Pass
    Complexity of Approximate Matchings in Dynamic Graph Streams", from a summary. The rounding, the constants and the
    proofs in `docs/proofs/few-pass.md` are this project's own, and must not be attributed to that paper.
    """

    answers = ("matching",)
    c: float = Field(
        default=1,
        ge=1,
        le=1 << 20,
        description="a batch has up to c·n edges on average; a larger c takes more memory and fewer passes",
    )
    picks: int = Field(default=1, ge=1, le=64, description="how many random edges each covered vertex picks")
    keep_collected: bool = Field(
        default=False, description="whether the output may also use the edges collected in the batches"
    )
    eta: float = Field(
        default=0.01, ge=1e-12, le=0.07, description="the most by which failures of the sketches lower the mean ratio"
    )

    @property
    def pass_count(self) -> int:
        raise ValueError("the passes of few-pass depend on the number of vertices; ask `pass_count_for(task)`")

    def pass_count_for(self, task: Task) -> int:
        return self._plan(task).passes

    def check(self, task: Task) -> None:
        n, plan = task.vertices, self._plan(task)
        if n > MOST_VERTICES:
            raise ValueError(f"few-pass is limited to {MOST_VERTICES:,} vertices, and this graph has {n:,}")

        shape = sampler_shape(n, n, miss=plan.miss, mistake=plan.mistake)
        words_by_key = {
            "picks": n * self.picks * shape.planes * shape.columns * shape.levels,
            "c": max(len(batch) * plan.capacity(batch) for batch in plan.batches),
        }
        for key, words in words_by_key.items():
            if words > MOST_WORDS:
                raise ValueError(f"the sketches would take {words:,} words, over the limit of 2^27; lower {key}")

    def start(self, task: Task, coins: Coins) -> Memory:
        return _Passes(task, self._plan(task), self.keep_collected, coins)

    def _plan(self, task: Task) -> Plan:
        return Plan(task.vertices, self.c, self.picks, self.eta)


class _Passes(Memory):
    """Between passes it holds each vertex's time. Within one it also holds that pass's sketches."""

    def __init__(self, task: Task, plan: Plan, keeps_collected: bool, coins: Coins) -> None:
        self.space, self.plan, self.keeps_collected, self.coins = task.space, plan, keeps_collected, coins
        self.vertex_of = coins.child("ranks").permutation(task.vertices)
        self.rank_of = np.argsort(self.vertex_of)

        self.time = np.full(task.vertices, task.vertices)
        self.kept = no_edges()
        self.collected = 0
        """How many edges the batches have had."""
        self.has_failed = False
        self.figures: dict[str, float] = {}
        self.begin(0)

    def begin(self, number: int) -> None:
        """Start the pass with this number, on empty sketches."""
        self.pass_number = number
        batch = self.plan.batches[number // 2]
        self.step: Step
        if number == self.plan.passes - 1:
            self.step = Pick(self.plan, self.time, self.coins.child("picks"))
        elif number % 2 == 0:
            self.step = Collect(self.plan, batch, self.time)
        else:
            self.step = Stamp(self.plan, batch, self.time)

    def update(self, edges: Array, signs: Array) -> None:
        if self.has_failed:
            return
        first, second = self.rank_of[edges].T
        self.step.update(np.column_stack([np.minimum(first, second), np.maximum(first, second)]), signs)

    def next_pass(self) -> None:
        assert isinstance(self.step, Collect | Stamp)
        try:
            self.step.finish()
            if isinstance(self.step, Collect):
                self.collected += self.step.edge_count
                if self.keeps_collected:
                    self.kept = np.concatenate([self.kept, self.vertex_of[self.step.edges()]])
        except RecoveryError:
            self.has_failed = True
        self.begin(self.pass_number + 1)

    def write(self, writer: Writer) -> None:
        writer.below(self.pass_number, self.plan.passes, name="pass").bit(self.has_failed, name="failed")
        writer.uints(self.time, width_for(len(self.time) + 1), name="times").delta(self.collected, name="collected")
        self.space.write(writer, self.kept)
        self.step.write(writer)

    def read(self, reader: Reader) -> None:
        number, self.has_failed = reader.below(self.plan.passes), bool(reader.bit())
        self.time, self.collected = reader.uints(len(self.time), width_for(len(self.time) + 1)), reader.delta()
        self.kept = self.space.read(reader)
        self.begin(number)
        self.step.read(reader)

    def output(self) -> Array:
        assert isinstance(self.step, Pick)
        self.figures = {"recovery_failed": self.has_failed}
        if self.has_failed:
            return no_edges()

        covered, picks = self.step.covered, self.step.picks()
        picked = [self.vertex_of[np.column_stack([covered, chosen])[chosen != NO_SAMPLE]] for chosen in picks]
        made = sum(map(len, picked))
        self.figures |= {
            "cover": len(covered),
            "stored_edges": self.collected + made,
            "missed_picks": len(picks) * len(covered) - made,
        }
        return self.match(picked[0], np.concatenate([*picked[1:], self.kept]))

    def match(self, first_picks: Array, other_edges: Array) -> Array:
        """A largest matching of all the edges if the graph is bipartite, and else one of the first picks, extended."""
        if self.space.sides is not None:
            edges = np.concatenate([first_picks, other_edges])
            # A sampler's rare mistake may lie within one side, where it would be numbered as some other edge.
            edges = edges[self.space.sides[edges[:, 0]] != self.space.sides[edges[:, 1]]]
            return maximum_matching(self.space, self.space.edges(sorted_unique(self.space.numbers(edges))))

        mate = match_leaves_first(self.space.vertices, first_picks)
        extend_greedily(mate, other_edges)
        return matched_edges(mate)

    def metrics(self) -> Mapping[str, float]:
        return self.figures
