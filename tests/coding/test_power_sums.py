from functools import reduce
from operator import xor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from commbits import Coins
from commbits.coding.power_sums import field
from commbits.coding.shuffle import Shuffle


def test_the_byte_field_is_the_one_in_fips_197():
    assert (field(8).modulus, field(8).multiply(0x57, 0x83), field(8).inverse(0x53)) == (0x11B, 0xC1, 0xCA)


@given(st.integers(3, 31).flatmap(lambda m: st.tuples(st.just(m), st.sets(st.integers(1, 2**m - 1), max_size=6))))
def test_a_small_set_gives_up_an_element(case):
    degree, members = case
    sums = field(degree).power_sums(np.array(list(members)), 6).tolist()
    powers = [[reduce(field(degree).multiply, [x] * exponent) for x in members] for exponent in range(1, 12, 2)]
    assert sums == [reduce(xor, row, 0) for row in powers]
    assert field(degree).one_element(sums) in (members or {None})


@pytest.mark.parametrize("width", [0, 1, 2, 7, 12])
def test_a_shuffle_is_a_permutation(width):
    shuffle, numbers = Shuffle(width, Coins.seeded(1)), np.arange(1 << width)
    assert sorted(shuffle.forward(numbers)) == list(numbers) == list(shuffle.backward(shuffle.forward(numbers)))
