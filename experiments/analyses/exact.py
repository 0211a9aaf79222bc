"""The exact complexity of a small function, with the certificates that textbooks use."""

import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ..._errors import InputError
from ...coding.arrays import Array
from ...coding.bits import width_for
from ...coding.enumeration import TooManyOutcomesError
from ...graphs.reading.tables.fields import as_number
from ...lowerbounds.exact import leaves, one_way
from ...lowerbounds.exact.protocol_trees import Tree, best_tree
from ...lowerbounds.exact.rectangles import distinct_rows
from ...players import wire
from ...players.problem import Problem
from ...players.runtime.enumeration import MOST_OUTCOMES, listed_inputs
from ...problems.boolean import BooleanFunction
from ...problems.function import ANY, Function, has_referee, matrix_grid, matrix_of, names_a_distribution, read_lines
from ..configs.builder import Builder
from ..measures.results import Document

_SYMBOLS = "01*"
_LARGEST_WEIGHT = 1e200
# Most of the time is kept for the protocol tree. Each of the other searches gets one part.
_PARTS_OF_THE_TIME = 12


@dataclass(frozen=True)
class Certificate:
    """A lower bound on the leaves of any deterministic protocol, and so on its bits.

    Attributes
    ----------
    name : str
        "rank", "fooling-set" or "rectangle-cover".
    bits : int
        The bits that a protocol with `zeros` + `ones` leaves needs.
    zeros, ones : int
        At least so many leaves must output 0, and at least so many 1.
    witnesses : list
        One for the zeros, and one for the ones. For a rank it is the `rows` and `columns` of a submatrix, for a fooling
        set a list of cells, and for a cover the rectangles of the smallest one found.
    optimal : bool
        Whether `zeros` and `ones` are the best that the method can give: the true cover numbers, or the sizes of the
        largest fooling sets. False if a search was cut short. They are lower bounds either way.
    zeros_interval, ones_interval : [int, int]
        The lower and upper bounds on that best figure that were proved.
    cut_short : list
        For the zeros, and for the ones: None if the figure is the best, "time" if more seconds might settle it, and
        otherwise the fixed cap that stopped the search, in words.
    """

    name: str
    bits: int
    zeros: int
    ones: int
    witnesses: list[Any]
    optimal: bool
    zeros_interval: list[int]
    ones_interval: list[int]
    cut_short: list[str | None]


@dataclass(frozen=True)
class Exact(Document):
    """The communication complexity of a small function.

    Attributes
    ----------
    matrix : list of str
        A row for each of Alice's inputs, written in 0, 1 and *. At a *, any output will do.
    deterministic : int or None
        The bits that the best deterministic protocol sends in the worst case. None if time ran out.
    deterministic_interval : [int, int]
        The lower and upper bounds on that figure that were proved.
    one_way : int or None
        The same figure where only Alice speaks. None if time ran out.
    one_way_interval : [int, int]
        The lower and upper bounds on it that were proved.
    bounds : list of Certificate
        The textbook lower bounds. The rank is left out if the matrix has a *.
    tree : Tree
        The best protocol that was found.
    best_one_way : dict or None
        If `bits` was given: those `bits`, and the best `success` of any one-way protocol that sends so many.
        `distribution` says in words how the inputs are drawn for that figure.
    simultaneous : int or None
        If the problem has a referee: the bits that Alice and Bob must send it in all, with no coins.
    notes : list of str
        What a parameter did or did not change, where that might surprise.
    """

    matrix: list[str]
    deterministic: int | None
    deterministic_interval: list[int]
    one_way: int | None
    one_way_interval: list[int]
    bounds: list[Certificate]
    tree: Tree
    best_one_way: dict[str, Any] | None
    simultaneous: int | None = None
    notes: list[str] = field(default_factory=list)


def solve(spec: dict[str, Any], seconds: float, bits: int | None, weights: Path | None) -> Exact:
    """`spec` is a problem's table, as in a config: `function`, or a textbook problem."""
    problem = Builder(Path.cwd()).problem(spec, "")
    matrix = _matrix(problem)
    deadline = time.monotonic() + seconds
    seconds_each = seconds / _PARTS_OF_THE_TIME

    simultaneous = _simultaneous_bits(matrix) if has_referee(problem) else None
    best_one_way = None if bits is None else _best_one_way(problem, matrix, bits, weights)
    certificates = _certificates(matrix, seconds_each)
    one_way_low, one_way_high = one_way.one_way_bits(matrix, seconds_each)
    certified = max(certificate.bits for certificate in certificates)
    proved, tree = best_tree(matrix, deadline - time.monotonic(), certified)

    return Exact(
        matrix=[_row_text(row) for row in matrix],
        deterministic=proved if proved == tree.depth else None,
        deterministic_interval=[proved, tree.depth],
        one_way=one_way_low if one_way_low == one_way_high else None,
        one_way_interval=[one_way_low, one_way_high],
        bounds=certificates,
        tree=tree,
        best_one_way=best_one_way,
        simultaneous=simultaneous,
        notes=_notes(problem, bits, weights),
    )


def _matrix(problem: Problem) -> Array:
    try:
        return problem.matrix if isinstance(problem, Function) else matrix_of(problem)
    except ValueError as error:
        raise InputError(str(error)) from None


