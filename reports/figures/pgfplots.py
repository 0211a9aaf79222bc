"""A chart as LaTeX for the pgfplots package, and its numbers as CSV. Both are read off the Matplotlib figure."""

import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ...coding.arrays import Array
from ..csv_table import rows_as_csv
from ..latex import escaped
from .ticks import numbered_ticks

_MARKS = {"o": "o", "s": "square", "^": "triangle", "D": "diamond", "v": "pentagon", ".": "o", "x": "x"}
_DASHES = {"-": "solid", ":": "dotted", "--": "dashed", "-.": "dashdotted", "None": "only marks"}
_FILLED = {"o": "*", "x": "x"}
_LETTERS_IN_A_LEGEND_LINE = 66


@dataclass(frozen=True)
class _Plot:
    label: str
    """Empty if it is not in the legend."""
    options: list[str]
    points: Array
    """A row for each: across and up."""
    is_area: bool = False


def as_pgfplots(figure: Figure, name: str) -> str:
    (axes,) = figure.axes
    lines = [
        r"% Needs \usepackage{lmodern,pgfplots} and \pgfplotsset{compat=1.16}. Data: " + f"{name}.csv.",
        r"\begin{figure}",
        r"\centering",
        r"\begin{tikzpicture}",
        r"\begin{axis}[",
        *(f"  {option}," for option in _axis_options(axes)),
        "]",
    ]
    for plot in _plots(axes):
        options = plot.options if plot.label else [*plot.options, "forget plot"]
        ending = " -- cycle;" if plot.is_area else ";"
        lines += [rf"\addplot[{', '.join(options)}] table {{", "x y"]
        lines += [f"{x:.10g} {y:.10g}" for x, y in plot.points]
        lines.append("}" + ending)
        if plot.label:
            entry = r"\\".join(map(escaped, textwrap.wrap(plot.label, _LETTERS_IN_A_LEGEND_LINE)))
            lines.append(rf"\addlegendentry{{{entry}}}")
    lines += [
        r"\end{axis}",
        r"\end{tikzpicture}",
        rf"\caption{{{escaped(str(figure.get_label()))}}}",
        rf"\label{{fig:{name}}}",
        r"\end{figure}",
    ]
    return "\n".join(lines) + "\n"


def as_data(figure: Figure) -> str:
    """A row for each point that is drawn. A series with no name is the two ends of an error bar."""
    (axes,) = figure.axes
    rows: list[list[Any]] = [["series", "label", axes.get_xlabel(), axes.get_ylabel()]]
    for number, plot in enumerate(_plots(axes), 1):
        rows += [[number, plot.label, float(f"{x:.10g}"), float(f"{y:.10g}")] for x, y in plot.points]
    return rows_as_csv(rows)


def _axis_options(axes: Axes) -> Iterator[str]:
    yield r"width=0.95\linewidth, height=0.6\linewidth, axis lines*=left, grid=major, grid style={black!10}"
    for letter, axis in (("x", axes.xaxis), ("y", axes.yaxis)):
        low, high = axis.get_view_interval()
        yield f"{letter}label={{{escaped(axis.get_label_text())}}}, {letter}min={low:.10g}, {letter}max={high:.10g}"
        if axis.get_scale() == "log":
            yield f"{letter}mode=log"
        # pgfplots has no scale that is linear only near 0, so such an axis is linear throughout, with its own ticks.
        if axis.get_scale() != "symlog":
            ticks = numbered_ticks(axis)
            yield f"{letter}tick={{{','.join(f'{place:.10g}' for place, _ in ticks)}}}, scaled {letter} ticks=false"
            yield f"{letter}ticklabels={{{','.join('{' + text + '}' for _, text in ticks)}}}"
    yield r"tick label style={font=\footnotesize}, legend cell align=left"
    yield (
        r"legend style={at={(0,0)}, anchor=north west, yshift=-3em, draw=none, font=\footnotesize, "
        r"nodes={align=left, text depth=}}"
    )


def _plots(axes: Axes) -> Iterator[_Plot]:
    """Areas come first, so that they lie under the rest."""
    for area in axes.collections:
        if isinstance(area, PolyCollection):
            yield from _areas(axes, area)

    # The markers of an error bar have no label of their own.
    labels = {container[0]: container.get_label() for container in axes.containers}
    caps = {cap for container in axes.containers for cap in container[1]}
    for line in axes.lines:
        if line not in caps:
            yield _line(axes, line, labels.get(line, line.get_label()))

    for bars in axes.collections:
        if isinstance(bars, LineCollection):
            for segment in bars.get_segments():
                yield _Plot("", [f"color={_colour(bars.get_edgecolor()[0])}", "mark=-"], segment)


def _areas(axes: Axes, area: PolyCollection) -> Iterator[_Plot]:
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    options = ["draw=none", f"fill={_colour(area.get_edgecolor()[0])}", "fill opacity=0.2", "area legend"]
    for place, path in enumerate(area.get_paths()):
        # TeX cannot count far beyond the page.
        corners = np.clip(np.asarray(path.vertices), [left, bottom], [right, top])
        yield _Plot(_shown(area.get_label()) if place == 0 else "", options, corners, is_area=True)


def _line(axes: Axes, line: Line2D, label: object) -> _Plot:
    points = np.asarray(line.get_xydata(), float)
    if line.get_transform() is axes.get_xaxis_transform("grid"):  # an upright line, across the whole chart
        points = np.column_stack([points[:, 0], axes.get_ylim()])
    elif line.get_transform() is axes.get_yaxis_transform("grid"):
        points = np.column_stack([axes.get_xlim(), points[:, 1]])

    options = [f"color={_colour(line.get_color())}", "thick", _DASHES[str(line.get_linestyle())]]
    mark = _MARKS.get(str(line.get_marker()))
    if not mark:
        return _Plot(_shown(label), [*options, "mark=none"], points)

    is_hollow = line.get_markerfacecolor() == "white"
    options += [f"mark={mark if is_hollow else _FILLED.get(mark, f'{mark}*')}", "mark options={solid}"]
    marked = line.get_markevery()
    if isinstance(marked, list) and len(marked) < len(points):
        options.append(f"mark indices={{{','.join(str(place + 1) for place in marked)}}}")
    return _Plot(_shown(label), options, points)


def _shown(label: object) -> str:
    """Matplotlib keeps a label that starts with an underscore out of the legend."""
    return "" if str(label).startswith("_") else " ".join(str(label).split())


def _colour(colour: Any) -> str:
    red, green, blue, _ = (round(255 * part) for part in to_rgba(colour))
    return f"{{rgb,255:red,{red};green,{green};blue,{blue}}}"
