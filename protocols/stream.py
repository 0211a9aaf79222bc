"""A streaming algorithm is a protocol: each player runs it on a part of the stream, and passes on its state."""

import copy
from itertools import pairwise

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
from ..streaming.algorithm import Algorithm, Memory, Task, check_algorithm, feed, written
from ..streaming.edges.store_graph import StoreGraph

_USUAL_PEAK_CHECKS = 3


class Relay:
    """One player's turns at an algorithm. Each starts from a fresh memory and the bits that were written."""

    def __init__(self, me: Player, algorithm: Algorithm, task: Task, peak_checks: int = 0) -> None:
        self._me, self._algorithm, self._task = me, algorithm, task
        self._peak_checks = peak_checks

    def resume(self, state: Reader | None) -> Memory:
        memory = own_copy(self._algorithm).start(self._task, self._me.public("algorithm"))
        if state is not None:
            memory.read(state)
        return memory

    def turn(self, state: Reader | None, updates: Array, *, ends_pass: bool = False) -> Bits:
        """Go on from a state, or from the start, and write the state after these updates."""
        if self._peak_checks:
            self._look_for_peak(copy.copy(state), updates)
        memory = self.resume(state)
        feed(memory, updates)
        if ends_pass:
            # The state at the end of a pass counts as space, even if the next one drops most of it.
            self._measured(memory)
            memory.next_pass()
        return self._measured(memory)

    def output(self, state: Bits) -> Array:
        memory = self.resume(Reader(state))
        edges = memory.output()
        for name, value in memory.metrics().items():
            self._me.note(name, value)
        return np.asarray(edges, np.int64).reshape(-1, 2)

    def _measured(self, memory: Memory) -> Bits:
        state = written(memory)
        self._me.note("state_bits", len(state))
        if self._peak_checks:
            self._me.note("peak_state_bits", len(state))
        return state

    def _look_for_peak(self, state: Reader | None, updates: Array) -> None:
        """Write the state at some moments within a turn. A second memory does it, since writing may change one."""
        moments = _moments_to_check(updates, self._peak_checks)
        if not moments:
            return
        memory = self.resume(state)
        for start, stop in pairwise([0, *moments]):
            feed(memory, updates[start:stop])
            self._me.note("peak_state_bits", len(written(memory)))


def _moments_to_check(updates: Array, checks: int) -> list[int]:
    """After how many updates: at even steps, and where the graph has the most edges. The end is measured anyway."""
    count, steps = len(updates), min(checks + 1, len(updates))
    moments = {count * step // steps for step in range(1, steps)}
    if count:
        moments.add(int(np.cumsum(updates[:, 2]).argmax()) + 1)
    return sorted(moments - {count})


class Stream(Protocol):
    """The players pass a streaming algorithm's state along the stream, pass after pass.

    Source: folklore.
    """

    problem = StreamProblem
    algorithm: Algorithm = Field(default_factory=StoreGraph, description="a streaming algorithm")
    peak_checks: int | None = Field(
        default=None, ge=0, description="moments in each player's part at which to measure the state; 0 for none (3)"
    )

    def check(self, known: Record) -> None:
        check_algorithm(self.algorithm, task_of(known))

    async def player(self, me: Player, updates: Array) -> Array | None:
        peak_checks = _USUAL_PEAK_CHECKS if self.peak_checks is None else self.peak_checks
        task = task_of(me.known)
        relay = Relay(me, self.algorithm, task, peak_checks)
        passes = self.algorithm.pass_count_for(task)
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
