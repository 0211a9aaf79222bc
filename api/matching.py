"""Look at the objects behind the matching bounds."""

from typing import TYPE_CHECKING, Any

from pydantic import Field

from .._component import Component
from ..experiments.configs.validation import validated
from .arguments import checked

if TYPE_CHECKING:
    from ..experiments.analyses.matching_tools import CoverReport, FactorReport, LemmaReport, RsReport, SkeletonReport


class _CoverArguments(Component):
    delta: float = Field(gt=0, lt=1)


def rs(name: str, /, **parameters: Any) -> "RsReport":
    """Build a Ruzsa-Szemerédi graph, and check that its edges split into t induced matchings of at least r edges.

    Parameters
    ----------
    name : str
        The construction: one of the "rs_graphs" in `catalogue()`.
    **parameters
        The construction's parameters.

    Returns
    -------
    RsReport
        It has the sizes of the sides, `left` and `right`, and the true `r` and `t`. `witness` is None, or else says
        why the graph is not a Ruzsa-Szemerédi graph. For a lop-sided family, `lop_sided` has its measured shape
        beside the claimed one.

    Raises
    ------
    InputError
        If the construction is unknown, or a parameter cannot be used.

    Examples
    --------
    The edges of the 4-cube are 8 induced matchings, which each cover half of a side.

    >>> import commbits
    >>> cube = commbits.rs("hypercube", d=4)
    >>> cube.left, cube.r, cube.t, cube.witness
    (8, 4, 8, None)
    """
    from ..experiments.analyses.matching_tools import inspect_rs

    return inspect_rs({**parameters, "name": name})


def skeleton(graph: Any, *, double_cover: bool = False, seed: int = 1) -> "SkeletonReport":
    """Find the matching skeleton of a bipartite graph: the forest that Goel, Kapralov and Khanna's Alice sends.

    Parameters
    ----------
    graph : str, dict, NetworkX graph, SciPy sparse matrix or array
        The graph, as in a config: a file, a dict with a "generator" and its keys, or a graph in memory.
    double_cover : bool, default False
        Use the graph's bipartite double cover.
    seed : int, default 1
        The seed of a random graph.

    Returns
    -------
    SkeletonReport
        `forest` has the edges that are kept, each as the names of its ends, and `graph_edges` counts all edges. `pairs`
        has each expanding pair (S, T): the "side" of S, the "expansion", and the sizes "s" and "t".

    Raises
    ------
    InputError
        If the graph cannot be read, or is not bipartite.

    Examples
    --------
    Of a 4-cycle, a perfect matching is enough.

    >>> import numpy as np
    >>> import commbits
    >>> found = commbits.skeleton(np.array([[0, 2], [0, 3], [1, 2], [1, 3]]))
    >>> found.graph_edges, len(found.forest)
    (4, 2)
    >>> found.pairs
    [{'side': 'left', 'expansion': '1', 's': 2, 't': 2}]
    """
    from ..experiments.analyses.matching_tools import inspect_skeleton

    return inspect_skeleton(graph, double_cover, seed)


