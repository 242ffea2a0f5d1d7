"""The workflow's settings: config.yaml, with a user's changes laid over it, checked."""

import itertools
import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jsonschema
import numpy as np
import yaml

from demagcore.errors import DemagError
from demagcore.paths import ROOT

FORMAT_VERSION = 1
DEFAULTS = ROOT / "config.yaml"
SCHEMA = ROOT / "workflow" / "schemas" / "config.yaml"
FAMILIES = ("prisms", "cylinders", "tubes", "chen2005")

# YAML 1.1 reads 1e-4 and 1.0e5 as text.
_SCIENTIFIC = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)[eE][-+]?\d+")


def read_yaml(path: Path) -> dict[str, Any]:
    """The mapping that a config file holds."""
    try:
        content = yaml.safe_load(path.read_bytes())
    except OSError as error:
        raise DemagError(f"cannot read the config {path}: {error.strerror}") from None
    except (yaml.YAMLError, ValueError) as error:
        mark = getattr(error, "problem_mark", None)
        where = f" at line {mark.line + 1}" if mark else ""
        problem = getattr(error, "problem", None) or str(error).splitlines()[0]
        raise DemagError(f"bad config: {path} is not valid YAML{where}: {problem}") from None
    if not isinstance(content, dict):
        raise DemagError(f"bad config: {path} must hold `key: value` lines, as config.yaml does")
    return content


def load_config(changes: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """config.yaml with `changes` merged in key by key. Raises DemagError at the first fault."""
    config = _with_numbers(_merged(read_yaml(DEFAULTS), changes or {}), "")
    version = config.get("format_version")
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise DemagError(
            f"bad config: format_version {version} is newer than this demagcore reads "
            f"({FORMAT_VERSION}); upgrade demagcore"
        )
    _check_schema(config)
    if config["preset"] not in config["presets"]:
        known = ", ".join(config["presets"])
        raise DemagError(f"unknown preset {config['preset']!r}: use one of {known}")
    for name, preset in config["presets"].items():
        for family in FAMILIES:
            for key, axis in preset[family].items():
                _check_rising(axis, f"presets.{name}.{family}.{key}")
    return config


def preset_of(config: Mapping[str, Any]) -> dict[str, Any]:
    """The settings of the chosen preset."""
    return config["presets"][config["preset"]]


def grid_values(axis: list[float] | Mapping[str, float]) -> list[float]:
    """The nodes of a list, or of {from, to, count} in geometric steps."""
    if isinstance(axis, list):
        return [float(value) for value in axis]
    # Rounded, so that a node is the same number on every machine and in every finer grid.
    nodes = np.geomspace(axis["from"], axis["to"], int(axis["count"]))
    return [float(f"{node:.12g}") for node in nodes]


def _merged(base: Any, changes: Any) -> Any:
    if not (isinstance(base, Mapping) and isinstance(changes, Mapping)):
        return changes
    return {**base, **{key: _merged(base.get(key), value) for key, value in changes.items()}}


def _with_numbers(value: Any, where: str) -> Any:
    if isinstance(value, Mapping):
        return {key: _with_numbers(item, f"{where}.{key}") for key, item in value.items()}
    if isinstance(value, list):
        return [_with_numbers(item, where) for item in value]
    if isinstance(value, float) and math.isnan(value):  # it would pass every bound of the schema
        raise DemagError(f"bad config: {where[1:]}: nan is not a number")
    return float(value) if isinstance(value, str) and _SCIENTIFIC.fullmatch(value) else value


def _check_schema(config: dict[str, Any]) -> None:
    validator = jsonschema.Draft202012Validator(read_yaml(SCHEMA))
    error = jsonschema.exceptions.best_match(validator.iter_errors(config))
    if error is None:
        return
    schema: Any = error.schema
    hint = ""
    if error.validator == "additionalProperties":
        hint = f"; the keys are {', '.join(schema['properties'])}"
    elif error.validator in ("type", "pattern") and "description" in schema:
        hint = f"; give {schema['description']}"
    where = ".".join(map(str, error.absolute_path)) or "top level"
    raise DemagError(f"bad config: {where}: {error.message:.200}{hint}")


def _check_rising(axis: Any, where: str) -> None:
    for low, high in itertools.pairwise(grid_values(axis)):
        if low >= high:
            raise DemagError(
                f"bad config: {where} must be in increasing order, but {high:g} follows {low:g}"
            )
