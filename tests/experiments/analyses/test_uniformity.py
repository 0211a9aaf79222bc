import pytest
from scipy.stats import chisquare

import commbits
from commbits import InputError
from support import cli, cli_json

BIASED = """
from commbits import Protocol, Writer

class LeansLow(Protocol):
    async def alice(self, me, s):
        me.send("bob", Writer().subset(me.known.universe, s))

    async def bob(self, me, t):
        left = sorted(set((await me.recv("alice")).subset(me.known.universe)) - set(t))
        me.note("answer", 0)
        draw = me.private("choice").integers(10)
        return -1 if draw == 0 else left[0] if draw < 7 else left[1]
"""


def config(protocol, left):
    return {"problem": {"name": "ur", "left": left}, "protocol": protocol}


@pytest.mark.parametrize("protocol", ["l0-sampler", "syndromes"])
def test_the_bundled_sketches_are_samplers(protocol):
    (point,) = commbits.uniformity(config(protocol, 3), trials=1500, transport="local").points
    assert point.uniform and point.detectable_bias < 0.21 and (len(point.support), point.deleted) == (3, 29)
    assert point.p_value == pytest.approx(chisquare(point.counts).pvalue)
    assert sum(point.counts) == round(point.success.rate * 1500)


@pytest.mark.slow
def test_a_users_biased_sampler_is_caught_and_its_failures_are_left_out(tmp_path):
    (tmp_path / "mine.py").write_text(BIASED)
    (tmp_path / "mine.toml").write_text('protocol = "mine.py:LeansLow"\n[problem]\nname = "ur"\nleft = 2\n')
    (point,) = cli_json("uniformity", tmp_path / "mine.toml", "--trials", 2000)["points"]
    assert point["uniform"] is False and point["counts"][0] > 1.5 * point["counts"][1]
    assert sum(point["counts"]) == round(2000 * point["success"]["rate"]) < 1900


def test_too_few_trials_give_no_verdict():
    result = cli("uniformity", "ur-samplers", "--point", 1, "--trials", 5, "--transport", "local")
    assert "untested" in result.stdout and "no bias" not in result.stdout


@pytest.mark.parametrize(("trials", "verdict"), [(36, None), (100, False)])
def test_a_bob_who_always_names_the_same_element_is_never_called_uniform(trials, verdict):
    (point,) = commbits.uniformity(config("send-all", 2), trials=trials, transport="local").points
    assert point.counts == [trials, 0] and point.uniform is verdict


@pytest.mark.parametrize(
    ("given", "message"),
    [({"problem": "index", "protocol": "send-all"}, "for `ur`, not for index"), (config("send-all", 1), "Set left")],
)
def test_what_cannot_be_tested_is_refused(given, message):
    with pytest.raises(InputError, match=message):
        commbits.uniformity(given)
