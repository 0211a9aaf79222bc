"""Everything that the manual shows must run."""

import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest

import commbits
from commbits.experiments.configs import catalogue
from commbits.reports.figures.plotting import files_of
from commbits.reports.findings import question_and_answer
from support import ROOT, cli, shell

PAGES = sorted([ROOT / "README.md", ROOT / "CHANGELOG.md", *(ROOT / "docs").rglob("*.md")])
CONTRIBUTING = ROOT / "CONTRIBUTING.md"
SMALLER = {
    "deletions-sweep": {"problem.graph.n": 200},
    "forest-sketch": {"problem.graph.n": {"sweep": [64, 128]}},
    "matching-few-pass": {"problem.graph.sizes": 3, "problem.deletions": 20},
    "hidden-matching-search": {"problem.n": {"sweep": [16, 64]}},
}


def commands(page):
    if page.name == "theorems.md":
        names = "run|bound|eliminate|compress|information|rs|skeleton|cover|lemmas|factors|uniformity"
        return list(dict.fromkeys(re.findall(rf"`((?:{names})\b[^`]*)`", page.read_text())))
    return re.findall(r"^\$ commbits (.*)", page.read_text(), re.MULTILINE)


@pytest.mark.parametrize("example", catalogue.examples())
def test_every_example_runs_and_draws(example):
    results = commbits.run(example, trials=1, transport="local", overrides=SMALLER.get(example))
    figures = results.figures()
    assert results.points and not results.violated and figures
    for name, figure in figures.items():
        assert "The problem is " in figure.get_label()
        assert all(content.isascii() for content in files_of(figure, name, ["tex"]).values())
    assert question_and_answer(results)[1].startswith("In this run, ")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
@pytest.mark.slow
def test_every_command_and_python_block_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for command in commands(page):
        words = shlex.split(command)
        if len(words) == 2 and words[0] == "run" and words[1] in catalogue.examples():
            continue  # the test above has run it
        few = ["--trials", 3] * (words[0] in ("run", "eliminate", "compress", "uniformity"))
        result = cli(*words, *few)
        assert result.exit_code == 0, f"{command}: {result.stderr}"
    for block in re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL):
        exec(block, {"__name__": "__main__"})


@pytest.mark.parametrize("page", [*PAGES, CONTRIBUTING], ids=lambda page: page.stem)
def test_every_link_leads_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        text = (page.parent / (file or page.name)).read_text()
        headings = [
            re.sub(r"[^\w -]", "", line).strip().lower().replace(" ", "-")
            for line in re.findall("^#+ (.*)", text, re.M)
        ]
        assert not anchor or anchor in headings, f"{file}#{anchor}"


@pytest.mark.slow
def test_the_walk_in_contributing_adds_a_problem(tmp_path):
    copy, text = tmp_path / "commbits", CONTRIBUTING.read_text()
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__", "build", "docs"))
    files = re.findall(r"^`(\S+)`\n\n```\w+\n(.*?)```", text, re.MULTILINE | re.DOTALL)
    for name, content in files:
        (copy / name).write_text(content)
    (entry,) = re.findall(r"PROBLEMS = \{\n(.*?)    # \.\.\.", text, re.DOTALL)
    listed = copy / "experiments" / "configs" / "catalogue.py"
    listed.write_text(listed.read_text().replace("PROBLEMS = {\n", "PROBLEMS = {\n" + entry))
    in_the_copy = {"cwd": copy, "env": {**os.environ, "PYTHONPATH": str(tmp_path)}}
    subprocess.run([sys.executable, "-P", "-m", "pytest", "-q", files[-1][0]], check=True, **in_the_copy)
    assert "counting" in shell("run", "sum", "--trials", 20, **in_the_copy).stdout
