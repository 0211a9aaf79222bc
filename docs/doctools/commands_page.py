"""The reference for the commands, from the text of their `--help`."""

import inspect
import re
from collections.abc import Iterator
from itertools import groupby
from typing import Any

import typer.main

from commbits.cli.main import app

from . import DOCS
from .markdown import definitions, document, fenced, prose

PAGE = DOCS / "reference" / "commands.md"
INTRODUCTION = """\
`commbits COMMAND --help` shows the same text in a terminal. Each command is also a [Python function](api.md), and
takes `--json` to print its result as one JSON document. [Output of the commands](command-output.md) has the exit
codes and the JSON's fields."""
EXAMPLE = "Example: "
# What must be typed first, where a command's example needs a file or another process.
PREPARATIONS = {
    "report": "commbits run eai-basics --trials 200 --out results",
    "player": "commbits run eai-basics --trials 200 --listen 127.0.0.1:7777 --remote bob &",
    "graph": "printf 'ada,ben\\nben,cy\\ncy,ada\\n' > edges.csv",
}


def page() -> str:
    everything = typer.main.get_command(app)
    commands = {name: everything.commands[name] for name in everything.list_commands(None)}
    parts = ["# Commands", INTRODUCTION]
    for group, names in groupby(commands, key=lambda name: commands[name].rich_help_panel):
        parts.append(f"## {group}")
        for name in names:
            parts += _command(name, commands[name])
    return document(parts, "make reference")


def _command(name: str, command: Any) -> Iterator[str]:
    paragraphs = inspect.cleandoc(command.help).split("\n\n")
    yield f"### {name}"
    yield f"`{' '.join(['commbits', name, *command.collect_usage_pieces(None)])}`"
    yield from (prose(paragraph, PAGE) for paragraph in paragraphs if not paragraph.startswith(EXAMPLE))
    yield definitions(_term_and_meaning(parameter) for parameter in command.params if parameter.opts != ["--json"])
    for paragraph in paragraphs:
        if paragraph.startswith(EXAMPLE):
            typed = filter(None, [PREPARATIONS.get(name), " ".join(paragraph.removeprefix(EXAMPLE).split())])
            yield fenced("console", "\n".join(f"$ {line}" for line in typed))


def _term_and_meaning(parameter: Any) -> tuple[str, str]:
    meaning = prose(re.sub(r"\[default: (.*)\]", r"The default is \1.", parameter.help), PAGE)
    if parameter.param_type_name == "argument":
        return f"`{parameter.metavar}`", meaning

    flag = " / ".join([*parameter.opts, *parameter.secondary_opts])
    if parameter.is_flag:
        return f"`{flag}`", meaning
    if parameter.default is not None:
        meaning += f" The default is `{parameter.default}`."
    return f"`{flag} {parameter.metavar}`", meaning
