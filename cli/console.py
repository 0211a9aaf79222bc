"""What every command shares: results on standard output, and all else on standard error."""

from __future__ import annotations

import json
import logging
import os
import shutil
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from typing import Any

import typer
from rich.console import Console, RenderableType
from rich.progress import BarColumn, MofNCompleteColumn, Progress, ProgressColumn, Task, TimeRemainingColumn
from rich.text import Text

from .._compiling import collecting_marks, is_compiling
from .._errors import InputError, RunError
from ..reports.wording import printable
from . import exit_codes
from .streams import is_closed_pipe

_WIDTH_IN_A_PIPE = 120
_LEAST_WIDTH = 20
_SECONDS_BETWEEN_LOOKS = 0.2
_bar_is_showing = threading.Event()


def say(message: object) -> None:
    print(printable(message), file=sys.stderr)


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(f"Note: {record.getMessage()}")


@contextmanager
def _noting_compilation(handler: logging.Handler) -> Iterator[None]:
    """One note when kernels start to compile, unless a progress line is there to say so."""
    is_over = threading.Event()

    def watch() -> None:
        while not is_over.wait(_SECONDS_BETWEEN_LOOKS):
            if is_compiling() and not _bar_is_showing.is_set():
                note = "Compiling kernels, which takes some seconds. Later runs reuse them."
                handler.handle(logging.makeLogRecord({"msg": note}))
                return

    watcher = threading.Thread(target=watch, daemon=True)
    with collecting_marks():
        watcher.start()
        try:
            yield
        finally:
            is_over.set()
            watcher.join()


class _CompilingColumn(ProgressColumn):
    def render(self, task: Task) -> Text:
        return Text("compiling kernels" if is_compiling() else "")


@contextmanager
def working(notes: bool = True, if_interrupted: str = "") -> Iterator[None]:
    """Turn errors into a message and an exit code. What users' code prints goes to standard error."""
    log = logging.getLogger("commbits")
    handler = _Notes() if notes else logging.NullHandler()
    log.addHandler(handler)
    log.setLevel(logging.INFO)

    try:
        with redirect_stdout(sys.stderr), _noting_compilation(handler):
            yield
    except (InputError, RunError) as error:
        say(f"Error: {error}")
        raise typer.Exit(_exit_code(error)) from None
    except OSError as error:
        if _current_folder_is_gone():
            say("Error: the current folder has been deleted. Change to one that exists.")
            raise typer.Exit(exit_codes.BAD_INPUT) from None
        place = f"{error.filename}: " if error.filename else ""
        say(f"Error: {place}{error.strerror or error}.")
        raise typer.Exit(exit_codes.FAILED) from None
    except MemoryError:
        say("Error: out of memory. Try a smaller instance.")
        raise typer.Exit(exit_codes.FAILED) from None
    except KeyboardInterrupt:
        say(f"Interrupted.{if_interrupted}")
        raise typer.Exit(exit_codes.INTERRUPTED) from None
    finally:
        log.removeHandler(handler)


def _exit_code(error: InputError | RunError) -> int:
    if "BrokenPipeError" in str(error) and is_closed_pipe(sys.stderr):
        return exit_codes.CLOSED_PIPE  # a player printed to it, from another process
    return exit_codes.BAD_INPUT if isinstance(error, InputError) else exit_codes.FAILED


def _current_folder_is_gone() -> bool:
    try:
        os.getcwd()
    except FileNotFoundError:
        return True
    return False


@contextmanager
def progress_bar(unit: str = "trials") -> Iterator[Callable[[int, int], None]]:
    """Give a function that takes how many are done and planned. The bar shows only on a terminal."""
    columns = [unit, BarColumn(), MofNCompleteColumn(), TimeRemainingColumn(), _CompilingColumn()]
    with Progress(*columns, console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()) as bar:
        task = bar.add_task("", total=None)

        def update(done: int, planned: int) -> None:
            bar.update(task, completed=done, total=planned)

        if not bar.disable and bar.console.is_interactive:
            _bar_is_showing.set()
        try:
            yield update
        finally:
            _bar_is_showing.clear()


def show(result: Any, as_json: bool, render: Callable[[Any], Iterable[RenderableType]]) -> None:
    """Print a result as one JSON document, or else as the parts that `render` makes of it."""
    if as_json:
        document = result if isinstance(result, dict) else result.to_dict()
        print(json.dumps(document, indent=1))
        return

    # Unless it is given a height too, Rich takes a dumb terminal to have 80 columns.
    console = Console(width=_width(), height=shutil.get_terminal_size().lines)
    for part in render(result):
        console.print(part, crop=False)


def _width() -> int:
    """COLUMNS if that is set, and else the terminal's width, or a generous one for a pipe or a file."""
    columns = os.environ.get("COLUMNS", "")
    if columns.isdecimal():
        width = int(columns)
    else:
        width = shutil.get_terminal_size().columns if sys.stdout.isatty() else _WIDTH_IN_A_PIPE
    return width if width >= _LEAST_WIDTH else _WIDTH_IN_A_PIPE
