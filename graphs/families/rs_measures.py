"""Measure, from the edges alone, what the papers claim of a Ruzsa-Szemerédi graph besides its r and t."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

from ...coding.arrays import Array
from .ruzsa_szemeredi import RsGraph


@dataclass(frozen=True)
class LopSidedMeasures:
    """The claims of Goel, Kapralov and Khanna's Lemmas 55 and 56. Each share is the least over the matchings."""

    epsilon: float
    """The left side's size over the right's."""
    least_degree: int
    most_degree: int
    """How many edges of one matching meet a left vertex that it covers."""
    left_share: float
    right_share: float
    """How much of each side a matching covers."""
    matched_inside: float
    """The share of the left side that the whole graph can match into one matching's right vertices."""


def measure_lop_sided(graph: RsGraph) -> LopSidedMeasures | None:
    """None if the graph has no edges."""
    if not any(len(matching) for matching in graph.matchings):
        return None

    edges = np.concatenate(graph.matchings)
    degrees = [np.unique(matching[:, 0], return_counts=True)[1] for matching in graph.matchings]
    right_sets = [np.unique(matching[:, 1]) for matching in graph.matchings]
    every_degree = np.concatenate(degrees)
    return LopSidedMeasures(
        epsilon=graph.left / graph.right,
        least_degree=int(every_degree.min()),
        most_degree=int(every_degree.max()),
        left_share=min(map(len, degrees)) / graph.left,
        right_share=min(map(len, right_sets)) / graph.right,
        matched_inside=min(_largest_matching_into(graph, edges, allowed) for allowed in right_sets) / graph.left,
    )


def _largest_matching_into(graph: RsGraph, edges: Array, allowed: Array) -> int:
    """The size of a maximum matching that uses only the `allowed` right vertices, as a flow."""
    source, sink = graph.left + graph.right, graph.left + graph.right + 1
    usable = edges[np.isin(edges[:, 1], allowed)]
    tails = np.concatenate([np.full(graph.left, source), usable[:, 0], graph.left + allowed])
    heads = np.concatenate([np.arange(graph.left), graph.left + usable[:, 1], np.full(len(allowed), sink)])
    arcs = (tails.astype(np.int32), heads.astype(np.int32))
    network = csr_array((np.ones(len(tails), np.int32), arcs), shape=(sink + 1, sink + 1))
    return int(maximum_flow(network, source, sink).flow_value)


def joined_sizes(graph: RsGraph) -> list[int]:
    """Konrad and Naidu's Theorem 7. Take the matchings two by two: the size of each union that is a matching."""
    sizes = []
    for first, second in zip(graph.matchings[0::2], graph.matchings[1::2], strict=False):
        both = np.concatenate([first, second])
        if all(len(np.unique(ends)) == len(both) for ends in both.T):
            sizes.append(len(both))
    return sizes
