"""The ways in which a file might be read, and how they are put to the user."""

import io
import json
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any

from ...coding.excerpts import cut_short

_ROWS_SHOWN = 5
_ROW_ROOM = 100


class Fit(IntEnum):
    """How well a file's content supports a reading."""

    SLIGHT = 1
    """It is possible, but files of other kinds often look like this. It is never chosen without a flag."""
    FAIR = 2
    """It is chosen if nothing else fits as well."""
    STRONG = 3
    """A plain edge list would hardly look like this by accident."""


@dataclass(frozen=True)
class Reading:
    what: str
    """Such as "an adjacency list"."""
    flags: Mapping[str, Any]
    """The options that ask for it."""
    evidence: str = ""
    fit: Fit = Fit.FAIR
    otherwise: Mapping[str, Any] = field(default_factory=lambda: {"format": "edges"})
    """The options that rule it out in favour of the plain edge list."""


class AmbiguousError(ValueError):
    """A reader has met a choice that only the user can make."""

    def __init__(self, doubt: str, readings: Sequence[Reading]) -> None:
        choices = " or ".join(f"{as_keys(reading.flags)} for {reading.what}" for reading in readings)
        super().__init__(f"{doubt}. Give {choices}")
        self.doubt, self.readings = doubt, readings


def as_flags(flags: Mapping[str, Any]) -> str:
    """As on the command line."""
    words = []
    for name, value in flags.items():
        if isinstance(value, bool):
            words.append(f"--{name}" if value else f"--no-{name}")
        else:
            words.append(f"--{name} {shlex.quote(str(value))}")
    return " ".join(words)


def as_keys(flags: Mapping[str, Any]) -> str:
    """As in Python."""
    return ", ".join(f"{name}={value!r}" for name, value in flags.items())


def as_advice(flags: Mapping[str, Any]) -> str:
    keys = ", ".join(f"{name} = {json.dumps(value, ensure_ascii=False)}" for name, value in flags.items())
    return f"{as_flags(flags)} ({keys} in a config)"


def first_rows(text: bytes) -> list[str]:
    """The first lines that are neither blank nor comments, each after its number."""
    shown = []
    for number, line in enumerate(io.BytesIO(text), 1):
        if line.strip() and not line.lstrip().startswith((b"#", b"%")):
            row = line[: 4 * _ROW_ROOM].decode(errors="replace").rstrip().expandtabs(4)
            shown.append(f"{number:>5} | {cut_short(row, _ROW_ROOM)}")
        if len(shown) == _ROWS_SHOWN:
            break
    return shown


def refusal(doubt: str, text: bytes, readings: Sequence[Reading], outcomes: Sequence[str] = ()) -> ValueError:
    """The doubt, the first rows, and the flags of each reading. `outcomes` says what each would give."""
    rows = first_rows(text)
    lines = [f"{doubt}. It starts:", *rows] if rows else [f"{doubt}."]
    lines.append('In a config, a key goes in one table with the file\'s name: { file = "NAME", KEY = VALUE }.')
    lines.append("Add the flags of the reading that you mean:")
    for place, reading in enumerate(readings):
        evidence = f": {reading.evidence}" if reading.evidence else ""
        outcome = f" {outcomes[place]}" if outcomes else ""
        lines.append(f"  {as_advice(reading.flags)}")
        lines.append(f"      for {reading.what}{evidence}.{outcome}")
    return ValueError("\n".join(lines))


def picked(names: Sequence[str], pick: str | None, noun: str) -> int:
    """The place of the one that the user picked, by its number from 1 or by its name. A lone one needs no pick."""
    if pick is None and len(names) == 1:
        return 0
    if pick is not None and pick.isdecimal() and 1 <= int(pick) <= len(names):
        return int(pick) - 1
    if pick in names:
        return names.index(pick)

    readings = [
        Reading(f"{noun} {number}" + (f", {name!r}" if name else ""), {"pick": number})
        for number, name in enumerate(names[:10], 1)
    ]
    missing = "" if pick is None else f", and none is {pick!r}"
    raise AmbiguousError(f"it holds {len(names):,} {noun}{'s' * (len(names) != 1)}{missing}", readings)
