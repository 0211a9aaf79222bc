"""Ruzsa-Szemerédi graphs: bipartite graphs whose edges fall into t induced matchings of at least r edges.

The strip constructions are from Goel, Kapralov and Khanna, "On the communication and streaming complexity of maximum
bipartite matching". Their near-perfect form is from Konrad and Naidu, "On Two-Pass Streaming Algorithms for Maximum
Bipartite Matching".
"""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations, islice
from typing import ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from ..._component import Component
from ...coding.arrays import Array
from ...coding.coins import Coins

MOST_EDGES = 1 << 23


@dataclass(frozen=True)
class RsGraph:
    left: int
    right: int
    matchings: list[Array]
    """Rows (left vertex, right vertex), with each side numbered from 0."""
    left_degree: int = 1
    """The most times that a matching meets a left vertex. It is above 1 in the lop-sided forms."""


@dataclass(frozen=True)
class Shape:
    """What a lop-sided family aims at: sides in the ratio ε, and matchings from γ of the left to 1 − γ of the right."""

    epsilon: Fraction
    gamma: Fraction

    @property
    def degree(self) -> Fraction:
        return (1 - self.gamma) / (self.epsilon * self.gamma)


_TWO_TO_ONE = Shape(Fraction(1, 2), Fraction(1, 2))


@dataclass(frozen=True)
class RsCheck:
    r: int
    t: int
    witness: str | None
    """Why it is not a Ruzsa-Szemerédi graph, if it is not."""


def check_rs(graph: RsGraph) -> RsCheck:
    """The true r and t, found from the edges alone."""
    if not graph.matchings:
        return RsCheck(r=0, t=0, witness=None)
    return RsCheck(r=min(map(len, graph.matchings)), t=len(graph.matchings), witness=_witness(graph))


def _witness(graph: RsGraph) -> str | None:
    """What is wrong with the first matching that is not a matching, or is not induced."""
    from scipy.sparse import csr_array

    edges = np.concatenate(graph.matchings)
    owner = np.repeat(np.arange(len(graph.matchings)), [len(matching) for matching in graph.matchings])
    # Row u lists the places in `edges` of the edges at left vertex u.
    edges_at = csr_array((np.ones(len(edges), bool), (edges[:, 0], np.arange(len(edges)))), (graph.left, len(edges)))

    for number, matching in enumerate(graph.matchings):
        left_ends, right_ends = matching.T
        for side, ends, most in (("left", left_ends, graph.left_degree), ("right", right_ends, 1)):
            degrees = np.bincount(ends)
            if degrees.max(initial=0) > most:
                return f"matching {number} meets {side} vertex {degrees.argmax()} {degrees.max()} times"

        sharing_left_end = edges_at[np.unique(left_ends)].indices
        is_foreign = owner[sharing_left_end] != number
        shares_right_end = np.isin(edges[sharing_left_end, 1], right_ends)
        intruders = sharing_left_end[is_foreign & shares_right_end]
        if len(intruders):
            u, v = edges[intruders[0]]
            return f"edge ({u}, {v}) of matching {owner[intruders[0]]} joins two vertices of matching {number}"
    return None


class RsFamily(Component):
    # Whether its matchings are meant to come in twos that share no vertex.
    paired: ClassVar[bool] = False

    @property
    def shape(self) -> Shape | None:
        """None if the family is not lop-sided."""
        return None

    @abstractmethod
    def _most_edges(self) -> int: ...

    @abstractmethod
    def _build(self) -> RsGraph: ...

    @cached_property
    def graph(self) -> RsGraph:
        return self._build()

    @model_validator(mode="after")
    def _within_limit(self) -> Self:
        if self._most_edges() > MOST_EDGES:
            raise ValueError(f"it may have more than the limit of {MOST_EDGES:,} edges; choose smaller sizes")
        return self


class Cube(RsFamily):
    """The cube of dimension d, divided into 2d induced matchings that each cover half of the vertices.

    The vertices are the strings of d bits. A matching has the edges that flip one chosen bit, from one chosen value at
    the left end.
    """

    paired: ClassVar[bool] = True
    d: int = Field(default=6, ge=2, le=30, description="the dimension, which is the number of bits in a vertex")

    def _most_edges(self) -> int:
        return self.d * 2 ** (self.d - 1)

    def _build(self) -> RsGraph:
        corners = np.arange(1 << self.d)
        even = corners[np.bitwise_count(corners) % 2 == 0]

        matchings = []
        for direction in range(self.d):
            coordinate = (even >> direction) & 1
            for value in (0, 1):
                starts = even[coordinate == value]
                ends = starts ^ (1 << direction)
                # Within a side the last bit follows from the others, so dropping it gives a corner's number there.
                matchings.append(np.column_stack([starts, ends]) >> 1)
        return RsGraph(len(even), len(even), matchings)


