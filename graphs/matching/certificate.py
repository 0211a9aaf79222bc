"""Check a certificate of `commbits cover`.

This reads only the JSON, and shares no code with what made it. It lists the critical pairs afresh, and all its
arithmetic is exact but for the logarithms in Lemma 67's bound.

Source: Goel, Kapralov and Khanna, "On the communication and streaming complexity of maximum bipartite matching",
Appendix I.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from .claims import Check

Edge = tuple[str, str]
Pair = tuple[frozenset[str], frozenset[str]]

# The two solutions are a floating-point solver's, rounded to fractions, so their totals may differ by a little.
_LARGEST_GAP = Fraction(1, 10**5)


def check_certificate(certificate: dict[str, Any]) -> list[Check]:
    edges = _edges(certificate["edges"])
    critical = _critical_pairs(edges, certificate["size"])
    # The primal solution's total is at least Z*, and the dual's is at most Z*.
    above = sum(map(Fraction, certificate["primal"]), Fraction(0))
    below = sum((Fraction(pair["weight"]) for pair in certificate["dual"]), Fraction(0))

    optimal = _primal_is_feasible(certificate, critical) and _dual_is_feasible(certificate, critical)
    claim = f"The LP and its dual have feasible solutions of equal value, so the optimum is {float(below):.4g}."
    return [
        Check("Both LPs", claim, optimal and above - below <= _LARGEST_GAP),
        *_check_cover(certificate, critical, below),
        _check_matchings(certificate, above),
        _check_counting(certificate),
    ]


def _edges(listed: Iterable[list[str]]) -> list[Edge]:
    return [(left, right) for left, right in listed]


def _subgraph(certificate: dict[str, Any]) -> list[Edge]:
    return [edge for matching in certificate["matchings"] for edge in _edges(matching)]


def _ends(edges: list[Edge]) -> Pair:
    return frozenset(left for left, _ in edges), frozenset(right for _, right in edges)


def _spanned(pair: Pair, edges: Iterable[Edge]) -> list[Edge]:
    return [(left, right) for left, right in edges if left in pair[0] and right in pair[1]]


def _critical_pairs(edges: list[Edge], size: int) -> set[Pair]:
    """The two sets of ends of every matching of `size` edges. Each left vertex in turn may add an edge."""
    pairs: set[Pair] = {(frozenset(), frozenset())}
    for vertex in _ends(edges)[0]:
        partners = [right for left, right in edges if left == vertex]
        pairs |= {
            (lefts | {vertex}, rights | {partner})
            for lefts, rights in pairs
            if len(lefts) < size
            for partner in partners
            if partner not in rights
        }
    return {pair for pair in pairs if len(pair[0]) == size}


def _primal_is_feasible(certificate: dict[str, Any], critical: set[Pair]) -> bool:
    """Every critical pair spans a weight of at least 1."""
    weights = list(map(Fraction, certificate["primal"]))
    # Whole numbers add up much faster than fractions.
    unit = math.lcm(*(weight.denominator for weight in weights))
    edges = _edges(certificate["edges"])
    weight_of = {edge: int(weight * unit) for edge, weight in zip(edges, weights, strict=True) if weight}
    spanned_weights = (sum(weight_of[edge] for edge in _spanned(pair, weight_of)) for pair in critical)
    return all(weight >= 0 for weight in weights) and all(total >= unit for total in spanned_weights)


def _dual_is_feasible(certificate: dict[str, Any], critical: set[Pair]) -> bool:
    """Only critical pairs have weight, and those that span any one edge have at most 1 in all."""
    load = dict.fromkeys(_edges(certificate["edges"]), Fraction(0))
    for entry in certificate["dual"]:
        pair, weight = (frozenset(entry["left"]), frozenset(entry["right"])), Fraction(entry["weight"])
        if pair not in critical or weight < 0:
            return False
        for edge in _spanned(pair, load):
            load[edge] += weight
    return all(total <= 1 for total in load.values())


def _meets_all(cover: list[Edge], edges: list[Edge], pairs: set[Pair]) -> bool:
    """Whether `cover` is a part of `edges` that has an edge across each pair."""
    has_edge = (any(left in lefts and right in rights for left, right in cover) for lefts, rights in pairs)
    return set(cover) <= set(edges) and all(has_edge)


def _check_cover(certificate: dict[str, Any], critical: set[Pair], optimum: Fraction) -> list[Check]:
    cover, size = _edges(certificate["cover"]), certificate["size"]
    meets_all = _meets_all(cover, _edges(certificate["edges"]), critical)
    claim = f"The rounded cover has an edge across each of the {len(critical):,} critical pairs"
    if size == 1:  # the bounds on its size divide by εn − 1
        return [Check("Lemmas 67, 70", f"{claim}.", meets_all)]

    factor = size / (size - 1) * (2 * size * (1 + math.log(certificate["n"] / size)) + math.log(size))
    most = factor * optimum
    # This is what Lemmas 67 and 68 give. The paper's Theorem 65 has log(εn)/(8εn) where they give log(εn)/(2εn).
    delta, subgraph_edges = Fraction(certificate["delta"]), len(_subgraph(certificate))
    most_by_matchings = factor * 4 * subgraph_edges / (delta * (1 - delta) * size)
    return [
        Check(
            "Lemmas 67, 70",
            f"{claim}. It has {len(cover)} edges, and the LP's optimum allows {most:.4g}.",
            meets_all and len(cover) <= most,
        ),
        Check(
            "Theorem 65",
            f"The rounded cover has {len(cover)} edges, and the subgraph's size allows {most_by_matchings:.4g}.",
            len(cover) <= most_by_matchings,
        ),
    ]


def _are_induced(certificate: dict[str, Any]) -> bool:
    """Whether the matchings split a subgraph, and each is all that the subgraph has between its own vertices."""
    subgraph = _subgraph(certificate)
    for matching in map(_edges, certificate["matchings"]):
        lefts, rights = _ends(matching)
        if not len(lefts) == len(rights) == len(matching) == len(_spanned((lefts, rights), subgraph)):
            return False
    return set(subgraph) <= set(_edges(certificate["edges"]))


def _check_matchings(certificate: dict[str, Any], optimum: Fraction) -> Check:
    delta, matchings = Fraction(certificate["delta"]), certificate["matchings"]
    least_each = (1 - delta) * certificate["size"]
    least_in_all = optimum * delta * least_each / 4
    total = len(_subgraph(certificate))

    claim = (
        f"The subgraph splits into induced matchings, each of size at least {float(least_each):.4g}. "
        f"It has {total} edges, and the lemma promises {float(least_in_all):.4g}."
    )
    are_large = total >= least_in_all and all(len(matching) >= least_each for matching in matchings)
    return Check("Lemma 68", claim, are_large and _are_induced(certificate))


def _check_counting(certificate: dict[str, Any]) -> Check:
    delta, loss, least = Fraction(certificate["delta"]), certificate["loss"], certificate["least_cover"]
    subgraph, cover = _subgraph(certificate), _edges(certificate["subgraph_cover"])
    matchings = list(map(_edges, certificate["matchings"]))
    promised = len(subgraph) * delta / (1 + delta)

    is_counted = _are_induced(certificate) and least == sum(len(matching) - loss for matching in matchings)
    # By Lemma 69, a cover loses at most `loss` if it has an edge across each critical pair of one more than that.
    is_cover = _meets_all(cover, subgraph, _critical_pairs(subgraph, loss + 1))
    pays_for_each = all(len(set(matching) - set(cover)) <= loss for matching in matchings)

    claim = (
        f"If a cover of the subgraph may shrink a matching by at most {loss}, it needs {least} edges, and the theorem "
        f"promises {float(promised):.4g}. One that was found has {len(cover)}."
    )
    return Check("Theorem 63", claim, is_counted and least >= promised and is_cover and pays_for_each)
