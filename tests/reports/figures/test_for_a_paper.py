import csv
import io
import re
import shutil
import subprocess
from dataclasses import replace
from itertools import pairwise

import pytest

import commbits
from commbits.experiments.configs import catalogue
from commbits.reports import captions
from commbits.reports.figures.plotting import files_of
from commbits.reports.findings import question_and_answer
from commbits.reports.labels import labelled
from commbits.reports.latex import as_latex, escaped, warn_of_raw_letters

LABEL = "ε√n 50% $x_1$ log₂²"


@pytest.fixture(scope="module")
def results():
    searched = {"name": "prefix", "length": {"search": [0, {"expr": "n"}]}, "label": LABEL}
    problem = {"name": "hidden-matching", "n": {"sweep": [16, 64]}}
    config = {"problem": problem, "protocol": searched, "target_success": 0.8}
    return commbits.run(config, trials=50, transport="local")


@pytest.fixture(scope="module")
def files(results):
    return {name: files_of(figure, name, ["tex", "csv"]) for name, figure in results.figures().items()}


def test_a_label_stands_for_what_its_points_share(results):
    assert [point.protocol for point in labelled(results).points] == [
        {"name": LABEL, "length": point.search.value} for point in results.points
    ]
    assert labelled(results).fits[0].protocol == {"name": LABEL} and results.points[0].protocol["name"] == "prefix"


def test_the_report_opens_with_the_question_and_the_answer(results):
    question, answer = question_and_answer(labelled(results))
    assert question == "How few bits reach success 0.8 on hidden-matching, and how does that grow with n?"
    least, most = (point.bits.max for point in results.points)
    assert f"{LABEL} takes {least} to {most} bits" in answer

    plain = commbits.run({"problem": {"name": "index", "n": 8}, "protocol": ["send-all", "ask"]}, transport="local")
    assert "ask is the cheapest" in question_and_answer(plain)[1]
    ranked = commbits.run({**plain.config, "target_success": 0.9}, trials=50, transport="local")
    assert question_and_answer(ranked)[1] == "In this run, ask reaches it with 4 bits."


def test_a_sweep_of_one_protocol_has_a_trade_off_for_each_size(files):
    assert list(files) == ["growth-1", "search-1", "trade-off-1", "trade-off-2", "sizes-1"]


def test_a_plot_carries_its_data_and_a_caption(results, files):
    rows = list(csv.reader(io.StringIO(files["growth-1"]["csv"].decode())))
    drawn = [(float(n), float(bits)) for _, label, n, bits in rows[1:] if label.startswith(LABEL)]
    assert drawn == [(point.problem["n"], point.bits.max) for point in results.points]

    source = files["growth-1"]["tex"].decode()
    assert all(f"\n{n:g} {bits:g}\n" in source for n, bits in drawn)
    assert re.search(r"caption\{.*success 0\.8.*hidden-matching.*are uniform.*Trials per point: 50", source)
    assert source.isascii() and as_latex(results).isascii()


def test_every_bundled_distribution_has_words():
    for name, (_, inputs) in captions._PROBLEMS.items():
        field = catalogue.load(catalogue.PROBLEMS[name].problem).model_fields.get("distribution")
        assert isinstance(inputs, str) if field is None else set(inputs) == set(field.annotation.__args__)


def test_a_pdf_has_no_type_3_font(results):
    pdf = files_of(results.figures()["growth-1"], "growth-1", ["pdf"])["pdf"]
    assert b"/Type3" not in pdf and b"/FontFile2" in pdf


def test_letters_that_cannot_be_set_get_a_note(results, caplog):
    unassigned = "\U000e0fff"
    replace(results, points=[replace(point, label=unassigned) for point in results.points]).figures()
    assert f"No installed font has {unassigned}" in caplog.text
    warn_of_raw_letters([escaped("生日 é")])
    assert "hold 日 生, which" in caplog.text


@pytest.mark.parametrize("sizes", [[100_000, 101_000, 102_000, 900_000], [2**power for power in range(4, 24)]])
def test_the_numbers_on_an_axis_do_not_touch(sizes):
    config = {"problem": {"name": "index", "n": {"sweep": sizes}}, "protocol": "ask"}
    for figure in commbits.run(config, trials=1, transport="local").figures().values():
        figure.draw_without_rendering()
        low, high = figure.axes[0].get_xlim()
        labels = [label for label in figure.axes[0].get_xticklabels() if low <= label.get_position()[0] <= high]
        boxes = [label.get_window_extent() for label in labels]
        assert len(boxes) >= 2 and all(left.x1 < right.x0 for left, right in pairwise(boxes))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="no pdflatex")
def test_the_latex_compiles(results, files, tmp_path):
    if subprocess.run(["kpsewhich", "pgfplots.sty", "lmodern.sty"], capture_output=True).returncode:
        pytest.skip("no pgfplots")
    plots = [formats["tex"].decode() for formats in files.values() if formats]
    preamble = r"\documentclass{article}\usepackage{lmodern,pgfplots}\pgfplotsset{compat=1.16}\begin{document}"
    (tmp_path / "paper.tex").write_text("\n".join([preamble, as_latex(results), *plots, r"\end{document}"]))
    done = subprocess.run(["pdflatex", "-interaction=nonstopmode", "paper.tex"], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stdout.decode(errors="replace")


def test_a_search_that_misses_is_marked_and_does_not_lower_the_bound_at_the_target():
    capped = {"name": "prefix", "fraction": {"search": [0, {"expr": "16 / t"}]}}
    problem = {"name": "eai", "s": 1, "t": {"sweep": [16, 256]}}
    config = {"problem": problem, "protocol": capped, "target_success": 0.9}
    results = commbits.run(config, trials=60, transport="local")
    assert [point.search.reached for point in results.points] == [True, False]

    figures = results.figures()
    (shading,) = [area for area in figures["growth-1"].axes[0].collections if "forbidden" in area.get_label()]
    top = max(height for size, height in shading.get_paths()[0].vertices if size == 256)
    at_target = commbits.bound("eai", s=1, t=256, success=0.9).bounds
    assert top == pytest.approx(max(bound.value for bound in at_target if bound.kind == "proved"))

    _, labels = figures["search-1"].axes[0].get_legend_handles_labels()
    assert ["not reached" in label for label in labels[:2]] == [False, True]
    assert ["not reached" in row for row in as_latex(results).splitlines() if "prefix" in row] == [False, True]
