"""The AGM sketch as a dynamic streaming algorithm."""

from ...coding.arrays import Array
from ...coding.coins import Coins
from ...coding.reader import Reader
from ...coding.writer import Writer
from ...graphs.forest_sketch import ForestSketch, forest_plan
from ...graphs.forest_sketch_parameters import ForestSketchParameters
from ..algorithm import Algorithm, Memory, Task


class Agm(Algorithm, ForestSketchParameters):
    """The algorithm keeps a sketch, which is a short summary, of each vertex's edges. At the end it finds a spanning
    forest from the sketches alone. It allows any number of deletions.

    The sum of a component's sketches reveals an edge that leaves it, so components can be merged round by round, as in
    Borůvka's algorithm. `docs/problems/forest-sketch.md` explains the sketch and its failure probability. All the
    sketches together may take up to 8 GiB of memory.

    Source: Ahn, Guha and McGregor, "Analyzing graph structure via linear measurements", as given in Appendix A of
    Nelson and Yu, "Optimal Lower Bounds for Distributed and Streaming Spanning Forest Computation".
    """

    answers = ("forest",)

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
