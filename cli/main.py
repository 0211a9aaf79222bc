"""The `commbits` command. Imports wait inside each command, so that `--help` starts at once."""

from pathlib import Path
from typing import Annotated, Any, cast

import typer
from typer import Argument, Option

from .._version import VERSION
from . import exit_codes, matching, proofs, samplers, searches
from .options import (
    ConfigName,
    CrowdProcesses,
    Json,
    Key,
    Labels,
    Parameters,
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
    """Run communication protocols for real, and set their bits beside the lower bounds.

    Start with: commbits run eai-basics
    """


@app.command()
def run(
    config: ConfigName,
    out: Annotated[str | None, Option(metavar="DIR", help="Store the results here, and resume from it.")] = None,
    trials: Trials = None,
    seed: Seed = None,
    set_: Set = None,
    transport: Transport = "zmq",
    workers: Workers = None,
    crowd_processes: CrowdProcesses = 2,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="A Dask scheduler, or `local`.")] = None,
    timeout: Timeout = None,
    listen: Annotated[str | None, Option(metavar="HOST:PORT", help="Where remote players join.")] = None,
    remote: Annotated[list[str] | None, Option(metavar="NAME", help="A player who joins from elsewhere.")] = None,
    key: Key = "commbits.key",
    wait: Wait = 300,
    isolate: Annotated[bool, Option("--isolate", help="Give each player of each trial a process. Slow.")] = False,
    keep_going: Annotated[bool, Option("--keep-going", help="A protocol's fault ends that point alone.")] = False,
    json: Json = False,
) -> None:
    """Run an experiment, and compare its bits with the bounds."""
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


@app.command("list")
def list_(name: Annotated[str | None, Argument(metavar="[NAME]")] = None, json: Json = False) -> None:
    """List the catalogue, or show one entry's parameters."""
    from .. import api
    from ..reports.terminal.listing_table import show_entries, show_overview
    from .console import show, working

    with working():
        listing = api.catalogue(name)
    show(listing, json, show_overview if name is None else show_entries)


@app.command()
def new(
    name: Annotated[str, Argument(metavar="NAME", help="An example, or a starter such as `protocol`.")],
    out: Annotated[str, Option(metavar="DIR", help="The folder to write to.")] = ".",
    json: Json = False,
) -> None:
    """Write an example config, or a starter, to edit."""
    from .. import api
    from ..reports.terminal.rich_text import text
    from .console import show, working

    with working():
        files = [str(path) for path in api.new(name, out)]
    advice = f"Wrote {' and '.join(files)}. Try: commbits run {files[-1]}"
    show({"files": files}, json, lambda _: [text(advice)])


@app.command()
def bound(
    problem: Annotated[str, Argument(metavar="PROBLEM")],
    parameters: Parameters = None,
    json: Json = False,
) -> None:
    """Evaluate a problem's bounds.

    For example: commbits bound eai s=8 t=64 success=0.9
    """
    from .. import api
    from ..reports.terminal.run_table import show_bounds
    from .console import show, working

    with working():
        bounds = api.bound(problem, **assignments(parameters))
    show(bounds, json, show_bounds)


@app.command()
def trace(
    config: ConfigName,
    out: Annotated[str | None, Option(metavar="DIR", help="Write the diagram as SVG and Mermaid here.")] = None,
    trial: Annotated[int, Option(metavar="N", help="Which trial, from 0.")] = 0,
    failed: Annotated[bool, Option("--failed", help="Show the first trial that fails.")] = False,
    point: Point = None,
    seed: Seed = None,
    set_: Set = None,
    transport: Transport = "zmq",
    crowd_processes: CrowdProcesses = 2,
    json: Json = False,
) -> None:
    """Show one trial: who held what, and who sent what."""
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


@app.command()
def report(folder: Annotated[str, Argument(metavar="DIR", help="The --out of a run.")], json: Json = False) -> None:
    """Write report.html, figures and tables from stored results."""
    from .. import api
    from ..reports.terminal.rich_text import text
    from .console import show, working

    with working():
        files = [str(path) for path in api.report(folder)]
    show({"files": files}, json, lambda _: map(text, files))


@app.command()
def graph(
    file: Annotated[str, Argument(metavar="FILE")],
    format: Annotated[str | None, Option(metavar="NAME", help="Such as edges, csv, metis or adjacency-list.")] = None,
    separator: Annotated[str | None, Option(metavar="NAME", help="space, tab, comma, semicolon or pipe.")] = None,
    header: Annotated[bool | None, Option(help="Whether the first row names the columns.")] = None,
    columns: Annotated[str | None, Option(metavar="A,B", help="The two columns, by name or number.")] = None,
    names: Annotated[bool, Option("--names", help="Ids are text, even where most are numbers.")] = False,
    encoding: Annotated[str | None, Option(metavar="NAME", help="Of text that is not Unicode.")] = None,
    operations: Annotated[
        str | None, Option(metavar="COLUMN", help="The column that inserts or deletes, or none.")
    ] = None,
    bipartite: Annotated[bool | None, Option(help="Whether the two ends are numbered separately.")] = None,
    labels: Labels = None,
    pick: Annotated[str | None, Option(metavar="N|NAME", help="One of several files or graphs.")] = None,
    json: Json = False,
) -> None:
    """Show what is read from a graph's file."""
    from .. import api
    from ..reports.terminal.listing_table import show_graph
    from .console import show, working

    # Without --json, the notes are part of what is shown.
    with working(notes=json):
        report = api.graph(
            file,
            format=format,
            separator=separator,
            header=header,
            columns=columns,
            names=names,
            encoding=encoding,
            operations=operations,
            bipartite=bipartite,
            labels=labels,
            pick=pick,
        )
    show(report, json, show_graph)


@app.command()
def player(
    address: Annotated[str, Argument(metavar="HOST:PORT", help="Where the dealer listens.")],
    key: Key = "commbits.key",
    role: Annotated[str | None, Option(metavar="NAME", help="Who to play.  [default: whoever is missing]")] = None,
    load: Annotated[list[str] | None, Option(metavar="FILE", help="A file of your own classes.")] = None,
    wait: Wait = 300,
    json: Json = False,
) -> None:
    """Join a run from another host."""
    from .. import api
    from ..reports.terminal.rich_text import text
    from .console import show, working

    with working():
        played = api.player(address, key=key, role=role, load=load or (), wait=wait)
    show({"role": played}, json, lambda _: [text(f"Played {played} until the dealer was done.")])


app.add_typer(searches.app)
app.add_typer(proofs.app)
app.add_typer(samplers.app)
app.add_typer(matching.app)


def main() -> None:
    with guarded_streams():
        app(prog_name="commbits")
