"""What builds and checks the manual. None of it is installed with commbits."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
