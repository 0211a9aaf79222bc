"""Choose a sample of a batch, and write down what single players and the problem did in it."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

from ..._errors import RunError
from ...players import wire
from ...players.cast import BOARD, Cast
from ...players.dealing.player_pool import BatchOutcome, TrialInputs
from ...players.mail import Envelope, Mail, fields_of_each
from ...players.problem import Verdict
from .jobs import Job
from .replays import Deeds, Lane, PlayerScript, ProblemScript, Script, digest_of_inputs

_CROWD_MEMBERS_A_TRIAL = 6
_FAULTY_SEATS_A_TRIAL = 2


@dataclass
class BatchRecord:
    """All that the dealer saw of a batch. A trial's place is its number within the batch."""

    trials: range
    drawn_trials: list[TrialInputs]
    outcome: BatchOutcome
    transcript: Mail
    verdicts: list[Verdict | RunError] = field(default_factory=list)
    """Empty until the batch is judged."""

    @property
    def faulty_places(self) -> list[int]:
        with_faults = {place for place, _seat, _stuck, _text in self.outcome.faults}
        return sorted(with_faults - self.outcome.excused)

    def rarest_first(self) -> list[int]:
        """The places, with the most unusual outcomes first, since a slip that strikes seldom tends to give one.

        Among equals the latest come first, since they had the most chance to meet what others left behind.
        """
        if self.verdicts:
            successes = [isinstance(verdict, Verdict) and verdict.success for verdict in self.verdicts]
        else:
            successes = [True] * len(self.trials)
        readings = self.outcome.readings
        sizes = list(zip(readings.bits, readings.rounds, strict=True))
        by_success, by_size = Counter(successes), Counter(sizes)

        def how_common(place: int) -> tuple[int, int]:
            return by_success[successes[place]], by_size[sizes[place]]

        latest_first = reversed(range(len(self.trials)))
        return sorted(latest_first, key=how_common)


@dataclass
class Evidence:
    """Scripts to replay, from one batch or a few."""

    known: bytes
    players: list[PlayerScript]
    problem: list[ProblemScript]
    telling_trials: list[int]
    """Those that are most worth a process of their own."""

    def add_verdicts(self, first: int, verdicts: list[Verdict | RunError]) -> None:
        for script in self.problem:
            verdict = verdicts[script.trial - first]
            if isinstance(verdict, Verdict) and script.output is not None:
                script.verdict = verdict
            else:
                script.verdict = None

    def add_earlier(self, earlier: Evidence) -> None:
        self.players += earlier.players
        self.problem += earlier.problem

    def long_lanes(self, cast: Cast) -> list[Lane]:
        """One for each role, and one for the problem."""
        by_role: dict[str, list[Script]] = {}
        for script in self.players:
            by_role.setdefault(cast.role(script.seat), []).append(script)
        lanes = [Lane("protocol", scripts) for scripts in by_role.values()]
        if self.problem:
            lanes.append(Lane("problem", self.problem))
        return lanes

    def single_lanes(self) -> list[Lane]:
        """One for each script of the telling trials."""
        players = [Lane("protocol", [script]) for script in self.players if script.trial in self.telling_trials]
        problem = [Lane("problem", [script]) for script in self.problem if script.trial in self.telling_trials]
        return players + problem


def gather(job: Job, known: bytes, record: BatchRecord, count: int) -> Evidence:
    """A sample of about `count` trials."""
    rarest = record.rarest_first()
    last = len(record.trials) - 1
    first_faulty = record.faulty_places[:1]
    telling = [*first_faulty, last, rarest[0]]
    chosen = list(dict.fromkeys([*telling, *rarest[:count]]))

    evidence = Evidence(known, players=[], problem=[], telling_trials=[record.trials[place] for place in telling])
    if "protocol" in job.parts_to_check:
        evidence.players = _player_scripts(job.cast, record, chosen)
    if "problem" in job.parts_to_check:
        evidence.problem = _problem_scripts(record, chosen, known)
    return evidence


def _problem_scripts(record: BatchRecord, chosen: list[int], known: bytes) -> list[ProblemScript]:
    # A trial with a fault is never judged, even if the output came before the fault.
    unjudged = {fault.trial for fault in record.outcome.faults}
    scripts = []
    for place in chosen:
        output = None if place in unjudged else _packed_output(record.outcome, place)
        scripts.append(ProblemScript(record.trials[place], output, digest_of_inputs(record.drawn_trials[place], known)))
    return scripts


def _player_scripts(cast: Cast, record: BatchRecord, chosen: list[int]) -> list[PlayerScript]:
    seats_at_fault: dict[int, list[int]] = {}
    for place, seat, _stuck, _text in record.outcome.faults:
        seats_at_fault.setdefault(place, []).append(seat)
    by_place = {place: _scripts_of_trial(cast, record, place, seats_at_fault.get(place, [])) for place in chosen}

    for fields in fields_of_each(record.transcript):
        # Most trials are not in the sample, so look at the trial before building an envelope.
        place = fields[0]
        if place in by_place:
            _add_message(by_place[place], Envelope(*fields))

    scripts: list[PlayerScript] = []
    for by_seat in by_place.values():
        scripts.extend(by_seat.values())
    return scripts


def _scripts_of_trial(cast: Cast, record: BatchRecord, place: int, at_fault: list[int]) -> dict[int, PlayerScript]:
    """By seat, and as yet without their messages."""
    trial, drawn, outcome = record.trials[place], record.drawn_trials[place], record.outcome
    late = wire.pack(drawn.instance.late)

    by_seat = {}
    for seat in _seats_to_replay(cast, trial, at_fault):
        public_key, private_key, (given,) = drawn.hand(cast, range(seat, seat + 1))
        expected = Deeds(
            sent=[],
            notes=outcome.notes_by_seat.get((place, seat), {}),
            output=_packed_output(outcome, place) if seat == cast.output_seat else None,
            at_fault=seat in at_fault,
        )
        by_seat[seat] = PlayerScript(trial, seat, public_key, private_key, wire.pack(given), late, expected)
    return by_seat


def _add_message(by_seat: dict[int, PlayerScript], message: Envelope) -> None:
    if message.sender in by_seat:
        by_seat[message.sender].expected.sent.append((message.receiver, message.length, message.data))
    readers = by_seat if message.receiver == BOARD else [message.receiver]
    for seat in readers:
        if seat in by_seat and seat != message.sender:
            by_seat[seat].heard.append(message)


def _seats_to_replay(cast: Cast, trial: int, at_fault: list[int]) -> list[int]:
    """Every named player, and some of the crowd, who differ from one trial to the next."""
    step = max(cast.crowd // _CROWD_MEMBERS_A_TRIAL, 1)
    highest_member = cast.crowd - 1 - trial % step
    members = range(highest_member, -1, -step)
    named = range(cast.crowd, cast.size)
    seats = [*at_fault[:_FAULTY_SEATS_A_TRIAL], cast.output_seat, *members, *named]
    return list(dict.fromkeys(seats))


def _packed_output(outcome: BatchOutcome, place: int) -> bytes | None:
    return wire.pack(outcome.outputs[place]) if place in outcome.outputs else None
