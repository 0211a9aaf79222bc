"""Commands that run a proof, or analyse a small case exactly."""

from pathlib import Path
from typing import Annotated, Any, cast

import typer
from typer import Argument, Option

from . import exit_codes
from .help_layout import OUTPUT, PROVING, Command
from .options import (
    ConfigName,
    Json,
    Labels,
    Point,
    Seed,
    Set,
    Timeout,
    Transport,
    Trials,
    Workers,
    assignments,
)

app = typer.Typer()


@app.command(cls=Command, rich_help_panel=PROVING)
def eliminate(
    config: ConfigName,
    out: Annotated[
        str | None,
        Option(
            metavar="DIR",
            help="Write elimination.json into this folder, and lesson.html, which has slides to step through.",
            rich_help_panel=OUTPUT,
        ),
    ] = None,
    cap: Annotated[
        int | None,
        Option(
            metavar="N", help="Give up on matching a guessed message of s bits after this many tries.  [default: 8·2^s]"
        ),
    ] = None,
    point: Point = None,
    trials: Trials = None,
    seed: Seed = None,
    set_: Set = None,
    transport: Transport = "zmq",
    workers: Workers = None,
    timeout: Timeout = None,
    json: Json = False,
) -> None:
    """Remove a protocol's messages one by one, as the proof does.

    Round elimination proves lower bounds for problems that are built in levels, here `indexed` and `ahm`. If the first
    message is short, the players can guess it instead of sending it. That leaves a protocol with one message fewer, for
    one level fewer, and a little less success. This takes each such step on a real protocol, and sets the success that
    was lost beside the loss that the proof allows. It exits with 1 if more was lost than chance can explain.

    Guessing a message of s bits takes about 2^s tries, and the tries of successive steps multiply. So a message of more
    than 24 bits is refused, unless --cap is given.

    Example: commbits eliminate eliminate-pointers --trials 200
    """
    from .. import api
    from ..reports.terminal.proof_tables import show_elimination
    from .console import progress_bar, say, show, working

    with working(), progress_bar() as progress:
        chain = api.eliminate(
            config,
            out=out,
            cap=cap,
            point=point,
            trials=trials,
            seed=seed,
            overrides=assignments(set_),
            transport=cast(Any, transport),
            workers=workers,
            timeout=timeout,
            progress=progress,
        )

    show(chain, json, show_elimination)
    if out:
        say(f"Wrote {Path(out, 'lesson.html' if len(chain.steps) > 1 else 'elimination.json')}.")
    if chain.violated:
        raise typer.Exit(exit_codes.FAILED)


@app.command(cls=Command, rich_help_panel=PROVING)
def compress(
    config: ConfigName,
    point: Point = None,
    trials: Trials = None,
    seed: Seed = None,
    set_: Set = None,
    json: Json = False,
) -> None:
    """Use a protocol to compress its input, as the proof does.

    A compression argument shows that a message must be long, because a random input could otherwise be written down in
    fewer bits than is possible. This encodes each trial's input with the protocol's help, decodes it again, and reports
    how many bits the message must have carried. There are such arguments for `ur` and `maximal-matching`. It runs in
    one process, and exits with 1 if an input was not decoded, or a bound or a limit was violated.

    Example: commbits compress ur-compress --trials 5
    """
    from .. import api
    from ..reports.terminal.proof_tables import show_compression
    from .console import progress_bar, show, working

    with working(), progress_bar() as progress:
        result = api.compress(
            config, point=point, trials=trials, seed=seed, overrides=assignments(set_), progress=progress
        )
    show(result, json, show_compression)
    if result.failed:
        raise typer.Exit(exit_codes.FAILED)


@app.command(cls=Command, rich_help_panel=PROVING)
def information(
    config: ConfigName,
    out: Annotated[
        str | None,
        Option(
            metavar="DIR",
            help="Write information.json into this folder, with the picture of a staircase if there is one.",
            rich_help_panel=OUTPUT,
        ),
    ] = None,
    runs: Annotated[
        int,
        Option(
            metavar="N",
            help="Run the sender up to about this many times for a staircase. More runs give narrower intervals.",
        ),
    ] = 100_000,
    point: Point = None,
    seed: Seed = None,
    set_: Set = None,
    json: Json = False,
) -> None:
    """Measure how much a protocol's messages reveal of the inputs.

    On a small instance, this lists the inputs and coins, and finds the information cost: how many bits the players
    learn about each other's inputs, and how many a listener learns. On `ahm` at two levels or more, the inputs are too
    many to list. There it measures the staircase, which shows how much one message says about each part of the input in
    turn.

    Example: commbits information information-eai
    """
    from .. import api
    from ..reports.terminal.analysis_tables import show_information
    from .console import progress_bar, say, show, working

    with working(), progress_bar("runs") as progress:
        result = api.information(
            config, out=out, runs=runs, point=point, seed=seed, overrides=assignments(set_), progress=progress
        )
    show(result, json, show_information)
    if out is not None:
        say(f"Wrote to {Path(out)}.")


@app.command(cls=Command, rich_help_panel=PROVING)
def exact(
    function: Annotated[
        str,
        Argument(
            metavar="FILE | PROBLEM",
            help="A file with rows of 0, 1 and *, where * means that any output will do, or a textbook problem such as"
            " equality.",
        ),
    ],
    parameters: Annotated[
        list[str] | None,
        Argument(
            metavar="[KEY=VALUE]...", help="The problem's parameters, such as n=4. `commbits list PROBLEM` shows them."
        ),
    ] = None,
    seconds: Annotated[
        float,
        Option(
            metavar="N", help="Stop searching after about this long, and give the interval that has been proved so far."
        ),
    ] = 60,
    bits: Annotated[
        int | None,
        Option(metavar="S", help="Also find the best success that one message of S bits from Alice can reach."),
    ] = None,
    weights: Annotated[
        str | None,
        Option(
            metavar="FILE",
            help="Read the inputs' distribution for --bits from this file, as a matrix. The default is the problem's "
            "own, or else uniform.",
        ),
    ] = None,
    labels: Labels = None,
    json: Json = False,
) -> None:
    """Find the fewest bits that compute a small function exactly.

    The function is a matrix, of which Alice holds a row and Bob a column. This searches for the best deterministic
    protocol, and for the best one in which only Alice speaks. It sets them beside the classical lower bounds from the
    rank, fooling sets and covers by rectangles.

    Example: commbits exact equality n=2
    """
    from .. import api
    from ..reports.terminal.analysis_tables import show_exact
    from .console import show, working

    with working():
        given = {"seconds": seconds, "bits": bits, "weights": weights, "labels": labels, **assignments(parameters)}
        result = api.exact(function, **given)
    show(result, json, show_exact)
