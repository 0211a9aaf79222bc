"""The judge at the edges of each task, and the relay's count of space."""

import pytest

import commbits
from commbits import Coins, InputError, ItemAlgorithm, ItemMemory
from commbits.coding.items import BATCH
from commbits.experiments.configs.builder import Builder
from support import ROOT, measure, measure_given

# The counts of 1, 2, 3 and 4 are 4, 3, 2 and 1.
ITEMS = [1, 1, 1, 1, 2, 2, 2, 3, 3, 4]


def verdict(output, **parameters):
    problem = Builder(ROOT).problem({"name": "item-stream", "items": ITEMS, **parameters})
    return problem.judge(problem.draw(Coins.seeded(0)), output)


@pytest.mark.parametrize(
    ("parameters", "right", "wrong"),
    [
        ({"task": "distinct", "epsilon": 0.25}, [3, 4, 5.0], [2.9, 5.1]),
        ({"task": "moment", "epsilon": 0.1}, [27, 33], [26.9, 33.1]),
        ({"task": "median", "epsilon": 0.05}, [2], [1, 1.5, 2.5]),
        ({"task": "median", "epsilon": 0.1}, [1, 1.5, 2], [0.9, 2.5]),
        ({"task": "heavy-hitters", "threshold": 0.375, "epsilon": 0.125}, [[1], {1, 2}], [[], [2], [1, 3], [1, 9]]),
        ({"task": "heavy-hitters", "threshold": 0.4, "epsilon": 0.1}, [[1], [1, 2]], [[2], [1, 3]]),
    ],
)
def test_the_judge_allows_just_the_stated_error(parameters, right, wrong):
    assert all(verdict(output, **parameters).success for output in right)
    assert not any(verdict(output, **parameters).success for output in wrong)


@pytest.mark.parametrize(
    ("task", "output"), [("distinct", None), ("median", "2"), ("heavy-hitters", ["1"]), ("heavy-hitters", [(1, 4)])]
)
def test_an_output_of_the_wrong_form_is_no_mere_failure(task, output):
    with pytest.raises(ValueError, match="expected"):
        verdict(output, task=task)


@pytest.mark.parametrize(
    "parameters",
    [{"threshold": 0.3}, {"task": "heavy-hitters", "threshold": 0.1}, {"task": "median", "epsilon": 0.5}],
)
def test_a_question_that_means_nothing_is_refused(parameters):
    with pytest.raises(InputError):
        verdict(0, **parameters)


class Unary(ItemAlgorithm):
    """Its state has one bit more than the total weight."""

    takes_deletions = True

    def start(self, task, coins):
        return UnaryMemory()


class UnaryMemory(ItemMemory):
    total = 0

    def update(self, items, weights):
        self.total += sum(weights)

    def write(self, writer):
        writer.uint(1, self.total + 1)

    def read(self, reader):
        while not reader.bit():
            self.total += 1

    def output(self):
        return self.total


def test_the_peak_is_found_within_a_later_batch(tmp_path):
    rising = BATCH + 77
    line = {"alice": [5] * rising + [[5, -1]] * (rising - 2), "bob": [6]}
    problem = {"name": "item-stream", "items": {"generator": "uniform", "deletions": 1}}
    point = measure_given(tmp_path, line, problem, {"name": "stream", "algorithm": Unary()}, trials=1)
    assert (point.bits.max, point.metrics["state_bits"].max, point.metrics["peak_state_bits"].max) == (3, 4, rising + 1)


@pytest.mark.parametrize(
    ("updates", "message"),
    [([1 << 16], "an item must be"), ([[1, -1]], "negative weight"), ([[1, 0]], "other than 0"), ([], "leave some")],
)
def test_a_given_stream_must_keep_the_problems_rules(tmp_path, updates, message):
    with pytest.raises(InputError, match=message):
        measure_given(tmp_path, {"updates": updates}, "item-stream", "stream", trials=1)


@pytest.mark.usefixtures("clock_that_counts_trials")
def test_stress_finds_a_stream_that_too_few_counters_miss():
    problem = {"name": "item-stream", "task": "heavy-hitters", "items": {"generator": "uniform", "length": 40}}
    protocol = {"name": "stream", "algorithm": {"name": "misra-gries", "counters": 1}}
    assert measure(problem, protocol).success.rate == 1
    (point,) = commbits.stress({"problem": problem, "protocol": protocol}, seconds=2, transport="local").points
    assert point.worst.success.rate == 0


@pytest.mark.parametrize("algorithm", ["store-items", "misra-gries", "frequent-items"])
def test_an_item_at_just_the_threshold_is_heavy(algorithm):
    items = [0] * 7 + list(range(1, 94))
    problem = {"name": "item-stream", "task": "heavy-hitters", "items": items, "threshold": 0.07, "epsilon": 0.01}
    point = measure(problem, {"name": "stream", "algorithm": algorithm}, trials=1)
    assert (point.successes, point.metrics["heavy"].max, point.metrics["listed"].max) == (1, 1, 1)
