"""Build problems, protocols and graphs from a config's tables, and describe them again."""

import inspect
import os
import re
import reprlib
from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from operator import attrgetter
from os import PathLike
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast, get_args

from pydantic_core import to_jsonable_python

from ..._component import Component
from ..._errors import InputError, suggest
from ..._origins import is_bundled
from ...graphs.families.ruzsa_szemeredi import RsFamily
from ...graphs.reading.files import GivenGraph, GraphFile, GraphObject, is_graph_object
from ...graphs.reading.options import ReadingOptions
from ...graphs.source import GraphSource
from ...players.cast import Cast
from ...players.faults import explain
from ...players.problem import Problem
from ...players.protocol import Protocol, check_protocol
from ...players.record import Record
from ...players.user_code.generators import fixed_generators
from ...players.user_code.loading import forget_what_changed, load_file, load_module
from ...players.user_code.snapshot import UserCode, code_roots, snapshot
from ...streaming.algorithm import Algorithm
from ...streaming.sources.given import GivenItems, ItemFile, ItemList
from ...streaming.sources.source import ItemSource
from . import catalogue
from .config_text import WINDOWS_PATH
from .formulas import Formulas
from .pairing import check_fit, suiting, title_of
from .protocol_files import ProtocolFile, protocols_defined_in
from .validation import key_path, validated

Built = TypeVar("Built", bound=Component)
_NOUNS: dict[type, str] = {
    Problem: "problem",
    Protocol: "protocol",
    Algorithm: "algorithm",
    GraphSource: "generator",
    ItemSource: "item generator",
    RsFamily: "Ruzsa-Szemerédi graph",
}
# The kinds that may be given as a file, with the class that reads one.
_FILE_READERS: dict[type, type] = {GraphSource: GraphFile, ItemSource: ItemFile}
_CONTROL_CHARACTER = re.compile(r"[\0-\x1f]")
_LARGEST_ARRAY_DESCRIBED = 1000
_LONGEST_TEXT_DESCRIBED = 200


