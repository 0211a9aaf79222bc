"""Numba's disk cache, made safe: an entry that is damaged or stale is compiled again, and a failed write is ignored.

Numba checks only the kernel's own file, though the machine code also holds the helpers and constants of other files.
It has no public way to change that, so this extends `numba.core.caching`.
"""

import hashlib
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.runtime.nrt import rtsys
from numba.core.serialize import dumps

_LIBRARIES = {"numba", "numpy", "llvmlite", *sys.stdlib_module_names}


class KernelCache(FunctionCache):
    def __init__(self, dispatcher: Any) -> None:
        super().__init__(dispatcher.py_func)
        name = f"{self._impl.filename_base}.sealed"
        source_stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _SealedFiles(dispatcher, self.cache_path, name, source_stamp)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Numba's own method would first import all that its compiler needs, which takes most of a second.
        # Code that is compiled already needs only the runtime, which manages the memory of arrays.
        rtsys.initialize(target_context)
        try:
            return self._load_overload(sig, target_context)
        except Exception:  # unpickling a damaged file can raise anything
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)


class _SealedFiles(IndexDataCacheFile):
    """Each entry carries a digest of its bytes, and of all that it was compiled from.

    The digest is not kept in the index. Numba writes that first, so after a failed write it can point at old code.
    """

    def __init__(self, dispatcher: Any, folder: str, name: str, source_stamp: Any) -> None:
        super().__init__(folder, name, source_stamp)
        self._dispatcher = dispatcher

    def save(self, key: Any, data: Any) -> None:
        compiled = dumps(data)
        super().save(key, (self._seal(key, compiled), compiled))

    def load(self, key: Any) -> Any:
        entry = super().load(key)
        if entry is None:
            return None

        seal, compiled = entry
        if seal != self._seal(key, compiled):
            return None
        return pickle.loads(compiled)

    def _load_index(self) -> Any:
        try:
            return super()._load_index()
        except Exception:  # the next save replaces it
            return {}

    def _seal(self, key: Any, compiled: bytes) -> bytes:
        ingredients = [key, *_ingredients(self._dispatcher, names=(), seen=set())]
        return hashlib.sha256(repr(ingredients).encode() + compiled).digest()


def _ingredients(value: Any, names: tuple[str, ...], seen: set[Any]) -> Iterator[Any]:
    """What Numba builds into a kernel that uses this value. `names` are all those in the code that uses it."""
    if isinstance(value, ModuleType):
        if not _is_library(value.__name__) and (value, names) not in seen:
            seen.add((value, names))
            yield from _ingredients(_named(vars(value), names), names, seen)
    elif isinstance(value, tuple | list):
        yield len(value)
        for part in value:
            yield from _ingredients(part, names, seen)
    elif isinstance(value, np.ndarray):
        yield value.dtype, value.shape, hashlib.sha256(value.tobytes()).digest()
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_names
        yield from _ingredients(value.co_consts, names, seen)
    elif isinstance(value, FunctionType):
        yield value.__qualname__
        if not _is_library(value.__module__ or "") and value not in seen:
            seen.add(value)
            yield from _function_ingredients(value, seen)
    elif hasattr(value, "py_func"):  # a kernel, or an inlined helper
        yield sorted(value.targetoptions.items())
        yield from _ingredients(value.py_func, names, seen)
    elif hasattr(value, "_defn"):  # an intrinsic
        yield from _ingredients(value._defn, names, seen)
    else:
        yield repr(value)


def _function_ingredients(function: Callable[..., Any], seen: set[Any]) -> Iterator[Any]:
    names = tuple(_names(function.__code__))
    enclosed = [cell.cell_contents for cell in function.__closure__ or ()]
    used = [function.__code__, function.__defaults__, enclosed, _named(function.__globals__, names)]
    yield from _ingredients(used, names, seen)


def _is_library(module_name: str) -> bool:
    package, _, _ = module_name.partition(".")
    return package in _LIBRARIES


def _names(code: CodeType) -> Iterator[str]:
    """The globals and attributes that this code names, its inner functions included."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _named(namespace: dict[str, Any], names: tuple[str, ...]) -> list[Any]:
    """The values of those names that the namespace has."""
    return [namespace[name] for name in names if name in namespace]