class LopSidedCube(Cube):
    """The cube of dimension d with two copies of each right vertex, for the generator `lambda-vertex`.

    Each of its 2d induced matchings joins half of the left vertices to two right vertices each.
    """

    paired: ClassVar[bool] = False

    @property
    def shape(self) -> Shape:
        return _TWO_TO_ONE

    def _most_edges(self) -> int:
        return 2 * super()._most_edges()

    def _build(self) -> RsGraph:
        cube = super()._build()
        to_the_copy = np.array([0, cube.right])
        matchings = [np.concatenate([matching, matching + to_the_copy]) for matching in cube.matchings]
        return RsGraph(cube.left, 2 * cube.right, matchings, left_degree=2)


class ProgressionFree(RsFamily):
    """Any number of small induced matchings, built from a set of numbers of which no three are evenly spaced.

    The set has the numbers a whose digits in base 3 are all 0 or 1. Matching x joins the left vertex x + a to the right
    vertex x + 2a, for each such a.
    """

    digits: int = Field(default=3, ge=1, le=12, description="digits in base 3; each matching has 2^digits edges")
    t: int = Field(default=27, ge=1, description="the number of matchings")

    def _most_edges(self) -> int:
        return self.t * 2**self.digits

    def _build(self) -> RsGraph:
        # Write each number below 2^digits in binary, and read it in base 3.
        places = np.arange(self.digits)
        binary_digits = (np.arange(2**self.digits)[:, None] >> places) & 1
        steps = binary_digits @ (3**places)

        side = self.t + 2 * int(steps.max())
        matchings = [np.column_stack([x + steps, x + 2 * steps]) for x in range(self.t)]
        return RsGraph(side, side, matchings)


def index_sets(dimension: int, weight: int, overlap: int) -> Iterator[list[int]]:
    """Sets of `weight` axes, no two of which share more than `overlap`, chosen greedily."""
    chosen: list[set[int]] = []
    for candidate in combinations(range(dimension), weight):
        if all(len(other.intersection(candidate)) <= overlap for other in chosen):
            chosen.append(set(candidate))
            yield list(candidate)


class Strips(RsFamily):
    """The construction of Goel, Kapralov and Khanna, in which the vertices of each side are the points of a grid.

    Each matching belongs to a set of axes, and colours the points in red, white, blue and white strips by the sum of
    those coordinates. It joins each blue point to the red point that is `step` lower on each of those axes. The white
    strips stay unused, which keeps the matching induced.

    The paper derives every size from one number m, and has m^(2m) vertices. Here each size is a parameter of its own.
    """

    side: int = Field(default=6, ge=2, le=1 << 23, description="the number of points along each axis")
    dimension: int = Field(default=4, ge=1, le=20, description="the number of axes of the grid")
    weight: int = Field(default=2, ge=1, le=20, description="the number of axes that belong to each matching")
    overlap: int = Field(default=1, ge=0, le=20, description="the most axes that two matchings share")
    step: int = Field(
        default=1, ge=1, le=1 << 23, description="how far an edge moves along each of its matching's axes"
    )
    white: int | None = Field(
        default=None,
        ge=0,
        le=1 << 30,
        description="the width of a white strip (by default just enough to keep the matchings induced)",
    )

    @property
    def _grid_size(self) -> int:
        return self.side**self.dimension

    @cached_property
    def _index_sets(self) -> list[list[int]]:
        # One more set than this is enough to be past the limit.
        most = MOST_EDGES // self._grid_size
        return list(islice(index_sets(self.dimension, self.weight, self.overlap), most + 1))

    def _most_edges(self) -> int:
        return len(self._index_sets) * self._grid_size

    def _stride(self, axis: int) -> int:
        """A point's number has its coordinates as digits in base `side`. This is the value of one digit's place."""
        return self.side ** (self.dimension - 1 - axis)

    def _unit(self, indices: list[int]) -> int:
        """The number of the point 1_I."""
        return sum(self._stride(axis) for axis in indices)

    def _blue_points(self, indices: list[int], reach: int, gap: int, shifted: bool = False) -> tuple[Array, Array]:
        """The blue points that can move back by reach·1_I, and the numbers of their strips.

        `gap` is a white strip's width, unless `white` is set. `shifted` moves the colours on by half a period.
        """
        coordinates = np.indices((self.side,) * self.dimension).reshape(self.dimension, -1)[indices]
        half_period = reach * self.weight
        period = 2 * half_period
        shift = half_period if shifted else 0
        strip, place = np.divmod(coordinates.sum(axis=0) + shift, period)

        white = gap if self.white is None else self.white
        is_blue = (place >= half_period) & (place < period - white)
        can_move_back = (coordinates >= reach).all(axis=0)
        blue = np.flatnonzero(is_blue & can_move_back)
        return blue, strip[blue]

    def _build(self) -> RsGraph:
        matchings = []
        for indices in self._index_sets:
            blue, _ = self._blue_points(indices, reach=self.step, gap=self.step * self.overlap)
            red = blue - self.step * self._unit(indices)
            matchings.append(np.column_stack([blue, red]))
        return RsGraph(self._grid_size, self._grid_size, matchings)


