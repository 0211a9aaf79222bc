"""Protocols for a function that is given by its matrix."""

from functools import lru_cache

import numpy as np

from ..coding.bits import Bits, width_for
from ..lowerbounds.exact.protocol_trees import Leaf, Tree, best_tree
from ..players.player import Player
from ..players.protocol import Protocol
from ..players.record import Record
from ..problems.function import Function

_SECONDS_TO_SOLVE = 30


class SendAll(Protocol):
    """Alice sends the number of her row, and Bob looks up the entry.

    Source: a baseline.
    """

    problem = Function

    async def alice(self, me: Player, row: int) -> None:
        me.send("bob", Bits.uint(row, width_for(len(me.known.matrix))))

    async def bob(self, me: Player, column: int) -> int:
        message = await me.recv("alice")
        row = message.uint(width_for(len(me.known.matrix)))
        return me.known.matrix[row, column]


class OptimalTree(Protocol):
    """The players follow the protocol that `commbits exact` finds. It is the shortest that uses no coins, never errs,
    and lets an onlooker tell the output from the bits sent.

    Source: folklore. This is the definition of deterministic communication complexity, solved by search.
    """

    problem = Function

    def check(self, known: Record) -> None:
        proved, tree = best_tree(known.matrix, _SECONDS_TO_SOLVE)
        if proved < tree.depth:
            raise ValueError(f"no optimal tree was found within {_SECONDS_TO_SOLVE} s; try a smaller matrix")

    async def player(self, me: Player, own: int) -> int:
        node = _optimal(me.known.matrix.tobytes(), len(me.known.matrix))
        while not isinstance(node, Leaf):
            if node.speaker == me.role:
                bit = own in node.ones
                me.send(1 - me.index, Bits([bit]))
            else:
                bit = (await me.recv(node.speaker)).bit()
            node = node.one if bit else node.zero
        return node.output


@lru_cache(maxsize=4)
def _optimal(entries: bytes, rows: int) -> Tree:
    """With no time limit the search is deterministic, so both players find the same tree."""
    matrix = np.frombuffer(entries, np.int8).reshape(rows, -1)
    _, tree = best_tree(matrix, seconds=None)
    return tree
