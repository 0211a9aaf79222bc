"""Run an experiment or one trial, join a run, and report on one."""

import json
from collections.abc import Iterable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, TypedDict, Unpack

from .._errors import InputError
from ..experiments.analyses.tracing import first_failed_trial, trace_trial
from ..experiments.configs.builder import Builder
from ..experiments.configs.config import Config, Experiment
from ..experiments.configs.listing import summary_of
from ..experiments.configs.points import Row
from ..experiments.measures.fits import fit_sweeps
from ..experiments.measures.ranking import ranking
from ..experiments.measures.results import FailedPoint, Point, errors_in
from ..experiments.measures.summary import check_bounds_after, check_bounds_before, regions, summarise
from ..experiments.measures.tally import Tally
from ..experiments.paths import user_path
from ..experiments.running.executors import InlineExecutor
from ..experiments.running.keep_going import measure_each
from ..experiments.running.runner import Progress, measure
from ..experiments.storage.errors import storable
from ..experiments.storage.store import Store, read_summary, replace_file
from ..players.dealing.player_pool import PlayerPool, TransportName
from ..reports.display import Results, Trace
from ..reports.faults import violation
from .arguments import checked, execution_of, load_experiment, one_point


class _ExecutionOptions(TypedDict, total=False):
    transport: TransportName
    crowd_processes: int
    timeout: float | None
    workers: int | None
    scheduler: str | None
    listen: str | None
    remote: Sequence[str]
    key: str | PathLike[str]
    wait: float
    isolate: bool


def run(
    config: Config,
    *,
    out: str | PathLike[str] | None = None,
    trials: int | None = None,
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    progress: Progress | None = None,
    keep_going: bool = False,
    **execution: Unpack[_ExecutionOptions],
) -> Results:
    """Run an experiment, and compare the bits that were sent with the bounds.

    In each trial, inputs are drawn, the players exchange their messages, and the output is judged. Each protocol
    gets many trials on each setting of the problem. Their figures make one point, a row of the results.

    Parameters
    ----------
    config : str, path or dict
        A config file, the name of a bundled example, or a dict of the same form as a file.
        A dict may hold classes and objects in place of names.
    out : str or path, optional
        A folder for the trials, `summary.json` and the report. Trials that are already there are not run again.
    trials, seed : int, optional
        The number of trials for each point, and the seed of all random choices, in place of the config's.
    overrides : dict, optional
        Values to change in the config. Dots lead into its tables, as in `{"problem.t": 64}`.
    progress : callable, optional
        Called from time to time with the number of trials done and the number planned.
    keep_going : bool, default False
        If true, an error in a protocol ends only that point, and raises nothing. The point then has an `error`, and
        its figures are None. Each file of protocols is loaded and run in processes of its own, and `timeout` is 30
        seconds unless it is given.
    **execution
        Where and how the trials run. These are the flags of `commbits run`, and change no result:

        - `transport`: "zmq" to give the players processes of their own, or "local" to run them all in this one.
        - `workers`: how many batches of trials run side by side, each with its own players.
        - `crowd_processes`: how many processes share the numbered players, such as one for each vertex of a graph.
        - `scheduler`: the address of a Dask cluster's scheduler, or "local" to start a cluster here.
        - `timeout`: stop if a trial takes more seconds than this.
        - `isolate`: give each player of each trial a process of its own.
        - `listen`, `remote`, `key` and `wait`: for players on other hosts. See `player`.

    Returns
    -------
    Results
        Its `points` has one entry for each protocol on each setting of the problem. If a protocol beat a proved bound,
        which points to a bug, nothing is raised and `violated` is true.

    Raises
    ------
    InputError
        If the config or an argument cannot be used.
    ProtocolError
        If a player's code raises an exception, breaks a rule of the game or gets stuck.
    RunError
        If the run cannot go on for another reason, such as a lost connection.

    Examples
    --------
    A fingerprint tests 64-bit strings for equality with far fewer bits than the strings have.

    >>> import commbits
    >>> problem = {"name": "equality", "n": 64, "distribution": "hard"}
    >>> config = {"problem": problem, "protocol": ["send-all", "fingerprint"]}
    >>> results = commbits.run(config, trials=20, transport="local")
    >>> for point in results.points:
    ...     print(point.protocol["name"], point.bits.max, point.successes)
    send-all 64 20
    fingerprint 8 20
    """
    how = execution_of(**execution)
    experiment = load_experiment(config, overrides, load_files=not keep_going, trials=trials, seed=seed)
    point_specs = [] if keep_going else experiment.point_specs
    check_bounds_before(experiment.rows)

    storage = nullcontext() if out is None else Store(user_path(out))
    with storage as store:
        if keep_going:
            rows, tallies = measure_each(experiment, how, store, progress)
        else:
            with how.executor(point_specs) as executor:
                rows, tallies = point_specs, measure(point_specs, executor, store, progress)
        results = _results(experiment, rows, tallies, keep_going)

        if store:
            replace_file(store.folder / "summary.json", json.dumps(results.to_dict(), indent=1).encode())
            report(store.folder)
    return results


