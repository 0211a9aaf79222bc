import re

import pytest

import commbits
from commbits.reports.figures.plotting import files_of
from commbits.reports.figures.ticks import numbered_ticks


@pytest.fixture(scope="module")
def chart():
    config = {"problem": "index", "protocol": {"name": "majority", "block": {"sweep": [1, 2, 3]}}}
    return commbits.run(config, trials=50, transport="local").figures()["parameter-1"]


def test_a_whole_parameter_gets_whole_ticks(chart):
    assert [text for _, text in numbered_ticks(chart.axes[0].xaxis)] == ["1", "2", "3"]


def test_the_hatching_of_an_svg_differs_from_its_background(chart):
    svg = files_of(chart, "parameter-1", ["svg"])["svg"].decode()
    background, lines = re.search(r'<pattern.*?fill="(#\w+)".*?stroke: (#\w+)', svg, re.DOTALL).groups()
    assert background != lines
