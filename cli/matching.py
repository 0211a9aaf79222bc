"""Commands that look at the objects behind the matching bounds."""

from typing import Annotated, Any

from typer import Argument, Exit, Option, Typer

from . import exit_codes
from .help_layout import GRAPHS, Command
from .options import Json, assignments

app = Typer()
GraphWords = Annotated[
    list[str],
    Argument(
        metavar="FILE | KEY=VALUE...",
        help="A graph's file, or generator=NAME followed by that generator's parameters. `commbits list "
        "generators` shows the names.",
    ),
]
DoubleCover = Annotated[
    bool,
    Option(
        "--double-cover",
        help="Make any graph bipartite by taking two copies of its vertices, and joining u on the left to v on the"
        " right wherever uv is an edge.",
    ),
]
GraphSeed = Annotated[
    int, Option(metavar="N", help="Draw a random graph, and make any other random choice, from this seed.")
]


def _graph(words: list[str]) -> dict[str, Any]:
    """A graph as a config gives it. The first word is a file, unless it is a KEY=VALUE like the rest."""
    from ..experiments.configs.config import nested

    first, *rest = words
    if "=" in first:
        return nested(assignments(words))
    return nested({"file": first, **assignments(rest)})


@app.command(cls=Command, rich_help_panel=GRAPHS)
def rs(
    name: Annotated[str, Argument(metavar="NAME", help="A family of graphs. `commbits list rs-graphs` shows them.")],
    parameters: Annotated[
        list[str] | None,
        Argument(metavar="[KEY=VALUE]...", help="The family's parameters. `commbits list NAME` shows them."),
    ] = None,
    json: Json = False,
) -> None:
    """Build a Ruzsa-Szemerédi graph, and check that it is one.

    The edges of such a graph split into t matchings of r edges each. Every one of them is induced, which means that no
    other edge of the graph joins two of its vertices. These graphs make the hard inputs in the lower bounds for
    matching. This builds one from a named family, checks the property, and reports r and t.

    Example: commbits rs lop-sided epsilon=1 gamma=0.5
    """
    from .. import api
    from ..reports.terminal.matching_tables import show_rs
    from .console import show, working

    with working():
        report = api.rs(name, **assignments(parameters))
    show(report, json, show_rs)


@app.command(cls=Command, rich_help_panel=GRAPHS)
def skeleton(graph: GraphWords, double_cover: DoubleCover = False, seed: GraphSeed = 1, json: Json = False) -> None:
    """Find the matching skeleton of a bipartite graph.

    The skeleton is the forest that Alice sends in the one-way protocol of Goel, Kapralov and Khanna. With any edges of
    Bob's, it holds a matching at least 2/3 as large as the largest. It splits the vertices into pairs of sets S and T,
    and the table gives each pair's expansion, which is |T| divided by |S|.

    Example: commbits skeleton generator=bipartite-gnp n=200 p=0.01
    """
    from .. import api
    from ..reports.terminal.matching_tables import show_skeleton
    from .console import show, working

    with working():
        report = api.skeleton(_graph(graph), double_cover=double_cover, seed=seed)
    show(report, json, show_skeleton)


@app.command(cls=Command, rich_help_panel=GRAPHS)
def cover(
    graph: GraphWords,
    epsilon: Annotated[
        float, Option(metavar="X", help="Solve the linear program for this ε, which is above 0 and at most 1.")
    ] = 0.5,
    delta: Annotated[
        float,
        Option(
            metavar="X", help="Look for induced matchings of at least (1 − δ)·εn edges, with this δ between 0 and 1."
        ),
    ] = 0.5,
    double_cover: DoubleCover = False,
    seed: GraphSeed = 1,
    json: Json = False,
) -> None:
    """Find small subgraphs that keep a tiny graph's matchings.

    In a bipartite graph with n vertices a side, an ε-cover is a subgraph that keeps the largest matching between any
    two sets of vertices, up to a loss of εn edges. This finds three covers, one of them from a linear program, and
    gives the exact ε of each. The dual program yields induced matchings, which show that a cover cannot be very small.
    Separate code checks the result, and the exit code is 1 if a check does not hold.

    Example: commbits cover generator=bipartite-gnp n=6 p=0.6
    """
    from .. import api
    from ..reports.terminal.matching_tables import show_covers
    from .console import show, working

    with working():
        report = api.cover(_graph(graph), epsilon=epsilon, delta=delta, double_cover=double_cover, seed=seed)
    show(report, json, show_covers)
    if not all(check.holds for check in report.checks):
        raise Exit(exit_codes.FAILED)


@app.command(cls=Command, rich_help_panel=GRAPHS)
def lemmas(graph: GraphWords, double_cover: DoubleCover = False, seed: GraphSeed = 1, json: Json = False) -> None:
    """Check the matching papers' lemmas on a bipartite graph.

    The proofs about the skeleton rest on lemmas that hold for every bipartite graph. This tests each of them on the
    graph that you give, and prints its claim and its verdict. The exit code is 1 if one does not hold.

    Example: commbits lemmas generator=bipartite-gnp n=40 p=0.06
    """
    from .. import api
    from ..reports.terminal.matching_tables import show_lemmas
    from .console import show, working

    with working():
        report = api.lemmas(_graph(graph), double_cover=double_cover, seed=seed)
    show(report, json, show_lemmas)
    if not all(check.holds for check in report.checks):
        raise Exit(exit_codes.FAILED)


@app.command(cls=Command, rich_help_panel=GRAPHS)
def factors(
    steps: Annotated[
        int,
        Option(
            metavar="N",
            help="Put this many values of the expansion on the grid, from 2 to 1000. More come closer to the paper's "
            "ratios.",
        ),
    ] = 200,
    json: Json = False,
) -> None:
    """Solve the linear programs that give 2/3, 3/4 and 1 − 1/e.

    Goel, Kapralov and Khanna bound the approximation ratios of their matching algorithms by linear programs (LPs),
    whose optimum is the ratio in the worst case. This solves those programs on a grid, and sets each optimum beside the
    paper's ratio.

    Example: commbits factors --steps 50
    """
    from .. import api
    from ..reports.terminal.matching_tables import show_factors
    from .console import show, working

    with working():
        report = api.factors(steps)
    show(report, json, show_factors)
