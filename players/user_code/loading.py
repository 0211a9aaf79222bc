"""Load a user's files so that one file is one module, and we know the very text that was run.

Python's own loader will not do: it trusts a cached compilation if the size and the second are the same.
"""

import hashlib
import importlib
import logging
import os
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import lru_cache
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import module_from_spec
from pathlib import Path
from types import CodeType, ModuleType
from weakref import WeakKeyDictionary

from .generators import GeneratorStates, fixed_generators
from .sources import Source, find_without_importing, is_own, sources_reached, top_package

_MOST_COMPILATIONS_KEPT = 256

_loaded_here: dict[str, ModuleType] = {}
"""The modules that `_Loader` ran, by the names under which they were imported."""
_imported_by_user: WeakKeyDictionary[ModuleType, tuple[ModuleSpec | None, Source]] = WeakKeyDictionary()
"""The modules that the user's own session imported, each with its spec and its text when we last looked."""
_folders_added: list[str] = []
"""What we have put on `sys.path`."""


@lru_cache(maxsize=_MOST_COMPILATIONS_KEPT)
def _compiled(source: Source) -> CodeType:
    """Replays and isolated trials run one text many times. Compiled code cannot change, so they may share it."""
    return compile(source.text, source.path, "exec", dont_inherit=True)


def compile_ahead(sources: Iterable[Source]) -> None:
    """So that this process's forks need not each compile them. Whoever loaded them first has shown any warning."""
    for source in sources:
        if source.is_python:
            with warnings.catch_warnings(action="ignore"), suppress(Exception):  # a fork that needs it will report that
                _compiled(source)


class _Loader(SourceFileLoader):
    def __init__(self, name: str, source: Source) -> None:
        super().__init__(name, source.path)
        self.source = source
        self.named_by_path = False
        self.seeded = GeneratorStates()
        """How the module left the global generators, if it seeded them."""

    def get_code(self, fullname: str) -> CodeType:
        return _compiled(self.source)

    def exec_module(self, module: ModuleType) -> None:
        already_loaded = _module_of(self.source.path, other_than=module) if self.source.path else None
        if already_loaded:
            sys.modules[self.name] = _loaded_here[self.name] = already_loaded
            return

        with fixed_generators(Path(self.source.path).name):
            before = GeneratorStates.now()
            super().exec_module(module)
            if b"seed" in self.source.text:
                self.seeded = GeneratorStates.now().changed_since(before)
        _loaded_here[self.name] = module


class _Finder(MetaPathFinder):
    """Finds the modules whose text we were given, and the user's others. Between runs it finds nothing."""

    def __init__(self) -> None:
        self.given: Mapping[str, Source] = {}
        self.watching = False

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name in self.given:
            source = self.given[name]
            return _spec(name, source) if source.is_python else None

        is_active = self.watching or self.given
        if not is_active or name in sys.builtin_module_names:
            return None

        found = PathFinder.find_spec(name, path)
        if found and found.origin and found.origin.endswith(".py") and is_own(name, found.origin):
            return _spec(name, Source.read(found.origin, found.submodule_search_locations))
        return None


_finder = _Finder()


def load_file(path: Path, config_folder: Path | None = None) -> ModuleType:
    """The module that a file holds. It can import its neighbours, and those of the config."""
    folders = [path.parent]
    if config_folder:
        folders.append(config_folder)
    _search_first(folders)
    _forget_namesakes(path)

    with _watching():
        module = _module_of(str(path))
        if module is None:
            module = _run_file(path)

    if isinstance(module.__loader__, _Loader):
        module.__loader__.named_by_path = True
    else:
        _reload_if_changed(module)
    return module


def load_module(name: str) -> ModuleType:
    with _watching():
        return importlib.import_module(name)


def is_named_by_path(module: ModuleType) -> bool:
    return isinstance(module.__loader__, _Loader) and module.__loader__.named_by_path


def seeded_when_loaded(names: Iterable[str]) -> GeneratorStates:
    """The states in which the top lines of these modules leave the global generators, if they seed them."""
    loaders = [_our_loader_of(name) for name in sorted(names)]
    seeded = [loader.seeded for loader in loaders if loader]
    # For each generator, the first module that seeds it counts.
    return GeneratorStates(
        python=next((states.python for states in seeded if states.python is not None), None),
        numpy=next((states.numpy for states in seeded if states.numpy is not None), None),
    )


def serve(sources: Mapping[str, Source], *, afresh: bool = False) -> None:
    """From now on, import these modules from these texts. With `afresh`, run each again at its next import."""
    _finder.given = sources
    if sources:
        _install_finder()

    if afresh:
        python_modules = [name for name, source in sources.items() if source.is_python]
        _forget([*_loaded_here, *python_modules])
    elif any(_was_run_from_other_text(name, source) for name, source in sources.items()):
        _forget(list(_loaded_here))


def _our_loader_of(name: str) -> _Loader | None:
    """The loader of the module of this name, if it is loaded and we loaded it."""
    loader = getattr(sys.modules.get(name), "__loader__", None)
    return loader if isinstance(loader, _Loader) else None


def _was_run_from_other_text(name: str, source: Source) -> bool:
    loader = _our_loader_of(name)
    return loader is not None and loader.source != source


def forget_what_changed() -> None:
    """A Python session outlasts edits to its files. After one, the files are loaded again."""
    reloaded = [_reload_if_changed(module) for module in list(_imported_by_user)]
    if any(reloaded) or any(_may_be_stale(module) for module in _loaded_here.values()):
        _forget([name for name, module in _loaded_here.items() if isinstance(module.__loader__, _Loader)])
        _loaded_here.clear()


