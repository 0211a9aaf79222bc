"""The algorithms for items, beside exact answers from the standard library."""

import statistics
import sys
from collections import Counter

import datasketches
import pytest
from hypothesis import given, strategies as st

import commbits
from commbits import Coins, InputError, ItemTask, LibrarySketch, ProtocolError, Reader, Writer
from commbits.bundled import algorithms
from commbits.streaming.state import written
from support import at_most, cli, measure

ITEMS_BY_TASK = {
    ItemTask("moment", universe=10): st.integers(0, 9),
    ItemTask("moment", universe=1 << 62): st.integers(0, (1 << 62) - 1),
    ItemTask("moment", universe=1 << 100): st.integers(0, (1 << 100) - 1),
    ItemTask("moment", kind="real"): st.floats(allow_nan=False, allow_infinity=False),
    ItemTask("moment", kind="text"): st.text(),
}
streams = st.lists(st.tuples(st.integers(0, 12), st.integers(1, 9)), min_size=1, max_size=40)


def after(algorithm, task, updates, seed=0, cut=3):
    """The output, when only the written bits pass from one short part of the stream to the next."""
    memory = algorithm.start(task, Coins.seeded(seed))
    for start in range(0, len(updates), cut):
        memory.update(*map(list, zip(*updates[start : start + cut], strict=True)))
        state, memory = written(memory), algorithm.start(task, Coins.seeded(seed))
        memory.read(Reader(state))
    return memory.output()


def spelt_out(updates):
    return [item for item, weight in updates for _ in range(weight)]


@pytest.mark.parametrize("task", ITEMS_BY_TASK, ids=lambda task: f"{task.kind}-{task.universe}")
@given(data=st.data())
def test_counts_are_read_as_they_were_written_and_no_further(task, data):
    counts = data.draw(st.dictionaries(ITEMS_BY_TASK[task], st.integers(1 - 2**61, 2**61 - 1), max_size=12))
    task.space.write_counts(writer := Writer(), counts)
    reader = Reader(writer.uint(5, 3).finish())
    assert task.space.read_counts(reader) == counts and reader.uint(3) == 5


@given(streams)
def test_store_items_is_exact(updates):
    items, store = spelt_out(updates), algorithms.StoreItems()
    counts = Counter(items)
    with_deletions = [(13, 4), *updates, (13, -4)]
    assert after(store, ItemTask("distinct"), updates) == len(counts)
    assert after(store, ItemTask("distinct", deletions=True), with_deletions) == len(counts)
    assert after(store, ItemTask("moment"), with_deletions) == sum(count**2 for count in counts.values())
    assert after(store, ItemTask("median"), with_deletions) == statistics.median_low(items)
    heavy = sorted(item for item in counts if 4 * counts[item] >= len(items))
    assert after(store, ItemTask("heavy-hitters", threshold=0.25), with_deletions) == heavy


@given(streams, st.sampled_from([(1 / 2, 1 / 4), (1 / 4, 1 / 8), (3 / 8, 1 / 4)]))
def test_misra_gries_is_right_on_every_stream(updates, sizes):
    (threshold, epsilon), counts = sizes, Counter(spelt_out(updates))
    listed = after(algorithms.MisraGries(), ItemTask("heavy-hitters", epsilon, threshold=threshold), updates)
    assert all(item in listed for item in counts if counts[item] >= threshold * counts.total())
    assert all(counts[item] >= (threshold - epsilon) * counts.total() for item in listed)


def test_a_row_of_ams_has_the_calculated_mean_and_variance():
    """Sixteen equal counts in four counters: F₂ = 16, and the variance is 2·(16² − 16)/4 = 120.

    Over 3,000 rows, each limit is about six standard errors from its value.
    """
    updates, row = [(item, 1) for item in range(16)], algorithms.Ams(rows=1, width=4)
    estimates = [after(row, ItemTask("moment"), updates, seed, cut=16) for seed in range(3000)]
    assert abs(statistics.fmean(estimates) - 16) < 1.2 and 75 < statistics.variance(estimates) < 165


@pytest.mark.parametrize("items", [range(3), ["a", "b", "c"]], ids=["whole", "text"])
def test_ams_keeps_its_error_rate_where_one_collision_is_too_much(items):
    """With three equal counts at ε = 0.66, any collision is an error. The fault is a median that is not taken."""
    updates = [*((item, 5) for item in items), (items[0], 7), (items[0], -7)]
    task = ItemTask("moment", epsilon=0.66, deletions=True)
    errors = sum(after(algorithms.Ams(), task, updates, seed, cut=5) != 75 for seed in range(600))
    assert at_most(errors, 600, 0.017, fault=0.08)


