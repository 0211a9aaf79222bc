"""A slip in a user's code gives the right figures, or a stop that names it."""

import json
import random
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import commbits
from commbits.experiments.batches.clean_room import CleanRoom
from support import measure, plausible, shell

INDEX = {"name": "index", "n": 64}
EQUAL = {"name": "equality", "distribution": "equal"}
PATH = {"name": "maximal-matching", "graph": {"generator": "path", "n": 16}}
WAYS = {"zmq": {"transport": "zmq"}, "local": {}, "workers": {"transport": "zmq", "workers": 2}}
every_way = pytest.mark.parametrize("way", WAYS.values(), ids=WAYS)


@pytest.fixture
def mine(tmp_path):
    """The address of a class, in a copy of the file that no other test has loaded."""
    shutil.copy(Path(__file__).with_name("habits.py"), tmp_path)
    return lambda name: f"{tmp_path}/habits.py:{name}"


def figures(point):
    return replace(point, protocol={}, wire_bytes=0)


def was_isolated(caplog):
    return "--isolate" in caplog.text


@every_way
def test_an_input_kept_on_self_does_no_harm(mine, caplog, way):
    assert measure(INDEX, mine("OnSelf"), 200, **way).successes == 200
    assert not caplog.text


def test_a_container_on_self_needs_no_isolation(mine, caplog):
    assert measure(INDEX, mine("InDictOnSelf"), 200).successes == 200
    assert not caplog.text


@pytest.mark.parametrize(
    ("name", "cause", "way"),
    [
        ("OnClass", "`OnClass.box`", WAYS["zmq"]),
        ("InGlobal", "`latest`", WAYS["workers"]),
        ("InDefault", "a default argument of `InDefault.keep`", WAYS["local"]),
        ("OnFunction", "`build_table.held`", WAYS["local"]),
    ],
)
def test_shared_memory_is_named_and_the_figures_are_right(mine, caplog, name, cause, way):
    assert figures(measure(INDEX, mine(name), 16, **way)) == figures(measure(INDEX, mine("Ask"), 16))
    assert cause in caplog.text and was_isolated(caplog)


def test_a_slip_that_strikes_seldom_and_leaves_no_trace_is_found(mine, caplog):
    assert measure(INDEX, mine("SlipsSeldom"), 80).successes == 80
    assert "`pending`" in caplog.text


def test_a_cache_that_is_changed_in_place_is_no_pure_cache(mine, caplog):
    assert measure(INDEX, mine("ShufflesWhatIsCached"), 24, **WAYS["workers"]).successes == 24
    assert was_isolated(caplog)


def test_players_in_one_process_cannot_read_each_other(mine, caplog):
    assert figures(measure(INDEX, mine("Telepathy"), 24)) == figures(measure(INDEX, mine("SaysZero"), 24))
    assert "`board`" in caplog.text


def test_a_crowds_members_cannot_read_each_other(mine, caplog):
    problem = {"name": "spanning-forest", "graph": {"generator": "path", "n": 8}}
    assert measure(problem, mine("CrowdShares"), 3, transport="zmq").metrics["others seen"].max == 0
    assert "`neighbours_seen`" in caplog.text and "randomness" not in caplog.text


@pytest.mark.parametrize(
    ("name", "way"), [*(("WritesNothing", way) for way in WAYS.values()), ("WritesNothingButKeepsOnSelf", {})]
)
def test_an_algorithm_remembers_only_what_it_writes(mine, caplog, name, way):
    point = measure(PATH, {"name": "stream", "algorithm": mine(name)}, 10, **way)
    assert (point.successes, point.bits.max) == (0, 0)
    assert "randomness" not in caplog.text


@pytest.mark.parametrize(("name", "way"), [*(("SeedsNumpy", way) for way in WAYS.values()), ("SeedsRandom", {})])
def test_each_player_has_its_own_global_generator(mine, caplog, name, way):
    assert measure(EQUAL, mine(name), 100, **way).successes == 100
    assert "global generator" in caplog.text and not was_isolated(caplog)


def test_the_seed_reproduces_draws_from_the_global_generator(mine):
    random.seed(5)
    state = random.getstate()
    here, there = (measure(INDEX, mine("DrawsFromGlobal"), 200, **WAYS[way]) for way in ("local", "workers"))
    assert figures(here) == figures(there) and random.getstate() == state
    assert here.metrics["draw"].max - here.metrics["draw"].min > 0.8


def test_hashes_are_the_same_for_every_player_and_run(mine, tmp_path, monkeypatch):
    config = {"problem": EQUAL, "protocol": [mine("Hashes"), mine("OrdersASet")], "trials": 12}
    (tmp_path / "config.json").write_text(json.dumps(config))
    marks = [tuple(point.metrics["mark"].mean for point in commbits.run(config, transport="local").points)]
    for salt, transport in [("1", "zmq"), ("2", "local")]:
        monkeypatch.setenv("PYTHONHASHSEED", salt)
        done = shell("run", tmp_path / "config.json", "--json", "--transport", transport)
        points = json.loads(done.stdout)["points"]
        assert [point["successes"] for point in points] == [12, 12] and "isolate" not in done.stderr
        marks.append(tuple(point["metrics"]["mark"]["mean"] for point in points))
    assert len(set(marks)) == 1


