"""Print pip constraints that hold each dependency at the lowest version that pyproject.toml allows."""

import re
import sys
import tomllib
from pathlib import Path

# These extras are tools to work with, which the package does not import.
TOOLS = {"dev", "docs", "notebooks"}


def pin(requirement: str) -> str:
    found = re.fullmatch(r"([\w.-]+)(?:\[.*\])?\s*>=\s*([\w.]+)(?:\s*,[^;]*)?(\s*;.*)?", requirement)
    if not found:
        sys.exit(f"pyproject.toml: {requirement!r} has no lowest version to test. Write it as NAME>=VERSION.")
    name, version, condition = found.groups(default="")
    return f"{name}=={version}{condition}"


def main() -> None:
    project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text("utf-8"))["project"]
    requirements = list(project["dependencies"])
    for extra, wanted in project["optional-dependencies"].items():
        if extra not in TOOLS:
            requirements += wanted
    for requirement in requirements:
        print(pin(requirement))


if __name__ == "__main__":
    main()
