import gc
from typing import Any

import pytest
from hypothesis import given, strategies as st

import commbits
from commbits import Bits, Protocol, Record
from commbits.players.cast import Cast
from commbits.players.dealing.meter import Meter
from commbits.players.dealing.player_pool import PlayerPool
from commbits.players.problem import Instance, Problem
from support import measure, without_wire_bytes


class Sum(Problem):
    """Each player holds a number below 8, and the last must output their sum."""

    model: Any = "message-passing"

    def cast(self):
        return Cast(self.model, output=4, crowd=5)

    def known(self):
        return Record()

    def draw(self, coins):
        return Instance(crowd=coins.integers(8, 5).tolist(), late="secret")

    def judge(self, instance, output):
        return output == sum(instance.crowd)


class Chain(Protocol):
    async def player(self, me, number):
        total = number + ((await me.recv(me.index - 1)).uint(6) if me.index else 0)
        if me.index == me.players - 1:
            return total
        me.send(me.index + 1, Bits.uint(total, 6))


class Announce(Protocol):
    async def player(self, me, number):
        me.send("board", Bits.uint(number, 3))
        return number + sum([(await me.recv(other)).uint(3) for other in range(5) if other != me.index])


@pytest.mark.parametrize(("transport", "processes"), [("local", 1), ("local", 5), ("zmq", 2)])
def test_players_pass_messages_or_share_a_board(transport, processes):
    chain = measure(Sum(), Chain(), transport=transport, crowd_processes=processes)
    assert (chain.successes, chain.bits.max, chain.player_bits.mean, chain.rounds.max) == (20, 24, 6, 4)
    board = measure(Sum(model="blackboard"), Announce(), transport=transport, crowd_processes=processes)
    assert (board.successes, board.bits.max, board.rounds.max) == (20, 15, 1)


def test_a_blackboard_has_no_private_messages():
    with pytest.raises(commbits.ProtocolError, match="every message goes to"):
        measure(Sum(model="blackboard"), Chain())


def test_the_late_input_ends_a_players_right_to_send():
    class Late(Protocol):
        async def player(self, me, number):
            assert await me.late_input() == "secret"
            me.send((me.index + 1) % 5, Bits())

    with pytest.raises(commbits.ProtocolError, match="cannot send after taking the late input"):
        measure(Sum(), Late())


def test_rounds_are_the_longest_chain_with_empty_messages_counted():
    class Chatter(Protocol):
        async def alice(self, me, _):
            me.send("bob", Bits("1"))
            me.send("bob", Bits("11"))
            await me.recv("bob")
            me.send("bob", Bits())

        async def bob(self, me, _):
            await me.recv("alice")
            me.send("alice", Bits())
            return 0

    point = measure("eai", Chatter())
    assert (point.rounds.max, point.bits.max) == (3, 3)
    assert (point.player_bits.min, point.player_bits.mean, point.player_bits.max) == (0, 1.5, 3)


def test_public_coins_agree_and_private_coins_do_not():
    class Compare(Protocol):
        async def alice(self, me, _):
            me.send("bob", me.public("x").bits(64) + me.private("x").bits(64))

        async def bob(self, me, _):
            message = await me.recv("alice")
            me.note("same public", message.bits(64) == me.public("x").bits(64))
            me.note("same private", message.bits(64) in (me.private("x").bits(64), me.public("x").bits(64)))
            me.note("draw", me.public("x").integers(2**40))
            return 0

    metrics = measure("eai", Compare()).metrics
    assert (metrics["same public"].min, metrics["same private"].max) == (1, 0)
    assert metrics["draw"].min < metrics["draw"].max


def test_a_crowd_method_that_peeks_is_caught():
    class Peek(Protocol):
        async def vertex(self, me, neighbours):
            me.send("referee", Bits.uint(len(neighbours), 16))

        def crowd(self, us, neighbours):
            return [Bits.uint(len(neighbours.values), 16)] * len(neighbours)

        async def referee(self, me):
            return []

    with pytest.raises(commbits.ProtocolError, match="`crowd` and `vertex` send different bits"):
        measure("spanning-forest", Peek())


def test_the_meter_does_not_trust_a_players_process():
    meter, alice = Meter(Cast.two_party(), trials=1), range(1)
    with pytest.raises(ValueError, match="does not match"):
        meter.count([0, 0, 1, 1, 8, b"nine bytes"], alice)
    with pytest.raises(ValueError, match="does not match"):
        meter.count([0, 1, 0, 1, 8, b"x"], alice)
    with pytest.raises(commbits.RunError, match="forbidden"):
        meter.count([0, 0, 0, 1, 8, b"x"], alice)
    meter.silence(0, 0, alice)
    with pytest.raises(commbits.RunError, match="late input"):
        meter.count([0, 0, 1, 1, 8, b"x"], alice)


