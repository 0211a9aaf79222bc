"""A config becomes a list of points, all checked before any work starts."""

import logging
import os
from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from ..._component import Component
from ..._errors import InputError, suggest
from ..paths import user_path
from . import catalogue, sweeps
from .builder import Builder
from .config_text import read_config
from .formulas import Formulas
from .given_inputs import GivenInputs, read_inputs
from .points import PointSpec, Row, Settings, Unloaded, Unusable, loaded, note_if_slow, point_of
from .protocol_files import ProtocolFile, file_and_class, is_pattern, matching_files
from .validation import key_path, validated

Config = str | PathLike[str] | Mapping[str, Any]

NO_PROTOCOLS = "protocol: these files import one another, and none of them defines a protocol"
KEEP_GOING_ADVICE = "With `run --keep-going`, a fault gets a row of its own, and the other files are still run."


@dataclass(frozen=True)
class Experiment:
    """A config, with its sweeps expanded into points."""

    rows: list[Row]
    title: str
    config: dict[str, Any]
    """As it was run, overrides included."""
    folder: Path
    """The one that its paths lead from."""

    @property
    def point_specs(self) -> list[PointSpec]:
        """Every row as a point. Raises InputError if one of a pattern's files cannot be used."""
        for row in self.rows:
            if isinstance(row, Unusable):
                raise InputError(f"{row.message}\n{KEEP_GOING_ADVICE}")
        return [row for row in self.rows if isinstance(row, PointSpec)]


def load(config: Config, overrides: Mapping[str, Any] | None = None, *, load_files: bool = True) -> Experiment:
    """Without `load_files`, a protocol that is named by its file is left as an `Unloaded` row."""
    if isinstance(config, Mapping):
        return _plan(config, overrides or {}, Path.cwd(), load_files)
    path = _locate(config)
    table = read_config(path)
    try:
        return _plan(table, overrides or {}, path.parent, load_files)
    except InputError as error:
        raise InputError(f"{config}: {error}") from None


def assigned(table: Any, key: str, value: Any) -> Any:
    """A copy with one dotted key set. In a list, a number from 1 picks one entry, and a key sets all."""
    if not key:
        return value
    if key.count(".") > sweeps.DEEPEST_NESTING:
        raise InputError(f"cannot set {key[:60]}…: nested more than {sweeps.DEEPEST_NESTING} deep")
    if isinstance(table, list):
        return _assigned_in_list(table, key, value)

    # A bare name is short for a table, and so is a graph's bare path below.
    if isinstance(table, str):
        table = {"name": table}
    table = _as_table(table)
    if not sweeps.is_table(table):
        raise InputError(f"cannot set {key}: what comes before it is one value, and has no keys. End the key there")

    head, _, rest = key.partition(".")
    if "sweep" in table and head != "sweep":
        choices = sweeps.choices(table, f"cannot set {key}")
        return {"sweep": assigned(choices, key, value)}

    inner = table.get(head, {})
    if head == "graph" and rest and isinstance(inner, str | PathLike):
        inner = {"file": inner}
    return {**table, head: assigned(inner, rest, value)}


def _as_table(value: Any) -> Any:
    """A class or an object from Python, as the table that would build it. Anything else stays as it is."""
    if isinstance(value, Component):
        parameters = {key: getattr(value, key) for key in type(value).model_fields}
        # A default that is itself an object is kept, so that a longer key can lead into it.
        kept = {
            key: one for key, one in parameters.items() if key in value.model_fields_set or isinstance(one, Component)
        }
        return {value.selector: type(value), **kept}
    if isinstance(value, type) and issubclass(value, Component):
        return {value.selector: value}
    return value


def _assigned_in_list(entries: list[Any], key: str, value: Any) -> list[Any]:
    head, _, rest = key.partition(".")
    if not head.isdecimal():
        return [assigned(entry, key, value) for entry in entries]

    number = int(head)
    if not 1 <= number <= len(entries):
        raise InputError(f"cannot set {key}: entries are numbered from 1 to {len(entries)}")
    changed = list(entries)
    changed[number - 1] = assigned(entries[number - 1], rest, value)
    return changed


def nested(dotted: Mapping[str, Any]) -> dict[str, Any]:
    """Dotted keys as tables within tables."""
    table: dict[str, Any] = {}
    for key, value in dotted.items():
        table = assigned(table, key, value)
    return table


def _locate(config: str | PathLike[str]) -> Path:
    path, examples = user_path(config), catalogue.examples()
    if str(config) in examples and not path.is_file():
        return examples[str(config)]
    if not os.path.exists(path):
        with_endings = [f"{config}{ending}" for ending in (".toml", ".yaml", ".yml")]
        files = [name for name in with_endings if os.path.isfile(user_path(name))]
        advice = f"Did you mean {files[0]!r}?" if files else suggest(config, examples, "commbits list examples")
        raise InputError(f"There is no file or example called {str(config)!r}. {advice}")
    return path


