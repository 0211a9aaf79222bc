"""The `commbits` command. Imports wait inside each command, so that `--help` starts at once."""

from pathlib import Path
from typing import Annotated, Any, cast

import typer
from typer import Argument, Option

from .._version import VERSION
from . import browsing, exit_codes, matching, proofs, samplers, searches
from .help_layout import (
    CHOOSING,
    FAULTS,
    OUTPUT,
    PROCESSES,
    REMOTE,
    RUNNING,
    Command,
    Commands,
)
from .options import (
    ConfigName,
    CrowdProcesses,
    Json,
    Key,
    Point,
    Seed,
    Set,
    Timeout,
    Transport,
    Trials,
    Wait,
    Workers,
    assignments,
)
from .streams import guarded_streams

app = typer.Typer(
    cls=Commands,
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"commbits {VERSION}")
        raise typer.Exit


@app.callback()
def _about(
    version: Annotated[bool, Option("--version", callback=_print_version, help="Show the version.")] = False,
) -> None:
    """Run communication protocols for real, count every bit that they send, and set the count beside the lower bounds.

    `commbits COMMAND --help` explains a command. The manual is in the folder docs of the repository.

    Example: commbits run eai-basics
    """


@app.command(cls=Command, rich_help_panel=RUNNING)
def run(
    config: ConfigName,
    out: Annotated[
        str | None,
        Option(
            metavar="DIR",
            help="Store the trials, the figures and report.html in this folder. Trials that are already there are not "
            "run again, so the same command resumes an interrupted run.",
            rich_help_panel=OUTPUT,
        ),
    ] = None,
    trials: Trials = None,
    seed: Seed = None,
    set_: Set = None,
    transport: Transport = "zmq",
    workers: Workers = None,
    crowd_processes: CrowdProcesses = 2,
    scheduler: Annotated[
        str | None,
        Option(
            metavar="ADDRESS",
            help="Send the trials to the Dask cluster that has its scheduler at this address. The word local starts a "
            "cluster here, with --workers workers, or else 2.",
            rich_help_panel=PROCESSES,
        ),
    ] = None,
    timeout: Timeout = None,
    listen: Annotated[
        str | None,
        Option(
            metavar="HOST:PORT",
            help="Wait at this address for remote players, who join with `commbits player`.",
            rich_help_panel=REMOTE,
        ),
    ] = None,
    remote: Annotated[
        list[str] | None,
        Option(
            metavar="NAME",
            help="Let this player, such as bob, join from another host. It may be repeated.",
            rich_help_panel=REMOTE,
        ),
    ] = None,
    key: Key = "commbits.key",
    wait: Wait = 300,
    isolate: Annotated[
        bool,
        Option(
            "--isolate",
            help="Give each player of each trial a fresh process, so that no memory is shared between them. This is "
            "slow.",
            rich_help_panel=FAULTS,
        ),
    ] = False,
    keep_going: Annotated[
        bool,
        Option(
            "--keep-going",
            help="When a protocol has a fault, end only that point, and exit with 1 after the others have run. "
            "--timeout is then 30 seconds by default.",
            rich_help_panel=FAULTS,
        ),
    ] = False,
    json: Json = False,
) -> None:
    """Run an experiment, and compare its bits with the bounds.

    A config names a problem and some protocols for it. In each trial, inputs are drawn at random, the players exchange
    their messages, and the output is judged. The table has a row, called a point, for each protocol and each setting of
    the parameters. It shows how often the protocol was right, how many bits it sent, and the best proved lower bound at
    that rate of success.

    The exit code is 1 if a protocol has a fault or beats a proved bound, and 2 if the config or a flag cannot be used.

    Example: commbits run eai-basics --trials 200
    """
    from .. import api
    from ..reports.faults import error_count, violations
    from ..reports.terminal.run_table import show_results
    from .console import progress_bar, say, show, working

    how_to_resume = f" The finished trials are in {out}; run the same command to go on." if out else ""
    with working(if_interrupted=how_to_resume), progress_bar() as progress:
        results = api.run(
            config,
            out=out,
            trials=trials,
            seed=seed,
            overrides=assignments(set_),
            transport=cast(Any, transport),
            workers=workers,
            crowd_processes=crowd_processes,
            scheduler=scheduler,
            timeout=timeout,
            listen=listen,
            remote=remote or (),
            key=key,
            wait=wait,
            isolate=isolate,
            keep_going=keep_going,
            progress=progress,
        )

    show(results, json, show_results)
    if out:
        say(f"Wrote {Path(out, 'report.html')}.")
    for violation in violations(results):
        say(violation)
    if errors := error_count(results):
        say(f"{errors} Each whole reason is in --json, and in the report that --out writes.")
    if errors or results.violated:
        raise typer.Exit(exit_codes.FAILED)


