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

    A matching is induced if no other edge of the graph joins two of its vertices. Such graphs make the hard inputs
    in the lower bounds for matching.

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
        why the graph is not a Ruzsa-Szemerédi graph. For a lop-sided family, whose sides may differ in size,
        `lop_sided` has the measured proportions beside those that the paper claims.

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

    Together with any edges of Bob's, the skeleton holds a matching at least 2/3 as large as the largest. It divides
    the vertices into pairs of sets (S, T) on opposite sides. The expansion of a pair is |T| divided by |S|.

    Parameters
    ----------
    graph : str, dict, NetworkX graph, SciPy sparse matrix or array
        The graph, as in a config: a file, a dict with a "generator" and its keys, or a graph in memory.
    double_cover : bool, default False
        Make the graph bipartite first, by taking a left and a right copy of its vertices. Each edge uv then joins
        either end on the left to the other on the right.
    seed : int, default 1
        The seed of a random graph.

    Returns
    -------
    SkeletonReport
        `forest` has the edges that are kept, each as the names of its ends, and `graph_edges` counts all edges. `pairs`
        has each pair (S, T): the "side" of S, the "expansion", and the sizes "s" and "t".

    Raises
    ------
    InputError
        If the graph cannot be read, or is not bipartite.

    Examples
    --------
    The skeleton of a cycle with four edges keeps two opposite edges.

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

    An ε-cover is a subgraph that keeps the largest matching between any two sets of vertices, up to a loss of εn
    edges, where a side has n vertices. One cover comes from rounding the solution of a linear program (LP). That
    program asks for an edge across each critical pair: two sets of εn vertices that can be matched completely to
    each other. The other two covers are the `skeleton` and a maximum matching.

    The dual LP gives a subgraph that splits into induced matchings, in which no other edge joins two matched
    vertices (Goel, Kapralov and Khanna, Lemma 68). Any cover of that subgraph must keep a share of each matching, so
    it cannot be small (their Theorem 63). All these steps are recorded in a certificate, which separate code checks.

    Parameters
    ----------
    graph : str, dict, NetworkX graph, SciPy sparse matrix or array
        The graph, as in a config: a file, a dict with a "generator" and its keys, or a graph in memory.
    epsilon : float, default 0.5
        The ε to solve the LP for, above 0 and at most 1. It is rounded down to a multiple of 1/n, but not to 0.
    delta : float, default 0.5
        Between 0 and 1. Each induced matching has at least (1 − δ)·εn edges.
    double_cover : bool, default False
        Make the graph bipartite first, by taking a left and a right copy of its vertices. Each edge uv then joins
        either end on the left to the other on the right.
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
    """Check the lemmas of Goel, Kapralov and Khanna, and of Konrad and Naidu, on one bipartite graph.

    These are the steps of their proofs that hold at every size. They are about the structure of the graph's
    `skeleton`, how large a matching Bob finds if Alice sends that skeleton, and what the streaming algorithms
    `sparsify` and `two-pass` do on the graph. A lemma that holds here is only illustrated, and not proved.

    Parameters
    ----------
    graph : str, dict, NetworkX graph, SciPy sparse matrix or array
        The graph, as in a config: a file, a dict with a "generator" and its keys, or a graph in memory.
    double_cover : bool, default False
        Make the graph bipartite first, by taking a left and a right copy of its vertices. Each edge uv then joins
        either end on the left to the other on the right.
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
    """Solve the linear programs from which Goel, Kapralov and Khanna get the ratios 2/3, 3/4 and 1 − 1/e.

    Each program describes the worst graph for a method that keeps only a `skeleton`. Its optimum is the share of
    the largest matching that the method then finds. Its variables count the vertices of each expansion, which is
    the ratio of the two sides in a part of the skeleton.

    Parameters
    ----------
    steps : int, default 200
        How many values of the expansion to allow, from 2 to 1000. More come closer to the paper's ratios.

    Returns
    -------
    FactorReport
        `one_way` is the ratio when Alice sends her skeleton, and `shared_side` the same when the players share only
        one side of the graph. `vertex_arrivals` is the ratio of the streaming algorithm `sparsify`.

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
