"""Check the form of an output before it is judged. Each function raises ValueError for any other form."""

import math
import reprlib
from typing import Any

import numpy as np

from ..coding.arrays import Array


def as_bit(output: Any) -> int:
    """From 0, 1, False or True."""
    if not isinstance(output, int) or output not in (0, 1):
        raise ValueError(f"expected 0 or 1, got {reprlib.repr(output)}")
    return int(output)


def as_edges(output: Any) -> Array:
    """An (m, 2) array, from an array, a list or a set of pairs of whole numbers."""
    try:
        edges = np.asarray(list(output) if isinstance(output, set | frozenset) else output)
    except ValueError:
        edges = np.asarray(None)  # rows of unequal lengths, which are refused below

    are_integer_pairs = edges.ndim == 2 and edges.shape[1] == 2 and edges.dtype.kind in "iu"
    if edges.size and not are_integer_pairs:
        raise ValueError(f"expected pairs of vertex numbers, got {reprlib.repr(output)}")
    return edges.astype(np.int64).reshape(-1, 2)


def as_number(output: Any) -> int:
    """From a whole number of Python's or NumPy's."""
    if not isinstance(output, int | np.integer):
        raise ValueError(f"expected a whole number, got {reprlib.repr(output)}")
    return int(output)


def as_real(output: Any) -> float:
    """From a finite number of Python's or NumPy's. A whole number stays exact."""
    number: Any = output.item() if isinstance(output, np.generic | np.ndarray) and output.size == 1 else output
    is_whole = isinstance(number, int) and not isinstance(number, bool)
    if not (is_whole or (isinstance(number, float) and math.isfinite(number))):
        raise ValueError(f"expected a finite number, got {reprlib.repr(output)}")
    return number


def as_items(output: Any, are_text: bool) -> set[Any]:
    """From a list, a tuple, a set or an array of items, or a dict whose keys they are."""
    listed = output.tolist() if isinstance(output, np.ndarray) else output
    wanted, noun = (str, "text") if are_text else (int | np.integer, "whole numbers")
    is_collection = isinstance(listed, list | tuple | set | frozenset | dict)
    if not is_collection or not all(isinstance(item, wanted) for item in listed):
        raise ValueError(f"expected a list of items, which are {noun} here, got {reprlib.repr(output)}")
    return {item if are_text else int(item) for item in listed}
