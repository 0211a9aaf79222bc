"""One step of round elimination: a protocol for r levels becomes one for r − 1 levels, with a message fewer.

This is all that does not depend on the problem. `docs/proofs/round-elimination.md` numbers the steps.
"""

from abc import abstractmethod
from collections.abc import Iterator
from typing import Any, NamedTuple

from pydantic import Field

from ..coding.coins import Coins
from ..players.cast import Cast
from ..players.player import Player, break_rule, excuse_faults
from ..players.protocol import Protocol
from ..players.record import Record
from ..players.runtime.simulation import Simulation
from .first_message import Guess, PaddedGuess, Strings, total_bits

ALICE, BOB = 0, 1
LONGEST_GUESSED_MESSAGE = 24
_SWAPPED = {ALICE: BOB, BOB: ALICE}


def default_cap(message_bits: int) -> int:
    return 8 * 2**message_bits


class Dummy(NamedTuple):
    """An instance of the old game that is drawn in public."""

    a: Any
    """The old Alice's input."""
    b: Any
    """The old Bob's, but for his half of the target."""
    index: int
    """Which part is the target, where the new players' instance will go."""


class Redraw(NamedTuple):
    """One try at an input for the old Alice."""

    view: Any
    alice: Simulation
    said: Strings | None
    """None if she failed, or said more than the step allows."""
    accepted: bool


class EliminationStep(Protocol):
    """The new Alice plays the old Bob, and the new Bob plays the old Alice. A subclass says how inputs are made."""

    protocol: Protocol
    cap: int | None = Field(
        default=None,
        ge=1,
        description="the number of redraws before giving up (by default 8·2^s, for a message of s bits)",
    )
    message_bits: int | None = Field(
        default=None,
        ge=0,
        description="the length in bits to which the first message is padded (by default it is not padded)",
    )
    message_strings: int = Field(
        default=1, ge=0, description="with `message_bits`, the most calls of `send` that make up the first message"
    )

    @abstractmethod
    def above(self, known: Record) -> tuple[Cast, Record]:
        """The cast and the public parameters of the old game, which has one level more."""

    @abstractmethod
    def draw_dummy(self, me: Player) -> Dummy:
        """From public coins alone."""

    @abstractmethod
    def old_bobs_input(self, dummy: Dummy, a_star: Any) -> Any:
        """With the new Alice's input at the target."""

    @abstractmethod
    def old_alices_input(self, me: Player, dummy: Dummy, b_star: Any, coins: Coins) -> Any:
        """With the new Bob's input at the target, the dummy's wherever the old Bob can see, and the rest drawn anew."""

    @abstractmethod
    def copy_of(self, view: Any) -> Any:
        """An old player may write into her input, and must not spoil the dummy."""

    def late_prefix(self, dummy: Dummy) -> tuple[int, ...]:
        """What goes before the new game's late input, to make the old one's."""
        return ()

    async def alice(self, me: Player, a_star: Any) -> Any:
        dummy, guess = self.public_draw(me)
        # Step 3. She has all of the old Bob's input, and takes the guessed message as received.
        old_bob = self.start(me, BOB, self.old_bobs_input(dummy, a_star), me.private("inner"))
        for string in guess.heard:
            old_bob.hear(ALICE, string)
        return await self.play_on(me, old_bob, dummy)

    async def bob(self, me: Player, b_star: Any) -> Any:
        dummy, guess = self.public_draw(me)

        redraws = self.redraws(me, dummy, guess, b_star)
        last, tries = next(redraws), 1
        for redraw in redraws:
            last, tries = redraw, tries + 1

        me.note("tries", tries)
        me.note("give_ups", not last.accepted)
        if not last.accepted or last.said is None:
            excuse_faults(me)
        return await self.play_on(me, last.alice, dummy)

    def public_draw(self, me: Player) -> tuple[Dummy, Guess]:
        """Steps 1 and 2: a dummy instance, and what the old Alice says about it."""
        dummy = self.draw_dummy(me)
        said = self.first_message(me, self.start(me, ALICE, self.copy_of(dummy.a), me.public("her coins")))

        if self.message_bits is not None:
            me.note("misfits", said is None)
            guess = PaddedGuess.of(said or [], self.message_bits, self.message_strings, me.public("padding"))
        elif said is not None:
            guess = Guess(said, total_bits(said))
        else:
            excuse_faults(me)
            break_rule(me, "the protocol failed on a guessed message")

        bits = guess.bits
        if bits > LONGEST_GUESSED_MESSAGE and not self.cap:
            break_rule(me, f"guessing {bits:,} bits would take about 2^{bits} tries; set a cap to give up sooner")
        me.note("guessed_bits", bits)
        return dummy, guess

    def redraws(self, me: Player, dummy: Dummy, guess: Guess, b_star: Any) -> Iterator[Redraw]:
        """Step 4. With his input at the target, he redraws the rest until the old Alice says the same."""
        padding = me.private("padding")
        for attempt in range(1, (self.cap or default_cap(guess.bits)) + 1):
            view = self.old_alices_input(me, dummy, b_star, me.private(("entries", attempt)))
            old_alice = self.start(me, ALICE, view, me.private(("inner", attempt)))
            said = self.first_message(me, old_alice)
            # Among padded messages, a misfit counts as an empty one.
            is_comparable = said is not None or isinstance(guess, PaddedGuess)
            accepted = is_comparable and guess.accepts(said or [], padding)
            yield Redraw(view, old_alice, said, accepted)
            if accepted:
                return

    def start(self, me: Player, seat: int, view: Any, private: Coins) -> Simulation:
        """One of the old players, run until it first waits."""
        cast, known = self.above(me.known)
        return Simulation(self.protocol, cast, seat, known, view, me.public("inner"), private)

    def first_message(self, me: Player, old_alice: Simulation) -> Strings | None:
        """None for a misfit: an earlier step's guess made her fail, or the message is not of the stated size."""
        if old_alice.has_failed and isinstance(self.protocol, EliminationStep):
            return None
        old_alice.raise_if_failed()

        said = old_alice.sent()
        if self.message_bits is None:
            return said
        is_too_long = total_bits(said) > self.message_bits or len(said) > self.message_strings
        # If she is to speak again, Bob would take strings that are pure padding for her next message.
        is_too_short = 0 < len(said) < self.message_strings and len(me.known.k) >= 2
        return None if is_too_long or is_too_short else said

    async def play_on(self, me: Player, old: Simulation, dummy: Dummy) -> Any:
        """Step 5. Go on from the second message."""
        return await old.play_on(me, _SWAPPED, self.late_prefix(dummy), most_rounds=len(me.known.k))
