import shlex
import subprocess
import sys

import pytest
import typer

from commbits.cli.main import app
from support import cli

COMMANDS = typer.main.get_command(app).commands
NEED_A_FILE_OR_A_HOST = {"report", "graph", "player"}
# These take seconds, so their examples are only parsed here.
SLOW = {"run", "stress", "uniformity", "eliminate", "compress", "information", "trace"}


def section(page, title):
    return page.partition(f"\n{title}:\n")[2].partition("\n\n")[0]


def test_commands_are_grouped_and_each_summary_is_whole_on_one_line():
    page = cli("--help").stdout
    assert len({command.rich_help_panel for command in COMMANDS.values()}) == 4
    for name, command in COMMANDS.items():
        rows = [line.split(maxsplit=1) for line in section(page, command.rich_help_panel).splitlines()]
        assert [name, command.help.splitlines()[0]] in rows


def test_the_flags_of_run_are_grouped():
    page = cli("run", "--help").stdout
    assert "--listen" in section(page, "Players on other hosts") and "--trials" in section(page, "What to run")
    assert not section(page, "Options")


@pytest.mark.parametrize("name", COMMANDS)
def test_each_help_explains_every_parameter_and_fits(name):
    page = cli(name, "--help").stdout
    assert all(len(line) <= 80 and line == line.rstrip() for line in page.splitlines())
    for parameter in COMMANDS[name].params:
        assert parameter.help and " ".join(parameter.help.split()) in " ".join(page.split())


@pytest.mark.parametrize("name", COMMANDS)
def test_each_help_ends_with_an_example_that_works(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    label, program, command, *arguments = shlex.split(cli(name, "--help").stdout.splitlines()[-1])
    assert (label, program, command) == ("Example:", "commbits", name)
    COMMANDS[name].make_context(name, list(arguments))  # raises if a flag is unknown
    if name not in NEED_A_FILE_OR_A_HOST | SLOW:
        assert cli(name, *arguments).exit_code == 0


def test_help_loads_no_heavy_library():
    code = (
        "from commbits.cli.main import app; app(['run', '-h'], standalone_mode=False); import sys; print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-P", "-c", code], text=True).splitlines()[-1].split()
    assert "typer" in loaded and not {"numpy", "zmq", "rich.console"} & set(loaded)
