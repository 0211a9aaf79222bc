"""The site that `make docs` built, in a real browser with no network."""

import os
from pathlib import Path

import pytest
from browser import opened

from support import ROOT

PHONE = (375, 740)

pytestmark = pytest.mark.manual


@pytest.fixture(scope="module")
def site():
    folder = Path(os.environ.get("SITE", ROOT / "build" / "site")).resolve()
    if not (folder / "index.html").exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("run `make docs` first")
    return folder


def test_every_page_fits_a_phone_and_shows_its_pictures(site):
    pages = sorted([*site.glob("docs/**/*.html"), *site.glob("notebooks/*.html")])
    assert len(pages) > len(list(ROOT.glob("docs/**/*.md")))
    with opened(pages[0], PHONE) as page:
        for path in pages:
            page.goto(path.as_uri())
            assert page.evaluate("document.documentElement.scrollWidth") <= PHONE[0], path
            assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)"), path


def test_formulas_are_typeset(site):
    with opened(site / "docs" / "tutorial.html") as page:
        assert page.locator("math[display=block] msub").count()
        assert page.evaluate("document.fonts.load('1em \"Manual Math\"').then(fonts => fonts.length)")
        assert "\\log" not in page.inner_text("article")


def test_search_finds_a_page(site):
    with opened(site / "docs" / "index.html") as page:
        page.fill("input.sidebar-search", "Pinsker")
        page.keyboard.press("Enter")
        page.wait_for_selector("ul.search a[href*='proofs/tools']")
