"""Everything that the manual shows must run, and give what it is shown to give."""

import os
import re
import shutil
import subprocess
import sysconfig

import pytest

import commbits
from commbits.experiments.configs import catalogue
from commbits.reports.figures.plotting import files_of
from commbits.reports.findings import question_and_answer
from doctools import DOCS, examples, gallery
from doctools.blocks import blocks_of, commands_of
from doctools.follow import outdated_in, with_few_trials
from doctools.terminal import SURROUNDINGS, Terminal
from support import ROOT

CONTRIBUTING = ROOT / "CONTRIBUTING.md"
PAGES = sorted([*ROOT.glob("*.md"), *DOCS.rglob("*.md")])
# Each has a test of its own. The examples of api.md are the docstrings', which test_public_api.py runs.
TESTED_APART = {CONTRIBUTING, DOCS / "reference" / "api.md", *gallery.FOLDER.glob("*.md")}
# The whole gallery takes many minutes. These are quick, so their shown output is compared.
RUN_IN_FULL = ["eai-basics", "eliminate-majority", "information-eai", "items-zipf", "optimal-tree"]
SMALLER = {
    "deletions-sweep": {"problem.graph.n": 200},
    "forest-sketch": {"problem.graph.n": {"sweep": [64, 128]}},
    "matching-few-pass": {"problem.graph.sizes": 3, "problem.deletions": 20},
    "hidden-matching-search": {"problem.n": {"sweep": [16, 64]}},
}


def text_of(page):
    return page.read_text("utf-8")


def name_of(page):
    return page.relative_to(ROOT).with_suffix("").as_posix().removeprefix("docs/")


def copy_of_the_repository(folder):
    ignored = shutil.ignore_patterns(".*", "__pycache__", "build", "docs", "*.egg-info")
    return shutil.copytree(ROOT, folder / "commbits", ignore=ignored)


@pytest.mark.parametrize("example", catalogue.examples())
def test_every_example_runs_and_draws(example):
    results = commbits.run(example, trials=1, transport="local", overrides=SMALLER.get(example))
    figures = results.figures()
    assert results.points and not results.violated and figures
    for name, figure in figures.items():
        assert "The problem is " in figure.get_label()
        assert all(content.isascii() for content in files_of(figure, name, ["tex"]).values())
    assert question_and_answer(results)[1].startswith("In this run, ")


@pytest.mark.parametrize("page", [page for page in PAGES if page not in TESTED_APART], ids=name_of)
@pytest.mark.manual
def test_every_block_runs_and_gives_what_is_shown(page):
    outdated = {command.text: output for command, output in outdated_in(text_of(page))}
    assert not outdated, f"Run `make outputs PAGES={page.relative_to(ROOT)}`, and reread the page."


def test_following_a_page_finds_a_wrong_output():
    ((command, output),) = outdated_in("```console\n$ echo 2\n2\n$ echo 3\n4\n```")
    assert (command.text, output) == ("echo 3", ["3"])


@pytest.mark.parametrize(
    ("page", "complaint"),
    [
        ("```console\n$ commbits list nothing\n```", "exited with 2"),
        ("```console\n$ false | head -n 1\n```", "exited with 1"),
        ("```console\n$ true  # exits with 2\n```", "exited with 0"),
        ("```pycon\n>>> 1 + 1\n3\n```", "Expected"),
        ("```toml\ntrials = 5\n```", "exited with 2"),
        ("```bash\nls\n```", "Nothing would run"),
        ("`unused.py`\n\n```python\n1 / 0\n```", "No other block uses"),
        ("`a.py`\n\n```python\n1 / 0\n```\n```console\n$ echo work/*\n```\n```text\na.py\n```", "No other block uses"),
    ],
)
def test_following_a_page_refuses_a_block_that_fails_or_is_never_run(page, complaint):
    with pytest.raises(AssertionError, match=complaint):
        outdated_in(page)


@pytest.mark.manual
def test_each_theorems_command_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = "run|bound|eliminate|compress|information|rs|skeleton|cover|lemmas|factors|uniformity"
    commands = re.findall(rf"`((?:{names})\b[^`]*)`", text_of(DOCS / "reference" / "theorems.md"))
    assert len(commands) > 40
    for command in dict.fromkeys(commands):
        if command.removeprefix("run ") not in catalogue.examples():  # the first test runs those
            Terminal().type(with_few_trials(f"commbits {command}"))