class NearPerfectStrips(Strips):
    """Konrad and Naidu's form of `strips`. Each matching comes with its mirror image, which has left and right
    exchanged, and the two share no vertex.
    """

    paired: ClassVar[bool] = True

    def _build(self) -> RsGraph:
        plain = super()._build()
        matchings = []
        for matching in plain.matchings:
            mirror_image = matching[:, ::-1]
            matchings += [matching, mirror_image]
        return RsGraph(plain.left, plain.right, matchings)


class LopSidedStrips(Strips):
    """A form of `strips` whose left side is a random half of the grid. Each matching joins a red point on the left to
    two blue points on the right.

    This is the construction in Lemma 55 of Goel, Kapralov and Khanna.
    """

    side: int = Field(default=8, ge=2, le=1 << 23, description="the number of points along each axis")
    dimension: int = Field(default=3, ge=1, le=20, description="the number of axes of the grid")
    weight: int = Field(default=1, ge=1, le=20, description="the number of axes that belong to each matching")
    overlap: int = Field(default=0, ge=0, le=20, description="the most axes that two matchings share")
    run: int = Field(default=4, ge=2, le=1 << 23, description="the width of a strip in steps, which the paper calls C")

    @property
    def shape(self) -> Shape:
        return _TWO_TO_ONE

    def _build(self) -> RsGraph:
        coins = Coins.seeded(0).child("lop-sided")
        on_left = coins.bits(self._grid_size).array == 1
        number_on_left = np.cumsum(on_left) - 1
        reach = self.run * self.step

        matchings = []
        for indices in self._index_sets:
            shifted = coins.integers(2) == 1 if self.side > 2 * reach else False
            blue, strips = self._blue_points(indices, reach, gap=2 * reach * self.overlap, shifted=shifted)
            blue_to_red = reach * self._unit(indices)

            edges = []
            for blues in self._classes(indices, blue, strips):
                reds = [point - blue_to_red for point in blues if on_left[point - blue_to_red]]
                # Each red point takes the next two blue ones, until either colour runs out.
                for red, first, second in zip(reds, blues[0::2], blues[1::2], strict=False):
                    edges += [(number_on_left[red], first), (number_on_left[red], second)]
            matchings.append(np.array(edges, np.int64).reshape(-1, 2))
        return RsGraph(int(on_left.sum()), self._grid_size, matchings, left_degree=2)

    def _classes(self, indices: list[int], points: Array, strips: Array) -> list[list[int]]:
        """A class is the points of one strip that lie on one line in the direction step·1_I."""
        coordinates = [(points // self._stride(axis)) % self.side for axis in indices]
        steps_to_border = np.min(coordinates, axis=0) // self.step
        line_starts = points - steps_to_border * self.step * self._unit(indices)

        classes: dict[tuple[int, int], list[int]] = {}
        for point, strip, line_start in zip(points.tolist(), strips, line_starts, strict=True):
            classes.setdefault((strip, line_start), []).append(point)
        return list(classes.values())
