"""Problems whose inputs are parts of a graph. Vertices have the names that the graph's file gave them."""

from typing import Any

import numpy as np

from ...coding.excerpts import listed, set_text
from ..outputs import as_edges
from .flaws import forest_flaw, matching_flaw, unmatched_edge
from .plain import Portrait

_ROOM_FOR_UPDATES = 140


class NeighboursPortrait(Portrait):
    def lines(self, role: str, given: Any) -> list[str]:
        if role == "referee":
            return super().lines(role, given)
        return [f"neighbours {set_text(map(self.instance.truth.name, given), len(given), room=40)}"]

    def flaw(self, output: Any) -> str | None:
        return forest_flaw(self.instance.truth, as_edges(output))


class _StreamPortrait(Portrait):
    def lines(self, role: str, given: Any) -> list[str]:
        if not len(given):
            return ["no updates"]
        name = self.instance.truth.name
        updates = (f"{'+' if sign > 0 else '−'}({name(u)},{name(v)})" for u, v, sign in given)
        deletions = np.count_nonzero(given[:, 2] < 0)
        return [
            listed(updates, _ROOM_FOR_UPDATES, separator=" "),
            f"insertions (+): {len(given) - deletions:,}, deletions (−): {deletions:,}",
        ]


class ForestStreamPortrait(_StreamPortrait):
    def flaw(self, output: Any) -> str | None:
        return forest_flaw(self.instance.truth, as_edges(output))


class MaximalMatchingPortrait(_StreamPortrait):
    def flaw(self, output: Any) -> str | None:
        graph, edges = self.instance.truth, as_edges(output)
        return matching_flaw(graph, edges) or unmatched_edge(graph, edges)


class MatchingPortrait(_StreamPortrait):
    def flaw(self, output: Any) -> str | None:
        if flaw := matching_flaw(self.instance.truth, as_edges(output)):
            return f"{flaw} So its size and ratio count as 0."
        return "The output is a matching, but its ratio is below the problem's `target`."
