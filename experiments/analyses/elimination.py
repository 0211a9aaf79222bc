"""Run round elimination from r levels down to none, and set each loss beside what the proof allows."""

import logging
import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from ..._errors import InputError
from ...lowerbounds.common.elimination import cap_loss, messages_from_alice_on, takes_turns
from ...reductions.arguments import EliminationArgument
from ...reductions.elimination import LONGEST_GUESSED_MESSAGE, default_cap
from ..configs import catalogue
from ..configs.points import PointSpec
from ..measures.results import Document, Rate
from ..measures.statistics import exact_rate, lower_limit, upper_limit
from ..measures.summary import FALSE_ALARM
from ..measures.tally import Tally
from ..running.executors import BatchExecutor
from ..running.runner import Progress, measure
from . import elimination_words as words
from .one_process import kept_apart

_log = logging.getLogger("commbits")
_DEFAULT_TRIALS = 1000
_MANY_TRIES = 1_000_000

Size = tuple[int, int]
"""Of one message: the most bits that it had in any trial, and the most strings."""


@dataclass(frozen=True)
class Step:
    """The protocol for one level. All but the first were made from the step before.

    The fields from `loss` on describe how it was made, so they are zero in the first step.

    Attributes
    ----------
    level : int
        How many levels its problem has.
    messages : int
        The most rounds that it took in any trial.
    success : Rate
        The share of trials in which it was right.
    information : float or None
        What its first message says about the target, in bits, where that can be enumerated.
    information_limit : float or None
        The lemma's limit on that: s/k for `indexed`, and s/w² for `ahm`. None at level 0.
    verdict : str
        The outcome of the step, in words.
    loss : float
        The success of the step before, less this one's.
    allowed_loss : float
        The most loss that the proof allows, apart from giving up.
    give_ups : float
        The share of trials in which no redraw gave the guessed message.
    guessed_bits : int
        The length s of the message that was guessed: the longest that the given protocol sent in that round.
    tries : float
        The mean number of redraws.
    violated : bool
        Whether the loss exceeds `allowed_loss`, plus the lesser of `give_ups` and `cap_loss`, by more than chance
        explains. In the first step it is whether success so exceeds `success_limit`. The last step is also held
        against `silent_success`.
    cap_loss : float or None
        The cap's term, 2^s/(e·cap): the most that give-ups can cost. None if the lemma does not cover the protocol.
    """

    level: int
    messages: int
    success: Rate
    information: float | None
    information_limit: float | None
    verdict: str
    loss: float = 0.0
    allowed_loss: float = 0.0
    give_ups: float = 0.0
    guessed_bits: int = 0
    tries: float = 0.0
    violated: bool = False
    cap_loss: float | None = 0.0


@dataclass(frozen=True)
class Elimination(Document):
    """Round elimination on one protocol, from all its levels down to none.

    Attributes
    ----------
    problem, protocol : dict
        The names and parameters of those that were given.
    trials : int
        How many trials each step played.
    steps : list of Step
        The protocol as given, and then one step for each level that was removed.
    conclusion : str
        What the proof rules out at these sizes, in words.
    success_limit : float or None
        The most success that any protocol with messages this short can reach. It is 1 if nothing is ruled out. It is
        None if `silent_success` is, or if the lemma does not cover the way in which the protocol takes turns.
    silent_success : float or None
        The most success at level 0 with no messages, where that is known.
    """

    problem: dict[str, Any]
    protocol: dict[str, Any]
    trials: int
    steps: list[Step]
    conclusion: str
    success_limit: float | None = None
    silent_success: float | None = None

    @property
    def violated(self) -> bool:
        """Whether some step lost more than the proof allows, which means a bug or a leak."""
        return any(step.violated for step in self.steps)


def argument_for(point_spec: PointSpec) -> EliminationArgument[Any]:
    entry = catalogue.entry_of(type(point_spec.problem))
    if not entry or not entry.elimination:
        covered = " or ".join(name for name, other in catalogue.PROBLEMS.items() if other.elimination)
        name = point_spec.problem_description["name"]
        raise InputError(
            f"Round elimination needs the problem {covered}, not {name}. See the example eliminate-pointers."
        )
    return catalogue.load(entry.elimination)(point_spec.problem)


