"""The settings of a check, and their way into the form of `stepwright.toml`."""

import json
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, TypedDict

from . import _native

StrPath = str | os.PathLike[str]
Stage = Literal["syntax", "schema", "shape", "properties", "pmi", "supplemental"]


class Settings(TypedDict, total=False):
    """Keyword arguments that have the names and meanings of the flags of `stepwright check`.

    They beat `config`. No `stepwright.toml` is read unless `config` names it. `None` is the same
    as leaving a setting out.
    """

    config: StrPath | None
    profile: Literal["strict", "exchange", "archive"] | None
    only: Stage | Sequence[Stage] | None
    schema: StrPath | Sequence[StrPath] | None
    include: StrPath | Sequence[StrPath] | None
    baseline: StrPath | None
    allow: str | Sequence[str] | None
    warn: str | Sequence[str] | None
    deny: str | Sequence[str] | None
    thresholds: Mapping[str, float | Mapping[str, float]] | None
    timings: bool | None
    encoding: str | None
    short_names: StrPath | None
    max_file_size: int | str | None
    max_unpacked_size: int | str | None
    max_nesting: int | None
    max_syntax_errors: int | None
    max_steps: int | None
    max_recursion: int | None
    max_values: int | None
    max_assembly_depth: int | None
    max_assembly_instances: int | None
    allow_outside: bool | None


_LISTS = {"only", "schema", "include", "allow", "warn", "deny"}
_TABLES = {
    "findings": {"allow", "warn", "deny"},
    "input": {
        "encoding",
        "short_names",
        "max_file_size",
        "max_unpacked_size",
        "max_nesting",
        "max_syntax_errors",
    },
    "limits": {
        "max_steps",
        "max_recursion",
        "max_values",
        "max_assembly_depth",
        "max_assembly_instances",
        "allow_outside",
    },
}


def listed(value: object) -> list[Any]:
    """A list of one value or of several."""
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return list(value)
    return [value]


def as_table(settings: Settings) -> dict[str, Any]:
    """The settings as the table of a configuration, with `config`, `schema` and `timings` too."""
    table: dict[str, Any] = {}
    for name, value in settings.items():
        if name not in Settings.__optional_keys__:
            known = ", ".join(sorted(Settings.__optional_keys__))
            raise TypeError(f"`{name}` is no setting: use {known}")
        if value is not None:
            inner = next((key for key, names in _TABLES.items() if name in names), None)
            holder = table.setdefault(inner, {}) if inner else table
            holder[name.replace("_", "-")] = listed(value) if name in _LISTS else value
    return table


def terms_of(table: Mapping[str, Any], *below: Mapping[str, Any]) -> _native.Terms:
    """Loads what a table from `as_table` names. It overrides the configurations `below`."""
    own = dict(table)
    config, schema = own.pop("config", None), own.pop("schema", [])
    timings = bool(own.pop("timings", False))
    layers = [json.dumps(layer, default=os.fspath, allow_nan=False) for layer in (*below, own)]
    return _native.Terms(config, layers, schema, timings)


def terms(settings: Settings) -> _native.Terms:
    """Validates the settings, and loads what they name."""
    return terms_of(as_table(settings))
