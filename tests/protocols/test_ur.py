import pytest

import commbits
from support import at_most, bound_named, cli, cli_json, measure, plausible


def ur(**parameters):
    return {"name": "ur", **parameters}


@pytest.mark.parametrize("name", ["l0-sampler", "syndromes"])
@pytest.mark.parametrize(
    "problem",
    [ur(universe=1), ur(left=2), ur(left=5), ur(universe=1000, size=999, left=998), ur(distribution="hard")],
)
def test_delta_holds_on_awkward_inputs(name, problem):
    # With two elements left, the sampler's two columns fail one time in 9. One column would fail one time in 3.
    point = measure(problem, {"name": name, "delta": 1 / 8}, trials=200)
    assert at_most(200 - point.successes, 200, 1 / 8, fault=1 / 3)


def test_syndromes_fail_at_the_calculated_rate_on_their_worst_input():
    # Two sums fail if all three elements share a ring. One sum would fail on two in the innermost as well.
    point = measure(ur(universe=1 << 20, size=4, left=3), {"name": "syndromes", "delta": 0.25}, trials=500)
    assert plausible(500 - point.successes, 500, 1 / 7, fault=2 / 7)


@pytest.mark.parametrize("name", ["send-all", "l0-sampler", "syndromes"])
def test_the_largest_universe_needs_no_array_of_its_size(name):
    protocol = {"name": name} | ({} if name == "send-all" else {"delta": 1e-12})
    assert measure(ur(universe=1 << 32, size=5000, left=3), protocol, trials=5).successes == 5


def test_sizes_beside_the_bounds():
    point = measure(ur(universe=1 << 20), {"name": "syndromes", "delta": 0.001})
    assert point.bits.max <= 3000 and round(bound_named(point, "ur-shape").value) == 2774
    point = measure(ur(), "send-all")
    assert point.bits.mean == bound_named(point, "send-all").value


def test_repeat_solves_every_instance():
    point = measure({"name": "ur-nfold", "n": 20}, {"name": "repeat", "protocol": "send-all"})
    assert (point.successes, point.rounds.max, point.bits.mean) == (20, 1, bound_named(point, "send-all").value)


@pytest.mark.parametrize("universe", [2, 40])
@pytest.mark.parametrize(
    "protocol", [{"name": "repeat", "protocol": "send-all"}, {"name": "via-forest", "algorithm": "store-graph"}]
)
def test_the_universe_of_n_instances_need_not_be_n(protocol, universe):
    point = measure({"name": "ur-nfold", "n": 5, "universe": universe, "distribution": "fixed"}, protocol)
    assert point.successes == 20 and not bound_named(point, "ur-nfold-shape").applies
    assert not any(bound.violated for bound in point.bounds)


def test_via_forest_needs_a_large_enough_sketch():
    algorithms = {"sweep": [{"name": "agm", "columns": 1}, {"name": "agm", "delta": 1e-9}]}
    overrides = {"protocol": {"name": "via-forest", "algorithm": algorithms}}
    small, sized = commbits.run("ur-via-forest", trials=30, transport="local", overrides=overrides).points
    # If Bob learnt of S by any way but the state, the small sketch would do too.
    assert at_most(small.successes, 30, 0.2, fault=1) and sized.successes == 30


@pytest.mark.parametrize(("columns", "success"), [(1, 2 / 3), (12, 1 - 3**-12)])
def test_via_sketching_by_sums(columns, success):
    protocol = {"name": "via-sketching", "protocol": {"name": "agm", "columns": columns}}
    point = measure(ur(universe=500, size=5, left=2), protocol, trials=200)
    assert plausible(point.successes, 200, success, fault=8 / 9)  # as if two columns were read


class Silent(commbits.Protocol):
    async def player(self, me, _):
        me.send("referee", commbits.Bits())


def by_the_posterior(inner):
    return {"name": "via-sketching", "protocol": inner, "method": "posterior"}


@pytest.mark.parametrize("inner", ["adjacency", "shortest"])
def test_via_sketching_by_the_posterior(inner):
    assert measure(ur(universe=6, size=3, left=2), by_the_posterior(inner), trials=60).successes == 60


def test_the_posterior_of_silence_is_a_guess_outside_t():
    # Two elements lie outside T, and one of them is right. A guess among all six would be the fault.
    point = measure(ur(universe=6, size=5, left=1), by_the_posterior(Silent), trials=120)
    assert plausible(point.successes, 120, 1 / 2, fault=1 / 6)


class Guess(commbits.Protocol):
    async def player(self, me, _):
        return me.private("guess").integers(me.known.universe)


@pytest.mark.parametrize("name", ["send-all", "l0-sampler", "syndromes"])
def test_compress_decodes_and_certifies(name):
    result = commbits.compress({"problem": ur(universe=4096, distribution="hard"), "protocol": name}, trials=8)
    assert result.decoded == 8 and result.recovered > 10
    assert 0 < result.certified_bits < result.message_bits < result.written_bits


def test_compress_certifies_nothing_for_a_guess():
    result = commbits.compress({"problem": ur(universe=64, size=20), "protocol": Guess}, trials=50)
    assert (result.decoded, result.certified_bits, result.message_bits) == (50, 0, 0) and result.recovered > 0


def test_the_compress_command():
    document = cli_json("compress", "ur-compress", "--trials", 1)
    assert document.keys() >= {"trials", "decoded", "recovered", "certified_bits", "message_bits"}
    assert "1 of 1" in cli("compress", "ur-compress", "--trials", 1).stdout
    assert cli("compress", "eai-basics").exit_code == 2
