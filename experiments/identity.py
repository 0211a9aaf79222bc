"""A hash of everything that a point's trials depend on, so that unlike points never merge."""

import hashlib
import inspect
import json
import sys
from pathlib import Path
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


def _class_essence(cls: type) -> list[str]:
    if cls.__module__.partition(".")[0] == _PACKAGE:
        return [cls.__module__, cls.__qualname__]
    file = getattr(sys.modules.get(cls.__module__), "__file__", None)
    if digest := getattr(sys.modules.get(cls.__module__), "__digest__", None):
        return [cls.__qualname__, digest]
    if file and Path(file).is_file():
        return [cls.__qualname__, _digest(Path(file))]
    # A class from a notebook cell has no file, so its compiled methods stand for its source.
    methods = [value for _, value in sorted(vars(cls).items()) if inspect.isfunction(value)]
    return [cls.__qualname__, *map(_pickle_digest, methods)]


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _pickle_digest(value: Any) -> str:
    import cloudpickle

    return hashlib.sha256(cloudpickle.dumps(value)).hexdigest()
