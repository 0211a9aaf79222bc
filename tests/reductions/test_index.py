"""A right answer makes Bob right, and real sketches give the figures that were measured apart from this code."""

import math
from itertools import pairwise

import pytest

import commbits
from commbits import InputError, ItemAlgorithm
from commbits.streaming.items.store_items import StoreItems
from support import bound_named, chance_of_more, measure, plausible

EXACT = [
    ({"n": 1}, {"name": "via-distinct"}),
    ({"n": 4}, {"name": "via-distinct", "universe": 8}),
    ({"n": 5}, {"name": "via-heavy-hitters", "word_bits": 2}),
    ({"n": 4}, {"name": "via-heavy-hitters", "word_bits": 1, "algorithm": "misra-gries"}),
    ({"n": 5}, {"name": "via-median", "word_bits": 2, "repeats": 3}),
    ({"n": 3}, {"name": "via-median", "word_bits": 1100}),
    ({"n": 5, "augmented": True}, {"name": "via-moment"}),
    ({"n": 4, "augmented": True}, {"name": "via-moment", "order": 0}),
]


@pytest.mark.parametrize(("problem", "protocol"), EXACT, ids=str)
def test_an_exact_algorithm_solves_every_input(tmp_path, problem, protocol):
    n, lines = problem["n"], []
    for x in (f"{number:0{n}b}" for number in range(2**n)):
        for position in range(n):
            suffix = f', "suffix": "{x[position + 1 :]}"' if "augmented" in problem else ""
            lines.append(f'{{"alice": "{x}", "bob": {{"position": {position}{suffix}}}}}')
    (path := tmp_path / "all.jsonl").write_text("\n".join(lines))
    config = {"problem": {"name": "index", **problem}, "protocol": protocol, "inputs": str(path)}
    (point,) = commbits.run(config, trials=len(lines), transport="local").points
    assert point.successes == len(lines) and point.bits.max == point.metrics["state_bits"].max


class OffByEpsilon(ItemAlgorithm):
    """The exact answer, with nearly all of the error that the task allows."""

    takes_deletions = True
    sign: int

    def start(self, task, coins):
        memory = StoreItems().start(task, coins)
        exact = memory.output
        memory.output = lambda: exact() * (1 + 0.999 * self.sign * task.epsilon)
        return memory


@pytest.mark.parametrize("sign", [-1, 1])
@pytest.mark.parametrize("name", ["via-distinct", "via-moment"])
def test_the_error_that_the_task_allows_does_no_harm(name, sign):
    problem = {"name": "index", "n": 62, "augmented": True}
    assert measure(problem, {"name": name, "algorithm": OffByEpsilon(sign=sign)}, trials=100).successes == 100


@pytest.mark.parametrize(("n", "method"), [(9, "gap-hamming"), (8, "comparing")])
def test_gap_hamming_succeeds_when_most_strings_side_with_the_bit(n, method):
    correlation = math.comb(8, 4) / 2**8
    expected = chance_of_more(10, 21, (1 + correlation) / 2)
    point = measure({"name": "index", "n": n}, {"name": "via-distinct", "method": method, "strings": 21}, trials=1200)
    assert plausible(point.successes, 1200, expected, fault=0.8)


def distinct(name, lg_k, **others):
    return {"name": "via-distinct", "algorithm": {"name": name, "lg_k": lg_k}, **others}


FREQUENT = {"name": "via-heavy-hitters", "algorithm": {"name": "frequent-items", "lg_max_k": 8}}


@pytest.mark.parametrize(
    ("n", "protocol", "bits"),
    [
        (1024, distinct("hll", 10), 4480),
        (1024, distinct("cpc", 10), 3712),
        (255, distinct("hll", 8, method="comparing", strings=2048), 1376),
        (255, distinct("cpc", 8, method="gap-hamming", strings=2048), 1696),
        (192 * 96, {**FREQUENT, "word_bits": 96}, 58_544),
        (192, {**FREQUENT, "word_bits": 1}, 23_296),
        (2300, {"name": "via-median", "algorithm": "kll", "word_bits": 23}, 3456),
        (1472, {"name": "via-median", "algorithm": "kll", "word_bits": 23, "repeats": 16}, 11_456),
    ],
)
def test_the_sketches_have_their_known_sizes(n, protocol, bits):
    point = measure({"name": "index", "n": n}, protocol, trials=20)
    assert point.bits.max == pytest.approx(bits, rel=0.1)
    is_still_exact = "word_bits" in protocol and "repeats" not in protocol
    assert point.successes == 20 or not is_still_exact


def test_a_smaller_sketch_succeeds_less_and_stays_above_the_bound():
    """The rates are about 0.54, 0.77 and 0.95. In 600 trials each gap is over six standard errors."""
    points = [measure({"name": "index", "n": 256}, distinct("cpc", lg_k), trials=600) for lg_k in (4, 7, 10)]
    assert all(
        small.successes < large.successes and small.bits.max < large.bits.max for small, large in pairwise(points)
    )
    assert all(bound_named(point, "index-entropy").high < point.bits.min for point in points)
    assert bound_named(points[-1], "index-entropy").value > 128


@pytest.mark.parametrize(
    ("problem", "protocol", "message"),
    [
        ({"n": 8}, {"name": "via-moment"}, "augmented = true"),
        ({"n": 63, "augmented": True}, {"name": "via-moment"}, "limited to 62"),
        ({"n": 8, "augmented": True}, {"name": "via-moment", "order": 0, "algorithm": "hll"}, "has deletions"),
        ({"n": 8}, {"name": "via-median", "algorithm": "hll"}, "not a median"),
        ({"n": 8}, {"name": "via-distinct", "universe": 15}, "at least that"),
        ({"n": 8}, {"name": "via-distinct", "strings": 15}, "strings is for"),
        ({"n": 1 << 16}, {"name": "via-distinct", "method": "comparing"}, "over the limit"),
    ],
)
def test_what_cannot_work_is_refused(problem, protocol, message):
    with pytest.raises(InputError, match=message):
        measure({"name": "index", **problem}, protocol)


@pytest.mark.parametrize(
    ("problem", "protocol"),
    [
        *[({"name": "index", **problem}, protocol) for problem, protocol in EXACT[1:5]],
        ({"name": "index", "n": 1}, {"name": "via-distinct", "method": "comparing"}),
        ({"name": "item-stream", "items": list(range(0, 90, 3))}, "stream"),
    ],
    ids=str,
)
def test_a_state_that_a_budget_cuts_short_fails_the_trial(problem, protocol):
    short, ample = (
        measure(problem, {"name": "bit-budget", "bits": bits, "protocol": protocol}, trials=5) for bits in (3, 9999)
    )
    assert (short.successes, short.bits.max, ample.successes) == (0, 3, 5)
