"""Write the pieces of a generated page."""

import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from . import ROOT

_CODE_OR_SYNTAX = re.compile(r"(`[^`]+`)|([\\*<$\[]|(?<!\w)_|_(?!\w))")


def prose(text: str, page: Path) -> str:
    """The source's plain text, as Markdown for this page. A path into the manual becomes a link."""
    escaped = _CODE_OR_SYNTAX.sub(lambda found: found[1] or "\\" + found[2], text)
    return re.sub(r"`(docs/[\w/-]+\.md)`", lambda found: link(ROOT / found[1], page), escaped)


def link(target: Path, page: Path, text: str | None = None) -> str:
    """Unless a text is given, the link shows the target's title."""
    text = text or target.read_text("utf-8").partition("\n")[0].removeprefix("# ")
    return f"[{text}]({Path(os.path.relpath(target, page.parent)).as_posix()})"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A table with no rows is left out."""
    lines = [_table_line(row) for row in rows]
    return "\n".join([_table_line(header), "|---" * len(header) + "|", *lines]) if lines else ""


def _table_line(cells: Sequence[str]) -> str:
    return "| " + " | ".join(" ".join(cell.split()).replace("|", "\\|") for cell in cells) + " |"


def fenced(language: str, text: str) -> str:
    return f"```{language}\n{text.rstrip()}\n```"


def document(parts: Iterable[str], made_by: str) -> str:
    title, *rest = [part.rstrip() for part in parts if part]
    return "\n\n".join([title, f"<!-- `{made_by}` writes this page from the source. Do not edit it. -->", *rest]) + "\n"
