"""Planners by name. Each is imported only when asked for."""

import dataclasses
import os
import sys
from collections.abc import Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Any, cast

from .errors import PlannerError
from .from_file import import_file, pickle_with_path

if TYPE_CHECKING:
    from .protocol import Planner

_BUILT_IN = {
    "search": "search:Search",
    "tree": "tree:Tree",
    "ensemble": "ensemble:Ensemble",
    "mcts": "mcts:Mcts",
    "mocart": "mocart:Mocart",
    "mocart-ras": "mocart:MocartRas",
    "mocart-cas": "mocart:MocartCas",
    "mg-mocart": "mocart:MgMocart",
    "reactive": "reactive:Reactive",
}
PLANNERS = tuple(_BUILT_IN)
_BY_EDITION = {
    "arcade": _BUILT_IN,
    "atari": {"search": "search.atari:Search", "reactive": "reactive.atari:Reactive"},
}


def plain_name(name: str) -> str:
    """A built-in name as `PLANNERS` has it, from any letter case. Any other stays as it is."""
    return name.strip().lower() if name.strip().lower() in _BUILT_IN else name


def _built_in_path(name: str, edition: str) -> str:
    if edition not in _BY_EDITION:
        raise PlannerError(f"There is no edition {edition!r}. Give {' or '.join(_BY_EDITION)}.")
    paths = _BY_EDITION[edition]
    if name not in paths:
        raise PlannerError(
            f"{name} is for the arcade only. For {edition}, use {' or '.join(paths)}."
        )
    return f"{__package__}.{paths[name]}"


def is_in_a_file(name: str) -> bool:
    """Whether a planner's name is `folder/file.py:Class`, with a file that exists."""
    home = name.rpartition(":")[0]
    return home.endswith(".py") and os.path.isfile(home)


def planner_class(name: str, edition: str = "arcade") -> type[Any]:
    """The class behind a built-in name, `package.module:Class` or `folder/file.py:Class`."""
    name = plain_name(name)
    path = _built_in_path(name, edition) if name in _BUILT_IN else name
    home, _, attribute = path.rpartition(":")
    is_file = is_in_a_file(path)
    if not attribute.isidentifier() or not (is_file or all(map(str.isidentifier, home.split(".")))):
        raise PlannerError(
            f"no planner {name!r}: use one of {', '.join(PLANNERS)}, or package.module:Class, "
            "or file.py:Class with a file that exists"
        )
    try:
        module = import_file(os.path.abspath(home)) if is_file else import_module(home)
    except (ImportError, SyntaxError) as error:
        cure = "" if is_file else ". Install it or put its folder on PYTHONPATH"
        raise PlannerError(f"cannot import planner {name!r}: {error}{cure}") from error
    found = getattr(module, attribute, None)
    if not isinstance(found, type) or not callable(getattr(found, "plan", None)):
        raise PlannerError(f"{name!r} is not a class with a method plan(game, seconds)")
    if is_file:
        pickle_with_path(found, os.path.abspath(home))
    return found


def source_files(name: str) -> list[str]:
    """The files that a user's planner may be made of: with it loaded, those of every module."""
    if plain_name(name) in _BUILT_IN or name.lower() == "none":
        return []
    planner_class(name)
    files = (getattr(module, "__file__", None) for module in list(sys.modules.values()))
    return [file for file in files if isinstance(file, str)]


def params_class(name: str, edition: str = "arcade") -> type[Any] | None:
    """A planner's `Params`, if it has any."""
    schema = getattr(planner_class(name, edition), "Params", None)
    if schema is not None and not dataclasses.is_dataclass(schema):
        raise PlannerError(f"The Params of {name} is no dataclass. Make it one.")
    return cast(type[Any] | None, schema)


def check_params(name: str, params: Mapping[str, Any], edition: str = "arcade") -> dict[str, Any]:
    """`params`, each as its type, if a planner can take them."""
    from .common.params import checked

    schema = params_class(name, edition)
    known = [field.name for field in dataclasses.fields(schema)] if schema else []
    for key in params:
        if key not in known:
            has = ", ".join(known) or "none"
            raise PlannerError(f"{name} has no parameter {key!r}. It has {has}.")
    if schema is None:
        return {}
    values = checked(schema, params)
    try:
        schema(**values)
    except (ValueError, TypeError) as error:
        raise PlannerError(str(error)) from None
    return values


def make_planner(
    name: str, params: Mapping[str, Any] | None = None, seed: int = 0, edition: str = "arcade"
) -> "Planner":
    """Build a planner, with `params` in place of its defaults."""
    cls, schema = planner_class(name, edition), params_class(name, edition)
    values = check_params(name, params or {}, edition)
    return cls(schema(**values), seed) if schema else cls()
