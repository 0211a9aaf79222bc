"""A streaming algorithm is a protocol: each player runs it on a part of the stream, and passes on its state."""

import copy
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from pydantic import Field

from ..coding.arrays import Array
from ..coding.bits import Bits
from ..coding.reader import Reader
from ..players.player import Player
from ..players.protocol import Protocol
from ..players.record import Record
from ..players.user_code.separation import own_copy
from ..problems.streams import StreamProblem
from ..streaming.algorithm import Algorithm, Task, check_algorithm, feed
from ..streaming.edges.store_graph import StoreGraph
from ..streaming.state import State, written

_USUAL_PEAK_CHECKS = 3


class Relay:
    """One player's turns at an algorithm. Each starts from a fresh memory and the bits that were written.

    Its updates are rows (u, v, ±1). The relay for items overrides the five methods at the end.
    """

    def __init__(self, me: Player, algorithm: Algorithm, task: Any, peak_checks: int = 0) -> None:
        self._me, self._algorithm, self._task = me, algorithm, task
        self._peak_checks = peak_checks

    @property
    def passes(self) -> int:
        return self._algorithm.pass_count_for(self._task)

    def resume(self, state: Reader | None) -> State:
        memory = own_copy(self._algorithm).start(self._task, self._me.public("algorithm"))
        if state is not None:
            memory.read(state)
        return memory

    def turn(self, state: Reader | None, updates: Any, *, ends_pass: bool = False) -> Bits:
        """Go on from a state, or from the start, and write the state after these updates."""
        if self._peak_checks and (moments := self._moments_to_check(updates)):
            # The message itself is read first, and not a copy, since `bit-budget` watches how far that gets.
            unread = copy.copy(state)
            self._look_for_peak(state, updates, moments)
            state = unread
        memory = self.resume(state)
        self.feed(memory, updates)
        if ends_pass:
            # The state at the end of a pass counts as space, even if the next one drops most of it.
            self._measured(memory)
            memory.next_pass()
        return self._measured(memory)

    def output(self, state: Bits) -> Any:
        return self.answer_of(self.resume(Reader(state)))

    def answer_of(self, memory: State) -> Any:
        output = memory.output()
        for name, value in memory.metrics().items():
            self._me.note(name, value)
        return self.as_answer(output)

    def _measured(self, memory: State) -> Bits:
        state = written(memory)
        self._me.note("state_bits", len(state))
        if self._peak_checks:
            self._me.note("peak_state_bits", len(state))
        self.note_more(memory)
        return state

    def _look_for_peak(self, state: Reader | None, updates: Any, moments: list[int]) -> None:
        """Write the state at some moments within a turn. A second memory does it, since writing may change one."""
        memory = self.resume(state)
        for _ in self.feed_with_pauses(memory, updates, moments):
            self._me.note("peak_state_bits", len(written(memory)))

    def _moments_to_check(self, updates: Any) -> list[int]:
        """After how many updates: at even steps, and where the stream holds the most. The end is measured anyway."""
        count, steps = len(updates), min(self._peak_checks + 1, len(updates))
        moments = {count * step // steps for step in range(1, steps)}
        if count:
            moments.add(self.fullest_moment(updates))
        return sorted(moments - {count})

    def feed(self, memory: State, updates: Array) -> None:
        feed(memory, updates)

    def feed_with_pauses(self, memory: State, updates: Array, moments: list[int]) -> Iterator[None]:
        """Pause after each of these numbers of updates, and stop at the last."""
        for start, stop in pairwise([0, *moments]):
            feed(memory, updates[start:stop])
            yield

    def fullest_moment(self, updates: Array) -> int:
        """After how many updates the insertions are furthest ahead of the deletions."""
        return int(np.cumsum(updates[:, 2]).argmax()) + 1

    def as_answer(self, output: Any) -> Array:
        return np.asarray(output, np.int64).reshape(-1, 2)

    def note_more(self, memory: State) -> None:
        """Report anything else about a state that has just been written."""


class Stream(Protocol):
    """Each player runs a streaming algorithm on its own part of the stream, and sends the algorithm's memory, called
    its state, to the next player.

    If the algorithm reads the stream more than once, the last player sends the state back to the first for the next
    pass. The metric `state_bits` is the longest state at the end of a player's part, and `peak_state_bits` also counts
    some moments within each part.

    Source: folklore.
    """

    problem = StreamProblem
    algorithm: Algorithm = Field(default_factory=StoreGraph, description="the streaming algorithm to run")
    peak_checks: int | None = Field(
        default=None,
        ge=0,
        description="how many evenly spaced moments in each player's part count towards `peak_state_bits` (3 by "
        "default; 0 turns that metric off)",
    )

    def check(self, known: Record) -> None:
        check_algorithm(self.algorithm, task_of(known))

    def relay(self, me: Player, peak_checks: int) -> Relay:
        return Relay(me, self.algorithm, task_of(me.known), peak_checks)

    async def player(self, me: Player, updates: Any) -> Any:
        relay = self.relay(me, _USUAL_PEAK_CHECKS if self.peak_checks is None else self.peak_checks)
        passes = relay.passes
        if passes > 1:
            me.note("passes", passes)

        is_last = me.index == me.players - 1
        # The players sit in a ring: the last hands the state back to the first for the next pass.
        previous = (me.index - 1) % me.players
        following = (me.index + 1) % me.players

        for pass_number in range(1, passes + 1):
            starts_the_run = me.index == 0 and pass_number == 1
            ends_the_run = is_last and pass_number == passes
            state = None if starts_the_run else await me.recv(previous)
            if ends_the_run:
                return relay.output(relay.turn(state, updates))
            me.send(following, relay.turn(state, updates, ends_pass=is_last).named("state"))


def task_of(known: Record) -> Task:
    return Task(known.answer, known.vertices, known.deletions, known.sides)
