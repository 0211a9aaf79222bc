"""What a protocol's transcript reveals, by listing inputs and coins."""

import math
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from ..._errors import InputError
from ...coding.coins import Coins
from ...coding.enumeration import Tape, TooManyOutcomesError, outcomes, outcomes_given_public
from ...lowerbounds.common.information import Joint
from ...players.runtime.enumeration import MOST_OUTCOMES, ListedInput, converse, listed_inputs, seat_inputs
from ..configs import catalogue
from ..configs.points import PointSpec
from ..measures.results import Document
from ..running.runner import Progress
from .information_intervals import Draws, Term
from .one_process import in_one_process
from .staircase import Staircase, measure_staircase

_LEAST_SAMPLES = 2
_MOST_DRAWS = 256
_MOST_REPEATS = 32
_DRAWS_TO_A_REPEAT = 4
_SAMPLED_RUNS = 20_000
_NEGLIGIBLE_BITS = 0.25
_ROUNDING_ERROR = 1e-9
_ALICE_TO_BOB = (0, 1)
_INTERNAL = [Term(about=[0], given=[1]), Term(about=[1], given=[0])]

Values = dict[Hashable, Any]
"""The variables of one run, by name. A player's input is named by its seat."""


@dataclass(frozen=True)
class Information(Document):
    """What a protocol's transcript reveals. Entropy and information are in bits, and given the public coins.

    Where the inputs cannot be listed, `staircase` is the only figure, and the others are None.

    Attributes
    ----------
    problem, protocol : dict
        Their names and parameters.
    exact : bool
        Whether every outcome was listed. Otherwise some coins were sampled, and every figure is an estimate.
    method : str
        What was listed and what was sampled, in words.
    success : float or None
        The probability that the output is correct.
    bits : float or None
        The mean length of the transcript.
    entropy : float or None
        The entropy of the transcript.
    external : float or None
        What the transcript tells an onlooker about the inputs.
    internal : float or None
        What it tells each player about the other's input, summed. For two-party problems only.
    chain_rule : list of dict or None
        For a one-way protocol for `eai`: what the message says about each bit, and what Fano's inequality demands.
    direct_product : dict or None
        For a one-way protocol for `ur-nfold`: the figures of each instance, given that all were solved.
        Both are left out if private coins were sampled.
    intervals : dict or None
        If coins were sampled: a `[low, high]` for each of `success`, `entropy`, `external` and `internal`, which holds
        the truth with probability at least 99%, bias included. The entropy's `high` is None.
    bias_limits : dict or None
        If coins were sampled: the most by which bias has raised `external` and `internal`, with that confidence. It is
        the estimate less its `low`, or 0 if only public coins were sampled, since that brings no bias.
    staircase : Staircase or None
        For `ahm` at two levels or more: what Bob's first message says about each special entry.
    """

    problem: dict[str, Any]
    protocol: dict[str, Any]
    exact: bool
    method: str
    success: float | None = None
    bits: float | None = None
    entropy: float | None = None
    external: float | None = None
    internal: float | None = None
    chain_rule: list[dict[str, float]] | None = None
    direct_product: dict[str, Any] | None = None
    intervals: dict[str, list[Any]] | None = None
    bias_limits: dict[str, float] | None = None
    staircase: Staircase | None = None


def analyse(point_spec: PointSpec, staircase_runs: int, progress: Progress | None) -> Information:
    problem, cast = point_spec.problem, point_spec.problem.cast()
    with in_one_process(point_spec, lists_coins=True):
        try:
            inputs = listed_inputs(problem)
        except TooManyOutcomesError:
            inputs = None
        if inputs is None:
            return _staircase_alone(point_spec, staircase_runs, progress)
        joint, draws = _joint(point_spec, inputs)

    terms = {"external": [Term(about=list(range(cast.size)))]}
    if cast.model == "two-party":
        terms["internal"] = _INTERNAL
    figures = {name: _information(joint, terms[name]) for name in terms}

    entry = catalogue.entry_of(type(problem))
    chain_rule = direct_product = None
    # We have no bound on the bias of these figures.
    private_coins_are_listed = draws is None or draws.repeats is None
    if entry and private_coins_are_listed and _is_one_way(joint):
        if entry.chain_rule:
            chain_rule = catalogue.load(entry.chain_rule)(problem, joint)
        if entry.direct_product:
            direct_product = catalogue.load(entry.direct_product)(problem, joint)

    result = Information(
        problem=point_spec.problem_description,
        protocol=point_spec.protocol_description,
        exact=draws is None,
        method=_method(joint, draws),
        success=joint.mean("success"),
        bits=joint.mean("bits"),
        entropy=joint.entropy(["transcript"], ["public"]),
        external=figures["external"],
        internal=figures.get("internal"),
        chain_rule=chain_rule,
        direct_product=direct_product,
    )
    return result if draws is None else _with_intervals(result, draws, terms, figures)


