"""Four sketches of Apache DataSketches, unchanged. They need the extra `sketches`."""

import importlib
from typing import Any, ClassVar

from pydantic import Field

from ...coding.coins import Coins
from ...coding.items import Item
from ..item_algorithm import ItemTask, heavy_limits
from ..library_sketch import LibrarySketch

_LARGEST_INT32, _LARGEST_EXACT_FLOAT = 1 << 31, 1 << 53
_MOST_REPEATS = 1 << 24


def _library() -> Any:
    try:
        return importlib.import_module("datasketches")
    except ImportError:
        raise ValueError('this algorithm needs Apache DataSketches: pip install "datasketches>=5.2"') from None


class _Apache(LibrarySketch):
    def check(self, task: ItemTask) -> None:
        _library()

    def to_bytes(self, sketch: Any) -> bytes:
        return sketch.serialize()


class _DistinctCounter(_Apache):
    answers = ("distinct",)
    # The library's hash has a fixed seed. Without new names, every trial on one stream would be the same.
    renames_items = True

    def add(self, sketch: Any, item: Item, weight: int) -> None:
        sketch.update(item)

    def answer(self, sketch: Any, task: ItemTask) -> float:
        return sketch.get_estimate()


class Hll(_DistinctCounter):
    """Estimates the number of distinct items with HyperLogLog, from the library Apache DataSketches.

    Each item is hashed to one of many small registers, which remembers the longest run of leading zeros among its
    hashes. This is the library's type HLL_4, with four bits for each register. It does not allow deletions.

    Source: Flajolet, Fusy, Gandouet and Meunier, "HyperLogLog: the analysis of a near-optimal cardinality estimation
    algorithm".
    """

    lg_k: int = Field(default=12, ge=4, le=21, description="log₂ of the number of registers")

    def create(self, task: ItemTask, coins: Coins) -> Any:
        return _library().hll_sketch(self.lg_k, _library().tgt_hll_type.HLL_4)

    def to_bytes(self, sketch: Any) -> bytes:
        return sketch.serialize_compact()

    def from_bytes(self, data: bytes, task: ItemTask) -> Any:
        return _library().hll_sketch.deserialize(data)


class Cpc(_DistinctCounter):
    """Estimates the number of distinct items with compressed probabilistic counting, from the library Apache
    DataSketches.

    Each item is hashed to one cell of a matrix of bits, and the matrix is compressed when it is saved. It does not
    allow deletions.

    Source: Lang, "Back to the future: an even more nearly optimal cardinality estimation algorithm".
    """

    lg_k: int = Field(default=11, ge=4, le=26, description="log₂ of the number of rows in the matrix")

    def create(self, task: ItemTask, coins: Coins) -> Any:
        return _library().cpc_sketch(self.lg_k)

    def from_bytes(self, data: bytes, task: ItemTask) -> Any:
        sketch = _library().cpc_sketch.deserialize(data)
        # An empty sketch that the library has read back estimates infinity after its next update.
        return _library().cpc_sketch(self.lg_k) if sketch.is_empty() else sketch


class Kll(_Apache):
    """Estimates the median with the KLL quantile sketch, from the library Apache DataSketches.

    It holds the items as 32-bit integers if they fit, and otherwise as 64-bit floats. An item of weight w is inserted w
    times, so a weight may be at most 2²⁴. It does not allow deletions.

    The library tosses its own coins, which cannot be seeded. So runs differ from each other once a stream is longer
    than k.

    Source: Karnin, Lang and Liberty, "Optimal quantile approximation in streams".
    """

    answers = ("median",)
    caution: ClassVar[str] = (
        "kll tosses the library's own coins on any stream longer than k, so the seed may not reproduce this run."
    )
    k: int = Field(default=200, ge=8, le=65535, description="the number of items in its largest buffer")

    def check(self, task: ItemTask) -> None:
        super().check(task)
        if task.kind == "whole" and task.universe > _LARGEST_EXACT_FLOAT:
            bits = (task.universe - 1).bit_length()
            raise ValueError(f"kll holds whole numbers of up to 53 bits, and these have {bits}; make the items smaller")

    def create(self, task: ItemTask, coins: Coins) -> Any:
        return self._class_for(task)(self.k)

    def add(self, sketch: Any, item: Item, weight: int) -> None:
        if weight > _MOST_REPEATS:
            raise ValueError(
                f"kll takes a weight as that many updates, and {weight:,} is over the limit of {_MOST_REPEATS:,}; "
                "give the weights in a larger unit"
            )
        for _ in range(weight):
            sketch.update(item)

    def from_bytes(self, data: bytes, task: ItemTask) -> Any:
        return self._class_for(task).deserialize(data)

    def answer(self, sketch: Any, task: ItemTask) -> float:
        return sketch.get_quantile(0.5, inclusive=True)

    @staticmethod
    def _class_for(task: ItemTask) -> Any:
        fits_int32 = task.kind == "whole" and task.universe <= _LARGEST_INT32
        return _library().kll_ints_sketch if fits_int32 else _library().kll_doubles_sketch


class FrequentItems(_Apache):
    """Finds heavy hitters with the frequent-items sketch, from the library Apache DataSketches.

    Among the items that it still holds, it lists each whose count may have reached the threshold. The sketch takes
    strings, so an integer is written in hexadecimal first. It does not allow deletions.

    Source: Anderson, Bevan, Lang, Liberty, Rhodes and Thaler, "A high-performance algorithm for identifying frequent
    items in data streams".
    """

    answers = ("heavy-hitters",)
    lg_max_k: int = Field(default=10, ge=3, le=26, description="it holds up to ¾·2^lg_max_k items")

    def create(self, task: ItemTask, coins: Coins) -> Any:
        return _library().frequent_strings_sketch(self.lg_max_k)

    def add(self, sketch: Any, item: Item, weight: int) -> None:
        sketch.update(item if isinstance(item, str) else f"{item:x}", weight)

    def from_bytes(self, data: bytes, task: ItemTask) -> Any:
        return _library().frequent_strings_sketch.deserialize(data)

    def answer(self, sketch: Any, task: ItemTask) -> list[Item]:
        # The library lists the items whose upper bound is strictly above the count that it is given.
        least_heavy, _ = heavy_limits(task, sketch.total_weight)
        too_few = max(least_heavy - 1, 0)
        rows = sketch.get_frequent_items(_library().frequent_items_error_type.NO_FALSE_NEGATIVES, too_few)
        return sorted(text if task.kind == "text" else int(text, 16) for text, *_ in rows)
