"""The one place where bits are counted. Every message passes through `Meter.count` on its way."""

from array import array
from dataclasses import dataclass
from operator import index as as_int

import numpy as np

from ..._errors import RunError
from ...coding.arrays import Array
from ..cast import BOARD, Cast
from ..faults import RunawayError
from ..mail import FIELDS, Mail, headers_and_data

ROUNDS_KEPT = 16
MOST_MESSAGES = 1 << 25
"""In one batch. The meter holds a header for each."""
_HEADER_FIELDS = FIELDS - 1  # all of an envelope but its data
_COLUMNS = [slice(place, None, _HEADER_FIELDS) for place in range(_HEADER_FIELDS)]
_LEADING_BITS_KEPT = 6
_SIZE_LIMIT = 1 << 40  # more bits than any message has


@dataclass(frozen=True)
class Readings:
    """One entry a trial in each list."""

    bits: list[int]
    senders: list[int]
    least_player_bits: list[int]
    most_player_bits: list[int]
    rounds: list[int]
    opened_by_others: list[bool]
    """Whether a player other than the first (Alice) sent a message before receiving any."""
    round_bits: list[list[int]]
    """The bits sent in each of the first ROUNDS_KEPT rounds."""
    round_messages: list[list[int]]
    """The messages sent in each of those."""
    opened_by_first: list[bool]
    split_turns: list[bool]
    """Whether a player sent two messages to one receiver in one round."""


