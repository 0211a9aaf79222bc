"""A dynamic matching algorithm with ⌈r/2⌉ passes becomes an AHM protocol with r messages.

Each bit is a 2×2 block of a bipartite graph: two parallel edges for 0, two crossing edges for 1. One player
inserts edges and the other deletes some. Among the special rows and columns only the special bits' edges
are left, so a large matching must reveal many of them.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from pydantic import Field

from ..coding.arrays import Array, ceil_div
from ..coding.writer import Writer
from ..graphs.graph import no_edges
from ..graphs.stream import deletions, insertions
from ..players.player import Player
from ..players.record import Record
from ..problems.ahm import View, merge_axes, take
from ..protocols.ahm import AhmProtocol, open_with_nothing, other, target_place
from ..protocols.ahm_views import Descent
from ..protocols.stream import Relay
from ..streaming.algorithm import Algorithm, Task, check_algorithm
from ..streaming.edges.store_graph import StoreGraph

LARGEST_N = 2048


class ViaMatching(AhmProtocol):
    """The players turn their inputs into insertions and deletions of edges, run a streaming algorithm for matching on
    them, and read the answer from its matching.

    Each bit becomes two parallel edges for 0, or two crossing edges for 1. The messages carry the algorithm's state, so
    r levels allow ⌈r/2⌉ passes. If the matching has no edge of the target bit, the answer is a guess, and the metric
    `target_matched` says how often it had one. The product of the sides may be at most 2,048.

    Source: this project's own reduction, in `docs/problems/ahm.md`. The game is after Assadi, Behnezhad, Konrad,
    Naidu and Sundaresan, "Settling the Pass Complexity of Approximate Matchings in Dynamic Graph Streams".
    """

    algorithm: Algorithm = Field(
        default_factory=StoreGraph,
        description="the streaming algorithm for matching, with at most ⌈r/2⌉ passes at r levels",
    )

    def check(self, known: Record) -> None:
        super().check(known)
        if math.prod(known.b) > LARGEST_N:
            raise ValueError(
                f"the graph has up to 4n² edges, so n, the product of the sides, is limited to {LARGEST_N:,} here"
            )
        most = ceil_div(len(known.b), 2)
        if (passes := self.algorithm.pass_count_for(_task(known))) > most:
            raise ValueError(
                f"{len(known.b)} messages carry at most {most} pass(es), not {passes}; use fewer passes or more levels"
            )
        check_algorithm(self.algorithm, _task(known))

    async def player(self, me: Player, view: View) -> int | None:
        r = len(me.known.b)
        relay = Relay(me, self.algorithm, _task(me.known))
        updates = updates_of(me.role, view, me.known)
        descent = Descent(me.known, view, holds_b=me.role == "bob")

        # Turn t comes before message t, and turn r + 1 after the last. Alice has the odd turns.
        # The player who inserts must begin, so at even r message 1 is empty.
        first_turn = 1 if r % 2 else 2
        if first_turn == 2:
            await open_with_nothing(me)
        own_turns = [turn for turn in range(first_turn, r + 2) if (turn - 1) % 2 == me.index]

        for turn in own_turns:
            message = None
            if turn > first_turn:
                message = await me.recv(other(me))
                if turn > 2:  # every message but the first starts with pointers
                    descent.learn(message)

            # A pass takes two turns. After the algorithm's last pass, the state is only handed on.
            passes_done, half = divmod(turn - first_turn, 2)
            passes_left = relay.passes - passes_done
            fed = updates if passes_left > 0 else updates[:0]
            state = relay.turn(message, fed, ends_pass=half == 1 and passes_left > 1)
            if turn > r:
                return await self.answer(me, descent, relay.output(state))

            writer = Writer()
            if turn > 1:
                descent.tell(writer)
            me.send(other(me), writer.bits(state, name="state"))

    async def answer(self, me: Player, descent: Descent, matching: Array) -> int:
        """Read the target from a matched edge in its 2×2 block, or guess if there is none."""
        descent.follow_own_pointers()
        target = await target_place(me)

        left, right = np.sort(matching).T
        right = right - _vertices_a_side(me.known)
        in_block = (left // 2 == descent.rows[target]) & (right // 2 == descent.columns[target])
        me.note("target_matched", in_block.any())
        if not in_block.any():
            return me.private("guess").integers(2)

        is_crossing = left[in_block] % 2 != right[in_block] % 2
        return int(is_crossing[0])


def _vertices_a_side(known: Record) -> int:
    return 2 * math.prod(known.b)


def _task(known: Record) -> Task:
    side = _vertices_a_side(known)
    return Task("matching", 2 * side, deletions=side**2, sides=np.arange(2 * side) >= side)


def updates_of(role: str, view: View, known: Record) -> Array:
    """At an odd top level Alice inserts and Bob deletes; at an even one it is the other way round."""
    edges_of = _edges_of_a if role == "alice" else _edges_of_b
    origin = np.zeros((1, 2), np.int64)
    edges = np.concatenate([no_edges(), *edges_of(take(view, np.newaxis), origin, known.b)])
    edges = edges + np.array([0, _vertices_a_side(known)])  # the right side is numbered after the left

    inserter = "alice" if len(known.b) % 2 else "bob"
    return insertions(edges) if role == inserter else deletions(edges)


def _grid(places: Array, rows: Array, columns: Array, side: int) -> Array:
    """The places, one level down, at these rows and columns within each of `places`."""
    corner = places[:, None, None, :] * side
    return corner + np.stack(np.broadcast_arrays(rows[..., :, None], columns[..., None, :]), axis=-1)


def _edges_of_a(view: View, places: Array, sides: Sequence[int]) -> Iterator[Array]:
    """`places` has the (row, column) of each sub-instance of the view, in the grid of its level."""
    if sides:
        every = np.arange(sides[0])
        entries = _grid(places, every, every, sides[0])
        yield from _edges_of_b(merge_axes(view, 3), entries.reshape(-1, 2), sides[1:])


def _edges_of_b(view: View, places: Array, sides: Sequence[int]) -> Iterator[Array]:
    if not sides:
        # A bit joins each of its two left vertices to the same right vertex if it is 0, and to the other if 1.
        for left in (0, 1):
            yield 2 * places + np.column_stack([np.full(len(view), left), view ^ left])
        return

    block = _grid(places, view.rows, view.columns, sides[0])
    diagonal = np.eye(view.rows.shape[1], dtype=bool)
    copies = merge_axes(take(view.copies, np.s_[:, ~diagonal]), 2)
    yield from _edges_of_b(copies, block[:, ~diagonal].reshape(-1, 2), sides[1:])
    yield from _edges_of_a(merge_axes(view.specials, 2), block[:, diagonal].reshape(-1, 2), sides[1:])
    if len(sides) % 2 == 0:
        yield _edges_outside_block(view, places, sides)


def _edges_outside_block(view: View, places: Array, sides: Sequence[int]) -> Array:
    """Every possible edge of every entry that is not in the special block."""
    b = sides[0]
    instances = np.arange(len(places))[:, None, None]
    is_outside = np.ones((len(places), b, b), bool)
    is_outside[instances, view.rows[:, :, None], view.columns[:, None, :]] = False
    entries = _grid(places, np.arange(b), np.arange(b), b)[is_outside]

    vertices = np.arange(2 * math.prod(sides[1:]))  # of one side of one entry
    return _grid(entries, vertices, vertices, len(vertices)).reshape(-1, 2)
