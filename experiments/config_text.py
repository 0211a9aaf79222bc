"""Read a config's text, and values typed on the command line."""

import tomllib
from pathlib import Path
from typing import Any

from .._errors import InputError


def read_config(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(path.read_text("utf-8-sig"))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except UnicodeDecodeError:
        raise InputError(f"{path} is not UTF-8 text. Save it as UTF-8.") from None
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{path} is not valid TOML: {error}") from None


def parse_assignments(texts: list[str]) -> dict[str, Any]:
    """`key=value` pairs. A value is TOML, or else plain text."""
    assignments = {}
    for text in texts:
        key, equals, value = text.partition("=")
        if not equals or not key.strip():
            raise InputError(f"{text!r} is not of the form key=value, with no spaces around the =")
        try:
            assignments[key.strip()] = tomllib.loads(f"value = {value}")["value"]
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            if value.lstrip().startswith(("[", "{")):
                raise InputError(f"the value of {key} is not valid TOML: {error}") from None
            assignments[key.strip()] = value
    return assignments
