"""Python looks for cycles of garbage after every 700 new objects, and a batch makes tens of thousands that stay."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_ALLOCATIONS_BETWEEN_COLLECTIONS = 200_000


@contextmanager
def seldom_collecting() -> Iterator[None]:
    usual = gc.get_threshold()
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def collect_recent(is_batch_over: bool) -> None:
    """A user's code may leave large arrays in a few cycles, which no count of objects would notice in time.

    What was still in use at one call is looked at again only once the batch is over.
    """
    gc.collect(generation=1 if is_batch_over else 0)
