"""Type a page's commands, as a reader would in a terminal of 80 columns."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

from typer.testing import CliRunner

from commbits.cli.main import app

SURROUNDINGS = {"COLUMNS": "80", "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
MOST_SECONDS = 600


class Terminal:
    """Commands run in the current folder."""

    def __init__(self) -> None:
        self._jobs: list[subprocess.Popen[str]] = []

    def type(self, command: str, exit_code: int = 0) -> list[str]:
        """The lines of its output. Those of a command that is meant to fail end with its error."""
        if command.endswith("&"):
            self._start_in_background(command.removesuffix("&"))
            return []

        if command.startswith("commbits ") and not re.search(r"[|>]", command):
            # In this process, a command saves the second that its imports take.
            result = CliRunner().invoke(app, shlex.split(command, comments=True)[1:], env=SURROUNDINGS)
            code, output, errors = result.exit_code, result.stdout, result.stderr or repr(result.exception)
        else:
            shell = _shell(command)
            output, errors = shell.communicate(timeout=MOST_SECONDS)
            code = shell.returncode

        if code != exit_code:
            raise AssertionError(f"`{command}` exited with {code}:\n{errors}")
        shown = output + errors if exit_code and not output else output
        return [line.rstrip() for line in shown.rstrip().splitlines()]

    def wait_for_jobs(self) -> None:
        for job in self._jobs:
            _, errors = job.communicate(timeout=MOST_SECONDS)
            if job.returncode:
                raise AssertionError(f"`{job.args}` exited with {job.returncode}:\n{errors}")

    def end_jobs(self) -> None:
        for job in self._jobs:
            job.kill()

    def _start_in_background(self, command: str) -> None:
        job = _shell(f"exec {command}")
        self._jobs.append(job)
        job.stderr.readline()  # A reader too waits until the job says that it is ready.


def _shell(command: str) -> subprocess.Popen[str]:
    # With pipefail, a failure before `| head` is seen. The code 141 only says that `head` had read enough.
    script = f"set -o pipefail\n{command}\ncode=$?\nexit $((code == 141 ? 0 : code))"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(["bash", "-c", script], env=os.environ | SURROUNDINGS, text=True, **pipes)
