"""Ruzsa-Szemerédi graphs, skeletons, covers, lemmas and factor-revealing LPs for the terminal."""

import math
from collections.abc import Iterator

from rich.console import RenderableType

from ...experiments.analyses.matching_tools import CoverReport, FactorReport, LemmaReport, RsReport, SkeletonReport
from ...graphs.matching.claims import Check
from .. import wording
from ..grids import VIOLATED, Grid
from .rich_text import Table, table, text

_PAIRS = (
    "The skeleton divides the vertices into pairs of sets (S, T), on opposite sides. A pair's expansion is |T|/|S|, "
    "and every subset of S has at least that many neighbours in T for each of its vertices."
)
_TERMS_OF_THE_LEMMAS = (
    "Alice holds the graph, and sends its skeleton, which is a forest of its edges, to Bob. He has edges of his own, "
    "and his ratio is the size of the matching that he finds, divided by the size of the largest. C is a smallest set "
    "of vertices that touches all his edges and the skeleton's.",
    _PAIRS,
    "The algorithm sparsify takes the left vertices one at a time, and keeps only a skeleton. A vertex's level is "
    "|S|/|T| for its pair.",
)


def show_rs(report: RsReport) -> Iterator[RenderableType]:
    yield text(f"{wording.entry(report.rs)}: {report.left:,} + {report.right:,} vertices")
    if report.witness:
        yield text(f"It is not a Ruzsa-Szemerédi graph: {report.witness}.")
    else:
        yield text(f"Checked: t = {report.t:,} induced matchings, of at least r = {report.r:,} edges each.")

    if report.joined:
        yield text(
            f"Joined in twos, they make {len(report.joined):,} larger matchings. Each of those matches at least "
            f"{100 * min(report.joined) / report.left:.3g}% of the vertices on each side."
        )
    if report.lop_sided:
        yield from _show_shape(report.lop_sided["claimed"], report.lop_sided["measured"])


def _show_shape(claimed: dict[str, float], measured: dict[str, float]) -> Iterator[RenderableType]:
    def row(label: str, key: str) -> list[str]:
        return [label, f"{measured[key]:.3g}", f"{claimed[key]:.3g}"]

    least, most = measured["least_degree"], measured["most_degree"]
    rows = [
        row("size of the left side ÷ size of the right, ε", "epsilon"),
        [
            "its edges at each left vertex that it covers",
            f"{least}" if least == most else f"{least} to {most}",
            f"{claimed['degree']:.3g}",
        ],
        row("share of the left side that it covers, γ", "left_share"),
        row("share of the right side that it covers", "right_share"),
        row("share of the left side that the whole graph can match to its right vertices", "matched_inside"),
    ]
    yield text("")
    yield table(["for the worst matching", "measured", "claimed"], rows, ["measured", "claimed"])
    yield text("Goel, Kapralov and Khanna claim that large graphs can come as close as one likes to these.", "dim")
    if claimed["right_share"] < claimed["epsilon"]:
        yield text("\nThe last claim cannot hold, since ε + γ > 1 leaves a matching too few right vertices.")


def show_skeleton(report: SkeletonReport) -> Iterator[RenderableType]:
    yield text(f"The skeleton keeps {len(report.forest):,} of {report.graph_edges:,} edges; --json lists them.\n")
    rows = [[pair["side"], pair["expansion"], f"{pair['s']:,}", f"{pair['t']:,}"] for pair in report.pairs]
    yield table(["S is on the", "expansion", "|S|", "|T|"], rows, numeric=["expansion", "|S|", "|T|"])
    yield text(_PAIRS, "dim")


def show_covers(report: CoverReport) -> Iterator[RenderableType]:
    yield text(
        "An ε-cover is a subgraph whose largest matching between any two sets of vertices has at most εn fewer edges "
        "than the graph's, where n is the size of the larger side. It needs an edge across each critical pair, which "
        "is two sets of εn vertices that can be matched completely to each other.\n"
    )
    yield text(
        f"At ε = {report.epsilon:.3g}, the {report.graph_edges} edges make {report.critical_pairs:,} critical pairs. "
        "A linear program (LP) weights the edges so that each such pair has weight 1 or more across it. The least "
        f"total weight is {report.lp_optimum:.4g}, and rounding the weights gives the first cover below.\n"
    )
    rows = [[cover["name"], len(cover["edges"]), f"{cover['epsilon']:.3g}"] for cover in report.covers]
    yield table(["cover", "edges", "its least ε"], rows, numeric=["edges", "its least ε"])

    certificate = report.certificate
    if certificate["matchings"]:
        yield text(
            f"\nWith the slack δ = {certificate['delta']}, the dual LP gives a subgraph made of these matchings. Each "
            "is induced: no other edge of the subgraph joins two of its vertices."
        )
    else:
        yield text("\nNo matching has εn edges, so there are no induced matchings to find. Try a lower --epsilon.")
    for matching in certificate["matchings"]:
        yield text("  " + " ".join(f"({left}, {right})" for left, right in matching))

    yield text(
        "\nSeparate code has checked these results from a certificate, which --json prints. The lemmas and theorems "
        "are numbered as by Goel, Kapralov and Khanna.\n"
    )
    yield _checks(report.checks)


def show_lemmas(report: LemmaReport) -> Iterator[RenderableType]:
    yield text(
        f"Checked on a graph of {report.graph_edges:,} edges. "
        "The lemmas and theorems are numbered as by Goel, Kapralov and Khanna, unless other authors are named.\n"
    )
    for paragraph in _TERMS_OF_THE_LEMMAS:
        yield text(f"{paragraph}\n", "dim")
    yield _checks(report.checks)


def _checks(checks: list[Check]) -> RenderableType:
    # If the table must be split, each claim still has its verdict beside it.
    rows = [[check.result, "holds" if check.holds else VIOLATED, check.claim] for check in checks]
    return Table(Grid.of(["result", "verdict", "claim"], rows, naming=["result", "verdict"]))


def show_factors(report: FactorReport) -> Iterator[RenderableType]:
    rows = [
        ["skeleton, one way", f"{report.one_way:.4f}", f"2/3 = {2 / 3:.4f}"],
        ["skeleton, one side shared", f"{report.shared_side:.4f}", "3/4 = 0.7500"],
        ["sparsify, vertex arrivals", f"{report.vertex_arrivals:.4f}", f"1 − 1/e = {1 - 1 / math.e:.4f}"],
    ]
    yield text(
        "A linear program (LP) finds each algorithm's worst ratio, which is the size of its matching divided by the "
        f"size of the largest. Here the skeleton's expansions may take only {report.steps} values. Goel, Kapralov and "
        "Khanna prove the ratios in the last column.\n"
    )
    yield table(["algorithm", "the LP's ratio", "the paper's ratio"], rows)
    chain = ", ".join(f"{ratio:.4f}" for ratio in report.one_way_chain)
    yield text(
        "\nFor the first row the paper has three LPs, each a relaxation of the one before, so their ratios cannot "
        f"rise (Lemma 37). They are {chain}."
    )
