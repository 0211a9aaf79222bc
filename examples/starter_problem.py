"""A problem to edit, with a protocol for it. Run it with: commbits run my_problem.toml"""

from commbits import Bits, Bound, Coins, Conduct, Instance, Player, Problem, Protocol, Record


class Distance(Problem):
    """Alice and Bob hold n uniform bits each. Bob outputs 1 if they differ in an odd number of positions, or else 0."""

    n: int = 8

    def known(self) -> Record:
        return Record(n=self.n)  # Every player can read this, as me.known.n.

    def draw(self, coins: Coins) -> Instance:
        x, y = coins.bits(self.n), coins.bits(self.n)
        return Instance({"alice": x, "bob": y}, truth=sum(x ^ y) % 2)  # Only `judge` sees the truth.

    def judge(self, instance: Instance, output: int) -> bool:
        return output == instance.truth

    def bounds(self, conduct: Conduct) -> list[Bound]:
        # A baseline is the cost of the obvious protocol. Add a lower bound with the kind "proved" or "conjecture".
        return [Bound("send-all", "baseline", self.n, "Alice sends her bits.")]


class OneParity(Protocol):
    """Alice sends one bit, which says whether she has an odd number of ones."""

    problem = Distance

    async def alice(self, me: Player, x: Bits) -> None:
        me.send("bob", Bits.uint(sum(x) % 2, 1).named("parity"))

    async def bob(self, me: Player, y: Bits) -> int:
        message = await me.recv("alice")
        return (message.bit() + sum(y)) % 2
