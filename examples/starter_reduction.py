"""A reduction to edit. Run it with: commbits run my_reduction.toml"""

from commbits import Bits, Player, Protocol, bundled


class Bisect(Protocol):
    """Compares two numbers by a binary search for their first differing bit, using any protocol for equality."""

    problem = "greater-than"
    inner_problem = "equality"  # The parameter below is a protocol for this problem.
    protocol: Protocol = bundled.equality.Fingerprint(checks=8)

    async def player(self, me: Player, z: Bits) -> int:
        low, high = 0, me.known.n  # The first difference, if there is one, lies in z[low:high].
        while high - low > 1:
            middle = (low + high) // 2
            # Both players make the call, each with its own input. Only Bob gets an output, so he passes it on.
            same = await me.call(self.protocol, bundled.Equality(n=middle - low), z[low:middle])
            if me.role == "bob":
                me.send("alice", Bits([same]).named("same"))
            else:
                same = (await me.recv("bob")).bit()
            low, high = (middle, high) if same else (low, middle)

        if me.role == "alice":
            me.send("bob", Bits([z[low]]))
            return 0
        return int((await me.recv("alice")).bit() > z[low])
