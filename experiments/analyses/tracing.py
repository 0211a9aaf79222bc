"""One trial in full: who held what, and who sent what."""

import logging
import reprlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..._errors import InputError, ProtocolError
from ...coding.arrays import Array, Rows
from ...coding.bits import Bits, as_one_field, first_bits
from ...coding.excerpts import CUT, number_text
from ...coding.fields import WrittenField
from ...graphs.graph import Graph
from ...players.cast import BOARD, Cast
from ...players.dealing.dealer import TrialFaultError
from ...players.mail import Envelope, Mail, envelopes
from ...players.problem import Instance, Problem
from ...players.record import Record
from ...players.user_code.care import Care
from ...problems.outputs import as_edges
from ...problems.portraits.hidden_matrices import MatrixLevel
from ...problems.portraits.plain import Portrait
from ..batches.jobs import Finished, Job, TracedFaultError, TrialDetail, with_enough_care
from ..configs import catalogue
from ..configs.builder import known_of
from ..configs.points import PointSpec
from ..configs.validation import python_scalar
from ..measures.results import Document
from ..running.executors import InlineExecutor
from ..running.runner import least_care, limits_passed, measure

SMALL_CROWD = 4
"""A larger crowd shares a lane, and only so many of its inputs are written out."""
_BITS_SHOWN = 48
_MESSAGES_BEFORE_A_FAULT = 8
_LONGEST_IN_DECIMAL = 10_000  # in bits; Python refuses to write a much longer number
_LARGEST_ARRAY_SHOWN = 12
_LONGEST_LIST_SHOWN = 8
# reprlib shows six entries of a list, so a seventh makes it add its dots.
_ENTRIES_KEPT = 7


@dataclass(frozen=True)
class View:
    """One player of a traced trial.

    Attributes
    ----------
    name : str
        The player's name.
    in_crowd : bool
        Whether it is one of the numbered players.
    process : int or None
        The id of the process that played it, where that is known.
    input : str
        What it was given, on one line, cut short where that is long.
    lines : list of str
        The same, laid out for a reader. In a crowd, only the first four have any.
    """

    name: str
    in_crowd: bool
    process: int | None
    input: str
    lines: list[str] = field(default_factory=list, hash=False)


@dataclass(frozen=True)
class Sent:
    """One message of a traced trial.

    Attributes
    ----------
    round : int
        One more than the highest round that the sender had received.
    sender, receiver : str
        Their names.
    bits : int
        The message's length.
    start : str
        Its first bits.
    fields : list of WrittenField
        What the sender wrote, in order. Each has a `name`, a `kind`, a `value` and its `bits`, which add up to the
        message's. Among more than twelve, like fields are gathered into one, with their `count`.
    """

    round: int
    sender: str
    receiver: str
    bits: int
    start: str
    fields: list[WrittenField] = field(default_factory=list, hash=False)


@dataclass(frozen=True)
class Trace(Document):
    """One trial in full. Inputs and outputs are given as text, cut short where they are long.

    Attributes
    ----------
    problem, protocol : dict
        Their names and parameters.
    seed, trial : int
        The run's seed, and the trial's number in that run.
    known : dict of str to str
        The public parameters.
    players : list of View
        Each player, in the order of the seats.
    messages : list of Sent
        Each message, in the order of the rounds and then of the senders' seats.
    late_input : str or None
        The input that a player may take only by giving up the right to send, if there is one.
    output_by : str
        The name of the player who gave the output.
    output : str
        That output.
    success : bool
        Whether it was judged correct.
    bits : int
        The total length of the messages.
    metrics : dict of str to float
        What the judge and the players reported.
    remarks : list of str
        What the inputs of a bundled problem come to, such as the places where two strings differ. For a wrong
        matching or forest, what is wrong with it, and for a wrong output on a problem of your own, the instance's
        `truth`. Also any `bit_limit` or `round_limit` that was passed.
    matrices : list of MatrixLevel
        For AHM, what is drawn at each level of the search.
    """

    problem: dict[str, Any]
    protocol: dict[str, Any]
    seed: int
    trial: int
    known: dict[str, str]
    players: list[View]
    messages: list[Sent]
    late_input: str | None
    output_by: str
    output: str
    success: bool
    bits: int
    metrics: dict[str, float | None]
    remarks: list[str] = field(default_factory=list)
    matrices: list[MatrixLevel] = field(default_factory=list)


