"""The errors that reach users, and the wording they share."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """A config, a file or an argument cannot be used. Nothing was run."""


class RunError(RuntimeError):
    """A run that had started could not go on."""


class ProtocolError(RunError):
    """A player's code raised an exception, broke a rule of the model or got stuck."""


def suggest(word: object, choices: Iterable[str]) -> str:
    """A sentence that names the nearest choice, or else lists them all."""
    options = sorted(choices)
    if not options:
        return "It takes none."
    nearest = difflib.get_close_matches(str(word).lower(), options, n=1)
    return f"Did you mean {nearest[0]!r}?" if nearest else f"Choose from: {', '.join(options)}."
