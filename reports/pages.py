"""HTML: the report, and the fragments that notebooks show. Each page is one file that needs no network."""

import base64
import json
import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from ..experiments.results import Results
from ..experiments.store import replace_file
from . import grids
from .csv_table import as_csv
from .figures import figures, rendered
from .latex import as_latex
from .run_table import violations


@cache
def _environment() -> jinja2.Environment:
    loader = jinja2.FileSystemLoader(Path(__file__).parent / "templates")
    return jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )


def fill(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(**values)


def results_html(results: Results, pictures: Mapping[str, bytes], template: str = "results.html") -> str:
    bounds = [bound for point in results.points for bound in point.bounds]
    return fill(
        template,
        results=results,
        heading=grids.heading(results),
        violations=list(violations(results)),
        grids=grids.all_grids(results),
        pictures={name: base64.b64encode(svg).decode() for name, svg in pictures.items()},
        explanations=[*grids.statements(bounds), *grids.legend(bounds)],
        config=json.dumps(results.config, indent=2, ensure_ascii=False),
    )


def write_report(results: Results, folder: Path) -> list[Path]:
    drawn = figures(results)
    files = {
        f"figures/{name}.{kind}": rendered(figure, kind)
        for name, figure in drawn.items()
        for kind in ("svg", "pdf", "png")
    }
    texts = {
        "summary.csv": as_csv(results),
        "summary.tex": as_latex(results),
        "report.html": results_html(results, {name: files[f"figures/{name}.svg"] for name in drawn}, "report.html"),
    }
    files |= {name: text.encode(errors="replace") for name, text in texts.items()}
    for name, content in files.items():
        replace_file(folder / name, content)
    # An earlier run in this folder may have had more figures.
    for old in (folder / "figures").glob("*"):
        if re.fullmatch(r"(growth|parameter|trade-off|sizes)-\d\.(svg|pdf|png)", old.name) and old.stem not in drawn:
            old.unlink()
    return [folder / name for name in files]
