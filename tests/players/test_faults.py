"""Each fault stops the run with the player, the trial and the user's own line."""

import textwrap

import pytest

import commbits
from support import measure

TEMPLATE = """
import asyncio, os, sys
from commbits import Bits, Protocol

class Mine(Protocol):
    async def {first}(self, me, given):
{first_body}
    async def {second}(self, me, given):
{second_body}
"""


def run_bodies(folder, first, second, problem="eai", transport="local"):
    roles = ("alice", "bob") if problem == "eai" else ("vertex", "referee")
    bodies = [textwrap.indent(body, " " * 8) for body in (first, second)]
    source = TEMPLATE.format(first=roles[0], second=roles[1], first_body=bodies[0], second_body=bodies[1])
    (folder / "mine.py").write_text(source)
    return measure(problem, f"{folder}/mine.py:Mine", transport=transport)


SEND = "me.send('bob', Bits('101'))"
READ = "return (await me.recv('alice')).bit()"
CAUGHT = "message = await me.recv('alice')\ntry:\n    message.bits(4)\nexcept Exception:\n    pass\nreturn 0"
TO_REFEREE = "me.send('referee', Bits())"


@pytest.mark.parametrize(
    ("problem", "first", "second", "expected"),
    [
        ("eai", "1 / 0", READ, ["alice: ZeroDivisionError", "line 7", "1 / 0"]),
        ("eai", "sys.exit(3)", READ, ["alice: SystemExit", "sys.exit(3)"]),
        ("eai", SEND, CAUGHT, ["bob: read past the end", "message.bits(4)"]),
        ("eai", "await me.recv('bob')", READ, ["alice: deadlock: waits for bob", "bob: deadlock", READ]),
        ("eai", "pass", READ, ["bob: deadlock: waits for alice", READ]),
        ("eai", SEND, "pass", ["bob: returned no output", "async def bob"]),
        ("eai", "me.send('carol', Bits())", READ, ["no player 'carol'", "'carol', Bits()"]),
        ("eai", "me.send('alice', Bits())", READ, ["cannot send to alice", "line 7"]),
        ("eai", "me.send('board', Bits())", READ, ["cannot send to board", "line 7"]),
        ("eai", "me.send('bob', '101')", READ, ["Bits or a Writer, not str", "line 7"]),
        ("eai", "me.send('bob', 5)", READ, ["not int", "Bits.uint(value, width)"]),
        ("eai", "me.send(given)", READ, ["Name the receiver"]),
        ("eai", "me.send('bob', Bits('10').array)", READ, ["not ndarray", "an array of 0s and 1s"]),
        ("eai", "self.t", READ, ["Did you mean me.known.t?"]),
        ("eai", "me.public.bits(3)", READ, ["Coins need a label"]),
        ("eai", "me.private().bits(3)", READ, ["Coins need a label"]),
        ("eai", "me.n", READ, ["are in me.known"]),
        ("eai", SEND, "me.recv()", ["Name the sender"]),
        ("eai", SEND, "return (await me.recv('alice'))[0]", ["Read from a message first"]),
        ("eai", "await " + SEND, READ, ["takes no `await`"]),
        ("eai", SEND, "return me.recv('alice').bit()", ["Is `await` missing"]),
        ("eai", SEND, "return me.recv('alice') == Bits('101')", ["`await` is missing", "line 9"]),
        ("eai", SEND, "return await me.recv('alice') == Bits('101')", ["Read from it first", "line 9"]),
        ("eai", SEND, "return Bits('101') != await me.recv('alice')", ["Read from it first", "line 9"]),
        ("eai", SEND, "return len(await me.recv('alice'))", ["not told a message's length"]),
        ("eai", "await asyncio.sleep(0)", READ, ["can await only", "asyncio.sleep"]),
        ("eai", "await me.late_input()", "return 0", ["no late input", "line 7"]),
        ("eai", "me.known.seed", READ, ["no 'seed' here, only: s, t"]),
        ("eai", "self.stash = given", READ, ["frozen", "self.stash"]),
        ("eai", "me.note('x', float('nan'))", READ, ["finite number"]),
        ("eai", SEND, "return object()", ["cannot pass between processes", "async def bob"]),
        ("spanning-forest", f"{TO_REFEREE}\n{TO_REFEREE}", "return []", ["vertex 0: cannot send a second", "line 8"]),
        ("spanning-forest", "if me.index != 5: " + TO_REFEREE, "return []", ["vertex 5: sent nothing"]),
        ("spanning-forest", "me.send(63, Bits())", "return []", ["cannot send to vertex 63"]),
        ("spanning-forest", TO_REFEREE, "me.send(0, Bits())", ["referee: cannot send to vertex 0"]),
    ],
)
def test_a_fault_is_located(tmp_path, problem, first, second, expected):
    with pytest.raises(commbits.ProtocolError) as raised:
        run_bodies(tmp_path, first, second, problem)
    for part in ["Trial 0", "mine.py", *expected]:
        assert part in str(raised.value)


def test_an_output_of_the_wrong_form_is_a_fault(tmp_path):
    with pytest.raises(commbits.ProtocolError, match="bob: bad output: expected 0 or 1, got 'yes'"):
        run_bodies(tmp_path, SEND, "return 'yes'")


def test_both_transports_report_the_same_first_fault(tmp_path):
    messages = set()
    for transport in ("local", "zmq"):
        with pytest.raises(commbits.ProtocolError) as raised:
            run_bodies(tmp_path, f"assert me.private('x').integers(5)\n{SEND}", READ, transport=transport)
        messages.add(str(raised.value))
    assert len(messages) == 1


def test_a_dead_player_ends_the_run(tmp_path):
    with pytest.raises(commbits.RunError, match=r"process of alice died \(exit status 7\)"):
        run_bodies(tmp_path, "os._exit(7)", READ, transport="zmq")
