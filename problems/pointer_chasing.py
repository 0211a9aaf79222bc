"""Pointer chasing."""

from typing import Any

from pydantic import Field

from ..coding.coins import Coins
from ..players.cast import Cast
from ..players.problem import Instance, Problem
from ..players.record import Record
from .outputs import as_number


class PointerChasing(Problem):
    """Alice and Bob each hold a random map from 0, …, n − 1 to itself. A path starts at 0 and follows their maps in
    turn, Alice's first. They must find where it is after `steps` steps.

    Each input is a list of n integers, called pointers, which are independent and uniform. The player whose map is not
    used in the last step gives the output: Bob if `steps` is odd, and Alice if it is even.
    """

    n: int = Field(default=64, ge=2, le=1 << 24, description="the number of pointers in each map")
    steps: int = Field(default=5, ge=1, le=1 << 24, description="the number of steps in the path")

    def cast(self) -> Cast:
        return Cast.two_party("bob" if self.steps % 2 else "alice")

    def known(self) -> Record:
        return Record(n=self.n, steps=self.steps)

    def draw(self, coins: Coins) -> Instance:
        alice, bob = coins.integers(self.n, (2, self.n)).tolist()
        pointer = 0
        for _ in range(self.steps // 2):
            pointer = bob[alice[pointer]]
        if self.steps % 2:
            pointer = alice[pointer]
        return Instance({"alice": alice, "bob": bob}, truth=pointer)

    def judge(self, instance: Instance, output: Any) -> bool:
        return as_number(output) == instance.truth
