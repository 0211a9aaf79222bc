"""These tests read the catalogue, so they take in new entries by themselves."""

import pytest

import commbits
from commbits.experiments.configs import catalogue
from commbits.experiments.configs.config import load
from support import without_wire_bytes

# Entries run with their defaults, unless they are named here.
PROBLEM_FOR = {
    ("index", "via-moment"): {"n": 8, "augmented": True},
    ("equality", "row-and-column"): {"referee": True},
    ("ahm", "plurality"): {"levels": 2, "base": 2},
    ("indexed", "via-greater-than"): {"k": [3, 2], "of": "greater-than"},
    ("ur", "via-direct-product"): {"universe": 4, "size": 2},
    ("eai", "via-maximal-matching"): {"s": 2, "t": 4},
    ("matching", "via-lambda-plus"): {"graph": {"generator": "lambda"}},
    ("matching", "ranks"): {"graph": {"generator": "lambda"}},
}


def configs(problem):
    protocols = catalogue.PROBLEMS[problem].protocols
    yield {"problem": problem, "protocol": [name for name in protocols if (problem, name) not in PROBLEM_FOR]}
    for (owner, name), parameters in PROBLEM_FOR.items():
        if owner == problem:
            yield {"problem": {"name": problem, **parameters}, "protocol": name}


def assert_transports_agree(config):
    over_sockets = commbits.run(config, trials=6, transport="zmq")
    in_process = commbits.run(config, trials=6, transport="local", crowd_processes=3)
    assert without_wire_bytes(over_sockets) == without_wire_bytes(in_process)
    assert not over_sockets.violated


@pytest.mark.parametrize("problem", catalogue.PROBLEMS)
def test_every_protocol_is_the_same_on_both_transports(problem):
    for config in configs(problem):
        assert_transports_agree(config)


@pytest.mark.parametrize(("answer", "problem"), [("forest", "dynamic-forest"), ("matching", "matching")])
def test_every_algorithm_is_the_same_on_both_transports(answer, problem):
    names = [name for name, address in catalogue.ALGORITHMS.items() if answer in catalogue.load(address).answers]
    protocol = {"name": "stream", "algorithm": {"sweep": names}}
    assert_transports_agree({"problem": {"name": problem, "players": 3}, "protocol": protocol})


@pytest.mark.parametrize("task", ["distinct", "heavy-hitters", "median", "moment"])
def test_every_item_algorithm_and_generator_is_the_same_on_both_transports(task):
    """The streams are too short for `kll` to toss its own coins."""
    names = [name for name, address in catalogue.ALGORITHMS.items() if task in catalogue.load(address).answers]
    items = {"sweep": [{"generator": name, "length": 150} for name in catalogue.ITEM_GENERATORS]}
    problem = {"name": "item-stream", "task": task, "items": items, "players": 3}
    assert_transports_agree({"problem": problem, "protocol": {"name": "stream", "algorithm": {"sweep": names}}})


def test_every_generator_is_the_same_on_both_transports():
    graphs = [{"generator": name} for name in catalogue.GENERATORS]
    assert_transports_agree({"problem": {"name": "spanning-forest", "graph": {"sweep": graphs}}, "protocol": "agm"})


@pytest.mark.parametrize("problem", catalogue.PROBLEMS)
def test_a_description_builds_the_same_thing_again(problem):
    for point_spec in (point_spec for config in configs(problem) for point_spec in load(config).point_specs):
        (again,) = load(
            {"problem": point_spec.problem_description, "protocol": point_spec.protocol_description}
        ).point_specs
        assert (again.problem, again.protocol) == (point_spec.problem, point_spec.protocol)


def test_every_entry_and_parameter_is_explained():
    for entry in (entry for entries in commbits.catalogue().values() for entry in entries):
        assert entry["summary"], entry["name"]
        assert all(parameter["description"] for parameter in entry.get("parameters", ())), entry["name"]


def test_every_protocol_algorithm_and_bound_names_its_source():
    addresses = list(catalogue.ALGORITHMS.values())
    for entry in catalogue.PROBLEMS.values():
        addresses += [*entry.protocols.values(), *filter(None, [entry.bounds])]
    assert not [address for address in addresses if "Source: " not in (catalogue.load(address).__doc__ or "")]


@pytest.mark.parametrize("problem", catalogue.PROBLEMS)
def test_every_bound_but_a_baseline_has_a_source(problem):
    assert not [bound.name for bound in commbits.bound(problem).bounds if bound.kind != "baseline" and not bound.source]
