"""Bounds for pointer chasing."""

import math
from functools import partial

from ..coding.bits import width_for
from ..players.dealing.meter import ROUNDS_KEPT
from ..problems.pointer_chasing import PointerChasing
from .common.bound import Bound, Conduct
from .common.tricks import MOST_ERROR

_PAPERS = (
    'Nisan and Wigderson, "Rounds in Communication Complexity Revisited", and Yehudayoff, "Pointer chasing via '
    'triangular discrimination"'
)


def bounds(problem: PointerChasing, conduct: Conduct) -> list[Bound]:
    """The cost of having fewer messages than steps, or of letting the wrong player start.

    Source: after Nisan and Wigderson, and Yehudayoff. `docs/proofs/textbook.md` has the proof.
    """
    # If Bob alone opens, round `steps` belongs to the player who outputs, so it is of no use.
    too_few_rounds = conduct.rounds < problem.steps or (conduct.rounds == problem.steps and conduct.alice_waits)
    return [
        Bound(
            "too-few-rounds",
            "proved",
            partial(_bits_needed, problem.n, problem.steps),
            "Let the path have k ≥ 2 steps. A protocol with fewer than k rounds, or with k rounds of which the first "
            "is Bob's alone, needs ((n·success − 2.5)/1.08 − ⌊(k − 1)²/4⌋·log₂ n)/⌊k/2⌋ bits.",
            applies=problem.steps >= 2 and too_few_rounds and _rounds_are_even(conduct),
            source=f"The idea is from {_PAPERS}. The finite statement is commbits' own.",
        ),
        Bound(
            "too-few-rounds-shape",
            "shape",
            problem.n / problem.steps,
            "A protocol with fewer rounds than steps needs Ω(n/steps) bits, once n is well above steps².",
            applies=conduct.rounds < problem.steps,
            source=f"{_PAPERS}.",
        ),
        Bound("send-all", "baseline", problem.n * width_for(problem.n), "One player sends a whole map."),
    ]


def _rounds_are_even(conduct: Conduct) -> bool:
    """The proof reveals a round at a time, so where a round ends must say nothing about the maps."""
    if conduct.rounds <= ROUNDS_KEPT:
        return not conduct.uneven_rounds
    # The meter does not count the messages of later rounds, so each must be known to have just one.
    return conduct.one_message_a_turn and (conduct.alice_first or conduct.alice_waits)


def _bits_needed(n: int, steps: int, success: float) -> float:
    if steps < 2:
        return 0.0
    information = (n * success - 2.5) / 1.08
    given_by_pointers = (steps - 1) ** 2 // 4 * math.log2(n)
    turns_each = steps // 2
    return max(0.0, (information - given_by_pointers) / turns_each)


def cheap_trick(problem: PointerChasing) -> str | None:
    # The birthday bound: in t steps, neither player meets a pointer twice with chance at most exp(−(t² − 1)/4n).
    steps_to_a_cycle = math.ceil(math.sqrt(4 * problem.n * math.log(1 / MOST_ERROR) + 1))
    pointers_otherwise = min(problem.steps, problem.n)  # by `follow` or by `send-all`
    if 2 * steps_to_a_cycle > pointers_otherwise:
        return None
    return (
        "On random maps the path runs into a cycle within a few times √n steps, so the players can stop there and "
        "work out the rest in silence. Set steps to at most √n."
    )