def _simultaneous_bits(matrix: Array) -> int:
    """The referee must tell apart any two rows that differ, and any two columns. With no promise, that is enough."""
    assert not (matrix == ANY).any(), "only equality has a referee, and it has no promise"
    return width_for(len(distinct_rows(matrix))) + width_for(len(distinct_rows(matrix.T)))


def _notes(problem: Problem, bits: int | None, weights: Path | None) -> list[str]:
    notes = []
    if has_referee(problem):
        notes.append("`referee` adds the simultaneous figure. All others are for Alice and Bob without a referee.")
    if weights and bits is None:
        notes.append("--weights was not used: it affects only --bits. These figures are for the worst input.")
    if names_a_distribution(problem):
        if bits is None:
            notes.append("`distribution` was not used: it affects only --bits. These figures are for the worst input.")
        elif weights:
            notes.append("`distribution` was not used: --weights takes its place.")
        else:
            notes.append(
                "`distribution` affects only the best success for --bits. The other figures are for the worst input."
            )
    return notes


def _row_text(row: Array) -> str:
    return "".join(_SYMBOLS[entry] for entry in row)


def _best_one_way(problem: Problem, matrix: Array, bits: int, weights: Path | None) -> dict[str, Any]:
    if len(matrix) > one_way.MOST_ROWS:
        raise InputError(
            "--bits tries every way to split the rows among the messages, so the rows are limited to "
            f"{one_way.MOST_ROWS}. Use a smaller matrix, or leave out --bits."
        )
    success = one_way.best_success(matrix, _weights(problem, matrix, weights), bits)
    return {"bits": bits, "success": success, "distribution": _distribution_in_words(problem, weights)}


def _distribution_in_words(problem: Problem, weights: Path | None) -> str:
    """What `_weights` goes by."""
    if weights:
        return f"the weights in {weights.name}"
    if not isinstance(problem, BooleanFunction):
        return "the uniform distribution on the matrix's 0s and 1s"
    name = getattr(problem, "distribution", None)
    return f"the problem's distribution={name}" if isinstance(name, str) else "the problem's own distribution"


def _certificates(matrix: Array, seconds_each: float) -> list[Certificate]:
    fooling_zeros, cover_zeros = leaves.by_fooling_set_and_cover(matrix, 0, seconds_each)
    fooling_ones, cover_ones = leaves.by_fooling_set_and_cover(matrix, 1, seconds_each)
    certificates = [
        _certificate("fooling-set", fooling_zeros, fooling_ones),
        _certificate("rectangle-cover", cover_zeros, cover_ones),
    ]

    has_promise = (matrix == ANY).any()
    if has_promise:
        return certificates
    return [_certificate("rank", leaves.by_rank(matrix, 0), leaves.by_rank(matrix, 1)), *certificates]


def _certificate(name: str, zeros: leaves.Leaves, ones: leaves.Leaves) -> Certificate:
    return Certificate(
        name=name,
        bits=width_for(zeros.low + ones.low),
        zeros=zeros.low,
        ones=ones.low,
        witnesses=[zeros.witness, ones.witness],
        optimal=not (zeros.cut_short or ones.cut_short),
        zeros_interval=[zeros.low, zeros.high],
        ones_interval=[ones.low, ones.high],
        cut_short=[zeros.cut_short, ones.cut_short],
    )


def _weights(problem: Problem, matrix: Array, file: Path | None) -> Array:
    """The weight of each cell: from the user's file, or the problem's own distribution, or else uniform."""
    try:
        if file:
            return _weights_in_file(file, matrix)
        if isinstance(problem, BooleanFunction):
            return _weights_of_problem(problem, matrix)
    except ValueError as error:
        raise InputError(f"weights: {error}") from None
    except TooManyOutcomesError:
        raise InputError(
            f"The problem's distribution cannot be listed in {MOST_OUTCOMES:,} outcomes. Give one with --weights."
        ) from None
    return np.ones(matrix.shape)


def _weights_in_file(file: Path, matrix: Array) -> Array:
    lines = read_lines(file)
    # Labels that are numbers look like weights, but the matrix's shape tells them apart.
    readings, errors = [], []
    for labels in (None, "none", "both"):
        try:
            cells = matrix_grid(lines, _is_weight, labels).cells
            readings.append(np.array([[as_number(cell) for cell in row] for row in cells]))
        except ValueError as error:
            errors.append(error)
    if not readings:
        raise errors[0]

    has_full_corner = len(readings) > 1 and not errors
    candidates = readings[:2] if has_full_corner else readings
    weights = next((one for one in candidates if one.shape == matrix.shape), readings[0])
    is_defined = matrix != ANY
    if weights.shape != matrix.shape or not weights[is_defined].any():
        raise ValueError("the weights must have the matrix's shape, and not all be 0")
    return weights


def _is_weight(cell: str) -> bool:
    weight = as_number(cell)
    return weight is not None and 0 <= weight < _LARGEST_WEIGHT


def _weights_of_problem(problem: BooleanFunction, matrix: Array) -> Array:
    weights = np.zeros(matrix.shape)
    alices_inputs = problem.rows()
    # Bob's inputs may be of any type, so they are compared as bytes.
    bobs_inputs = [wire.pack(given) for given in problem.columns()]
    for listed in listed_inputs(problem):
        row = alices_inputs.index(listed.instance.inputs["alice"])
        column = bobs_inputs.index(wire.pack(listed.instance.inputs["bob"]))
        weights[row, column] += listed.probability
    return weights
