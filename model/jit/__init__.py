"""The decorators for compiled functions.

A function is compiled on its first call from Python, together with all that it calls, and cached
on disk. It runs without the GIL and without bounds checks.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import config

from .dispatch import Callee, Entry, SharedCallee

F = TypeVar("F", bound=Callable[..., Any])


def _compile(function: F, callee: type[Callee] = Callee, *, arrays: bool, inline: bool) -> F:
    """Both options are always given, as numba would otherwise take them from the first caller."""
    if cast(Any, config).DISABLE_JIT:
        return function
    return cast(F, Entry(function, {"_nrt": arrays, "forceinline": inline}, callee))


def function_count() -> int:
    """How many functions that can be compiled have been imported."""
    return Entry.count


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
    return _compile(function, SharedCallee, arrays=False, inline=False)
