"""Round elimination on `indexed`, the padding that it shares with AHM, and the way on to greater-than."""

from collections import Counter, defaultdict

import pytest

import commbits
from commbits import Bits, Coins, InputError, Protocol
from commbits.coding.enumeration import outcomes
from commbits.lowerbounds.common.bound import binary_entropy
from commbits.players.runtime.simulation import Simulation
from commbits.problems.ahm import HiddenMatrices
from commbits.problems.greater_than import GreaterThan
from commbits.problems.indexed import Indexed
from commbits.protocols import ahm, indexed
from commbits.reductions.ahm_elimination import AhmElimination
from commbits.reductions.first_message import PaddedGuess
from commbits.reductions.indexed import ViaGreaterThan
from commbits.reductions.indexed_elimination import IndexedElimination
from indexed_games import EitherOpens, FirstPart, Junk, Tilted, Unseeded
from support import cli, cli_json, measure, measure_given, plausible


def eliminated(k, protocol, trials, of=None, **options):
    problem = {"name": "indexed", "k": k, **({"of": of} if of else {})}
    return commbits.eliminate({"problem": problem, "protocol": protocol}, trials=trials, transport="local", **options)


def has_rate(share, trials, probability, fault):
    return plausible(round(share * trials), trials, probability, fault=fault)


def test_plurality_falls_to_a_blind_pointer_and_then_to_a_coin():
    given, middle, last = eliminated([2, 2], "plurality", 800).steps
    assert has_rate(given.success.rate, 800, 7 / 8, fault=3 / 4)
    assert has_rate(middle.success.rate, 800, 3 / 4, fault=7 / 8)
    assert has_rate(last.success.rate, 800, 1 / 2, fault=3 / 4)
    # Bob's guessed bit cannot be had if the target is at the guessed pointer, and differs.
    assert has_rate(last.give_ups, 800, 1 / 4, fault=1 / 8)
    # She says 1 only if both pointers are 1, and the two parts share that message.
    assert (given.information, given.information_limit) == pytest.approx((binary_entropy(1 / 4) / 2, 1 / 2))


@pytest.mark.parametrize(("example", "limit"), [("eliminate-pointers", "0.836"), ("eliminate-plurality", "0.824")])
def test_the_examples_rule_something_out(example, limit, tmp_path):
    chain = cli_json("eliminate", example, "--trials", 10, "--transport", "local", "--out", tmp_path)
    assert f"{chain['success_limit']:.3f}" == limit and (tmp_path / "elimination.json").exists()
    assert f"no protocol that sends 3 bits and then 1 can have success above {limit}" in chain["conclusion"]
    assert [step["cap_loss"] for step in chain["steps"]] == pytest.approx([0, 0.046, 0.046], abs=1e-4)


def test_long_messages_rule_nothing_out():
    chain = eliminated([2, 2, 2], "plurality", 20)
    assert [(step.messages, step.guessed_bits) for step in chain.steps] == [(3, 0), (2, 0), (1, 2), (0, 1)]
    assert (
        chain.success_limit == 1 and "rules nothing out" in chain.conclusion and "success above" not in chain.conclusion
    )


def test_a_guess_and_a_redraw_together_keep_the_distribution_however_the_message_is_cut():
    """For any guess, the redraws that are accepted must have the law of the message that the guess came from."""
    messages = [[Bits(string) for string in strings] for strings in ([], [""], ["1"], ["", "1"], ["10"], ["1", "0"])]

    def guess_and_redraw(tape):
        first, second = (tape.coins(name).integers(len(messages)) for name in ("dummy", "redraw"))
        guess = PaddedGuess.of(messages[first], bits=2, strings=2, coins=tape.coins("padding"))
        return tuple(guess.heard), first, second if guess.accepts(messages[second], tape.coins("own")) else None

    sources, accepted = defaultdict(Counter), defaultdict(Counter)
    for share, (heard, first, second) in outcomes(guess_and_redraw, 1 << 16):
        sources[heard][first] += share
        if second is not None:
            accepted[heard][second] += share

    def normalised(shares):
        return {key: share / shares.total() for key, share in shares.items()}

    assert len(sources) == 16
    for heard in sources:
        assert normalised(accepted[heard]) == pytest.approx(normalised(sources[heard]))


def test_extra_empty_strings_cost_nothing():
    given, step, _ = eliminated([2, 2], Junk(form="empty strings"), 60).steps
    assert (step.success.rate, step.give_ups, step.tries, step.allowed_loss, given.information) == (1, 0, 1, 0, 0)


@pytest.mark.parametrize("form", ["lengths", "cuts"])
@pytest.mark.slow
def test_unread_junk_is_no_violation(form):
    chain = eliminated([2, 2], Junk(form=form), 60)
    given, step, _ = chain.steps
    assert step.success.rate == 1 and not chain.violated
    # Without padding, the lengths would say 0.75 bits about each part, and the cuts 0.5.
    assert 0 < given.information < 0.3


def test_nothing_is_concluded_where_either_player_may_open():
    chain = eliminated([2, 2], EitherOpens(), 40)
    assert chain.success_limit is None and "nothing is concluded" in chain.conclusion and not chain.violated


