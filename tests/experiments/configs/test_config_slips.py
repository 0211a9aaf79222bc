import json

import numpy as np
import pandas as pd
import pytest
import yaml

import commbits
from commbits.experiments.configs.config import load
from commbits.experiments.configs.config_text import parse_assignments, read_config


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "config").write_text(text)
        return read_config(tmp_path / "config")

    return read


FORMS = ["t: {}", "t = {}", '{{"t": {}}}']


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("items", "number"),
    [
        ("[512, 1,024]", "1,024"),
        ("[512,1,024]", "1,024"),
        ("[1,000]", "1,000"),
        ("[10,000, 20,000]", "10,000"),
        ("[1,000,000]", "1,000,000"),
        ("[500, 1,500]", "1,500"),
        ("[\n  1,500,\n  2,500\n]", "1,500"),
    ],
)
def test_a_number_with_commas_is_named(read, form, items, number):
    with pytest.raises(commbits.InputError, match=f": {number} .*Write {number.replace(',', '_')} "):
        read(form.format(items))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    "items", ["[64,128,256]", "[64,128, 256]", "[ 1,2,3 ]", "[64,128,\n 512,1024]", "[0.5,100]", '["[1,024]"]']
)
def test_a_list_needs_no_spaces(read, form, items):
    assert read(form.format(items)) == {"t": json.loads(items)}


def lists_of_aliases(levels):
    lines = [f"a{level}: &a{level} [{', '.join([f'*a{level - 1}'] * 9)}]" for level in range(1, levels + 1)]
    return "\n".join(["a0: &a0 [1]", *lines, ""])


def merges_of_merges(levels):
    lines = [f"a{level}: &a{level} {{<<: [*a{level - 1}, *a{level - 1}]}}" for level in range(1, levels + 1)]
    return "\n".join(["a0: &a0 {x: 1}", *lines])


BAD = {
    "commas in a table": ("problem: {t: 1,024}", "1,024"),
    "bool": ("a: !!bool maybe", "line 1, column 4.*'maybe' is not a !!bool"),
    "float": ("a: !!float ''", "is not a !!float"),
    "int": ("a: !!int [1]", "tag !!int"),
    "map": ("a: !!map 3", "tag !!map"),
    "set": ("a: !!set {b}", "tag !!set"),
    "own tag": ("a: !include b", "tag !include"),
    "merge of a number": ("a: {<<: 3}", "merges a table"),
    "list as a key": ("a: 1\n? [b]\n: 1", "a key must be a name"),
    "aliases in a key": (lists_of_aliases(12) + "? *a12\n: 1", "limit"),
    "aliases of a long text": (f"a: &a {'x' * 10_000}\nb: [{'*a, ' * 3000}]", "limit"),
    "merges": (merges_of_merges(60), "limit"),
    "merge of itself": ("a: &a {<<: *a}", "limit"),
    "dotted key": ("a." * 100_000 + "a = 1", "line 1 is nested"),
    "quoted parts": ("# it's\n[" + '"=" . ' * 100_000 + "a]", "line 2 is nested"),
    "inline table": ('a = {s = """ " """, ' + "a." * 100_000 + "a = 1}", "nested"),
}


@pytest.mark.parametrize(("text", "message"), BAD.values(), ids=BAD)
def test_a_bad_text_is_refused(read, text, message):
    with pytest.raises(commbits.InputError, match=message):
        read(text)


def test_dots_in_text_and_comments_are_no_key(read):
    dots = "a." * 50
    assert read(f'# {dots}\na = \'{dots}\'\nb = """\n{dots}"""') == {"a": dots, "b": dots}
    assert parse_assignments([f"title={dots}"]) == {"title": dots}


@pytest.mark.parametrize("assignment", ["a." * 50_000 + "a=1", "a={" + "a." * 50_000 + "a=1}"], ids=["key", "value"])
def test_an_endless_key_is_refused_on_the_command_line(assignment):
    with pytest.raises(commbits.InputError, match="nested more than"):
        load("eai-basics", parse_assignments([assignment]))


def test_minutes_and_seconds_are_no_number(read):
    assert read("a: 1:30.0\nb: 1:30\nc: 1.5\nd: -.inf") == {"a": "1:30.0", "b": "1:30", "c": 1.5, "d": -np.inf}


def test_merges_may_have_merges(read):
    text = "a: &a {x: 1, y: 1}\ndeep: {b: &b {<<: *a, x: 2}}\nc: {<<: *b, y: 3}"
    assert read(text) == yaml.safe_load(text) and read(text)["c"] == {"x": 2, "y": 3}
    assert read(text + "\nd: {<<: [*a, *b]}")["d"] == {"x": 1, "y": 1}


@pytest.mark.parametrize(
    "sizes",
    [2 ** np.arange(4, 6), list(np.array([16, 32], np.uint8)), pd.Series([16, 32], index=[7, 3]), pd.Index([16, 32])],
)
def test_an_array_is_a_sweep_and_is_stored_as_a_list(sizes):
    config = {"problem": {"name": "eai", "t": {"sweep": sizes}}, "protocol": "send-all", "seed": np.int64(3)}
    results = commbits.run(config, trials=np.int32(2), transport="local")
    stored = json.loads(json.dumps(results.to_dict()))
    assert [point["problem"]["t"] for point in stored["points"]] == [16, 32]
    assert stored["config"]["problem"]["t"] == {"sweep": [16, 32]} and stored["config"]["trials"] == 2


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ({"sweep": np.array([])}, "non-empty list"),
        ({"sweep": np.array(16)}, "non-empty list"),
        ({"sweep": np.array([True])}, "true and false"),
        ({"sweep": np.arange(10**6)}, "limit"),
        (np.array([16, 32]), r"sweep = \[16, 32\]"),
    ],
)
def test_a_bad_array_is_explained(value, message):
    with pytest.raises(commbits.InputError, match=message):
        load({"problem": {"name": "eai", "t": value}, "protocol": "send-all"})


@pytest.mark.parametrize(
    ("file", "content", "remedy"),
    [
        ("bare.toml", "problem = index", "Put text in quotes"),
        ("mine.py", "import commbits", "name the Python file in it"),
        ("untyped.toml", 'problem = "index"\nprotocol = "slips.py:Untyped"', "`k = 3`. Give each parameter a type"),
        ("plain.toml", 'problem = "index"\nprotocol = "plain.py:Plain"', "Put `async` before its `def`"),
    ],
)
def test_a_newcomers_slip_gets_its_remedy(tmp_path, file, content, remedy):
    (tmp_path / "slips.py").write_text("import commbits\nclass Untyped(commbits.Protocol):\n    k = 3")
    (tmp_path / "plain.py").write_text(
        "import commbits\nclass Plain(commbits.Protocol):\n    def alice(self, me, x): ..."
    )
    (tmp_path / file).write_text(content)
    with pytest.raises(commbits.InputError, match=remedy):
        commbits.run(tmp_path / file)


def test_an_unknown_example_points_to_the_list():
    with pytest.raises(commbits.InputError, match=r"'zzzz'\. `commbits list examples` shows what there is\.$"):
        commbits.run("zzzz")
