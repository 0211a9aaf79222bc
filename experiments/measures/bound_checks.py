"""Catch slips in a user's own bounds, which would otherwise hide a violation."""

import difflib
import logging
import math
from collections.abc import Collection
from typing import get_args

from ..._errors import InputError, suggest
from ...lowerbounds.common.bound import Bound, Kind
from ...players.faults import explain

# `state_bits` is reported by streams alone. Beside another protocol, a bound on it does not apply.
MEASURES = ("bits", "player_bits", "round_bits", "rounds", "state_bits")
_TRIALS_ARE_KEPT = "Trials that were stored are kept."


def check_form(bound: object) -> None:
    """Raise InputError for a bound that is wrong whatever the trials show."""
    if not isinstance(bound, Bound):
        raise InputError(f"The problem's `bounds` must return a list of Bound, but it holds {bound!r}.")
    if bound.kind not in get_args(Kind):
        raise InputError(f"{_title(bound)} has the unknown kind {bound.kind!r}. {suggest(bound.kind, get_args(Kind))}")
    if not isinstance(bound.measure, str) or not isinstance(bound.share, str | None):
        raise InputError(f"{_title(bound)} must give `measure` and `share` as names, such as 'bits'.")
    if bound.kind == "guarantee" and bound.measure == "round_bits":
        raise InputError(f"{_title(bound)} is a guarantee, for each trial, but 'round_bits' is no figure of one trial.")
    if bound.kind == "mean" and bound.measure in MEASURES:
        raise InputError(f"{_title(bound)} is on a mean, so its `measure` must be a metric between 0 and 1.")


def warn_of_near_miss(measure: str) -> None:
    """Warn of a measure that looks misspelt. It is no error, since a trial may yet report a metric of that name."""
    nearest = difflib.get_close_matches(measure.lower(), MEASURES, n=1, cutoff=0.8)
    if nearest and measure not in MEASURES:
        logging.getLogger("commbits").warning(
            f"A bound's measure is {measure!r}. Did you mean {nearest[0]!r}? "
            "The run will end in an error unless some trial reports such a metric."
        )


def check_names(bound: Bound, metrics: Collection[str]) -> None:
    """Raise InputError if the bound names an unknown figure. `metrics` are those that any trial of the run reported."""
    otherwise = f"If the name is right, give the bound `applies=False` where it is not reported. {_TRIALS_ARE_KEPT}"
    if bound.measure not in (*MEASURES, *metrics):
        advice = suggest(bound.measure, {*MEASURES, *metrics})
        raise InputError(
            f"{_title(bound)} has the measure {bound.measure!r}, which no trial reported. {advice} {otherwise}"
        )
    if bound.share and bound.share not in metrics:
        advice = suggest(bound.share, metrics) if metrics else "Leave `share` out to use the success."
        raise InputError(
            f"{_title(bound)} has the share {bound.share!r}, which no trial reported as a metric. {advice} {otherwise}"
        )


def check_share(bound: Bound, least: float, most: float) -> None:
    if least < 0 or most > 1:
        raise InputError(
            f"{_title(bound)} has the share {bound.share!r}, which ran from {least:g} to {most:g}. "
            f"A share must lie between 0 and 1. {_TRIALS_ARE_KEPT}"
        )


def check_range_of_mean(bound: Bound, least: float, most: float) -> None:
    if least < 0 or most > 1:
        raise InputError(
            f"{_title(bound)} is on the mean of {bound.measure!r}, which ran from {least:g} to {most:g}. "
            f"Such a metric must lie between 0 and 1. {_TRIALS_ARE_KEPT}"
        )


def value_at(bound: Bound, success: float) -> float:
    try:
        value = bound.at(success)
        if math.isfinite(value):
            return value
        cause = f"it is {value}"
    except Exception as error:
        cause = explain(error)
    raise InputError(
        f"{_title(bound)} has no value where {bound.share or 'success'} is {success:.6g}: {cause}\n"
        f"Make `value` finite wherever that lies, 0 and 1 included. {_TRIALS_ARE_KEPT}"
    )


def _title(bound: Bound) -> str:
    return f"The problem's bound {bound.name!r}"
