"""What `eliminate` says of each step, and concludes. It claims only what the numbers show."""

import math
from collections.abc import Sequence

from ..measures.results import Rate

AS_GIVEN = "The protocol as given."
UNCHECKED = "One message is gone. The proof does not cover this protocol, so the loss is not checked."
ABOVE_THE_LIMIT = (
    "The protocol as given succeeds more often than is possible with messages this short. Look for information that "
    "leaks between the players, a wrong `silent_success`, or a bug."
)
ABOVE_SILENCE = (
    "Nobody speaks now, yet success is higher than should be possible with no messages. Look for a wrong "
    "`silent_success`, information that leaks between the players, or a bug."
)
AFTER_A_VIOLATION = "The run broke what the proof allows, so nothing follows from it."
NOT_COVERED = (
    "The proof needs the same player to speak first in every trial. It also needs a player who speaks again later to "
    "call `send` once in a round, or always the same number of times. This protocol is not of that form, so nothing "
    "is concluded."
)


def verdict(is_within: bool, violated: bool, level: int) -> str:
    if violated:
        return "Success fell by more than the proof allows. Look for a bug, or a leak between the players."
    if is_within:
        said = "One message is gone, and success fell by no more than the proof allows."
    else:
        said = "Success fell by more than the proof allows, but with this few trials chance can explain the excess."
    return said if level else f"{said} Nobody speaks now, so the answer is a guess."


def conclusion(lengths: Sequence[int], allowed: float, silent: float | None, measured: Rate) -> str:
    """`lengths` are those of the messages, `allowed` is the loss of all steps, and `silent` the success at the end."""
    nothing = "So at these sizes the proof rules nothing out. It needs shorter messages, or a larger game."
    if silent is None:
        opening = f"The steps allow a loss of {rounded_up(allowed)} in all."
        if allowed >= 1:
            return f"{opening} {nothing}"
        return (
            f"{opening} So no protocol that sends {in_turn(lengths)} beats the best silent one by more than that. "
            "The best success with no messages is not known. State it in a method `silent_success` of the problem "
            "that `of` names."
        )

    opening = (
        f"With no messages success is at most {rounded_up(silent)}, and the steps allow a loss of "
        f"{rounded_up(allowed)} in all."
    )
    if silent + allowed >= 1:
        return f"{opening} {nothing}"
    return (
        f"{opening} So no protocol that sends {in_turn(lengths)} can have success above "
        f"{rounded_up(silent + allowed)}. "
        f"This protocol's success is between {measured.low:.3f} and {measured.high:.3f}, with 95% confidence."
    )


def in_turn(lengths: Sequence[int]) -> str:
    """Such as `3 bits and then 1`."""
    if not lengths:
        return "no messages"
    first, *later = (f"{bits:,}" for bits in lengths)
    opening = f"{first} bit" if first == "1" else f"{first} bits"
    if not later:
        return opening
    return f"{', then '.join([opening, *later[:-1]])} and then {later[-1]}"


def rounded_up(limit: float) -> str:
    """To round a limit down would claim more than was proved."""
    return f"{math.ceil(round(limit * 1000, 9)) / 1000:.3f}"
