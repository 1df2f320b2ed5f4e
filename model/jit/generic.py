"""Functions whose code is chosen by the type of the record that they are first given.

The choice is made as the caller compiles, so it costs nothing at run time, and only the chosen
function is compiled.
"""

from collections.abc import Callable
from functools import update_wrapper
from typing import Any, TypeVar, cast

import numpy as np
from numba import from_dtype
from numba.core import types

F = TypeVar("F", bound=Callable[..., Any])


class _Choice(types.Dispatcher):
    """What compiled code sees under a generic function's name."""

    def _chosen(self, args: Any) -> Any:
        return cast(_Generic, self.dispatcher).choices[args[0]]._numba_type_

    def get_call_type(self, context: Any, args: Any, kws: Any) -> Any:
        return self._chosen(args).get_call_type(context, args, kws)

    def get_impl_key(self, sig: Any) -> Any:
        return self._chosen(sig.args).get_impl_key(sig)


class _Generic:
    is_compiling = False  # numba asks every dispatcher

    def __init__(self, declaration: Callable[..., Any]) -> None:
        update_wrapper(self, declaration)
        self.choices: dict[Any, Any] = {}

    def __call__(self, record: Any, *args: Any) -> Any:
        return self.choices[from_dtype(record.dtype)](record, *args)

    @property
    def _numba_type_(self) -> Any:
        return _Choice(cast(Any, self))


def generic(declaration: F) -> F:
    """Declare one. Its body is never run."""
    return cast(F, _Generic(declaration))


def implement(dtype: np.dtype[Any], functions: dict[Any, Callable[..., Any]]) -> None:
    """Give generic functions the compiled ones that serve for records of a dtype."""
    for declared, function in functions.items():
        declared.choices[from_dtype(dtype)] = function