class Builder:
    """Paths are relative to `folder`. Descriptions give names and paths as the user typed them."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._typed: dict[type | Path, str] = {}
        self._snapshots: dict[tuple[int, ...], UserCode] = {}
        forget_what_changed()

    def problem(self, spec: Any, where: str = "problem", formulas: Formulas | None = None) -> Problem:
        problem = self._build(Problem, spec, where, Problem, None, formulas or Formulas(where))
        try:
            if not (isinstance(problem.cast(), Cast) and isinstance(known_of(problem), Record)):
                raise TypeError("`cast` must return a Cast, and `known` a Record")
        except Exception as error:
            raise InputError(f"{where or 'problem'}: {explain(error)}") from None
        return problem

    def part(self, kind: type[Built], spec: Any, where: str = "") -> Built:
        return self._build(kind, spec, where, Problem, None, Formulas(where))

    def protocol(
        self, spec: Any, problem: Problem, where: str = "protocol", formulas: Formulas | None = None
    ) -> Protocol:
        of = getattr(problem, "of", None)
        protocol = self._build(Protocol, spec, where, type(problem), of, formulas or Formulas(where, {}))
        known = known_of(problem)
        try:
            check_protocol(protocol, problem.cast(), known)
        except Exception as error:
            # A plain ValueError is how a protocol refuses its parameters. Anything else is a slip in its code.
            cause = error if type(error) is ValueError else explain(error)
            raise InputError(f"{where}: {cause}") from None
        return protocol

    def without_label(self, spec: Any, problem: Problem, where: str) -> tuple[Any, str | None]:
        """A protocol's table and its label, apart. A class that has a parameter of that name keeps it."""
        if not isinstance(spec, Mapping) or "label" not in spec:
            return spec, None
        cls, _ = self._class_and_values(Protocol, spec, where, type(problem))
        if "label" in cls.model_fields:
            return spec, None

        rest = dict(spec)
        label = rest.pop("label")
        if type(label) not in (str, int, float) or not str(label).strip():
            raise InputError(f"{key_path(where, 'label')}: should be some text, not {reprlib.repr(label)}")
        return rest, str(label)

    def user_code(self, problem: Problem, protocol: Protocol) -> UserCode:
        """Points that are made of the same classes share one snapshot."""
        roots = code_roots(protocol, problem)
        key = tuple(map(id, roots))
        if key not in self._snapshots:
            self._snapshots[key] = snapshot(roots)
        return self._snapshots[key]

    def describe(self, value: Any) -> Any:
        """Plain data that would build the same thing again, with every default written out."""
        if isinstance(value, Path):
            return self._typed.get(value, str(value))
        if not isinstance(value, Component):
            return to_jsonable_python(value, fallback=_list_or_text)

        cls = type(value)
        given = {key: getattr(value, key) for key in cls.model_fields}
        parameters = {key: self.describe(inner) for key, inner in given.items() if inner is not None}
        if issubclass(cls, GivenGraph | GivenItems):
            # Such an input has no name, so where it came from goes first.
            origin = {key: inner for key, inner in parameters.items() if key in ("file", "object")}
            return origin | parameters
        name = catalogue.name_of(cls) or self._typed.get(cls, cls.__name__)
        return {cls.selector: name, **parameters}

    def _build(
        self, kind: type[Built], spec: Any, where: str, problem: type[Problem], of: Any, formulas: Formulas
    ) -> Built:
        """`of` is the problem's parameter of that name. A protocol whose `inner_problem` is "of" holds one for it."""
        if isinstance(spec, kind):
            check_fit(type(spec), problem, where)
            return spec
        if kind is GraphSource and (is_graph_object(spec) or not isinstance(spec, str | PathLike | Mapping | type)):
            return cast(Built, _graph_object({"object": spec}, where))
        if kind is GraphSource and isinstance(spec, Mapping) and "object" in spec:
            return cast(Built, _graph_object(spec, where))
        if kind is ItemSource and not isinstance(spec, str | PathLike | Mapping | type):
            return cast(Built, _item_list(spec, where))

        cls, values = self._class_and_values(kind, spec, where, problem)
        check_fit(cls, problem, where)
        values = formulas.filled_in(cls, values, where)
        inner_problem, inner_of = getattr(cls, "inner_problem", None) or problem, of
        if inner_problem == "of":
            inner_problem, inner_of = _prepare_for_of(values, of, where), getattr(of, "of", None)
        elif isinstance(inner_problem, str):
            inner_problem = self._find(Problem, inner_problem, f"{where}: {cls.__name__}.inner_problem", Problem)

        for key, field in cls.model_fields.items():
            if key not in values:
                continue
            inner_kind = _kind_in(field.annotation)
            takes_path = Path in (field.annotation, *get_args(field.annotation))
            if inner_kind:
                place = key_path(where, key)
                values[key] = self._build(inner_kind, values[key], place, inner_problem, inner_of, formulas)
            elif takes_path and isinstance(values[key], str | Path):
                values[key] = self.path(values[key])

        with _repeatable(cls):
            return validated(cls, values, where)

    def _class_and_values(
        self, kind: type[Component], spec: Any, where: str, problem: type[Problem]
    ) -> tuple[Any, dict[str, Any]]:
        # A bare path, name or class is short for a table with one key.
        if kind in _FILE_READERS and isinstance(spec, str | Path):
            spec = {"file": spec}
        elif isinstance(spec, str | Path | type):
            spec = {kind.selector: spec}
        if not isinstance(spec, Mapping):
            raise InputError(f'{where}: expected a table such as {{ {kind.selector} = "…" }}, not {spec!r}')

        values = dict(spec)
        if kind in _FILE_READERS and "file" in values and kind.selector not in values:
            return _FILE_READERS[kind], values
        if kind.selector not in values:
            raise InputError(f"{key_path(where, kind.selector)}: this key is required. {_choices(kind, problem)}")

        cls = self._find(kind, values.pop(kind.selector), key_path(where, kind.selector), problem)
        if not (isinstance(cls, type) and issubclass(cls, kind)):
            raise InputError(
                f"{where or kind.__name__.lower()}: {getattr(cls, '__name__', cls)!r} does not extend {kind.__name__}. "
                "Name a class that does"
            )
        if inspect.isabstract(cls):
            missing = ", ".join(sorted(cls.__abstractmethods__))
            raise InputError(f"{where}: {cls.__name__} must define {missing}")
        return cls, values

    def _find(self, kind: type[Component], name: Any, where: str, problem: type[Problem]) -> Any:
        """What a name stands for: in the catalogue, in another package, or in the user's own code."""
        if not isinstance(name, str):
            return name
        table = _table(kind, problem)
        if name in table:
            return catalogue.load(table[name])

        plugged = catalogue.plugged_in(_NOUNS[kind])
        if ":" in name or name in plugged:
            found = self._import(plugged.get(name, name), where)
            if isinstance(found, type):
                self._typed[found] = name
            return found

        if name.endswith(".py"):
            advice = f'Name the class too, as in "{name}:MyClass".'
        else:
            advice = suggest(name, [*table, *plugged])
        scope = f" for {title_of(problem)}" if kind is Protocol else ""
        raise InputError(f"{where}: there is no {_NOUNS[kind]} {name!r}{scope}. {advice}")

    def module(self, place: str, where: str) -> ModuleType:
        """A user's file, or an installed module."""
        is_path = place.endswith(".py")
        if is_path:
            self.existing_file(place, where)
        try:
            return load_file(self.path(place), self.folder) if is_path else load_module(place)
        except (Exception, SystemExit) as error:
            raise InputError(f"{where}: {place} could not be loaded: {explain(error)}") from None

    def existing_file(self, typed: str, where: str) -> Path:
        if not self.path(typed).is_file():
            raise InputError(f"{where}: there is no file {self.path(typed)}. Paths are relative to the config.")
        return self.path(typed)

    def protocols_in(self, file: ProtocolFile, problem: Problem) -> dict[str, type]:
        """The classes that are wanted of a file, by their names in a config. Raises InputError if it has none."""
        try:
            module = load_file(file.path, self.folder)
        except (Exception, SystemExit) as error:
            raise InputError(f"The file could not be loaded: {explain(error)}") from None

        if file.class_name:
            try:
                classes = {file.class_name: attrgetter(file.class_name)(module)}
            except AttributeError:
                classes = {}
        else:
            classes = suiting(type(problem), protocols_defined_in(module, problem.cast()))

        if not classes and not file.may_be_helper:
            wanted = f"class {file.class_name!r}" if file.class_name else "class that extends Protocol"
            raise InputError(f"The file defines no {wanted}.")
        by_name = {f"{file.name}:{class_name}": cls for class_name, cls in classes.items()}
        self._typed |= {cls: name for name, cls in by_name.items() if isinstance(cls, type)}
        return by_name

    def _import(self, address: str, where: str) -> Any:
        place, _, name = address.rpartition(":")
        module = self.module(place, where)
        try:
            return attrgetter(name)(module)  # the name of a nested class has dots
        except AttributeError:
            own = [key for key, value in vars(module).items() if inspect.getmodule(value) is module]
            raise InputError(f"{where}: {place} has no class {name!r}. {suggest(name, own)}") from None

    def path(self, typed: str | Path) -> Path:
        # Within double quotes, the \n of "C:\new" has become a control character.
        if _CONTROL_CHARACTER.search(str(typed)):
            raise InputError(f"the path {str(typed)!r} holds a control character. {WINDOWS_PATH}")
        path = (self.folder / os.path.expanduser(typed)).resolve()
        if "\\" in str(typed) and not os.path.exists(path):
            path = (self.folder / str(typed).replace("\\", "/")).resolve()
        self._typed[path] = str(typed)
        return path


