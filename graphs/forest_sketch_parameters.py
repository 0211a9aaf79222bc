"""The parameters that the protocol `agm` and the algorithm `agm` share. Importing them does not load Numba."""

from typing import Literal

from pydantic import Field

from .._component import Component


class ForestSketchParameters(Component):
    delta: float = Field(
        default=0.01,
        ge=1e-12,
        lt=1,
        description="the probability of failure, on any input, that the sketch is sized for",
    )
    columns: int | None = Field(
        default=None,
        ge=1,
        le=256,
        description="the number of independent repetitions in a sketch (by default as many as `delta` needs)",
    )
    fresh: bool = Field(
        default=False,
        description="whether each round of merging reads its own columns, which takes more bits but makes `delta` "
        "proved",
    )
    profile: Literal["practical", "paper"] | None = Field(
        default=None,
        description="with `fresh`, the size of the sketch: one column a round (`practical`, the default), or Nelson "
        "and Yu's sizes (`paper`)",
    )
