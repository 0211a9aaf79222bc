"""Stopping rules, resuming, workers and clusters."""

import json
import os
import random
import resource
import signal
import subprocess
import time
from itertools import pairwise

import numpy as np
import psutil
import pytest
from warm_starts import WarmProcess

import commbits
from commbits.experiments.measures.statistics import exact_rate, half_widths
from commbits.experiments.running import runner
from commbits.experiments.running.executors import InlineExecutor
from support import cli, command, shell, wait_until, without_wire_bytes

PREFIX = {"problem": "eai", "protocol": "prefix"}


def point(**settings):
    return commbits.run({**PREFIX, **settings}, transport="local").points[0]


@pytest.mark.parametrize("batch", [5, 2048])
def test_a_rule_cuts_at_the_first_trial_that_meets_it(batch, monkeypatch):
    monkeypatch.setattr(runner, "_BATCH_TRIALS", batch)
    stopped = point(max_failures=20)
    before = point(trials=stopped.trials - 1)
    assert (stopped.stopped_by, stopped.trials - stopped.successes, before.trials - before.successes) == (
        "max_failures",
        20,
        19,
    )
    stopped = point(half_width=0.06)
    before = point(trials=stopped.trials - 1)
    assert stopped.success.high - stopped.success.low <= 0.12 < before.success.high - before.success.low
    assert point(trials=9, half_width=0.06).stopped_by == "trials"


def test_a_time_budget_is_spent_once(tmp_path):
    first, again = (commbits.run({**PREFIX, "max_seconds": 0.2}, out=tmp_path, transport="local") for _ in range(2))
    assert first.points[0].stopped_by == "max_seconds" and first.points == again.points


@pytest.mark.parametrize(("settings", "options"), [({}, {"timeout": 600}), ({"max_seconds": 600}, {})])
def test_under_a_time_limit_one_quick_trial_does_not_lead_to_a_large_batch(settings, options, monkeypatch):
    sizes, submit = [], InlineExecutor.submit

    def noting_size(executor, job, trials):
        sizes.append(len(trials))
        return submit(executor, job, trials)

    monkeypatch.setattr(InlineExecutor, "submit", noting_size)
    commbits.run({**PREFIX, **settings}, trials=80, transport="local", **options)
    assert sum(sizes) == 80 and all(later <= 8 * earlier for earlier, later in pairwise(sizes))


def coverage(stops, rates):
    """Exactly, by following the distribution of the successes until each path has stopped."""
    alive, covered = np.ones((len(rates), 1)), np.zeros(len(rates))
    while alive.max() > 1e-9:
        alive = np.pad(alive * (1 - rates[:, None]), [(0, 0), (0, 1)]) + np.pad(
            alive * rates[:, None], [(0, 0), (1, 0)]
        )
        trials = alive.shape[1] - 1
        for successes in np.flatnonzero(stops(np.arange(trials + 1), trials) & alive.any(axis=0)):
            rate = exact_rate(successes, trials)
            covered += alive[:, successes] * (rate.low <= rates) * (rates <= rate.high)
            alive[:, successes] = 0
    return covered.min()


def test_the_interval_keeps_the_coverage_that_the_docs_state():
    rates = np.linspace(0.002, 0.998, 499)
    assert coverage(lambda successes, trials: (trials - successes >= 5) | (trials >= 300), rates) >= 0.95
    assert coverage(lambda successes, trials: half_widths(successes, trials) <= 0.05, rates) >= 0.94


def stored(folder):
    return (folder / "trials.jsonl").stat().st_size if (folder / "trials.jsonl").exists() else 0


def points(document):
    return [{**one, "wire_bytes": 0} for one in json.loads(document)["points"]]


