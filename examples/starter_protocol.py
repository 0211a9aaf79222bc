"""A protocol to edit. Run it with: commbits run my_protocol.toml"""

from commbits import Bits, Player, Protocol, Record


class Sample(Protocol):
    """Alice sends her bits at random positions that both players know. Bob guesses 0 if his is not among them."""

    problem = "eai"  # `commbits list eai` says what each player holds.
    count: int = 128  # This is a parameter, which the config can set or sweep.

    async def alice(self, me: Player, strings: Bits) -> None:
        sample = strings[self.places(me)]
        me.send("bob", sample.named("sample"))  # The name is not sent. `commbits trace` shows it.

    async def bob(self, me: Player, query: Record) -> int:
        message = await me.recv("alice")
        seen = dict(zip(self.places(me), message.bits(self.count), strict=True))
        target = query.string * me.known.t + query.position  # Her strings, of t bits each, lie end to end.
        return seen.get(target, 0)

    def places(self, me: Player) -> list[int]:
        # Public coins with the same label give both players the same random positions.
        return me.public("places").subset(me.known.s * me.known.t, self.count).tolist()
