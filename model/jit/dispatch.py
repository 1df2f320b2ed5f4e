"""A function's two compiled forms: one that Python calls, and one that compiled code calls."""

from collections.abc import Callable
from copy import copy
from functools import partial
from typing import Any

from numba.core import event, types
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher

from .cache import Cache
from .linking import CalleeCompiler, CalleeLibrary, EntryCompiler, SharedCode

_OPTIONS = {"nopython": True, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def _plain(kind: Any) -> Any:
    kind = types.unliteral(kind)
    return types.int64 if isinstance(kind, types.Integer) and kind != types.uint64 else kind


class Callee(CPUDispatcher):
    """The form for compiled callers. It is LLVM code only, until an `Entry` links it in."""

    overloads: Any
    _compiler: Any

    def __init__(self, function: Callable[..., Any], options: dict[str, bool]) -> None:
        unwrapped = _OPTIONS | options | {"no_cpython_wrapper": True}
        super().__init__(function, targetoptions=unwrapped, pipeline_class=CalleeCompiler)

    def get_call_template(self, args: Any, kws: Any) -> Any:
        """Pass all integers as int64, or each constant and each width would compile it again."""
        return super().get_call_template(tuple(map(_plain, args)), kws)

    @global_compiler_lock
    def compile(self, sig: Any) -> Any:
        if sig not in self.overloads:
            result = self._build(sig)
            key = result.fndesc
            self.targetctx.insert_user_function(key, result.fndesc, [result.library])
            self.overloads[sig] = result._replace(entry_point=key)
        return self.overloads[sig].entry_point

    def _build(self, sig: Any) -> Any:
        details = {"dispatcher": self, "args": sig, "return_type": None}
        with self._compiling_counter, event.trigger_event("numba:compile", data=details):
            return self._compiler.compile(sig, None)


class SharedCallee(Callee):
    """The same for a function whose machine code is made once, by its own `Entry`."""

    def _build(self, sig: Any) -> Any:
        code = SharedCode(self.py_func.__module__, self.py_func.__name__, sig)
        result = code.load()
        declaration = copy(result.fndesc)
        declaration.mangled_name = code.symbol
        stand_in = CalleeLibrary(result.codegen, code.name)
        stand_in.source_module, stand_in.shared = code.module, code
        return result._replace(fndesc=declaration, library=stand_in)


class Entry(CPUDispatcher):
    """The form for Python: machine code, with all its callees in it."""

    count = 0

    def __init__(
        self, function: Callable[..., Any], options: dict[str, bool], callee: type[Callee]
    ) -> None:
        Entry.count += 1
        self._new_callee = partial(callee, function, options)
        self._callee: Callee | None = None
        super().__init__(function, targetoptions=_OPTIONS | options, pipeline_class=EntryCompiler)
        self._cache = Cache(function)

    @property
    def _numba_type_(self) -> Any:
        """What compiled code sees under this function's name."""
        self._callee = self._callee or self._new_callee()
        return types.Dispatcher(self._callee)
