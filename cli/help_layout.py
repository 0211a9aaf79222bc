"""Plain help, in which commands and flags are grouped by their `rich_help_panel`.

Typer groups them only in its Rich layout, which is slow to import and draws boxes. The contexts and formatters below
are typed `Any`, since older versions of Typer take them from Click and newer ones have their own.
"""

import inspect
from collections.abc import Iterator
from typing import Any

from typer.core import TyperCommand, TyperGroup

STARTING = "Get started"
RUNNING = "Run protocols and look at what they did"
PROVING = "Work with lower bounds and their proofs"
GRAPHS = "Look at graphs and matchings"
_COMMAND_GROUPS = [STARTING, RUNNING, PROVING, GRAPHS]

CHOOSING = "What to run"
FAULTS = "Dealing with faulty protocols"
PROCESSES = "Where the players run"
REMOTE = "Players on other hosts"
OUTPUT = "Output"
_FLAG_GROUPS = ["Arguments", "Options", CHOOSING, FAULTS, PROCESSES, REMOTE, OUTPUT]

_EXAMPLE = "Example: "
_HELP = ("-h, --help", "Show this help.")
_INDENT = "  "
_WIDEST_TERM = 22  # a longer one gets a line of its own
_NO_BREAK = "\N{NO-BREAK SPACE}"

Sections = dict[str, list[tuple[str, str]]]
"""By its title, each section's terms and their meanings."""


class Command(TyperCommand):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        sections: Sections = {title: [] for title in _FLAG_GROUPS}
        for parameter in self.params:
            if _is_argument(parameter):
                sections["Arguments"].append((str(parameter.metavar), getattr(parameter, "help", "")))
            else:
                sections[getattr(parameter, "rich_help_panel", None) or "Options"].append(_flag(parameter, ctx))
        sections[OUTPUT].append(_HELP)
        _write(self, ctx, formatter, sections)

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return [*(str(parameter.metavar) for parameter in self.params if _is_argument(parameter)), "[OPTIONS]"]


class Commands(TyperGroup):
    def list_commands(self, ctx: Any) -> list[str]:
        return sorted(self.commands, key=lambda name: _COMMAND_GROUPS.index(self._group_of(name)))

    def format_help(self, ctx: Any, formatter: Any) -> None:
        sections: Sections = {}
        for name in self.list_commands(ctx):
            summary, *_ = _paragraphs(self.commands[name])
            sections.setdefault(self._group_of(name), []).append((name, summary))
        sections["Options"] = [*(_flag(parameter, ctx) for parameter in self.params), _HELP]
        _write(self, ctx, formatter, sections)

    def _group_of(self, name: str) -> str:
        return getattr(self.commands[name], "rich_help_panel", "")


def _is_argument(parameter: Any) -> bool:
    return parameter.param_type_name == "argument"


def _flag(parameter: Any, ctx: Any) -> tuple[str, str]:
    term, meaning = parameter.get_help_record(ctx)
    return term, meaning.replace("\\[", "[")  # Typer 0.16 escapes the bracket of a default, as if for Rich


def _paragraphs(command: Any) -> list[str]:
    return [" ".join(paragraph.split()) for paragraph in inspect.cleandoc(command.help).split("\n\n")]


def _write(command: Any, ctx: Any, formatter: Any, sections: Sections) -> None:
    """Click's own wrapping would break `--keep-going` at a hyphen."""
    from ..reports.terminal.wrapping import wrap

    paragraphs = _paragraphs(command)
    lines = [" ".join(["Usage:", ctx.command_path, *command.collect_usage_pieces(ctx)])]
    for paragraph in paragraphs:
        if not paragraph.startswith(_EXAMPLE):
            lines += ["", *wrap(paragraph, formatter.width)]
    lines += _section_lines(sections, formatter.width)
    for paragraph in paragraphs:
        if paragraph.startswith(_EXAMPLE):
            lines += ["", paragraph]  # on one line, so that it can be copied
    formatter.write("".join(f"{line}\n" for line in lines))


def _section_lines(sections: Sections, width: int) -> Iterator[str]:
    from ..reports.terminal.wrapping import wrap

    term_width = max(len(term) for rows in sections.values() for term, _ in rows if len(term) <= _WIDEST_TERM)
    margin = " " * (term_width + 2 * len(_INDENT))
    for title, rows in sections.items():
        if rows:
            yield from ["", f"{title}:"]
        for term, meaning in rows:
            glued = " ".join(meaning.split()).replace("[default: ", f"[default:{_NO_BREAK}")
            lines = [margin + line.replace(_NO_BREAK, " ") for line in wrap(glued, width - len(margin))]
            if len(term) > term_width:
                yield _INDENT + term
            else:
                lines[0] = (_INDENT + term).ljust(len(margin)) + lines[0].lstrip()
            yield from lines
