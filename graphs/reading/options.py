"""What a user can say to settle an ambiguous file."""

from typing import Any, Literal

from pydantic import Field, field_validator

from ..._component import Component

Format = Literal[
    "edges",
    "csv",
    "konect",
    "mtx",
    "dimacs",
    "metis",
    "zeppelin",
    "zeppelin-edges",
    "zeppelin-binary",
    "graphml",
    "gml",
    "gexf",
]
SEPARATORS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}


class ReadingOptions(Component):
    format: Format | None = Field(default=None, description="found from the content")
    separator: Literal["tab", "semicolon", "pipe", "comma", "space"] | None = Field(
        default=None, description="between fields"
    )
    header: bool | None = Field(default=None, description="whether the first row names the columns")
    columns: tuple[str, str] | None = Field(default=None, description="the two columns, by name or by number from 1")
    names: bool | None = Field(default=None, description="ids are text, even where most are numbers")
    encoding: str | None = Field(default=None, description="of text that is not Unicode")

    @field_validator("separator", mode="before")
    @classmethod
    def _by_name(cls, value: Any) -> Any:
        return next((name for name, mark in SEPARATORS.items() if mark == value), value)

    @field_validator("columns", mode="before")
    @classmethod
    def _as_text(cls, value: Any) -> Any:
        parts = value.split(",") if isinstance(value, str) else value
        if parts is not None and not (isinstance(parts, list | tuple) and len(parts) == 2):
            raise ValueError("name two columns, as in Source,Target or 2,3")
        return parts and tuple(str(part).strip() for part in parts)


def flag(name: str, value: str = "") -> str:
    """How to give an option, on the command line and in a config."""
    if value in ("true", "false"):
        return f"--{'no-' * (value == 'false')}{name} ({name} = {value} in a config)"
    return f'--{name} {value} ({name} = "{value}" in a config)'
