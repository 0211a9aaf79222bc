"""Commands that look at the objects behind the matching bounds."""

from typing import Annotated, Any

from typer import Argument, Exit, Option, Typer

from . import exit_codes
from .options import Json, Parameters, assignments

app = Typer()
GraphWords = Annotated[
    list[str], Argument(metavar="FILE | KEY=VALUE...", help="A file, or generator=NAME and its keys.")
]
DoubleCover = Annotated[bool, Option("--double-cover", help="Use the graph's bipartite double cover.")]
GraphSeed = Annotated[int, Option(metavar="N", help="The seed of a random graph.")]


def _graph(words: list[str]) -> dict[str, Any]:
    """A graph as a config gives it. The first word is a file, unless it is a KEY=VALUE like the rest."""
    from ..experiments.configs.config import nested

    first, *rest = words
    if "=" in first:
        return nested(assignments(words))
    return nested({"file": first, **assignments(rest)})


@app.command()
def rs(name: Annotated[str, Argument(metavar="NAME")], parameters: Parameters = None, json: Json = False) -> None:
    """Build a Ruzsa-Szemerédi graph and check it."""
    from .. import api
    from ..reports.terminal.matching_tables import show_rs
    from .console import show, working

    with working():
        report = api.rs(name, **assignments(parameters))
    show(report, json, show_rs)


@app.command()
def skeleton(graph: GraphWords, double_cover: DoubleCover = False, seed: GraphSeed = 1, json: Json = False) -> None:
    """Find a bipartite graph's matching skeleton."""
    from .. import api
    from ..reports.terminal.matching_tables import show_skeleton
    from .console import show, working

    with working():
        report = api.skeleton(_graph(graph), double_cover=double_cover, seed=seed)
    show(report, json, show_skeleton)


@app.command()
def cover(
    graph: GraphWords,
    epsilon: Annotated[float, Option(metavar="X", help="The ε to solve the LP for.")] = 0.5,
    delta: Annotated[float, Option(metavar="X", help="Induced matchings have (1 − δ)·εn edges or more.")] = 0.5,
    double_cover: DoubleCover = False,
    seed: GraphSeed = 1,
    json: Json = False,
) -> None:
    """Find matching covers and induced matchings in a tiny graph."""
    from .. import api
    from ..reports.terminal.matching_tables import show_covers
    from .console import show, working

    with working():
        report = api.cover(_graph(graph), epsilon=epsilon, delta=delta, double_cover=double_cover, seed=seed)
    show(report, json, show_covers)
    if not all(check.holds for check in report.checks):
        raise Exit(exit_codes.FAILED)


@app.command()
def lemmas(graph: GraphWords, double_cover: DoubleCover = False, seed: GraphSeed = 1, json: Json = False) -> None:
    """Check the matching papers' lemmas on a bipartite graph."""
    from .. import api
    from ..reports.terminal.matching_tables import show_lemmas
    from .console import show, working

    with working():
        report = api.lemmas(_graph(graph), double_cover=double_cover, seed=seed)
    show(report, json, show_lemmas)
    if not all(check.holds for check in report.checks):
        raise Exit(exit_codes.FAILED)


@app.command()
def factors(
    steps: Annotated[int, Option(metavar="N", help="Values of the expansion.")] = 200, json: Json = False
) -> None:
    """Solve the LPs that give 2/3, 3/4 and 1 − 1/e."""
    from .. import api
    from ..reports.terminal.matching_tables import show_factors
    from .console import show, working

    with working():
        report = api.factors(steps)
    show(report, json, show_factors)
