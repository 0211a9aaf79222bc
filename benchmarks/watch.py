"""Run the command on a config, and watch its time and memory."""

import json
import subprocess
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
    dealer_bytes: int
    total_bytes: int


def watch(config: str, *flags: str) -> Watched:
    """Memory is the peak resident size, sampled: of the dealer, and of all processes together."""
    with tempfile.TemporaryDirectory() as folder, Path(folder, "out.json").open("w+") as out:
        Path(folder, "config.toml").write_text(config)
        command = [sys.executable, "-P", "-m", "commbits", "run", "config.toml", "--json", *flags]
        started, dealer, total = time.perf_counter(), 0, 0
        process = psutil.Popen(command, cwd=folder, stdout=out)
        while process.poll() is None:
            with suppress(psutil.Error):
                sizes = [one.memory_info().rss for one in (process, *process.children(recursive=True))]
                dealer, total = max(dealer, sizes[0]), max(total, sum(sizes))
            time.sleep(0.05)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, command)
        out.seek(0)
        return Watched(json.load(out)["points"][0], time.perf_counter() - started, dealer, total)
