"""Write the pieces of a generated page."""

import os
import re
import textwrap
from collections.abc import Iterable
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


def definitions(pairs: Iterable[tuple[str, str]]) -> str:
    """A list of terms and their meanings. On a phone it reads better than a table."""
    return "\n".join(f"- {term}: {textwrap.indent(meaning, '  ').lstrip()}" for term, meaning in pairs)


def fenced(language: str, text: str) -> str:
    return f"```{language}\n{text.rstrip()}\n```"


def document(parts: Iterable[str], made_by: str) -> str:
    title, *rest = [part.rstrip() for part in parts if part]
    return "\n\n".join([title, f"<!-- `{made_by}` writes this page from the source. Do not edit it. -->", *rest]) + "\n"
