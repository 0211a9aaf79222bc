"""The arguments and options that several commands take."""

from contextlib import suppress
from typing import Annotated, Any

from typer import Argument, BadParameter, Option

from .help_layout import CHOOSING, FAULTS, OUTPUT, PROCESSES, REMOTE


def whole_number(text: str) -> int:
    """Such as 10000, 10_000 or 1e4."""
    with suppress(ValueError):
        if float(text).is_integer():
            return int(float(text))
    raise BadParameter(f"{text!r} is not a whole number. Write one such as 10000 or 1e4.")


ConfigName = Annotated[
    str,
    Argument(
        metavar="CONFIG",
        help="A config file, which names a problem and its protocols, or the name of a bundled example. `commbits "
        "list examples` shows those.",
    ),
]
Json = Annotated[
    bool,
    Option(
        "--json",
        help="Print the result as one JSON document. Progress, notes and whatever players print go to standard error.",
        rich_help_panel=OUTPUT,
    ),
]
Trials = Annotated[
    int | None,
    Option(
        metavar="N",
        parser=whole_number,
        help="Run this many trials, in place of the config's number. It may be written as 1e4.",
        rich_help_panel=CHOOSING,
    ),
]
Seed = Annotated[
    int | None,
    Option(
        metavar="N",
        help="Draw all inputs and coins from this seed, in place of the config's.",
        rich_help_panel=CHOOSING,
    ),
]
Set = Annotated[
    list[str] | None,
    Option(
        "--set",
        metavar="KEY=VALUE",
        help="Change a key of the config, as in problem.t=64. protocol.2.delta=0.1 changes the second protocol, "
        "and protocol.delta=0.1 all of them. It may be repeated.",
        rich_help_panel=CHOOSING,
    ),
]
Transport = Annotated[
    str,
    Option(
        metavar="zmq|local",
        help="With zmq, the players run in processes of their own. With local, they all run in this one, where a "
        "debugger can follow them. Correct code gives the same results with both.",
        rich_help_panel=PROCESSES,
    ),
]
Point = Annotated[
    int | None,
    Option(
        metavar="N",
        help="Use this row of the table that `commbits run` prints, counted from 1.  [default: 1]",
        rich_help_panel=CHOOSING,
    ),
]
Points = Annotated[
    int | None,
    Option(
        metavar="N",
        help="Use only this row of the table that `commbits run` prints, counted from 1.  [default: all]",
        rich_help_panel=CHOOSING,
    ),
]
Workers = Annotated[
    int | None,
    Option(
        metavar="N",
        help="Run this many batches of trials side by side, each with its own players. Allow about two cores for "
        "each.  [default: 1]",
        rich_help_panel=PROCESSES,
    ),
]
Timeout = Annotated[
    float | None,
    Option(metavar="SECONDS", help="Stop with an error if a trial takes longer than this.", rich_help_panel=FAULTS),
]
Key = Annotated[
    str,
    Option(
        metavar="FILE",
        help="The file with the secret that both sides must hold. The run writes it if it is missing. Copy it "
        "privately to each remote player's host.",
        rich_help_panel=REMOTE,
    ),
]
Wait = Annotated[
    float, Option(metavar="SECONDS", help="Wait this long for the other side to connect.", rich_help_panel=REMOTE)
]
Labels = Annotated[
    str | None,
    Option(metavar="WHICH", help="Say which parts of a matrix's file have labels: both, columns, rows or none."),
]
CrowdProcesses = Annotated[
    int,
    Option(
        metavar="N",
        help="Share a crowd of players, such as one for each vertex of a graph, among this many processes.",
        rich_help_panel=PROCESSES,
    ),
]


def assignments(texts: list[str] | None) -> dict[str, Any]:
    from ..experiments.configs.config_text import parse_assignments

    return parse_assignments(texts or [])
