"""Exact complexity and information cost, for the terminal."""

import math
from collections.abc import Iterator
from typing import Any

from rich.console import RenderableType

from ...experiments.analyses.exact import Certificate, Exact
from ...experiments.analyses.information import Information
from ...experiments.analyses.information_intervals import CONFIDENCE
from ...experiments.analyses.staircase import Staircase
from ...lowerbounds.exact.leaves import TIME
from ...lowerbounds.exact.protocol_trees import Leaf, Tree
from .. import wording
from ..grids import Grid
from .rich_text import Table, table, text

_DEEPEST_DRAWN = 5
_ROUNDING_ERROR = 1e-9
_INFORMATION_ROWS = {
    "internal": "internal information: what each learns of the other's input",
    "external": "external information: what a listener learns of the inputs",
    "entropy": "entropy of the transcript (all the messages)",
    "bits": "bits sent, on average",
}
_TELLING_LENGTHS = "the messages' lengths carry information. A listener sees them, but the receiver is not told them."
_LONGEST_BAR = 32
_STAIRCASE_METHODS = {
    "rank": "In each, random tests found the message to be an affine function over GF(2), so its entropy is the rank "
    "of a matrix.",
    "counting": "In each, the entropy is estimated, without bias, from the number of runs until a message repeats.",
}


def show_exact(result: Exact) -> Iterator[RenderableType]:
    yield text(f"A {len(result.matrix)} × {len(result.matrix[0])} matrix", "bold")
    if result.simultaneous is not None:
        yield text(
            f"simultaneous: {wording.count(result.simultaneous, 'bit')} from Alice and Bob, "
            "after which the referee knows the output"
        )
    yield text(
        f"deterministic: {_interval(*result.deterministic_interval)}, after which the messages alone fix the output"
    )
    yield text(f"one way: {_interval(*result.one_way_interval)} from Alice, after which Bob knows the output")
    best = result.best_one_way
    if best:
        yield text(f"best success if Alice sends only {wording.count(int(best['bits']), 'bit')}: {best['success']:.6g}")
        yield text(f"  on inputs drawn by {best['distribution']}")
    for note in result.notes:
        yield text(f"Note: {note}")
    yield ""

    yield from _certificates(result.bounds)
    yield text(
        "A protocol cuts the matrix into rectangles of equal entries. Each bound says how many rectangles the zeros "
        "and the ones need, and so how many bits. --json has the evidence for each bound, and the protocol.\n",
        "dim",
    )

    if result.tree.depth <= _DEEPEST_DRAWN:
        yield from _tree("The best protocol found; rows and columns count from 0", result.tree)


def _interval(low: int, high: int) -> str:
    if low == high:
        return wording.count(low, "bit")
    return f"{low} to {high} bits (time ran out; --seconds allows more)"


def _certificates(bounds: list[Certificate]) -> Iterator[RenderableType]:
    rows = []
    for bound in bounds:
        counts = [_count(*bound.zeros_interval), _count(*bound.ones_interval)]
        rows.append([bound.name, *counts, bound.bits, "finished" if bound.optimal else "cut short"])
    figures = ["for the zeros", "for the ones", "bits"]
    yield table(["lower bound", *figures, "search"], rows, numeric=figures)

    for bound in bounds:
        for entries, cause in zip(["zeros", "ones"], bound.cut_short, strict=True):
            if cause == TIME:
                yield text(f"{bound.name}, {entries}: its share of the time ran out; --seconds allows more.")
            elif cause:
                yield text(f"{bound.name}, {entries}: stopped by {cause}, whatever the time.")
    if not all(bound.optimal for bound in bounds):
        yield text("A search that was cut short gives a range, and the bits are worked out from its lower end.")


def _count(low: int, high: int) -> str:
    return str(low) if low == high else f"≥ {low}, ≤ {high}"


def _tree(label: str, tree: Tree, branch: str = "", trunk: str = "") -> Iterator[RenderableType]:
    """`branch` is drawn before this node's label, and `trunk` before all that is under it."""
    if isinstance(tree, Leaf):
        yield text(f"{label} → output {tree.output}", margin=(branch, trunk))
        return

    yield text(label, margin=(branch, f"{trunk}│ "))
    noun = "rows" if tree.speaker == "alice" else "columns"
    zeros, ones = (" ".join(map(str, inputs)) for inputs in (tree.zeros, tree.ones))
    yield from _tree(f"{tree.speaker} says 0 on {noun} {zeros}", tree.zero, f"{trunk}├── ", f"{trunk}│   ")
    yield from _tree(f"{tree.speaker} says 1 on {noun} {ones}", tree.one, f"{trunk}└── ", f"{trunk}    ")


