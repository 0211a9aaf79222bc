"""Appendix B of Nelson and Yu: one message for UR^C helps to encode all of S.

The encoder asks Bob again and again about one message, for a growing T. Each element that he finds is
one fewer to write down. S cannot be written in under log₂ C(U, m) bits, so the message paid for them.

For an ordinary protocol T starts empty. For the θ-protocol of Lemma 3 it starts from T₀, the set that the message was
drawn for, as in the proof of Lemma 5.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .._errors import InputError
from ..coding.arrays import Array
from ..coding.bits import Bits, width_for
from ..coding.coins import Coins
from ..coding.nested_sets import NestedSets
from ..coding.reader import Reader
from ..coding.sketches.shuffle import Shuffle
from ..coding.subsets import log2_binomial
from ..coding.writer import Writer
from ..lowerbounds.ur import certified_bits
from ..players.cast import Cast
from ..players.problem import Instance
from ..players.protocol import Protocol
from ..players.record import Record
from ..players.runtime.simulation import Simulation
from ..problems.ur import UniversalRelation
from .arguments import CompressionArgument, CompressionTrial, ExactFigure
from .ur_direct_product import ViaDirectProduct
from .ur_theta_protocol import draw_from, listed_pairs

_ALICE, _BOB = 0, 1
_ELEMENT_BITS = 32  # enough for the largest universe
_EMPTY = np.empty(0, np.int64)
_MEANINGS = {
    "theta": "θ = I(M; T | S)",
    "divergence": "divergence of D′ from D",
    "error": "error",
    "information": "I(M; S | T)",
}


@dataclass(frozen=True)
class Encoding:
    written: Bits
    message_bits: int
    recovered: int
    questions: int


@dataclass(frozen=True)
class SetCodec:
    """Writes S as T₀, Alice's message, a flag for each of Bob's answers, and the elements that he did not find."""

    protocol: Protocol
    sets: NestedSets
    public: Coins
    writes_t0: bool = False
    """Otherwise T₀ must be empty."""

    def alices_message(self, s: Array, private: Coins) -> list[Bits]:
        alice = self._player(_ALICE, s, private)
        alice.raise_if_failed()
        if alice.actor.waiting_for is not None:
            raise InputError("The compression argument needs a one-way protocol, but Alice waits for Bob.")
        return alice.sent()

    def encode(self, s: Array, t0: Array, message: list[Bits]) -> Encoding:
        writer, sizes = Writer(), self.sets.subset_sizes
        if self.writes_t0:
            writer.uint(sizes.index(len(t0)), width_for(len(sizes)))
            writer.subset(self.sets.universe, t0, size_known=True)
        writer.gamma(len(message))
        for part in message:
            writer.delta(len(part)).bits(part)

        members = set(s.tolist())

        def accept(answer: object, t: set[int]) -> bool:
            is_new = isinstance(answer, int | np.integer) and answer in members and answer not in t
            writer.bit(is_new)
            return is_new

        found = self._grow(t0, message, s, accept)
        rest = np.array(sorted(members - found - set(t0.tolist())), np.int64)
        # The rest are numbered among the elements outside T₀.
        writer.subset(self.sets.universe - len(t0), rest - np.searchsorted(t0, rest), size_known=True)
        return Encoding(writer.finish(), sum(map(len, message)), len(found), len(self._sizes_from(t0)))

    def decode(self, written: Bits) -> Array:
        reader, sizes, t0 = Reader(written), self.sets.subset_sizes, _EMPTY
        if self.writes_t0:
            t0 = reader.subset(self.sets.universe, sizes[reader.uint(width_for(len(sizes)))])
        message = [reader.bits(reader.delta()) for _ in range(reader.gamma())]
        flags = list(reader.bits(len(self._sizes_from(t0))))

        places = reader.subset(self.sets.universe - len(t0), self.sets.size - len(t0) - sum(flags))
        outside_below_each = t0 - np.arange(len(t0))
        rest = places + np.searchsorted(outside_below_each, places, side="right")

        def accept(answer: object, t: set[int]) -> bool:
            return bool(flags.pop(0))

        found = self._grow(t0, message, rest, accept)
        return np.array(sorted([*t0, *rest, *found]))

    def _sizes_from(self, t0: Array) -> list[int]:
        return [size for size in self.sets.subset_sizes if size >= len(t0)]

    def _grow(
        self, t0: Array, message: list[Bits], fillers: Array, accept: Callable[[object, set[int]], bool]
    ) -> set[int]:
        """Step 5: ask Bob about a growing T, and return the answers that were accepted.

        Between questions, T is filled up to its next size from `fillers`, in a public order. An element that
        is used so is never found later. The decoder therefore holds all of those, and builds the same T.
        """
        ranks = Shuffle(_ELEMENT_BITS, self.public.child("order")).forward(fillers)
        in_order = iter(fillers[np.argsort(ranks)].tolist())

        t: set[int] = set(t0.tolist())
        found: set[int] = set()
        for step, size in enumerate(self._sizes_from(t0)):
            while len(t) < size:
                t.add(next(in_order))

            bob = self._player(_BOB, np.array(sorted(t), np.int64), self.public.child(("bob", step)))
            for part in message:
                bob.hear(_ALICE, part)
            answer = bob.output()
            if accept(answer, t):
                t.add(int(answer))
                found.add(int(answer))
        return found

    def _player(self, seat: int, members: Array, private: Coins) -> Simulation:
        known = Record(universe=self.sets.universe)
        return Simulation(self.protocol, Cast.two_party(), seat, known, members, self.public.child("inner"), private)


def set_compression(problem: UniversalRelation, protocol: Protocol) -> CompressionArgument:
    """The argument that suits the protocol."""
    if isinstance(protocol, ViaDirectProduct):
        return ThetaCompression(problem, protocol)
    return SetCompression(problem, protocol)


class SetCompression(CompressionArgument):
    """`SetCodec` with T₀ empty, in the form that the analysis `compress` asks for."""

    def __init__(self, problem: UniversalRelation, protocol: Protocol) -> None:
        self._protocol = protocol
        self._sets = problem.hard_sets(problem.sets.size)
        questions = len(self._sets.subset_sizes)
        self.statement = (
            f"Bob was asked {questions} times about one message. Let U be the size of the universe, and m that of S. "
            "If he finds a elements, the message carried log₂ C(U, m) − log₂ C(U, m − a) bits on average, "
            "less one for each question (Nelson and Yu, Appendix B)."
        )

    def run_trial(self, instance: Instance, public: Coins, private: Coins) -> CompressionTrial:
        s, codec = instance.inputs["alice"], SetCodec(self._protocol, self._sets, public)
        return _round_trip(codec, s, _EMPTY, codec.alices_message(s.copy(), private))


class ThetaCompression(CompressionArgument):
    """Lemma 5, on the θ-protocol itself. The encoder holds both sets, so it can draw the message as Lemma 3 does."""

    statement = (
        'The lemmas and claims named here are those of Nelson and Yu, "Optimal Lower Bounds for Distributed and '
        'Streaming Spanning Forest Computation". '
        "Alice's set S, Bob's first set T₀ and the message M were drawn from the θ-protocol of their Lemma 3, in which "
        "M may depend on T₀. Bob was asked at each size from |T₀| up. Let U be the size of the universe, and m that "
        "of S. If he finds a elements, I(M; S | T) is at least the mean of log₂ C(U − |T₀|, m − |T₀|) − "
        "log₂ C(U − |T₀|, m − |T₀| − a), less one bit for each question and less the divergence "
        "(their Lemma 5). The trials estimate that mean, so by chance it can exceed the exact figure."
    )

    def __init__(self, problem: UniversalRelation, protocol: ViaDirectProduct) -> None:
        if problem.sets != protocol.nfold.sets:
            raise InputError("protocol.nfold: it draws other sizes of S or T than the problem. Give both the same.")
        self._protocol, self._sets = protocol, problem.sets

    def run_trial(self, instance: Instance, public: Coins, private: Coins) -> CompressionTrial:
        """The inputs come from the lemma's D′, so the problem's own are not used."""
        chosen = self._protocol.lemma.chosen
        s, t0, number, _ = draw_from(chosen.weights, private.child("θ-protocol"))
        codec = SetCodec(self._protocol, self._sets, public, writes_t0=True)
        trial = _round_trip(codec, np.array(s), np.array(t0, np.int64), [self._protocol.written(number)])
        # Claim 1: under D′, S may be that much less uncertain given T₀.
        return trial._replace(certified_bits=trial.certified_bits - chosen.figures.divergence)

    def exact_figures(self) -> list[ExactFigure]:
        lemma = self._protocol.lemma
        figures = [ExactFigure("nfold_success", "success p of the n-fold protocol", lemma.success)]
        for name, meaning in _MEANINGS.items():
            mean, limit = getattr(lemma.means, name), getattr(lemma.limits, name)
            figures.append(ExactFigure(f"mean_{name}", f"Lemma 3: {meaning}, mean over (i, g, h, r)", mean, limit))
        for name, meaning in _MEANINGS.items():
            value, mean = getattr(lemma.chosen.figures, name), getattr(lemma.means, name)
            figures.append(ExactFigure(name, f"Lemma 3: {meaning}, for the one chosen", value, len(_MEANINGS) * mean))
        return [*figures, self._claim_1(), self._claim_2()]

    def _claim_1(self) -> ExactFigure:
        chosen, universe, size = self._protocol.lemma.chosen, self._sets.universe, self._sets.size
        left_open = math.fsum(
            share * log2_binomial(universe - len(values["t"]), size - len(values["t"]))
            for share, values in chosen.joint.outcomes
        )
        limit = chosen.figures.divergence + log2_binomial(universe, size) - left_open
        return ExactFigure("claim_1", "Claim 1: I(S; T)", chosen.joint.information(["s"], ["t"]), limit)

    def _claim_2(self) -> ExactFigure:
        chosen = self._protocol.lemma.chosen
        sets_of_alice = math.comb(self._sets.universe, self._sets.size)
        error = 0.0
        law_of_s = chosen.joint.marginal(["s"])
        for (s, t), chance in listed_pairs(self._sets).items():
            messages = chosen.messages(s)
            failure = (
                sum(weight * chosen.failure(s, t, number) for number, weight in messages.items()) / messages.total()
            )
            chance_of_t_given_s = float(chance * sets_of_alice)
            error += law_of_s.get((s,), 0) * chance_of_t_given_s * failure
        return ExactFigure("claim_2", "Claim 2: error on a new T, with the message for T₀", error, chosen.failure_limit)


def _round_trip(codec: SetCodec, s: Array, t0: Array, message: list[Bits]) -> CompressionTrial:
    encoding = codec.encode(s.copy(), t0, message)
    universe, size = codec.sets.universe - len(t0), codec.sets.size - len(t0)
    return CompressionTrial(
        decoded=np.array_equal(codec.decode(encoding.written), s),
        recovered=encoding.recovered,
        certified_bits=certified_bits(universe, size, encoding.recovered, encoding.questions),
        message_bits=encoding.message_bits,
        written_bits=len(encoding.written),
    )
