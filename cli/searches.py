"""Commands that search."""

from typing import Annotated, Any, cast

import typer
from typer import Option

from . import exit_codes
from .help_layout import FAULTS, OUTPUT, RUNNING, Command
from .options import ConfigName, Json, Points, Seed, Set, Transport, assignments

app = typer.Typer()


@app.command(cls=Command, rich_help_panel=RUNNING)
def stress(
    config: ConfigName,
    aim: Annotated[
        str,
        Option(
            "--for",
            metavar="success|bits",
            help="Look for the input with the lowest success, or for the one with the most bits on average. In Python,"
            " this is `aim`.",
        ),
    ] = "success",
    seconds: Annotated[
        float, Option(metavar="S", help="Spend about this long on each point, once its players have started.")
    ] = 30,
    out: Annotated[
        str | None,
        Option(
            metavar="DIR",
            help="Write the input found to worst.jsonl in this folder, beside the config worst.toml, which runs it. "
            "Several points give worst-1.toml and so on.",
            rich_help_panel=OUTPUT,
        ),
    ] = None,
    point: Points = None,
    seed: Seed = None,
    set_: Set = None,
    transport: Transport = "zmq",
    timeout: Annotated[
        float | None,
        Option(
            metavar="SECONDS",
            help="Count a trial that takes longer than this as a fault, and show its input.",
            rich_help_panel=FAULTS,
        ),
    ] = None,
    json: Json = False,
) -> None:
    """Search for the input on which a protocol does worst.

    `commbits run` draws random inputs, but a protocol's promise, such as an error of at most δ, is made for every
    input. This tries all the inputs if they are few, and otherwise searches among them. It then measures the worst one
    again with fresh coins, and exits with 1 if a promise is broken there. A search can show that a promise is broken,
    but not that it is kept.

    Example: commbits stress gap-hamming --point 3 --seconds 1
    """
    from .. import api
    from ..reports.terminal.stress_table import show_stress
    from .console import progress_bar, show, working

    with working(), progress_bar("points") as progress:
        found = api.stress(
            config,
            aim=cast(Any, aim),
            seconds=seconds,
            out=out,
            point=point,
            seed=seed,
            overrides=assignments(set_),
            transport=cast(Any, transport),
            timeout=timeout,
            progress=progress,
        )
    show(found, json, show_stress)
    if found.broken:
        raise typer.Exit(exit_codes.FAILED)
