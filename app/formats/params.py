"""Parameter files, as `--params` reads and `tune` writes them."""

import dataclasses
import json
import math
import os
import tomllib
import types
import typing
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mspacbot.formats.text_files import FilePath, read_text
from mspacbot.planner import planner_class

VERSION = 1

_KINDS = {bool: "true or false", int: "a whole number", float: "a number", str: "text in quotes"}
_HEADER: dict[str, Any] = {"version": VERSION, "planner": None, "params": {}}


class ParamsError(ValueError):
    """A parameter file does not suit its planner."""


def load_params(path: FilePath, planner: str) -> dict[str, Any]:
    """The values that a file gives, checked against the planner's `Params`."""
    owner, given = _read(path)
    if owner not in (None, planner):
        raise ParamsError(f"{path} is for the planner {owner}. Give --planner {owner} with it.")
    schema = _schema(planner)
    known = {item.name: item for item in fields(planner)}
    params = {}
    for name, value in given.items():
        if name not in known:
            has = ", ".join(known) or "none"
            raise ParamsError(f"{path}: {planner} has no parameter {name!r}. It has {has}.")
        params[name] = _typed(value, _kind(schema, known[name]), f"{path}: {name}")
    try:
        if schema:
            schema(**params)
    except (ValueError, TypeError) as error:
        raise ParamsError(f"{path}: {error}") from None
    return params


def save_params(path: Path, planner: str, params: Mapping[str, Any], comment: str) -> None:
    """Write the file whole or not at all."""
    lines = [f"# {comment}", f"version = {VERSION}", f"planner = {_toml(planner)}", "", "[params]"]
    lines += [f"{name} = {_toml(value)}" for name, value in params.items() if value is not None]
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    draft.write_text("\n".join(lines) + "\n", encoding="utf-8")
    draft.replace(path)


def named_planner(path: FilePath) -> str | None:
    """The planner that a file says it is for."""
    return _read(path)[0]


def fields(planner: str) -> tuple[dataclasses.Field[Any], ...]:
    schema = _schema(planner)
    return dataclasses.fields(schema) if schema else ()


def with_defaults(planner: str, params: Mapping[str, Any]) -> dict[str, Any]:
    """`params` and every default that is a plain value."""
    defaults = {item.name: item.default for item in fields(planner) if type(item.default) in _KINDS}
    return defaults | dict(params)


def _schema(planner: str) -> Any:
    schema = getattr(planner_class(planner), "Params", None)
    if schema is not None and not dataclasses.is_dataclass(schema):
        raise ParamsError(f"The Params of {planner} is no dataclass. Make it one.")
    return schema


def _read(path: FilePath) -> tuple[str | None, dict[str, Any]]:
    """The planner's name and the values, which may stand under `[params]` or under nothing."""
    try:
        data = tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise ParamsError(f"{path} is not TOML: {error}. Write lines like `depth = 4`.") from None
    if not data:
        raise ParamsError(f"{path} is empty. Write lines like `depth = 4`, or leave --params out.")
    data = {key.lower() if key.lower() in _HEADER else key: value for key, value in data.items()}
    version, owner, table = (data.pop(key, default) for key, default in _HEADER.items())
    if type(version) is not int or not isinstance(owner, str | None) or not isinstance(table, dict):
        raise ParamsError(f'{path} should begin like: version = 1, planner = "tree", [params].')
    if version > VERSION:
        raise ParamsError(f"{path} has format {version}, newer than this mspacbot's. Upgrade it.")
    if twice := data.keys() & table.keys():
        raise ParamsError(f"{path} gives {min(twice)} twice. Remove one.")
    return owner, data | table


def _kind(schema: type, item: dataclasses.Field[Any]) -> Any:
    try:
        return typing.get_type_hints(schema)[item.name]
    except NameError:
        return type(item.default)


def _typed(value: Any, kind: Any, where: str) -> Any:
    if isinstance(value, float) and math.isnan(value):
        raise ParamsError(f"{where} must be a number, not nan.")
    if typing.get_origin(kind) in (typing.Union, types.UnionType):
        kinds = [choice for choice in typing.get_args(kind) if choice is not type(None)]
        kind = kinds[0] if len(kinds) == 1 else Any
    if kind is float and type(value) is int:
        return float(value)
    if kind is int and type(value) is float and value.is_integer():
        return int(value)
    if kind in _KINDS and type(value) is not kind:
        raise ParamsError(f"{where} must be {_KINDS[kind]}, not {value!r}.")
    if isinstance(value, list):
        return [_typed(item, Any, where) for item in value]
    if type(value) not in _KINDS:
        raise ParamsError(f"{where} must be a number, true, false, text or a list of those.")
    return value


def _toml(value: Any) -> str:
    return repr(value) if isinstance(value, float) else json.dumps(value, ensure_ascii=False)
