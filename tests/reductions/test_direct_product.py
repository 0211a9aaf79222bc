"""Lemmas 3 and 5, against the paper's definitions worked out by brute force."""

import math
from collections import Counter, defaultdict
from itertools import combinations, permutations, product

import numpy as np
import pytest

import commbits
from commbits import Bits, Coins, Protocol, bundled
from commbits.coding.nested_sets import NestedSets
from commbits.protocols.ur import SendAll
from commbits.reductions.ur_compression import SetCodec
from commbits.reductions.ur_direct_product import ViaDirectProduct
from support import cli, measure, plausible

HARD = {"distribution": "hard", "universe": 4, "size": 2, "alpha": 0.5}
FIXED = {"distribution": "fixed", "universe": 3, "size": 2}


def message_for(sets, coin, universe):
    """It mixes the instances, so that conditioning on the others matters."""
    return sum((i + 1) * s[(coin + i) % 2] for i, s in enumerate(sets)) % universe


def answers_for(message, sets, coin, universe):
    start = message + coin + sum(map(sum, sets))
    return [next(x % universe for x in range(start + i, 99) if x % universe not in t) for i, t in enumerate(sets)]


class Mixed(Protocol):
    async def alice(self, me, sets):
        me.send("bob", Bits.uint(message_for(sets, me.private("coin").integers(2), me.known.universe), 2))

    async def bob(self, me, sets):
        return answers_for((await me.recv("alice")).uint(2), sets, me.private("coin").integers(2), me.known.universe)


def pairs_of(sets):
    """The law of (S, T), where S has two elements."""
    sizes, every_s = (0, 1) if sets is HARD else (1,), list(combinations(range(sets["universe"]), 2))
    return {
        (s, t): 1 / len(every_s) / len(sizes) / math.comb(2, size)
        for s in every_s
        for size in sizes
        for t in combinations(s, size)
    }


def law(rows, *places):
    """Each row is (S, T, M, answer), with its probability."""
    chances = Counter()
    for row, chance in rows.items():
        chances[tuple(row[place] for place in places)] += chance
    return chances


def information(rows, a, b, given):
    abc, ac, bc, c = law(rows, a, b, given), law(rows, a, given), law(rows, b, given), law(rows, given)
    return sum(p * math.log2(p * c[z,] / ac[x, z] / bc[y, z]) for (x, y, z), p in abc.items())


def figures_of(rows, pairs):
    seen, said = law(rows, 2, 1), law(rows, 2, 1, 3)
    right = sum(p * said[m, t, x] / seen[m, t] for (s, t, m, _), p in rows.items() for x in s if x not in t)
    divergence = sum(p * math.log2(p / pairs[pair]) for pair, p in law(rows, 0, 1).items())
    return np.array([information(rows, 2, 1, given=0), divergence, 1 - right, information(rows, 0, 2, given=1)])


