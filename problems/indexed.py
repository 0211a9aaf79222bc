"""The indexed form of any two-party problem, which round elimination is about. `docs/problems/indexed.md` has the game.

Each level's instance is a pair of views (A, B). `k` lists the numbers of parts, from this level down.

- At level 0 they are the inputs of the problem `of`, and A is that of the player who outputs. With no `of`, A is None
  and B is a bit.
- A at a higher level is a tuple: the B of each of its parts.
- B there is a Record: the `index` of the part that counts, that part's `a`, and the B of each part `before` it.
"""

import math
from collections.abc import Sequence
from dataclasses import asdict
from functools import cache
from itertools import accumulate, product
from typing import Any, NamedTuple, Self

from pydantic import Field, field_validator, model_validator

from ..coding.coins import Coins
from ..players.cast import Cast
from ..players.problem import Instance, Problem, Verdict
from ..players.record import Record
from ..players.user_code.separation import own_copy
from .outputs import as_bit

View = Any
MOST_LEVELS = 16
MOST_LEAVES = 1 << 20
_MOST_PARTS_TABULATED = 10


class Asked(NamedTuple):
    """The level 0 instance that the indices lead to."""

    problem: Problem
    """The copy of `of` that drew it, as a user's `draw` may have kept something for the judge."""
    instance: Instance


class Indexed(Problem):
    """Alice holds one side of k independent instances of a problem, called parts. Only Bob knows which part counts, and
    he holds its other side. The answer is that part's answer.

    With several levels, each part is itself of this form, with the players' roles swapped. Bob outputs if the number of
    levels is odd, and Alice if it is even.

    An instance is a pair of views (A, B), and Alice holds the top A and Bob the top B. At level 0, A is None and B is a
    bit; or they are the two inputs of the problem `of`, with A for the player who outputs. At a higher level, A is a
    tuple with the B of each part. B is a record of `index` (the part that counts, from 0), `a` (that part's A) and
    `before` (a tuple with the B of each earlier part).

    So at two levels, Alice's third pointer is `a[2].index`, and Bob's bits are `b.a`. `me.known` has `k`, and has the
    public parameters of the problem at level 0 as `of`. There may be 16 levels, and the product of `k` may be at most
    2²⁰.
    """

    k: tuple[int, ...] = Field(default=(64, 8), description="the number of parts at each level, top level first")
    of: Problem | None = Field(
        default=None,
        description="the two-party problem at level 0 (by default, one player must output the other's fair bit)",
    )

    @field_validator("k", mode="before")
    @classmethod
    def _one_level(cls, value: Any) -> Any:
        return [value] if isinstance(value, int) else value

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        check_sizes(self.k)
        if self.of and self.of.cast().model != "two-party":
            raise ValueError(f"`of` must be a two-party problem, but its model is {self.of.cast().model}")
        return self

    def cast(self) -> Cast:
        return indexed_cast(len(self.k))

    def known(self) -> Record:
        if not self.of:
            return Record(k=self.k, of=None)
        return Record(k=self.k, of=self.of.known(), of_class=type(self.of).__name__, of_cast=asdict(self.of.cast()))

    def draw(self, coins: Coins) -> Instance:
        if self.of:
            problem = own_copy(self.of)
            truth = Asked(problem, problem.draw(coins.child("asked")))
            a, b = halves(problem, truth.instance)
            late = truth.instance.late
        else:
            truth = coins.integers(2)
            a, b, late = None, truth, None

        # Go up from the instance that is asked for, and hide each level among other parts.
        for place in reversed(range(len(self.k))):
            index = coins.integers(self.k[place])
            others = draw_bs(self.of, self.k[place + 1 :], self.k[place] - 1, coins.child(place))
            a, b = (*others[:index], b, *others[index:]), Record(index=index, a=a, before=others[:index])
        return Instance({"alice": a, "bob": b}, late=late, truth=truth)

    def judge(self, instance: Instance, output: Any) -> bool | Verdict:
        if not self.of:
            return as_bit(output) == instance.truth
        return instance.truth.problem.judge(instance.truth.instance, output)


@cache
def indexed_cast(levels: int) -> Cast:
    """Whoever holds the A of level 0 outputs."""
    return Cast.two_party(output="bob" if levels % 2 else "alice")


def check_sizes(k: Sequence[int]) -> None:
    if any(parts < 1 for parts in k):
        raise ValueError(f"each level needs at least one part, but k = {list(k)}")
    if len(k) > MOST_LEVELS:
        raise ValueError(f"k has {len(k):,} levels, which is over the limit of {MOST_LEVELS}")
    if math.prod(k) > MOST_LEAVES:
        raise ValueError(f"the product of k is {math.prod(k):,}, which is over the limit of {MOST_LEAVES:,}")


def halves(of: Problem, instance: Instance) -> tuple[View, View]:
    """The views A and B of level 0."""
    cast = of.cast()
    by_seat = [*instance.crowd, *(instance.inputs.get(name) for name in cast.named)]
    return by_seat[cast.output_seat], by_seat[1 - cast.output_seat]


def draw_bs(of: Problem | None, k: Sequence[int], count: int, coins: Coins) -> tuple[View, ...]:
    """The views B of independent instances. All of one level are drawn together, which is far quicker."""
    if not k:
        return _draw_halves(of, count, coins)[1] if of else tuple(coins.bits(count))
    if not of and len(k) == 1 and k[0] <= _MOST_PARTS_TABULATED:
        table = _every_b_over_bits(k[0])
        return tuple([table[row] for row in coins.integers(len(table), count).tolist()])

    indices = coins.integers(k[0], count).tolist()
    named = _draw_as(of, k[1:], count, coins.child("named"))
    earlier = draw_bs(of, k[1:], sum(indices), coins.child("earlier"))
    views = [
        Record(index=index, a=a, before=earlier[end - index : end])
        for index, a, end in zip(indices, named, accumulate(indices), strict=True)
    ]
    return tuple(views)


@cache
def _every_b_over_bits(parts: int) -> list[Record]:
    """The view B of each instance of level 1. Round elimination draws millions, and to build each would be slow."""
    every_string = list(product((0, 1), repeat=parts - 1))  # the last bit is never before the index
    return [Record(index=index, a=None, before=bits[:index]) for index in range(parts) for bits in every_string]


def _draw_as(of: Problem | None, k: Sequence[int], count: int, coins: Coins) -> tuple[View, ...]:
    if not k:
        return _draw_halves(of, count, coins)[0] if of else (None,) * count
    parts = draw_bs(of, k[1:], count * k[0], coins)
    return tuple(parts[start : start + k[0]] for start in range(0, len(parts), k[0]))


def _draw_halves(of: Problem, count: int, coins: Coins) -> tuple[tuple[View, ...], tuple[View, ...]]:
    pairs = [halves(of, own_copy(of).draw(coins.child(number))) for number in range(count)]
    return tuple(a for a, _ in pairs), tuple(b for _, b in pairs)