def eliminate(
    point_spec: PointSpec, cap: int | None, executor: BatchExecutor, progress: Progress | None
) -> tuple[Elimination, list[PointSpec]]:
    """The result, and the problem and protocol of each of its steps."""
    argument = argument_for(point_spec)
    argument.check()
    levels, silent = argument.levels, argument.silent_success

    trials = point_spec.settings.trials or _DEFAULT_TRIALS
    # Steps are compared trial for trial, so no rule may stop one early.
    settings = point_spec.settings.model_copy(
        update={"trials": trials, "max_failures": None, "half_width": None, "max_seconds": None}
    )
    given = replace(point_spec, settings=settings)

    def measure_part(part: list[PointSpec], done_before: int) -> list[Tally]:
        def report(done: int, _planned: int) -> None:
            if progress:
                progress(done_before + done, (levels + 1) * trials)

        return measure(part, executor, None, report)

    # Only a run of the given protocol shows whether its messages are few and short enough to guess.
    tallies = measure_part([given], done_before=0)
    _check_feasible(tallies[0], levels, cap)
    is_covered = takes_turns(tallies[0].conduct)
    point_specs = _chain(given, cap, _sizes(tallies[0], levels) if is_covered else None)
    tallies += measure_part(point_specs[1:], done_before=trials)

    steps = [_step(point_specs, tallies, place) for place in range(levels + 1)]
    for place, (before, after) in enumerate(pairwise(tallies), 1):
        allowed = argument_for(point_specs[place - 1]).allowed_loss(_guessed_bits(after))
        steps[place] = _with_loss(steps[place], before, after, allowed, cap, is_covered)

    allowed_in_all = sum(step.allowed_loss for step in steps)
    limit = min(silent + allowed_in_all, 1.0) if is_covered and silent is not None else None
    steps[0] = _held_against(steps[0], tallies[0], limit, words.ABOVE_THE_LIMIT)
    steps[-1] = _held_against(steps[-1], tallies[-1], silent, words.ABOVE_SILENCE)

    if any(step.violated for step in steps):
        conclusion = words.AFTER_A_VIOLATION
    elif is_covered:
        lengths = [step.guessed_bits for step in steps[1:]]
        conclusion = words.conclusion(lengths, allowed_in_all, silent, steps[0].success)
    else:
        conclusion = words.NOT_COVERED
    descriptions = point_spec.problem_description, point_spec.protocol_description
    return Elimination(*descriptions, trials, steps, conclusion, limit, silent), point_specs


def _sizes(tally: Tally, levels: int) -> list[Size]:
    """Of a message for each level, Alice's first. Those that were never sent are empty."""
    sizes = list(zip(tally.longest_by_round, tally.most_messages_by_round, strict=True))
    if not tally.alice_first:
        sizes.insert(0, (0, 0))
    return sizes + [(0, 0)] * (levels - len(sizes))


def _chain(given: PointSpec, cap: int | None, sizes: list[Size] | None) -> list[PointSpec]:
    """The protocol, and what each step makes of it. Without `sizes`, messages are not padded."""
    point_specs = [given]
    for place in range(argument_for(given).levels):
        last = point_specs[-1]
        padding = dict(zip(["message_bits", "message_strings"], sizes[place], strict=True)) if sizes else {}
        problem, protocol = argument_for(last).remove_level(protocol=last.protocol, cap=cap, **padding)
        point_specs.append(replace(given, problem=problem, protocol=protocol))
    return point_specs


