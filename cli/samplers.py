"""The command that tests a sampler."""

from typing import Annotated, Any, cast

import typer
from typer import Option

from .options import ConfigName, Json, Seed, Set, Transport, Trials, assignments

app = typer.Typer()


@app.command()
def uniformity(
    config: ConfigName,
    trials: Trials = None,
    point: Annotated[int | None, Option(metavar="N", help="Which row of the run, from 1.  [default: all]")] = None,
    seed: Seed = None,
    set_: Set = None,
    transport: Transport = "zmq",
    json: Json = False,
) -> None:
    """Test whether a protocol for `ur` samples uniformly."""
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
