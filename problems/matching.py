"""A large matching in a bipartite graph whose edges are dealt among players."""

from functools import cached_property
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ..coding.arrays import Array
from ..coding.coins import Coins
from ..graphs.bipartite import double_cover, odd_cycle, two_colouring
from ..graphs.edge_space import EdgeSpace
from ..graphs.families.generators import BipartiteGnp
from ..graphs.graph import Graph, pair_numbers
from ..graphs.source import GraphSource
from ..graphs.stream import insertions
from ..players.problem import Instance, Verdict
from ..players.record import Record
from .maximal_matching import MatchingStream, is_matching
from .outputs import as_edges

_LONGEST_CYCLE_SHOWN = 15
_SHOWN_OF_A_LONGER_CYCLE = 12


class Matching(MatchingStream):
    """The edges of a bipartite graph are divided among players in a row. The last player must output a matching that is
    nearly as large as the largest.

    Each player's input is a NumPy array with a row (u, v, sign) for each update, where the sign is +1 to insert the
    edge and −1 to delete it. All players know `me.known.vertices`, the number of vertices, and `me.known.sides`, an
    array that is true at the vertices of the right side.

    The output is a list of edges (u, v). The metric `ratio` is its size divided by that of the largest matching, or 0
    if it is not a matching of the graph. A trial succeeds if the ratio is at least `target`.
    """

    graph: GraphSource = Field(default_factory=BipartiteGnp, description="the graph, as a file or a generator")
    double_cover: bool = Field(
        default=False, description="make the graph bipartite by giving each vertex a left and a right copy"
    )
    split: Literal["random", "order", "vertex"] | None = Field(
        default=None,
        description="how the edges are divided: at `random`, in their `order`, or by left `vertex` (by default as the "
        "generator says, or else at random)",
    )
    target: float = Field(
        default=0.5, ge=0, le=1, description="the share of the largest matching that counts as success"
    )

    @property
    def vertices(self) -> int:
        return 2 * self.graph.vertices if self.double_cover else self.graph.vertices

    @cached_property
    def space(self) -> EdgeSpace:
        if self.double_cover:
            return EdgeSpace(self.vertices, np.arange(self.vertices) >= self.graph.vertices)
        sides = self.graph.sides
        if sides is None:
            reason = _why_no_sides(self.graph.draw(Coins.seeded(0)))
            raise ValueError(
                f"{reason}. To use its bipartite double cover, set problem.double_cover = true in a config, or give "
                "--double-cover to a command that takes a graph."
            )
        return EdgeSpace(self.vertices, sides)

    @model_validator(mode="after")
    def _bipartite(self) -> Self:
        _ = self.space  # raises if the graph has no sides
        if self.deletions and self.dealing == "vertex":
            raise ValueError('a stream with deletions cannot be dealt by vertex; set split = "order" or "random"')
        return self

    @property
    def own_stream(self) -> None:
        """A file with deletions stands for its final graph here."""

    @property
    def sides(self) -> Array:
        assert self.space.sides is not None
        return self.space.sides

    @property
    def dealing(self) -> str:
        return self.split or self.graph.split or "random"

    @property
    def has_own_split(self) -> bool:
        """Whether the players get just what the generator meant them to."""
        return self.dealing == self.graph.split and not self.deletions and not self.double_cover

    def known(self) -> Record:
        from_generator = self.graph.public if self.has_own_split else {}
        return Record(**vars(super().known()), **from_generator)

    def draw_trial(self, graph: Graph, coins: Coins) -> list[Array]:
        if graph.last_part is not None and self.has_own_split:
            # The generator set its last edges aside for the last player.
            early, late = np.split(graph.edges, [len(graph.edges) - graph.last_part])
            return [*self._cut(early, self.players - 1), insertions(late)]
        if self.dealing != "vertex":
            return super().draw_trial(graph, coins)

        edges = self.space.left_first(graph.edges)
        arrival_time = np.arange(self.vertices) if self.has_own_split else coins.permutation(self.vertices)
        by_arrival = np.argsort(arrival_time[edges[:, 0]], kind="stable")
        return self._cut(edges[by_arrival], self.players)

    def _cut(self, edges: Array, parts: int) -> list[Array]:
        """Even parts. When dealing by vertex they are even in left vertices, each of which stays whole."""
        if self.dealing != "vertex":
            return np.array_split(insertions(edges), parts)

        vertex_starts = np.flatnonzero(np.diff(edges[:, 0], prepend=-1))
        boundaries = np.append(vertex_starts, len(edges))
        vertices_before_cut = np.arange(1, parts) * len(vertex_starts) // parts
        return np.split(insertions(edges), boundaries[vertices_before_cut])

    def draw_graph(self, coins: Coins) -> Graph:
        graph = self.graph.draw(coins)
        return double_cover(graph) if self.double_cover else graph

    def judge(self, instance: Instance, output: Any) -> Verdict:
        graph, edges = instance.truth, as_edges(output)
        valid = is_matching(graph, edges)
        if valid:
            optimum = _largest_matching(graph, self.sides)
            size = len(edges)
            ratio = size / optimum if optimum else 1.0
        else:
            size, ratio = 0, 0.0

        metrics = {"size": size, "ratio": ratio}
        if graph.special is not None:
            found = int(np.isin(pair_numbers(edges), pair_numbers(graph.special)).sum()) if valid else 0
            metrics |= {"special_edges": found, "special_share": found / max(len(graph.special), 1)}
        return Verdict(valid and ratio >= self.target, metrics)


def _why_no_sides(sample: Graph) -> str:
    if two_colouring(sample) is not None:
        return "this generator has no fixed sides, which the players must know"

    names = [sample.name(vertex) for vertex in odd_cycle(sample)]
    if len(names) > _LONGEST_CYCLE_SHOWN:
        names = [*names[:_SHOWN_OF_A_LONGER_CYCLE], f"… ({len(names):,} vertices)"]
    return f"the graph is not bipartite: it has the odd cycle {', '.join(names)}"


def _largest_matching(graph: Graph, sides: Array) -> int:
    """Its size, as a flow from the left side to the right. SciPy's own matching can take exponential time."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_flow

    source, sink = graph.vertices, graph.vertices + 1
    left, right = np.flatnonzero(~sides), np.flatnonzero(sides)
    first, second = graph.edges.T
    tails = np.concatenate([np.full(len(left), source), np.where(sides[first], second, first), right])
    heads = np.concatenate([left, np.where(sides[first], first, second), np.full(len(right), sink)])

    arcs = (tails.astype(np.int32), heads.astype(np.int32))
    capacities = csr_array((np.ones(len(tails), np.int32), arcs), shape=(sink + 1, sink + 1))
    return int(maximum_flow(capacities, source, sink, method="dinic").flow_value)
