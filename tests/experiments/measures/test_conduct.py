"""What the meter records of a protocol's behaviour, and conjectures."""

import pytest

import commbits
from commbits import Bits, Bound, Equality, Protocol
from commbits.reports.grids import all_grids
from support import cli

PROBLEM = """
import commbits
from commbits import Bound

class Guessed(commbits.Equality):
    def bounds(self, conduct):
        return [Bound("needs-half", "conjecture", self.n / 2, "It takes n/2 bits.", source="A hunch.")]
"""


class Watched(Equality):
    """It reports the conduct as the values of baselines."""

    def bounds(self, conduct):
        figures = [conduct.alice_first, conduct.alice_waits, conduct.one_message_a_turn, sum(conduct.uneven_rounds)]
        return [Bound(str(place), "baseline", figure, "") for place, figure in enumerate(figures)]


class Scripted(Protocol):
    """Each player sends so many messages, Bob after listening if he `replies`. −1 is one or two, by a coin."""

    alices: int
    bobs: int
    replies: bool = False

    async def player(self, me, given):
        if me.role == "bob" and self.replies:
            await me.recv("alice")
        count = self.alices if me.role == "alice" else self.bobs
        for _ in range(1 + me.private("count").integers(2) if count < 0 else count):
            me.send(1 - me.index, Bits())
        return True


@pytest.mark.parametrize(
    ("protocol", "first_waits_single_uneven"),
    [
        (Scripted(alices=0, bobs=0), [1, 1, 1, 0]),
        (Scripted(alices=1, bobs=1, replies=True), [1, 0, 1, 0]),
        (Scripted(alices=0, bobs=1), [0, 1, 1, 0]),
        (Scripted(alices=1, bobs=1), [0, 0, 1, 0]),
        (Scripted(alices=2, bobs=0), [1, 0, 0, 0]),
        (Scripted(alices=1, bobs=-1, replies=True), [1, 0, 0, 2]),
    ],
)
def test_conduct(protocol, first_waits_single_uneven):
    (point,) = commbits.run({"problem": Watched(), "protocol": protocol}, trials=40, transport="local").points
    assert [bound.value for bound in point.bounds] == first_waits_single_uneven


def test_a_refuted_conjecture_is_no_error(tmp_path):
    (tmp_path / "mine.py").write_text(PROBLEM)
    (config := tmp_path / "c.yaml").write_text("problem: mine.py:Guessed\nprotocol: [fingerprint, send-all]\ntrials: 9")
    result = cli("run", config, "--transport", "local")
    assert result.exit_code == 0 and "Refuted: fingerprint" in result.stderr and "Source: A hunch." in result.stdout
    assert (result.stdout.count("REFUTED"), result.stdout.count("not refuted")) == (1, 1)
    assert "VIOLATED" not in result.stdout and "within chance" not in result.stdout

    results = commbits.run(config, transport="local")
    assert [point.bounds[0].violated for point in results.points] == [True, False] and not results.violated


class Steep(Equality):
    def bounds(self, conduct):
        return [Bound("steep", "conjecture", lambda success: 2 * self.n * success, "")]


def test_a_conjecture_that_too_few_trials_fall_below_says_so():
    results = commbits.run({"problem": Steep(), "protocol": "send-all"}, trials=5, transport="local")
    assert all_grids(results)["Conjectures"].rows[0][-3:] == ["128", "64", "below, but within chance"]
    assert "more certainty than the 95% interval" in str(results)
