import math
import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, strategies as st

from commbits import Bits, Coins, Reader
from commbits.coding.arrays import Rows
from commbits.coding.sketches.long_rows import toggle_long_rows
from commbits.coding.sketches.sketch import WORST_COLUMN_FAILURE, SketchShape, SupportSketch
from commbits.coding.sketches.sketch_kernels import toggle_rows
from commbits.coding.sketches.sketch_reference import ReferenceSketch
from support import plausible

sketches = st.builds(
    lambda columns, levels, bits, seed: SupportSketch(SketchShape(1000, columns, levels, bits), Coins.seeded(seed)),
    st.integers(1, 14),
    st.integers(1, 40),
    st.sampled_from([16, 17, 41, 63, 64, 65, 100, 130]),
    st.integers(0, 99),
)
items = st.lists(st.integers(0, 999), max_size=30) | st.just(list(range(600)))


@given(sketches, items)
def test_the_kernels_equal_the_reference(sketch, some):
    table, reference = sketch.of(np.array(some)), ReferenceSketch(sketch, some)
    assert sketch.encode(table) == reference.encode()
    found = set(sketch.find(table[0]).tolist())
    assert found == reference.find([*some, *found])


@given(sketches, items, items)
def test_sketches_add_through_their_encoding(sketch, first, second):
    table = sketch.of(np.array(first))
    encoded = sketch.encode(sketch.of(np.array(second)))
    sketch.read(reader := Reader(encoded), table)
    sketch.toggle(table, Rows.of([first + second]))
    assert not table.any()
    with pytest.raises(EOFError):
        reader.bit()
    with pytest.raises(EOFError):
        sketch.read(Reader(encoded[:-1]), table)


@given(sketches, st.lists(items, max_size=3))
def test_the_kernel_for_long_rows_equals_the_reference(sketch, sets):
    table, rows = sketch.table(len(sets)), Rows.of(sets)
    toggle_long_rows(table, rows.offsets, rows.values.astype(np.uint64), sketch.keys, sketch.widths)
    assert sketch.encode_each(table) == [ReferenceSketch(sketch, some).encode() for some in sets]


@pytest.mark.parametrize("columns", [1, 6, 13, 18, 19, 41])
def test_the_two_kernels_agree_on_the_rare_items_of_deep_levels(columns):
    sketch = SupportSketch(SketchShape(1 << 40, columns, 30, 70), Coins.seeded(columns))
    offsets = np.array([0, 1, 1, 1000, 500_001])
    many = Coins.seeded(0).integers(1 << 40, 500_001).astype(np.uint64)
    by_pairs, directly = sketch.table(4), sketch.table(4)
    toggle_long_rows(by_pairs, offsets, many, sketch.keys, sketch.widths)
    toggle_rows(directly, offsets, many, sketch.keys, sketch.widths)
    assert directly[..., 16:].any()
    assert np.array_equal(by_pairs, directly)


WITH_NO_VECTOR_EXTENSIONS = """
import numpy as np
from commbits import Coins
from commbits.coding.sketches.sketch import SketchShape, SupportSketch
print(SupportSketch(SketchShape(1 << 20, 13, 22, 44), Coins.seeded(1)).of(np.arange(100_000)).tolist())
"""


@pytest.mark.slow
def test_a_processor_without_avx2_gets_the_same_buckets(capsys):
    exec(WITH_NO_VECTOR_EXTENSIONS, {})
    generic = {**os.environ, "NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    printed = subprocess.check_output([sys.executable, "-c", WITH_NO_VECTOR_EXTENSIONS], env=generic, text=True)
    assert printed == capsys.readouterr().out


@given(sketches, items, items, st.integers(0, 9))
def test_a_code_is_taken_from_anywhere_in_a_message(sketch, first, second, bits_before):
    codes = [sketch.encode(sketch.of(np.array(some))) for some in (first, second)]
    reader = Reader(Bits("1" * bits_before) + codes[0] + codes[1] + Bits("101"))
    reader.bits(bits_before)
    total = sketch.table(2)
    sketch.add_codes(total, np.array([1, 1]), [sketch.read_code(reader), sketch.read_code(reader)])
    assert reader.uint(3) == 0b101
    assert sketch.encode_each(total) == [ReferenceSketch(sketch, some).encode() for some in ([], first + second)]


# The faults: levels that thin out by 4 and not by 2, and a second column that repeats the first.
@pytest.mark.parametrize(
    ("size", "columns", "failure", "fault"),
    [
        (1, 1, 0, 0.01),
        (1, 2, 0, 0.01),
        (2, 1, 1 / 3, 3 / 5),
        (3, 1, 1 / 7, 3 / 7),
        (2, 2, 1 / 9, 1 / 3),
        (3, 2, 1 / 49, 1 / 7),
    ],
)
def test_columns_fail_independently_at_the_calculated_rate(size, columns, failure, fault):
    shape = SketchShape(1 << 20, columns, 30, 48)
    sketches = (SupportSketch(shape, Coins.seeded(seed)) for seed in range(3000))
    failures = sum(not len(sketch.find(sketch.of(np.arange(size))[0])) for sketch in sketches)
    assert plausible(failures, 3000, failure, fault=fault)


def column_failures(most_items, levels):
    """For each number of items, the chance that none is alone in its level. Each stays or climbs on a fair coin."""
    climbs = np.zeros((most_items + 1, most_items + 1))
    for items in range(most_items + 1):
        for staying in range(items + 1):
            if staying != 1:
                climbs[items, items - staying] = math.comb(items, staying) / 2**items

    failures = np.arange(most_items + 1) != 1  # the top level keeps all that reach it
    for _ in range(levels - 1):
        failures = climbs @ failures
    return failures


@pytest.mark.parametrize("support", [2, 16, 17, 32, 64, 256])
def test_no_set_makes_a_column_fail_more_often_than_one_of_two(support):
    levels = SketchShape.sized(1000, support=support, columns=1, word_bits=32).levels
    failures = column_failures(support, levels)
    assert failures[1:].max() == failures[2] == pytest.approx(1 / 3 + 2 / 3 / 4 ** (levels - 1), abs=1e-15)
    if support <= 16:
        assert failures[2] == pytest.approx(WORST_COLUMN_FAILURE, abs=1e-15)
    else:
        assert failures[2] < WORST_COLUMN_FAILURE
