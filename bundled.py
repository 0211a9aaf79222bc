"""The catalogue's classes, to call, to extend, or to use in a notebook.

A class has its name in a config, written in CamelCase. Problems and wrappers are here, each problem's protocols are
under its name, and streaming algorithms are under `algorithms`. Each is imported when it is first used.

Examples
--------
>>> import commbits
>>> from commbits import bundled
>>> problem = bundled.HiddenMatching(n=256)
>>> protocol = bundled.MajorityVote(protocol=bundled.hidden_matching.Prefix(length=20), times=3)
>>> commbits.run({"problem": problem, "protocol": protocol}, trials=5, transport="local").points[0].bits.max
60
>>> dir(bundled.index)
['Ask', 'Majority', 'SendAll', 'ViaDistinct', 'ViaHeavyHitters', 'ViaMedian', 'ViaMoment']
"""

from collections.abc import Mapping as _Mapping
from typing import Any as _Any

from ._errors import suggest as _suggest
from .experiments.configs import catalogue as _catalogue


def _by_class_name(table: _Mapping[str, str]) -> dict[str, str]:
    return {name.title().replace("-", ""): address for name, address in table.items()}


class _Group:
    """The classes of one table of the catalogue."""

    def __init__(self, title: str, table: _Mapping[str, str]) -> None:
        self._title = title
        self._addresses = _by_class_name(table)

    def __getattr__(self, name: str) -> _Any:
        if name.startswith("_"):  # pickle asks for such names before `_addresses` is there
            raise AttributeError(name)
        if name not in self._addresses:
            raise AttributeError(f"{self._title} has no {name!r}. {_suggest(name, self._addresses)}")
        return _catalogue.load(self._addresses[name])

    def __dir__(self) -> list[str]:
        return list(self._addresses)

    def __repr__(self) -> str:
        return f"<{self._title}: {', '.join(self._addresses)}>"


_CLASSES = _by_class_name(_catalogue.problem_addresses() | _catalogue.WRAPPERS)
_TABLES = {name.replace("-", "_"): entry.protocols for name, entry in _catalogue.PROBLEMS.items()}
_TABLES["algorithms"] = _catalogue.ALGORITHMS


def __getattr__(name: str) -> _Any:
    if name in _CLASSES:
        return _catalogue.load(_CLASSES[name])
    if name in _TABLES:
        return _Group(f"{__name__}.{name}", _TABLES[name])
    raise AttributeError(f"{__name__} has no {name!r}. {_suggest(name, __dir__())}")


def __dir__() -> list[str]:
    return [*_CLASSES, *_TABLES]