def test_the_space_of_a_library_sketch_is_its_own_serialisation():
    sketch, words = datasketches.frequent_strings_sketch(10), ["to", "be", "or", "not", "to", "be"]
    for word in words:
        sketch.update(word)
    problem = {"name": "item-stream", "task": "heavy-hitters", "items": words, "threshold": 0.3}
    point = measure(problem, {"name": "stream", "algorithm": "frequent-items"}, trials=1)
    size = len(sketch.serialize())
    assert point.successes == 1 and point.metrics["listed"].max == 2 and point.metrics["sketch_bytes"].max == size
    assert point.metrics["state_bits"].max == 8 * size + len(Writer().delta(size))


@pytest.mark.parametrize("name", ["hll", "cpc"])
def test_a_fixed_hash_still_differs_from_trial_to_trial(name):
    problem = {"name": "item-stream", "items": [f"word {number}" for number in range(500)]}
    estimate = measure(problem, {"name": "stream", "algorithm": {"name": name, "lg_k": 8}}, 5).metrics["estimate"]
    assert 300 < estimate.min < estimate.max < 700


def test_kll_says_that_it_has_coins_of_its_own():
    problem = {"name": "item-stream", "task": "median", "items": [number / 7 for number in range(2000)]}
    point = measure(problem, {"name": "stream", "algorithm": "kll"}, trials=3)
    assert point.successes == 3 and "library's own coins" in point.notes[0]


@pytest.mark.parametrize("name", ["hll", "cpc", "kll", "frequent-items"])
def test_without_the_extra_one_line_says_what_to_install(name, monkeypatch):
    monkeypatch.setitem(sys.modules, "datasketches", None)
    example = {"kll": "items-median", "frequent-items": "items-heavy-hitters"}.get(name, "items-distinct")
    result = cli("run", example, "--set", f"protocol.algorithm={name}")
    (line,) = result.stderr.splitlines()
    assert result.exit_code == 2 and "pip install" in line and "datasketches" in line
    assert cli("list", name).exit_code == 0


@pytest.mark.parametrize(
    ("problem", "algorithm", "message"),
    [
        ({"name": "item-stream"}, "agm", "finds a forest, not a count of distinct items"),
        ({"name": "matching"}, "hll", "finds a count of distinct items, not a matching"),
        ({"name": "item-stream", "items": {"generator": "zipf", "deletions": 5}}, "hll", "has deletions"),
        ({"name": "item-stream", "task": "moment", "epsilon": 1e-4}, "ams", "over the limit"),
        ({"name": "item-stream", "task": "median", "items": [1 << 60]}, "kll", "up to 53 bits"),
    ],
)
def test_an_algorithm_that_does_not_suit_is_refused(problem, algorithm, message):
    with pytest.raises(InputError, match=message):
        measure(problem, {"name": "stream", "algorithm": algorithm})


class Slipshod(LibrarySketch):
    slip: str

    def create(self, task, coins):
        return []

    def add(self, sketch, item, weight):
        pass

    def to_bytes(self, sketch):
        return "text" if self.slip == "to_bytes" else b""

    def from_bytes(self, data, task):
        return None if self.slip == "from_bytes" else []

    def answer(self, sketch, task):
        return float("nan")


@pytest.mark.parametrize(
    ("slip", "message"),
    [("to_bytes", "must return bytes"), ("from_bytes", "must return the sketch"), ("answer", "a finite number")],
)
def test_a_slip_in_a_wrapper_is_named(slip, message):
    config = {"problem": "index", "protocol": {"name": "via-distinct", "algorithm": Slipshod(slip=slip)}}
    with pytest.raises(ProtocolError, match=message):
        commbits.run(config, trials=1, transport="local")


@pytest.mark.parametrize(
    ("name", "task"), [("hll", "distinct"), ("cpc", "distinct"), ("kll", "median"), ("frequent-items", "heavy-hitters")]
)
def test_a_sketch_may_be_handed_over_while_it_is_empty(name, task):
    problem = {"name": "item-stream", "task": task, "items": [5, 5], "players": 5}
    assert measure(problem, {"name": "stream", "algorithm": name}, trials=2).successes == 2


def test_kll_refuses_a_weight_that_would_take_it_hours():
    with pytest.raises(ValueError, match="larger unit"):
        after(algorithms.Kll(), ItemTask("median", universe=9), [(3, 10**11)])


PICKLED = """
import pickle
from commbits import LibrarySketch

class Seen(set):
    pass

class Pickled(LibrarySketch):
    def create(self, task, coins):
        return Seen()
    def add(self, sketch, item, weight):
        sketch.add(item)
    def to_bytes(self, sketch):
        return pickle.dumps(Seen(sorted(sketch)))
    def from_bytes(self, data, task):
        return pickle.loads(data)
    def answer(self, sketch, task):
        return len(sketch)
"""


@pytest.mark.slow
def test_a_sketch_that_pickles_a_class_of_its_own_file_is_not_suspected(tmp_path, caplog):
    (path := tmp_path / "pickled.py").write_text(PICKLED)
    problem = {"name": "item-stream", "items": {"generator": "zipf", "length": 20}}
    point = measure(problem, {"name": "stream", "algorithm": f"{path}:Pickled"}, trials=40)
    assert point.successes == 40 and "replayed" not in caplog.text
