"""The errors that reach users, and the wording they share."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """A config, a file or an argument cannot be used. Nothing was run.

    It is a `ValueError`.

    Examples
    --------
    >>> import commbits
    >>> try:
    ...     commbits.run({"problem": "equalty", "protocol": "send-all"})
    ... except commbits.InputError as error:
    ...     print(error)
    problem.name: there is no problem 'equalty'. Did you mean 'equality'?
    """


class RunError(RuntimeError):
    """A run that had started could not go on.

    For example, a problem could not draw its inputs, a player's process died, or the timeout ran out. It is a
    `RuntimeError`, and the base of `ProtocolError`.

    Examples
    --------
    >>> import commbits
    >>> class Unfinished(commbits.Equality):
    ...     def draw(self, coins):
    ...         raise NotImplementedError("no inputs yet")
    >>> try:
    ...     commbits.run({"problem": Unfinished(), "protocol": "send-all"}, trials=1, transport="local")
    ... except commbits.RunError as error:
    ...     print(str(error).splitlines()[0])
    The inputs of trial 0 could not be drawn: NotImplementedError: no inputs yet
    """


class ProtocolError(RunError):
    """A player's code raised an exception, broke a rule of the model or got stuck.

    It is also raised when the judge refuses the form of an output. The message names the trial and the player.
    It is a `RunError`.

    Examples
    --------
    >>> import commbits
    >>> class Silent(commbits.Protocol):
    ...     async def alice(self, me, x):
    ...         pass
    ...     async def bob(self, me, y):
    ...         return (await me.recv("alice")).bit()
    >>> problem = commbits.Equality(distribution="hard")
    >>> try:
    ...     commbits.run({"problem": problem, "protocol": Silent()}, trials=1, transport="local")
    ... except commbits.ProtocolError as error:
    ...     print(str(error).splitlines()[0])
    Trial 0, bob: deadlock: waits for alice, who sends no more
    """


class SurroundingsError(RunError):
    """The fault is the problem's, the disk's or the cluster's. No protocol is to blame, so no run keeps going."""


def suggest(word: object, choices: Iterable[str], listed_by: str = "") -> str:
    """A sentence that names the nearest choice, or else lists them all, or the command `listed_by` that does."""
    options = sorted(choices)
    if not options:
        return "It takes none."

    nearest = difflib.get_close_matches(str(word).lower(), options, n=1)
    if nearest:
        return f"Did you mean {nearest[0]!r}?"
    if listed_by:
        return f"`{listed_by}` shows what there is."
    return f"Choose from: {', '.join(options)}."
