"""Finding and building a planner by its name.

A name is that of a built-in planner, or `package.module:Class`, or `folder/file.py:Class`. Each
planner is imported only when it is asked for, because importing one builds its tables.
"""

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

# For each edition of the game, its built-in planners as `module:Class` within this package.
_BUILT_IN = {
    "arcade": {
        "search": "search:Search",
        "tree": "tree:Tree",
        "ensemble": "ensemble:Ensemble",
        "mcts": "mcts:Mcts",
        "mocart": "mocart:Mocart",
        "mocart-ras": "mocart:MocartRas",
        "mocart-cas": "mocart:MocartCas",
        "mg-mocart": "mocart:MgMocart",
        "reactive": "reactive:Reactive",
    },
    "atari": {
        "search": "search.atari:Search",
        "reactive": "reactive.atari:Reactive",
    },
}

PLANNERS = tuple(_BUILT_IN["arcade"])
"""The names of the built-in planners. All of them play the arcade game."""


def make_planner(
    name: str, params: Mapping[str, Any] | None = None, seed: int = 0, edition: str = "arcade"
) -> "Planner":
    """Build a planner.

    Args:
        name: A built-in name in any letter case, `package.module:Class` or `folder/file.py:Class`.
        params: Values to use in place of the defaults of its `Params`.
        seed: Seeds the planner's own chance, if it has parameters.
        edition: The edition of the game, which chooses between built-in planners of the same name.

    Returns:
        An object of the planner's class. A user's class may have only `plan`, so pass the object
        through `protocol.as_planner` before using any other member.

    Raises:
        PlannerError: There is no such planner, or it cannot take these parameters.
    """
    planner_type = planner_class(name, edition)
    schema = params_class(name, edition)
    values = check_params(name, params or {}, edition)
    return planner_type(schema(**values), seed) if schema else planner_type()


def planner_class(name: str, edition: str = "arcade") -> type[Any]:
    """Import the class behind a planner's name. The arguments are as for `make_planner`."""
    name = plain_name(name)
    location = _built_in_location(name, edition) if name in PLANNERS else name
    source, _, class_name = location.rpartition(":")
    is_file = is_in_a_file(location)
    is_module = all(part.isidentifier() for part in source.split("."))
    if not class_name.isidentifier() or not (is_file or is_module):
        raise PlannerError(
            f"no planner {name!r}: use one of {', '.join(PLANNERS)}, or package.module:Class, "
            "or file.py:Class with a file that exists"
        )
    try:
        module = import_file(os.path.abspath(source)) if is_file else import_module(source)
    except (ImportError, SyntaxError) as error:
        cure = "" if is_file else ". Install it or put its folder on PYTHONPATH"
        raise PlannerError(f"cannot import planner {name!r}: {error}{cure}") from error
    found = getattr(module, class_name, None)
    if not isinstance(found, type) or not callable(getattr(found, "plan", None)):
        raise PlannerError(f"{name!r} is not a class with a method plan(game, seconds)")
    if is_file:
        pickle_with_path(found, os.path.abspath(source))
    return found


def params_class(name: str, edition: str = "arcade") -> type[Any] | None:
    """The dataclass of a planner's parameters, or None if it has none."""
    schema = getattr(planner_class(name, edition), "Params", None)
    if schema is not None and not dataclasses.is_dataclass(schema):
        raise PlannerError(f"The Params of {name} is no dataclass. Make it one.")
    return cast(type[Any] | None, schema)


def check_params(name: str, params: Mapping[str, Any], edition: str = "arcade") -> dict[str, Any]:
    """Check that a planner can take these parameters. The arguments are as for `make_planner`.

    Returns:
        The same parameters, with each number converted to its declared type.
    """
    # This is imported late, so that a command that only lists the planners need not load numpy.
    from .common.params import checked

    schema = params_class(name, edition)
    known = [field.name for field in dataclasses.fields(schema)] if schema else []
    for key in params:
        if key not in known:
            listed = ", ".join(known) or "none"
            raise PlannerError(f"{name} has no parameter {key!r}. It has {listed}.")
    if schema is None:
        return {}
    values = checked(schema, params)
    try:
        schema(**values)  # The dataclass may have checks of its own, such as between two fields.
    except (ValueError, TypeError) as error:
        raise PlannerError(str(error)) from None
    return values


def plain_name(name: str) -> str:
    """Spell a built-in name as `PLANNERS` does, from any letter case. Any other stays as it is."""
    lower_case = name.strip().lower()
    return lower_case if lower_case in PLANNERS else name


def is_in_a_file(name: str) -> bool:
    """Whether a planner's name is `folder/file.py:Class`, with a file that exists."""
    source = name.rpartition(":")[0]
    return source.endswith(".py") and os.path.isfile(source)


def source_files(name: str) -> list[str]:
    """List the files that a user's planner may be made of. A built-in planner has none.

    Which modules it uses cannot be told, so these are the files of all that are loaded with it.
    """
    if plain_name(name) in PLANNERS or name.lower() == "none":
        return []
    planner_class(name)
    files = (getattr(module, "__file__", None) for module in list(sys.modules.values()))
    return [file for file in files if isinstance(file, str)]


def _built_in_location(name: str, edition: str) -> str:
    """A built-in planner's name in the form `package.module:Class`."""
    if edition not in _BUILT_IN:
        raise PlannerError(f"There is no edition {edition!r}. Give {' or '.join(_BUILT_IN)}.")
    locations = _BUILT_IN[edition]
    if name not in locations:
        raise PlannerError(
            f"{name} is for the arcade only. For {edition}, use {' or '.join(locations)}."
        )
    return f"{__package__}.{locations[name]}"
