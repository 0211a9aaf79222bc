import math

import pytest
from hypothesis import given, strategies as st

import commbits
from commbits import InputError, Protocol
from commbits.experiments.configs.arithmetic import evaluate
from commbits.experiments.configs.config import load

NAMES = {"n": 1000, "k": [3, 5], "graph.p": 0.25}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("ceil(2 * sqrt(n))", 64),
        ("n ** (1/3)", 10),
        ("floor(log(n, 10))", 3),
        ("ceil(0.1 * 3 * 10)", 3),
        ("k[0] * k[-1] + n // 7 % 4", 17),
        ("max(graph.p, 0.1) / 2", 0.125),
        ("1 if 10 < n <= 100 else -2", -2),
        ("round(2.5) + comb(5, 2)", 13),
        ("2**80 + 1", 2**80 + 1),
        ("ln(e) + pi", 1 + math.pi),
    ],
)
def test_arithmetic(text, value):
    assert evaluate(text, NAMES) == value and type(evaluate(text, NAMES)) is type(value)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2 n", "with \\*"),
        ("n ^ 2", "for a power"),
        ("m + 1", "no number called 'm'"),
        ("sqr(n)", "sqrt"),
        ("9 ** 9 ** 9", "over the limit"),
        ("2**1000 * 2**1000", "over the limit"),
        ("comb(10**9, 10**8)", "over the limit"),
        ("exp(n)", "over the limit"),
        ("k * 10**9", "a list is not a number"),
        ("'a' * 10**9", "not a real number"),
        ("(-8) ** 0.5", "not a real number"),
        ("1 / (n - n)", "by zero"),
        ("log(0)", "domain|positive"),
        ("k[2]", "out of range"),
        ("n.real", "no number called"),
        ("n.to_bytes(8)", "only numbers"),
        ("__import__('os')", "no function"),
        ("[x for x in k]", "only numbers"),
        ("n = 3", "not arithmetic"),
        ("1+" * 200 + "1", "200 characters"),
    ],
)
def test_anything_else_is_refused_with_its_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        evaluate(text, NAMES)


TOKENS = [*"nk0129()[],.-+*/%<' ", "**", "1e308", "sqrt(", "ceil(", "comb(", "max(", "log(", " if ", " else ", "None"]


@given(st.lists(st.sampled_from(TOKENS), max_size=12).map("".join))
def test_any_text_gives_a_finite_number_or_one_error(text):
    try:
        value = evaluate(text, NAMES)
    except ValueError:
        return
    assert type(value) in (int, float) and abs(value) < 2**1024


def points(problem, protocol, **top):
    return load({"problem": problem, "protocol": protocol, **top}).rows


def test_a_protocols_parameter_follows_the_size_and_makes_one_fit():
    problem = {"name": "hidden-matching", "n": {"sweep": [16, 64, 256]}}
    protocol = {"name": "prefix", "length": {"expr": "2 * sqrt(4 * m)"}}
    results = commbits.run({"problem": problem, "protocol": protocol}, trials=5, transport="local")
    assert [(point.protocol["length"], point.bits.max) for point in results.points] == [(8, 8), (16, 16), (32, 32)]
    (fit,) = results.fits
    assert fit.protocol == protocol and fit.exponent == pytest.approx(0.5)


@pytest.mark.parametrize("sizes", [[16, 64, 256], [{"expr": "2**4"}, {"expr": "2**6"}, {"expr": "2**8"}]])
def test_a_problems_parameter_may_follow_another(sizes):
    problem = {"name": "disjointness", "n": {"sweep": sizes}, "size": {"expr": "sqrt(n)"}}
    results = commbits.run({"problem": problem, "protocol": "send-all"}, trials=2, transport="local")
    assert [point.problem["size"] for point in results.points] == [4, 8, 16]
    assert [(fit.against, round(fit.exponent, 6)) for fit in results.fits] == [("n", 1)]


def test_formulas_work_at_any_depth():
    problem = {"name": "maximal-matching", "graph": {"generator": "gnp", "n": 40, "p": {"expr": "4 / n"}}}
    vote = {"name": "majority-vote", "times": {"expr": "graph.n / 8"}, "protocol": "stream"}
    (row,) = points(problem, {"name": "majority-vote", "times": {"expr": "n // 20"}, "protocol": vote})
    assert (row.problem.graph.p, row.protocol.times, row.protocol.protocol.times) == (0.1, 2, 5)


class OldKeys(Protocol):
    label: str = ""
    search: str = ""
    options: dict | None = None

    async def player(self, me, given):
        return 0


def test_a_users_own_parameters_of_these_names_keep_their_meaning():
    given = {"label": "mine", "search": "binary", "options": {"expr": "x + y"}}
    (row,) = points("index", {"name": OldKeys, **given})
    assert row.protocol == OldKeys(**given) and row.label is None


@pytest.mark.parametrize(
    ("length", "cause"),
    [
        ({"expr": "sqrt(n + 1)"}, r"protocol\.length: .* not whole.*ceil"),
        ({"expr": "size"}, r"protocol\.length: in the expr 'size', there is no number"),
        ({"expr": "n", "search": [0, 9]}, "stand alone"),
        ({"search": [9, 2]}, "lower end first"),
        ({"search": [1, 2, 3]}, "two ends"),
        ({"search": 7}, "two ends"),
        ({"search": [-1, 9]}, "greater than or equal to 0"),
        ({"search": [0, {"expr": "2 * n"}]}, "Alice has only"),
    ],
)
def test_a_slip_is_refused_before_any_work(length, cause):
    with pytest.raises(InputError, match=cause):
        points("hidden-matching", {"name": "prefix", "length": length}, target_success=0.9)


def test_a_search_needs_a_target_a_protocol_and_no_rival():
    searched = {"name": "prefix", "length": {"search": [0, 9]}}
    with pytest.raises(InputError, match="target_success"):
        points("hidden-matching", searched)
    with pytest.raises(InputError, match="only a protocol's"):
        points({"name": "index", "n": {"search": [1, 9]}}, "ask", target_success=0.9)
    twice = {"name": "majority-vote", "times": {"search": [1, 9]}, "protocol": searched}
    with pytest.raises(InputError, match="one search"):
        points("hidden-matching", twice, target_success=0.9)
    with pytest.raises(InputError, match=r"--set protocol\.length="):
        commbits.trace({"problem": "hidden-matching", "protocol": searched, "target_success": 0.9})
