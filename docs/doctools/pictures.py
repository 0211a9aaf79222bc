"""Make the pictures of the README and the tutorial, by doing what those pages say. The slide needs Chromium."""

import contextlib
import shutil
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

import commbits

from . import DOCS, ROOT
from .blocks import blocks_of
from .follow import Reader

FOLDER = DOCS / "pictures"
PLOT = Path("results", "figures", "trade-off-1.png")
SLIDE = 6
COLOURS = 128  # enough for lines and text, and it makes a file a third of the size


def keep(picture: Path, target: Path) -> None:
    Image.open(picture).convert("RGB").quantize(COLOURS, Image.Quantize.MAXCOVERAGE).save(target, optimize=True)


def _readme_plot() -> Path:
    (code,) = [block for block in blocks_of((ROOT / "README.md").read_text("utf-8")) if block.language == "python"]
    exec(code.text, {"__name__": "__main__"})
    return PLOT


def _tutorial_plot() -> Path:
    Reader().follow((DOCS / "tutorial.md").read_text("utf-8"))
    return PLOT


def _slide() -> Path:
    commbits.eliminate("eliminate-pointers", out="lesson")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1120, "height": 630})
        page.goto(f"{Path('lesson', 'lesson.html').resolve().as_uri()}#{SLIDE}")
        page.screenshot(path="slide.png")
    return Path("slide.png")


if __name__ == "__main__":
    for name, make in {"readme": _readme_plot, "tutorial": _tutorial_plot, "lesson": _slide}.items():
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            keep(make(), FOLDER / f"{name}.png")
