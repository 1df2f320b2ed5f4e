"""Parameter files, as `--params` reads and `tune` writes them.

They are TOML. `tune` writes the whole form, and a person may leave out all but the values:

    version = 1
    planner = "reactive"

    [params]
    flee_within = 3
"""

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
"""The version of the format that is written. A file with a higher one is refused."""

_UNDECODED = re.compile("[\udc80-\udcff]")
"""What "surrogateescape" makes of the bytes that are not UTF-8."""
_HEADER_KEYS = "version", "planner", "params"


class ParamsError(UsageError):
    """A parameter file does not suit its planner."""


def load_params(path: FilePath, planner: str, edition: str = DEFAULT.name) -> dict[str, Any]:
    """Return the values that a file gives, by name, checked against the planner's `Params`.

    Raises:
        ParamsError: The file is for another planner, or has a name or a value that it refuses.
    """
    owner, given = _read(path)
    if owner not in (None, plain_name(planner)):
        raise ParamsError(f"{path} is for the planner {owner}. Give --planner {owner} with it.")
    params_class(planner, edition)  # This raises for an unknown planner, without blaming the file.
    try:
        params = check_params(planner, given, edition)
    except PlannerError as error:
        raise ParamsError(f"{path}: {error}") from None
    for name, value in params.items():
        if not _is_plain(value):
            raise ParamsError(f"{path}: {name} must be a number, true, false, text or a list.")
    return params


def save_params(path: Path, planner: str, params: Mapping[str, Any], comment: str) -> None:
    """Write a parameter file, whole or not at all, with `comment` as its first line.

    A parameter whose value is None is left out, as TOML has no such value.
    """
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
    """Return the name of the planner that a file says it is for, or None if it does not say."""
    return _read(path)[0]


def fields(planner: str, edition: str = DEFAULT.name) -> tuple[dataclasses.Field[Any], ...]:
    """Return the fields of a planner's `Params`, or none if it has no parameters."""
    schema = params_class(planner, edition)
    return dataclasses.fields(schema) if schema else ()


def with_defaults(
    planner: str, params: Mapping[str, Any], edition: str = DEFAULT.name
) -> dict[str, Any]:
    """Return `params`, filled up with every default that is a plain value."""
    defaults = {
        item.name: item.default for item in fields(planner, edition) if type(item.default) in KINDS
    }
    return defaults | dict(params)


def _read(path: FilePath) -> tuple[str | None, dict[str, Any]]:
    """Return a file's planner, if named, and its values, which need not be under `[params]`."""
    try:
        data = tomllib.loads(_text(path))
    except tomllib.TOMLDecodeError as error:
        raise ParamsError(f"{path} is not TOML: {error}. Write lines like `depth = 4`.") from None
    if not data:
        raise ParamsError(f"{path} is empty. Write lines like `depth = 4`, or leave --params out.")
    # The header's keys may be in any letter case. A parameter's name keeps its own.
    data = {key.lower() if key.lower() in _HEADER_KEYS else key: data[key] for key in data}
    version = data.pop("version", VERSION)
    owner = data.pop("planner", None)
    table = data.pop("params", {})
    if type(version) is not int or not isinstance(owner, str | None) or not isinstance(table, dict):
        raise ParamsError(f'{path} should begin like: version = 1, planner = "tree", [params].')
    if version > VERSION:
        raise ParamsError(f"{path} has format {version}, newer than this mspacbot's. Upgrade it.")
    if twice := data.keys() & table.keys():
        raise ParamsError(f"{path} gives {min(twice)} twice. Remove one.")
    return owner and plain_name(owner), data | table


def _text(path: FilePath) -> str:
    """Read a file even if it is in some Windows code page, provided that only comments need it."""
    text = read_text(path, errors="surrogateescape")
    # The unknown bytes are filled in in two ways. If both parse alike, no value had any.
    one, other = _UNDECODED.sub("?", text), _UNDECODED.sub("!", text)
    if one != other and repr(tomllib.loads(one)) != repr(tomllib.loads(other)):
        raise ParamsError(f"{path} has a value in an unknown code page. Save it as UTF-8.")
    return one


def _is_plain(value: Any) -> bool:
    if isinstance(value, list):
        return all(_is_plain(item) for item in value)
    return type(value) in KINDS


def _toml(value: Any) -> str:
    """Spell a value in TOML, which is as in JSON except for inf and nan."""
    return repr(value) if isinstance(value, float) else json.dumps(value, ensure_ascii=False)
