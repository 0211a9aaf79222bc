import csv
import gc
import gzip
import io
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
import pandas
import pytest
from hypothesis import given, strategies as st

from commbits import Coins, InputError
from commbits.experiments.configs.builder import Builder
from commbits.streaming.sources import given as given_items
from support import measure, plausible


def problem_on(items, folder=Path(), **parameters):
    return Builder(folder).problem({"name": "item-stream", "items": items, **parameters})


def updates_of(problem, seed=0):
    instance = problem.draw(Coins.seeded(seed))
    updates = [update for part in (instance.crowd or instance.inputs.values()) for update in part.updates()]
    counts = Counter()
    for item, weight in updates:
        counts[item] += weight
    assert instance.truth == {item: count for item, count in counts.items() if count}
    return updates


def read(folder, content, name="items.txt", task="moment", **options):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return updates_of(problem_on({"file": name, **options}, folder, task=task))


cells = st.text(' ab,;|"\n\té日', min_size=1, max_size=6).filter(lambda cell: cell == cell.strip())


@given(
    st.lists(st.tuples(cells, cells, st.integers(1, 99)), min_size=1, max_size=8),
    st.sampled_from(",;\t|"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.sampled_from(["", "Export of who came\r\n\r\n", "sep=;\n"]),
    st.booleans(),
)
def test_a_column_is_read_as_the_csv_module_wrote_it(rows, separator, encoding, title, is_packed):
    csv.writer(text := io.StringIO(), delimiter=separator).writerows([("note", "Who", "times"), *rows])
    content = (title + text.getvalue()).encode(encoding)
    with tempfile.TemporaryDirectory() as folder:
        found = read(Path(folder), gzip.compress(content) if is_packed else content, column="who", weights="times")
    assert found == [(who, times) for _, who, times in rows]


@pytest.mark.parametrize(
    ("content", "options", "items"),
    [
        (" to \r\n\r\nbe\rto\x1a", {}, ["to", "be", "to"]),
        ("café\n".encode("cp1252") + "café\n".encode(), {}, ["café", "café"]),
        ("7\n007\n", {}, ["7", "007"]),
        ("a,b\nc,d\n", {"lines": True}, ["a,b", "c,d"]),
        ("a b\nc d\n", {"column": 2, "header": False}, ["b", "d"]),
        ("a;b\nc;d\n", {"column": 2, "header": True}, ["d"]),
        ("id,who\n1,x\n2,\nid,who\n3,y\n", {"column": "who"}, ["x", "y"]),
        ("who\nSmith, Ann\n", {"column": "who"}, ["Smith, Ann"]),
        ("ms\n1.5\n-2e1\n", {"task": "median", "header": True}, [1.5, -20.0]),
        ("1,5\n2,25\n", {"task": "median", "decimal": "comma"}, [1.5, 2.25]),
    ],
)
def test_ordinary_files_are_read(tmp_path, content, options, items):
    assert read(tmp_path, content, **options) == [(item, 1) for item in items]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("\n \n", {}, "holds no items"),
        ("who,when\nann,1\n", {}, "seems to be a table.*lines = true"),
        ("who\nann\n", {"name": "one.csv"}, "seems to be a table"),
        ("who,when\nann,1\n", {"column": "woh"}, "Did you mean 'who'"),
        ("who,when\nann,1\n", {"column": 1}, "header = true or false"),
        ("who,when\nann,1\n", {"column": 3, "header": True}, "no column 3"),
        ("a,b;c\nd,e;f\n", {"column": 1, "header": False}, 'separator = "semicolon" or "comma"'),
        ("who,who\nann,bob\n", {"column": "who"}, "2 columns are named"),
        ("id,who\n1,ann\n2,Smith, Bob\n", {"column": "who"}, "line 3.*3 fields"),
        ('id,who\n1,"ann\n2,bob\n', {"column": "who"}, "quotation mark"),
        ("id,who\n1,ann\n2,#N/A\n", {"column": "who"}, "line 3: #N/A"),
        ("who,n\nann,1.5\n", {"column": "who", "weights": "n"}, "line 2: a weight"),
        ("who,n\nann,1.000\n", {"column": "who", "weights": "n"}, "line 2: a weight"),
        (f"who,n\nann,{2**62}\n", {"column": "who", "weights": "n"}, "limit of 2"),
        ("who,n\nann,1\nann,-1\n", {"column": "who", "weights": "n"}, "cancel"),
        ("x,n\n5,1\n5,-2\n", {"column": "x", "weights": "n", "task": "median"}, "line 3: this deletes more"),
        ("1\nnan\n", {"task": "median"}, "line 2: a median needs"),
        ("1,5\n1.234,5\n", {"task": "median", "decimal": "comma"}, "line 2: a median needs"),
        (gzip.compress(b"a\n" * 999, mtime=0)[:-9], {}, "cut off"),
        (b"PK\x03\x04", {}, "spreadsheet"),
        (b"\x89PNG\0\0\0\1\2\3", {}, "not text"),
        ("a" * 70_000, {}, "line 1 is over the limit"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_cannot_be_read_for_certain_is_refused(tmp_path, content, options, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content, **options)


def test_each_player_gets_a_file_of_its_own_part_of_a_long_stream(tmp_path, monkeypatch):
    monkeypatch.setattr(given_items, "_MOST_BYTES_IN_MEMORY", 0)
    words = [f"w{number % 700}" for number in range(40_000)]
    (path := tmp_path / "long.txt").write_text("\n".join(words))
    problem = problem_on(path, players=3)
    assert updates_of(problem) == [(word, 1) for word in words]

    files = [part.packed for part in problem.draw(Coins.seeded(0)).crowd]
    assert sorted(files[0].parent.iterdir()) == files
    point = measure({"name": "item-stream", "items": str(path), "players": 3}, "stream", trials=1, transport="zmq")
    assert point.metrics["estimate"].max == 700

    del problem
    given_items._read_once.cache_clear()
    gc.collect()
    assert not files[0].parent.exists()


@pytest.mark.parametrize(
    ("values", "items"),
    [
        (np.array([3, 1], np.uint8), [3, 1]),
        (pandas.Series(["a", "b"]), ["a", "b"]),
        ([-1, -1.0, 0.5], ["-1", "-1", "0.5"]),
    ],
)
def test_items_may_be_given_in_python(values, items):
    assert updates_of(problem_on(values)) == [(item, 1) for item in items]


@pytest.mark.parametrize(
    "values", [[], ["a", 1], pandas.Series([1.0, None]), 5, np.eye(2), [10**400], pandas.DataFrame({"a": [1]})]
)
def test_other_objects_are_refused(values):
    with pytest.raises(InputError, match=r"problem\.items"):
        problem_on(values)


def test_zipf_has_its_law_and_deletes_only_what_is_there():
    items = {"generator": "zipf", "length": 20_000, "universe": 4, "exponent": 1, "most_weight": 3, "deletions": 5000}
    updates = updates_of(problem_on(items))
    inserted = Counter(item for item, weight in updates if weight > 0)
    assert all(plausible(inserted[item], 20_000, 12 / 25 / (item + 1)) for item in range(4))

    present = Counter()
    for item, weight in updates:
        present[item, abs(weight)] += np.sign(weight)
        assert present[item, abs(weight)] >= 0
    assert present.total() == 15_000 and {weight for _, weight in present} == {1, 2, 3}


@pytest.mark.parametrize(
    ("content", "column", "note"),
    [
        ("who,n\nann,1\nbob,2\nTotal,3\n\n", "n", "Counted the last row, on line 4. If it is a total, remove it."),
        ("who,n\nann,1\nbob,2\ncy,3\n", "bob", "Skipped 2 lines above the header, which is line 3."),
        (",\nwho,n\ntotal,1\nbob,2\n", "who", "distinct items."),
    ],
)
def test_a_doubtful_row_gets_a_note(tmp_path, caplog, content, column, note):
    with caplog.at_level("INFO", "commbits"):
        read(tmp_path, content, column=column)
    assert caplog.messages[-1].endswith(note)


def test_a_short_file_leaves_nothing_on_disk_for_a_killed_run_to_strand(tmp_path, monkeypatch):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    assert read(tmp_path, "a\nb\n") == [("a", 1), ("b", 1)] and not any(scratch.iterdir())