def _may_be_stale(module: ModuleType) -> bool:
    """Only of a module that we loaded do we know the text."""
    loader = module.__loader__
    return not isinstance(loader, _Loader) or loader.source.has_changed()


def watch_for_edits(sources: Mapping[str, Source]) -> None:
    """Remember the text of those of these modules that the user's own session imported."""
    for name, source in sources.items():
        module = sys.modules.get(name)
        if module and not isinstance(module.__loader__, _Loader):
            _imported_by_user[module] = module.__spec__, source


def _reload_if_changed(module: ModuleType) -> bool:
    """For a module that the user's own session imported. Says whether it is new since we last looked."""
    spec, source = _imported_by_user.pop(module, (module.__spec__, None))
    if spec is not module.__spec__:  # the user has reloaded it
        return True
    if source is not None and not source.has_changed():
        _imported_by_user[module] = spec, source
        return False
    if source is None and not _is_newer_than_its_compilation(module):
        return False

    with suppress(Exception):  # if it is needed, whoever loads it next reports the error
        Path(module.__cached__).unlink(missing_ok=True)
        importlib.reload(module)
        logging.getLogger("commbits").warning(f"Reloaded {module.__file__}, which had changed since it was imported.")
    return True


def _is_newer_than_its_compilation(module: ModuleType) -> bool:
    try:
        return os.path.getmtime(module.__file__ or "") > os.path.getmtime(module.__cached__)
    except (OSError, AttributeError, TypeError):
        return False


def _run_file(path: Path) -> ModuleType:
    name = _module_name_for(path)
    spec = _spec(name, Source.read(str(path)))
    module = sys.modules[name] = module_from_spec(spec)
    try:
        assert spec.loader
        spec.loader.exec_module(module)
    except BaseException:
        del sys.modules[name]
        raise
    return module


def _module_name_for(path: Path) -> str:
    """The name that `import` would use, unless a library or another file has that name."""
    name = path.stem
    if name.isidentifier() and name not in sys.modules:
        found = find_without_importing(name)
        if found and found.origin and os.path.realpath(found.origin) == str(path):
            return name
    return "_commbits_file_" + hashlib.sha256(bytes(path)).hexdigest()[:16]


def _spec(name: str, source: Source) -> ModuleSpec:
    spec = ModuleSpec(name, _Loader(name, source), origin=source.path or None)
    spec.has_location = bool(source.path)
    spec.submodule_search_locations = None if source.folders is None else list(source.folders)
    return spec


def _module_of(path: str, other_than: ModuleType | None = None) -> ModuleType | None:
    """The module that is already loaded from this file, under whatever name."""
    real_path = os.path.realpath(path)
    file_names = (os.path.basename(path), os.path.basename(real_path))
    for module in list(sys.modules.values()):
        if type(module) is not ModuleType or module is other_than:
            continue

        # The file's name comes first, since finding the real path of every module would be slow.
        file = vars(module).get("__file__")
        has_same_name = isinstance(file, str) and file.endswith(file_names)
        if has_same_name and module.__name__ != "__main__" and os.path.realpath(str(file)) == real_path:
            return module
    return None


def _search_first(folders: list[Path]) -> None:
    """Put these on `sys.path`: before other folders of the user's, but after the libraries, so as to shadow none."""
    wanted = [str(folder.resolve()) for folder in folders]
    others = [entry for entry in sys.path if entry not in _folders_added]
    _folders_added[:] = [folder for folder in dict.fromkeys([*wanted, *_folders_added]) if folder not in others]
    sys.path[:] = [*others, *_folders_added]
    PathFinder.invalidate_caches()


def folders_added() -> list[str]:
    return list(_folders_added)


def adopt_folders(folders: list[str]) -> None:
    """In a helper, take over the parent's `folders_added`. A file's own folder is then searched before them."""
    _folders_added[:] = folders


def _forget_namesakes(path: Path) -> None:
    """Another folder's `helper.py` must not stand in for the one beside this file."""
    namesakes = set()
    for name, module in _loaded_here.items():
        beside = _file_in(path.parent, name)
        if beside is None or beside == path:
            continue
        loaded_from = vars(module).get("__file__", "")
        if os.path.realpath(beside) != os.path.realpath(loaded_from):
            namesakes.add(top_package(name))

    if namesakes:
        importers = [name for name in _loaded_here if namesakes & sources_reached([name]).keys()]
        _forget([*namesakes, *importers])


def _file_in(folder: Path, module_name: str) -> Path | None:
    """The file in this folder that holds a package or a module of this name, if any."""
    place = folder.joinpath(*module_name.split("."))
    for file in (place / "__init__.py", Path(f"{place}.py")):
        if file.is_file():
            return file
    return None


def _forget(names: Iterable[str]) -> None:
    for name in list(names):
        _loaded_here.pop(name, None)
        module = sys.modules.pop(name, None)
        # `from package import name` would find the old module as an attribute.
        package, _, last = name.rpartition(".")
        if module and getattr(sys.modules.get(package), last, None) is module:
            delattr(sys.modules[package], last)


def _install_finder() -> None:
    if _finder not in sys.meta_path:
        sys.meta_path.insert(0, _finder)


@contextmanager
def _watching() -> Iterator[None]:
    _install_finder()
    was_watching = _finder.watching
    _finder.watching = True
    try:
        yield
    finally:
        _finder.watching = was_watching