@pytest.mark.parametrize("example", catalogue.examples())
@pytest.mark.manual
def test_the_gallery_shows_each_example_as_it_is(example, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = blocks_of(text_of(gallery.page_of(examples.problem_of(example))))
    texts = [block.text for block in blocks]
    remedy = f"Run `make gallery EXAMPLES={example}`."
    assert examples.text_of(example) in texts, remedy

    (shown,) = commands_of(blocks[texts.index(examples.text_of(example)) + 1])
    assert shown.text == examples.command_for(example) and shown.output, remedy
    if example in RUN_IN_FULL:
        assert Terminal().type(shown.text) == shown.output, "Run `make gallery`."
    elif not shown.text.startswith("commbits run "):  # the first test runs those
        Terminal().type(with_few_trials(shown.text))


def test_ci_runs_each_set_up_command_outside_the_tutorial():
    script = text_of(ROOT / ".ci" / "run")
    blocks = [block for page in PAGES if page.name != "tutorial.md" for block in blocks_of(text_of(page))]
    lines = [line for block in blocks if block.language == "sh" for line in block.text.splitlines()]
    assert lines
    for line in lines:
        command = line.partition("#")[0].strip()
        assert command in script.splitlines(), command


@pytest.mark.manual
def test_the_tutorial_installs_commbits(tmp_path):
    (set_up,) = [block.text for block in blocks_of(text_of(DOCS / "tutorial.md")) if block.language == "sh"]
    # To need no network, the new environment borrows this one's libraries. For pip, 0 turns build isolation off.
    offline = {"PYTHONPATH": sysconfig.get_path("purelib"), "PIP_NO_DEPS": "1", "PIP_NO_BUILD_ISOLATION": "0"}
    copy = copy_of_the_repository(tmp_path)
    script = f"{set_up}\ncommbits --version\npython -c 'import commbits; print(commbits.__file__)'"
    output = subprocess.check_output(["bash", "-ec", script], cwd=copy, env=os.environ | SURROUNDINGS | offline)
    version, location = output.decode().splitlines()[-2:]
    assert version == f"commbits {commbits.__version__}" and location.startswith(str(copy / ".venv"))


@pytest.mark.manual
def test_the_walk_in_contributing_adds_a_problem(tmp_path):
    copy, blocks = copy_of_the_repository(tmp_path), blocks_of(text_of(CONTRIBUTING))
    for block in blocks:
        if block.file_name:
            (copy / block.file_name).write_text(block.text, "utf-8")
    (entry,) = re.findall(r"PROBLEMS = \{\n(.*?)    # \.\.\.", text_of(CONTRIBUTING), re.DOTALL)
    listed = copy / "experiments" / "configs" / "catalogue.py"
    listed.write_text(text_of(listed).replace("PROBLEMS = {\n", "PROBLEMS = {\n" + entry), "utf-8")

    (trying,) = [block for block in blocks if block.language == "console"]
    script = "\n".join(command.text for command in commands_of(trying))
    in_the_copy = os.environ | SURROUNDINGS | {"PYTHONPATH": str(tmp_path)}
    assert "counting" in subprocess.check_output(["bash", "-ec", script], cwd=copy, env=in_the_copy, text=True)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_every_link_leads_somewhere(page):
    """By GitHub's rules for anchors. `make docs` checks the same links on the site."""
    prose = re.sub(r"```.*?```|`[^`]*`|\$[^$\n]*\$", "", text_of(page), flags=re.DOTALL)
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / (file or page.name)
        assert target.is_file(), file
        if anchor:
            headings = re.findall("^#+ (.*)", text_of(target), re.MULTILINE)
            anchors = [re.sub(r"[^\w -]", "", heading).strip().lower().replace(" ", "-") for heading in headings]
            assert anchor in anchors, f"{file}#{anchor}"


def test_the_source_names_only_pages_that_exist():
    folders = [path.parent for path in ROOT.glob("*/__init__.py")]
    source = "".join(text_of(path) for folder in folders for path in folder.rglob("*.py"))
    named = set(re.findall(r"docs/[\w/-]+\.md", source))
    assert named and not [name for name in named if not (ROOT / name).exists()]


@pytest.mark.parametrize("problem", catalogue.PROBLEMS)
def test_each_problem_is_explained_with_a_picture_and_an_example(problem):
    page = text_of(examples.explanation_of(problem))
    headings = re.findall("^## (.*)", page, re.MULTILINE)
    assert {"The game", "A tiny example", "Why it matters", "Bounds", "Sources"} <= set(headings)
    assert re.search("protocols|algorithms", " ".join(headings), re.IGNORECASE)
    assert f"catalogue/{examples.file_name_for(problem)}" in page
    assert re.search(r"!\[[^\]]+\]\(\.\./pictures/[\w-]+\.svg\)", page)