def trace_trial(point_spec: PointSpec, executor: InlineExecutor, trial: int) -> Trace:
    problem, cast = point_spec.problem, point_spec.problem.cast()
    try:
        finished = _run_alone(point_spec, executor, trial)
    except TracedFaultError as error:
        raise ProtocolError("\n".join([str(error), *_before_the_fault(problem, error)])) from None
    batch, detail = finished.batch, finished.detail
    assert detail
    instance, output = detail.instance, detail.output
    inputs = _inputs_by_seat(cast, instance)
    label = cast.label

    portrait = _portrait(problem, instance)
    lines = {seat: portrait.lines(cast.role(seat), inputs[seat]) for seat in _seats_shown(cast)}

    # A graph whose vertices have names is shown with those names.
    graph = instance.truth
    if isinstance(graph, Graph) and graph.labels is not None:
        output = _with_vertex_names(graph, output)
        if cast.crowd_role == "vertex":
            label = _label_by_vertex_name(graph, cast)
            for seat in range(cast.crowd):
                inputs[seat] = np.array(_vertex_names(graph, inputs[seat]))

    remarks = [*portrait.remarks()]
    if not batch.success[0] and (flaw := portrait.flaw(detail.output)):
        remarks.append(flaw)
    if not batch.success[0] and instance.truth is not None and catalogue.name_of(type(problem)) is None:
        remarks.append(f"The instance's truth: {brief(python_scalar(instance.truth))}")
    for clause in limits_passed(batch.readings.bits[0], batch.readings.rounds[0], point_spec.settings):
        remarks.append(f"OVER THE LIMIT: {clause}, so `run` counts this trial as a fault.")

    return Trace(
        problem=point_spec.problem_description,
        protocol=point_spec.protocol_description,
        seed=point_spec.settings.seed,
        trial=trial,
        known={name: brief(value) for name, value in portrait.public_parameters().items()},
        players=[
            View(label(seat), seat < cast.crowd, detail.process_ids[seat], brief(given), lines.get(seat, []))
            for seat, given in enumerate(inputs)
        ],
        messages=list(_messages(detail, label)),
        late_input=None if instance.late is None else brief(instance.late),
        output_by=cast.label(cast.output_seat),
        output=brief(output),
        success=batch.success[0],
        bits=batch.readings.bits[0],
        metrics={name: values[0] for name, values in batch.metrics.items()},
        remarks=remarks,
        matrices=portrait.matrices(),
    )


def _inputs_by_seat(cast: Cast, instance: Instance) -> list[Any]:
    return [*instance.crowd, *map(instance.inputs.get, cast.named)]


def _seats_shown(cast: Cast) -> list[int]:
    """Those whose inputs are written out."""
    return [*range(min(cast.crowd, SMALL_CROWD)), *range(cast.crowd, cast.size)]


def _before_the_fault(problem: Problem, error: TracedFaultError) -> Iterator[str]:
    """The inputs of a trial that stopped, and the last messages of the player at fault, to follow its error."""
    cast, instance = problem.cast(), error.detail.instance
    portrait, inputs = _portrait(problem, instance), _inputs_by_seat(cast, instance)
    has_names = cast.crowd_role == "vertex" and isinstance(instance.truth, Graph) and instance.truth.labels is not None

    yield ""
    seats = sorted({*_seats_shown(cast), error.seat})
    for seat in seats:
        # The error numbers the vertices, but their neighbours are shown by name.
        name = f" ({instance.truth.name(seat)})" if has_names and seat < cast.crowd else ""
        yield f"{cast.label(seat)}{name} held"
        yield from (f"  {line}" for line in portrait.lines(cast.role(seat), inputs[seat]))
    if len(seats) < cast.size:
        yield f"{CUT} {cast.size:,} players in all"
    if instance.late is not None:
        yield f"The late input was {brief(instance.late)}"

    at_fault = cast.label(error.seat)
    messages = [
        sent
        for sent in _in_order(error.detail.transcript)
        if sent.sender == error.seat or sent.receiver in (error.seat, BOARD)
    ]
    if not messages:
        yield f"No message went to or from {at_fault}."
    elif len(messages) > _MESSAGES_BEFORE_A_FAULT:
        yield f"The last of the {len(messages):,} messages to or from {at_fault} were"
    else:
        yield f"The messages to or from {at_fault} were"
    for sent in messages[-_MESSAGES_BEFORE_A_FAULT:]:
        yield f"  {cast.label(sent.sender)} to {cast.label(sent.receiver)}: {brief(sent.bits)}"


