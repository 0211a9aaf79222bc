"""Bounds for Embedded-Augmented-Index."""

from collections.abc import Hashable, Mapping
from typing import Any

from ..problems.eai import EmbeddedAugmentedIndex
from .common.bound import Bound, Conduct, information_to_guess
from .common.information import Joint


def bounds(problem: EmbeddedAugmentedIndex, conduct: Conduct) -> list[Bound]:
    """A one-way message must say enough about each of Alice's bits for Bob to guess it.

    Source: Khanna, Konrad and Dark, "Streaming Maximal Matching with Bounded Deletions", Theorem 9.
    """
    length = problem.s * problem.t
    return [
        Bound(
            "eai-entropy",
            "proved",
            lambda success: information_to_guess(success) * length,
            "A one-way protocol must send at least (1 − H₂(success))·s·t bits, where H₂ is the binary entropy and "
            "Alice holds s strings of t bits.",
            applies=conduct.one_way,
            source='Khanna, Konrad and Dark, "Streaming Maximal Matching with Bounded Deletions", Theorem 9.',
        ),
        Bound("send-all", "baseline", length, "Alice sends all s·t bits."),
    ]


def chain_rule(problem: EmbeddedAugmentedIndex, joint: Joint) -> list[dict[str, float]]:
    """For each bit: what the message says about it given its suffix, and what Fano's inequality demands."""
    cells = [(i, j) for i in range(problem.s) for j in range(problem.t)]

    def bits_and_target(values: Mapping[Hashable, Any]) -> dict[Hashable, Any]:
        inputs = values["instance"].inputs
        bits = dict(zip(cells, inputs["alice"], strict=True))
        return {**bits, "target": (inputs["bob"].string, inputs["bob"].position)}

    joint = joint.extended(bits_and_target)
    terms = []
    for i, j in cells:
        asked = joint.given("target", (i, j))
        suffix = [(i, later) for later in range(j + 1, problem.t)]
        success = asked.mean("success")
        terms.append(
            {
                "string": i,
                "position": j,
                "information": asked.information(["transcript"], [(i, j)], given=["public", *suffix]),
                "success": success,
                "needed": information_to_guess(success),
            }
        )
    return terms
