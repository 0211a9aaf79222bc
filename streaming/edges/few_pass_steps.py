"""The three kinds of pass that `few-pass` makes. A vertex is known here by its rank.

`time[v]` is the rank of the pivot at whose step v died. So v is a pivot if time[v] = v, and covered if time[v] < v.
While v is alive, time[v] is n. Each pass keeps only the updates that meet a rule, which `time` fixes before it starts.
"""

from abc import ABC, abstractmethod

import numpy as np

from ...coding.arrays import Array
from ...coding.coins import Coins
from ...coding.reader import Reader
from ...coding.sketches.samplers import Samplers
from ...coding.sketches.sparse_recovery import SparseSets
from ...coding.writer import Writer
from ...graphs.graph import no_edges
from .few_pass_plan import Plan, doublings


class RecoveryError(Exception):
    """A vertex had more neighbours than its sketch has room for."""


class Step(ABC):
    @abstractmethod
    def update(self, edges: Array, signs: Array) -> None:
        """Each edge comes with its end of lower rank first."""

    @abstractmethod
    def write(self, writer: Writer) -> None: ...

    @abstractmethod
    def read(self, reader: Reader) -> None: ...


class _Neighbours:
    """For each vertex of `owners`, a sparse-recovery sketch of its neighbours among `others`."""

    def __init__(self, vertices: int, owners: Array, others: Array, capacity: int) -> None:
        self.sets = SparseSets(len(owners), len(others), capacity)
        self._owners, self._others = owners, others
        self._row, self._member = _places(vertices, owners), _places(vertices, others)

    def update(self, owners: Array, others: Array, signs: Array) -> None:
        rows, members = self._row[owners], self._member[others]
        is_kept = (rows >= 0) & (members >= 0)
        self.sets.update(rows[is_kept], members[is_kept], signs[is_kept])

    def those_with_any(self) -> list[int]:
        return self._owners[self.sets.sizes > 0].tolist()

    def of(self, owner: int) -> Array:
        """In order of rank."""
        members = self.sets.members(self._row[owner])
        if members is None:
            raise RecoveryError
        return self._others[members]


class Collect(Step):
    """Each live vertex of the batch sketches its edges to the live vertices that come after it in the batch."""

    def __init__(self, plan: Plan, batch: range, time: Array) -> None:
        self._time = time
        self._live = _in(batch, _is_alive(time))
        self._later = _Neighbours(plan.vertices, self._live, self._live, plan.capacity(batch))

    def update(self, edges: Array, signs: Array) -> None:
        self._later.update(edges[:, 0], edges[:, 1], signs)

    def write(self, writer: Writer) -> None:
        self._later.sets.write(writer)

    def read(self, reader: Reader) -> None:
        self._later.sets.read(reader)

    def finish(self) -> None:
        """Take the batch's greedy steps, which gives each of its vertices a time."""
        time, alive = self._time, len(self._time)
        for vertex in self._live.tolist():
            if time[vertex] == alive:
                time[vertex] = vertex
                neighbours = self._later.of(vertex)
                time[neighbours[time[neighbours] == alive]] = vertex

    @property
    def edge_count(self) -> int:
        return int(self._later.sets.sizes.sum())

    def edges(self) -> Array:
        """All those among the batch's vertices that were alive when the pass began."""
        stars = [no_edges()]
        for vertex in self._later.those_with_any():
            neighbours = self._later.of(vertex)
            stars.append(np.column_stack([np.full(len(neighbours), vertex), neighbours]))
        return np.concatenate(stars)


class Stamp(Step):
    """Each live vertex, all of which come after the batch, looks for its first neighbour among the batch's pivots.

    It may have very many of them. But it has few in the first doubling of the ranks in which it has any.
    """

    def __init__(self, plan: Plan, batch: range, time: Array) -> None:
        self._time = time
        live = np.flatnonzero(_is_alive(time))
        is_pivot = time == np.arange(len(time))
        self._by_doubling = [
            _Neighbours(plan.vertices, live, _in(ranks, is_pivot), plan.capacity(ranks)) for ranks in doublings(batch)
        ]

    def update(self, edges: Array, signs: Array) -> None:
        # A pivot's rank is lower than that of any vertex that is still alive.
        is_kept = _is_alive(self._time)[edges[:, 1]] & (self._time[edges[:, 0]] == edges[:, 0])
        pivots, live = edges[is_kept].T
        for neighbours in self._by_doubling:
            neighbours.update(live, pivots, signs[is_kept])

    def write(self, writer: Writer) -> None:
        for neighbours in self._by_doubling:
            neighbours.sets.write(writer)

    def read(self, reader: Reader) -> None:
        for neighbours in self._by_doubling:
            neighbours.sets.read(reader)

    def finish(self) -> None:
        """Give a time to each vertex that the batch's pivots cover."""
        time, alive = self._time, len(self._time)
        for neighbours in self._by_doubling:
            for vertex in neighbours.those_with_any():
                if time[vertex] == alive:
                    time[vertex] = neighbours.of(vertex)[0]


class Pick(Step):
    """Each covered vertex samples among its neighbours that died no sooner than it did."""

    def __init__(self, plan: Plan, time: Array, coins: Coins) -> None:
        n = plan.vertices
        self._time = time
        self.covered = np.flatnonzero(time < np.arange(n))
        self._row = _places(n, self.covered)
        self._samplers = [
            Samplers(len(self.covered), n, coins.child(pick), miss=plan.miss, mistake=plan.mistake)
            for pick in range(plan.picks)
        ]

    def update(self, edges: Array, signs: Array) -> None:
        pickers, neighbours = np.concatenate([edges, edges[:, ::-1]]).T
        may_pick = (self._row[pickers] >= 0) & (self._time[neighbours] >= self._time[pickers])
        rows, neighbours = self._row[pickers[may_pick]], neighbours[may_pick]
        for samplers in self._samplers:
            samplers.toggle(rows, neighbours)

    def write(self, writer: Writer) -> None:
        for samplers in self._samplers:
            writer.bits(samplers.encode(), name="samplers")

    def read(self, reader: Reader) -> None:
        for samplers in self._samplers:
            samplers.read(reader)

    def picks(self) -> list[Array]:
        """For each round of picks, the neighbour that each covered vertex chose, or `NO_SAMPLE`."""
        return [samplers.samples() for samplers in self._samplers]


def _is_alive(time: Array) -> Array:
    return time == len(time)


def _in(ranks: range, is_wanted: Array) -> Array:
    return ranks.start + np.flatnonzero(is_wanted[ranks.start : ranks.stop])


def _places(vertices: int, chosen: Array) -> Array:
    """Each vertex's place among the chosen ones, or −1."""
    places = np.full(vertices, -1)
    places[chosen] = np.arange(len(chosen))
    return places
