import math
from itertools import combinations_with_replacement, product

import numpy as np
import pytest

import commbits
from commbits import Conduct
from commbits.lowerbounds.ahm import bounds
from commbits.lowerbounds.ahm_direct_sum import least_total
from commbits.problems.ahm import HiddenMatrices
from commbits.protocols.ahm import SkipLevel
from commbits.reports.grids import all_grids
from support import bound_named, cli_json, measure

# b, k, the bound of round elimination at success 1, and T at 1, 0.9 and 2/3.
VALUES = [
    ([16, 4], [8, 2], 5.8, [66.5, 34.4, 5.0]),
    ([64, 8], [32, 4], 17.6, [749.1, 389.0, 57.4]),
    ([256, 16], [128, 8], 58.1, [9808.3, 5110.3, 757.9]),
    ([16, 4, 2], [8, 2, 1], 1.9, [54.2, 27.3, 3.9]),
    ([81, 9, 3], [40, 4, 1], 5.2, [1211.0, 609.7, 86.1]),
]


def ahm(b, k):
    return {"name": "ahm", "b": b, "k": k}


def value(name, b, k, success):
    return bound_named(commbits.bound("ahm", b=b, k=k, success=success), name).value


@pytest.mark.parametrize(("b", "k", "old", "new"), VALUES)
def test_known_values(b, k, old, new):
    assert round(value("ahm-rounds", b, k, 1), 1) == old
    assert [round(value("ahm-direct-sum", b, k, success), 1) for success in (1, 0.9, 2 / 3)] == new


def test_skip_level_is_within_3_6_times_the_bound():
    points = cli_json("run", "ahm-direct-sum", "--trials", 1, "--transport", "local")["points"]
    proved = [bound["value"] for point in points for bound in point["bounds"] if bound["name"] == "ahm-direct-sum"]
    ratios = [point["bits"]["max"] / bound for point, bound in zip(points, proved, strict=True)]
    assert ratios == pytest.approx([2.89, 3.25, 3.55], abs=0.005)


def most_success(b, k, lengths):
    """The theorem as it is stated, for each row of lengths."""
    r, areas = len(b), [(side - count + 1) ** 2 for side, count in zip(b, k, strict=True)]
    shares = []
    for t in range(r):
        sent = lengths[:, t::-2].sum(axis=1)
        if t >= 2 and t % 2 == 0:
            sent -= (1 - min(1, k[0] / areas[0])) * lengths[:, 0]
        shares.append(sent / (math.prod(k[:t]) * areas[t]))
    drift = np.minimum(sum(np.sqrt(math.log(2) * share / 2) for share in shares[:-1]), 1 - 1e-12)

    q = np.linspace(0.5, 1 - 1e-12, 20_001)
    guess = np.interp(shares[-1] / (1 - drift), 1 + q * np.log2(q) + (1 - q) * np.log2(1 - q), q)
    return drift + (1 - drift) * guess


@pytest.mark.parametrize(
    ("b", "k"),
    [
        ((2, 2), (1, 1)),
        ((3, 40), (2, 5)),
        ((9, 5, 3), (2, 2, 1)),
        ((6, 9, 9), (5, 2, 1)),
        ((20, 4, 3, 5), (2, 2, 2, 1)),
        ((5, 4, 3, 5), (4, 2, 2, 1)),
        ((12, 3, 3, 3, 2), (3, 1, 2, 1, 1)),
    ],
)
@pytest.mark.parametrize("success", [0.55, 0.8, 0.97])
def test_the_bound_is_the_least_total_that_the_theorem_allows(b, k, success):
    generator = np.random.default_rng(1)
    shares = generator.random((20_000, len(b))) ** 4
    shares[10_000:, 3:] = 0  # the best split is among these, and is hard to hit by chance
    shares /= shares.sum(axis=1, keepdims=True)
    total = least_total(b, k, success)
    assert most_success(b, k, total * shares).max() <= success < most_success(b, k, 1.005 * total * shares).max()


