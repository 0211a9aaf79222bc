"""Run the command on a config, and watch its time and memory from outside."""

import json
import resource
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil


class Watched(NamedTuple):
    point: dict[str, Any]
    seconds: float
    processor_seconds: float
    """Of the command and its players."""
    had_to_compile: bool
    dealer_bytes: int
    total_bytes: int


def watch(config: str | dict[str, Any], *flags: str, samples_memory: bool = True) -> Watched:
    """The config is a file's text, or a dict. If the command fails, this exits with its message.

    Memory is the peak resident size, sampled: of the dealer, and of all processes together. Sampling takes processor
    time and rounds `seconds` up, so a close timing goes without it.
    """
    with tempfile.TemporaryDirectory() as folder:
        name, text = ("config.toml", config) if isinstance(config, str) else ("config.json", json.dumps(config))
        Path(folder, name).write_text(text)
        command = [sys.executable, "-P", "-m", "commbits", "run", name, "--json", *flags]
        output, errors = Path(folder, "output"), Path(folder, "errors")

        with output.open("w") as stdout, errors.open("w") as stderr:
            started, spent_before = time.perf_counter(), _childrens_seconds()
            process = psutil.Popen(command, cwd=folder, stdout=stdout, stderr=stderr)
            dealer_bytes, total_bytes = _peak_memory(process) if samples_memory else (0, 0)
            process.communicate()  # psutil's own `wait` polls, and so would round the time up
            seconds, processor_seconds = time.perf_counter() - started, _childrens_seconds() - spent_before

        said = errors.read_text()
        if process.returncode:
            sys.exit(f"{text}\n{said}")
        point = json.loads(output.read_text())["points"][0]
        return Watched(point, seconds, processor_seconds, "Compiling kernels" in said, dealer_bytes, total_bytes)


def _childrens_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _peak_memory(process: psutil.Popen) -> tuple[int, int]:
    dealer, total = 0, 0
    while process.poll() is None:
        with suppress(psutil.Error):
            sizes = [one.memory_info().rss for one in (process, *process.children(recursive=True))]
            dealer, total = max(dealer, sizes[0]), max(total, sum(sizes))
        time.sleep(0.05)
    return dealer, total
