"""The decorator for compiled functions."""

import hashlib
import inspect
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import types
from numba.core.caching import FunctionCache

F = TypeVar("F", bound=Callable[..., Any])


@cache
def _digest(folder: Path) -> str:
    return hashlib.sha1(b"".join(p.read_bytes() for p in sorted(folder.glob("*.py")))).hexdigest()


class _Cache(FunctionCache):
    """Numba's cache notices edits to a function's own file only, though callees and tables from
    other files are compiled into it. This one also follows the model's folder, its own and, in a
    subpackage of `planner`, the one above."""

    def _index_key(self, signature: Any, codegen: Any) -> tuple[Any, ...]:
        own = Path(inspect.getfile(self._py_func)).parent
        folders = Path(__file__).parent, own, own.parent if own.parent.name == "planner" else own
        return (*super()._index_key(signature, codegen), *map(_digest, folders))


def _plain(kind: Any) -> Any:
    kind = types.unliteral(kind)
    return types.int64 if isinstance(kind, types.Integer) and kind != types.uint64 else kind


def _share_signatures(compiled: Any) -> None:
    """Numba compiles a callee again for each constant and each width of integer that it is passed.
    Passing them all as int64 saves a good part of the first start."""
    template = compiled.get_call_template
    compiled.get_call_template = lambda args, kws: template(tuple(map(_plain, args)), kws)


def _compile(function: F, **options: bool) -> F:
    njit: Any = numba.njit
    compiled = njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    if compiled is not function:  # it is with NUMBA_DISABLE_JIT=1
        compiled._cache = _Cache(function)
        _share_signatures(compiled)
    return cast(F, compiled)


def jit(function: F) -> F:
    """Compile on first call, cached on disk. Runs without the GIL and without bounds checks."""
    return _compile(function)


def kernel(function: F) -> F:
    """`jit` for an inner loop's piece: it cannot make arrays, and is inlined into its callers."""
    return _compile(function, _nrt=False, forceinline=True)


def routine(function: F) -> F:
    """`kernel` for a piece too large or too rarely run to be worth inlining."""
    return _compile(function, _nrt=False)
