"""Parameter files, as `--params` reads and `tune` writes them."""

import dataclasses
import json
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mspacbot.editions import DEFAULT
from mspacbot.errors import UsageError
from mspacbot.formats.text_files import FilePath, read_text
from mspacbot.outputs import write_output
from mspacbot.planner import PlannerError
from mspacbot.planner.common.params import KINDS
from mspacbot.planner.registry import check_params, params_class, plain_name

VERSION = 1

_UNDECODED = re.compile("[\udc80-\udcff]")
_HEADER: dict[str, Any] = {"version": VERSION, "planner": None, "params": {}}


class ParamsError(UsageError):
    """A parameter file does not suit its planner."""


def load_params(path: FilePath, planner: str, edition: str = DEFAULT.name) -> dict[str, Any]:
    """The values that a file gives, checked against the planner's `Params`."""
    owner, given = _read(path)
    if owner not in (None, plain_name(planner)):
        raise ParamsError(f"{path} is for the planner {owner}. Give --planner {owner} with it.")
    params_class(planner, edition)  # an unknown planner is not the file's fault
    try:
        params = check_params(planner, given, edition)
    except PlannerError as error:
        raise ParamsError(f"{path}: {error}") from None
    for name, value in params.items():
        if not _is_plain(value):
            raise ParamsError(f"{path}: {name} must be a number, true, false, text or a list.")
    return params


def save_params(path: Path, planner: str, params: Mapping[str, Any], comment: str) -> None:
    """Write the file whole or not at all."""
    lines = [
        f"# {comment}",
        f"version = {VERSION}",
        f"planner = {_toml(plain_name(planner))}",
        "",
        "[params]",
    ]
    lines += [f"{name} = {_toml(value)}" for name, value in params.items() if value is not None]
    write_output(path, "\n".join(lines) + "\n")


def named_planner(path: FilePath) -> str | None:
    """The planner that a file says it is for."""
    return _read(path)[0]


def fields(planner: str, edition: str = DEFAULT.name) -> tuple[dataclasses.Field[Any], ...]:
    schema = params_class(planner, edition)
    return dataclasses.fields(schema) if schema else ()


def with_defaults(
    planner: str, params: Mapping[str, Any], edition: str = DEFAULT.name
) -> dict[str, Any]:
    """`params` and every default that is a plain value."""
    defaults = {
        item.name: item.default for item in fields(planner, edition) if type(item.default) in KINDS
    }
    return defaults | dict(params)


def _read(path: FilePath) -> tuple[str | None, dict[str, Any]]:
    """The planner's name and the values, which may stand under `[params]` or under nothing."""
    try:
        data = tomllib.loads(_text(path))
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
    return owner and plain_name(owner), data | table


def _text(path: FilePath) -> str:
    """A file in a Windows code page does not say which. That cannot matter in a comment."""
    text = read_text(path, errors="surrogateescape")
    one, other = _UNDECODED.sub("?", text), _UNDECODED.sub("!", text)
    if one != other and repr(tomllib.loads(one)) != repr(tomllib.loads(other)):
        raise ParamsError(f"{path} has a value in an unknown code page. Save it as UTF-8.")
    return one


def _is_plain(value: Any) -> bool:
    return all(map(_is_plain, value)) if isinstance(value, list) else type(value) in KINDS


def _toml(value: Any) -> str:
    return repr(value) if isinstance(value, float) else json.dumps(value, ensure_ascii=False)
