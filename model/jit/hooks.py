"""Compiling through numba's private classes, which is several times as quick as its `njit`.

Plain numba gives every function a Python wrapper and optimised machine code, although most of ours
are only ever called by other compiled functions. Here a function has two forms, and each is built
only if it is needed. The decorator returns an `Entry`, which is what Python calls. Where compiled
code names the function, numba is handed its `Callee` instead, which stops at unoptimised LLVM code.
`linking.py` joins the callees into each entry.
"""

from collections.abc import Callable
from copy import copy
from functools import partial, update_wrapper
from typing import Any, cast

from numba import from_dtype
from numba.core import event, types
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher

from .cache import Cache
from .linking import CalleeCompiler, CalleeLibrary, EntryCompiler, SharedCode

_OPTIONS = {"nopython": True, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def _widened(kind: Any) -> Any:
    """Map a numba type to the one that a callee is compiled for: no constant, no narrow int."""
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
        return super().get_call_template(tuple(map(_widened, args)), kws)

    @global_compiler_lock
    def compile(self, sig: Any) -> Any:
        """Build it once for a signature. With no machine code to point to, the key is its name."""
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
    """The `Callee` of a `shared` function. It only declares the code that its `Entry` has made."""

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

    def __init__(
        self, function: Callable[..., Any], options: dict[str, bool], callee: type[Callee]
    ) -> None:
        self._new_callee = partial(callee, function, options)
        self._callee: Callee | None = None
        super().__init__(function, targetoptions=_OPTIONS | options, pipeline_class=EntryCompiler)
        self._cache = Cache(function)

    @property
    def _numba_type_(self) -> Any:
        """What compiled code sees under this function's name."""
        self._callee = self._callee or self._new_callee()
        return types.Dispatcher(self._callee)


class _Choice(types.Dispatcher):
    """What compiled code sees under a generic function's name."""

    def _chosen(self, args: Any) -> Any:
        return cast(_Generic, self.dispatcher).choices[args[0]]._numba_type_

    def get_call_type(self, context: Any, args: Any, kws: Any) -> Any:
        return self._chosen(args).get_call_type(context, args, kws)

    def get_impl_key(self, sig: Any) -> Any:
        return self._chosen(sig.args).get_impl_key(sig)


class _Generic:
    """A generic function, with its implementations by the numba type of the first argument."""

    is_compiling = False  # Numba asks this of every dispatcher.

    def __init__(self, declaration: Callable[..., Any]) -> None:
        update_wrapper(self, declaration)
        self.choices: dict[Any, Any] = {}

    def __call__(self, record: Any, *args: Any) -> Any:
        return self.choices[from_dtype(record.dtype)](record, *args)

    @property
    def _numba_type_(self) -> Any:
        return _Choice(cast(Any, self))


def compiled(function: Callable[..., Any], *, arrays: bool, inline: bool, shared: bool) -> Entry:
    """Wrap a function, to be compiled on its first call.

    Args:
        function: The Python function.
        arrays: Whether it may make arrays, which needs numba's counting of references.
        inline: Whether it is always inlined into its callers.
        shared: Whether all its callers call one copy of its machine code.
    """
    # Numba prints through a Python object that our callees are not given, and would hang.
    if "print" in function.__code__.co_names:
        raise RuntimeError(
            f"{function.__qualname__} is compiled, and calls print. That works only with plain "
            "numba: set MSPACBOT_PLAIN_NUMBA=1."
        )
    # Both options are always given, as numba would otherwise take them from the first caller.
    options = {"_nrt": arrays, "forceinline": inline}
    return Entry(function, options, SharedCallee if shared else Callee)


generic = _Generic
