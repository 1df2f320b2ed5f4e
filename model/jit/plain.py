"""Compiling with numba's `njit`, for a release that `hooks` does not fit. It starts slower."""

import logging
from collections.abc import Callable
from functools import cache, wraps
from typing import Any

import numba
from numba.core import event
from numba.extending import overload

from .plain_cache import cache_folder

_njit: Any = numba.njit  # Its type stubs leave out the private option `_nrt`.


class _Notice(event.Listener):
    """Logs a warning when the first function is compiled, which is when the user has to wait."""

    def __init__(self, text: str) -> None:
        self._text = text

    def on_start(self, event: event.Event) -> None:
        if self._text:
            logging.getLogger(__name__).warning(self._text)
        self._text = ""

    def on_end(self, event: event.Event) -> None:
        pass


def explain_slow_start(cause: str) -> None:
    """Have the user told why this way of compiling is used, if anything has to be compiled."""
    _can_skip_counting_references()  # This trial compiles at every start, and is quick.
    text = (
        f"mspacbot: {cause}, so plain numba compiles the code, which takes several times as long."
    )
    event.register("numba:compile", _Notice(text))


@cache
def _can_skip_counting_references() -> bool:
    """Whether this numba still has the option `_nrt`, with which a kernel counts no references."""
    try:
        _njit("void()", _nrt=False)(lambda: None)
    except Exception:  # The option is private, so there is no telling how it would fail.
        return False
    return True


def compiled(function: Callable[..., Any], *, arrays: bool, inline: bool, shared: bool) -> Any:
    """Wrap a function as `hooks.compiled` does, except that `shared` has no effect."""
    folder = cache_folder()
    options = {"nogil": True, "error_model": "numpy", "forceinline": inline, "cache": bool(folder)}
    options |= {"_nrt": arrays} if _can_skip_counting_references() else {}
    # As with the hooks, an argument that is annotated `int` is an int64 inside the function.
    integers = {name: numba.int64 for name, kind in function.__annotations__.items() if kind is int}
    integers.pop("return", None)
    # Numba reads the cache's folder from its settings as it wraps the function.
    settings = vars(numba.config)
    usual, settings["CACHE_DIR"] = settings["CACHE_DIR"], str(folder or "")
    try:
        return _njit(locals=integers, **options)(function)
    finally:
        settings["CACHE_DIR"] = usual


def generic(declaration: Callable[..., Any]) -> Any:
    """Make a generic function with numba's public `overload`. See `generic.py`."""

    @wraps(declaration)
    def function(record: Any, *args: Any) -> Any:
        return choices[numba.from_dtype(record.dtype)](record, *args)

    @overload(function, strict=False)
    def choose(*args: Any) -> Any:
        chosen = choices[args[0]]
        return lambda *args: chosen(*args)

    choices = vars(function)["choices"] = dict[Any, Any]()
    return function
