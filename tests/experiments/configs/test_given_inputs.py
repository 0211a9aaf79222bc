"""The config key `inputs`, `failed_trials`, and `trace --failed`."""

import json

import pytest

import commbits
from support import ROOT, bound_named, cli, cli_json, without_wire_bytes

WEAK = ROOT / "tests" / "experiments" / "searches" / "weak.py"
INDEX = {"name": "index", "n": 3}
# A majority of three is wrong only on the second.
THREE_QUERIES = '{"alice": "110", "bob": 0}\n\n{"alice": "110", "bob": {"position": 2}}\r\n{"alice": [0,0,0], "bob": 1}'


@pytest.fixture
def config(tmp_path):
    def write(lines, problem=INDEX, protocol="majority", encoding="utf-8", **settings):
        (tmp_path / "given.jsonl").write_text(lines, encoding)
        path = tmp_path / "config.json"
        path.write_text(json.dumps({"problem": problem, "protocol": protocol, "inputs": "given.jsonl", **settings}))
        return path

    return write


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_inputs_come_in_turn_and_the_first_ten_failures_are_named(config, encoding):
    results = commbits.run(config(THREE_QUERIES, encoding=encoding), trials=60, transport="local")
    (point,) = results.points
    assert (point.successes, point.failed_trials, point.inputs) == (40, list(range(1, 30, 3)), "given.jsonl")
    assert not bound_named(point, "index-entropy").applies and not results.regions


def test_workers_and_isolation_take_the_same_turns(config):
    path = config('{"alice": "01", "bob": "01", "truth": true}\n{"alice": "01", "bob": "11", "truth": false}')
    users = {"problem": {"name": f"{WEAK}:Same", "n": 2}, "protocol": f"{WEAK}:SaysNo"}
    ways = [{"transport": "local"}, {"workers": 2}, {"isolate": True}]
    here, *elsewhere = (without_wire_bytes(commbits.run(path, trials=6, overrides=users, **way)) for way in ways)
    assert here[0].failed_trials == [0, 2, 4] and elsewhere == [here, here]


def test_a_protocol_that_beats_the_bound_on_chosen_inputs_violates_nothing(config):
    path = config('{"alice": "111", "bob": 0}', protocol="majority")
    assert cli_json("run", path, "--transport", "local")["points"][0]["successes"] == 1000


def test_stored_trials_are_not_reused_for_other_inputs(config, tmp_path, monkeypatch):
    monkeypatch.setattr("commbits.reports.pages.report.figures", lambda _: {})
    for lines, successes in [('{"alice": "110", "bob": 0}', 5), ('{"alice": "110", "bob": 2}', 0)]:
        results = commbits.run(config(lines), trials=5, transport="local", out=tmp_path / "out")
        assert results.points[0].successes == successes


def test_by_default_every_line_gets_a_trial(config, caplog):
    path = config('{"alice": "110", "bob": 0}\n' * 1001)
    assert commbits.run(path, transport="local").points[0].trials == 1001
    commbits.run(path, trials=10, transport="local")
    assert "first 10 of 1,001" in caplog.text


def test_trace_finds_the_first_failure_or_says_that_there_is_none(config):
    traced = cli_json("trace", config(THREE_QUERIES), "--failed", "--transport", "local")
    assert (traced["trial"], traced["success"]) == (1, False)
    result = cli("trace", config(THREE_QUERIES, protocol="ask", trials=9), "--failed", "--transport", "local")
    assert result.exit_code == 2 and "none of this point's 9 trials fails" in result.stderr


@pytest.mark.parametrize(
    ("problem", "lines", "cause"),
    [
        (INDEX, " \n", "is empty"),
        (INDEX, '{"alice": "110", "bob": 0}\n{"alice": "110",\n"bob": 0}', "line 2: it is not JSON"),
        (INDEX, '[{"alice": "110", "bob": 0}]', "not a JSON object"),
        (INDEX, '{"alice": "110", "Bob": 0}', 'the keys "alice", "bob"'),
        (INDEX, '{"alice": "110", "alice": "111", "bob": 0}', "comes twice"),
        (INDEX, '{"alice": 110, "bob": 0}', "in quotes"),
        (INDEX, '{"alice": "1100", "bob": 0}', "has 4 bits, but"),
        (INDEX, '{"alice": "110", "bob": 3}', "from 0 to 2"),
        ({**INDEX, "augmented": True}, '{"alice": "110", "bob": {"position": 0, "suffix": "11"}}', "suffix"),
        ({"name": "disjointness", "n": 4}, '{"alice": "1100", "bob": "0001"}', "size is 1"),
        ("ur", '{"alice": [1, 2], "bob": [3]}', "she lacks 3"),
        ("ur", '{"alice": [1, 2], "bob": [2, 1]}', "at least one element"),
        ("matching", '{"updates": [[0, 1]]}', "one side"),
        ("matching", '{"alice": [[0, 40]], "bob": [[0, 40, -1]]}', "one deletion more"),
        (f"{WEAK}:Same", '{"alice": "1", "bob": "1"}', "truth_of"),
    ],
)
def test_a_bad_file_gets_one_message(config, problem, lines, cause):
    protocol = f"{WEAK}:SaysNo" if "Same" in problem else "send-all"
    result = cli("run", config(lines, problem, protocol))
    assert result.exit_code == 2 and "given.jsonl" in result.stderr and cause in result.stderr


@pytest.mark.parametrize("command", ["information", "compress", "eliminate"])
def test_an_argument_about_the_distribution_refuses_given_inputs(config, command):
    result = cli(command, config(THREE_QUERIES))
    assert result.exit_code == 2 and "leave that key out" in result.stderr
