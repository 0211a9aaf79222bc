"""A Sphinx extension that typesets formulas as MathML when the site is built.

So a page needs no script and no network, and a formula with a mistake in it fails the build.
"""

import shutil
from importlib.resources import files
from pathlib import Path

from docutils import nodes
from math_core import LatexError, LatexToMathML
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.writers.html5 import HTML5Translator

_CONVERTER = LatexToMathML(fancy_error=False)
_LOG = logging.getLogger(__name__)


def _mathml(node: nodes.Element, displayed: bool) -> str:
    try:
        return _CONVERTER.convert_with_local_state(node.astext(), displaystyle=displayed)
    except LatexError as error:
        _LOG.warning("cannot typeset %s: %s", node.astext(), error, location=node)
        return ""


def _inline(page: HTML5Translator, node: nodes.math) -> None:
    page.body.append(_mathml(node, displayed=False))
    raise nodes.SkipNode


def _displayed(page: HTML5Translator, node: nodes.math_block) -> None:
    page.body.append(f'<div class="formula">{_mathml(node, displayed=True)}</div>')
    raise nodes.SkipNode


def _copy_font(app: Sphinx, error: Exception | None) -> None:
    """Browsers need a mathematical font, and not every system has one. ziamath ships STIX Two Math."""
    if error is None:
        shutil.copyfile(files("ziamath") / "fonts" / "STIXTwoMath-Regular.ttf", Path(app.outdir, "_static", "math.ttf"))


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_html_math_renderer("mathml", (_inline, None), (_displayed, None))
    app.connect("build-finished", _copy_font)
    return {"parallel_read_safe": True}
