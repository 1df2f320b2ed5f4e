"""Planners' parameters: declaring them, checking their values, and taking them into compiled code.

A planner's parameters are the fields of a frozen dataclass. Every value that a user gives, whether
in a file or in Python, goes through `checked`. Compiled code cannot take a dataclass, so `pack` and
`new_weights` copy its fields into a numpy record that has the same names.
"""

import dataclasses
import math
import types
import typing
from collections.abc import Mapping
from typing import Any, NamedTuple, TypeVar

import numpy as np

from mspacbot.model.records import Bool, Float, Int64, Struct, new_record
from mspacbot.planner.errors import PlannerError

MOST = 10**9
"""The usual upper limit of a built-in planner's number. It fits a 32-bit field."""
ABOVE_ZERO = 1e-9
"""A lower limit for a number that must not be 0, such as a divisor."""

KINDS = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}
"""The plain types of a parameter, each as an error message names it."""

_FIELD_TYPES = {bool: Bool, int: Int64, float: Float}
_LARGEST_FLOAT = 1e308  # Roughly. A whole number beyond this cannot be made a float.

_StructT = TypeVar("_StructT", bound=Struct)


class _Limits(NamedTuple):
    """The values that a number may take, with both ends included."""

    least: float
    most: float


def limited(default: Any, *, least: float = 0, most: float = MOST) -> Any:
    """Declare a field of `Parameters` whose value is refused outside `least` to `most`."""
    return dataclasses.field(default=default, metadata={"limits": _Limits(least, most)})


def tunable(default: Any, low: float, high: float, *, least: float = 0, most: float = MOST) -> Any:
    """Declare a field of `Parameters` that `mspacbot tune` may search.

    Args:
        default: Its value unless another is given.
        low: The least value that `tune` tries.
        high: The greatest value that `tune` tries.
        least: The least value that a user may give.
        most: The greatest value that a user may give.
    """
    metadata = {"limits": _Limits(least, most), "range": (low, high)}
    return dataclasses.field(default=default, metadata=metadata)


@dataclasses.dataclass(frozen=True)
class Parameters:
    """The base of the built-in planners' `Params`, which checks their values as they are made.

    A number that is declared with a plain default may be from 0 to `MOST`.
    """

    def __post_init__(self) -> None:
        for name, value in checked(type(self), vars(self)).items():
            object.__setattr__(self, name, value)  # The dataclass is frozen.


def checked(schema: type, values: Mapping[str, Any]) -> dict[str, Any]:
    """Check values for some fields of a dataclass.

    Args:
        schema: The dataclass. It may be a user's, which need not inherit from `Parameters`.
        values: Values by the names of their fields.

    Returns:
        The same values, with each number converted to its field's type.

    Raises:
        PlannerError: A value has the wrong type, is not finite, or is outside its limits.
    """
    fields = {field.name: field for field in dataclasses.fields(schema)}
    is_built_in = issubclass(schema, Parameters)
    usual_limits = _Limits(0, MOST) if is_built_in else _Limits(-math.inf, math.inf)
    try:
        annotations = typing.get_type_hints(schema)
    except NameError:  # An annotation names something that only a type checker imports.
        annotations = {name: type(field.default) for name, field in fields.items()}
    return {
        name: _checked_value(fields[name], annotations[name], value, usual_limits)
        for name, value in values.items()
    }


def _checked_value(
    field: dataclasses.Field[Any], annotation: Any, value: Any, usual_limits: _Limits
) -> Any:
    """Check one value. `usual_limits` apply to a number whose field declares none."""
    if isinstance(value, np.generic):
        value = value.item()
    if type(value) is type(field.default) and value == field.default:
        return value  # The default is always allowed, even if it is None or infinite.

    kind = _expected_type(annotation, value)
    if kind in (int, float):
        limits = _Limits(*field.metadata.get("limits", usual_limits))
        is_in_range = _is_number(value) and limits.least <= value <= limits.most
        if is_in_range and (kind is float or value % 1 == 0):
            return kind(value)
        requirement = KINDS[kind] + _describe(limits)
    elif kind in KINDS:
        if isinstance(value, kind):
            return value
        requirement = KINDS[kind]
    else:
        items = value if isinstance(value, list | tuple) else [value]
        if all(math.isfinite(item) for item in items if isinstance(item, float)):
            return value
        requirement = "finite"
    raise PlannerError(f"{field.name} must be {requirement}, not {value!r}")


def _expected_type(annotation: Any, value: Any) -> Any:
    """The type to hold a value to: X for `X | None`, and `Any` where a union leaves it open."""
    if typing.get_origin(annotation) not in (typing.Union, types.UnionType):
        return annotation
    choices = [choice for choice in typing.get_args(annotation) if choice is not types.NoneType]
    return choices[0] if len(choices) == 1 and value is not None else Any


def _is_number(value: Any) -> bool:
    """Whether it is a finite number. Python counts a bool as an int, but a user would not."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return False
    return abs(value) < _LARGEST_FLOAT


def _describe(limits: _Limits) -> str:
    """The limits in words, to follow "a number" in an error message."""
    if limits.least == -math.inf:
        return ""
    if limits.least == ABOVE_ZERO:
        return f" above 0 and up to {limits.most:,}"
    return f" from {limits.least:,} to {limits.most:,}"


def pack(params: Any) -> Any:
    """Copy parameters into a record for compiled code.

    Args:
        params: A dataclass whose fields are all bools, ints and floats.

    Returns:
        A record with the same field names, so compiled code can annotate it with the dataclass.
    """
    values = vars(params)
    annotations = {name: _FIELD_TYPES[type(value)] for name, value in values.items()}
    packed: Struct = new_record(type("Packed", (Struct,), {"__annotations__": annotations}))
    for name, value in values.items():
        packed[name] = value
    return packed


def new_weights(struct: type[_StructT], params: Parameters) -> _StructT:
    """Make a record of a `Struct` whose field `params` holds these parameters. The rest are 0.

    That field is annotated with the dataclass itself. So each parameter is declared only there, and
    mypy checks every use of `weights.params.NAME` in compiled code.
    """
    packed = pack(params)
    weights = new_record(struct, params=packed.dtype)
    weights["params"] = packed
    return weights