def cover(
    graph: Any, *, epsilon: float = 0.5, delta: float = 0.5, double_cover: bool = False, seed: int = 1
) -> "CoverReport":
    """Find three matching covers of a tiny bipartite graph, each with its exact ε, and induced matchings inside it.

    An ε-cover is a subgraph that keeps the largest matching between any two sets of vertices, up to εn edges, where
    a side has n vertices. One cover comes from rounding an LP that asks for an edge across each *critical pair*: two
    sets of εn vertices with a perfect matching between them. The others are the skeleton and a maximum matching.

    The LP's dual gives a subgraph that splits into induced matchings (Goel, Kapralov and Khanna, Lemma 68), and those
    give a lower bound for that subgraph's covers (their Theorem 63). Separate code checks a certificate of it all.

    Parameters
    ----------
    graph : str, dict, NetworkX graph, SciPy sparse matrix or array
        The graph, as in a config: a file, a dict with a "generator" and its keys, or a graph in memory.
    epsilon : float, default 0.5
        The ε to solve the LP for, above 0 and at most 1. It is rounded down to a multiple of 1/n, but not to 0.
    delta : float, default 0.5
        Between 0 and 1. Each induced matching has at least (1 − δ)·εn edges.
    double_cover : bool, default False
        Use the graph's bipartite double cover.
    seed : int, default 1
        The seed of a random graph, and of the rounding.

    Returns
    -------
    CoverReport
        Each of its `covers` has a "name", its "edges" and its exact "epsilon". `critical_pairs` and `lp_optimum`
        describe the LP. `certificate` has both LPs' solutions and the induced "matchings". Each of `checks` says
        whether one claim `holds`.

    Raises
    ------
    InputError
        If `epsilon` or `delta` is out of range, or the graph cannot be read, is not bipartite or has over 10 vertices
        on a side.

    Examples
    --------
    >>> import numpy as np
    >>> import commbits
    >>> four_cycle = np.array([[0, 2], [0, 3], [1, 2], [1, 3]])
    >>> for one in commbits.cover(four_cycle, epsilon=0.5).covers:
    ...     print(one["name"], len(one["edges"]), one["epsilon"])
    rounded 4 0.0
    skeleton 2 0.5
    maximum-matching 2 0.5

    A 12-cycle is three induced matchings of four edges.

    >>> found = commbits.cover({"generator": "cycle", "n": 12}, epsilon=0.67)
    >>> [len(matching) for matching in found.certificate["matchings"]], all(check.holds for check in found.checks)
    ([4, 4, 4], True)
    """
    from ..experiments.analyses.matching_tools import inspect_covers

    delta = validated(_CoverArguments, {"delta": delta}, "").delta
    return inspect_covers(graph, checked(epsilon=epsilon).epsilon, delta, double_cover, seed)


def lemmas(graph: Any, *, double_cover: bool = False, seed: int = 1) -> "LemmaReport":
    """Check the finite lemmas of Goel, Kapralov and Khanna, and of Konrad and Naidu, on one bipartite graph.

    They are about the skeleton's structure, its ratio when this graph is Alice's, the levels of `sparsify` as the left
    vertices arrive, and the augmenting paths of `two-pass`.

    Parameters
    ----------
    graph : str, dict, NetworkX graph, SciPy sparse matrix or array
        The graph, as in a config: a file, a dict with a "generator" and its keys, or a graph in memory.
    double_cover : bool, default False
        Use the graph's bipartite double cover.
    seed : int, default 1
        The seed of a random graph, of Bob's edges, and of the samples of `two-pass`.

    Returns
    -------
    LemmaReport
        Each of its `checks` has the `result` as its paper numbers it, the `claim`, and whether it `holds`.

    Raises
    ------
    InputError
        If the graph cannot be read, is not bipartite or has over 200 vertices on a side.

    Examples
    --------
    >>> import commbits
    >>> checks = commbits.lemmas({"generator": "upper-triangular", "n": 6}).checks
    >>> checks[0].result, all(check.holds for check in checks)
    ('Lemmas 5, 29', True)
    """
    from ..experiments.analyses.matching_tools import check_lemmas

    return check_lemmas(graph, double_cover, seed)


def factors(steps: int = 200) -> "FactorReport":
    """Solve Goel, Kapralov and Khanna's factor-revealing LPs, whose optima are approximation ratios.

    Parameters
    ----------
    steps : int, default 200
        How many values of the expansion the grid has, from 2 to 1000.

    Returns
    -------
    FactorReport
        The optima `one_way`, `shared_side` and `vertex_arrivals`. The paper's ratios are 2/3, 3/4 and 1 − 1/e.

    Raises
    ------
    InputError
        If `steps` is out of range.

    Examples
    --------
    >>> import commbits
    >>> found = commbits.factors(steps=20)
    >>> print(f"{found.one_way:.3f} {found.shared_side:.3f} {found.vertex_arrivals:.3f}")
    0.667 0.750 0.635
    """
    from ..experiments.analyses.matching_tools import solve_factors

    return solve_factors(checked(steps=steps).steps)
