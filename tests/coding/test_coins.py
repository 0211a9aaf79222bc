import hashlib
from collections import Counter
from statistics import NormalDist

import numpy as np
import pytest

from commbits import Coins
from commbits.coding.coins import child_key, fair_numbers
from support import plausible, uniform


def test_a_label_names_one_stream():
    root = Coins.seeded(1)
    assert root.child("a").bits(99) == Coins.seeded(1).child("a").bits(99)
    assert root.child(np.int64(3)).key == root.child(3).key
    labels = ["a", "1", 1, (1,), ("a", "b"), "ab", ("ab",), (("a",), "b")]
    assert len({root.child(label).key for label in labels}) == len(labels)
    assert root.bits(99) != root.bits(99)


@pytest.mark.parametrize(
    ("draw", "outcomes"),
    [
        (lambda coins: coins.integers(7), 7),
        (lambda coins: tuple(coins.integers(3, 2)), 9),
        (lambda coins: tuple(coins.integers(2, (1, 3))[0]), 8),
        (lambda coins: coins.integers(3 << 61, 1)[0] >> 61, 3),
        (lambda coins: coins.bits(3), 8),
        (lambda coins: int(coins.uniform(1)[0] * 5), 5),
        (lambda coins: tuple(coins.permutation(4)), 24),
        (lambda coins: tuple(coins.subset(6, 3)), 20),
        (lambda coins: tuple(coins.subset(6, 4)), 15),
        (lambda coins: tuple(coins.sample(4, 2)), 12),
        (lambda coins: tuple(coins.bernoulli_subset(3, 0.5)), 8),
    ],
)
def test_draws_are_uniform(draw, outcomes):
    coins = Coins.seeded(2)
    counts = Counter(draw(coins) for _ in range(4000))
    assert len(counts) == outcomes
    # A shuffle that swaps with any place has this bias. So has a 64-bit word taken modulo 3·2⁶¹.
    assert uniform(counts.values(), fault=0.17)


def test_sparse_sets_come_from_huge_universes():
    assert len(set(Coins.seeded(1).subset(2**60, 50).tolist())) == 50
    assert plausible(len(Coins.seeded(1).bernoulli_subset(10**12, 1e-8)), 10**12, 1e-8, fault=0.9e-8)


@pytest.mark.parametrize("draw", [lambda coins: coins.bits(-3), lambda coins: coins.sample(3, 5, (2,))])
def test_an_impossible_draw_is_refused(draw):
    with pytest.raises(ValueError, match=r"-3 bits|no subset of size 5"):
        draw(Coins.seeded(1))


def test_normal_draws_fall_evenly_between_the_normal_quantiles():
    edges = [NormalDist().inv_cdf(step / 20) for step in range(1, 20)]
    draws = Coins.seeded(1).normal((100, 500))
    assert draws.shape == (100, 500) and uniform(np.bincount(np.digitize(draws.ravel(), edges)), fault=0.05)


@pytest.mark.parametrize("width", [0, 1, 8, 13, 200])
def test_fair_numbers_are_the_draws_of_bits(width):
    quick, plain = Coins.seeded(5), Coins.seeded(5)
    assert fair_numbers(quick, width, 3) == [int(plain.bits(width)) for _ in range(3)]
    assert quick.bits(64) == plain.bits(64)


@pytest.mark.parametrize(("label", "spelt"), [("é", "s1:é"), (-7, "i-7;"), (True, "i1;"), (("a", 2), "(s1:ai2;)")])
def test_a_childs_key_is_a_hash_of_its_label(label, spelt):
    assert child_key(Coins(b"key"), label) == hashlib.blake2b(b"key" + spelt.encode(), digest_size=16).digest()
