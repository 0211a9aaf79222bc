import os
import re
import subprocess

import pytest
from hypothesis import given, settings, strategies as st

from commbits.reports.grids import Grid
from commbits.reports.terminal.table_layout import lay_out
from commbits.reports.terminal.wrapping import wrap
from support import cli, command

QUICKLY = ["--trials", 3, "--transport", "local"]
INTERVAL = re.compile(r"[\d,.]+ \([\d,.]+–[\d,.]+\)|[\d.]+ to [\d.]+")


def pieces(output):
    """Each name, number and interval, wherever it stands and whatever punctuation is around it."""
    return set(re.findall(r"\w[\w.,/-]*\w|\w", output)) | set(INTERVAL.findall(output))


@pytest.mark.parametrize(
    "arguments",
    [
        ["run", "items-heavy-hitters", *QUICKLY],
        ["run", "ahm-via-matching", *QUICKLY],
        ["run", "equality", *QUICKLY],
        ["eliminate", "eliminate-pointers", *QUICKLY],
        ["bound", "ur"],
        ["exact", "equality", "n=2"],
        ["list", "examples"],
    ],
    ids=lambda arguments: " ".join(arguments[:2]),
)
def test_a_narrow_output_has_every_name_and_number_of_a_wide_one(arguments, monkeypatch):
    def shown(width):
        monkeypatch.setenv("COLUMNS", str(width))
        return cli(*arguments).stdout

    wide = pieces(shown(1000))
    assert len(wide) > 30
    for width in (60, 80):
        narrow = shown(width)
        assert wide - pieces(narrow) <= {"protocol", "kind"}  # headers, which a row's own heading can do without
        assert all(len(line) <= width and line == line.rstrip() for line in narrow.splitlines())


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_real_terminal_gives_its_width():
    import pty
    import termios

    reader, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 60))
    environment = {name: value for name, value in os.environ.items() if name != "COLUMNS"} | {"TERM": "dumb"}
    subprocess.run(command("bound", "eai"), stdout=terminal, env=environment, check=True, timeout=120)
    lines = os.read(reader, 10_000).decode().splitlines()
    os.close(reader)
    os.close(terminal)
    assert 50 < max(map(len, lines)) <= 60


def test_what_all_rows_share_is_said_once():
    rows = [[f"via-words word_bits=32 copies={copies} seeds=1000", "1", str(copies)] for copies in range(11, 20)]
    lines = [line.text for line in lay_out(Grid.of(["protocol", "rounds", "bits"], rows), 50)]
    assert lines[0] == "In every row: word_bits=32 seeds=1000; rounds 1"
    assert lines[-1].split() == ["via-words", "copies=19", "19"]


def test_a_label_is_not_cut_apart_like_parameters():
    labels = ["Ada, who wrongly assumed p=1/2 throughout", "Ben, who refused to assume p=1/2 throughout"]
    lines = lay_out(Grid.of(["protocol", "bits"], [[label, "100"] for label in labels * 4]), 40)
    assert " ".join(line.text for line in lines).count("p=1/2") == 8


@pytest.mark.parametrize(
    "figure", ["0.750 (0.722–0.776)", "0.50 (-0.10 to 0.52)", "≥ 7, ≤ 9", "1.20 (≤ 3.10)", "a-b=2/3"]
)
def test_a_figure_is_never_broken(figure):
    assert wrap(f"about {figure} here", 1) == ["about", figure, "here"]


@settings(max_examples=100, derandomize=True, deadline=None)
@given(
    width=st.integers(30, 120),
    lengths=st.lists(st.lists(st.integers(6, 20), min_size=1, max_size=3), min_size=2, max_size=7),
    place_of_protocol=st.integers(0, 7),
)
def test_any_table_fits_and_loses_no_word(width, lengths, place_of_protocol):
    headers = ["protocol" if place == place_of_protocol else f"h{place}" for place in range(len(lengths))]
    rows = [
        [
            " ".join(f"r{row}c{place}w{word}".ljust(length, "x") for word, length in enumerate(cell))
            for place, cell in enumerate(lengths)
        ]
        for row in range(3)
    ]
    lines = [line.text for line in lay_out(Grid.of(headers, rows, numeric=headers[::2]), width)]
    assert max(map(len, lines)) <= width
    assert pieces(" ".join(lines)) >= {word for row in rows for cell in row for word in cell.split()}


def test_a_ranking_of_files_is_one_table_at_80_columns(tmp_path, monkeypatch):
    solution = (
        "class {name}(Protocol):\n"
        "    async def alice(self, me, x): me.send('bob', x)\n"
        "    async def bob(self, me, query): return (await me.recv('alice')).bits(8)[query.position]\n"
    )
    folder = tmp_path / "submissions"
    folder.mkdir()
    for file, classes in {"ada_lovelace": ["Solution"], "ben": ["One", "Two"], "carl": ["not a name"]}.items():
        written = "".join(solution.format(name=name) for name in classes)
        (folder / f"{file}.py").write_text(f"from commbits import Protocol\n{written}")
    config = tmp_path / "homework.toml"
    config.write_text('target_success = 1\nproblem = { name = "index", n = 8 }\nprotocol = ["submissions/*.py", "ask"]')

    monkeypatch.setenv("COLUMNS", "80")
    ranking = cli("run", config, "--keep-going", *QUICKLY).stdout.partition("─\n   1")[2]
    rows = [line.split()[:3] for line in ranking.splitlines()[1:5]]
    assert rows == [
        ["=2", "1", "ada_lovelace.py"],
        ["=2", "2", "ben.py:One"],
        ["=2", "3", "ben.py:Two"],
        ["–", "4", "carl.py"],
    ]
    assert "Row 4, carl.py: The file could not be loaded: SyntaxError" in ranking
