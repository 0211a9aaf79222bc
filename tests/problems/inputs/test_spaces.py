"""Every bundled problem's inputs: that what is proposed is allowed, survives JSON, and has the right truth."""

import json
from itertools import islice
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, strategies as st

import commbits
from commbits import Bits, Coins, Record
from commbits.experiments.configs import catalogue
from commbits.experiments.configs.builder import Builder
from commbits.experiments.configs.given_inputs import input_space
from commbits.players import wire
from commbits.problems.inputs.values import like, plain_value

LAMBDA = {"generator": "lambda", "rs": {"name": "hypercube", "d": 4}}
PROBLEMS = [
    *({"name": name} for name in catalogue.PROBLEMS),
    {"name": "equality", "n": 1, "referee": True},
    {"name": "disjointness", "n": 1},
    {"name": "index", "n": 9, "augmented": True},
    {"name": "ahm", "b": [3, 2], "k": [2, 1]},
    {"name": "indexed", "k": []},
    {"name": "indexed", "k": [2, 3, 2], "of": {"name": "greater-than", "n": 5}},
    {"name": "indexed", "k": [2, 2], "of": {"name": "ahm", "b": 3}},
    {"name": "ur", "universe": 1},
    {"name": "pointer-chasing", "n": 2, "steps": 4},
    {"name": "blackboard-disjointness", "players": 2},
    {"name": "spanning-forest", "graph": {"generator": "path", "n": 1}},
    {"name": "spanning-forest", "graph": {"generator": "copies", "count": 3, "graph": {"generator": "cycle", "n": 5}}},
    {"name": "dynamic-forest", "deletions": 30, "players": 4},
    {"name": "maximal-matching", "deletions": 9, "graph": {"generator": "path", "n": 2}},
    {"name": "matching", "split": "vertex", "players": 3},
    {"name": "matching", "deletions": 5, "double_cover": True, "graph": {"generator": "cycle", "n": 5}},
    {"name": "matching", "graph": LAMBDA},
    {"name": "matching", "graph": {**LAMBDA, "generator": "lambda-plus"}},
    {"name": "matching", "graph": {**LAMBDA, "generator": "lambda-vertex"}},
]
# These are always right, and share no code with the spaces.
ALWAYS_RIGHT = {
    "ur-nfold": {"name": "repeat", "protocol": "send-all"},
    "spanning-forest": "adjacency",
    "dynamic-forest": "stream",
    "maximal-matching": "stream",
    "matching": "stream",
    "item-stream": "stream",
}
each_problem = pytest.mark.parametrize("problem", PROBLEMS, ids=lambda problem: problem["name"])


def space_of(problem):
    return input_space(Builder(Path.cwd()).problem(problem))


def packed(instance):
    return wire.pack(plain_value([dict(instance.inputs), instance.crowd[:], instance.late]))


def is_allowed(space, given):
    try:
        space.instance(given)
    except ValueError:
        return False
    return True


@each_problem
def test_a_right_protocol_is_right_on_all_that_is_proposed_and_written(problem, tmp_path):
    space, coins = space_of(problem), Coins.seeded(1)
    drawn = [space.drawn(coins) for _ in range(4)]
    assert all(is_allowed(space, one) for one in drawn)

    proposed = [one for one in [*drawn, *space.suspects(coins)] if is_allowed(space, one)]
    proposed += [space.mutated(one, coins) for one in proposed] + list(islice(space.simpler(drawn[0]), 5))
    allowed = [one for one in proposed if is_allowed(space, one)]
    lines = [json.dumps(space.plain(one)) for one in allowed]
    for one, line in zip(allowed, lines, strict=True):
        assert packed(space.instance(space.parse(json.loads(line)))) == packed(space.instance(one))

    (tmp_path / "all.jsonl").write_text("\n".join(lines))
    protocol = ALWAYS_RIGHT.get(problem["name"], "send-all")
    config = {"problem": problem, "protocol": protocol, "inputs": tmp_path / "all.jsonl"}
    assert commbits.run(config, trials=len(lines), transport="local").points[0].successes == len(lines)


json_values = st.recursive(
    st.none() | st.booleans() | st.integers(-2, 70) | st.integers() | st.floats() | st.text("012", max_size=64),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.sampled_from(["position", "string"]), inner),
    max_leaves=8,
)
SPACES = [space_of({"name": name}) for name in catalogue.PROBLEMS]


@given(st.sampled_from(SPACES), st.integers(0, 9), json_values)
def test_a_line_with_one_wrong_value_is_read_or_refused_and_never_crashes(space, place, value):
    plain = space.plain(space.drawn(Coins.seeded(1)))
    plain[list(plain)[place % len(plain)]] = value
    try:
        given = space.parse(plain)
        space.instance(given)
    except ValueError as error:
        assert "numpy" not in str(error) and "array" not in str(error)
    else:
        assert packed(space.instance(space.parse(space.plain(given)))) == packed(space.instance(given))


own_values = st.recursive(
    st.integers() | st.text(max_size=3) | st.text("01").map(Bits) | st.lists(st.integers(0, 9)).map(np.array),
    lambda inner: st.tuples(inner, inner) | inner.map(lambda one: [one, one]) | st.builds(Record, a=inner, b=inner),
    max_leaves=6,
)


@given(own_values)
def test_a_users_value_comes_back_from_json_in_the_form_of_its_example(value):
    assert wire.pack(like([value], json.loads(json.dumps(plain_value(value))), "alice")) == wire.pack(value)
