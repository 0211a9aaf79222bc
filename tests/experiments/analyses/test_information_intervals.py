import math
from itertools import product
from unittest import mock

import pytest
from scipy.stats import binom

import commbits
from commbits import Bits, Protocol
from commbits.coding.enumeration import TooManyOutcomesError
from commbits.experiments.analyses import information, information_intervals, one_process
from commbits.lowerbounds.common.bound import binary_entropy
from commbits.lowerbounds.common.information import Joint
from commbits.players.user_code.care import Care
from commbits.reports.terminal.analysis_tables import show_information

ONE_BIT = {"name": "index", "n": 1}


@pytest.fixture(autouse=True)
def quick_and_sure(monkeypatch):
    monkeypatch.setattr(one_process, "_care_needed", lambda _: Care())  # it would start a process
    monkeypatch.setattr(information_intervals, "CONFIDENCE", 1 - 1e-7)
    monkeypatch.setattr(information, "_SAMPLED_RUNS", 2000)


class Blurred(Protocol):
    """Alice's bit, flipped one time in eight. If `masked`, a public coin is added, so it says nothing without that."""

    masked: bool = False

    async def alice(self, me, x):
        mask = me.public("mask").integers(2) if self.masked else 0
        flip = me.private("flip").integers(8) == 0
        me.send("bob", Bits([x[0] ^ flip ^ mask]))

    async def bob(self, me, _):
        return (await me.recv("alice")).bit()


class Noise(Protocol):
    masked: bool

    async def alice(self, me, _):
        mask = me.public("mask").bits(40) if self.masked else Bits.uint(0, 40)
        me.send("bob", me.private("noise").bits(40) ^ mask)

    async def bob(self, me, _):
        return 0


def unlistable(*steps):
    return mock.patch.multiple(information, **{step: mock.Mock(side_effect=TooManyOutcomesError) for step in steps})


@pytest.mark.parametrize(
    ("masked", "steps", "method", "widest"),
    [
        (True, ["_list_all_coins"], "listed for each", 0.25),
        (False, ["_list_all_coins", "_sample_public_coins"], "draws of the private coins", 0.8),
        (True, ["_list_all_coins", "_sample_public_coins"], "and under each", 1),
    ],
)
def test_the_intervals_hold_what_listing_finds(masked, steps, method, widest, monkeypatch):
    monkeypatch.setattr(information, "_NEGLIGIBLE_BITS", math.inf)  # never decline
    config = {"problem": ONE_BIT, "protocol": Blurred(masked=masked)}
    listed = commbits.information(config)
    assert listed.exact and listed.external == pytest.approx(1 - binary_entropy(1 / 8))

    with unlistable(*steps):
        sampled = commbits.information(config)
    assert method in sampled.method
    for name in ("external", "internal"):
        low, high = sampled.intervals[name]
        assert low <= getattr(listed, name) <= high <= low + widest
        assert getattr(sampled, name) - sampled.bias_limits[name] <= getattr(listed, name) + 1e-9
    assert sampled.intervals["entropy"][0] <= listed.entropy
    assert sampled.intervals["success"][0] <= listed.success <= sampled.intervals["success"][1]

    headers = [header for part in show_information(sampled) if hasattr(part, "grid") for header in part.grid.headers]
    assert "estimate" in headers and "bias at most" in headers


@pytest.mark.parametrize("masked", [False, True])
def test_noise_that_never_repeats_is_not_taken_for_information(masked):
    with pytest.raises(commbits.InputError, match=r"anything from 0\.00 to 1\.00 bits"):
        commbits.information({"problem": ONE_BIT, "protocol": Noise(masked=masked)})


@pytest.mark.parametrize("rate", [0.02, 0.3, 0.5, 0.97])
def test_a_lower_limit_errs_as_rarely_as_it_says(rate, monkeypatch):
    """By the binomial distribution, and so with no sampling."""
    monkeypatch.setattr(information_intervals, "CONFIDENCE", 0.99)
    limits = [information_intervals.lower_limit([1] * ones + [0] * (60 - ones)) for ones in range(61)]
    assert sum(binom.pmf(ones, 60, rate) for ones, limit in enumerate(limits) if limit > rate) <= 0.01 / 6
    assert limits[round(60 * rate)] > rate - 0.3


@pytest.mark.parametrize("lessons", [1, 2, 3])
def test_the_listener_falls_short_and_the_frequencies_overshoot_on_average(lessons):
    """Over every outcome of a few repeats, for a biased bit that is sent through a lopsided channel."""
    prior, says_one = [0.25, 0.75], [0.1, 0.6]
    truth = binary_entropy(0.25 * 0.1 + 0.75 * 0.6) - 0.25 * binary_entropy(0.1) - 0.75 * binary_entropy(0.6)
    term = information_intervals.Term(about=[0])

    score = seen = 0
    for said in product(product((0, 1), repeat=2), repeat=lessons + 1):
        chance = math.prod(says_one[x] if pair[x] else 1 - says_one[x] for pair in said for x in (0, 1))
        repeats = [Joint((prior[x], {0: x, "transcript": pair[x]}) for x in (0, 1)) for pair in said]
        score += chance * information_intervals._Listener(term, repeats).score_without(repeats[0])
        seen += chance * Joint.mixture(repeats).information(["transcript"], [0])
    assert 0 < score < truth < seen


def test_the_listener_reads_a_transcript_by_its_own_public_coins():
    """The transcript is the input plus a public coin: one bit given that coin, and none without."""
    runs = [Joint((0.5, {0: x, "transcript": x ^ mask}) for x in (0, 1)) for mask in (0, 1)] * 200
    draws = information_intervals.Draws(runs, repeats=[[run] * 8 for run in runs])
    low, high = draws.information_interval([information_intervals.Term(about=[0])])
    assert 0.5 < low < high == 1
