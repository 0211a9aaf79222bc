"""A first run says that it is compiling, wherever that happens, and only on standard error."""

import json
import os
import subprocess
import sys
from contextlib import suppress

import pytest

from commbits import _compiling
from support import command


@pytest.fixture
def cold(tmp_path):
    """Options for a run with an empty cache, and a folder of its own for temporary files."""
    (tmp_path / "ur.toml").write_text('trials = 1\nproblem = "ur"\nprotocol = "l0-sampler"')
    (tmp_path / "tmp").mkdir()
    own = {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "TMPDIR": str(tmp_path / "tmp"), "TERM": "xterm"}
    return {"cwd": tmp_path, "env": {**os.environ, **own}, "stdout": subprocess.PIPE, "text": True}


def test_off_a_terminal_one_note_tells_of_the_players_compiling(cold, tmp_path):
    arguments = command("run", "ur.toml", "--json")
    first, second = (subprocess.run(arguments, stderr=subprocess.PIPE, timeout=300, **cold) for _ in range(2))
    assert first.stderr.count("Compiling kernels") == 1
    assert "ompiling" not in second.stderr + first.stdout
    assert json.loads(first.stdout)["points"][0]["trials"] == 1
    assert not list((tmp_path / "tmp").glob("*compiling*"))


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_on_a_terminal_the_progress_line_says_so(cold):
    screen, terminal = os.openpty()
    arguments = command("run", "ur.toml", "--json", "--transport", "local")
    with subprocess.Popen(arguments, stderr=terminal, **cold) as process:
        os.close(terminal)
        shown = b""
        with suppress(OSError):  # how Linux tells that the other end has closed
            while piece := os.read(screen, 4096):
                shown += piece
        assert json.load(process.stdout)["points"]
    os.close(screen)
    assert b"compiling kernels" in shown and b"Compiling kernels" not in shown


@pytest.mark.skipif(os.name != "posix", reason="only there is a mark's process looked for")
def test_a_mark_counts_until_it_is_withdrawn_or_its_process_has_gone():
    with _compiling.collecting_marks():
        _compiling.mark(is_busy=True)
        assert _compiling.is_compiling()
        _compiling.mark(is_busy=False)
        subprocess.run([sys.executable, "-c", "from commbits._compiling import mark; mark(True)"], check=True)
        assert len(os.listdir(os.environ["COMMBITS_COMPILING"])) == 1
        assert not _compiling.is_compiling()
