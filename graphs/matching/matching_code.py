"""A code for a matching.

It first says which vertices are matched, and these make a pool. Then the pool's last vertex names its partner by its
place in the pool, and both leave, until the pool is empty. The choices are numbered from the last made to the first,
so choice i is among 2i + 1 vertices.
"""

from collections.abc import Iterator

import numpy as np

from ...coding.arrays import Array
from ...coding.bits import width_for
from ...coding.jit import kernel
from ...coding.reader import Reader
from ...coding.writer import Writer


def write_matching(writer: Writer, mate: Array) -> None:
    matched = np.flatnonzero(mate >= 0)
    writer.subset(len(mate), matched)
    choices = _choices(matched, mate.astype(np.int64))
    for part, width in _runs(len(matched)):
        writer.uints(choices[part], width)


def read_matching(reader: Reader, vertices: int) -> Array:
    """Each vertex's partner, or −1."""
    matched = reader.subset(vertices)
    choices = np.empty(len(matched) // 2, np.int64)
    for part, width in _runs(len(matched)):
        choices[part] = reader.uints(part.stop - part.start, width)
    return _mates(matched, choices, vertices)


def _runs(matched: int) -> Iterator[tuple[slice, int]]:
    """The runs of choices that need the same width, with that width. Each run is written in one go."""
    start = 0
    for width in range(width_for(matched) + 1):
        # Choice i fits if 2i + 1 ≤ 2^width.
        stop = min((2**width + 1) // 2, matched // 2)
        if start < stop:
            yield slice(start, stop), width
        start = stop


@kernel
def _choices(pool: Array, mate: Array) -> Array:
    place = np.empty(len(mate), np.int64)
    for i in range(len(pool)):
        place[pool[i]] = i

    choices = np.empty(len(pool) // 2, np.int64)
    for i in range(len(choices) - 1, -1, -1):
        last, next_to_last = pool[2 * i + 1], pool[2 * i]
        choice = place[mate[last]]
        choices[i] = choice
        # The pool loses its last two places, so the vertex next to last moves into the partner's.
        pool[choice] = next_to_last
        place[next_to_last] = choice
    return choices


@kernel
def _mates(pool: Array, choices: Array, vertices: int) -> Array:
    mate = np.full(vertices, -1, np.int64)
    for i in range(len(choices) - 1, -1, -1):
        last, next_to_last = pool[2 * i + 1], pool[2 * i]
        # A damaged message may name a place beyond the pool.
        choice = min(choices[i], 2 * i)
        partner = pool[choice]
        mate[last], mate[partner] = partner, last
        pool[choice] = next_to_last
    return mate
