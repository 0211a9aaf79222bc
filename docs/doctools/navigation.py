"""A Sphinx extension that makes the sidebar from the lists in each `index.md`, so that pages stay plain Markdown."""

import re

from sphinx.application import Sphinx

# An item of a list that starts with a link to a whole page.
_LISTED_PAGE = re.compile(r"^- \**\[([^\]]+)\]\(([^)#]+)\.(?:md|ipynb)\)", re.MULTILINE)


def _add_table_of_contents(app: Sphinx, name: str, source: list[str]) -> None:
    if name.endswith("/index"):
        entries = [f"{title} <{page}>" for title, page in _LISTED_PAGE.findall(source[0])]
        source[0] += "\n".join(["", "```{toctree}", ":hidden:", *entries, "```"])


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", _add_table_of_contents)
    return {"parallel_read_safe": True}
