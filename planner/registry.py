"""Planners by name. Each is imported only when asked for."""

import dataclasses
from collections.abc import Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Any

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


class PlannerError(ValueError):
    """A planner cannot be found or built."""


def planner_class(name: str) -> type[Any]:
    """The class behind a built-in name or `package.module:Class`."""
    path = f"{__package__}.{_BUILT_IN[name]}" if name in _BUILT_IN else name
    module, _, attribute = path.partition(":")
    if not attribute.isidentifier() or not all(part.isidentifier() for part in module.split(".")):
        known = ", ".join(PLANNERS)
        raise PlannerError(f"no planner {name!r}: use one of {known}, or package.module:Class")
    try:
        found = getattr(import_module(module), attribute, None)
    except (ImportError, SyntaxError) as error:
        raise PlannerError(
            f"cannot import planner {name!r}: {error}. Install it or put its folder on PYTHONPATH"
        ) from error
    if not isinstance(found, type) or not callable(getattr(found, "plan", None)):
        raise PlannerError(f"{name!r} is not a class with a method plan(game, seconds)")
    return found


def make_planner(name: str, params: Mapping[str, Any] | None = None, seed: int = 0) -> "Planner":
    """Build a planner, with `params` in place of its defaults."""
    cls = planner_class(name)
    schema = getattr(cls, "Params", None)
    known = [field.name for field in dataclasses.fields(schema)] if schema else []
    for key in params or ():
        if key not in known:
            has = ", ".join(known) or "none"
            raise PlannerError(f"planner {name!r} has no parameter {key!r}; it has {has}")
    return cls(schema(**(params or {})), seed) if schema else cls()
