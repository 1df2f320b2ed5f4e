"""Choosing the backend: our hooks into numba's private classes, or else its plain `njit`.

The hooks compile several times as fast, but any release of numba may break them. So they are used
only with a release that is not too new, and whose private methods still take the same arguments.
"""

import os
from importlib import import_module
from inspect import signature
from pkgutil import resolve_name
from typing import Any

import numba

NEWEST_TRIED = 0, 68
"""A later release may change what a private method means and keep its name, so it is not hooked."""

# These are the private methods in `numba.core` that the hooks override or call, each with the
# number of arguments that it is given, including `self`.
_PRIVATE_METHODS = {
    "codegen:JITCodeLibrary._optimize_functions": 2,
    "codegen:JITCodeLibrary._optimize_final_module": 1,
    "codegen:JITCodeLibrary.enable_object_caching": 1,
    "codegen:JITCodeLibrary.finalize": 1,
    "codegen:JITCPUCodegen._module_pass_manager": 1,
    "compiler:Compiler.compile_extra": 2,
    "registry:CPUDispatcher.compile": 2,
    "registry:CPUDispatcher.get_call_template": 3,
    "types:Dispatcher.get_call_type": 4,
    "types:Dispatcher.get_impl_key": 2,
    "caching:CompileResultCacheImpl.check_cachable": 2,
    "caching:CompileResultCacheImpl.rebuild": 3,
    "caching:CompileResultCacheImpl.reduce": 2,
    "runtime:rtsys.initialize": 1,
}


def _why_not_hooked() -> str | None:
    """The reason why the hooks cannot be used, in words for the user, or None if they can."""
    if os.environ.get("MSPACBOT_PLAIN_NUMBA"):
        return "MSPACBOT_PLAIN_NUMBA is set"
    try:
        if tuple(map(int, numba.__version__.split(".")[:2])) > NEWEST_TRIED:
            newest = "{}.{}".format(*NEWEST_TRIED)
            return f"numba {numba.__version__} is newer than {newest}, the last that it knows"
        for name, arguments in _PRIVATE_METHODS.items():
            signature(resolve_name(f"numba.core.{name}")).bind(*range(arguments))
        import_module(".hooks", __package__)
    except (ImportError, AttributeError, TypeError, ValueError) as error:
        return f"numba {numba.__version__} is not as expected ({error})"
    return None


_reason_for_plain = _why_not_hooked()
HOOKED = _reason_for_plain is None
backend: Any = import_module(".hooks" if HOOKED else ".plain", __package__)
"""The chosen module. Each of the two has the functions `compiled` and `generic`."""
if _reason_for_plain:
    backend.explain_slow_start(_reason_for_plain)