def _results(experiment: Experiment, rows: Sequence[Row], tallies: list[Tally], keep_going: bool) -> Results:
    rows = [
        replace(row, protocol_description=tally.protocol_found) if tally.search else row
        for row, tally in zip(rows, tallies, strict=True)
    ]
    check_bounds_after(rows, tallies)
    points: list[Point | FailedPoint] = list(map(_point_or_fault if keep_going else summarise, rows, tallies))
    target = experiment.rows[0].settings.target_success
    return Results(
        points=points,
        fits=fit_sweeps(rows, points),
        title=experiment.title,
        config=experiment.config,
        regions=regions(rows, tallies),
        target_success=target,
        ranking=ranking(points, target) if target else [],
        problem_summaries={row.problem_description["name"]: summary_of(type(row.problem)) for row in rows},
    )


def _point_or_fault(row: Row, tally: Tally) -> Point | FailedPoint:
    """A violated bound is a fault too, since such figures cannot be right."""
    error, violated = storable(tally.error), []
    if not error:
        point = summarise(row, tally)
        violated = errors_in(point)
        if not violated:
            return replace(point, notes=[*point.notes, *tally.care.notes])
        error = "\n".join(violation(point, bound) for bound in violated)

    inputs = row.given.name if row.given else None
    return FailedPoint(
        problem=row.problem_description,
        protocol=row.protocol_description,
        bounds=violated,
        inputs=inputs,
        error=error,
        label=row.label,
    )


def report(folder: str | PathLike[str]) -> list[Path]:
    """Write `report.html`, the figures and the tables from a folder's stored results.

    `run` does this when it is given `out`. No trial is run again.

    Parameters
    ----------
    folder : str or path
        The `out` of a finished run. Its `summary.json` is read.

    Returns
    -------
    list of Path
        The files written: each figure as SVG, PDF, PNG, pgfplots and CSV, and then the tables and the page.

    Raises
    ------
    InputError
        If `summary.json` is missing or damaged, or was written by a newer commbits.
    RunError
        If a file cannot be written.

    Examples
    --------
    >>> import commbits
    >>> config = {"problem": {"name": "equality", "distribution": "hard"}, "protocol": "fingerprint"}
    >>> results = commbits.run(config, trials=5, transport="local", out="results")
    >>> [path.name for path in commbits.report("results")]
    ['trade-off-1.svg', ..., 'summary.csv', 'summary.tex', 'report.html']
    """
    from ..reports.pages.report import write_report

    return write_report(read_summary(user_path(folder)), user_path(folder))


