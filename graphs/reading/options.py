"""What a user can say to settle an ambiguous file."""

from collections.abc import Mapping
from typing import Any, Literal

from pydantic import Field, field_validator

from ..._component import Component
from .readings import as_advice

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
    "adjacency-list",
    "adjacency-matrix",
    "matrix-entries",
    "counted-edges",
    "metis-directed",
    "dyngraph",
    "tagged",
    "sif",
    "nodes",
    "pajek",
    "dot",
    "graph6",
    "npz",
]
MatrixLabels = Literal["both", "columns", "rows", "none"]
SEPARATORS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}

# These options would change the graph, so they are refused where they cannot be followed.
_FORMATS_THAT_TAKE = {
    "operations": ("edges", "csv"),
    "bipartite": ("edges", "csv", "mtx", "npz", "adjacency-list", "adjacency-matrix", "sif"),
    "labels": ("adjacency-matrix",),
    "pick": ("graphml", "gexf", "gml", "graph6", "dot", "tagged", "pajek"),
}


class ReadingOptions(Component):
    format: Format | None = Field(default=None, description="found from the content")
    separator: Literal["tab", "semicolon", "pipe", "comma", "space"] | None = Field(
        default=None, description="between fields"
    )
    header: bool | None = Field(default=None, description="whether the first row names the columns")
    columns: tuple[str, str] | None = Field(default=None, description="the two columns, by name or by number from 1")
    names: bool | None = Field(default=None, description="ids are text, even where most are numbers")
    encoding: str | None = Field(default=None, description="of text that is not Unicode")
    operations: str | None = Field(default=None, description="the column that inserts or deletes each edge, or none")
    bipartite: bool | None = Field(default=None, description="whether the two ends are numbered separately")
    labels: MatrixLabels | None = Field(default=None, description="which of a matrix's rows and columns have labels")
    pick: str | None = Field(default=None, description="one of several files or graphs, by name or by number from 1")

    def given(self) -> set[str]:
        """The options that are set. `names = false` is the default."""
        keys = {key for key in ReadingOptions.model_fields if getattr(self, key) is not None}
        return keys if self.names else keys - {"names"}

    def adding(self, flags: Mapping[str, Any]) -> "ReadingOptions":
        return ReadingOptions(**{**{key: getattr(self, key) for key in ReadingOptions.model_fields}, **flags})

    @field_validator("operations", "pick", mode="before")
    @classmethod
    def _number_as_text(cls, value: Any) -> Any:
        return str(value) if isinstance(value, int) else value

    @field_validator("separator", mode="before")
    @classmethod
    def _by_name(cls, value: Any) -> Any:
        """A separator may also be given as the character itself."""
        for name, character in SEPARATORS.items():
            if value == character:
                return name
        return value

    @field_validator("columns", mode="before")
    @classmethod
    def _as_text(cls, value: Any) -> Any:
        if value is None:
            return None
        parts = value.split(",") if isinstance(value, str) else value
        if not isinstance(parts, list | tuple) or len(parts) != 2:
            raise ValueError("name two columns, as in Source,Target or 2,3")
        return tuple(str(part).strip() for part in parts)


def refuse_unused(options: ReadingOptions, format: str) -> None:
    for key, formats in _FORMATS_THAT_TAKE.items():
        if getattr(options, key) not in (None, False, "none") and format not in formats:
            raise ValueError(f"`{key}` does not apply to the format {format}, but only to {', '.join(formats)}")


def flag(name: str, value: str | bool) -> str:
    """How to give an option, on the command line and in a config."""
    return as_advice({name: value})