def test_a_leak_is_a_violation(monkeypatch):
    shared = {}

    async def alice(self, me, bits):
        shared[me.public("trial").key] = bits
        me.send("bob", Bits())

    async def bob(self, me, view):
        await me.recv("alice")
        return shared[me.public("trial").key][view.index]

    monkeypatch.setattr(indexed.SendAll, "alice", alice)
    monkeypatch.setattr(indexed.SendAll, "bob", bob)
    monkeypatch.setattr(IndexedElimination, "information", lambda *_: None)
    chain = eliminated([4], "send-all", 300)
    assert [step.violated for step in chain.steps] == [True, True] and "nothing follows" in chain.conclusion
    changes = ["--set", "problem.k=[4]", "--set", "protocol.name=send-all", "--transport", "local", "--trials", 300]
    assert cli("eliminate", "eliminate-pointers", *changes).exit_code == 1


@pytest.mark.slow
def test_a_users_problem_runs_in_the_players_processes():
    config = {"problem": {"name": "indexed", "k": [8], "of": Tilted(stated=0.75)}, "protocol": FirstPart()}
    chain = commbits.eliminate(config, trials=300)
    # One time in eight Bob trusts a guessed AND, which is then right with chance 5/8.
    assert has_rate(chain.steps[1].success.rate, 300, 7 / 8 * 3 / 4 + 1 / 8 * 5 / 8, fault=1 / 2)
    assert chain.success_limit == pytest.approx(0.75 + 0.2081, abs=1e-4) and not chain.violated


def test_with_no_stated_silence_there_is_no_limit():
    chain = eliminated([8], FirstPart(), 20, of=Tilted())
    assert chain.success_limit is None and "beats the best silent one" in chain.conclusion


@pytest.mark.slow
def test_a_stated_silence_that_is_too_low_is_caught():
    last = eliminated([8], FirstPart(), 300, of=Tilted(stated=0.3)).steps[-1]
    assert last.violated and "silent_success" in last.verdict


def test_a_problem_that_does_not_draw_from_its_coins_is_refused():
    with pytest.raises(InputError, match="draw only from `coins`"):
        eliminated([8], FirstPart(), 20, of=Unseeded())


def test_a_late_input_passes_through():
    chain = eliminated([1], {"name": "send-all", "protocol": "majority"}, 10, of={"name": "ahm", "b": 2})
    assert [step.messages for step in chain.steps] == [1, 0]


@pytest.mark.parametrize(
    ("argument", "protocol", "spread_over"),
    [
        (IndexedElimination(Indexed(k=(9, 4))), indexed.Plurality(), 9),
        (AhmElimination(HiddenMatrices(b=(3, 2), k=(2, 1))), ahm.Plurality(), 4),
    ],
)
def test_a_sampled_message_comes_with_the_parts_that_caused_it(argument, protocol, spread_over):
    samples = [argument.sample_first_message(protocol, Coins.seeded(0), Coins.seeded(seed)) for seed in range(1, 20)]
    assert argument.spread_over == spread_over and len({tuple(labels) for _, labels in samples}) == len(samples)
    for message, labels in samples:
        places = sorted(map(int, labels))
        assert len(labels) == 9 and message == [Bits.uint(max(places, key=places.count), 2)]


class Reveal(Protocol):
    async def player(self, me, number):
        return me.role, number


@pytest.mark.parametrize(("w", "k"), [(2, (2,)), (1, (2, 2)), (2, (1, 2)), (1, (1, 2, 2))])
def test_the_long_numbers_have_exactly_the_distribution_of_greater_than(w, k):
    problem, reduction = Indexed(k=k, of=GreaterThan(n=w)), ViaGreaterThan(protocol=Reveal())

    def numbers(tape):
        instance, public = problem.draw(tape.coins("inputs")), tape.coins("public")
        players = [
            Simulation(reduction, problem.cast(), seat, problem.known(), instance.inputs[name], public, public)
            for seat, name in enumerate(["alice", "bob"])
        ]
        by_role = dict(player.output() for player in players)
        assert problem.judge(instance, int(by_role["alice"]) > int(by_role["bob"]))
        return by_role["alice"], by_role["bob"]

    made, wanted = Counter(), Counter()
    for share, pair in outcomes(numbers, 1 << 16):
        made[pair] += share
    for share, pair in outcomes(lambda tape: GreaterThan(n=4).pair(tape.coins("inputs")), 1 << 16):
        wanted[pair] += share
    assert made == pytest.approx(wanted)


def test_two_messages_for_greater_than_are_two_for_indexed_with_alice_first():
    problem = {"name": "indexed", "k": [4, 4], "of": {"name": "greater-than", "n": 4}}
    point = measure(problem, {"name": "via-greater-than", "protocol": {"name": "blocks", "delta": 1e-9}}, trials=40)
    assert (point.successes, point.rounds.max) == (40, 2) and all(bound.applies for bound in point.bounds)


def test_blocks_sends_what_the_manual_says():
    point = measure({"name": "greater-than", "n": 2**20}, {"name": "blocks", "blocks": 256, "delta": 2**-8}, trials=2)
    assert (point.bits.max, point.rounds.max) == (256 * 8 + 8 + 4096, 2)


def test_blocks_fails_only_when_the_first_unequal_block_goes_unnoticed(tmp_path):
    line, problem = {"alice": "0010000", "bob": "0001111"}, {"name": "greater-than", "n": 7}
    point = measure_given(tmp_path, line, problem, {"name": "blocks", "blocks": 4, "delta": 0.25}, trials=400)
    assert plausible(400 - point.successes, 400, 1 / 4, fault=1 / 2)