def _staircase_alone(point_spec: PointSpec, runs: int, progress: Progress | None) -> Information:
    """All that can be found without a list of the inputs. Raises InputError if the problem has no staircase."""
    cannot_list = f"The inputs cannot be listed within the limit of {MOST_OUTCOMES:,} outcomes"
    entry = catalogue.entry_of(type(point_spec.problem))
    argument = None
    if entry and entry.staircase:
        argument = catalogue.load(entry.staircase)(point_spec.problem, point_spec.protocol)
    if not argument or not argument.parts:
        raise InputError(f"{cannot_list}. Try a smaller instance.")

    return Information(
        problem=point_spec.problem_description,
        protocol=point_spec.protocol_description,
        exact=False,
        method=f"{cannot_list}, so only the staircase was measured.",
        staircase=measure_staircase(argument, point_spec.settings.seed, runs, progress),
    )


def _information(joint: Joint, terms: list[Term]) -> float:
    return sum(joint.information(["transcript"], term.about, [*term.given, "public"]) for term in terms)


def _method(joint: Joint, draws: Draws | None) -> str:
    if draws is None:
        return f"Exact: all {len(joint.outcomes):,} outcomes of the inputs and coins were listed."
    public = f"Sampled: {len(draws.joints)} draws of the public coins"
    if draws.repeats is None:
        return f"{public}, with inputs and private coins listed for each."
    if draws.uses_public_coins:
        return f"{public}, and under each, {len(draws.repeats[0])} draws of the private coins per input."
    return f"Sampled: {sum(map(len, draws.repeats)):,} draws of the private coins for each input."


def _with_intervals(
    result: Information, draws: Draws, terms: dict[str, list[Term]], figures: dict[str, float]
) -> Information:
    """Raises InputError if most of the external information could be bias."""
    intervals: dict[str, list[Any]] = {"success": draws.success_interval(), "entropy": [draws.least_entropy(), None]}
    bias_limits = {}
    for name, figure in figures.items():
        low, high = draws.information_interval(terms[name])
        intervals[name] = [low, high]
        bias_limits[name] = 0.0 if draws.repeats is None else max(figure - low, 0.0)

    negligible = _NEGLIGIBLE_BITS * min(draws.most_information(terms["external"]), 1)
    if bias_limits["external"] > max(figures["external"] / 2, negligible):
        low, high = intervals["external"]
        raise InputError(
            f"The private coins cannot be listed in {MOST_OUTCOMES:,} outcomes, and too few could be sampled to tell "
            f"information from noise: the external information could be anything from {low:.2f} to {high:.2f} bits. "
            "Try a smaller instance or shorter messages, or draw fewer private coins, with `bits` or `integers`."
        )
    return replace(result, intervals=intervals, bias_limits=bias_limits)


def _is_one_way(joint: Joint) -> bool:
    links_used = set()
    for _, values in joint.outcomes:
        links_used.update(link for link, _messages in values["transcript"])
    return links_used <= {_ALICE_TO_BOB}


