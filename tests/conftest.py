import dataclasses
import functools
import gc
import itertools
import os
import signal
import subprocess
from pathlib import Path
from types import SimpleNamespace

import pytest
import typer.main
from hypothesis import HealthCheck, settings
from warm_starts import CLEAN_ROOM, SMALL_CLEAN_ROOM, TEMPLATES, WarmProcess, close_templates

# Tests run side by side, and the idle threads of NumPy and SciPy would take a third of each new process's time.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# A shell starts a background job with Ctrl-C ignored, and the processes that tests interrupt would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


def _place(request):
    """A test's folders, file and name."""
    return {*request.path.relative_to(Path(__file__).parent).parts, request.node.name}


DRAWS_FIGURES = {"reports", "test_public_api.py", "test_results_in_format_1_still_open"}


@pytest.fixture(autouse=True)
def no_figures_where_none_are_tested(request, monkeypatch):
    """A report's figures take about a second."""
    if not _place(request) & DRAWS_FIGURES:
        monkeypatch.setattr("commbits.reports.pages.report.figures", lambda _: {})


@pytest.fixture(autouse=True)
def warm_starts_where_transports_are_not_tested(request, monkeypatch):
    """A new interpreter takes about half a second."""
    if "transports" not in _place(request):
        monkeypatch.setattr("commbits.players.transports.subprocesses.Process", WarmProcess)
    if _place(request) & {"batches", "searches"}:
        monkeypatch.setitem(TEMPLATES, CLEAN_ROOM, SMALL_CLEAN_ROOM)


@pytest.fixture
def own_children_only(monkeypatch, warm_starts_where_transports_are_not_tested):
    """For a test that looks at this process's children, among which would be the templates."""
    close_templates()
    monkeypatch.setattr("commbits.players.transports.subprocesses.Process", subprocess.Popen)


SECONDS_A_TRIAL = 0.0005
READERS_OF_THE_CLOCK = ("searches.race", "searches.candidates", "searches.worst_case", "running.runner")


@pytest.fixture
def clock_that_counts_trials(monkeypatch):
    """`stress` searches until its time is up. By this clock it gets just as far on a slow or busy machine."""
    # NumPy must not be imported before its threads are limited, above.
    from commbits.experiments.running.executors import InlineExecutor

    now, run = 0.0, InlineExecutor.run

    def run_in_fixed_time(executor, job, trials, **options):
        nonlocal now
        seconds = SECONDS_A_TRIAL * len(trials)
        now += seconds
        return dataclasses.replace(run(executor, job, trials, **options), seconds=seconds)

    def monotonic():
        nonlocal now
        now += SECONDS_A_TRIAL / 10  # so that a search which finds nothing to play still ends
        return now

    monkeypatch.setattr(InlineExecutor, "run", run_in_fixed_time)
    for module in READERS_OF_THE_CLOCK:
        monkeypatch.setattr(f"commbits.experiments.{module}.time", SimpleNamespace(monotonic=monotonic))


@pytest.fixture(scope="session", autouse=True)
def commands_built_once():
    """Typer's runner would read every command's signature anew for each call."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("typer.testing._get_command", functools.cache(typer.main.get_command))
        yield


def pytest_collection_modifyitems(items):
    """The notebooks are the longest tests. At the end, they would leave the other cores idle."""
    items.sort(key=lambda item: item.path.name != "test_notebooks.py")


def pytest_collection_finish():
    """All that the test files have imported stays for good, so the collector need not look at it again."""
    gc.freeze()


def pytest_sessionfinish():
    close_templates()


def _folder_outside(variable, *default):
    folder = Path(os.environ.get(variable, Path(__file__).parents[2].joinpath("shared", *default)))
    if not folder.is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"no files with known answers in {folder}")
    return folder


@pytest.fixture(autouse=True)
def no_note_on_compiling(request, monkeypatch):
    """Whether a kernel is compiled already depends on which tests ran before."""
    if "compil" not in request.node.nodeid:
        monkeypatch.setattr("commbits.cli.console.is_compiling", lambda: False)


@pytest.fixture(scope="session")
def real_graphs():
    """Public graph files with known answers, kept outside the repository."""
    return _folder_outside("COMMBITS_GRAPHS", "graphs")


@pytest.fixture(scope="session")
def awkward_files():
    """Small graphs and matrices that are easy to misread, with their answers, kept outside the repository."""
    return _folder_outside("COMMBITS_CASES", "cases", "files")


@pytest.fixture
def save(tmp_path):
    """Write text or bytes to a new file."""
    numbers = itertools.count()

    def write(content, suffix=".txt"):
        path = tmp_path / f"{next(numbers)}{suffix}"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write
