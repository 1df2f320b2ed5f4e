"""Compiling with numba's `njit`, for a release that `hooks` does not fit. It starts slower."""

import hashlib
import os
import sys
from collections.abc import Callable
from functools import cache, wraps
from pathlib import Path
from typing import Any

import numba
from numba.extending import overload


@cache
def _cache_folder() -> str:
    """One for each state of our sources: numba notices edits to a function's own file only."""
    digest = hashlib.sha1()
    for root in sys.modules[__name__.partition(".")[0]].__path__:
        for folder, _, files in sorted(os.walk(root, followlinks=True)):
            for name in sorted(name for name in files if name.endswith(".py")):
                digest.update(Path(folder, name).read_bytes())
    above = vars(numba.config)["CACHE_DIR"] or Path(__file__).with_name("__pycache__")
    return str(Path(above, f"mspacbot-{digest.hexdigest()[:16]}"))


@cache
def _can_skip_counting_references() -> bool:
    try:
        numba.njit("void()", _nrt=False)(lambda: None)
    except Exception:  # the option is private
        return False
    return True


def compiled(function: Callable[..., Any], *, arrays: bool, inline: bool, shared: bool) -> Any:
    """As with the hooks, a whole number of any width is an int64 inside the function."""
    options = {"nogil": True, "error_model": "numpy", "forceinline": inline, "cache": True}
    options |= {"_nrt": arrays} if _can_skip_counting_references() else {}
    whole = {name: numba.int64 for name, kind in function.__annotations__.items() if kind is int}
    whole.pop("return", None)
    settings = vars(numba.config)
    usual, settings["CACHE_DIR"] = settings["CACHE_DIR"], _cache_folder()
    try:
        return numba.njit(locals=whole, **options)(function)
    finally:
        settings["CACHE_DIR"] = usual


def generic(declaration: Callable[..., Any]) -> Any:
    @wraps(declaration)
    def function(record: Any, *args: Any) -> Any:
        return choices[numba.from_dtype(record.dtype)](record, *args)

    @overload(function, strict=False)
    def choose(*args: Any) -> Any:
        chosen = choices[args[0]]
        return lambda *args: chosen(*args)

    choices = vars(function)["choices"] = dict[Any, Any]()
    return function
