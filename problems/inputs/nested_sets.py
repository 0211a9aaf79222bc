"""UR^C, once and n-fold. The players know only the universe, so S and T may have any sizes."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ...coding.arrays import Array, Rows, contains, sorted_unique
from ...coding.coins import Coins
from ...players.problem import Instance
from ..ur import NFoldUniversalRelation, UniversalRelation
from .fields import fields, read_array, read_list
from .moves import any_block, any_scale, without_rows
from .space import InputSpace, Plain

_LARGEST_SET_MADE = 1 << 14
# A sketch sized for δ has most to fear from a difference of about log(1/δ) elements, or fewer.
_FEW_LEFT = 24


class Nested(NamedTuple):
    left: Array
    """S∖T, sorted."""
    shared: Array
    """T, sorted."""

    @property
    def whole(self) -> Array:
        return np.sort(np.concatenate(self))


class UrInputs(InputSpace[UniversalRelation, Nested]):
    def instance(self, given: Nested) -> Instance:
        if not len(given.left):
            raise ValueError("bob's set must lack at least one element of alice's")
        return Instance({"alice": given.whole, "bob": given.shared})

    def parse(self, plain: Plain) -> Nested:
        alice, bob = fields(plain, "alice", "bob")
        whole, part = self._read_set(alice, "alice"), self._read_set(bob, "bob")
        strays = part[~contains(whole, part)]
        if len(strays):
            raise ValueError(f"bob's set must lie inside alice's, but she lacks {strays[0]:,}")
        return _nested(whole, part)

    def plain(self, given: Nested) -> Plain:
        return {"alice": given.whole.tolist(), "bob": given.shared.tolist()}

    def drawn(self, coins: Coins) -> Nested:
        inputs = self.problem.draw(coins).inputs
        return _nested(inputs["alice"], inputs["bob"])

    def anything(self, coins: Coins) -> Nested:
        nowhere_left_or_shared = np.array([coins.integers(3) for _ in range(self.problem.universe)])
        return Nested(np.flatnonzero(nowhere_left_or_shared == 1), np.flatnonzero(nowhere_left_or_shared == 2))

    def suspects(self, coins: Coins) -> Iterator[Nested]:
        universe = self.problem.universe
        largest = min(universe, _LARGEST_SET_MADE)
        for wanted in (1, 2, 3, 1 + coins.integers(_FEW_LEFT), any_scale(1, largest, coins), largest):
            left = min(wanted, largest)
            size = any_scale(left, largest, coins)
            stride = 1 << coins.integers((universe // size).bit_length())
            # Counting down avoids element 0, which a protocol that has found nothing tends to guess.
            evenly_spaced = universe - 1 - stride * np.arange(size)
            for members in (evenly_spaced, coins.sample(universe, size)):
                yield Nested(np.sort(members[:left]), np.sort(members[left:]))

    def mutated(self, given: Nested, coins: Coins) -> Nested:
        whole, part = given.whole, given.shared
        new = coins.integers(self.problem.universe, any_scale(1, min(len(whole), _LARGEST_SET_MADE), coins))
        some = whole[any_block(len(whole), coins)]
        match coins.integers(4):
            case 0:
                return _nested(np.union1d(whole, new), part)
            case 1:
                return _nested(np.union1d(whole, new), np.union1d(part, new))
            case 2:
                return _nested(whole, np.setxor1d(part, some))
            case _:
                return _nested(np.setdiff1d(whole, some), np.setdiff1d(part, some))

    def simpler(self, given: Nested) -> Iterator[Nested]:
        yield from (Nested(given.left, shared) for shared in without_rows(given.shared))
        yield from (Nested(left, given.shared) for left in without_rows(given.left))

    def _read_set(self, value: Any, name: str) -> Array:
        return sorted_unique(read_array(value, (None,), name, below=self.problem.universe))


def _nested(whole: Array, part: Array) -> Nested:
    return Nested(whole[~contains(part, whole)], part)


class NFoldInputs(InputSpace[NFoldUniversalRelation, list[Nested]]):
    def __init__(self, problem: NFoldUniversalRelation) -> None:
        super().__init__(problem)
        self._one = UrInputs(UniversalRelation(universe=problem.sets.universe))

    def instance(self, given: list[Nested]) -> Instance:
        each = [self._one.instance(nested).inputs for nested in given]
        return Instance({name: Rows.of(inputs[name] for inputs in each) for name in ("alice", "bob")})

    def parse(self, plain: Plain) -> list[Nested]:
        alice, bob = fields(plain, "alice", "bob")
        pairs = zip(read_list(alice, self.problem.n, "alice"), read_list(bob, self.problem.n, "bob"), strict=True)
        return [self._one.parse({"alice": whole, "bob": part}) for whole, part in pairs]

    def plain(self, given: list[Nested]) -> Plain:
        each = [self._one.plain(nested) for nested in given]
        return {name: [plain[name] for plain in each] for name in ("alice", "bob")}

    def drawn(self, coins: Coins) -> list[Nested]:
        inputs = self.problem.draw(coins).inputs
        return [_nested(whole, part) for whole, part in zip(inputs["alice"], inputs["bob"], strict=True)]

    def anything(self, coins: Coins) -> list[Nested]:
        return [self._one.anything(coins) for _ in range(self.problem.n)]

    def suspects(self, coins: Coins) -> Iterator[list[Nested]]:
        return ([nested] * self.problem.n for nested in self._one.suspects(coins))

    def mutated(self, given: list[Nested], coins: Coins) -> list[Nested]:
        """Change one instance, and copy it over some of its neighbours."""
        block, given = any_block(len(given), coins), list(given)
        changed = self._one.mutated(given[block.start], coins)
        given[block] = [changed] * len(given[block])
        return given

    def simpler(self, given: list[Nested]) -> Iterator[list[Nested]]:
        for place, nested in enumerate(given):
            for simpler in self._one.simpler(nested):
                yield [*given[:place], simpler, *given[place + 1 :]]
