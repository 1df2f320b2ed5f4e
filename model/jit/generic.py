"""Functions whose code is chosen by the type of the record that they are first given.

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
    """Declare one. Its body is never run."""
    return cast(F, backend.generic(declaration))


def implement(dtype: np.dtype[Any], functions: dict[Any, Callable[..., Any]]) -> None:
    """Give generic functions the compiled ones that serve for records of a dtype."""
    for declared, function in functions.items():
        declared.choices[from_dtype(dtype)] = function
