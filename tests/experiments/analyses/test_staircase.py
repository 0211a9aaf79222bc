import json
import math
from base64 import b64decode
from collections import Counter
from itertools import product

import numpy as np
import pytest

import commbits
from commbits import Bits, Coins, Protocol
from commbits.experiments.analyses.staircase import measure_staircase
from commbits.experiments.analyses.staircase_heights import counted_entropy
from commbits.players import wire
from commbits.problems.ahm import HiddenMatrices, draw_views, each_array, take
from commbits.reductions.ahm_staircase import AhmStaircase, a_given_b, b_given_a
from staircases import EXACT_STEPS, PROBLEM, OneXor
from support import cli, uniform


def staircase(protocol, runs, problem=PROBLEM):
    if isinstance(protocol, Protocol):  # this way in saves the process that would replay a test's own code
        argument = AhmStaircase(HiddenMatrices(b=problem["b"], k=problem["k"]), protocol)
        return measure_staircase(argument, 1, runs, None)
    return commbits.information({"problem": problem, "protocol": protocol, "seed": 1}, runs=runs).staircase


@pytest.mark.parametrize(("name", "bits"), [("skip-level", 60), ("one XOR", 1)])
def test_an_affine_message_has_its_ranks(name, bits):
    protocol, steps = EXACT_STEPS[name]
    found = staircase(protocol, 1200)
    assert (found.method, found.steps, found.mean) == ("rank", steps, sum(steps) / 4)
    assert (found.heights[0], found.longest, found.limit) == (sum(steps), bits, bits / 4)


# An instance's steps have a standard deviation under 0.3 and 0.55, so each tolerance is over five standard errors.
@pytest.mark.parametrize(("name", "runs", "tolerance"), [("majority", 9000, 0.25), ("one majority", 9000, 0.19)])
def test_other_messages_are_counted(name, runs, tolerance):
    protocol, steps = EXACT_STEPS[name]
    found = staircase(protocol, runs)
    assert found.method == "counting" and found.steps == pytest.approx(steps, abs=tolerance)


@pytest.mark.parametrize("size", [2, 4])
def test_the_mean_of_the_count_is_exactly_the_entropy(size):
    """Over every pool, and every wait. With two values and a pool of 4, the frequencies would give 0.66 for 0.88."""
    chance = {0: 0.7, 1: 0.3}
    mean = 0
    for pool, first, run in product(product(chance, repeat=size), chance, range(1, 90)):
        # After the pool comes a run of one value, and then the other. By then both have come again.
        draws = [*pool, *[first] * run, 1 - first]
        mean += math.prod(chance[value] for value in draws) * counted_entropy(iter(draws), size)
    assert mean == pytest.approx(-sum(p * math.log2(p) for p in chance.values()), abs=1e-9)


class Scrambled(OneXor):
    """All 36 bits, of which the first is changed by a product of three. So it is nearly affine, and hides nothing."""

    async def bob(self, me, b):
        await me.recv("alice")
        bits = b.specials.ravel()
        bits[0] ^= bits[1] & bits[2] & bits[3]
        me.send("alice", Bits(bits))


def test_it_declines_rather_than_read_low():
    with pytest.raises(commbits.InputError, match=r"would come out too low.*not affine"):
        staircase(Scrambled(), 3000)
    with pytest.raises(commbits.InputError, match="--runs 1110 would find its rank"):
        staircase("skip-level", 1109)
    assert staircase("skip-level", 1110).instances == 30


def test_a_step_that_no_drawn_instance_showed_stays_in_the_interval():
    found = staircase("peek", 300, {"name": "ahm", "b": [64, 2], "k": [1, 1]})
    assert found.steps == [0] and found.intervals[0][1] > 1 / 64**2  # Bob sends a bit if she peeked at his entry


def test_three_levels():
    # She has peeked at his entry, so Bob replies with a row and a column of level 1, which are 2 fair bits.
    found = staircase({"name": "peek", "budget": 4}, 1500, {"name": "ahm", "b": [2, 2, 2], "k": [1, 1, 1]})
    assert found.method == "counting" and found.steps == pytest.approx([2], abs=0.2)


@pytest.mark.parametrize("level", [1, 2, 3])
def test_a_view_drawn_given_the_other_fits_it(level):
    sides, specials, coins = [3] * level, [2] * level, Coins.seeded(1)

    def fits(a, b):
        if a is None:
            return True
        copies_agree = all(
            wire.pack(take(b.copies, (i, j))) == wire.pack(take(a, (b.rows[i], b.columns[j])))
            for i, j in [(0, 1), (1, 0)]
        )
        return copies_agree and all(fits(take(b.specials, i), take(a, (b.rows[i], b.columns[i]))) for i in range(2))

    def form(view):
        return repr(each_array(lambda array: (array.shape, array.dtype), view))

    a, b = draw_views(sides, specials, coins, (5,))
    new_a, new_b = a_given_b(sides, specials, b, coins, (5,)), b_given_a(sides, specials, a, coins, (5,))
    assert (form(new_a), form(new_b)) == (form(a), form(b))
    assert all(fits(take(new_a, i), take(b, i)) and fits(take(a, i), take(new_b, i)) for i in range(5))


def test_a_redrawn_view_is_uniform_among_those_that_fit():
    # At b = [2, 2], k = [1, 1], A is four pointers of two bits, and B tells nothing of them.
    _, b = draw_views([2, 2], [1, 1], Coins.seeded(1))
    many = each_array(lambda array: np.broadcast_to(array, (20_000, *array.shape)), b)
    a = a_given_b([2, 2], [1, 1], many, Coins.seeded(2), (20_000,))
    counts = Counter(map(bytes, np.hstack([a.rows.reshape(-1, 4), a.columns.reshape(-1, 4)])))
    assert len(counts) == 256 and uniform(list(counts.values()), fault=0.12)


class Crash(OneXor):
    def summary(self, matrices):
        return matrices[9]


class OwnDraw(HiddenMatrices):
    def draw(self, coins):
        return super().draw(coins)


def test_what_has_no_staircase_is_refused():
    with pytest.raises(commbits.ProtocolError, match="IndexError"):
        staircase(Crash(), 1200)
    with pytest.raises(commbits.InputError, match="`draw` of its own"):
        AhmStaircase(OwnDraw(b=(6, 3), k=(4, 2)), OneXor())
    with pytest.raises(commbits.InputError, match=r"outcomes\. Try a smaller"):
        staircase("majority", 1200, {"name": "ahm", "b": [6], "k": [2]})
    assert staircase("majority", 1200, {"name": "ahm", "b": [2], "k": [1]}) is None
    assert cli("information", "information-staircase", "--runs", 0).exit_code == 2


def test_the_picture_in_the_terminal_in_files_and_in_a_notebook(tmp_path):
    shown = cli("information", "information-staircase", "--runs", 1200, "--out", tmp_path).stdout
    assert [line.count("█") for line in shown.splitlines() if "█" in line] == [32, 24, 16, 8] and "60/4" in shown
    names = {"information.json", "staircase.svg", "staircase.pdf", "staircase.png"}
    assert {path.name for path in tmp_path.iterdir()} == names
    document = json.loads((tmp_path / "information.json").read_text())
    assert document["external"] is None and document["staircase"]["heights"] == [28, 21, 14, 7, 0]

    result = commbits.information("information-staircase", runs=1200)
    assert b64decode(result._repr_mimebundle_()["image/png"]) == (tmp_path / "staircase.png").read_bytes()
    assert [bar.get_height() for bar in result.figures()["staircase"].axes[1].patches] == [7] * 4
