"""The decorators for compiled functions: `kernel`, `routine`, `shared` and `jit`.

A function is compiled by numba on its first call from Python, together with all that it calls, and
is cached on disk. It runs without the GIL and without bounds checks. Set `NUMBA_BOUNDSCHECK=1` to
have the checks. `NUMBA_DISABLE_JIT=1` leaves every function as plain Python, but numpy does not
widen small integers as numba does, so the arcade's rules then raise an `OverflowError`.

Within compiled code, pass a constant to another compiled function by position. Passed by keyword,
each distinct constant makes numba compile the callee again.

These decorators and `generic.py` are all that other code needs. Behind them, `choice.py` picks one
of two backends. The usual one is `hooks.py`, with `linking.py` and `cache.py`. The fallback is
`plain.py`, with `plain_cache.py`. Both keep their files where `folders.py` says.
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
    """Compile a small piece of an inner loop. It cannot make arrays, and is always inlined."""
    return _compile(function, arrays=False, inline=True)


def routine(function: F) -> F:
    """Compile a function that makes no arrays, and is too large or too rarely run to inline."""
    return _compile(function, arrays=False, inline=False)


def shared(function: F) -> F:
    """Compile a large `routine` with many callers, which then all call one copy of its code.

    Callers find it by its module and name, so it must be defined at the top level of its module.
    """
    return _compile(function, arrays=False, inline=False, shared=True)
