"""Where a problem's graph comes from."""

from abc import abstractmethod
from typing import Any, ClassVar, Literal, Self

from pydantic import model_validator

from .._component import Component
from ..coding.arrays import Array
from ..coding.coins import Coins
from .graph import MOST_EDGES, MOST_VERTICES, Graph


class GraphSource(Component):
    """A generator or a file. Every graph that it gives has the same vertex count."""

    selector: ClassVar[str] = "generator"
    split: ClassVar[Literal["order", "vertex"] | None] = None
    """Set where the edges come in an order that matters: how they are to be dealt."""

    @property
    @abstractmethod
    def vertices(self) -> int: ...

    @property
    def expected_edges(self) -> float:
        """About how many edges to expect, so that a graph too large to hold is refused before it is made."""
        return self.vertices

    @property
    def sides(self) -> Array | None:
        """True at the right side's vertices, if every graph that it gives is bipartite with these sides."""
        return None

    @property
    def updates(self) -> Array | None:
        """The stream of a file with deletions, which leaves the graph that `draw` gives."""
        return None

    @property
    def public(self) -> dict[str, Any]:
        """What the players of a matching problem may know of the distribution."""
        return {}

    @abstractmethod
    def draw(self, coins: Coins) -> Graph: ...

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        if self.vertices > MOST_VERTICES:
            raise ValueError(f"{self.vertices:,} vertices is over the limit of {MOST_VERTICES:,}")
        if self.expected_edges > MOST_EDGES:
            raise ValueError(f"about {self.expected_edges:,.0f} edges is over the limit of {MOST_EDGES:,}")
        return self