class Meter:
    """Counts one batch of trials, and holds the players to the model whatever their own process allowed."""

    def __init__(self, cast: Cast, trials: int, most_rounds: int | None = None) -> None:
        self._cast = cast
        self._trials = trials
        # Unlike NumPy, `array` refuses whatever is not an integer. Its type "q" has 64 bits.
        self._headers = array("q")
        self._most_rounds = most_rounds
        self._silenced: set[tuple[int, int]] = set()

    def count(self, mail: Mail, seats: range) -> set[int]:
        """Count the messages that the holder of `seats` sent, and return their receivers.

        A frame may have one message or thousands. Sets suit both, since its messages are mostly alike.
        """
        if type(mail) is not list or len(mail) % FIELDS:
            raise ValueError("mail is a list of whole messages")
        headers, data = headers_and_data(mail)
        data_sizes = list(map(bytes.__len__, data))  # unlike `len`, it refuses a list, whose entries could be any size
        self._headers.fromlist(headers)
        trials, senders, receivers, rounds, lengths = map(headers.__getitem__, _COLUMNS)
        links = _distinct_pairs(senders, receivers)
        round_numbers = set(rounds)

        is_sound = min(trials) >= 0 and max(trials) < self._trials and min(round_numbers) >= 1
        for length, data_bytes in _distinct_pairs(lengths, data_sizes):
            is_sound = is_sound and length >= 0 and (length + 7) // 8 == data_bytes  # data is padded to whole bytes
        for sender, receiver in links:
            if not is_sound or sender not in seats:
                raise ValueError("a message does not match its header")
            if self._cast.forbids(sender, receiver):
                raise RunError(f"The meter stopped a forbidden message: {self._cast.rule}.")
        if self._silenced and not self._silenced.isdisjoint(zip(trials, senders, strict=True)):
            raise RunError("The meter stopped a message from a player who had taken the late input.")

        if self._most_rounds and max(round_numbers) > self._most_rounds:
            raise RunawayError(f"the players went over the limit of {self._most_rounds:,} rounds. Do they ever stop?")
        if len(self._headers) > MOST_MESSAGES * _HEADER_FIELDS:
            raise RunawayError(f"the players went over the limit of {MOST_MESSAGES:,} messages. Do they ever stop?")
        return {receiver for _, receiver in links}

    def silence(self, trial: int, seat: int, seats: range) -> None:
        """Refuse any further message from this one of `seats`, who has taken the late input."""
        if as_int(trial) not in range(self._trials) or as_int(seat) not in seats:
            raise ValueError("a request for the late input names none of its own players")
        self._silenced.add((trial, seat))

    def _columns(self) -> Array:
        """The trial, the sender, the receiver, the round and the length of every message."""
        return np.frombuffer(self._headers, np.int64).reshape(-1, _HEADER_FIELDS).T

    def message_sizes(self) -> list[list[int]]:
        """Three lists: a trial, a size and how many messages had it. Sizes keep their six leading bits."""
        trial, *_, length = self._columns()
        _, bit_length = np.frexp(length)
        dropped = np.maximum(bit_length - _LEADING_BITS_KEPT, 0)
        rounded = (length >> dropped) << dropped

        # One integer for each pair of a trial and a size, so that one sort counts the pairs.
        keys, counts = np.unique(trial * _SIZE_LIMIT + rounded, return_counts=True)
        trials, sizes = np.divmod(keys, _SIZE_LIMIT)
        return [trials.tolist(), sizes.tolist(), counts.tolist()]

    def read(self) -> Readings:
        trial, sender, receiver, round_number, length = self._columns()

        # These two have a row for each trial and a column for each seat.
        messages_sent, player_bits = self._totals(trial, sender, self._cast.size, length)
        if self._cast.model == "simultaneous" and (messages_sent > 1).any():
            raise RunError(f"The meter stopped a second message: {self._cast.rule}.")

        most_bits = player_bits.max(axis=1)
        # Only senders count towards the least, so the silent are given the most.
        least_bits = np.where(messages_sent > 0, player_bits, most_bits[:, None]).min(axis=1)

        rounds = np.zeros(self._trials, np.int64)
        np.maximum.at(rounds, trial, round_number)
        is_opening = round_number == 1

        is_early = round_number <= ROUNDS_KEPT
        width = min(int(rounds.max(initial=0)), ROUNDS_KEPT)
        round_messages, round_bits = self._totals(trial[is_early], round_number[is_early] - 1, width, length[is_early])

        return Readings(
            bits=player_bits.sum(axis=1).tolist(),
            senders=np.count_nonzero(messages_sent, axis=1).tolist(),
            least_player_bits=least_bits.tolist(),
            most_player_bits=most_bits.tolist(),
            rounds=rounds.tolist(),
            opened_by_others=self._is_among(trial[is_opening & (sender > 0)]),
            round_bits=_as_far_as(rounds, round_bits),
            round_messages=_as_far_as(rounds, round_messages),
            opened_by_first=self._is_among(trial[is_opening & (sender == 0)]),
            split_turns=self._is_among(self._trials_with_split_turns(trial, sender, receiver, round_number)),
        )

    def _is_among(self, trials: Array) -> list[bool]:
        """For each trial of the batch."""
        return (np.bincount(trials, minlength=self._trials) > 0).tolist()

    def _totals(self, trial: Array, column: Array, columns: int, length: Array) -> tuple[Array, Array]:
        """The messages and the bits in each cell of a table that has a row for each trial."""
        cell = trial * columns + column
        messages = np.bincount(cell, minlength=self._trials * columns)
        bits = np.zeros_like(messages)
        np.add.at(bits, cell, length)
        return messages.reshape(self._trials, columns), bits.reshape(self._trials, columns)

    def _trials_with_split_turns(self, trial: Array, sender: Array, receiver: Array, round_number: Array) -> Array:
        """One integer stands for each turn on each link of each trial, so that one sort finds those that repeat."""
        seats_and_board = self._cast.size + 1
        links, rounds = seats_and_board**2, int(round_number.max(initial=0)) + 1
        link = sender * seats_and_board + receiver - BOARD
        if self._trials * links * rounds >> 63:
            used, link = np.unique(link, return_inverse=True)
            links = len(used)

        turns = np.sort((trial * links + link) * rounds + round_number)
        return turns[1:][turns[1:] == turns[:-1]] // (links * rounds)


def _distinct_pairs(firsts: list[int], seconds: list[int]) -> set[tuple[int, int]]:
    if firsts.count(firsts[0]) == len(firsts) == seconds.count(seconds[0]):
        return {(firsts[0], seconds[0])}
    return set(zip(firsts, seconds, strict=True))


def _as_far_as(rounds: Array, by_round: Array) -> list[list[int]]:
    """Each trial's row, without the rounds that it did not have."""
    if rounds.min() >= by_round.shape[1]:
        return by_round.tolist()
    return [row[:count] for row, count in zip(by_round.tolist(), rounds.tolist(), strict=True)]
