"""Augmented Hidden Matrices, in this project's own finite statement. `docs/problems/ahm.md` has the game.

A *view* is what one player holds of many sub-instances at once; its arrays' leading axes say which.

- B at level 0 is an array of bits, and A is None.
- A at level j is the level j − 1 view B of all its sub-instances, with two more axes (b, b).
- B at level j is a Record: `rows` and `columns` (k); `copies`, the level j − 1 view B on the special
  block (k, k), with the diagonal zeroed; and `specials`, the level j − 1 view A on its diagonal (k).
"""

import math
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from typing import Any, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from ..coding.coins import Coins
from ..players.cast import Cast
from ..players.problem import Instance, Problem
from ..players.record import Record
from .outputs import as_bit

View = Any
LARGEST_N = 8192


class HiddenMatrices(Problem):
    """Alice holds a matrix, and Bob knows which few entries are special. Each entry is a smaller game with the roles
    swapped, and the bit to output is chosen only after all the messages.

    Give the sides `b` and the numbers of special entries `k`, top level first. Or give `base` and `levels` for balanced
    sides, in which each side is the square of the one below. The product of the sides, n, may be at most 8,192.
    `me.known` has `b` and `k` as tuples.

    An instance is a pair of views (A, B), and Alice holds the top A and Bob the top B. At level 1, A is a b×b array of
    bits. B is a record of the k special `rows` and `columns`, of `copies` (the k×k block where they cross, with its
    diagonal zeroed), and of `specials` (the A of each entry on that diagonal, or None at level 1). At a higher level, A
    holds the B of every entry, so its arrays have two more leading axes. For example, at level 2, `a.rows[i, j]` has
    the special rows of entry (i, j).

    After the messages, `await me.late_input()` gives the search sequence. It is a tuple that picks one special entry at
    each level, top level first and counted from 0, and so leads to the bit to output. Bob outputs if the number of
    levels is odd, and Alice if it is even.
    """

    b: tuple[int, ...] | None = Field(default=None, description="the side of the matrix at each level, top level first")
    k: tuple[int, ...] | None = Field(
        default=None, description="the number of special entries at each level, top level first"
    )
    base: int | None = Field(default=None, ge=2, description="for balanced sides, the side at level 1 (by default 4)")
    levels: int | None = Field(
        default=None, ge=1, le=13, description="for balanced sides, the number of levels (by default 1)"
    )
    share: float | None = Field(
        default=None,
        gt=0,
        lt=1,
        description="if `k` is not given, each k as a share of its b, rounded down (by default 0.5)",
    )

    @field_validator("b", "k", mode="before")
    @classmethod
    def _one_level(cls, value: Any) -> Any:
        return [value] if isinstance(value, int) else value

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.b is not None and (self.base or self.levels):
            raise ValueError("give either b, or base and levels")
        if self.k is not None and (self.share or self.b is None):
            raise ValueError("k can be given only with b, and without share; add b, or leave out k or share")
        check_sizes(self.sides, self.specials)
        return self

    @property
    def sides(self) -> tuple[int, ...]:
        """Each level's b, however it was given."""
        if self.b is not None:
            return self.b
        return balanced_sides(self.base or 4, self.levels or 1)

    @property
    def specials(self) -> tuple[int, ...]:
        """Each level's k, however it was given."""
        if self.k is not None:
            return self.k
        share = Fraction(str(self.share or 0.5))  # the decimal as typed, so that 0.29 of 100 is 29
        return tuple(math.floor(share * side) for side in self.sides)

    def cast(self) -> Cast:
        return ahm_cast(len(self.sides))

    def known(self) -> Record:
        return Record(b=self.sides, k=self.specials)

    def draw(self, coins: Coins) -> Instance:
        alice, bob = draw_views(self.sides, self.specials, coins)
        search = tuple(coins.integers(k) for k in self.specials)

        # Go down to the target. B holds the A of a special entry, and A holds its B.
        view_a, view_b = alice, bob
        for i in search:
            entry = (view_b.rows[i], view_b.columns[i])
            view_a, view_b = take(view_b.specials, i), take(view_a, entry)
        return Instance({"alice": alice, "bob": bob}, late=search, truth=int(view_b))

    def judge(self, instance: Instance, output: Any) -> bool:
        return as_bit(output) == instance.truth


@cache
def ahm_cast(levels: int) -> Cast:
    return Cast.two_party(output="bob" if levels % 2 else "alice")


