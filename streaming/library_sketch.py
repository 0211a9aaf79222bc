"""Turn any object that can update, serialise and answer into a streaming algorithm."""

import reprlib
from abc import abstractmethod
from typing import Any, ClassVar

from ..coding.coins import Coins
from ..coding.items import Item
from ..coding.reader import Reader
from ..coding.writer import Writer
from .item_algorithm import ItemAlgorithm, ItemMemory, ItemTask
from .item_space import read_bytes, write_bytes

_NAMES = 1 << 63


class LibrarySketch(ItemAlgorithm):
    """A streaming algorithm for items whose state is a sketch, or small summary, from another library.

    A subclass defines five short methods: `create`, `add`, `to_bytes`, `from_bytes` and `answer`.

    Only the bytes that `to_bytes` returns pass from one player to the next, and the metric `sketch_bytes` is their
    number. A receiver is not told how long a message is, so that number is sent too. This adds about 20 bits to the
    metric `state_bits`.

    Attributes
    ----------
    answers, takes_deletions
        These mean the same as in `ItemAlgorithm`.
    renames_items : bool
        If true, every item gets a new random name before `add` sees it, which is a number below 2⁶³ or text with a
        prefix. All the players use the same names. A library whose hash function is fixed then behaves differently in
        each trial. Only the answers "distinct" and "moment" allow this, because they do not depend on the names.

    Examples
    --------
    Python's own `set` counts distinct items, and JSON serialises it:

    >>> import json
    >>> import commbits
    >>> class JsonSet(commbits.LibrarySketch):
    ...     answers = ("distinct",)
    ...     def create(self, task, coins):
    ...         return set()
    ...     def add(self, sketch, item, weight):
    ...         sketch.add(item)
    ...     def to_bytes(self, sketch):
    ...         return json.dumps(sorted(sketch)).encode()
    ...     def from_bytes(self, data, task):
    ...         return set(json.loads(data))
    ...     def answer(self, sketch, task):
    ...         return len(sketch)
    >>> memory = JsonSet().start(commbits.ItemTask("distinct"), commbits.Coins.seeded(1))
    >>> memory.update([3, 1, 3], weights=[1, 1, 1])
    >>> memory.output()
    2
    """

    renames_items: ClassVar[bool] = False

    @abstractmethod
    def create(self, task: ItemTask, coins: Coins) -> Any:
        """Return an empty sketch. If the library takes a seed, draw it from the coins: `coins.integers(2**31)`."""

    @abstractmethod
    def add(self, sketch: Any, item: Item, weight: int) -> None:
        """Change the sketch in place, as if the item had come `weight` times."""

    @abstractmethod
    def to_bytes(self, sketch: Any) -> bytes:
        """Return the whole sketch as bytes, in the library's own format."""

    @abstractmethod
    def from_bytes(self, data: bytes, task: ItemTask) -> Any:
        """Return the sketch from which `to_bytes` made these bytes."""

    @abstractmethod
    def answer(self, sketch: Any, task: ItemTask) -> Any:
        """Return the sketch's answer. It is a list of items for "heavy-hitters", and otherwise a number."""

    def start(self, task: ItemTask, coins: Coins) -> ItemMemory:
        """Return a memory that holds an empty sketch. A subclass does not need to override this."""
        return LibraryMemory(self, task, coins)


class LibraryMemory(ItemMemory):
    def __init__(self, algorithm: LibrarySketch, task: ItemTask, coins: Coins) -> None:
        if algorithm.renames_items and task.answer not in ("distinct", "moment"):
            raise ValueError(f"renames_items would change the answer to {task.answer!r}, so set it to False")
        self._algorithm, self._task = algorithm, task
        self._salt = coins.child("names").integers(_NAMES)
        self._sketch = self._not_none(algorithm.create(task, coins), "create")
        self.bytes_written = 0

    def update(self, items: list[Item], weights: list[int]) -> None:
        named = map(self._renamed, items) if self._algorithm.renames_items else items
        for item, weight in zip(named, weights, strict=True):
            self._algorithm.add(self._sketch, item, weight)

    def write(self, writer: Writer) -> None:
        data = self._algorithm.to_bytes(self._sketch)
        if not isinstance(data, bytes | bytearray | memoryview):
            raise TypeError(f"`to_bytes` must return bytes, not {reprlib.repr(data)}")
        data = bytes(data)
        self.bytes_written = len(data)
        writer.delta(len(data), name="bytes")
        write_bytes(writer, data, "the library's serialisation")

    def read(self, reader: Reader) -> None:
        data = read_bytes(reader, reader.delta())
        self._sketch = self._not_none(self._algorithm.from_bytes(data, self._task), "from_bytes")

    def output(self) -> Any:
        return self._algorithm.answer(self._sketch, self._task)

    def _renamed(self, item: Item) -> Item:
        return (item + self._salt) % _NAMES if isinstance(item, int) else f"{self._salt:x} {item}"

    @staticmethod
    def _not_none(sketch: Any, method: str) -> Any:
        if sketch is None:
            raise TypeError(f"`{method}` must return the sketch, but it returned None")
        return sketch
