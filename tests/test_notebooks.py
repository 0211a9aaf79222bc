"""The notebooks show what they would show if run today, and their exercises can be failed and passed."""

import copy
import json
import re

import nbformat
import pytest

import commbits
import refresh
from support import ROOT
from wrong_answers import WRONG_ANSWERS

PATHS = sorted((ROOT / "notebooks").glob("*.ipynb"))
MOST_BYTES = 150_000
NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
# The notebook's own cells start new interpreters, as they do for a reader. The attempts after them need not.
WARM_STARTS = f"""
import sys
sys.path.append({str(ROOT / "tests")!r})
from warm_starts import CLEAN_ROOM, SMALL_CLEAN_ROOM, use_from_now_on
use_from_now_on({{CLEAN_ROOM: SMALL_CLEAN_ROOM}})
"""

each_notebook = pytest.mark.parametrize("path", PATHS, ids=lambda path: path.stem)


def read(path):
    return nbformat.read(path, as_version=4)


def tagged(notebook, tag):
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", [])]


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def printed(cell):
    return "".join(output.text for output in cell.outputs if output.get("name") == "stdout")


def text_of(output):
    """What a reader can read in an output. A plot's pixels differ from one Matplotlib to the next."""
    if output.output_type == "stream":
        return output.text
    markup = output.data.get("image/svg+xml") or output.data.get("text/html")
    if markup:
        return re.sub(r"<style.*?</style>|<[^>]*>", " ", markup, flags=re.DOTALL)
    return "plot" if "image/png" in output.data else output.data["text/plain"]


def words_and_numbers(cell):
    """Layout is left out, and 0.50 is 0.5, since libraries change how they print."""
    tokens = re.findall(rf"({NUMBER})|([^\W\d]+)", " ".join(map(text_of, cell.outputs)))
    return [word or float(number) for number, word in tokens]


def attempts(notebook, name):
    """For each exercise, a cell with a wrong answer and one with the folded solution. Each ends with the check."""
    for check, solution, wrong in zip(
        tagged(notebook, "check"), tagged(notebook, "solution"), WRONG_ANSWERS[name], strict=True
    ):
        (right,) = re.findall(r"```python\n(.*?)```", solution.source, re.DOTALL)
        yield [nbformat.v4.new_code_cell(f"{answer}\n{check.source}") for answer in (wrong, right)]


@each_notebook
@pytest.mark.manual
def test_stored_outputs_are_fresh_and_only_solutions_pass(path):
    stored, fresh = read(path), read(path)
    pairs = list(attempts(stored, path.stem))
    # The attempts come last in the same kernel, so that each notebook runs only once.
    added = [nbformat.v4.new_code_cell(WARM_STARTS), *(cell for pair in pairs for cell in pair)]
    fresh.cells += added
    refresh.execute(fresh)
    # A slider catches its function's errors, and keeps its outputs in the notebook's metadata.
    assert '"output_type": "error"' not in json.dumps(fresh.metadata)
    refresh.tidy(fresh)

    for old, new in zip(code_cells(stored), code_cells(fresh)[: -len(added)], strict=True):
        assert words_and_numbers(old) == words_and_numbers(new), f"Run `make notebooks`, and reread:\n{old.source}"

    for blank, (wrong, right) in zip(tagged(fresh, "check"), pairs, strict=True):
        assert printed(blank).startswith("Not yet. The answer is still blank.\nHint: ")
        # A wrong answer must be refused for what it does, and not because it fails to run.
        assert re.match(r"Not yet\. (?!The answer is still blank|Running your answer)", printed(wrong)), printed(wrong)
        assert printed(right).startswith("Correct. "), printed(right)


def test_the_comparison_sees_a_changed_figure_but_not_a_changed_layout():
    def shown(html):
        output = nbformat.v4.new_output("display_data", {"text/html": html})
        return words_and_numbers(nbformat.v4.new_code_cell(outputs=[output]))

    stored = shown("<td>success</td><td>0.75</td>")
    assert stored == shown('<style>td { margin: 0 }</style><th class="a1">success</th>\n<td>0.750</td>')
    assert stored != shown("<td>success</td><td>0.751</td>")
    assert stored != shown("<td>failure</td><td>0.75</td>")


@each_notebook
def test_a_notebook_is_stored_small_and_tidy_with_a_picture(path):
    notebook, text = read(path), path.read_text("utf-8")
    nbformat.validate(notebook)
    tidied = copy.deepcopy(notebook)
    refresh.tidy(tidied)
    assert tidied == notebook, "Run `make notebooks`."
    assert '"image/png"' in text and path.stat().st_size < MOST_BYTES

    outputs = " ".join(text_of(output) for cell in code_cells(notebook) for output in cell.outputs)
    assert not re.search(r"/\w+/\w+|ipykernel|\bpid\b", outputs)


@each_notebook
def test_each_exercise_has_an_answer_a_check_and_a_folded_solution(path):
    notebook = read(path)
    tags = [tag for cell in notebook.cells for tag in cell.metadata.get("tags", [])]
    assert tags in [["answer", "check", "solution"] * count for count in (3, 4, 5)]
    for cell in tagged(notebook, "solution"):
        assert cell.source.startswith("<details>") and cell.source.endswith("</details>")


@each_notebook
def test_a_notebook_uses_only_the_public_api(path):
    text = "\n".join(cell.source for cell in read(path).cells)
    names = re.findall(r"\bcommbits\.(\w+)", text)
    for imported in re.findall(r"from commbits import (.*)", text):
        names += imported.split(", ")
    assert names and set(names) <= set(commbits.__all__)


@each_notebook
def test_every_link_in_a_notebook_leads_somewhere(path):
    text = "\n".join(cell.source for cell in read(path).cells if cell.cell_type == "markdown")
    links = re.findall(r"\]\(([^)#]+\.(?:md|ipynb))#?([^)]*)\)", text)
    assert links
    for file, anchor in links:
        headings = re.findall(r"^#+ (.*)", (path.parent / file).read_text("utf-8"), re.MULTILINE)
        assert not anchor or anchor in [heading.lower().replace(" ", "-") for heading in headings], f"{file}#{anchor}"
