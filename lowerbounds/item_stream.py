"""Bounds for streams of items."""

import math

from ..problems.item_stream import ItemStream
from .common.bound import Bound, Conduct
from .common.streams import is_one_pass

_JAYRAM_KUMAR_SIVAKUMAR = 'Jayram, Kumar and Sivakumar, "The one-way communication complexity of Hamming distance".'


def bounds(problem: ItemStream, conduct: Conduct) -> list[Bound]:
    """The space that one pass needs on the hardest streams. The reductions from `index` give proved figures.

    Source: folklore, and Jayram, Kumar and Sivakumar, "The one-way communication complexity of Hamming distance".
    """
    task = problem.item_task
    if task.answer in ("distinct", "moment"):
        growth = min(1 / task.epsilon**2, task.universe)
        need, source = "Ω(1/ε²) bits for the error ε, if that many items are possible", _JAYRAM_KUMAR_SIVAKUMAR
    elif task.answer == "heavy-hitters":
        growth = _bits_in_words(1 / task.threshold, task.universe)
        need, source = "Ω(log(φU)/φ) bits, for the threshold φ and U possible items", "Folklore."
    else:
        growth = _bits_in_words(1 / task.epsilon, task.universe)
        need, source = "Ω(log(εU)/ε) bits, for the error ε and U possible items", "Folklore."

    shape = Bound(
        f"{task.answer}-shape",
        "shape",
        growth,
        f"On the hardest streams, an algorithm with one pass needs {need}. This stream may be far easier. For a proved "
        "figure, run the algorithm in one of the `via-` protocols of the problem `index`.",
        measure="state_bits",
        applies=is_one_pass(problem, conduct),
        source=source,
    )
    return [shape]


def _bits_in_words(words: float, universe: int) -> float:
    """What Alice can hide in so many items, when each has an equal stretch of the universe."""
    words = min(words, universe)
    return words * math.log2(max(universe / words, 2))
