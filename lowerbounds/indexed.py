"""Bounds for the indexed problem."""

import math

from ..problems.indexed import Indexed
from .common.bound import Bound, Conduct
from .common.elimination import LEMMA_SOURCE, bits_needed, messages_from_alice_on, takes_turns
from .silence import silent_success


def bounds(problem: Indexed, conduct: Conduct) -> list[Bound]:
    """What r messages must cost at r levels, when Alice speaks first.

    Source: the round-elimination lemma of Miltersen, Nisan, Safra and Wigderson. `docs/proofs/round-elimination.md`
    has the proof.
    """
    k = problem.k
    if not k:
        return []
    stated = silent_success(problem.of)
    applies = stated is not None and takes_turns(conduct) and messages_from_alice_on(conduct) <= len(k)

    if stated is None:
        silent = 1.0  # which makes both bounds 0
        about_silence = "It is not known, so the bound is withheld. State it in a method `silent_success` of `of`."
    else:
        silent = stated
        about_silence = f"Here p₀ = {silent:.4g}."
    about_silence = f"The number p₀ is the best success at level 0 with no messages. {about_silence}"

    return [
        Bound(
            "indexed-rounds",
            "proved",
            lambda success: bits_needed(success - silent, sum(1 / parts for parts in k)),
            "At r levels, take a protocol of at most r messages, Alice first. The greatest lengths of its messages "
            "add up to at least 2(success − p₀)²/(ln 2·Σ 1/k) bits, where k runs over the levels' numbers of parts. "
            + about_silence,
            measure="round_bits",
            applies=applies,
            source=LEMMA_SOURCE,
        ),
        Bound(
            "indexed-longest-run",
            "proved",
            lambda success: bits_needed(success - silent, sum(1 / math.sqrt(parts) for parts in k) ** 2),
            "At r levels, take a protocol of at most r messages, Alice first. Some run of it sends at least "
            "2(success − p₀)²/(ln 2·(Σ 1/√k)²) bits, where k runs over the levels' numbers of parts. " + about_silence,
            applies=applies,
            source=LEMMA_SOURCE,
        ),
    ]
