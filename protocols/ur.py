"""Protocols for UR^C. A Bob who finds nothing names element 0."""

import math
from typing import TYPE_CHECKING, ClassVar

import numpy as np
from pydantic import Field

from ..coding.arrays import Array, Rows, contains
from ..coding.bits import width_for
from ..coding.writer import Writer
from ..players.cast import Cast
from ..players.player import Player
from ..players.protocol import Protocol, check_protocol
from ..players.record import Record
from ..players.runtime.simulation import Simulation
from ..problems.ur import NFoldUniversalRelation, UniversalRelation

if TYPE_CHECKING:
    from ..coding.sketches.ring_sketch import RingSketches
    from ..coding.sketches.samplers import Samplers
    from ..coding.sketches.shuffle import Shuffle


def first_outside(candidates: Array, t: Array) -> int:
    """The first candidate that is not in T, or 0 if there is none."""
    outside = candidates[~contains(t, candidates)]
    return int(outside[0]) if len(outside) else 0


class SendAll(Protocol):
    """Alice sends her whole set S, and Bob names its least element outside T.

    Source: a baseline.
    """

    problem = UniversalRelation

    async def alice(self, me: Player, s: Array) -> None:
        me.send("bob", Writer().subset(me.known.universe, s, name="S"))

    async def bob(self, me: Player, t: Array) -> int:
        message = await me.recv("alice")
        s = message.subset(me.known.universe)
        return first_outside(s, t)


class L0Sampler(Protocol):
    """Alice sends a short summary of S, from which Bob subtracts T. His answer is a uniformly random element of S∖T,
    which makes the summary an ℓ₀-sampler.

    A hash function puts each element on a level, where level l has probability 2^−(l+1), and Alice sends the XOR of
    each level. Bob can read an element that is alone on its level. This fails with probability at most about 1/3, so
    she repeats it about log₃(1/δ) times, where δ is `delta`. A Bob who finds nothing names 0.

    Source: folklore (ℓ₀-sampling by geometric levels). Support finding is defined in Appendix A of Nelson and Yu,
    "Optimal Lower Bounds for Distributed and Streaming Spanning Forest Computation".
    """

    problem = UniversalRelation
    delta: float = Field(
        default=0.01, ge=1e-12, lt=1, description="the largest probability of failure allowed, on any input"
    )

    async def alice(self, me: Player, s: Array) -> None:
        me.send("bob", self.sampler(me, s).encode().named("sketch of S"))

    async def bob(self, me: Player, t: Array) -> int:
        sampler = self.sampler(me, t)
        # The sketch is linear over GF(2), so adding hers to his leaves that of S∖T.
        sampler.read(await me.recv("alice"))
        samples = sampler.samples()
        return first_outside(samples[samples >= 0], t)

    def sampler(self, me: Player, members: Array) -> "Samplers":
        """A tenth of delta is for noise that passes for an element, and the rest for columns that all fail."""
        from ..coding.sketches.samplers import Samplers

        sampler = Samplers(1, me.known.universe, me.public("sketch"), miss=0.9 * self.delta, mistake=0.1 * self.delta)
        sampler.toggle(np.zeros(len(members), np.int64), members)
        return sampler


class Syndromes(Protocol):
    """The players shuffle the universe and cut it into rings of doubling size. For each ring Alice sends a few sums of
    powers, from which Bob can decode S∖T there if it has few elements.

    Ring m is the positions from 2^m to 2^(m+1) − 1. Its t power sums, of m bits each, are the syndromes of a BCH code,
    and determine any set of at most t positions. Bob decodes the first ring that meets S∖T, which fails only if it
    holds more than t elements. If this ring and the earlier ones hold c elements, then all lie in this one with
    probability at most 2^−c. So t = ⌈log₂(1/δ)⌉ is enough, where δ is `delta`. A Bob who finds nothing names 0.

    The first few positions, where sums would save little or nothing, are instead sent as one bit each, which says
    whether the position is in S. So is the first position of each ring, which counts as 0 and so adds nothing to a sum.
    Bob looks at these bits before he decodes any ring.

    Source: this project's own construction, from BCH syndromes. For the cost of UR^C, see Kapralov, Nelson,
    Pachocki, Wang, Woodruff and Yahyazadeh, "Optimal lower bounds for universal relation, and for samplers and
    finding duplicates in streams".
    """

    problem = UniversalRelation
    delta: float = Field(
        default=0.01, ge=1e-12, lt=1, description="the largest probability of failure allowed, on any input"
    )

    async def alice(self, me: Player, s: Array) -> None:
        me.send("bob", self.sketch(me, s).write(Writer()))

    async def bob(self, me: Player, t: Array) -> int:
        sketch = self.sketch(me, t)
        sketch.read(await me.recv("alice"))  # the sums of T cancel, which leaves those of S∖T
        place = sketch.one_place(0)
        if place is None:
            return 0
        (element,) = self.shuffle(me).backward(np.array([place]))
        return int(element)

    def sketch(self, me: Player, members: Array) -> "RingSketches":
        from ..coding.sketches.ring_sketch import RingSketches

        sums_a_ring = math.ceil(math.log2(1 / self.delta))
        sketch = RingSketches(1, width_for(me.known.universe), capacity=sums_a_ring)
        sketch.toggle(Rows.of([self.shuffle(me).forward(members)]))
        return sketch

    def shuffle(self, me: Player) -> "Shuffle":
        from ..coding.sketches.shuffle import Shuffle

        return Shuffle(width_for(me.known.universe), me.public("shuffle"))


class Repeat(Protocol):
    """The players run a protocol for `ur` on each of the n instances separately. To fail with probability at most δ in
    all, give that protocol a failure probability of δ/n.

    Source: a baseline.
    """

    problem = NFoldUniversalRelation
    inner_problem: ClassVar = UniversalRelation
    protocol: Protocol = Field(default_factory=Syndromes, description="the protocol for `ur` that solves each instance")

    def check(self, known: Record) -> None:
        check_protocol(self.protocol, Cast.two_party(), Record(universe=known.universe))

    async def player(self, me: Player, sets: Rows) -> list[int]:
        cast = Cast.two_party()
        known = Record(universe=me.known.universe)
        same_seats = {0: 0, 1: 1}

        answers = []
        for i, members in enumerate(sets):
            inner = Simulation(self.protocol, cast, me.index, known, members, me.public(i), me.private(i))
            answers.append(await inner.play_on(me, same_seats))
        return answers


class OneElement(Protocol):
    """Alice sends one random element of S, and Bob repeats it. He is right if it lies outside T.

    Source: a baseline.
    """

    problem = UniversalRelation

    async def alice(self, me: Player, s: Array) -> None:
        element = s[me.private("choice").integers(len(s))]
        me.send("bob", Writer().uint(element, width_for(me.known.universe), name="element"))

    async def bob(self, me: Player, t: Array) -> int:
        message = await me.recv("alice")
        return message.uint(width_for(me.known.universe))
