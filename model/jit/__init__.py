"""The decorators for compiled functions.

A function is compiled on its first call from Python, together with all that it calls, and cached
on disk. It runs without the GIL and without bounds checks.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import config

from .choice import backend

F = TypeVar("F", bound=Callable[..., Any])

_functions: list[Callable[..., Any]] = []


def _compile(function: F, *, arrays: bool, inline: bool, shared: bool = False) -> F:
    if cast(Any, config).DISABLE_JIT:
        return function
    _functions.append(function)
    return cast(F, backend.compiled(function, arrays=arrays, inline=inline, shared=shared))


def function_count() -> int:
    """How many functions that can be compiled have been imported."""
    return len(_functions)


def jit(function: F) -> F:
    """Compile a function that may make arrays."""
    return _compile(function, arrays=True, inline=False)


def kernel(function: F) -> F:
    """`jit` for an inner loop's piece: it cannot make arrays, and is inlined into its callers."""
    return _compile(function, arrays=False, inline=True)


def routine(function: F) -> F:
    """`kernel` for a piece too large or too rarely run to be worth inlining."""
    return _compile(function, arrays=False, inline=False)


def shared(function: F) -> F:
    """`routine` for a large piece with many callers: they all call one copy of its machine code.

    It must stand at the top of its module, under its own name.
    """
    return _compile(function, arrays=False, inline=False, shared=True)
