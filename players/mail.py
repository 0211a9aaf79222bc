"""A message on its way, and the flat list in which messages travel."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from ..coding.bits import Bits


class Envelope(NamedTuple):
    """One message, with all that the meter needs to know of it."""

    trial: int
    """Its number within the batch."""
    sender: int
    receiver: int
    """A seat, or BOARD."""
    round: int
    """One more than the highest round that the sender had received."""
    length: int
    """In bits."""
    data: bytes

    @property
    def bits(self) -> Bits:
        return Bits.from_bytes(self.data, self.length)


Mail = list[Any]
"""The fields of envelopes, one envelope after another. One flat list packs much faster than many short ones."""

FIELDS = len(Envelope._fields)
_RECEIVER = Envelope._fields.index("receiver")


def fields_of_each(mail: Mail) -> Iterator[tuple[Any, ...]]:
    """Each envelope as a plain tuple, for a loop that every message passes through."""
    entries = iter(mail)
    # The same iterator stands in every place, so each tuple takes the next FIELDS entries.
    return zip(*[entries] * FIELDS, strict=True)


def envelopes(mail: Mail) -> Iterator[Envelope]:
    return map(Envelope._make, fields_of_each(mail))


def headers_and_data(mail: Mail) -> tuple[list[int], list[bytes]]:
    """The numbers of all envelopes, still in one flat list, and their bytes."""
    data_places = slice(FIELDS - 1, None, FIELDS)
    headers = mail.copy()
    del headers[data_places]
    return headers, mail[data_places]


def addressed_to(mail: Mail, seats: range) -> Mail:
    """Only the envelopes for these seats."""
    chosen: Mail = []
    for fields in fields_of_each(mail):
        if fields[_RECEIVER] in seats:
            chosen += fields
    return chosen
