"""Read a graph's file as a user would, who does what each refusal advises."""

import re
import shlex

import commbits
from support import cli, cli_json


def counts(source, **options):
    report = commbits.graph(source, **options)
    return report.vertices, report.edges, report.components


def figures(report):
    return report["vertices"], report["edges"], report["components"]


def advised_flags(message):
    """The flags of each reading that a refusal or a note offers, in order."""
    return [
        shlex.split(flags) for flags in re.findall(r"(?:^  |For that, give )(--.*?) \(\w+ = ", message, re.MULTILINE)
    ]


def following_advice(path, *flags):
    """The reports that the command gives: its own, or else those of each reading that it offers."""
    result = cli("graph", path, *flags)
    if result.exit_code == 0:
        return [cli_json("graph", path, *flags)]

    assert result.exit_code == 2
    new = [more for more in advised_flags(result.stderr) if more[0] not in flags]
    return [report for more in new for report in following_advice(path, *flags, *more)]