@app.command(cls=Command, rich_help_panel=RUNNING)
def trace(
    config: ConfigName,
    out: Annotated[
        str | None,
        Option(
            metavar="DIR",
            help="Also write the diagram into this folder, as the picture trace.svg and as trace.mmd for Mermaid.",
            rich_help_panel=OUTPUT,
        ),
    ] = None,
    trial: Annotated[int, Option(metavar="N", help="Show this trial, counted from 0.", rich_help_panel=CHOOSING)] = 0,
    failed: Annotated[
        bool, Option("--failed", help="Show the first trial that fails, in place of --trial.", rich_help_panel=CHOOSING)
    ] = False,
    point: Point = None,
    seed: Seed = None,
    set_: Set = None,
    transport: Transport = "zmq",
    crowd_processes: CrowdProcesses = 2,
    json: Json = False,
) -> None:
    """Show one trial: who held what, and who sent what.

    This shows each player's input, and then every message in order, split into the fields that its sender wrote. The
    trial has the same inputs and coins as in `commbits run`, so you can look into one that an error names.

    Example: commbits trace eai-basics --point 6
    """
    from .. import api
    from ..reports.terminal.trace_table import show_trace
    from .console import show, working

    with working():
        traced = api.trace(
            config,
            out=out,
            trial=trial,
            failed=failed,
            point=point,
            seed=seed,
            overrides=assignments(set_),
            transport=cast(Any, transport),
            crowd_processes=crowd_processes,
        )
    show(traced, json, show_trace)


@app.command(cls=Command, rich_help_panel=RUNNING)
def report(
    folder: Annotated[str, Argument(metavar="DIR", help="The folder that was given to `commbits run --out`.")],
    json: Json = False,
) -> None:
    """Write a stored run's report, figures and tables again.

    `commbits run --out DIR` stores its results in DIR/summary.json. This makes report.html and the files that go with
    it from those results, and runs no trial.

    Example: commbits report results
    """
    from .. import api
    from ..reports.terminal.rich_text import text
    from .console import show, working

    with working():
        files = [str(path) for path in api.report(folder)]
    show({"files": files}, json, lambda _: map(text, files))


@app.command(cls=Command, rich_help_panel=RUNNING)
def player(
    address: Annotated[str, Argument(metavar="HOST:PORT", help="The address that the run was given with --listen.")],
    key: Key = "commbits.key",
    role: Annotated[str | None, Option(metavar="NAME", help="Play this player.  [default: whoever is missing]")] = None,
    load: Annotated[
        list[str] | None,
        Option(
            metavar="FILE",
            help="Load your own classes from this file, which must be a copy of the one that the run uses. It may be "
            "repeated.",
        ),
    ] = None,
    wait: Wait = 300,
    json: Json = False,
) -> None:
    """Play one player of a run that is on another host.

    Start the run with `commbits run CONFIG --listen HOST:PORT --remote bob`, and copy the key file that it writes to
    this host. This command then plays Bob until the run ends. The messages are encrypted, and no code is run here but
    what is installed or named with --load.

    Example: commbits player 127.0.0.1:7777
    """
    from .. import api
    from ..reports.terminal.rich_text import text
    from .console import show, working

    with working():
        played = api.player(address, key=key, role=role, load=load or (), wait=wait)
    show({"role": played}, json, lambda _: [text(f"Played {played} until the dealer was done.")])


app.add_typer(browsing.app)
app.add_typer(searches.app)
app.add_typer(proofs.app)
app.add_typer(samplers.app)
app.add_typer(matching.app)


def main() -> None:
    with guarded_streams():
        app(prog_name="commbits")
