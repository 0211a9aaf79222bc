"""A bound on the worst case stands beside the longest run, and only beside points to which it applies."""

import csv
import json
import re

import pytest
from uneven import AlwaysRight, Chatter, Copy, EitherRound, Rarely

import commbits
from commbits.reports.grids import all_grids
from support import bound_named, cli


def run(problem, protocols, trials=60, **options):
    config = {"problem": problem, "protocol": protocols, "seed": 1}
    return commbits.run(config, trials=trials, transport="local", **options)


def first_row(results, title="Measured"):
    grid = all_grids(results)[title]
    return dict(zip(grid.headers, grid.rows[0], strict=True))


def markers(figure):
    """Each marker's place, whether it is hollow, and whether it is in the hatching."""
    (axes,) = figure.axes
    hatching = [
        path for area in axes.collections if area.get_label().startswith("forbidden") for path in area.get_paths()
    ]
    assert hatching
    found = []
    for line in axes.lines:
        if line.get_marker() in ("None", "_"):
            continue  # a bound's line, or the cap of an error bar
        for x, y in line.get_xydata()[line.get_markevery() or slice(None)]:
            # A marker at either end of the hatching is on its edge, so look a little to each side.
            is_inside = any(path.contains_point((x + step, y)) for path in hatching for step in (-1e-6, 1e-6))
            found.append(((x, y), line.get_markerfacecolor() == "white", is_inside))
    return found


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def test_the_tables_divide_the_longest_run_by_the_bound(tmp_path):
    results = run(Copy(), Rarely(), out=tmp_path)
    (point,) = results.points
    assert point.bits.mean < 20 and bound_named(point, "half").measured == 40
    row = first_row(results)
    assert (row["longest run"], row["proved bound"]) == ("40", "20")
    assert float(row["mean bits"]) == pytest.approx(point.bits.mean, abs=0.06) and row["longest ÷ bound"] == "2.00"

    assert "& 40 & 1 & 20 & 2.00" in (tmp_path / "summary.tex").read_text()
    assert ">2.00<" in (tmp_path / "report.html").read_text()
    assert float(next(csv.DictReader((tmp_path / "summary.csv").open()))["bounds.half.measured"]) == 40

    # An earlier release stored no `measured`.
    report = {name: (tmp_path / name).read_text() for name in ("summary.tex", "report.html")}
    summary = json.loads((tmp_path / "summary.json").read_text())
    del summary["points"][0]["bounds"][0]["measured"]
    (tmp_path / "summary.json").write_text(json.dumps(summary))
    assert cli("report", tmp_path).exit_code == 0
    assert report == {name: (tmp_path / name).read_text() for name in report}


def test_a_bound_on_round_bits_stands_beside_the_sum_of_each_rounds_longest():
    results = run(Copy(on="round_bits"), [EitherRound(), Rarely(period=1)], trials=30)
    assert results.points[0].bits.max == 31 and bound_named(results.points[0], "half").measured == 60
    assert first_row(results)["longest run"] == "60 by rounds"
    assert [x for (x, _), _, _ in markers(results.figures()["trade-off-1"])] == [60, 40]


def test_a_bound_on_another_measure_is_not_set_beside_the_bits():
    results = run(Copy(n=2, on="rounds"), Rarely(period=1), trials=2)
    assert "proved bound" not in first_row(results)
    assert list(first_row(results, "Details").values())[1:] == ["rounds", "1", "1 (proved, for the largest)"]


def test_every_kind_of_figure_has_the_longest_run():
    figures = run({"sweep": [Copy(n=40), Copy(n=80)]}, [Rarely(period=4), Rarely(period=5)]).figures()
    assert {place for place, _, _ in markers(figures["growth-1"])} == {(40, 40), (80, 80)}
    assert {place for place, _, _ in markers(figures["parameter-1"])} == {(4, 40), (5, 40)}
    assert {x for (x, _), _, _ in markers(figures["trade-off-1"])} == {40}
    assert "longest run" in figures["trade-off-1"].axes[0].get_xlabel()


def test_a_protocol_that_never_succeeds_is_not_drawn_under_anothers_bound():
    def growth(*protocols):
        return run({"sweep": [Copy(n=40), Copy(n=80)]}, list(protocols), trials=2).figures()["growth-1"]

    assert any("forbidden" in label for label in legend(growth(Rarely(period=1))))
    assert not any("forbidden" in label for label in legend(growth(Rarely(period=1), Chatter())))


def test_pointers_is_hollow_in_the_hatching_of_ahm():
    problem = {"name": "ahm", "base": {"sweep": [32, 64]}}
    figures = run(problem, ["send-all", "pointers"], trials=10).figures()
    for name in ("growth-1", "trade-off-2"):
        drawn = markers(figures[name])
        assert any(is_inside for _, _, is_inside in drawn)
        assert all(is_hollow for _, is_hollow, is_inside in drawn if is_inside)
        explained = [label.split()[0].strip(":") for label in legend(figures[name]) if "does not apply" in label]
        assert explained == ["pointers"]


def test_it_is_the_point_that_is_exempt_and_not_its_series():
    # Eight points are too many for a series each. Only the first has at most two rounds.
    figures = run(AlwaysRight(n=4), [Chatter(volleys=volleys) for volleys in range(1, 9)], trials=2).figures()
    for name in ("parameter-1", "trade-off-1"):
        assert [is_hollow for _, is_hollow, _ in markers(figures[name])] == [False] + [True] * 7
        assert sum("does not apply" in label for label in legend(figures[name])) == 1


def test_compress_shows_the_longest_message():
    shown = " ".join(cli("compress", "deletions-compress", "--trials", 1).stdout.split())
    message = re.search(r"bits in the message ([\d,]+)", shown)[1]
    assert f"against a longest message of {message})" in shown
