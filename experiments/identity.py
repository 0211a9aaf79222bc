"""A hash of everything that a point's trials depend on, so that unlike points never merge."""

import hashlib
import inspect
import json
import pickle
import sys
from pathlib import Path
from types import CodeType
from typing import Any

from pydantic_core import to_jsonable_python

from .._component import Component
from .._version import VERSION
from .config import Setup

_PACKAGE = __name__.partition(".")[0]


def identity(setup: Setup) -> str:
    parts = [VERSION, setup.settings.seed, _essence(setup.problem), _essence(setup.protocol)]
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:32]


def _essence(value: Any) -> Any:
    if isinstance(value, Component):
        parameters = {key: _essence(getattr(value, key)) for key in type(value).model_fields}
        lineage = [_class_essence(cls) for cls in type(value).__mro__ if issubclass(cls, Component)]
        return [lineage, parameters]
    if isinstance(value, Path) and value.is_file():
        return _digest(value)
    return to_jsonable_python(value, fallback=_pickle_digest)


def _class_essence(cls: type) -> list[Any]:
    if cls.__module__.partition(".")[0] == _PACKAGE:
        return [cls.__module__, cls.__qualname__]
    module = sys.modules.get(cls.__module__)
    file = Path(getattr(module, "__file__", None) or "")
    source = getattr(module, "__digest__", None) or (_digest(file) if file.is_file() else None)
    return [source, _behaviour(cls, set())]


def _behaviour(value: Any, seen: set[int]) -> Any:
    """Code with all that it refers to. One source text can make many classes, and a notebook cell has none."""
    if inspect.ismodule(value):
        return value.__name__
    if isinstance(value, CodeType):
        return [value.co_code.hex(), value.co_names, [_behaviour(one, seen) for one in value.co_consts]]
    if isinstance(value, staticmethod | classmethod | property):
        return _behaviour(getattr(value, "__func__", None) or getattr(value, "fget", None), seen)
    if isinstance(value, set | frozenset):
        return sorted(map(repr, value))
    if not (inspect.isfunction(value) or inspect.isclass(value)):
        return _pickle_digest(value)
    if id(value) in seen or _is_library(value.__module__):
        return value.__qualname__
    seen.add(id(value))
    if inspect.isclass(value):
        parts = {key: one for key, one in vars(value).items() if not key.startswith(("__", "_abc_", "model_"))}
    else:
        parts = {name: value.__globals__[name] for name in _names(value.__code__) if name in value.__globals__}
        parts |= {f"cell {at}": cell.cell_contents for at, cell in enumerate(value.__closure__ or ())}
        parts |= {"code": value.__code__, "defaults": (value.__defaults__, value.__kwdefaults__)}
    return [value.__qualname__, {key: _behaviour(parts[key], seen) for key in sorted(parts)}]


def _names(code: CodeType) -> set[str]:
    return set(code.co_names).union(*(_names(inner) for inner in code.co_consts if isinstance(inner, CodeType)))


def _is_library(module: str) -> bool:
    file = getattr(sys.modules.get(module), "__file__", None) or ""
    return module.partition(".")[0] in (_PACKAGE, *sys.stdlib_module_names) or "-packages" in file


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _pickle_digest(value: Any) -> str:
    try:
        return hashlib.sha256(pickle.dumps(value)).hexdigest()
    except Exception:
        return type(value).__qualname__