@pytest.mark.slow
def test_a_run_killed_twenty_times_ends_like_an_unbroken_one(tmp_path):
    arguments = [
        "run",
        "eai-basics",
        "--trials",
        800,
        "--set",
        "problem.t={sweep=[7,8,9,10]}",
        "--transport",
        "local",
        "--json",
    ]
    moments, no_restart = random.Random(1), {**os.environ, "PYTHONHASHSEED": "0"}
    for _ in range(20):
        before = stored(tmp_path)
        with WarmProcess(command(*arguments, "--out", tmp_path), stdout=subprocess.DEVNULL, env=no_restart) as run:
            wait_until(lambda before=before, run=run: stored(tmp_path) > before or run.poll() is not None)
            time.sleep(moments.uniform(0, 0.04))
            run.kill()
    assert not (tmp_path / "summary.json").exists()
    assert points(cli(*arguments, "--out", tmp_path).stdout) == points(cli(*arguments).stdout)


def test_a_full_disk_stops_the_run_and_loses_nothing(tmp_path):
    def small_disk():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (40_000, 40_000))

    arguments = ["run", "eai-basics", "--trials", 400, "--transport", "local", "--json"]
    full = shell(*arguments, "--out", tmp_path, preexec_fn=small_disk)
    assert full.returncode == 1 and "What was stored is intact" in full.stderr and stored(tmp_path) > 5000
    resumed = cli(*arguments, "--out", tmp_path)
    assert "torn" not in resumed.stderr and points(resumed.stdout) == points(cli(*arguments).stdout)


@pytest.fixture
def own_config(tmp_path):
    """A user's class that imports its neighbour, on a graph from a file."""
    (tmp_path / "graph.txt").write_text("1 2\n2 3\n3 1\n7 8\n")
    (tmp_path / "neighbour_of_mine.py").write_text("def draw(me):\n    return me.public('x').integers(1000) / 7\n")
    (tmp_path / "mine.py").write_text(
        "import neighbour_of_mine\nfrom commbits.protocols.spanning_forest import Adjacency\n"
        "class Mine(Adjacency):\n    async def referee(self, me):\n"
        "        me.note('draw', neighbour_of_mine.draw(me))\n        return await super().referee(me)\n"
    )
    problem = {"name": "spanning-forest", "graph": tmp_path / "graph.txt"}
    return {"problem": problem, "protocol": [f"{tmp_path}/mine.py:Mine", "adjacency"], "trials": 300}


@pytest.mark.parametrize("how", [{"workers": 2}, {"scheduler": "local", "transport": "local"}])
@pytest.mark.usefixtures("own_children_only")
def test_workers_give_the_points_of_one(own_config, how):
    expected = without_wire_bytes(commbits.run(own_config, transport="local"))
    assert without_wire_bytes(commbits.run(own_config, **how)) == expected
    assert not psutil.Process().children()


def test_a_cluster_gives_the_same_points_though_a_worker_is_killed(own_config, tmp_path):
    from distributed import Client, LocalCluster

    expected, killed = without_wire_bytes(commbits.run(own_config, transport="local")), []
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster,
        Client(cluster) as client,
    ):
        victims = list(client.run(os.getpid).values())

        def sabotage(done, _):
            if not killed:
                # The workers have only what was sent to them.
                for name in ("graph.txt", "mine.py", "neighbour_of_mine.py"):
                    (tmp_path / name).unlink()
                killed.append(os.kill(victims[0], signal.SIGKILL))

        found = commbits.run(own_config, scheduler=cluster.scheduler_address, progress=sabotage)
    assert killed and without_wire_bytes(found) == expected


@pytest.mark.usefixtures("own_children_only")
def test_dead_local_dask_workers_are_not_waited_for():
    def kill_the_workers(*_):
        for worker in psutil.Process().children():
            worker.kill()

    with pytest.raises(commbits.RunError, match="Every Dask worker has died"):
        commbits.run(PREFIX, trials=10**7, scheduler="local", transport="local", progress=kill_the_workers)


def test_a_fault_in_a_worker_is_reported_as_it_would_be_here(tmp_path):
    (tmp_path / "bad.py").write_text(
        "import commbits\nclass Bad(commbits.Protocol):\n    async def player(self, me, _): 1 / 0\n"
    )
    with pytest.raises(commbits.ProtocolError, match=r"Trial 0, alice: ZeroDivisionError.*\n.*bad.py, line 3"):
        commbits.run({"problem": "eai", "protocol": f"{tmp_path}/bad.py:Bad"}, workers=2, transport="local")
