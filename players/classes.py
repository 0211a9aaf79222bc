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
from .._errors import RunError

_PACKAGE = __name__.partition(".")[0]
_FILE_MODULE = "_commbits_file_"


def load_file(path: Path) -> ModuleType:
    """Run a user's file as a module, once for each version of its text."""
    source = path.read_bytes()
    name = _FILE_MODULE + sha256(bytes(path) + source).hexdigest()[:16]
    if name not in sys.modules:
        module = ModuleType(name)
        vars(module).update(__file__=str(path), __digest__=sha256(source.replace(b"\r\n", b"\n")).hexdigest())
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
    """Plain data from which `Classes` rebuilds it. Classes with no address are added to `pathless`."""
    parameters = dict(component)
    nested = {key: value for key, value in parameters.items() if isinstance(value, Component)}
    return {
        "class": _address(type(component), pathless),
        "plain": {key: parameters[key] for key in type(component).model_fields if key not in nested},
        "nested": {key: to_recipe(value, pathless) for key, value in nested.items()},
    }


class Classes:
    """Rebuilds components in a player's process that the dealer started, and so trusts."""

    def __init__(self, pathless: Mapping[str, type]) -> None:
        self._pathless = pathless

    def from_recipe(self, recipe: Mapping[str, Any]) -> Any:
        found = self._find(*recipe["class"])
        if not (isinstance(found, type) and issubclass(found, Component)):
            raise RunError(f"{recipe['class'][2]} is no protocol or algorithm")
        nested = {key: self.from_recipe(inner) for key, inner in recipe["nested"].items()}
        # The dealer has validated these, and a validator that converts a value must not run twice.
        return found.model_construct(**recipe["plain"], **nested)

    def _find(self, kind: str, place: str, name: str, digest: str = "") -> Any:
        if kind == "pathless":
            return self._pathless[place]
        module = self._file(Path(place), digest) if kind == "file" else importlib.import_module(place)
        return reduce(getattr, name.split("."), module)

    def _file(self, path: Path, digest: str) -> ModuleType:
        module = load_file(path)
        if digest and digest != module.__digest__:
            raise RunError(f"{path} has changed since the run began")
        return module


class TrustedClasses(Classes):
    """For a player on another host: only what is installed there, or in the files that it was given."""

    def __init__(self, files: list[Path]) -> None:
        super().__init__({})
        self._modules = {module.__digest__: module for module in map(load_file, files)}

    def from_recipe(self, recipe: Mapping[str, Any]) -> Any:
        if any(isinstance(value, Path) for value in recipe["plain"].values()):
            raise RunError("a remote player opens no file that the dealer names")
        return super().from_recipe(recipe)

    def _find(self, kind: str, place: str, name: str, digest: str = "") -> Any:
        if kind == "pathless" or "__main__" in place.split("."):
            raise RunError(f"{name} has no import path, so it cannot reach a remote player. Move it to a file")
        return super()._find(kind, place, name, digest)

    def _file(self, path: Path, digest: str) -> ModuleType:
        if digest not in self._modules:
            raise RunError(f"start this player with --load {path.name}, on an exact copy of the dealer's file")
        return self._modules[digest]


def _address(cls: type, pathless: dict[str, type]) -> list[str]:
    module, name = cls.__module__, cls.__qualname__
    if module != "__main__" and "<locals>" not in name:
        if _importable(module):
            return ["module", module, name]
        if file := getattr(sys.modules.get(module), "__file__", None):
            return ["file", file, name, getattr(sys.modules[module], "__digest__", "")]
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
