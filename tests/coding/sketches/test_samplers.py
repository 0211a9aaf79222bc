"""The ℓ₀-sampler is uniform, its rows are independent, and sparse recovery is exact."""

import numpy as np
import pytest
from hypothesis import given, strategies as st

from commbits import Coins, Reader, Writer
from commbits.coding.sketches.samplers import NO_SAMPLE, Samplers
from commbits.coding.sketches.sparse_recovery import SparseSets
from support import at_most, uniform

UNIVERSE = 4096


def samples(members, rows, seed, deleted=(), miss=0.01):
    """Every row holds the same set. The deletions are made by another player, who has only the written bits."""

    def holding(items):
        samplers = Samplers(rows, UNIVERSE, Coins.seeded(seed), miss=miss, mistake=1e-12)
        samplers.toggle(np.arange(rows).repeat(len(items)), np.tile(np.array(items, int), rows))
        return samplers

    second = holding(deleted)
    second.read(Reader(holding([*members, *deleted]).encode()))
    return second.samples()


def counts_of(members, found):
    assert set(found.tolist()) <= {*members, NO_SAMPLE}
    return [int((found == member).sum()) for member in members]


# Members that are close together, or differ in one bit, are those that a weak hash would fail to tell apart.
@pytest.mark.parametrize(
    ("members", "deleted", "rows", "bias"),
    [
        ([0, 1], [], 5000, 0.04),
        ([5, 5 + 2048], range(6, 50), 5000, 0.04),
        ([0, 1, 2], [], 5000, 0.04),
        ([1, 2, 4], range(5, 50), 5000, 0.04),
        (range(1000), [], 2000, 0.15),
        (range(0, 2000, 2), range(1, 2000, 2), 2000, 0.15),
    ],
)
def test_the_sample_is_uniform(members, deleted, rows, bias):
    found = np.concatenate([samples(members, rows, seed, deleted) for seed in range(8)])
    assert uniform(counts_of(members, found), fault=bias)


def test_one_row_is_uniform_over_the_coins():
    found = np.concatenate([samples([0, 1, 2], 1, seed) for seed in range(2000)])
    assert uniform(counts_of([0, 1, 2], found), fault=0.2)


def test_rows_with_the_same_set_choose_independently():
    first, second = samples([0, 1, 2], 40_000, seed=1, miss=1e-9).reshape(-1, 2).T
    assert uniform(np.bincount(3 * first + second, minlength=9).tolist(), fault=0.07)


@pytest.mark.parametrize("miss", [0.34, 0.04, 0.005])
def test_the_worst_set_is_missed_no_more_often_than_promised(miss):
    """Two members are the worst. The fault is a column too few."""
    found = samples([7, 8], 20_000, seed=2, miss=miss)
    assert at_most(int((found == NO_SAMPLE).sum()), len(found), miss, fault=2.4 * miss)


def test_an_empty_set_has_no_sample():
    assert (samples([], 100, seed=3, deleted=range(500)) == NO_SAMPLE).all()


@given(st.integers(1, 70), st.integers(1, 9), st.lists(st.tuples(st.integers(0, 2), st.integers(0, 69)), max_size=60))
def test_sparse_recovery_gives_each_small_set_and_declines_each_large_one(universe, capacity, toggles):
    sets, sketches = [set(), set(), set()], SparseSets(3, universe, capacity)
    for row, member in toggles:
        member %= universe
        sets[row] ^= {member}
        sketches.update(np.array([row]), np.array([member]), np.array([1 if member in sets[row] else -1]))

        sketches.write(writer := Writer())
        sketches = SparseSets(3, universe, capacity)
        sketches.read(Reader(writer.finish()))

    for row, members in enumerate(sets):
        found = sketches.members(row)
        assert found is None if len(members) > capacity else found.tolist() == sorted(members)
