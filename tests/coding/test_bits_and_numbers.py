import struct

import numpy as np
import pytest
from hypothesis import given, strategies as st

from commbits import Bits, Reader, Writer


@given(st.lists(st.tuples(st.booleans(), st.booleans()), max_size=80))
def test_operations_on_bits_match_those_on_lists(pairs):
    left, right = [a for a, _ in pairs], [b for _, b in pairs]
    x, y = Bits(left), Bits(right)
    assert (x & y, x | y) == (Bits([a and b for a, b in pairs]), Bits([a or b for a, b in pairs]))
    assert ~x == Bits([not a for a in left]) and x.count_ones() == sum(left)
    assert x.signs @ y.signs == sum(1 if a == b else -1 for a, b in pairs)

    places = [place for place, b in enumerate(right) if b]
    chosen = Bits([left[place] for place in places])
    assert x[places] == x[np.array(places, int)] == x[np.array(right, bool)] == chosen


def test_strings_of_two_lengths_and_a_string_as_an_index_are_refused():
    with pytest.raises(ValueError, match="AND 2 bits with 1"):
        Bits("01") & Bits("1")
    with pytest.raises(TypeError, match="cannot be used as an index"):
        Bits("01")[Bits("01")]


@given(st.data(), st.integers(1, 63), st.integers(), st.integers(1, 2**70))
def test_signed_and_bounded_numbers_come_back(data, width, anything, bound):
    values = data.draw(st.lists(st.integers(-(2 ** (width - 1)), 2 ** (width - 1) - 1), min_size=1, max_size=20))
    below = data.draw(st.integers(0, bound - 1))
    writer = Writer().bit(1).sint(values[0], width).sints(values, width).below(below, bound)
    assert len(writer) == 1 + width * (1 + len(values)) + len(f"{bound - 1:b}".lstrip("0"))

    reader = Reader(writer.sint(anything).finish())
    read = reader.bit(), reader.sint(width), reader.sints(len(values), width).tolist(), reader.below(bound)
    assert read == (1, values[0], values, below) and reader.sint() == anything


@given(st.lists(st.floats(-6e4, 6e4), min_size=1, max_size=12), st.sampled_from([(16, "e"), (32, "f"), (64, "d")]))
def test_floats_are_rounded_as_struct_rounds_them(values, kind):
    width, letter = kind
    layout = f">{len(values)}{letter}"
    packed = struct.pack(layout, *values)
    assert Writer().reals(values, width).finish().to_bytes() == packed

    reader = Reader(Writer().bit(1).reals(values, width).real(values[0], width).finish())
    rounded = list(struct.unpack(layout, packed))
    assert (reader.bit(), reader.reals(len(values), width).tolist(), reader.real(width)) == (1, rounded, rounded[0])


@pytest.mark.parametrize(
    ("method", "arguments"),
    [
        ("sint", (8, 4)),
        ("sint", (-9, 4)),
        ("sint", (0, 0)),
        ("sints", ([0, 8], 4)),
        ("sints", (np.array([2**64 - 1], np.uint64), 4)),
        ("below", (5, 5)),
        ("below", (-1, 5)),
        ("real", (1e5, 16)),
        ("real", (1.0, 24)),
    ],
)
def test_a_number_that_does_not_fit_is_refused(method, arguments):
    with pytest.raises(ValueError):
        getattr(Writer(), method)(*arguments)


@pytest.mark.parametrize(("value", "width"), [(1, 3.0), (1.0, 3), (1, 30.0)])
def test_a_float_is_refused_as_a_number_or_a_width(value, width):
    with pytest.raises(TypeError, match="'float' object cannot be interpreted as an integer"):
        Bits.uint(value, width)
