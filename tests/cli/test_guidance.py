"""The output says what a newcomer needs to take the next step."""

import numpy as np
import pytest

import commbits
from commbits import Instance, Problem, Protocol, Reader, Record, Task, Writer, bundled
from commbits.reports.findings import _growths
from support import cli

ASK = {"problem": {"name": "index", "n": 64}, "protocol": "ask"}


class Guess(Problem):
    def known(self):
        return Record()

    def draw(self, coins):
        return Instance({"alice": 41, "bob": 0}, truth=41)

    def judge(self, instance, output):
        return output == instance.truth


class Say(Protocol):
    problem = Guess
    answer: int = 0
    other: int = 0

    async def player(self, me, given):
        return self.answer


@pytest.mark.parametrize("edges", [[(0, 1), (3, 2)], {(0, 1), (3, 2)}, []])
def test_edges_need_not_be_an_array(edges):
    space = Task("forest", vertices=4).space
    written = space.write(Writer(), edges).finish()
    assert written == space.write(Writer(), np.array(list(edges), int).reshape(-1, 2)).finish()
    assert sorted(space.read(Reader(written)).tolist()) == sorted(map(sorted, edges))


@pytest.mark.parametrize("edges", [[0, 1], [(0, 1, 2)], [(0.5, 1)]])
def test_what_is_no_list_of_edges_is_refused(edges):
    with pytest.raises(ValueError, match="pairs of vertex numbers"):
        Task("forest", vertices=4).space.write(Writer(), edges)


def test_a_config_without_its_ending_is_suggested(tmp_path):
    (tmp_path / "first.toml").touch()
    result = cli("run", tmp_path / "first")
    assert result.exit_code == 2 and "Did you mean" in result.stderr and "first.toml" in result.stderr


def test_a_parameter_without_its_table_is_suggested():
    result = cli("run", "equality", "--set", "n=315")
    assert result.exit_code == 2 and "problem.n" in result.stderr


def test_stress_names_the_configs_that_it_writes(tmp_path):
    (config := tmp_path / "c.yaml").write_text("problem: {name: index, n: 2}\nprotocol: [ask, send-all]")
    said = cli("stress", config, "--transport", "local", "--seconds", 0.1, "--out", tmp_path).stderr
    assert "worst-1.toml, which runs ask" in said and "worst-2.toml, which runs send-all" in said


@pytest.mark.parametrize(("protocol", "other"), [(Say(other=5), 5), (Say, 0)])
def test_an_override_reaches_into_an_object_or_a_class(protocol, other):
    config = {"problem": Guess(), "protocol": protocol}
    traced = commbits.trace(config, overrides={"protocol.answer": 41}, transport="local")
    assert traced.protocol == {"name": "Say", "answer": 41, "other": other}
    assert traced.success and traced.remarks == []


def test_an_override_reaches_into_a_bundled_problem():
    config = {"problem": bundled.Equality(n=8), "protocol": "send-all"}
    assert commbits.trace(config, overrides={"problem.n": 5}, transport="local").bits == 5


def test_printed_results_are_the_commands_text(tmp_path, monkeypatch):
    monkeypatch.setenv("COLUMNS", "110")
    (config := tmp_path / "c.yaml").write_text("problem: index\nprotocol: ask\ntrials: 3")
    printed = str(commbits.run(config, transport="local"))
    assert "success" in printed and printed == cli("run", config, "--transport", "local").stdout.rstrip()


def test_a_trace_says_which_limits_it_passes():
    def remarks(**limits):
        return " ".join(commbits.trace(ASK | limits, transport="local").remarks)

    assert "LIMIT" not in remarks(bit_limit=7, round_limit=2)
    both = remarks(bit_limit=6, round_limit=1)
    assert "7 bits were sent, and the bit_limit is 6" in both and "2 rounds, and the round_limit is 1" in both


def test_a_wrong_output_is_shown_with_the_truth():
    traced = commbits.trace({"problem": Guess(), "protocol": Say()}, failed=True, transport="local")
    assert traced.remarks == ["The instance's truth: 41"]


def test_one_bit_is_singular():
    config = {
        "problem": {"name": "equality", "n": {"sweep": [8, 16]}},
        "protocol": {"name": "fingerprint", "checks": 1},
    }
    results = commbits.run(config, trials=2, transport="local")
    assert "takes 1 bit in all" in _growths(results.fits, results)


def test_a_narrow_ranking_keeps_its_ranks_in_a_column(tmp_path, monkeypatch):
    monkeypatch.setenv("COLUMNS", "60")
    (config := tmp_path / "c.yaml").write_text(
        "target_success: 0.1\ntrials: 9\nproblem: {name: equality, n: {sweep: [8, 16]}}\n"
        "protocol: [send-all, {name: fingerprint, checks: 4}]"
    )
    lines = cli("run", config, "--transport", "local").stdout.partition("Ranking")[2].splitlines()
    under_its_name = lines[lines.index("n=8 · send-all") + 1]
    assert under_its_name.split()[:3] == ["2", "1", "8"]


def test_the_best_success_names_its_distribution():
    assert "distribution=equal" in cli("exact", "equality", "n=1", "distribution=equal", "--bits", 0).stdout
    assert "uniform" in commbits.exact(["01", "10"], bits=0).best_one_way["distribution"]


def test_compress_says_whose_lemmas_it_checks():
    from commbits.reductions.ur_compression import ThetaCompression

    assert "Nelson and Yu" in ThetaCompression.statement.partition("Lemma")[0]