def known_of(problem: Problem) -> Record:
    with _repeatable(type(problem)):
        return problem.known()


def _repeatable(cls: type) -> AbstractContextManager[None]:
    """A user's class may draw from the global generators while it is set up."""
    return nullcontext() if is_bundled(cls.__module__) else fixed_generators(cls.__qualname__)


def _prepare_for_of(values: dict[str, Any], of: Any, where: str) -> type[Problem]:
    """The class of `of`. The inner protocol is by default its `send-all`, if it has one."""
    if not isinstance(of, Problem):
        if "protocol" in values:
            raise InputError(f"{key_path(where, 'protocol')}: this is for the problem's `of`, but it has none")
        return Problem
    if "send-all" in _table(Protocol, type(of)):
        values.setdefault("protocol", "send-all")
    return type(of)


def _graph_object(spec: Mapping[str, Any], where: str) -> GraphSource:
    """`spec` has the graph as its `object`, beside any options for reading it."""
    value = spec["object"]
    options = validated(ReadingOptions, {key: given for key, given in spec.items() if key != "object"}, where)
    try:
        if not is_graph_object(value):
            raise ValueError(f"expected a file, a table with a generator, or a graph, not {reprlib.repr(value)}")
        return GraphObject.of(value, options)
    except ValueError as error:
        raise InputError(f"{where or 'graph'}: {error}") from None


def _item_list(values: Any, where: str) -> ItemSource:
    try:
        return ItemList.of(values)
    except ValueError as error:
        raise InputError(f"{where}: {error}") from None


def _list_or_text(value: Any) -> Any:
    """A stand-in for a value that JSON cannot hold."""
    is_small_array = hasattr(value, "tolist") and value.size <= _LARGEST_ARRAY_DESCRIBED
    return value.tolist() if is_small_array else str(value)[:_LONGEST_TEXT_DESCRIBED]


def _kind_in(annotation: Any) -> type[Component] | None:
    """The kind of component that a field of this type holds, if it holds one."""
    classes = [cls for cls in (annotation, *get_args(annotation)) if inspect.isclass(cls)]
    for kind in _NOUNS:
        if any(kind in getattr(cls, "__mro__", ()) for cls in classes):
            return kind
    return None


def _table(kind: type[Component], problem: type[Problem]) -> Mapping[str, str]:
    if kind is Protocol:
        entry = catalogue.entry_of(problem)
        return {**(entry.protocols if entry else {}), **catalogue.WRAPPERS}
    return {
        Problem: catalogue.problem_addresses(),
        Algorithm: catalogue.ALGORITHMS,
        GraphSource: catalogue.GENERATORS,
        ItemSource: catalogue.ITEM_GENERATORS,
        RsFamily: catalogue.RS_GRAPHS,
    }[kind]


def _choices(kind: type[Component], problem: type[Problem]) -> str:
    return suggest("", _table(kind, problem))