@pytest.mark.parametrize(
    "mail",
    [[0, 0, 1, 1, 8, b"x", 0], [0, 0, 1, 1, 8, b"x", 0, 0, 1, 1], [0, 0, 1, 1, 8, [2**60]], {"trial": 0}, "letter"],
    ids=["a spare field", "most of a header", "a number for a byte", "a dict", "text"],
)
def test_the_meter_takes_only_whole_messages_of_bytes(mail):
    with pytest.raises((ValueError, TypeError)):
        Meter(Cast.two_party(), trials=1).count(mail, range(1))


@pytest.mark.parametrize(("trial", "seat"), [(0, 1), (1, 0), (-1, 0), (0.0, 0)])
def test_a_process_may_ask_for_the_late_input_only_for_its_own_players(trial, seat):
    with pytest.raises((ValueError, TypeError)):
        Meter(Cast.two_party(), trials=1).silence(trial, seat, range(1))


def test_cycles_that_a_protocol_leaves_are_collected_before_the_next_batch(monkeypatch):
    class Cyclic(Protocol):
        async def alice(self, me, _):
            cycle = ["left by alice"]
            cycle.append(cycle)
            await me.recv("bob")

        async def bob(self, me, _):
            me.send("alice", Bits("1"))
            return 0

    left, finish = [], PlayerPool._collect

    def counting_cycles(pool, meter):
        outcome = finish(pool, meter)
        lists = (one for one in gc.get_objects() if type(one) is list and len(one) == 2 and one[1] is one)
        left.append(sum(one[0] == "left by alice" for one in lists))
        return outcome

    monkeypatch.setattr(PlayerPool, "_collect", counting_cycles)
    measure("eai", Cyclic(), trials=5)
    assert left and not any(left)


def test_a_protocol_cannot_keep_state_in_a_parameter():
    class Hoard(Protocol):
        seen: list[int]

        async def player(self, me, _):
            self.seen.append(1)
            return 0

    with pytest.raises(commbits.RunError, match="changed one of its own parameters"):
        measure("eai", Hoard(seen=[]))


@pytest.mark.parametrize(
    "config",
    [
        {
            "problem": {"name": "spanning-forest", "graph": {"generator": "gnp", "n": 23}},
            "protocol": ["agm", "adjacency"],
        },
        {"problem": {"name": "blackboard-disjointness", "players": 9}, "protocol": "cross-off"},
        {"problem": {"name": "dynamic-forest", "players": 9}, "protocol": "stream"},
    ],
    ids=lambda config: config["problem"]["name"],
)
def test_a_crowd_that_starts_in_blocks_gives_the_same_figures(config, monkeypatch):
    whole = commbits.run(config, trials=7, transport="local")
    monkeypatch.setattr("commbits.players.dealing.player_pool._MEMBERS_A_FRAME", 2)
    assert without_wire_bytes(commbits.run(config, trials=7, transport="local")) == without_wire_bytes(whole)


@given(
    st.lists(st.tuples(st.integers(0, 2), st.integers(0, 2), st.integers(1, 2), st.integers(1, 19), st.integers(0, 20)))
)
def test_the_meters_readings_are_those_of_a_plain_count(drawn):
    messages = [(trial, sender, (sender + step) % 3, round, bits) for trial, sender, step, round, bits in drawn]
    meter = Meter(Cast.in_a_row(3), trials=3)
    for start in range(0, len(messages), 4):
        meter.count(
            [field for one in messages[start : start + 4] for field in (*one, bytes((one[4] + 7) // 8))], range(3)
        )

    readings = meter.read()
    for trial in range(3):
        own = [one[1:] for one in messages if one[0] == trial]
        rounds = max((round for _, _, round, _ in own), default=0)
        by_round = [[bits for _, _, round, bits in own if round == number] for number in range(1, min(rounds, 16) + 1)]
        assert (readings.bits[trial], readings.rounds[trial]) == (sum(bits for *_, bits in own), rounds)
        assert readings.round_bits[trial] == list(map(sum, by_round))
        assert readings.round_messages[trial] == list(map(len, by_round))
        assert readings.split_turns[trial] == (len({one[:3] for one in own}) < len(own))
