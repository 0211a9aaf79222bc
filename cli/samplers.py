"""The command that tests a sampler."""

from typing import Annotated, Any, cast

import typer
from typer import Option

from .help_layout import CHOOSING, RUNNING, Command
from .options import ConfigName, Json, Points, Seed, Set, Transport, assignments, whole_number

app = typer.Typer()


@app.command(cls=Command, rich_help_panel=RUNNING)
def uniformity(
    config: ConfigName,
    trials: Annotated[
        int | None,
        Option(
            metavar="N",
            parser=whole_number,
            help="Run this many trials, in place of the config's number. If neither is given, there are 20 for each "
            "element of S∖T, and at least 10,000.",
            rich_help_panel=CHOOSING,
        ),
    ] = None,
    point: Points = None,
    seed: Seed = None,
    set_: Set = None,
    transport: Transport = "zmq",
    json: Json = False,
) -> None:
    """Test whether a protocol for `ur` answers uniformly at random.

    In the problem `ur`, Alice holds a set S, Bob holds a proper subset T, and he must name an element of S∖T. A
    protocol is a sampler if every such element is equally likely to be named. This plays one input many times with new
    coins, and applies Pearson's chi-squared test to the right answers.

    Example: commbits uniformity ur-samplers --point 1 --trials 500
    """
    from .. import api
    from ..reports.terminal.uniformity_table import show_uniformity
    from .console import progress_bar, show, working

    with working(), progress_bar() as progress:
        found = api.uniformity(
            config,
            trials=trials,
            point=point,
            seed=seed,
            overrides=assignments(set_),
            transport=cast(Any, transport),
            progress=progress,
        )
    show(found, json, show_uniformity)
