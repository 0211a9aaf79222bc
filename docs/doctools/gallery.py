"""Run the bundled examples in full, and write the gallery's pages. Name examples to redo only their pages."""

import contextlib
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from commbits.experiments.configs import catalogue

from . import DOCS
from .examples import command_for, examples_of, explanation_of, file_name_for, problem_of, text_of, title_of
from .markdown import document, fenced, link, prose
from .pictures import keep
from .terminal import Terminal

FOLDER = DOCS / "gallery"
# The gallery shows one figure of a report: the first of these that it has.
FIGURES = ("growth", "search", "trade-off", "parameter", "passes", "sizes")


def page_of(problem: str) -> Path:
    return FOLDER / file_name_for(problem)


def write_page(problem: str) -> None:
    page = page_of(problem)
    parts = [
        f"# Examples for `{problem}`",
        f"{link(explanation_of(problem), page, 'Its explanation')} describes the problem and its bounds.\n"
        "`commbits new NAME` writes a copy of any example, for you to edit.",
    ]
    for example in examples_of(problem):
        parts += _section(example, page)
    page.write_text(document(parts, "make gallery"), "utf-8")


def _section(example: str, page: Path) -> Iterator[str]:
    command, title = command_for(example), title_of(example)
    print(command, file=sys.stderr)
    has_a_report = command.startswith("commbits run ")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        output = Terminal().type(f"{command} --out results" if has_a_report else command)
        if has_a_report:
            _keep_a_figure(Path("results"), FOLDER / "figures" / f"{example}.png")

    yield f"## {example}"
    yield prose(title.removesuffix(".") + ".", page)
    if has_a_report:
        yield f"![A figure from the report of {example}](figures/{example}.png)"
    yield fenced("toml", text_of(example))
    yield fenced("console", "\n".join([f"$ {command}", *output]))


def _keep_a_figure(results: Path, target: Path) -> None:
    first = next(path for kind in FIGURES for path in results.rglob(f"{kind}-1.png"))
    target.parent.mkdir(exist_ok=True)
    keep(first, target)


if __name__ == "__main__":
    for name in dict.fromkeys(map(problem_of, sys.argv[1:] or catalogue.examples())):
        write_page(name)
