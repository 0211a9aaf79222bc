"""Bounds for a function that is given by its matrix.

`commbits exact` is about protocols that never err, use no coins and say the output aloud. These bounds allow errors
and coins, and leave Bob's output free.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from ..coding.arrays import Array
from ..coding.bits import width_for
from ..problems.function import ANY, Function
from . import function_limits as limits
from .common.bound import Bound, Conduct
from .common.tricks import LEAST_SILENT_SUCCESS

_Method = Callable[[Array], list[float]]
"""From a matrix, the most success that 0, 1, 2, … bits allow. The last is 1."""

_WITH_ERRORS = "The finite statement, with errors, is commbits' own."
_SEARCH = "The figure is from commbits' own search. By Yao's principle, coins do not help on a fixed distribution."


def bounds(problem: Function, conduct: Conduct) -> list[Bound]:
    """The textbook's methods at the measured success, and the true optimum where the matrix is small.

    Source: folklore. `docs/proofs/textbook.md` has the proofs.
    """
    matrix = problem.matrix
    has_promise = bool((matrix == ANY).any())
    # Under a promise both players may know whose turn it is although the bits so far do not say. Then only a
    # single message is sure to be a protocol tree.
    is_tree = not has_promise or (conduct.one_way and conduct.one_message_a_turn)

    def proved(name: str, method: _Method, statement: str, source: str, applies: bool) -> Bound:
        def bits_needed(success: float) -> float:
            return _bits_to_reach(success, _cached(method, matrix.tobytes(), len(matrix)))

        return Bound(name, "proved", bits_needed, statement, applies=applies, source=source)

    found = []
    if limits.can_search_trees(matrix):
        statement = "No protocol with fewer bits is right this often on this matrix, with any number of rounds."
        found.append(proved("optimum", limits.best_of_trees, statement, _SEARCH, is_tree))
    if limits.can_search_one_way(matrix):
        statement = "No one-way protocol with fewer bits is right this often on this matrix."
        found.append(proved("one-way-optimum", limits.best_one_way, statement, _SEARCH, conduct.one_way and is_tree))

    statement = (
        "If any two of K rows have opposite values in some column, a one-way protocol of c bits errs on at least "
        "K − 2^c entries."
    )
    source = f"Folklore. {_WITH_ERRORS}"
    found.append(proved("conflicting-rows", limits.by_conflicting_rows, statement, source, conduct.one_way))

    statement = (
        "A fooling set is a set of entries of one value, such that the rows and columns of any two also cross at the "
        "other value. If one has K entries, any protocol of c bits errs on at least K − 2^c entries."
    )
    found.append(proved("fooling-set", limits.by_fooling_set, statement, source, applies=True))

    if not has_promise:
        statement = (
            "If the matrix has rank K, as it is or with 0 and 1 exchanged, any protocol of c bits errs on at least "
            "K − 2^c entries."
        )
        found.append(proved("rank", limits.by_rank, statement, source, applies=True))

    statement = (
        "Write the two values as +1 and −1, and * as 0. If that matrix has spectral norm σ and E non-zero entries, "
        "any protocol of c bits has 2·success − 1 ≤ σ·√(2^c·rows·columns)/E."
    )
    source = "The method of discrepancy, after Chor and Goldreich. The finite statement is commbits' own."
    found.append(proved("discrepancy", limits.by_discrepancy, statement, source, is_tree))

    return [*found, Bound("send-all", "baseline", width_for(len(matrix)), "Alice sends her row's number.")]


@lru_cache(maxsize=256)
def _cached(method: _Method, entries: bytes, rows: int) -> list[float]:
    return method(np.frombuffer(entries, np.int8).reshape(rows, -1))


def _bits_to_reach(success: float, most_success: list[float]) -> float:
    """The fewest bits that allow this success, with straight lines between whole numbers.

    Rounding up would be true too. But an optimal protocol measures a little above its limit half of the time, and
    would then be set against a whole bit more than it sends.
    """
    bits = next(bits for bits, most in enumerate(most_success) if most >= success)
    if bits == 0:
        return 0.0
    too_little, enough = most_success[bits - 1], most_success[bits]
    return bits - (enough - success) / (enough - too_little)


def cheap_trick(problem: Function) -> str | None:
    zeros = (problem.matrix == 0).sum(axis=0)
    ones = (problem.matrix == 1).sum(axis=0)
    right, defined = int(np.maximum(zeros, ones).sum()), int((zeros + ones).sum())

    # Where Bob's column alone fixes the entry, the function is easy on every input, and nothing is hidden.
    if right == defined or right / defined < LEAST_SILENT_SUCCESS:
        return None
    return (
        "This matrix is nearly constant down its columns: with no bits, Bob can give his column's commoner entry and "
        f"be right on {right:,} of its {defined:,} pairs. Use `commbits stress` to find a protocol's worst pair."
    )
