import math

import pytest

import commbits
from commbits import Bound, Instance, Problem, Protocol, Record, Verdict


class Silent(Protocol):
    notes: bool = False

    async def alice(self, me, x):
        if self.notes:
            me.note("probes", 3)

    async def bob(self, me, y):
        return 0


def run(*bounds, protocol=Silent, trials=40, **options):
    class Easy(Problem):
        def known(self):
            return Record()

        def draw(self, coins):
            return Instance({"alice": 0, "bob": coins.bits(1)})

        def judge(self, instance, output):
            return Verdict(bool(instance.inputs["bob"][0]), {"found": 0.5, "size": 7})

        def bounds(self, conduct):
            return list(bounds)

    return commbits.run({"problem": Easy, "protocol": protocol}, trials=trials, transport="local", **options)


@pytest.mark.parametrize(
    ("bound", "message"),
    [
        (Bound("b", "proved", 5, "", measure="bit"), "measure 'bit'.*Did you mean 'bits'"),
        (Bound("b", "guarantee", 5, "", measure="fuond"), "Did you mean 'found'"),
        (Bound("b", "proved", lambda share: 9 * share, "", share="fuond"), "share 'fuond'.*Did you mean 'found'"),
        (Bound("b", "proved", lambda share: share, "", share="size"), "between 0 and 1"),
        (Bound("b", "mean", 0.5, "", measure="size"), "mean of 'size'.*between 0 and 1"),
        (Bound("b", "proved", lambda p: 1 if p > 0.7 else math.nan, ""), "'b' has no value .* it is nan"),
        (Bound("b", "proved", lambda p: math.sqrt(p - 0.7), ""), "'b' has no value .*ValueError"),
    ],
)
def test_a_slip_in_a_bound_stops_the_run_and_keeps_its_trials(tmp_path, bound, message):
    with pytest.raises(commbits.InputError, match=message):
        run(bound, out=tmp_path)
    assert '"success"' in (tmp_path / "trials.jsonl").read_text()


def test_what_can_be_known_is_said_before_any_trial(caplog):
    def progress(*_):
        pytest.fail("a trial was run")

    with pytest.raises(commbits.InputError, match="Did you mean 'proved'"):
        run(Bound("a", "prooved", 1, ""), progress=progress)
    with pytest.raises(pytest.fail.Exception):
        run(Bound("a", "proved", 1, "", measure="player-bits"), progress=progress)
    assert "Did you mean 'player_bits'" in caplog.text


def test_a_metric_of_one_protocol_is_judged_there_alone():
    results = run(Bound("b", "proved", 5, "", measure="probes"), protocol=[Silent(), Silent(notes=True)])
    assert [(point.bounds[0].applies, point.bounds[0].violated) for point in results.points] == [
        (False, False),
        (True, True),
    ]


def test_known_measures_need_no_metric():
    (point,) = run(Bound("a", "proved", 5, "", "state_bits"), Bound("b", "proved", 5, "", "rounds")).points
    assert [(bound.applies, bound.violated) for bound in point.bounds] == [(False, False), (True, True)]


def test_a_formula_may_fail_far_from_what_was_measured():
    (region,) = run(Bound("b", "proved", lambda p: -math.log2(1 - p), "")).regions
    assert region.bits[-1] == region.bits[-2] == pytest.approx(math.log2(40), abs=1e-3)


def test_a_bound_on_a_mean_is_violated_only_beyond_chance():
    """The metric is 0.5 in each of 200 trials, and Hoeffding's margin at the risk 10⁻⁹ is then 0.228."""
    bounds = [Bound(str(value), "mean", value, "", measure="found") for value in (0.4, 0.72, 0.74)]
    results = run(*bounds, trials=200)
    assert [bound.violated for bound in results.points[0].bounds] == [False, False, True] and results.violated


def test_a_bound_on_the_mean_of_a_cost_is_refused():
    with pytest.raises(commbits.InputError, match="must be a metric between 0 and 1"):
        run(Bound("b", "mean", 0.5, ""))
