"""The AGM sketch as a dynamic streaming algorithm."""

from typing import Literal

from pydantic import Field

from ...coding.arrays import Array
from ...coding.coins import Coins
from ...coding.reader import Reader
from ...coding.writer import Writer
from ...graphs.forest_sketch import ForestSketch, forest_plan
from ..algorithm import Algorithm, Memory, Task


class Agm(Algorithm):
    """The algorithm keeps a sketch, which is a short summary, of each vertex's edges. At the end it finds a spanning
    forest from the sketches alone. It allows any number of deletions.

    The sum of a component's sketches reveals an edge that leaves it, so components can be merged round by round, as in
    Borůvka's algorithm. `docs/problems/forest-sketch.md` explains the sketch and its failure probability. All the
    sketches together may take up to 8 GiB of memory.

    Source: Ahn, Guha and McGregor, "Analyzing graph structure via linear measurements", as given in Appendix A of
    Nelson and Yu, "Optimal Lower Bounds for Distributed and Streaming Spanning Forest Computation".
    """

    answers = ("forest",)
    delta: float = Field(
        default=0.01,
        ge=1e-12,
        lt=1,
        description="the probability of failure, on any stream, that the sketch is sized for",
    )
    columns: int | None = Field(
        default=None,
        ge=1,
        le=256,
        description="the number of independent repetitions in a sketch (by default as many as `delta` needs)",
    )
    fresh: bool = Field(
        default=False,
        description="whether each round of merging reads its own columns, which takes more bits but makes `delta` "
        "proved",
    )
    profile: Literal["practical", "paper"] | None = Field(
        default=None,
        description="with `fresh`, the size of the sketch: one column a round (`practical`, the default), or Nelson "
        "and Yu's sizes (`paper`)",
    )

    def check(self, task: Task) -> None:
        forest_plan(task.vertices, self.delta, self.columns, self.fresh, self.profile == "paper")

    def start(self, task: Task, coins: Coins) -> Memory:
        shape, fresh_columns = forest_plan(task.vertices, self.delta, self.columns, self.fresh, self.profile == "paper")
        return _Sketches(ForestSketch(task.vertices, shape, coins, fresh_columns), task.vertices)


class _Sketches(Memory):
    def __init__(self, sketch: ForestSketch, vertices: int) -> None:
        self.sketch, self.table = sketch, sketch.table(vertices)

    def update(self, edges: Array, signs: Array) -> None:
        self.sketch.toggle_edges(self.table, edges)

    def write(self, writer: Writer) -> None:
        writer.bits(self.sketch.encode(self.table))

    def read(self, reader: Reader) -> None:
        self.sketch.read(reader, self.table)

    def output(self) -> Array:
        return self.sketch.forest(self.table)

    def metrics(self) -> dict[str, int]:
        return self.sketch.metrics