def _plan(table: Mapping[str, Any], overrides: Mapping[str, Any], folder: Path, load_files: bool) -> Experiment:
    for key, value in overrides.items():
        table = assigned(table, key, value)
        _check_override(key)

    top = {key: value for key, value in table.items() if key != "protocol"}
    entries = _protocol_entries(table.get("protocol"))
    _check_point_count(top, entries)

    builder = Builder(folder)
    rows = []
    for variant in sweeps.variants(top):
        if entries:
            # The protocols are built apart. Settings needs only to see that the key was given.
            variant = {**variant, "protocol": None}
        rows += _rows_of(validated(Settings, variant, ""), entries, builder, load_files)
        if len(rows) > sweeps.MOST_POINTS:
            raise InputError(f"the sweeps and the files make more than the limit of {sweeps.MOST_POINTS:,} points")

    for key in ("seed", "title", "inputs", "target_success"):
        if isinstance(table.get(key), Mapping):
            raise InputError(f"{key}: cannot be swept; run the config once for each")
    if not rows:
        raise InputError(NO_PROTOCOLS)
    settings = rows[0].settings
    return Experiment(rows, settings.title or "", _plain({**table, "seed": settings.seed}, builder), folder)


def _check_override(key: str) -> None:
    """A parameter is often given without the table that it belongs to."""
    head = key.partition(".")[0]
    if head not in Settings.model_fields:
        raise InputError(
            f"{head}: unknown key. {suggest(head, Settings.model_fields)} "
            f"To set a parameter, write problem.{key} or protocol.{key}."
        )


def _check_point_count(top: Mapping[str, Any], entries: list[tuple[str, Any]]) -> None:
    variants = sweeps.count(top, "")
    protocols = sum(sweeps.count(spec, where) for where, spec in entries)
    if variants * max(protocols, 1) > sweeps.MOST_POINTS:
        raise InputError(f"the sweeps make more than the limit of {sweeps.MOST_POINTS:,} points")


def _rows_of(settings: Settings, entries: list[tuple[str, Any]], builder: Builder, load_files: bool) -> list[Row]:
    """Every protocol on one setting of the problem."""
    formulas = Formulas("problem")
    problem = builder.problem(settings.problem, formulas=formulas)
    given = None
    if settings.inputs:
        given = read_inputs(builder.path(settings.inputs), str(settings.inputs), problem)
        settings = _for_given_inputs(settings, given)

    setting = Row(
        problem=problem,
        settings=settings,
        problem_description=builder.describe(problem),
        protocol_description={},
        given=given,
        problem_formulas=builder.describe(formulas.written),
    )
    rows = []
    for where, spec in entries:
        for variant in sweeps.variants(spec):
            rows += _rows_of_entry(setting, variant, where, builder, load_files)
    return rows


def _rows_of_entry(setting: Row, spec: Any, where: str, builder: Builder, load_files: bool) -> list[Row]:
    parameters = dict(spec) if isinstance(spec, Mapping) else {"name": spec}
    file_name, class_name = file_and_class(parameters.pop("name", None))
    if is_pattern(file_name, builder.folder):
        files = matching_files(file_name, class_name, builder.folder, key_path(where, "name"))
    elif class_name and not load_files:
        files = [ProtocolFile(builder.existing_file(file_name, key_path(where, "name")), file_name, class_name)]
    else:
        return [point_of(setting, spec, where, builder)]

    rows: list[Row] = []
    for file in files:
        name = f"{file.name}:{class_name}" if class_name else file.name
        description = {"name": name, **_plain(parameters, builder)}
        unloaded = Unloaded(**setting.described_as(description), file=file, parameters=parameters)
        if load_files:
            with note_if_slow(file):
                rows += loaded(unloaded, builder)
        else:
            rows.append(unloaded)
    return rows


def _for_given_inputs(settings: Settings, given: GivenInputs) -> Settings:
    """By default every input gets its turn."""
    count = len(given.instances)
    if count <= settings.most_trials:
        return settings
    if settings.trials is None:
        return settings.model_copy(update={"trials": count})
    logging.getLogger("commbits").warning(f"Only the first {settings.trials:,} of {count:,} given inputs get a trial.")
    return settings


def _protocol_entries(spec: Any) -> list[tuple[str, Any]]:
    """Each protocol's table, after the key that names it in messages."""
    if isinstance(spec, list | tuple):
        return [(f"protocol.{place}", entry) for place, entry in enumerate(spec, 1)]
    return [] if spec is None else [("protocol", spec)]


def _plain(value: Any, builder: Builder) -> Any:
    """A config from Python may hold classes and objects; results hold only plain data."""
    if sweeps.is_sweep(value):
        return {"sweep": _plain(sweeps.choices(value, ""), builder)}
    if sweeps.is_table(value):
        return {key: _plain(inner, builder) for key, inner in value.items()}
    if isinstance(value, Mapping):
        return f"a graph, given as {type(value).__name__}"
    if isinstance(value, list | tuple | range):
        if len(value) > sweeps.MOST_POINTS:
            return f"a list of {len(value):,}"
        return [_plain(inner, builder) for inner in value]
    return value.__name__ if isinstance(value, type) else builder.describe(value)
