"""The bibliography lists every work that the catalogue and the problems' pages cite."""

import re

import pytest

import commbits
from support import ROOT

DOCS = ROOT / "docs"


def quoted_titles(text):
    return set(re.findall(r'"([^"]+)"', " ".join(text.split())))


def catalogue_sources():
    return [entry.get("source") or "" for entries in commbits.catalogue().values() for entry in entries]


def sources_of_pages():
    section = re.compile(r"^## Sources$(.*?)(?=^## |\Z)", re.MULTILINE | re.DOTALL)
    return [text for page in DOCS.glob("problems/*.md") for text in section.findall(page.read_text(encoding="utf-8"))]


@pytest.mark.parametrize("sources", [catalogue_sources, sources_of_pages])
def test_every_cited_title_is_in_the_bibliography(sources):
    cited = {title for source in sources() for title in quoted_titles(source)}
    listed = quoted_titles((DOCS / "bibliography.md").read_text(encoding="utf-8"))
    assert cited, "no citation was found, so nothing would be checked"
    assert cited - listed == set()
