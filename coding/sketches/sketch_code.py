"""The compiled loops that write and read the code that `SupportSketch.encode` describes."""

from ..arrays import Array
from ..jit import helper, i64, kernel, u64


@helper
def _put(words: Array, position: int, value: int, width: int) -> int:
    """Write `value` over the `width` zero bits at `position`, from the top of each word. Returns the next position."""
    at, used = u64(position >> 6), u64(position & 63)
    at_the_top = value << u64(64 - width)
    words[at] |= at_the_top >> used
    words[at + u64(1)] = (at_the_top << u64(1)) << (u64(63) - used)  # in two steps, as a shift by 64 is undefined
    return position + width


@helper
def _take(data: Array, position: int, width: int) -> int:
    """The number in the `width` bits at `position`. They lie within nine bytes."""
    first, used = position >> 3, u64(position & 7)
    window, ninth_byte = u64(0), u64(0)
    if first + 8 < len(data):
        for byte in range(8):  # the compiler makes this one load
            window = (window << u64(8)) | u64(data[u64(first + byte)])
        ninth_byte = u64(data[u64(first + 8)])
    else:
        for byte in range(len(data) - first):
            window |= u64(data[first + byte]) << u64(56 - 8 * byte)
    window = (window << used) | (ninth_byte >> (u64(8) - used))
    return window >> u64(64 - width)


@helper
def _occupied(table: Array, row: int, column: int, level: int) -> bool:
    union = table[row, 0, column, u64(level)]
    for plane in range(1, table.shape[1]):
        union |= table[row, plane, column, u64(level)]
    return union != 0


@kernel
def encode(table: Array, widths: Array, height_bits: int, alignment: int, words: Array, ends: Array) -> None:
    """Write the rows into `words`, each from a multiple of `alignment` bits, and note in `ends` where each ends."""
    rows, planes, columns, levels = table.shape
    position = i64(0)
    for row in range(rows):
        position += -position % alignment
        for column in range(columns):
            height = levels
            while height and not _occupied(table, row, column, height - 1):
                height -= 1
            position = _put(words, position, u64(height), height_bits)

            for level in range(height):
                occupied = _occupied(table, row, column, level)
                # The highest bucket is always occupied, so it needs no flag.
                if level < height - 1:
                    position = _put(words, position, u64(occupied), i64(1))
                if occupied:
                    for plane in range(planes):
                        position = _put(words, position, table[row, plane, column, level], widths[plane])
        ends[row] = position


@kernel
def decode(data: Array, position: int, end: int, table: Array, widths: Array, height_bits: int) -> int:
    """XOR a code into `table`. Returns the position after it, or one past `end` if the bits run out."""
    rows, planes, columns, levels = table.shape
    past_the_end = end + 1
    for row in range(rows):
        for column in range(columns):
            if position + height_bits > end:
                return past_the_end
            height = i64(_take(data, position, height_bits))
            position += height_bits
            if height > levels:
                raise ValueError("these bits are not the code of a sketch of this shape")

            for level in range(height):
                if level < height - 1:
                    if position + 1 > end:
                        return past_the_end
                    occupied = (data[u64(position >> 3)] << (position & 7)) & 0x80
                    position += 1
                    if not occupied:
                        continue

                for plane in range(planes):
                    if position + widths[plane] > end:
                        return past_the_end
                    table[row, plane, column, level] ^= _take(data, position, widths[plane])
                    position += widths[plane]
    return position


@kernel
def decode_each(data: Array, starts: Array, table: Array, rows: Array, widths: Array, height_bits: int) -> None:
    """XOR the code of one row, from each of the bytes `starts`, into the corresponding one of `rows`."""
    for i in range(len(rows)):
        decode(data, 8 * starts[i], 8 * len(data), table[rows[i] : rows[i] + 1], widths, height_bits)
