"""What every command shares: results on standard output, and all else on standard error."""

from __future__ import annotations

import json
import logging
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from typing import Any

import typer
from rich.console import Console, RenderableType
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

from .._errors import InputError, RunError
from ..reports.wording import printable

_WIDTH_IN_A_PIPE = 120


def say(message: object) -> None:
    print(printable(message), file=sys.stderr)


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(f"Note: {record.getMessage()}")


@contextmanager
def working(notes: bool = True, if_interrupted: str = "") -> Iterator[None]:
    """Turn errors into a message and an exit code. What users' code prints goes to standard error."""
    log, handler = logging.getLogger("commbits"), _Notes() if notes else logging.NullHandler()
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        with redirect_stdout(sys.stderr):
            yield
    except (InputError, RunError) as error:
        say(f"Error: {error}")
        raise typer.Exit(2 if isinstance(error, InputError) else 1) from None
    except MemoryError:
        say("Error: out of memory. Try a smaller instance.")
        raise typer.Exit(1) from None
    except KeyboardInterrupt:
        say(f"Interrupted.{if_interrupted}")
        raise typer.Exit(130) from None
    finally:
        log.removeHandler(handler)


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None]]:
    columns = "trials", BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, planned: bar.update(task, completed=done, total=planned)


def show(result: Any, as_json: bool, render: Callable[[Any], Iterable[RenderableType]]) -> None:
    if as_json:
        print(json.dumps(result if isinstance(result, dict) else result.to_dict(), indent=1))
        return
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")  # pyright: ignore[reportAttributeAccessIssue]
    console = Console(width=None if sys.stdout.isatty() else _WIDTH_IN_A_PIPE)
    for part in render(result):
        console.print(part, crop=False)