def brute_force(sets, n):
    """The success of `Mixed`, and each θ-protocol's probability and figures. (i, g, h) is as in Figure 4."""
    pairs, won = pairs_of(sets), []
    for instances, coin, bobs_coin in product(product(pairs, repeat=n), (0, 1), (0, 1)):
        s, t = zip(*instances, strict=True)
        message = message_for(s, coin, sets["universe"])
        answers = answers_for(message, t, bobs_coin, sets["universe"])
        if all(answers[i] in set(s[i]) - set(t[i]) for i in range(n)):
            won.append((math.prod(pairs[pair] for pair in instances) / 4, s, t, message, answers))
    success = sum(run[0] for run in won)

    found = []
    draws = list(product(permutations(range(n)), range(1, n // 2 + 1), range(n // 2 + 1, n + 1)))
    for kappa, s_h, s_g in draws:
        i, by_r = kappa[s_h - 1], defaultdict(Counter)
        for chance, s, t, message, answers in won:
            r = tuple(s[j] for j in kappa[:s_g] if j != i), tuple(t[j] for j in kappa[s_h:])
            by_r[r][s[i], t[i], message, answers[i]] += chance
        for rows in by_r.values():
            total = rows.total()
            figures = figures_of({row: chance / total for row, chance in rows.items()}, pairs)
            found.append((total / success / len(draws), figures))
    return success, found


def config(sets, protocol, n=2, **more):
    nfold = {"name": "ur-nfold", "n": n, **sets}
    reduction = {"name": "via-direct-product", "nfold": nfold, "protocol": protocol, **more}
    return {"problem": {"name": "ur", **sets}, "protocol": reduction}


@pytest.mark.parametrize(("sets", "n"), [(HARD, 2), (FIXED, 3)])
def test_the_lemma_agrees_with_brute_force(sets, n):
    lemma = ViaDirectProduct(protocol=Mixed(), nfold=bundled.UrNfold(n=n, **sets)).lemma
    success, found = brute_force(sets, n)
    means = sum(chance * figures for chance, figures in found)
    assert lemma.success == pytest.approx(success) and means.min() > 1e-4
    assert lemma.means == pytest.approx(means)
    assert (means <= lemma.limits).all()

    chosen = np.array(lemma.chosen.figures)
    assert any(np.allclose(figures, chosen) for _, figures in found)
    assert sum(chosen / means) == pytest.approx(min(sum(figures / means) for _, figures in found))


ONE_ELEMENT = {"name": "repeat", "protocol": "one-element"}


def test_the_real_protocol_pays_for_not_seeing_t():
    # Given success, the element sent is outside T, which tells which of two it is. A real Alice must guess.
    point = measure(**config(FIXED, ONE_ELEMENT), trials=200)
    noted = {name: spread.mean for name, spread in point.metrics.items()}
    assert (noted["nfold_success"], noted["lemma_theta"], noted["lemma_error"]) == (1 / 4, 1, 0)
    # Bob, who sees that it is in T, names 0. That is right for one in three of those inputs.
    assert plausible(point.successes, 200, 1 / 2 + 1 / 6, fault=1)
    assert noted["failure_limit"] == pytest.approx(math.sqrt(math.log(2) / 2))


def test_information_measures_what_the_lemma_calculates():
    # With no failure there is nothing to condition on. S given T is one of two, and its number takes 2 bits.
    result = commbits.information(config(FIXED, {"name": "repeat", "protocol": "send-all"}))
    assert (result.exact, result.success, result.internal, result.bits) == (True, 1, 1, 2)


def test_coins_that_cannot_be_listed_are_fixed():
    class Floats(Mixed):
        async def alice(self, me, sets):
            me.send("bob", Bits.uint(int(4 * me.private("float").uniform(1)[0]), 2))

    assert not ViaDirectProduct(protocol=Floats())._listing.lists_private_coins
    point = measure(**config(HARD, {"name": "via-forest", "algorithm": {"name": "agm", "delta": 1e-9}}))
    assert point.successes == 20 and point.metrics["nfold_success"].min == 1


class Asks(Mixed):
    async def alice(self, me, sets):
        await me.recv("bob")


class Hopeless(Mixed):
    async def bob(self, me, sets):
        return [-1, -1]


class Short(Mixed):
    async def bob(self, me, sets):
        return [0]


@pytest.mark.parametrize(("inner", "cause"), [(Asks, "one-way"), (Hopeless, "never solves"), (Short, "expected 2")])
def test_an_unfit_protocol_is_named(inner, cause):
    with pytest.raises(Exception, match=cause):
        _ = ViaDirectProduct(protocol=inner()).lemma


@pytest.mark.parametrize(
    ("sets", "n", "cause"),
    [(FIXED, 1, "n from 2 to 4"), (FIXED, 10**6, "n from 2 to 4"), ({**FIXED, "universe": 30}, 2, "limit of 131,072")],
)
def test_too_much_to_list_is_refused(sets, n, cause):
    with pytest.raises(commbits.InputError, match=cause):
        measure(**config(sets, ONE_ELEMENT, n))


def test_other_sets_than_those_listed_are_refused():
    mismatched = config(FIXED, ONE_ELEMENT) | {"problem": {"name": "ur", "universe": 3, "size": 3}}
    with pytest.raises(commbits.ProtocolError, match="which nfold never draws"):
        measure(**mismatched)
    with pytest.raises(commbits.InputError, match="other sizes"):
        commbits.compress(mismatched)


def test_every_s_is_decoded_from_every_t0():
    sets = NestedSets(6, 4, (0, 2, 3))
    codec = SetCodec(SendAll(), sets, Coins.seeded(1), writes_t0=True)
    for s in combinations(range(6), 4):
        # The message is for another set, so some answers are right and some wrong.
        message = codec.alices_message(np.array([0, 2, 5]), Coins.seeded(2))
        for t0 in (t0 for size in sets.subset_sizes for t0 in combinations(s, size)):
            encoding = codec.encode(np.array(s), np.array(t0, np.int64), message)
            assert tuple(codec.decode(encoding.written)) == s
            assert encoding.questions == {0: 3, 2: 2, 3: 1}[len(t0)]


def test_lemma_5_certifies_what_is_worked_out_by_hand():
    # Given success, T₀ is empty two times in three, and the element sent is found whatever T₀ is.
    sets, trials = {**HARD, "universe": 6}, 400
    result = commbits.compress(config(sets, ONE_ELEMENT), trials=trials)
    exact = {figure["name"]: figure["value"] for figure in result.exact}
    divergence = 2 / 3 * math.log2(4 / 3) + 1 / 3 * math.log2(2 / 3)
    assert (exact["divergence"], exact["theta"]) == pytest.approx((divergence, 1 / 3))
    # A new T holds that element one time in four. Bob then names 0, which is right one time in six.
    assert (exact["claim_1"], exact["claim_2"]) == pytest.approx((math.log2(3) / 3, 1 / 4 * 5 / 6))
    assert (result.decoded, result.failed) == (trials, False)

    from_empty, from_one = math.log2(15 / 6) - 2, math.log2(5) - 1
    second_finds = (result.recovered - 1) * math.log2(6)  # after an empty T₀, by naming 0
    times_not_empty = (
        trials * (result.certified_bits + divergence - second_finds - from_empty) / (from_one - from_empty)
    )
    assert times_not_empty == pytest.approx(round(times_not_empty))
    assert plausible(round(times_not_empty), trials, 1 / 3, fault=0.55)
    assert result.certified_bits < exact["information"]


def test_the_command_shows_the_exact_figures():
    shown = cli("compress", "ur-direct-product", "--trials", 2).stdout
    assert "2 of 2" in shown and "Claim 2" in shown and "VIOLATED" not in shown
