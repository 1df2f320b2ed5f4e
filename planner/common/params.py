"""Parameters: declaring them, the one check of their values, and their way into compiled code."""

import dataclasses
import math
import types
import typing
from collections.abc import Mapping
from typing import Any

import numpy as np

from mspacbot.model.records import Record, record
from mspacbot.planner.errors import PlannerError

MOST = 10**9
ABOVE_ZERO = 1e-9

KINDS = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}
_FORMATS = {bool: "?", int: "i8", float: "f8"}


def limited(default: Any, *, least: float = 0, most: float = MOST) -> Any:
    """A field of `Parameters` that means nothing outside `least` to `most`."""
    return dataclasses.field(default=default, metadata={"limits": (least, most)})


def tunable(default: Any, low: float, high: float, *, least: float = 0, most: float = MOST) -> Any:
    """The same, which `tune` may search from `low` to `high`."""
    metadata = {"limits": (least, most), "range": (low, high)}
    return dataclasses.field(default=default, metadata=metadata)


@dataclasses.dataclass(frozen=True)
class Parameters:
    """The base of the built-in planners' `Params`. A plain number is from 0 to a billion."""

    def __post_init__(self) -> None:
        for name, value in checked(type(self), vars(self)).items():
            object.__setattr__(self, name, value)


def checked(schema: type, values: Mapping[str, Any]) -> dict[str, Any]:
    """Values for fields of a dataclass, each as its field's type. Raises `PlannerError`."""
    fields = {field.name: field for field in dataclasses.fields(schema)}
    usual = (0, MOST) if issubclass(schema, Parameters) else (-math.inf, math.inf)
    try:
        hints = typing.get_type_hints(schema)
    except NameError:
        hints = {name: type(field.default) for name, field in fields.items()}
    return {name: _checked(fields[name], hints[name], v, usual) for name, v in values.items()}


def _checked(
    field: dataclasses.Field[Any], kind: Any, value: Any, usual: tuple[float, float]
) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    if typing.get_origin(kind) in (typing.Union, types.UnionType):
        kinds = [choice for choice in typing.get_args(kind) if choice is not types.NoneType]
        kind = kinds[0] if len(kinds) == 1 and value is not None else Any
    if type(value) is type(field.default) and value == field.default:
        return value  # whatever its author chose, be it None or infinity
    least, most = field.metadata.get("limits", usual)
    if kind in (int, float):
        fits = _is_number(value) and least <= value <= most and (kind is float or value % 1 == 0)
    elif kind in KINDS:
        fits = isinstance(value, kind)
    else:
        items = value if isinstance(value, list | tuple) else [value]
        fits = all(math.isfinite(item) for item in items if isinstance(item, float))
    if not fits:
        span = _span(least, most) if kind in (int, float) else ""
        raise PlannerError(f"{field.name} must be {KINDS.get(kind, 'finite')}{span}, not {value!r}")
    return kind(value) if kind in (int, float) else value


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e308


def _span(least: float, most: float) -> str:
    if least == -math.inf:
        return ""
    return f" {'above 0 and up' if least == ABOVE_ZERO else f'from {least:,}'} to {most:,}"


def pack(params: Any, **more: float) -> Record:
    """Parameters, and any further values, as a record for compiled code."""
    values = vars(params) | more
    dtype = record(*((name, _FORMATS[type(value)]) for name, value in values.items()))
    return np.array([tuple(values.values())], dtype)[0]
