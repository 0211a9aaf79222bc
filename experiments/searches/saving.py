"""Write each worst input beside a config that runs it."""

import json
import logging
import os
from pathlib import Path
from typing import Any

import tomli_w

from ..._component import Component
from ..._errors import InputError
from ..configs.config import Experiment, load
from ..configs.points import PointSpec
from ..storage.store import replace_file
from .worst_case import StressedPoint


def save_worst(experiment: Experiment, point_spec: PointSpec, point: StressedPoint, path: Path) -> None:
    """`path` is the config's. The input goes beside it, with the suffix .jsonl."""
    inputs_path = path.with_suffix(".jsonl")
    replace_file(inputs_path, (json.dumps(point.worst.input) + "\n").encode())

    folders = experiment.folder, path.parent.resolve()
    config = {
        "title": "The worst input that stress found",
        "seed": point.worst.seed,
        "trials": point.worst.trials,
        "inputs": inputs_path.name,
        "problem": _moved(point.problem, point_spec.problem, *folders),
        "protocol": _moved(point.protocol, point_spec.protocol, *folders),
    }
    try:
        replace_file(path, tomli_w.dumps(config).encode())
        load(path)
    except (InputError, TypeError) as error:
        # A class or a graph that was passed from Python has no name that a file could use.
        path.unlink(missing_ok=True)
        logging.getLogger("commbits").warning(f"The input is in {inputs_path}, but no config can run it: {error}")
    else:
        name = point.protocol["name"]
        logging.getLogger("commbits").info(f"Wrote {path}, which runs {name} on the input in {inputs_path.name}.")


def _moved(description: Any, value: Any, old: Path, new: Path) -> Any:
    """A description, with its paths leading from the new folder and not from the old one."""
    if isinstance(value, Path):
        return _path_from(new, value)
    if not isinstance(value, Component):
        return description

    moved = {}
    for key, inner in description.items():
        if key in type(value).model_fields:
            moved[key] = _moved(inner, getattr(value, key), old, new)
            continue
        file, _, class_name = str(inner).rpartition(":")
        is_users_file = file.endswith(".py")
        moved[key] = f"{_path_from(new, old / os.path.expanduser(file))}:{class_name}" if is_users_file else inner
    return moved


def _path_from(folder: Path, path: Path) -> str:
    return Path(os.path.relpath(path.resolve(), folder)).as_posix()
