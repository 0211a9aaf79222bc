"""Which bundled examples belong to which problem, and the names of each problem's pages."""

import re
import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from commbits.experiments.configs import catalogue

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


def text_of(example: str) -> str:
    return catalogue.examples()[example].read_text("utf-8")


@cache
def config_of(example: str) -> dict[str, Any]:
    return tomllib.loads(text_of(example))


def problem_of(example: str) -> str:
    problem = config_of(example)["problem"]
    if isinstance(problem, dict) and "sweep" in problem:
        problem = problem["sweep"][0]
    return problem if isinstance(problem, str) else problem["name"]


def examples_of(problem: str) -> list[str]:
    return [example for example in catalogue.examples() if problem_of(example) == problem]


def command_for(example: str) -> str:
    """An example is for `run`, unless its title names another command."""
    named = re.search(r"`commbits (eliminate|compress|information|uniformity)\b", config_of(example)["title"])
    return f"commbits {named[1] if named else 'run'} {example}"
