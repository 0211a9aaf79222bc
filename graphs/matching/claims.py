"""A paper's claim, checked on one graph."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Check:
    """One claim, and whether it was found to hold.

    Attributes
    ----------
    result : str
        Its number in the paper, such as "Lemma 68".
    claim : str
        What was checked, in words and figures.
    holds : bool
        Whether it is true of this graph.
    """

    result: str
    claim: str
    holds: bool
