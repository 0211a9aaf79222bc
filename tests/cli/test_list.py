import pytest

import commbits
from support import cli, cli_json

MINE = '''
from commbits import Protocol

class Mine(Protocol):
    """Bob guesses.

    The first
    paragraph.

    The second has a list:
    - one
    - two

    Source: a lecture.
    """

    problem = "eai"
    tries: int = 3

class Other:
    pass
'''


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my.py").write_text(MINE)


def test_the_overview_is_short_and_its_hints_lead_to_every_entry():
    lines = cli("list").stdout.splitlines()
    assert len(lines) <= 48 and max(map(len, lines)) <= 80

    for problem in commbits.catalogue()["problems"]:
        assert any(line.split(maxsplit=1) == [problem["name"], problem["gist"]] for line in lines)

    hints = [line.split()[2] for line in lines if line.startswith("commbits list ")]
    everything = cli("list", "--all").stdout.split()
    for section, entries in commbits.catalogue().items():
        hint = section.replace("_", "-")
        assert hint in hints
        assert {entry["name"] for entry in entries} <= set(cli("list", hint).stdout.split()) & set(everything)


def test_json_still_has_the_whole_catalogue():
    assert cli_json("list") == commbits.catalogue()


def test_a_problem_names_its_examples_even_where_the_problem_is_swept():
    problems = {entry["name"]: entry["examples"] for entry in commbits.catalogue()["problems"]}
    assert "eai-basics" in problems["eai"] and "eai-basics" not in problems["index"]
    assert set().union(*problems.values()) == {entry["name"] for entry in commbits.catalogue()["examples"]}
    assert "eai-basics" in cli("list", "eai").stdout


def test_a_problems_protocols_are_shown_in_full_on_request():
    assert "power of two" in cli("list", "eai", "--all").stdout
    assert "power of two" not in cli("list", "eai").stdout


def test_a_users_class_keeps_its_paragraphs_and_its_source():
    shown = cli("list", "my.py:Mine").stdout
    assert shown.startswith(
        "my.py:Mine: Protocol for eai\nBob guesses.\n\nThe first paragraph.\n\n"
        "The second has a list:\n- one\n- two\n\nSource: a lecture.\n"
    )
    assert shown.splitlines()[-1].split() == ["tries", "3"]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("my.py:Mien", "Choose from: Mine, Other"),
        ("my.py:Other", "extends Problem, Protocol or Algorithm"),
        ("my.py", "name both a file and a class"),
        ("gone.py:Mine", "there is no file"),
        ("exmples", "Did you mean 'examples'"),
    ],
)
def test_what_cannot_be_listed_gets_one_message(name, message):
    result = cli("list", name)
    assert (result.exit_code, result.stdout) == (2, "") and message in result.stderr
