"""The arguments and options that several commands take."""

from typing import Annotated, Any

from typer import Argument, Option


def _whole_number(text: str) -> int:
    """Such as 10000, 10_000 or 1e4."""
    number = float(text)
    if not number.is_integer():
        raise ValueError(text)
    return int(number)


ConfigName = Annotated[str, Argument(metavar="CONFIG", help="A config file, or the name of an example.")]
Parameters = Annotated[list[str] | None, Argument(metavar="[KEY=VALUE]...")]
Json = Annotated[bool, Option("--json", help="Print one JSON document.")]
Trials = Annotated[int | None, Option(metavar="N", parser=_whole_number, help="Trials for each point.")]
Seed = Annotated[int | None, Option(metavar="N", help="The seed of all inputs and coins.")]
Set = Annotated[list[str] | None, Option("--set", metavar="KEY=VALUE", help="Set a key, as in problem.t=64.")]
Transport = Annotated[str, Option(metavar="zmq|local", help="local runs all players in this process.")]
Point = Annotated[int | None, Option(metavar="N", help="Which row of the run, from 1.")]
Workers = Annotated[
    int | None, Option(metavar="N", help="Dealers side by side, each with its own players.  [default: 1]")
]
Timeout = Annotated[float | None, Option(metavar="SECONDS", help="Stop if a trial takes longer than this.")]
Key = Annotated[str, Option(metavar="FILE", help="The key that the dealer writes, and remote players hold.")]
Wait = Annotated[float, Option(metavar="SECONDS", help="How long to wait for the other side.")]
Labels = Annotated[
    str | None, Option(metavar="WHICH", help="What has labels in a matrix: both, columns, rows or none.")
]
CrowdProcesses = Annotated[int, Option(metavar="N", help="Processes that share a crowd of players.")]


def assignments(texts: list[str] | None) -> dict[str, Any]:
    from ..experiments.configs.config_text import parse_assignments

    return parse_assignments(texts or [])
