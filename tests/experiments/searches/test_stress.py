"""`stress` on protocols whose worst inputs are known.

A search that finds certain failure ends at once, so most of these take far less than their seconds.
"""

import json
import shutil
from pathlib import Path

import networkx as nx
import pytest

import commbits
from support import cli, plausible

WEAK = Path(__file__).with_name("weak.py")

pytestmark = pytest.mark.usefixtures("clock_that_counts_trials")


def stress(problem, protocol, seconds=60, **options):
    config = {"problem": problem, "protocol": protocol}
    (point,) = commbits.stress(config, seconds=seconds, transport="local", **options).points
    return point


def test_one_parity_bit_never_succeeds_on_its_worst_input_which_is_shrunk():
    point = stress({"name": "equality", "n": 64}, f"{WEAK}:Parity")
    assert (point.worst.success.rate, point.exhaustive, point.promised, point.broken) == (0, False, None, False)
    assert "".join(point.worst.input.values()).count("1") == 2


@pytest.mark.parametrize(
    ("problem", "count"),
    [
        ({"name": "equality", "n": 3}, 8 * 8),
        ({"name": "index", "n": 3, "augmented": True}, 8 * 3),
        ({"name": "disjointness", "n": 4, "size": 2}, 6 * 6),
        ({"name": "ur", "universe": 3}, 3**3 - 2**3),
        ({"name": "ahm", "b": 2, "k": 1}, 2**4 * 2 * 2),
        ({"name": "function", "rows": ["01*", "110"]}, 5),
    ],
)
def test_a_small_problem_has_all_its_inputs_tried(problem, count):
    point = stress(problem, "send-all")
    assert (point.exhaustive, point.inputs_tried, point.worst.success.rate) == (True, count, 1)


def test_a_promise_that_fails_on_one_input_is_broken_and_measured_without_bias(tmp_path):
    shutil.copy(WEAK, tmp_path)
    (tmp_path / "c.toml").write_text('problem = { name = "equality", n = 2 }\nprotocol = "weak.py:Boastful"')
    result = cli("stress", tmp_path / "c.toml", "--seconds", 3, "--out", tmp_path / "out", "--json")
    (point,) = json.loads(result.stdout)["points"]
    worst = point["worst"]
    assert (result.exit_code, point["broken"], point["promised"]) == (1, True, 0.9)
    assert worst["input"] == {"alice": "11", "bob": "11"}
    assert plausible(round(worst["success"]["rate"] * worst["trials"]), worst["trials"], 0.5)

    (again,) = commbits.run(tmp_path / "out" / "worst.toml", transport="local").points
    assert (again.trials, again.success.rate) == (worst["trials"], worst["success"]["rate"])


def test_the_input_with_the_most_bits():
    point = stress({"name": "index", "n": 50}, f"{WEAK}:ListsOnes", seconds=2, aim="bits")
    assert (point.worst.input["alice"], point.worst.bits.max) == ("1" * 50, 250)


def test_a_crash_on_an_allowed_input_is_a_finding(tmp_path):
    point = stress({"name": "index", "n": 40}, f"{WEAK}:NeedsAOne", out=tmp_path)
    assert point.broken and "not in list" in point.error and point.worst.success is None
    assert point.worst.input["alice"] == "0" * 40
    with pytest.raises(commbits.ProtocolError, match="not in list"):
        commbits.run(tmp_path / "worst.toml", transport="local")


def test_a_crash_that_needs_bad_luck_is_saved_with_its_coins(tmp_path):
    point = stress({"name": "index", "n": 40}, f"{WEAK}:CrashesSeldom", out=tmp_path)
    assert point.broken and point.worst.success is None
    with pytest.raises(commbits.ProtocolError, match="ZeroDivisionError"):
        commbits.run(tmp_path / "worst.toml", transport="local")


@pytest.mark.slow
def test_a_hang_is_blamed_on_its_input():
    config = {"problem": {"name": "index", "n": 40}, "protocol": f"{WEAK}:Hangs"}
    (point,) = commbits.stress(config, timeout=1.5).points
    assert point.broken and point.worst.input["alice"] == "0" * 40


def test_a_sketch_with_too_few_columns_is_broken():
    problem = {"name": "spanning-forest", "graph": {"generator": "gnp", "n": 24, "p": 0.9}}
    point = stress(problem, {"name": "agm", "columns": 2}, seconds=0.3)
    assert point.broken and point.promised == 0.99


def test_the_worst_ratio_of_greedy_is_found_and_shrunk_to_a_path_of_three_edges():
    problem = {"name": "matching", "graph": {"generator": "bipartite-gnp", "n": 2, "p": 0.5}}
    point = stress(problem, {"name": "stream", "algorithm": "greedy"}, seconds=0.6)
    graph = nx.Graph([update[:2] for part in point.worst.input.values() for update in part])
    assert point.worst.metrics["ratio"].min == point.guaranteed["ratio"] == 0.5
    assert nx.is_isomorphic(graph, nx.path_graph(4)) and not point.broken


def test_a_guarantee_that_is_too_high_is_broken(monkeypatch):
    monkeypatch.setattr("commbits.protocols.matching.maximum_matching", lambda space, edges: edges[:1])
    assert stress("matching", "maximum-matching", seconds=0.2).broken


@pytest.mark.parametrize("problem", ["SameWithTruth", "SameWithSuspects", "SameSets", "SameFromChildren"])
def test_a_users_rare_inputs_are_found_and_can_be_run(problem, tmp_path):
    point = stress(f"{WEAK}:{problem}", f"{WEAK}:SaysNo", out=tmp_path)
    assert point.worst.success.rate == 0 and point.worst.input["alice"] == point.worst.input["bob"]
    assert commbits.run(tmp_path / "worst.toml", trials=5, transport="local").points[0].successes == 0


def test_without_a_hook_only_what_can_be_drawn_is_tried():
    large = stress(f"{WEAK}:SameFromRandom", f"{WEAK}:SaysNo", seconds=1)
    assert (large.exhaustive, large.worst.success.rate) == (False, 1)
    small = stress({"name": f"{WEAK}:Same", "n": 2}, f"{WEAK}:NeverErrs")
    assert (small.promised, small.broken) == (1, True)
    assert (small.exhaustive, small.inputs_tried, small.worst.success.rate) == (True, 16, 0)


@pytest.mark.parametrize(
    ("problem", "cause"),
    [("SameWithWrongTruth", "`draw` gave the truth"), ("SameOnSelf", "self"), ("SameWithBareSuspects", "no `truth`")],
)
def test_a_problem_that_would_give_false_findings_is_refused(problem, cause):
    with pytest.raises(commbits.InputError, match=cause):
        stress(f"{WEAK}:{problem}", f"{WEAK}:SaysNo")


def test_the_command_shows_each_point_and_refuses_an_unknown_aim(tmp_path):
    (config := tmp_path / "c.yaml").write_text("problem: {name: index, n: 3}\nprotocol: [majority, ask]")
    result = cli("stress", config, "--transport", "local", "--out", tmp_path)
    assert result.exit_code == 0 and result.stdout.count("All 24 inputs were tried") == 2
    assert sorted(path.name for path in tmp_path.glob("worst*.toml")) == ["worst-1.toml", "worst-2.toml"]
    assert cli("stress", config, "--for", "speed").exit_code == 2
