"""A protocol for AHM at b = [2, 2], k = [1, 1]. Take it apart with: commbits eliminate my_ahm.toml"""

from commbits import Bits, Player, Protocol, Record, Writer


class Corner(Protocol):
    """Alice names the special cell of her top left entry, in case that entry is the special one."""

    problem = "ahm"

    async def alice(self, me: Player, a: Record) -> int:
        # Each entry (i, j) is a small matrix. She holds its special row a.rows[i, j, 0], and likewise its column.
        row, column = a.rows[0, 0, 0], a.columns[0, 0, 0]
        me.send("bob", Writer().bit(row, name="row").bit(column, name="column"))
        reply = await me.recv("bob")
        return reply.bit()

    async def bob(self, me: Player, b: Record) -> None:
        message = await me.recv("alice")
        row, column = message.bit(), message.bit()
        matrix = b.specials[0]  # the bits of the one special entry
        in_corner = b.rows[0] == 0 and b.columns[0] == 0
        majority = matrix.sum() > 2  # his best guess, if she pointed into the wrong matrix
        answer = matrix[row, column] if in_corner else majority
        me.send("alice", Bits([answer]).named("answer"))
