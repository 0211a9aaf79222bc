"""For each exercise of each notebook, in order, a mistake that a student might make. Its check must refuse it."""

WRONG_ANSWERS = {
    "1-first-protocol": [
        # Counts on half of the pairs being equal.
        "import math\ndef checks_needed(delta): return math.ceil(math.log2(0.5 / delta))",
        "def fooling_pair(rows): return Bits('00000000'), Bits('00000011')",
        "class TwoBits(Fingerprint):\n    checks: int = 2",
        # A good hash, but with no coins.
        """
def private_message(x, coins): return Bits.uint(int(x) % 1000003, 20)
def seems_equal(message, y): return message == private_message(y, None)
""",
    ],
    "2-codes": [
        "def best_success(bits, n): return (1 + bits / n) / 2",
        # The entropy of the message, in place of its information.
        "def information(pairs): return np.log2(len({m for m, _ in pairs}))",
        "def four_codewords(): return ['00000', '11100', '00011', '11111']",
        """
class FairMajority(Protocol):
    delta: float = 0.25
    async def alice(self, me, x): me.send("bob", Bits([sum(x) >= 2]))
    async def bob(self, me, query): return (await me.recv("alice")).bit()
""",
        "def codebook(): return commbits.Coins.seeded(1).sample(2**16, 256)",
    ],
    "3-round-elimination": [
        "def best_event(p, q): return {int(np.argmax(np.subtract(p, q)))}",
        # Forgets the square root.
        "def success_limit(bits, k): return min(0.5 + sum(s / parts for s, parts in zip(bits, k)), 1)",
        # Always right, but sends the whole row.
        """
class BobFirst(Protocol):
    async def bob(self, me, view): me.send("alice", Bits.uint(view.index, 6) + Bits(view.a))
    async def alice(self, me, rows):
        message = await me.recv("bob")
        place = rows[message.uint(6)].index
        return message.bits(64)[place]
""",
        # An input that fits, but always the same one.
        """
def guess(say, k, before, coins): return say([*before, *coins.bits(k - len(before))])
def redraw(say, k, before, x, m, coins): return [*before, x] + [m] * (k - len(before) - 1)
""",
    ],
    "4-graph-sketches": [
        "def bridge(sketches, group): return divmod(sum(sketches[vertex] for vertex in group), 100)",
        "def failure_with_three(): return 1 / 9",
        # Only the first round.
        "def spanning_forest(n, edge_out_of): return list({edge_out_of({v}) for v in range(n)} - {None})",
        # Some of Alice's elements, in the hope that Bob lacks one.
        """
class OneColumn(Protocol):
    async def alice(self, me, s): me.send("bob", commbits.Writer().uints(s[:18], 12))
    async def bob(self, me, t): return max(set((await me.recv("alice")).uints(18, 12)) - set(t), default=0)
""",
    ],
    "5-streaming": [
        "def bad_stream(): return [(0, 1, 1), (1, 2, 1), (1, 2, -1)]",
        "class ShortPartners(Partners): pass",
        # Starts from the first level, though it may be damaged.
        """
def repaired(levels, deleted):
    left = [edge for level in levels for edge in level if edge not in deleted]
    memory = Partners(12)
    memory.update(np.array(left), [1] * len(left))
    return memory.output()
""",
        # Deletes only the last edge seen.
        """
def neighbours_of(hub, k, output_after):
    found = []
    for _ in range(k + 1):
        found.append(dict(output_after([(hub, other) for other in found[-1:]]))[hub])
    return found
""",
        # An edge for each bit, which a matching cannot all show.
        """
def as_graph(secret): return [(i // 10, 10 + i % 10) for i in range(100) if secret[i]]
def as_secret(matching): return Bits([(i // 10, 10 + i % 10) in matching for i in range(100)])
""",
    ],
    "6-two-thirds": [
        "def free_ratio(keep): return 2 / 3",
        "def cube_matchings(d): return [[(u, u | 1 << i) for u in range(2**d) if not u >> i & 1] for i in range(d)]",
        "def special_number(matchings, own): return 0",
        # Short, but Bob speaks.
        "class HalfWay(AskFirst): pass",
    ],
    "7-item-sketches": [
        # Counts the ones, as if no two items ever shared a bit.
        """
class LinearCounting(LinearCounting):
    def to_bytes(self, sketch): return np.packbits(sketch).tobytes()
    def from_bytes(self, data, task): return np.unpackbits(np.frombuffer(data, np.uint8))
    def answer(self, sketch, task): return int(sketch.sum())
""",
        # The two sides are swapped.
        "def padding(count, j): return [0] * j + [9999] * (count - 1 - j)",
        # Reads the digits of one estimate, as if it were exact.
        "def all_bits(n, estimate_after): return [round(estimate_after([])) >> 2 * j & 1 for j in range(n)]",
    ],
}