def show_information(result: Information) -> Iterator[RenderableType]:
    yield text(f"{wording.entry(result.protocol)} on {wording.entry(result.problem)}", "bold")
    if result.staircase:
        yield text(f"{result.method}\n")
        yield from _staircase(result.staircase)
        return

    intervals, bias_limits = result.intervals or {}, result.bias_limits or {}
    success = f"{result.success:.4f}"
    if not result.exact:
        success = f"about {success} ({_limits(*intervals['success'])})"
    yield text(f"{result.method} Success is {success}.\n")

    rows = []
    for name, meaning in _INFORMATION_ROWS.items():
        figure = getattr(result, name)
        if figure is not None:
            limits = _limits(*intervals[name]) if name in intervals else ""
            bias = _rounded_up(bias_limits[name]) if name in bias_limits else ""
            rows.append([meaning, f"{figure:.4f}", limits, bias])
    figures = ["bits" if result.exact else "estimate", f"true value ({CONFIDENCE:.0%} interval)", "bias at most"]
    yield table(["given the public coins", *figures], rows, numeric=figures)
    if (result.entropy or 0) > (result.bits or 0) + _ROUNDING_ERROR:
        yield text(f"The entropy exceeds the bits, so {_TELLING_LENGTHS}")

    if not result.exact and (result.chain_rule or result.direct_product):
        yield text("\nWhat follows is for the public coins that were drawn, and has no interval.")
    if result.chain_rule:
        yield from _chain_rule(result.chain_rule)
    if result.direct_product:
        yield from _direct_product(result.direct_product)


def _limits(low: float, high: float | None) -> str:
    """Rounded outwards, so that they still hold."""
    lower = f"{math.floor(100 * low + _ROUNDING_ERROR) / 100:.2f}"
    return f"at least {lower}" if high is None else f"{lower} to {_rounded_up(high)}"


def _rounded_up(value: float) -> str:
    return f"{math.ceil(100 * value - _ROUNDING_ERROR) / 100:.2f}"


def _chain_rule(terms: list[dict[str, float]]) -> Iterator[RenderableType]:
    yield text(
        "\nThe last column is what the message reveals about each of Alice's bits, given the later bits of its string. "
        "Fano's inequality says how much Bob needs for his success on that bit. By the chain rule, the column adds up "
        "to at most the external information."
    )

    rows: list[list[object]] = []
    for term in terms:
        figures = [f"{term[key]:.4f}" for key in ("success", "needed", "information")]
        rows.append([term["string"], term["position"], *figures])
    needed = sum(term["needed"] for term in terms)
    information = sum(term["information"] for term in terms)
    rows.append(["sum", "", "", f"{needed:.4f}", f"{information:.4f}"])

    headers = ["string", "position", "success", "Fano needs", "I(message; bit | suffix)"]
    yield Table(Grid.of(headers, rows, numeric=headers, naming=["string", "position"]))


def _direct_product(product: dict[str, Any]) -> Iterator[RenderableType]:
    yield text(
        "\nEach row is one of the n instances, given that all of them were solved. In instance i, Alice holds Sᵢ and "
        "Bob holds Tᵢ, and M is the message. The divergence says how far that success shifts the distribution of the "
        "two sets. The last two columns also take Alice's earlier sets and Bob's later sets as known."
    )

    rows = []
    for number, instance in enumerate(product["instances"]):
        figures = [f"{value:.4f}" for value in instance.values()]
        rows.append([number, *figures])
    headers = ["instance", "divergence of its inputs", "θ = I(M; Tᵢ | Sᵢ)", "I(M; Sᵢ | Tᵢ)"]
    yield table(headers, rows, numeric=headers)

    yield text(
        f"The divergences add up to at most log₂(1/success) = {product['log_inverse_success']:.4f}. Nelson and Yu's "
        "direct product lemma says that, up to constant factors, a typical instance has θ at most log₂(1/success)/n, "
        "and I(M; Sᵢ | Tᵢ) at most the message's length divided by n."
    )


def _staircase(staircase: Staircase) -> Iterator[RenderableType]:
    yield text(
        f"The staircase shows how the entropy of {staircase.message} falls as one {staircase.part} after another is "
        "revealed, to a listener who knows the rest of both inputs and all the coins, private ones too. Each step "
        "down is what the message says about the one just revealed. "
        f"The figures are in bits, and are means over {staircase.instances:,} random instances. "
        f"{_STAIRCASE_METHODS[staircase.method]}\n"
    )

    heights = staircase.heights
    bars = [_bar(height, max(heights)) for height in heights]
    rows: list[list[object]] = [["none", "", "", f"{heights[0]:.3f}", bars[0]]]
    for part, (step, interval) in enumerate(zip(staircase.steps, staircase.intervals, strict=True), 1):
        rows.append([part, f"{step:.3f}", _limits(*interval), f"{heights[part]:.3f}", bars[part]])
    rows.append(["mean", f"{staircase.mean:.3f}", _limits(*staircase.mean_interval), "", ""])
    figures = ["revealed", "step", "true step (about 99% sure)", "entropy left"]
    yield table([*figures, "staircase"], rows, numeric=figures)

    yield text(
        f"\nThe longest message seen has {wording.count(staircase.longest, 'bit')}. The steps add up to at most "
        f"that, so the mean step can be at most {staircase.longest:,}/{len(staircase.steps)} = {staircase.limit:.3f}."
    )
    if staircase.mean_interval[0] > staircase.limit:
        yield text(f"The mean exceeds that, so {_TELLING_LENGTHS}")


def _bar(height: float, highest: float) -> str:
    return "█" * round(_LONGEST_BAR * height / highest) if highest else ""