class _Runs:
    """Plays the protocol on any of the problem's listed inputs, with any coins."""

    def __init__(self, point_spec: PointSpec, inputs: list[ListedInput]) -> None:
        self.inputs = inputs
        total = math.fsum(listed.probability for listed in self.inputs)
        if abs(total - 1) > _ROUNDING_ERROR:
            raise InputError("The probabilities of the problem's inputs do not add up to 1. Mend its method `inputs`.")

        self._protocol = point_spec.protocol
        self._by_seat = [seat_inputs(point_spec.problem.cast(), listed.instance) for listed in self.inputs]

    def play(self, place: int, public: Coins, private: Coins) -> Values:
        """One run, on the input at this place in the list."""
        listed = self.inputs[place]
        conversation = converse(listed.problem, self._protocol, listed.instance, public, private)
        return {
            **dict(enumerate(self._by_seat[place])),
            "transcript": conversation.transcript,
            "success": conversation.success,
            "bits": conversation.bits,
            "instance": listed.instance,
            # Places are chosen uniformly, so this factor restores the input's true probability.
            "weight": listed.probability * len(self.inputs),
        }

    def play_from_tape(self, tape: Tape, public: Coins) -> Values:
        """One run, in which the tape chooses the input and the private coins."""
        place = tape.coins("inputs").integers(len(self.inputs))
        return self.play(place, public, tape.coins("private"))


def _joint(point_spec: PointSpec, inputs: list[ListedInput]) -> tuple[Joint, Draws | None]:
    """The distribution of the runs, and the draws that it came from, if any. We list as much as can be listed."""
    runs = _Runs(point_spec, inputs)
    with suppress(TooManyOutcomesError):
        return _list_all_coins(runs), None

    draws = _sample(runs, Coins.seeded(point_spec.settings.seed))
    return Joint.mixture(draws.joints), draws


def _sample(runs: _Runs, root: Coins) -> Draws:
    with suppress(TooManyOutcomesError):
        return _sample_public_coins(runs, root)
    with suppress(TooManyOutcomesError):
        return _sample_private_coins(runs, root, uses_public_coins=False)
    return _sample_private_coins(runs, root, uses_public_coins=True)


def _list_all_coins(runs: _Runs) -> Joint:
    def play(tape: Tape) -> Values:
        return runs.play_from_tape(tape, tape.coins("public"))

    listed = outcomes_given_public(play, MOST_OUTCOMES)
    return Joint(_outcome(share, public, values) for share, public, values in listed)


def _sample_public_coins(runs: _Runs, root: Coins) -> Draws:
    # A trial list shows how many we can afford. It is not used, since a count that depends on a draw would bias it.
    runs_each = len(_list_private_coins(runs, root, "trial").outcomes)
    return Draws([_list_private_coins(runs, root, draw) for draw in range(_affordable_draws(runs_each))])


def _list_private_coins(runs: _Runs, root: Coins, draw: int | str) -> Joint:
    """All inputs and private coins, under one draw of the public coins."""

    def play(tape: Tape) -> Values:
        return runs.play_from_tape(tape, root.child(draw))

    return Joint(_outcome(share, draw, values) for share, values in outcomes(play, MOST_OUTCOMES))


def _sample_private_coins(runs: _Runs, root: Coins, *, uses_public_coins: bool) -> Draws:
    """Without `uses_public_coins`, raises TooManyOutcomesError if a player does use one."""
    inputs = len(runs.inputs)
    # More repeats lessen the bias, and more draws lessen the error of chance.
    balanced = math.isqrt(_SAMPLED_RUNS // inputs // _DRAWS_TO_A_REPEAT)
    repeats_each = min(max(balanced, _LEAST_SAMPLES), _MOST_REPEATS)

    def play_every_input(draw: int, repeat: int) -> Joint:
        weighted = []
        for place in range(inputs):
            public = root.child(draw) if uses_public_coins else Tape([], limit=1).coins("public")
            values = runs.play(place, public, root.child((draw, repeat, place)))
            weighted.append(_outcome(1 / inputs, draw if uses_public_coins else None, values))
        return Joint(weighted)

    draws = range(_affordable_draws(runs_each=inputs * repeats_each))
    repeats = [[play_every_input(draw, repeat) for repeat in range(repeats_each)] for draw in draws]
    return Draws([Joint.mixture(of_draw) for of_draw in repeats], repeats, uses_public_coins)


def _outcome(share: float, public: Hashable, values: Values) -> tuple[float, Values]:
    """A run as `Joint` takes it: its probability, and its variables with the public coins among them."""
    return share * values["weight"], {**values, "public": public}


def _affordable_draws(runs_each: int) -> int:
    return min(max(_SAMPLED_RUNS // runs_each, _LEAST_SAMPLES), _MOST_DRAWS)
