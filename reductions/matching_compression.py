"""Khanna, Konrad and Dark's bound for deterministic algorithms, as an encoder and a decoder.

Bob replays one state again and again, each time deleting the edges that he has seen at one A-vertex. A
maximal matching must match that vertex, so he learns K + 1 of its edges, and only the rest need be written.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._errors import InputError
from ..coding.arrays import Array, complement
from ..coding.bits import Bits
from ..coding.coins import Coins
from ..coding.reader import Reader
from ..coding.writer import Writer
from ..graphs.families.deletion_hard import DeletionHard
from ..graphs.graph import Graph
from ..graphs.stream import deletions, insertions
from ..lowerbounds.common.bound import Bound
from ..lowerbounds.maximal_matching import bits_learnt, deterministic_bound
from ..players.problem import Instance
from ..players.protocol import Protocol
from ..players.user_code.separation import own_copy
from ..problems.maximal_matching import MaximalMatching
from ..protocols.stream import Stream, task_of
from ..streaming.algorithm import Algorithm, Memory, Task, feed
from ..streaming.state import written
from .arguments import CompressionArgument, CompressionTrial


@dataclass(frozen=True)
class Encoding:
    written: Bits
    state_bits: int
    learnt: list[int]
    """How many edges the state showed at each A-vertex."""


@dataclass(frozen=True)
class GraphCodec:
    """Writes a graph of the family as the algorithm's state, and then the edges that the state does not show."""

    algorithm: Algorithm
    task: Task
    family: DeletionHard
    coins: Coins

    def encode(self, graph: Graph) -> Encoding | None:
        """None if the algorithm output an edge that is not in the graph."""
        memory = self._empty_memory()
        feed(memory, insertions(graph.edges))
        state = written(memory)

        writer = Writer().bits(state)
        counts = []
        for a in self._a_vertices:
            learnt = self._learn(state, a)
            neighbours = graph.neighbours[a]
            truly_learnt = set(learnt) & set(neighbours.tolist())
            if len(truly_learnt) < len(learnt):
                return None
            others = self._others(a, learnt)
            writer.subset(len(others), np.flatnonzero(np.isin(others, neighbours)), size_known=True)
            counts.append(len(learnt))
        return Encoding(writer.finish(), len(state), counts)

    def decode(self, bits: Bits) -> set[tuple[int, int]]:
        reader = Reader(bits)
        self._empty_memory().read(reader)  # moves the reader past the state

        edges = set()
        for a in self._a_vertices:
            learnt = self._learn(bits, a)
            others = self._others(a, learnt)
            rest = others[reader.subset(len(others), 2 * self.family.k - len(learnt))]
            edges |= {(a, b) for b in [*learnt, *rest.tolist()]}
        return edges

    @property
    def _a_vertices(self) -> range:
        return range(self.family.n // 4)

    def _learn(self, state: Bits, a: int) -> list[int]:
        """Up to K + 1 neighbours of a: each is its partner once the edges to those before are deleted."""
        learnt: list[int] = []
        while len(learnt) <= self.family.k:
            memory = self._empty_memory()
            memory.read(Reader(state))
            seen_edges = np.array([[a, b] for b in learnt], np.int64).reshape(-1, 2)
            feed(memory, deletions(seen_edges))

            matching = np.sort(np.reshape(memory.output(), (-1, 2)))
            partners = matching[matching[:, 0] == a, 1]
            if not len(partners):
                break
            learnt.append(int(partners[0]))
        return learnt

    def _empty_memory(self) -> Memory:
        return own_copy(self.algorithm).start(self.task, self.coins.child("algorithm"))

    def _others(self, a: int, learnt: list[int]) -> Array:
        """The vertices among a's 3K possible neighbours that were not learnt."""
        start = self.family.block_start(a)
        return start + complement(3 * self.family.k, np.array(learnt, np.int64) - start)


class GraphCompression(CompressionArgument):
    """`GraphCodec`, in the form that the analysis `compress` asks for."""

    def __init__(self, problem: MaximalMatching, protocol: Protocol) -> None:
        family = problem.graph
        if not isinstance(family, DeletionHard) or problem.budget < family.k:
            raise InputError('This argument needs graph = { generator = "deletion-hard", k = K } and deletions = K.')
        self._task = task_of(problem.known())
        if not isinstance(protocol, Stream) or protocol.algorithm.pass_count_for(self._task) != 1:
            raise InputError("This argument needs the protocol stream, with an algorithm that has one pass.")

        self._family, self._algorithm = family, protocol.algorithm
        self._a_vertices = family.n // 4
        self.statement = (
            f"Bob replayed one state with different deletions, to learn up to {family.k + 1} edges at each of "
            f"the {self._a_vertices:,} left vertices (Khanna, Konrad and Dark, Theorem 3)."
        )

    def run_trial(self, instance: Instance, public: Coins, private: Coins) -> CompressionTrial:
        graph = self._family.draw(private)
        encoding = GraphCodec(self._algorithm, self._task, self._family, public).encode(graph)
        if encoding is None:
            return CompressionTrial(decoded=False, recovered=0, certified_bits=0, message_bits=0, written_bits=0)
        edges = GraphCodec(self._algorithm, self._task, self._family, public).decode(encoding.written)
        return CompressionTrial(
            decoded=edges == set(map(tuple, graph.edges.tolist())),
            recovered=sum(encoding.learnt),
            certified_bits=sum(bits_learnt(self._family.k, count) for count in encoding.learnt),
            message_bits=encoding.state_bits,
            written_bits=len(encoding.written),
        )

    def bound(self, trials: Sequence[CompressionTrial]) -> Bound:
        every_edge_asked_for = self._a_vertices * (self._family.k + 1)
        always_right = all(trial.decoded and trial.recovered == every_edge_asked_for for trial in trials)
        return deterministic_bound(self._family.n, self._family.k, applies=always_right)
