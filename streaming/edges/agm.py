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
    """A linear sketch of each vertex's edges, from which Borůvka's algorithm finds a spanning forest.

    Source: Ahn, Guha and McGregor, "Analyzing graph structure via linear measurements", as given in Appendix A of
    Nelson and Yu, "Optimal Lower Bounds for Distributed and Streaming Spanning Forest Computation".
    """

    answers = ("forest",)
    delta: float = Field(default=0.01, ge=1e-12, lt=1, description="the failure rate promised on every stream")
    columns: int | None = Field(default=None, ge=1, le=256, description="in place of the number that delta needs")
    fresh: bool = Field(default=False, description="a column of its own for each round, so that delta is proved")
    profile: Literal["practical", "paper"] | None = Field(
        default=None, description="with `fresh`: one column a round, or the `paper`'s sizes (`practical`)"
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
