"""Commands that run a proof, or analyse a small case exactly."""

from pathlib import Path
from typing import Annotated, Any, cast

import typer
from typer import Argument, Option

from . import exit_codes
from .options import (
    ConfigName,
    Json,
    Labels,
    Parameters,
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


@app.command()
def eliminate(
    config: ConfigName,
    out: Annotated[str | None, Option(metavar="DIR", help="Write a lesson to step through here.")] = None,
    cap: Annotated[int | None, Option(metavar="N", help="Tries before a give-up.  [default: 8·2^bits]")] = None,
    point: Point = None,
    trials: Trials = None,
    seed: Seed = None,
    set_: Set = None,
    transport: Transport = "zmq",
    workers: Workers = None,
    timeout: Timeout = None,
    json: Json = False,
) -> None:
    """Run round elimination on a protocol for indexed or AHM."""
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


@app.command()
def compress(
    config: ConfigName,
    point: Point = None,
    trials: Trials = None,
    seed: Seed = None,
    set_: Set = None,
    json: Json = False,
) -> None:
    """Run a compression argument on a protocol."""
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


@app.command()
def information(
    config: ConfigName,
    out: Annotated[str | None, Option(metavar="DIR", help="Write the JSON, and any staircase's picture, here.")] = None,
    runs: Annotated[int, Option(metavar="N", help="Runs of the sender that a staircase may use.")] = 100_000,
    point: Point = None,
    seed: Seed = None,
    set_: Set = None,
    json: Json = False,
) -> None:
    """Find a protocol's information cost on a small instance, or its staircase on AHM."""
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


@app.command()
def exact(
    function: Annotated[
        str, Argument(metavar="FILE | PROBLEM", help="Rows of 0, 1 and *, or a name such as equality.")
    ],
    parameters: Parameters = None,
    seconds: Annotated[float, Option(metavar="N", help="After this long, give the interval proved.")] = 60,
    bits: Annotated[int | None, Option(metavar="S", help="Also find the best success of S bits, one way.")] = None,
    weights: Annotated[str | None, Option(metavar="FILE", help="The distribution for --bits, as a matrix.")] = None,
    labels: Labels = None,
    json: Json = False,
) -> None:
    """Find the exact complexity of a small function."""
    from .. import api
    from ..reports.terminal.analysis_tables import show_exact
    from .console import show, working

    with working():
        given = {"seconds": seconds, "bits": bits, "weights": weights, "labels": labels, **assignments(parameters)}
        result = api.exact(function, **given)
    show(result, json, show_exact)
