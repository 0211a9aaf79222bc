"""Ask a problem's judge, and check that its answer is a verdict."""

import inspect
import math
import numbers
import reprlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..._errors import ProtocolError, RunError
from ..faults import explain, where_defined
from ..problem import Instance, Problem, Verdict

_RIGHT, _WRONG = Verdict(True), Verdict(False)


def verdict_on(problem: Problem, instance: Instance, output: Any, occasion: str) -> Verdict:
    """Raises ProtocolError if the judge refuses the output's form, and RunError if the judge is at fault.

    Their messages start with `occasion`, such as "Trial 3".
    """
    try:
        answer = problem.judge(instance, output)
    except Exception as error:
        cast = problem.cast()
        reason = str(error) if type(error) is ValueError else explain(error)
        raise ProtocolError(f"{occasion}, {cast.label(cast.output_seat)}: bad output: {reason}") from None

    try:
        return _as_verdict(answer)
    except ValueError as error:
        raise RunError(f"{occasion}: {error}{where_defined(problem.judge)}") from None


def _as_verdict(answer: Any) -> Verdict:
    """What a judge returned, as a truth value with plain finite numbers. Raises ValueError if it is not that."""
    if type(answer) is bool:
        return _RIGHT if answer else _WRONG

    if isinstance(answer, Verdict):
        success, metrics = answer.success, answer.metrics
    else:
        success, metrics = answer, {}

    # A container, or something that was never run, would count as true whatever it held.
    is_container = isinstance(success, tuple | list | dict) and len(success) > 0
    is_unfinished = inspect.iscoroutine(success) or inspect.isgenerator(success) or callable(success)
    is_ambiguous_array = isinstance(success, np.ndarray) and success.size != 1
    if is_container or is_unfinished or is_ambiguous_array:
        raise ValueError(f"`judge` must return true or false, or a Verdict, not {reprlib.repr(success)}")
    if not isinstance(metrics, Mapping):
        raise ValueError(f"a Verdict's metrics are a dict of names and numbers, not {reprlib.repr(metrics)}")

    is_correct = bool(success)
    plain_metrics = {name: _as_metric(name, value) for name, value in metrics.items() if value is not None}
    return Verdict(is_correct, plain_metrics)


def _as_metric(name: Any, value: Any) -> float:
    if isinstance(value, np.generic | np.ndarray) and value.size == 1:
        value = value.item()

    if not (isinstance(name, str) and isinstance(value, numbers.Real) and math.isfinite(value)):
        raise ValueError(
            f"the judge's metric {name!r} is {reprlib.repr(value)}. A metric is a name and a finite number; "
            "leave it out of a trial that has none"
        )
    return value if isinstance(value, int) else float(value)
