"""Ruzsa-Szemerédi graphs, skeletons, covers, lemmas and factor-revealing LPs for the terminal."""

import math
from collections.abc import Iterator

from rich.console import RenderableType

from ...experiments.analyses.matching_tools import CoverReport, FactorReport, LemmaReport, RsReport, SkeletonReport
from ...graphs.matching.claims import Check
from .. import wording
from ..grids import VIOLATED
from .rich_text import table, text


def show_rs(report: RsReport) -> Iterator[RenderableType]:
    yield text(f"{wording.entry(report.rs)}: {report.left:,} + {report.right:,} vertices")
    if report.witness:
        yield text(f"It is not a Ruzsa-Szemerédi graph: {report.witness}.")
    else:
        yield text(f"Checked: t = {report.t:,} induced matchings, of at least r = {report.r:,} edges each.")

    if report.joined:
        yield text(
            f"Taken in twos, they make {len(report.joined):,} matchings, "
            f"which each cover at least {min(report.joined) / report.left:.3g} of a side."
        )
    if report.lop_sided:
        yield from _show_shape(report.lop_sided["claimed"], report.lop_sided["measured"])


def _show_shape(claimed: dict[str, float], measured: dict[str, float]) -> Iterator[RenderableType]:
    def row(label: str, key: str) -> list[str]:
        return [label, f"{measured[key]:.3g}", f"{claimed[key]:.3g}"]

    least, most = measured["least_degree"], measured["most_degree"]
    rows = [
        row("left side over right side, ε", "epsilon"),
        ["edges at a left vertex", f"{least}" if least == most else f"{least} to {most}", f"{claimed['degree']:.3g}"],
        row("share of the left side covered, γ", "left_share"),
        row("share of the right side covered", "right_share"),
        row("share of the left side that fits in its right vertices", "matched_inside"),
    ]
    yield text("")
    yield table(["in the worst matching", "measured", "claimed as δ → 0"], rows, ["measured", "claimed as δ → 0"])
    if claimed["right_share"] < claimed["epsilon"]:
        yield text("\nThe last claim cannot hold, since ε + γ > 1 leaves a matching too few right vertices.")


def show_skeleton(report: SkeletonReport) -> Iterator[RenderableType]:
    yield text(f"The skeleton keeps {len(report.forest):,} of {report.graph_edges:,} edges; --json lists them.\n")
    rows = [[pair["side"], pair["expansion"], f"{pair['s']:,}", f"{pair['t']:,}"] for pair in report.pairs]
    yield table(["S is on the", "expansion", "|S|", "|T|"], rows, numeric=["expansion", "|S|", "|T|"])


def show_covers(report: CoverReport) -> Iterator[RenderableType]:
    yield text(
        f"At ε = {report.epsilon:.3g}, the {report.graph_edges} edges make {report.critical_pairs:,} critical pairs, "
        f"and the LP's optimum is {report.lp_optimum:.4g}.\n"
    )
    rows = [[cover["name"], len(cover["edges"]), f"{cover['epsilon']:.3g}"] for cover in report.covers]
    yield table(["cover", "edges", "exact ε"], rows, numeric=["edges", "exact ε"])

    certificate = report.certificate
    if certificate["matchings"]:
        yield text(f"\nAt δ = {certificate['delta']}, the dual LP gives a subgraph with these induced matchings:")
    else:
        yield text("\nNo matching has εn edges, so there are no induced matchings to find. Try a lower --epsilon.")
    for matching in certificate["matchings"]:
        yield text("  " + " ".join(f"({left}, {right})" for left, right in matching))

    yield text("\nSeparate code has read the certificate, which --json prints.\n")
    yield _checks(report.checks)


def show_lemmas(report: LemmaReport) -> Iterator[RenderableType]:
    yield text(
        f"Checked on a graph of {report.graph_edges:,} edges. "
        "The numbers are those of Goel, Kapralov and Khanna, unless others are named.\n"
    )
    yield _checks(report.checks)


def _checks(checks: list[Check]) -> RenderableType:
    rows = [[check.result, check.claim, "holds" if check.holds else VIOLATED] for check in checks]
    return table(["result", "claim", "verdict"], rows)


def show_factors(report: FactorReport) -> Iterator[RenderableType]:
    rows = [
        ["skeleton, one way", f"{report.one_way:.4f}", f"2/3 = {2 / 3:.4f}"],
        ["skeleton, one side shared", f"{report.shared_side:.4f}", "3/4 = 0.7500"],
        ["sparsify, vertex arrivals", f"{report.vertex_arrivals:.4f}", f"1 − 1/e = {1 - 1 / math.e:.4f}"],
    ]
    yield table(["algorithm", f"LP on {report.steps} expansions", "the paper's ratio"], rows)
    chain = ", ".join(f"{ratio:.4f}" for ratio in report.one_way_chain)
    yield text(f"\nOne way, the paper relaxes its LP twice (Lemma 37). The three give {chain}.")