def balanced_sides(base: int, levels: int) -> tuple[int, ...]:
    """Top level first: …, base⁴, base², base."""
    return tuple(base ** (2**level) for level in reversed(range(levels)))


def fit_size(problem: HiddenMatrices) -> tuple[str, float, dict[str, Any]]:
    """Bits are fitted against n, the product of the sides, among points with the same levels and share."""
    same_within_a_fit: dict[str, Any] = {"levels": len(problem.sides)}
    if problem.share:
        same_within_a_fit["share"] = problem.share
    return "n", math.prod(problem.sides), same_within_a_fit


def check_sizes(sides: Sequence[int], specials: Sequence[int]) -> None:
    if math.prod(sides) > LARGEST_N:
        raise ValueError(f"n, the product of the sides, is over the limit of {LARGEST_N:,} (an instance has n² bits)")
    one_k_a_level = len(sides) == len(specials)
    if not one_k_a_level or not all(1 <= k < b for b, k in zip(sides, specials, strict=True)):
        raise ValueError(f"each level needs 1 ≤ k < b, but b = {list(sides)} and k = {list(specials)}")


def draw_views(
    sides: Sequence[int], specials: Sequence[int], coins: Coins, shape: tuple[int, ...] = ()
) -> tuple[View, View]:
    """The views A and B of an array of independent instances."""
    if not sides:
        return None, coins.bits(math.prod(shape)).array.reshape(shape)

    b, k = sides[0], specials[0]
    inner_a, inner_b = draw_views(sides[1:], specials[1:], coins, (*shape, b, b))
    rows = coins.sample(b, k, shape).astype(np.int16)
    columns = coins.sample(b, k, shape).astype(np.int16)

    # Indices that pick, within each instance, the entries (Rᵢ, Cⱼ) and the entries (Rᵢ, Cᵢ).
    instances = np.indices(shape, sparse=True)
    block = (*(axis[..., None, None] for axis in instances), rows[..., :, None], columns[..., None, :])
    diagonal = (*(axis[..., None] for axis in instances), rows, columns)

    copies = take(inner_b, block)
    _zero_diagonal(copies, len(shape), k)
    return inner_b, Record(rows=rows, columns=columns, copies=copies, specials=take(inner_a, diagonal))


def draw_b(sides: Sequence[int], specials: Sequence[int], coins: Coins, shape: tuple[int, ...] = ()) -> View:
    """The view B alone, which is quicker: its parts are independent, so nothing else need be drawn."""
    if not sides:
        return coins.bits(math.prod(shape)).array.reshape(shape)

    k = specials[0]
    rows, columns = coins.sample(sides[0], k, (2, *shape)).astype(np.int16)
    copies = draw_b(sides[1:], specials[1:], coins, (*shape, k, k))
    _zero_diagonal(copies, len(shape), k)

    # The A of a special entry is a matrix of views B, two levels down. At level 0 it is empty.
    special_as = None
    if len(sides) > 1:
        special_as = draw_b(sides[2:], specials[2:], coins, (*shape, k, sides[1], sides[1]))
    return Record(rows=rows, columns=columns, copies=copies, specials=special_as)


def _zero_diagonal(copies: View, axes: int, k: int) -> None:
    """Zero the diagonal of the k×k block that follows this many leading axes."""
    every_instance = [slice(None)] * axes
    diagonal = (*every_instance, np.arange(k), np.arange(k))
    each_array(lambda array: operator.setitem(array, diagonal, 0), copies)


def each_array(function: Callable[..., Any], view: View, *others: View) -> View:
    """Apply a function to the corresponding arrays of views of one level."""
    if view is None:
        return None
    if not isinstance(view, Record):
        return function(view, *others)

    parts = {}
    for name, part in vars(view).items():
        corresponding = [getattr(other, name) for other in others]
        parts[name] = each_array(function, part, *corresponding)
    return Record(**parts)


def take(view: View, index: Any) -> View:
    """Index a view's leading axes."""
    return each_array(lambda array: array[index], view)


def put(view: View, index: Any, part: View) -> None:
    """Overwrite what `take` would return."""
    each_array(lambda array, new: operator.setitem(array, index, new), view, part)


def merge_axes(view: View, count: int) -> View:
    """Join a view's first axes into one."""
    return each_array(lambda array: array.reshape(math.prod(array.shape[:count]), *array.shape[count:]), view)
