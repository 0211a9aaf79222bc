"""Commands that look around before a run."""

from typing import Annotated

from typer import Argument, Option, Typer

from .help_layout import GRAPHS, OUTPUT, PROVING, STARTING, Command
from .options import Json, Labels, assignments

app = Typer()


@app.command("list", cls=Command, rich_help_panel=STARTING)
def list_(
    name: Annotated[
        str | None,
        Argument(
            metavar="[NAME]",
            help="An entry such as trellis, a class of your own such as my.py:MyProtocol, or a section: problems, "
            "protocols, wrappers, algorithms, generators, item-generators, rs-graphs or examples.",
        ),
    ] = None,
    all_: Annotated[
        bool,
        Option(
            "--all",
            help="Show more: every entry of the catalogue with its summary, or with a NAME, every entry found in full.",
        ),
    ] = False,
    json: Json = False,
) -> None:
    """Show the problems, protocols and examples that you can use.

    The catalogue holds everything that a config can name. With no NAME, this shows a short overview of it. With an
    entry's name, it shows what that entry does, its source, and its parameters with their defaults. A problem is shown
    with its protocols and examples.

    Example: commbits list equality
    """
    from .. import api
    from ..reports.terminal.listing_table import show_listing
    from .console import show, working

    with working():
        listing = api.catalogue(name)
    show(listing, json, lambda found: show_listing(found, name, in_full=all_))


@app.command(cls=Command, rich_help_panel=STARTING)
def new(
    name: Annotated[
        str,
        Argument(
            metavar="NAME",
            help="The name of an example, or a starter: protocol, reduction, problem, algorithm, sketch or ahm.",
        ),
    ],
    out: Annotated[
        str,
        Option(
            metavar="DIR",
            help="Write the files into this folder, which is made if it is missing.",
            rich_help_panel=OUTPUT,
        ),
    ] = ".",
    json: Json = False,
) -> None:
    """Copy an example or a starter into a folder, for you to edit.

    An example is a config. A starter is a short Python file that already works, with a config that runs it. No file is
    ever overwritten.

    Example: commbits new protocol
    """
    from .. import api
    from ..reports.terminal.rich_text import text
    from .console import show, working

    with working():
        files = [str(path) for path in api.new(name, out)]
    advice = f"Wrote {' and '.join(files)}. Try: commbits run {files[-1]}"
    show({"files": files}, json, lambda _: [text(advice)])


@app.command(cls=Command, rich_help_panel=PROVING)
def bound(
    problem: Annotated[
        str, Argument(metavar="PROBLEM", help="The name of a problem. `commbits list problems` shows them.")
    ],
    parameters: Annotated[
        list[str] | None,
        Argument(
            metavar="[KEY=VALUE]...",
            help="The problem's parameters, such as t=64 or graph.n=1000, and success=P for the probability of a right"
            " answer, which is 2/3 by default.",
        ),
    ] = None,
    json: Json = False,
) -> None:
    """Calculate a problem's lower bounds, without running anything.

    A lower bound says how many bits every protocol must send in order to be right with a given probability, called its
    success. A bound of the kind `proved` holds at this very size. A `shape` is an Ω() whose constant is unknown, so
    only its growth means anything. Shapes take the error δ to be 1 − success, and at least 10⁻¹².

    Example: commbits bound eai s=8 t=64 success=0.9
    """
    from .. import api
    from ..reports.terminal.run_table import show_bounds
    from .console import show, working

    with working():
        bounds = api.bound(problem, **assignments(parameters))
    show(bounds, json, show_bounds)


@app.command(cls=Command, rich_help_panel=GRAPHS)
def graph(
    file: Annotated[
        str, Argument(metavar="FILE", help="The file that holds the graph. It may be compressed, or an archive.")
    ],
    format: Annotated[
        str | None,
        Option(metavar="NAME", help="Read the file in this format, such as edges, csv, metis or adjacency-list."),
    ] = None,
    separator: Annotated[
        str | None, Option(metavar="NAME", help="Say what separates the columns: space, tab, comma, semicolon or pipe.")
    ] = None,
    header: Annotated[bool | None, Option(help="Say whether the first row names the columns.")] = None,
    columns: Annotated[
        str | None,
        Option(metavar="A,B", help="Take an edge's two ends from these columns, given by name or by number from 1."),
    ] = None,
    names: Annotated[
        bool, Option("--names", help="Treat the vertices' ids as text, even where most are numbers.")
    ] = False,
    encoding: Annotated[
        str | None,
        Option(metavar="NAME", help="Read text that is not Unicode in this encoding, in place of Windows-1252."),
    ] = None,
    operations: Annotated[
        str | None,
        Option(
            metavar="COLUMN", help="Name the column that says whether each edge is inserted or deleted, or give none."
        ),
    ] = None,
    bipartite: Annotated[
        bool | None,
        Option(
            help="Say whether the two ends of an edge are numbered separately, as the two sides of a bipartite graph."
        ),
    ] = None,
    labels: Labels = None,
    pick: Annotated[
        str | None,
        Option(
            metavar="N|NAME",
            help="Choose one of several files in an archive, or of several graphs in a file, by number from 1 or by "
            "name.",
        ),
    ] = None,
    json: Json = False,
) -> None:
    """Check how a graph's file is read, before you run on it.

    This recognises the file's format, and shows the numbers of vertices, edges and connected components. A file that
    can be read in several ways is refused, with the flags that choose each reading. Each of those flags is also a key
    beside `file` in a config.

    Example: commbits graph edges.csv
    """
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
