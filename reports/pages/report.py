"""HTML: the report, and the fragments that notebooks show. Each page is one file that needs no network."""

import base64
import json
import logging
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import jinja2

from ..._errors import RunError
from ...experiments.measures.results import FailedPoint, Point, Results, with_figures
from ...experiments.storage.store import replace_file
from .. import grids, standings, wording
from ..csv_table import as_csv
from ..faults import violations
from ..figures.figure_files import FORMATS, replace_figures
from ..figures.plotting import figures, files_of
from ..findings import question_and_answer
from ..labels import labelled
from ..latex import as_latex, warn_of_raw_letters


class Picture(NamedTuple):
    caption: str
    files: dict[str, bytes]
    """By their endings."""


@cache
def _environment() -> jinja2.Environment:
    loader = jinja2.FileSystemLoader(Path(__file__).parent / "templates")
    return jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )


def fill(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(**values)


def results_html(results: Results, drawn: Mapping[str, Picture], template: str = "results.html") -> str:
    results = labelled(results)
    bounds = [bound for point in with_figures(results.points) for bound in point.bounds]
    return fill(
        template,
        results=results,
        finding=question_and_answer(results),
        heading=grids.heading(results),
        violations=list(violations(results)),
        notes=_notes(results.points),
        standings=standings.grids(results),
        rules=standings.rules(results),
        errors=_errors(results.points),
        grids=grids.all_grids(results),
        pictures={name: (base64.b64encode(one.files["svg"]).decode(), one.caption) for name, one in drawn.items()},
        explanations=[*grids.statements(bounds), *grids.legend(bounds, with_figures(results.points))],
        config=json.dumps(results.config, indent=2, ensure_ascii=False),
    )


def _errors(points: Sequence[Point | FailedPoint]) -> dict[str, str]:
    """Each whole error, by its row and protocol."""
    return {
        wording.printable(f"Row {row}: {wording.entry(point.protocol)}"): wording.printable(point.error)
        for row, point in enumerate(points, 1)
        if isinstance(point, FailedPoint)
    }


def _notes(points: Sequence[Point | FailedPoint]) -> list[str]:
    """Each distinct note once. One that is not for every point names its rows of the main table, counted from 1."""
    rows_by_note: dict[str, list[str]] = {}
    for row, point in enumerate(points, 1):
        for note in point.notes:
            rows_by_note.setdefault(note, []).append(str(row))

    lines = []
    for note, rows in rows_by_note.items():
        noun = "row" if len(rows) == 1 else "rows"
        label = "Note" if len(rows) == len(with_figures(points)) else f"Note on {noun} {', '.join(rows)}"
        lines.append(f"{label}: {note}")
    return lines


def pictures(results: Results, formats: Sequence[str]) -> dict[str, Picture]:
    """The figures, by name. There are none if Matplotlib cannot start: the tables still serve."""
    try:
        drawn = figures(results)
    except RunError as error:
        logging.getLogger("commbits").warning(f"The report has no figures. {error}")
        drawn = {}
    return {name: Picture(str(figure.get_label()), files_of(figure, name, formats)) for name, figure in drawn.items()}


def write_report(results: Results, folder: Path) -> list[Path]:
    drawn = pictures(results, [*FORMATS, "tex", "csv"])
    texts = {
        "summary.csv": as_csv(results),
        "summary.tex": as_latex(results),
        "report.html": results_html(results, drawn, "report.html"),
    }
    figure_files = {}
    for name, picture in drawn.items():
        figure_files |= {f"{name}.{ending}": content for ending, content in picture.files.items()}
    plots = [picture.files["tex"].decode() for picture in drawn.values() if "tex" in picture.files]
    warn_of_raw_letters([texts["summary.tex"], *plots])

    written = replace_figures(folder, figure_files)
    for name, text in texts.items():
        replace_file(folder / name, text.encode(errors="replace"))
        written.append(folder / name)
    return written
