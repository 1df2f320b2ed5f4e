"""Generic compiled functions, whose code is chosen by the record type of their first argument.

This is how code that serves every edition calls one edition's rules. The shared module declares a
function, and each edition implements it for its own state:

    @generic
    def step(state, stick): ...

    implement(STATE, {step: _step})

The choice is made as the caller compiles, so it costs nothing at run time, and only the chosen
function is compiled.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numba import from_dtype

from .choice import backend

F = TypeVar("F", bound=Callable[..., Any])


def generic(declaration: F) -> F:
    """Declare a generic function. The body of the declaration is never run."""
    return cast(F, backend.generic(declaration))


def implement(dtype: np.dtype[Any], functions: dict[Any, Callable[..., Any]]) -> None:
    """Say which compiled function stands for each generic one, when that is given a `dtype`."""
    for declared, function in functions.items():
        declared.choices[from_dtype(dtype)] = function
