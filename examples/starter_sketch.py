"""A library's sketch, wrapped. Put your library in its place, and run: commbits run my_sketch.toml"""

import hashlib
import json

from commbits import Coins, ItemTask, LibrarySketch


class SmallestHashes(LibrarySketch):
    """Keep the k smallest hashes. If they span a fraction s of all hashes, there are about k/s distinct items."""

    answers = ("distinct",)  # or "heavy-hitters", "median", "moment"
    renames_items = True  # so that a fixed hash behaves differently in each trial
    k: int = 64

    def create(self, task: ItemTask, coins: Coins) -> set[int]:
        return set()

    def add(self, sketch: set[int], item: int | str, weight: int) -> None:
        sketch.add(int.from_bytes(hashlib.sha256(str(item).encode()).digest()[:4]))
        if len(sketch) > self.k:
            sketch.remove(max(sketch))

    # Only these bytes pass to the next player, and their length is the sketch's space.
    def to_bytes(self, sketch: set[int]) -> bytes:
        return json.dumps(sorted(sketch)).encode()

    def from_bytes(self, data: bytes, task: ItemTask) -> set[int]:
        return set(json.loads(data))

    def answer(self, sketch: set[int], task: ItemTask) -> float:
        return len(sketch) if len(sketch) < self.k else (self.k - 1) * 2**32 / max(sketch)
