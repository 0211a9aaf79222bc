"""Streams of edges or of items, within the problem's rules, and cut anywhere among the players.

An input of edges is an array with a row for each update, in order: u, v, its sign, and the player who holds it.
"""

import math
import reprlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._errors import InputError
from ...coding.arrays import Array, contains
from ...coding.coins import Coins
from ...coding.enumeration import TooManyOutcomesError
from ...coding.items import Item, Items
from ...graphs.graph import Graph, no_edges, pair_numbers
from ...graphs.stream import deletions, final_graph, insertions
from ...players.problem import Instance
from ...streaming.item_algorithm import MOST_WEIGHT
from ...streaming.sources.source import Dealt, even_parts, final_counts
from ..item_stream import ItemStream, instance_of
from ..matching import Matching
from ..streams import StreamProblem
from .fields import fields, plain_players, read_array, read_number, read_players
from .moves import any_block, any_scale, blocks, pick
from .shapes import Shape, new_edge, shapes
from .space import InputSpace, Plain

_SIGN, _PLAYER = 2, 3
_MOST_ITEMS = 100_000

ItemUpdates = list[tuple[Item, int]]


class StreamInputs(InputSpace[StreamProblem, Array]):
    def instance(self, given: Array) -> Instance:
        graph = final_graph(self.problem.vertices, given[:, :_PLAYER], self.problem.budget)
        parts = self._parts(given)
        if len(parts) == 2:
            return Instance({"alice": parts[0], "bob": parts[1]}, truth=graph)
        return Instance(crowd=parts, truth=graph)

    def parse(self, plain: Plain) -> Array:
        if "updates" in plain:
            (updates,) = fields(plain, "updates")
            return _dealt(np.array_split(_read_updates(updates, "updates"), self.problem.players))
        return _dealt([_read_updates(part, name) for name, part in read_players(plain, self.problem.players).items()])

    def plain(self, given: Array) -> Plain:
        return plain_players([part.tolist() for part in self._parts(given)])

    def drawn(self, coins: Coins) -> Array:
        return _dealt(self.problem.draw_trial(self.problem.draw_graph(coins), coins))

    def anything(self, coins: Coins) -> Array:
        raise TooManyOutcomesError

    def suspects(self, coins: Coins) -> Iterator[Array]:
        for shape in self.shapes(coins):
            # Most often a shape keeps its own order, which is the one meant to hurt.
            if not coins.integers(8):
                shape = [shape[place] for place in coins.permutation(len(shape))]
            edges = Graph.simple(self.problem.vertices, np.concatenate(shape)).edges
            if not coins.integers(8):
                edges = edges[coins.permutation(len(edges))]

            updates = np.concatenate([insertions(edges), deletions(edges[self._victims(edges, coins)])])
            ends_of_blocks = [self._distinct_edges(shape[: 1 + place]) for place in (0, coins.integers(len(shape)))]
            natural_cuts = [*ends_of_blocks, len(edges), len(updates) // 2]
            cuts = sorted(pick(natural_cuts, coins) for _ in range(self.problem.players - 1))
            yield self.tidied(_dealt(np.split(updates, cuts)))

    def mutated(self, given: Array, coins: Coins) -> Array:
        move = coins.integers(6) if len(given) else 0
        if move <= 1:
            return self.tidied(self._with_insertion(given, coins))
        block = any_block(len(given), coins)
        if move == 2:
            return _without_edges(given, block)
        if move == 3:
            return self._with_other_victim(given, coins)

        # Hand a block of updates to some player, at the start or at the end of its part.
        moved, rest = given[block].copy(), np.delete(given, block, axis=0)
        moved[:, _PLAYER] = coins.integers(self.problem.players)
        return self.tidied(np.concatenate([moved, rest] if coins.integers(2) else [rest, moved]))

    def simpler(self, given: Array) -> Iterator[Array]:
        return (_without_edges(given, block) for block in blocks(len(given)))

    def shapes(self, coins: Coins) -> Iterator[Shape]:
        return shapes(self.problem.vertices, coins, deletions=self.problem.budget > 0)

    def tidied(self, given: Array) -> Array:
        """The same updates, in an order that the problem allows."""
        return given[np.argsort(given[:, _PLAYER], kind="stable")]

    def _parts(self, given: Array) -> list[Array]:
        cuts = np.searchsorted(given[:, _PLAYER], np.arange(1, self.problem.players))
        return np.split(np.ascontiguousarray(given[:, :_PLAYER]), cuts)

    def _distinct_edges(self, shape: Shape) -> int:
        return len(Graph.simple(self.problem.vertices, np.concatenate(shape)).edges)

    def _victims(self, edges: Array, coins: Coins) -> Array:
        """Which edges to delete: those that a greedy algorithm holds, those at one vertex, or any."""
        from ...graphs.matching.hierarchy import greedy_levels

        most = min(self.problem.budget, len(edges))
        if not most:
            return np.empty(0, np.int64)
        count = most if coins.integers(3) else any_scale(1, most, coins)

        levels = pick([1, math.isqrt(count - 1) + 1, count], coins)
        level = greedy_levels(self.problem.vertices, edges, levels)
        by_level = np.argsort(level, kind="stable")
        place_in_level = np.arange(len(edges)) - np.searchsorted(level[by_level], level[by_level])
        evenly_from_levels = by_level[np.lexsort((place_in_level, level[by_level] == levels))]
        at_first_vertex = np.argsort((edges != edges[0, 0]).all(axis=1), kind="stable")
        orders = [evenly_from_levels, evenly_from_levels, at_first_vertex, coins.permutation(len(edges))]
        return pick(orders, coins)[:count]

    def _with_insertion(self, given: Array, coins: Coins) -> Array:
        edge = new_edge(given[:, :_SIGN], self.problem.vertices, coins)[0]
        row = [*edge, 1, coins.integers(self.problem.players)]
        return np.insert(given, coins.integers(len(given) + 1), row, axis=0)

    def _with_other_victim(self, given: Array, coins: Coins) -> Array:
        """Delete one more edge at the very end. If the budget is spent, take another deletion back."""
        spent = np.flatnonzero(given[:, _SIGN] < 0)
        if len(spent) and len(spent) == self.problem.budget:
            given = np.delete(given, spent[coins.integers(len(spent))], axis=0)
        # A greedy algorithm holds early edges most.
        u, v = given[any_scale(1, len(given), coins) - 1, :_SIGN]
        return np.concatenate([given, [[u, v, -1, self.problem.players - 1]]])


class MatchingInputs(StreamInputs):
    """Edges cross the problem's sides, and agree with whatever else its players are told."""

    def __init__(self, problem: Matching) -> None:
        super().__init__(problem)
        self._by_vertex = problem.dealing == "vertex"
        self._sides = problem.sides
        self._known = vars(problem.known())

    def instance(self, given: Array) -> Instance:
        instance = super().instance(given)
        edges = given[:, :_SIGN]
        within_a_side = edges[self._sides[edges[:, 0]] == self._sides[edges[:, 1]]]
        if len(within_a_side):
            raise ValueError(f"{within_a_side[0].tolist()} has both its ends on one side")
        if self._by_vertex:
            left_first = np.column_stack([self.problem.space.left_first(edges), given[:, _SIGN:]])
            if not np.array_equal(left_first, self.tidied(given)):
                raise ValueError("dealing by vertex, each left vertex's edges must come together, from one player")

        if "rs" in self._known:
            public = [self._known["rs"].reshape(-1, 2), self._known.get("shared", no_edges())]
            rs_edges = np.sort(pair_numbers(np.concatenate(public)))
            is_early = given[:, _PLAYER] < self.problem.players - 1
            if not contains(rs_edges, pair_numbers(edges[is_early])).all():
                raise ValueError("only the last player may hold edges outside the generator's Ruzsa-Szemerédi graph")
        if "shared" in self._known and not instance.truth.has_edges(self._known["shared"]).all():
            raise ValueError("the stream must hold the perfect matching that the generator makes public")
        return instance

    def shapes(self, coins: Coins) -> Iterator[Shape]:
        """A shape's even vertices go to the left side, and its odd ones to the right."""
        left, right = self.problem.space.left, self.problem.space.right
        vertex_of = np.full(2 * max(len(left), len(right)), -1)
        vertex_of[0::2][: len(left)] = left
        vertex_of[1::2][: len(right)] = right
        for shape in shapes(len(vertex_of), coins, deletions=self.problem.budget > 0):
            across = [vertex_of[block[block.sum(axis=1) % 2 == 1]] for block in shape]
            yield [block[(block >= 0).all(axis=1)] for block in across]

    def tidied(self, given: Array) -> Array:
        given = super().tidied(given)
        if not self._by_vertex:
            return given
        # Each left vertex's edges join its first one.
        edges = self.problem.space.left_first(given[:, :_SIGN])
        _, first_rows, which_vertex = np.unique(edges[:, 0], return_index=True, return_inverse=True)
        arrival = first_rows[which_vertex]
        together = np.column_stack([edges, given[:, _SIGN], given[arrival, _PLAYER]])
        return together[np.argsort(arrival, kind="stable")]


def _dealt(parts: list[Array]) -> Array:
    players = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    return np.column_stack([np.concatenate(parts), players])


def _read_updates(value: Any, name: str) -> Array:
    """Each update is [u, v, ±1], or [u, v] for an insertion."""
    if isinstance(value, list):
        value = [[*update, 1] if isinstance(update, list) and len(update) == 2 else update for update in value]
    updates = read_array(value, (None, 3), name)
    if (np.abs(updates[:, _SIGN]) != 1).any():
        raise ValueError(f"{name}: an update's third number is 1 to insert the edge, or -1 to delete it")
    return updates


def _without_edges(given: Array, block: slice) -> Array:
    """Leave out every update of the edges in this block, so that no deletion is left without its insertion."""
    numbers = pair_numbers(given[:, :_SIGN])
    return given[~np.isin(numbers, numbers[block])]


class ItemInputs(InputSpace[ItemStream, list[ItemUpdates]]):
    """An input has each player's pairs of an item and its weight. In JSON an item alone has the weight 1."""

    def instance(self, given: list[ItemUpdates]) -> Instance:
        whole = [update for part in given for update in part]
        so_far: dict[Item, int] = {}
        for item, weight in whole:
            self._check(item, weight)
            so_far[item] = so_far.get(item, 0) + weight
            if so_far[item] < 0 and self.problem.needs.no_negative_counts:
                raise ValueError(f"more of {reprlib.repr(item)} is deleted than was inserted")
        if not any(so_far.values()) or sum(abs(weight) for _, weight in whole) >= MOST_WEIGHT:
            raise ValueError("a stream must leave some item, and its weights must add up to less than 2^62")

        parts = [Items.of([item for item, _ in part], [weight for _, weight in part]) for part in given]
        return instance_of(Dealt(parts, final_counts(whole)))

    def parse(self, plain: Plain) -> list[ItemUpdates]:
        if "updates" in plain:
            (updates,) = fields(plain, "updates")
            return self._cut(self._read(updates, "updates"))
        return [self._read(part, name) for name, part in read_players(plain, self.problem.players).items()]

    def plain(self, given: list[ItemUpdates]) -> Plain:
        return plain_players([[item if weight == 1 else [item, weight] for item, weight in part] for part in given])

    def drawn(self, coins: Coins) -> list[ItemUpdates]:
        parts = self.problem.items.deal(self.problem.needs, coins).parts
        if sum(map(len, parts)) > _MOST_ITEMS:
            raise InputError(
                f"problem.items: a search is limited to streams of {_MOST_ITEMS:,} updates. Use a shorter one."
            )
        return [list(part.updates()) for part in parts]

    def anything(self, coins: Coins) -> list[ItemUpdates]:
        raise TooManyOutcomesError

    def suspects(self, coins: Coins) -> Iterator[list[ItemUpdates]]:
        """A stream in sorted order either way, one with no repeats, and one of a few items that are equally common."""
        insertions = [update for part in self.drawn(coins) for update in part if update[1] > 0]
        yield self._cut(sorted(insertions))
        yield self._cut(sorted(insertions, reverse=True))

        distinct = list(dict(insertions))
        yield self._cut([(item, 1) for item in distinct])
        few = distinct[: any_scale(1, len(distinct), coins)]
        yield self._cut([(few[place % len(few)], 1) for place in range(len(insertions))])

    def mutated(self, given: list[ItemUpdates], coins: Coins) -> list[ItemUpdates]:
        """A run of one player's updates is dropped, or all take the item of one update."""
        player = coins.integers(len(given))
        part = list(given[player])
        if part:
            block, (item, _) = any_block(len(part), coins), pick(part, coins)
            part[block] = [(item, weight) for _, weight in part[block]] if coins.integers(2) else []
        return [*given[:player], part, *given[player + 1 :]]

    def simpler(self, given: list[ItemUpdates]) -> Iterator[list[ItemUpdates]]:
        for player, part in enumerate(given):
            for block in blocks(len(part)):
                yield [*given[:player], part[: block.start] + part[block.stop :], *given[player + 1 :]]

    def _cut(self, updates: ItemUpdates) -> list[ItemUpdates]:
        return [updates[part.start : part.stop] for part in even_parts(len(updates), self.problem.players)]

    def _read(self, entries: Any, name: str) -> ItemUpdates:
        if not isinstance(entries, list) or any(isinstance(entry, list) and len(entry) != 2 for entry in entries):
            raise ValueError(f"{name} must be a list of items, or of [item, weight], not {reprlib.repr(entries)}")
        pairs = [entry if isinstance(entry, list) else (entry, 1) for entry in entries]
        are_real = self.problem.item_task.kind == "real"
        return [(float(item) if are_real and type(item) is int else item, weight) for item, weight in pairs]

    def _check(self, item: Any, weight: Any) -> None:
        task = self.problem.item_task
        if task.kind == "whole":
            read_number(item, task.universe, "an item")
        elif not (isinstance(item, str) if task.kind == "text" else isinstance(item, float) and math.isfinite(item)):
            raise ValueError(f"the problem's items are {task.kind}, and {reprlib.repr(item)} is not")
        if type(weight) is not int or weight == 0:
            raise ValueError(f"a weight is a whole number other than 0, not {reprlib.repr(weight)}")
        if weight < 0 and not task.deletions:
            raise ValueError("a negative weight needs a problem whose items have deletions")