@pytest.mark.parametrize("name", ["OwnGenerator", "ReadsTheClock"])
def test_randomness_of_its_own_runs_with_a_note(mine, caplog, name):
    assert plausible(measure(INDEX, mine(name), 400, transport="zmq").successes, 400, 0.5, fault=1)
    assert "the seed does not reproduce this run" in caplog.text and not was_isolated(caplog)


@pytest.mark.parametrize("name", ["CachesByDecorator", "CachesInDict", "CachesOnSelf", "CachesInProperty"])
def test_a_pure_cache_lasts_from_trial_to_trial(mine, tmp_path, monkeypatch, caplog, name):
    monkeypatch.setenv("TABLE_LOG", str(log := tmp_path / "log"))
    assert measure(INDEX, mine(name), 2000, transport="zmq").successes == 2000
    # Each replay builds it once too.
    assert not caplog.text and len(log.read_text().split()) < 200


def test_a_problem_may_keep_its_answer_on_self(mine, caplog):
    assert measure(mine("AnswerOnSelf"), mine("Copy"), 200).successes == 200
    assert not caplog.text


def test_a_problem_that_shares_memory_stops_the_run_and_stores_nothing_for_reuse(mine, tmp_path):
    for way in WAYS.values():
        with pytest.raises(commbits.RunError, match=r"`latest`.*`truth`"):
            measure(mine("AnswerInGlobal"), mine("Copy"), 200, out=tmp_path / "results", **way)


def test_isolation_lets_such_a_problem_run(mine):
    assert measure(mine("AnswerInGlobal"), mine("Copy"), 10, isolate=True).successes == 10


def test_a_problem_that_draws_from_the_global_generator_is_reproducible(mine):
    here, there = (
        measure(mine("DrawsInputsFromGlobal"), mine("Copy"), 300, **WAYS[way]) for way in ("local", "workers")
    )
    assert figures(here) == figures(there) and plausible(here.successes, 300, 0.5, fault=1)


@pytest.mark.parametrize(
    ("problem", "protocol"),
    [
        ("eai", "ask"),
        ({"name": "spanning-forest", "graph": {"generator": "cycle", "n": 6}}, "agm"),
        ("blackboard-disjointness", "send-all"),
        (PATH, {"name": "stream", "algorithm": "greedy"}),
    ],
)
def test_isolation_changes_no_figure_of_a_correct_protocol(problem, protocol):
    assert figures(measure(problem, protocol, 4, isolate=True)) == figures(measure(problem, protocol, 4))


def test_isolation_gives_each_player_of_each_trial_fresh_memory():
    calls = []

    class Counts(commbits.Protocol):
        async def player(self, me, _):
            calls.append(1)
            me.note("calls", len(calls))
            return 0

    assert measure(INDEX, Counts(), 5, isolate=True).metrics["calls"].max == 1


def test_bundled_code_is_not_replayed(monkeypatch):
    monkeypatch.delattr(CleanRoom, "start")
    assert measure("eai", "ask", 50).successes == 50


def test_a_resumed_run_remembers_that_it_was_isolated(mine, tmp_path, caplog):
    measure(INDEX, mine("InGlobal"), 12, out=tmp_path / "results")
    caplog.clear()
    assert measure(INDEX, mine("InGlobal"), 16, out=tmp_path / "results").successes == 16
    assert "`latest`" in caplog.text


def test_a_trace_and_an_analysis_are_guarded_too(mine):
    config = {"problem": {"name": "index", "n": 2}, "protocol": mine("Telepathy")}
    outputs = {commbits.trace(config, trial=trial, transport="local").output for trial in (2, 3)}
    assert outputs == {"0"}
    with pytest.raises(commbits.RunError, match=r"`board`.*one process"):
        commbits.information(config)


@pytest.mark.parametrize(("arguments", "stops"), [(["trace"], 1), (["run", "--trials", 2], 2)])
def test_a_breakpoint_stops_once_a_trial_and_not_in_replays(tmp_path, monkeypatch, arguments, stops):
    monkeypatch.delenv("PYTHONBREAKPOINT", raising=False)
    (tmp_path / "mine.py").write_text(
        "from commbits import Protocol\n"
        "class Mine(Protocol):\n"
        "    async def alice(self, me, x):\n"
        "        breakpoint()\n"
        "        me.send('bob', x)\n"
        "    async def bob(self, me, query):\n"
        "        return (await me.recv('alice')).bits(64)[query.position]\n"
    )
    (tmp_path / "mine.json").write_text(json.dumps({"problem": INDEX, "protocol": "mine.py:Mine"}))
    ran = shell(*arguments, tmp_path / "mine.json", "--transport", "local", input="c\n" * 20)
    assert ran.returncode == 0, ran.stderr
    assert (ran.stdout + ran.stderr).count("(Pdb)") == stops and "Note" not in ran.stderr