def _portrait(problem: Problem, instance: Instance) -> Portrait:
    # A user's subclass of a bundled problem may give its inputs another form, so only the class itself counts.
    entry = catalogue.PROBLEMS.get(catalogue.name_of(type(problem)) or "")
    kind = catalogue.load(entry.portrait) if entry and entry.portrait else Portrait
    return kind(known_of(problem), instance)


def _in_order(transcript: Mail) -> list[Envelope]:
    """Frames from different processes arrive in any order. Rounds and seats give one that is fixed."""
    return sorted(envelopes(transcript), key=lambda sent: (sent.round, sent.sender))


def _messages(detail: TrialDetail, label: Callable[[int], str]) -> Iterator[Sent]:
    written = {seat: iter(messages) for seat, messages in detail.written.items()}

    for sent in _in_order(detail.transcript):
        fields = next(written[sent.sender])
        # The length is the meter's, and fields that do not account for it are not shown.
        if sum(each.bits for each in fields) != sent.length:
            fields = [as_one_field(sent.bits)]
        start = first_bits(sent.bits, _BITS_SHOWN)
        yield Sent(sent.round, label(sent.sender), label(sent.receiver), sent.length, start, fields)


def first_failed_trial(point_spec: PointSpec, executor: InlineExecutor) -> int:
    """Among the trials that `run` would play."""
    settings = point_spec.settings.model_copy(update={"max_failures": 1, "trials": point_spec.settings.most_trials})
    try:
        (tally,) = measure([replace(point_spec, settings=settings)], executor, None, None)
    except TrialFaultError as error:
        trace_trial(point_spec, executor, error.trial)  # if the fault comes again, this raises it with more detail
        raise
    if not tally.failed_trials:
        raise InputError(
            f"--failed: none of this point's {tally.trials:,} trials fails. "
            "Try another --point, more trials with --set trials=N, or `commbits stress`."
        )
    return tally.failed_trials[0]


def _vertex_names(graph: Graph, vertices: Array) -> list[str]:
    return [graph.name(vertex) for vertex in vertices.tolist()]


def _with_vertex_names(graph: Graph, output: Any) -> Any:
    """The output by name if it is pairs of vertices, and otherwise as it is."""
    try:
        edges = as_edges(output)
    except ValueError:
        return output
    is_in_range = ((edges >= 0) & (edges < graph.vertices)).all()
    return np.array([_vertex_names(graph, edge) for edge in edges]) if is_in_range else output


def _label_by_vertex_name(graph: Graph, cast: Cast) -> Callable[[int], str]:
    labels = [f"vertex {graph.name(seat)}" for seat in range(cast.crowd)] + list(cast.named)
    return lambda seat: labels[seat]


def _run_alone(point_spec: PointSpec, executor: InlineExecutor, trial: int) -> Finished:
    """Run one trial, with more care each time, until its replay agrees."""
    notes: tuple[str, ...] = ()

    def attempt(care: Care) -> Finished:
        nonlocal notes
        notes = care.notes
        job = Job.of(point_spec, planned_trials=trial + 1, care=care, check_seconds=0)
        return executor.run(job, range(trial, trial + 1), traced=True)

    try:
        finished, _ = with_enough_care(attempt, least_care(executor))
    finally:  # what the check found is often the cause of an error
        for note in notes:
            logging.getLogger("commbits").warning(note)
    return finished


def brief(value: Any) -> str:
    """A value on one line, cut short where it is long."""
    match value:
        case None:
            return "nothing"
        case Bits():
            return f"{first_bits(value, _BITS_SHOWN)} ({len(value):,} {'bit' if len(value) == 1 else 'bits'})".strip()
        case int() if value.bit_length() > _LONGEST_IN_DECIMAL:
            return number_text(value)
        case Record():
            return ", ".join(f"{name} = {brief(part)}" for name, part in vars(value).items())
        case Rows():
            return f"{len(value):,} sets with {len(value.values):,} members in all"
        case np.ndarray() if value.size > _LARGEST_ARRAY_SHOWN:
            corner = value[tuple(slice(_ENTRIES_KEPT) for _ in value.shape)]
            shape = "×".join(f"{side:,}" for side in value.shape)
            return f"{reprlib.repr(corner.tolist())} ({shape})"
        case np.ndarray():
            return str(value.tolist())
        case list() | tuple() if len(value) <= _LONGEST_LIST_SHOWN:
            separator = ", " if all(map(np.isscalar, value)) else "; "
            return f"[{separator.join(map(brief, value))}]"
    return reprlib.repr(value)
