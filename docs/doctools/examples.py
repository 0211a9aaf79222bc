"""Which bundled examples belong to which problem, and the names of each problem's pages."""

import re
from functools import cache
from pathlib import Path
from typing import Any

import commbits

from . import DOCS

# The page under docs/problems/ that explains a problem, where it is not named after it.
EXPLAINED_IN = {
    "ur-nfold": "ur",
    "dynamic-forest": "spanning-forest",
    "item-stream": "items",
    "blackboard-disjointness": "disjointness",
    "forehead-equality": "equality",
}


def file_name_for(problem: str) -> str:
    """`index.md` is each folder's own table of contents."""
    return "index-problem.md" if problem == "index" else f"{problem}.md"


def explanation_of(problem: str) -> Path:
    return DOCS / "problems" / file_name_for(EXPLAINED_IN.get(problem, problem))


@cache
def _listed(section: str) -> dict[str, dict[str, Any]]:
    return {entry["name"]: entry for entry in commbits.catalogue()[section]}


def text_of(example: str) -> str:
    return _listed("examples")[example]["text"]


def title_of(example: str) -> str:
    return _listed("examples")[example]["summary"]


def examples_of(problem: str) -> list[str]:
    return _listed("problems")[problem]["examples"]


def problem_of(example: str) -> str:
    return next(problem for problem in _listed("problems") if example in examples_of(problem))


def command_for(example: str) -> str:
    """An example is for `run`, unless its title names another command."""
    named = re.search(r"`commbits (eliminate|compress|information|uniformity)\b", title_of(example))
    return f"commbits {named[1] if named else 'run'} {example}"
