"""What a figure's caption says of the problem, its inputs and the trials, so that the figure can stand alone."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..experiments.measures.results import Point, Results
from . import wording
from .grids import problem_of

_SETS = {
    "fixed": "S is a uniform set of a fixed size, and T lacks a fixed number of its members, chosen uniformly.",
    "hard": "S is a uniform set, and T lacks a random part of it, whose share is a random power of 1 − alpha.",
}
_ON_A_GRAPH = "Each trial draws a graph from the generator, or takes the one that was given."

# For each bundled problem: the task, and the distribution of its inputs, by the value of `distribution` if it has one.
_PROBLEMS: dict[str, tuple[str, str | Mapping[str, str]]] = {
    "eai": (
        "Alice holds s strings of t bits, and Bob must name one bit, knowing the rest of its string after it.",
        "The strings and the bit's place are uniform.",
    ),
    "ahm": (
        "In Augmented Hidden Matrices, the players must name one bit of a nest of matrices.",
        "The bits, the special entries and the search sequence are uniform.",
    ),
    "indexed": (
        "Alice holds her side of k instances, and Bob the other side of the one that they must solve.",
        "The instances are independent, and the index is uniform.",
    ),
    "ur": ("Alice holds a set S and Bob a proper subset T, and he must name a member of S that is not in T.", _SETS),
    "ur-nfold": ("Bob must solve n independent instances of the universal relation, where T is a subset of S.", _SETS),
    "spanning-forest": ("Each vertex sends one message, and a referee must find a spanning forest.", _ON_A_GRAPH),
    "dynamic-forest": ("The players share a stream of edge updates, and must find a spanning forest.", _ON_A_GRAPH),
    "maximal-matching": ("The players share a stream of edge updates, and must find a maximal matching.", _ON_A_GRAPH),
    "matching": ("The players share a bipartite graph's edges, and must find a large matching.", _ON_A_GRAPH),
    "equality": (
        "The players must say whether two strings of n bits are equal.",
        {
            "mixed": "The first is uniform. The second equals it, or with chance 1/2 differs in one random place.",
            "hard": "The first is uniform. The second equals it (chance 1/2), differs in one random place (1/4), or is "
            "any other string (1/4).",
            "equal": "They are one uniform string.",
            "unequal": "The first is uniform, and the second differs from it in one random place.",
        },
    ),
    "greater-than": (
        "Bob must say whether Alice's n-bit number is above his.",
        "Hers is uniform. His first differs from it at a uniform place, and is uniform after that.",
    ),
    "disjointness": (
        "Bob must say whether two subsets of n elements are disjoint.",
        "They are uniform sets of one size, which share one element with chance 1/2, and otherwise none.",
    ),
    "inner-product": ("Bob must give the inner product of two n-bit strings, modulo 2.", "The strings are uniform."),
    "index": ("Bob must name one of Alice's n bits.", "Her bits and his position are uniform."),
    "gap-hamming": (
        "Bob must say whether his n bits were drawn close to Alice's or far from them.",
        "Hers are uniform, and each of his agrees with chance 1/2 ± 2/√n, where the sign is one fair coin.",
    ),
    "hidden-matching": (
        "Alice holds n bits, and Bob n/4 disjoint pairs of places, labelled with the XORs of her bits or with their "
        "opposites. He must say which.",
        "The bits, the pairs and the answer are uniform.",
    ),
    "blackboard-disjointness": (
        "The players write on a blackboard, and must say whether any element is in all of their sets.",
        {
            "one-missing": "Each element is missing from one random set, but with chance 1/2 one is in all.",
            "hard": "Each element is missing from one or two random sets, but with chance 1/2 one is in all.",
        },
    ),
    "forehead-equality": (
        "Each player sees every string but its own, and they must say whether all are equal.",
        "They are one uniform string, but with chance 1/2 one copy has one random bit flipped.",
    ),
    "function": (
        "Alice holds a row and Bob a column, and he must give that entry of a public matrix.",
        "The pair is uniform among the entries that are defined.",
    ),
    "pointer-chasing": (
        "The players apply their two maps in turn, and must find where the pointer ends.",
        "The maps are uniform.",
    ),
}


def caption(what_is_drawn: str, points: Sequence[Point], results: Results) -> str:
    statements = [sentence for point in points for sentence in _statement(point, results.problem_summaries)]
    counts = [point.trials for point in points]
    seed = f", with the seed {results.config['seed']}" if "seed" in results.config else ""
    sentences = [
        what_is_drawn,
        f"The problem is {problem_of(points)}.",
        *dict.fromkeys(statements),
        f"Trials per point: {wording.span(min(counts), max(counts))}{seed}.",
    ]
    return wording.one_line(" ".join(filter(None, sentences)))


def _statement(point: Point, summaries: Mapping[str, str]) -> list[str]:
    """The task and the inputs. A user's problem is described by its docstring."""
    problem: dict[str, Any] = point.problem
    name = problem["name"]
    task, inputs = _PROBLEMS.get(name, (summaries.get(name, ""), "Its own draw method gives the inputs."))
    if point.inputs:
        return [task, f"The inputs are those of {point.inputs}, in turn."]
    return [task, inputs if isinstance(inputs, str) else inputs.get(problem.get("distribution", ""), "")]