def best_index_success(positions, words):
    """Over every codebook. Up to order and complements, one is a multiset of columns that start with 0."""
    strings = np.array(list(product([0, 1], repeat=positions)))
    columns = [(0, *rest) for rest in product([0, 1], repeat=words - 1)]
    return max(
        (strings[:, :, None] == np.array(codebook)).mean(axis=1).max(axis=1).mean()
        for codebook in combinations_with_replacement(columns, positions)
    )


@pytest.mark.parametrize(("b", "k", "bits"), [(2, 1, 1), (2, 1, 2), (3, 2, 1), (4, 3, 1)])
def test_the_bound_allows_the_best_reply_of_so_few_bits(b, k, bits):
    # Tell Alice for free where the special matrices are. What is left is index on their 4k bits.
    best = best_index_success(4 * k, 2**bits)
    assert bits / 4 < value("ahm-direct-sum", [b, 2], [k, 1], best) <= bits
    assert 0 < value("ahm-rounds", [b, 2], [k, 1], best) <= bits


@pytest.mark.parametrize(("b", "bits"), [(2, 1), (2, 2), (3, 1)])
def test_the_bounds_at_one_level_allow_the_best_message_of_so_few_bits(b, bits):
    best = best_index_success(b * b, 2**bits)  # with k = 1 the game is index
    assert 0 < value("ahm-rounds", [b], [1], best) <= value("ahm-one-level", [b], [1], best) <= bits


@pytest.mark.parametrize(
    ("b", "k"), [((2, 4096), (1, 1)), ((4096, 2), (4095, 1)), ((90, 90), (45, 1)), ((2,) * 13, (1,) * 13)]
)
def test_the_bound_never_falls_at_extreme_sizes(b, k):
    curve = [least_total(b, k, p) for p in (0, 0.5, 0.5 + 1e-12, 0.5001, 0.6, 0.9, 1 - 1e-6, 1 - 1e-13, 1)]
    assert curve == sorted(curve) and curve[0] == 0 and 0 < curve[-1] < math.prod(b) ** 2


@pytest.mark.parametrize(("base", "levels"), [(2, 2), (16, 2), (2, 3)])
def test_the_bound_has_the_shape(base, levels):
    found = commbits.bound("ahm", base=base, levels=levels, success=0.8)
    shape, proved = bound_named(found, "ahm-shape").value, bound_named(found, "ahm-direct-sum").value
    assert proved >= 0.3**2 * shape / 2 ** (levels + 1)


@pytest.mark.parametrize(
    ("b", "k", "name"),
    [([8], [2], "ahm-one-level"), ([32, 16], [1, 1], "ahm-rounds"), ([16, 8], [4, 1], "ahm-direct-sum")],
)
def test_a_leak_is_a_violation(monkeypatch, b, k, name):
    leaked = {}

    def hide(self, me, matrices):
        leaked[me.public("trial").key] = matrices
        return matrices[:0]

    def look(self, me, message, which, view):
        return leaked[me.public("trial").key][which][view.rows, view.columns]

    assert not any(bound.violated for bound in measure(ahm(b, k), "skip-level", trials=80).bounds)
    monkeypatch.setattr(SkipLevel, "summarise", hide)
    monkeypatch.setattr(SkipLevel, "recover", look)
    point = measure(ahm(b, k), "skip-level", trials=80)
    assert bound_named(point, name).violated
    if name == "ahm-direct-sum":
        assert not bound_named(point, "ahm-rounds").violated


def test_both_bounds_need_few_rounds_and_even_early_ones():
    def applies(**conduct):
        return {
            bound.applies for bound in bounds(HiddenMatrices(b=(2,) * 4), Conduct(**conduct)) if bound.kind == "proved"
        }

    assert applies(rounds=4, uneven_rounds=(3, 4)) == {True}
    assert applies(rounds=4, uneven_rounds=(2,)) == applies(rounds=5) == applies(alice_first=False) == {False}


def test_a_run_says_which_proved_bound_its_table_has():
    results = commbits.run({"problem": ahm([8, 4], [4, 2]), "protocol": "skip-level"}, trials=1, transport="local")
    where = {row[0]: row[-2] for row in all_grids(results)["Bounds"].rows if row[1] == "proved"}
    assert where == {"ahm-rounds": "weaker, so not shown", "ahm-direct-sum": "see each row above"}
