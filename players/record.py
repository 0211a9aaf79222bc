"""A read-only set of named values."""

from typing import Any, NoReturn


class Record:
    """A read-only group of named values, which you read as attributes.

    It is the type of `me.known`, and of a player's input that has several parts.

    Parameters
    ----------
    **values
        The values, by name.

    Raises
    ------
    AttributeError
        On reading a name that it lacks, or on setting any.

    Examples
    --------
    >>> from commbits import Record
    >>> known = Record(n=8, k=3)
    >>> known.n
    8
    >>> known.m
    Traceback (most recent call last):
    AttributeError: there is no 'm' here, only: n, k
    """

    def __init__(self, **values: Any) -> None:
        self.__dict__.update(values)

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"there is no {name!r} here, only: {', '.join(vars(self)) or 'nothing'}")

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"cannot set {name!r}: a Record is read-only")

    def __repr__(self) -> str:
        arguments = ", ".join(f"{name}={value!r}" for name, value in vars(self).items())
        return f"Record({arguments})"