def _check_feasible(tally: Tally, levels: int, cap: int | None) -> None:
    messages = messages_from_alice_on(tally.conduct)
    if messages > levels:
        opening = "" if tally.alice_first else ", counting an empty one before Bob's"
        raise InputError(
            f"Round elimination needs at most {levels} message{'s' * (levels != 1)}, Alice first. This protocol has "
            f"{messages}{opening}. Use a protocol with at most one message for each level."
        )

    lengths = [bits for bits, _ in _sizes(tally, levels)]
    longest = max(lengths, default=0)
    if not cap and longest > LONGEST_GUESSED_MESSAGE:
        raise InputError(
            f"A message of {longest:,} bits would take about 2^{longest} tries to guess, and the limit is "
            f"{LONGEST_GUESSED_MESSAGE} bits. Use shorter messages, or give up sooner with --cap."
        )

    most = tally.trials * _most_tries_in_a_trial(lengths, cap)
    if most > _MANY_TRIES:
        _log.warning(f"This may take up to {most:,} tries in all. Fewer --trials or a lower --cap would be quicker.")


def _most_tries_in_a_trial(lengths: list[int], cap: int | None) -> int:
    """Summed over the steps, which guess messages of these lengths."""
    caps = [_most_tries(bits, cap) for bits in lengths]
    total = 0
    for step in range(len(caps)):
        # The players redraw in turn, and a player's later redraws each repeat his earlier ones.
        same_players_caps = caps[step::-2]
        total += math.prod(same_players_caps)
    return total


def _most_tries(message_bits: int, cap: int | None) -> int:
    if cap:
        return cap
    return default_cap(message_bits) if message_bits else 1


def _step(point_specs: list[PointSpec], tallies: list[Tally], place: int) -> Step:
    point_spec, tally = point_specs[place], tallies[place]
    argument = argument_for(point_spec)

    information = limit = None
    if argument.levels:
        # The exact figure lists the coins in this process, which is not possible for code that needed a note.
        if not tally.care.notes:
            with kept_apart(point_spec, tally.care):
                information = argument.information(point_spec.protocol)
        limit = argument.information_limit(_guessed_bits(tallies[place + 1]))

    success = exact_rate(tally.successes, tally.trials)
    return Step(argument.levels, tally.conduct.rounds, success, information, limit, words.AS_GIVEN)


def _with_loss(step: Step, before: Tally, after: Tally, allowed: float, cap: int | None, is_covered: bool) -> Step:
    """The step, with what it cost to remove the level above."""
    trials, bits = after.trials, _guessed_bits(after)
    give_ups, misfits = int(after.metrics["give_ups"].sum), int(after.metrics["misfits"].sum)
    loss = (before.successes - after.successes) / trials
    step = replace(
        step,
        loss=loss,
        allowed_loss=allowed,
        give_ups=give_ups / trials,
        guessed_bits=bits,
        tries=after.metrics["tries"].spread().mean,
    )
    if not is_covered:
        return replace(step, verdict=words.UNCHECKED, cap_loss=None)

    # Each rate is taken at the limit that is kindest to the proof, so that chance alone raises no alarm.
    # A misfit is a message longer than any that was measured, and the lemma promises nothing for such a trial.
    for_the_cap = cap_loss(bits, cap or default_cap(bits))
    least_loss = lower_limit(before.successes, trials, FALSE_ALARM) - upper_limit(after.successes, trials, FALSE_ALARM)
    most_for_giving_up = min(for_the_cap, upper_limit(give_ups, trials, FALSE_ALARM))
    violated = least_loss > allowed + most_for_giving_up + upper_limit(misfits, trials, FALSE_ALARM)

    is_within = loss <= allowed + min(for_the_cap, step.give_ups) + misfits / trials
    verdict = words.verdict(is_within, violated, step.level)
    return replace(step, verdict=verdict, violated=violated, cap_loss=for_the_cap)


def _held_against(step: Step, tally: Tally, most_success: float | None, verdict: str) -> Step:
    """The step, marked as violated if its success is surely above the most that it can be."""
    if most_success is None or lower_limit(tally.successes, tally.trials, FALSE_ALARM) <= most_success:
        return step
    return replace(step, violated=True, verdict=verdict)


def _guessed_bits(tally: Tally) -> int:
    return int(tally.metrics["guessed_bits"].spread().max)
