"""The referee of Nelson and Yu's Proposition 1: list every graph, and output the forest that is likeliest to span."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..coding.arrays import Array
from ..coding.bits import Bits
from ..coding.coins import Coins
from ..coding.enumeration import TooManyOutcomesError, outcomes
from ..coding.reader import Reader
from ..graphs.families.generators import BipartiteGnp, Gnp
from ..graphs.graph import Graph
from ..graphs.source import GraphSource

MOST_VERTICES = 16
MOST_DRAWS = 1 << 12
MOST_EDGE_SETS = 1 << 17
"""How many sets of edges may be tried as spanning forests, over all the graphs."""

Edges = tuple[tuple[int, int], ...]
Messages = tuple[Bits, ...]
"""One for each vertex."""


class ListedGraph(NamedTuple):
    probability: float
    neighbours: list[tuple[int, ...]]
    forests: list[Edges]
    """All of its spanning forests."""


def listed_graphs(source: GraphSource) -> list[ListedGraph]:
    """Every graph that the source can give. Raises ValueError if there is too much to list."""
    n = source.vertices
    if n > MOST_VERTICES:
        raise ValueError(f"the graph has {n:,} vertices, over the limit of {MOST_VERTICES}")

    chances: defaultdict[Edges, float] = defaultdict(float)
    try:
        for probability, edges in _draws(source):
            chances[tuple(sorted((min(u, v), max(u, v)) for u, v in edges.tolist()))] += probability
    except TooManyOutcomesError:
        raise ValueError(f"the graphs cannot be listed in {MOST_DRAWS:,} draws") from None

    forest_sizes = {edges: _rank(n, edges) for edges in chances}
    if sum(math.comb(len(edges), size) for edges, size in forest_sizes.items()) > MOST_EDGE_SETS:
        raise ValueError(f"the spanning forests cannot be listed by trying {MOST_EDGE_SETS:,} sets of edges")

    listed = []
    for edges, size in forest_sizes.items():
        graph = Graph(n, np.array(edges, np.int64).reshape(-1, 2))
        neighbours = [tuple(row.tolist()) for row in graph.neighbours]
        forests = [some for some in combinations(edges, size) if _rank(n, some) == size]
        listed.append(ListedGraph(chances[edges], neighbours, forests))
    return listed


def _draws(source: GraphSource) -> Iterator[tuple[float, Array]]:
    if not (type(source) is Gnp or type(source) is BipartiteGnp) or source.p in (0, 1):
        yield from outcomes(lambda tape: source.draw(tape.coins("graph")).edges, MOST_DRAWS)
        return

    # These two draw floats, which cannot be listed.
    pairs = source.model_copy(update={"p": 1}).draw(Coins.seeded(0)).edges
    for _, kept in outcomes(lambda tape: tape.coins("graph").bits(len(pairs)), MOST_DRAWS):
        count = kept.count_ones()
        yield source.p**count * (1 - source.p) ** (len(pairs) - count), pairs[np.flatnonzero(kept.array)]


def _rank(vertices: int, edges: Edges) -> int:
    """The size of a spanning forest of these edges."""
    component = list(range(vertices))
    for u, v in edges:
        kept, dropped = component[u], component[v]
        component = [kept if name == dropped else name for name in component]
    return vertices - len(set(component))


class Posterior:
    """What a referee can tell from the messages of one deterministic protocol.

    He is not told where a message ends. So he reads a bit only when it is there on every graph that is still possible,
    as any referee must who never reads past an end.
    """

    def __init__(self, graphs: Sequence[ListedGraph], message_of: Callable[[int, tuple[int, ...]], Bits]) -> None:
        """`message_of` takes a vertex and its neighbours."""
        views = dict.fromkeys(view for graph in graphs for view in enumerate(graph.neighbours))
        message_for = {view: message_of(*view) for view in views}

        self._graphs: defaultdict[Messages, list[ListedGraph]] = defaultdict(list)
        self.bits = 0.0
        """The mean length of all the messages together."""
        for graph in graphs:
            messages = tuple(message_for[view] for view in enumerate(graph.neighbours))
            self._graphs[messages].append(graph)
            self.bits += graph.probability * sum(map(len, messages))

        self.success = math.fsum(self._likeliest(alike)[1] for alike in _told_apart(list(self._graphs)))
        """The probability that `forest` spans the graph."""

    def forest(self, readers: Sequence[Reader]) -> Edges | None:
        """The likeliest spanning forest, or None if no listed graph gives these messages."""
        possible, heard = list(self._graphs), [Bits()] * len(readers)
        while possible:
            lengths = _shortest(possible)
            if lengths == [len(bits) for bits in heard]:
                return self._likeliest(possible)[0]
            for vertex, length in enumerate(lengths):
                heard[vertex] += readers[vertex].bits(length - len(heard[vertex]))
            possible = [messages for messages in possible if _beginnings(messages, lengths) == tuple(heard)]
        return None

    def _likeliest(self, possible: list[Messages]) -> tuple[Edges, float]:
        """The best forest, with the probability of the graphs that it spans among those that give such messages."""
        chances: defaultdict[Edges, float] = defaultdict(float)
        for messages in possible:
            for graph in self._graphs[messages]:
                for forest in graph.forests:
                    chances[forest] += graph.probability
        return max(chances.items(), key=lambda item: item[1])


def _told_apart(possible: list[Messages]) -> Iterator[list[Messages]]:
    """The groups within which the referee can read no difference."""
    lengths = _shortest(possible)
    groups: defaultdict[Messages, list[Messages]] = defaultdict(list)
    for messages in possible:
        groups[_beginnings(messages, lengths)].append(messages)

    if len(groups) == 1:
        yield possible
        return
    for group in groups.values():
        yield from _told_apart(group)


def _shortest(possible: list[Messages]) -> list[int]:
    """How many bits each vertex is sure to have sent."""
    return [min(map(len, of_one_vertex)) for of_one_vertex in zip(*possible, strict=True)]


def _beginnings(messages: Messages, lengths: list[int]) -> Messages:
    return tuple(bits if len(bits) == length else bits[:length] for bits, length in zip(messages, lengths, strict=True))