def player(
    address: str,
    *,
    key: str | PathLike[str] = "commbits.key",
    role: str | None = None,
    load: Iterable[str | PathLike[str]] = (),
    wait: float = 300,
) -> str:
    """Join a run that listens on another host, and play until it ends.

    On the other host, call `run` with `listen="HOST:PORT"` and `remote=["bob"]`. It writes a key file with a secret,
    unless there is one already. Copy that file privately to this host, and call `player("HOST:PORT")` here. This
    plays Bob in every trial, and then returns "bob".

    Parameters
    ----------
    address : str
        Where the run listens, as HOST:PORT.
    key : str or path, default "commbits.key"
        A copy of the run's key file.
    role : str, optional
        The name of the player to play. The default is whichever remote player has not yet joined.
    load : iterable of str or path, optional
        Copies of the files with your own classes. No code is run here but these and what is installed.
    wait : float, default 300
        How many seconds to wait for the run to answer.

    Returns
    -------
    str
        The role that was played.

    Raises
    ------
    InputError
        If the address, the key file or a file in `load` cannot be used.
    RunError
        If no run answers in time, the run refuses this player, or the connection is lost.

    Examples
    --------
    Without the run's key, it stops before it connects.

    >>> import commbits
    >>> try:
    ...     commbits.player("127.0.0.1:5555", key="missing.key", role="bob")
    ... except commbits.InputError as error:
    ...     print(error)
    missing.key: No such file or directory. The key is the file that `run --listen` writes.
    """
    from ..players.transports.remote_player import join

    files = [user_path(file).resolve() for file in load]
    for file in files:
        Builder(Path.cwd()).module(str(file), "--load")  # so that a bad file is refused before joining

    return join(address, user_path(key), role, files, execution_of(wait=wait).wait)


def trace(
    config: Config,
    *,
    out: str | PathLike[str] | None = None,
    trial: int = 0,
    failed: bool = False,
    point: int | None = None,
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    transport: TransportName = "zmq",
    crowd_processes: int = 2,
) -> Trace:
    """Run one trial and keep all of it: who held what, and who sent what.

    Parameters
    ----------
    config : str, path or dict
        A config file, the name of a bundled example, or a dict of the same form as a file.
    out : str or path, optional
        A folder for the picture, `trace.svg`, and for the same diagram in the language Mermaid, `trace.mmd`.
    trial : int, default 0
        Which trial, counted from 0. It has the same inputs and random choices as that trial has in `run`.
    failed : bool, default False
        Take the first of the config's trials that fails, in place of `trial`.
    point : int, optional
        Which row of the table of `run` to use, counted from 1. The default is the first.
    seed : int, optional
        Replaces the config's seed.
    overrides : dict, optional
        Values to change in the config. Dots lead into its tables, as in `{"problem.t": 64}`.
    transport : {"zmq", "local"}, default "zmq"
        With "zmq", the players run in processes of their own. With "local", they all run in this one.
    crowd_processes : int, default 2
        How many processes share the numbered players, such as one for each vertex of a graph.

    Returns
    -------
    Trace
        Its fields include `players`, `messages`, `output`, `success` and `bits`. `to_svg()` and `to_mermaid()` draw
        it, and a notebook shows the drawing.

    Raises
    ------
    InputError
        If the config or an argument cannot be used, or if `failed` is asked for and no trial fails.
    ProtocolError
        If a player's code raises an exception, breaks a rule of the game or gets stuck.

    Examples
    --------
    Bob asks for one of Alice's 64 bits by its position, and she answers.

    >>> import commbits
    >>> traced = commbits.trace({"problem": {"name": "index", "n": 64}, "protocol": "ask"}, transport="local")
    >>> [(sent.sender, sent.receiver, sent.bits) for sent in traced.messages]
    [('bob', 'alice', 6), ('alice', 'bob', 1)]
    >>> [(field.name, field.kind, field.bits) for field in traced.messages[0].fields]
    [('position', 'uint', 6)]
    >>> traced.success
    True
    """
    trial = checked(trial=trial).trial
    if failed and trial:
        raise InputError("Give either --trial or --failed.")
    point_spec = one_point(load_experiment(config, overrides, seed=seed), point)
    how = execution_of(transport=transport, crowd_processes=crowd_processes)

    with InlineExecutor(PlayerPool(how.pool_options)) as executor:
        if failed:
            trial = first_failed_trial(point_spec, executor)
        plain_trace = trace_trial(point_spec, executor, trial)
    traced = Trace(**vars(plain_trace))  # the same fields, in the class that can draw itself

    if out is not None:
        replace_file(user_path(out) / "trace.svg", traced.to_svg().encode())
        replace_file(user_path(out) / "trace.mmd", traced.to_mermaid().encode())
    return traced
