"""Find a class from its address, and tell a player's process how to rebuild a protocol."""

import importlib
import sys
from collections.abc import Mapping
from functools import reduce
from hashlib import sha256
from pathlib import Path
from types import ModuleType
from typing import Any

from .._component import Component

_PACKAGE = __name__.partition(".")[0]
_FILE_MODULE = "_commbits_file_"


def load_file(path: Path) -> ModuleType:
    """Run a user's file as a module, once for each version of its text."""
    source = path.read_bytes()
    name = _FILE_MODULE + sha256(bytes(path) + source).hexdigest()[:16]
    if name not in sys.modules:
        module = ModuleType(name)
        module.__file__ = str(path)
        # Appended, so that the file can import its neighbours and yet they shadow no library.
        if str(path.parent) not in sys.path:
            sys.path.append(str(path.parent))
        sys.modules[name] = module
        try:
            exec(compile(source, path, "exec"), vars(module))
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]


def to_recipe(component: Component, pathless: dict[str, type]) -> dict[str, Any]:
    """Plain data from which `from_recipe` rebuilds it. Classes with no address are added to `pathless`."""
    parameters = dict(component)
    nested = {key: value for key, value in parameters.items() if isinstance(value, Component)}
    return {
        "class": _address(type(component), pathless),
        "plain": {key: parameters[key] for key in type(component).model_fields if key not in nested},
        "nested": {key: to_recipe(value, pathless) for key, value in nested.items()},
    }


def from_recipe(recipe: Mapping[str, Any], pathless: Mapping[str, type]) -> Any:
    kind, place, name = recipe["class"]
    if kind == "pathless":
        found: Any = pathless[place]
    else:
        module = load_file(Path(place)) if kind == "file" else importlib.import_module(place)
        found = reduce(getattr, name.split("."), module)
    nested = {key: from_recipe(inner, pathless) for key, inner in recipe["nested"].items()}
    # The dealer has validated these, and a validator that converts a value must not run twice.
    return found.model_construct(**recipe["plain"], **nested)


def _address(cls: type, pathless: dict[str, type]) -> list[str]:
    module, name = cls.__module__, cls.__qualname__
    if module != "__main__" and "<locals>" not in name:
        if _importable(module):
            return ["module", module, name]
        if file := getattr(sys.modules.get(module), "__file__", None):
            return ["file", file, name]
    token = f"{name}@{id(cls):x}"
    pathless[token] = cls
    return ["pathless", token, name]


def _importable(module: str) -> bool:
    """Whether a fresh process with this `sys.path` finds the same module."""
    top = module.partition(".")[0]
    if top == _PACKAGE:
        return True
    specs = (finder.find_spec(top, None) for finder in sys.meta_path if hasattr(finder, "find_spec"))
    found = next(filter(None, specs), None)
    return found is not None and found.origin is not None
