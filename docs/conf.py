"""Sphinx's settings. It reads from the repository's root, so that links work alike on the site and in a clone."""

import sys
from pathlib import Path

import commbits

sys.path.insert(0, str(Path(__file__).parent))

project = "commbits"
release = commbits.__version__
extensions = ["myst_nb", "sphinx_copybutton", "doctools.navigation", "doctools.mathml"]

root_doc = "docs/index"
include_patterns = ["docs/**.md", "notebooks/*.ipynb", "CHANGELOG.md", "CONTRIBUTING.md"]
exclude_patterns = [".*", "build", "results"]

myst_enable_extensions = ["dollarmath"]
myst_fence_as_directive = ["math"]
myst_heading_anchors = 4
smartquotes = False  # they would curl the quotes of a value, and join the two hyphens of a flag
nb_execution_mode = "off"  # the tests keep the notebooks' stored outputs fresh
copybutton_prompt_text = r"\$ |>>> |\.\.\. "
copybutton_prompt_is_regexp = True

html_theme = "furo"
html_title = "commbits"
html_static_path = ["site/static"]
html_css_files = ["manual.css"]
html_math_renderer = "mathml"
html_show_copyright = False
html_copy_source = False
html_show_search_summary = False  # a browser refuses to fetch the excerpts when the site is opened as files
templates_path = ["site/templates"]
html_additional_pages = {"index": "front.html"}
