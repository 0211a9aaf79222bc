"""A column that says whether each row inserts its edge or deletes it."""

import re
from collections.abc import Sequence

import numpy as np

from ....coding.arrays import Array

INSERTIONS = {"+", "add", "added", "insert", "inserted", "insertion", "ins"}
DELETIONS = {"-", "delete", "deleted", "deletion", "del", "remove", "removed", "rem"}
# These may as well be vertices or weights.
SHORT_INSERTIONS = {"a", "i", "+1"}
SHORT_DELETIONS = {"d", "r", "-1"}
OPERATION_NAME = re.compile(r"op|ops|operations?|action|update|change|delta", re.IGNORECASE)


def signs_of(operations: Sequence[str]) -> Array:
    """+1 for each insertion, −1 for each deletion, and 0 for anything else.

    Programs differ on what 0 and 1 mean. But a stream starts with an insertion, so its first row tells.
    """
    signs = dict.fromkeys(INSERTIONS | SHORT_INSERTIONS, 1) | dict.fromkeys(DELETIONS | SHORT_DELETIONS, -1)
    zero_inserts = len(operations) > 0 and operations[0] == "0"
    signs |= {"0": 1, "1": -1} if zero_inserts else {"1": 1, "0": -1}
    return np.array([signs.get(operation.lower(), 0) for operation in operations], np.int64)


def not_an_operation(place: str, found: str) -> ValueError:
    return ValueError(f"{place}: expected an operation such as +, -, add or delete, but found {found[:40]!r}")
