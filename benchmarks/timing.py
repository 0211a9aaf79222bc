"""Time the command from outside, with nothing else running."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any


def command_seconds(config: dict[str, Any], *flags: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "config.json").write_text(json.dumps(config))
        command = [Path(sys.executable).with_name("commbits"), "run", "config.json", "--json", *flags]
        started = time.perf_counter()
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        return time.perf_counter() - started
