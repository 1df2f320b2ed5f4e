"""Compiled code on disk.

Numba's own cache notices edits to a function's own file only, though callees and tables from other
files are compiled into it. And two processes that fill it at once can spoil its index. This one
has a file for each function and signature, which lists every source that went into it.
"""

import ast
import hashlib
import os
import pickle
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache, cached_property
from importlib.util import resolve_name
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import CompileResultCacheImpl, NullCache
from numba.core.serialize import dumps

_PACKAGE = __name__.partition(".")[0]


def _source(module: str) -> bytes:
    file = getattr(sys.modules.get(module), "__file__", None)
    return Path(file).read_bytes() if file else b""


@cache
def _digest(module: str) -> str:
    return hashlib.sha1(_source(module)).hexdigest()


@cache
def _imports(module: str) -> frozenset[str]:
    """Our modules that a module imports at its top."""

    def names() -> Iterator[str]:
        for node in ast.parse(_source(module)).body:
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                name = "." * node.level + (node.module or "")
                base = resolve_name(name, sys.modules[module].__package__)
                for alias in node.names:
                    yield f"{base}.{alias.name}" if f"{base}.{alias.name}" in sys.modules else base

    return frozenset(name for name in names() if name.partition(".")[0] == _PACKAGE)


def _with_imports(modules: Iterable[str]) -> set[str]:
    found: set[str] = set()
    new = set(modules)
    while new:
        found |= new
        new = set().union(*map(_imports, new)) - found
    return found


class Cache(NullCache):
    """In the folder that numba would use: `__pycache__`, or under `NUMBA_CACHE_DIR`."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        _digest(function.__module__)  # as it was imported, whatever is edited later

    @cached_property
    def _format(self) -> Any:
        return CompileResultCacheImpl(self._function)

    def _path(self, sig: Any, context: Any) -> Path:
        machine = sys.version, numba.__version__, context.codegen().magic_tuple()
        key = hashlib.sha1(repr((sig, machine)).encode()).hexdigest()[:16]
        module = self._function.__module__.rpartition(".")[2]
        name = f"{module}.{self._function.__name__}-{key}.nbc"
        return Path(self._format.locator.get_cache_path(), name)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        target_context.refresh()
        try:
            with self._path(sig, target_context).open("rb") as file:
                if any(_digest(module) != digest for module, digest in pickle.load(file).items()):
                    return None
                shared, payload = pickle.load(file)
        except (OSError, EOFError, pickle.UnpicklingError):
            return None
        for code in shared:
            code.load()
        return self._format.rebuild(target_context, payload)

    def save_overload(self, sig: Any, cres: Any) -> None:
        if not self._format.check_cachable(cres):
            return
        libraries = cres.library, *cres.library.callees
        modules = {getattr(library, "source_module", __name__) for library in libraries}
        modules.add(f"{__package__}.hooks")
        digests = {module: _digest(module) for module in _with_imports(modules)}
        shared = [library.shared for library in libraries if getattr(library, "shared", None)]
        path = self._path(sig, cres.target_context)
        draft = path.with_suffix(f".{os.getpid()}")
        with suppress(OSError):  # the next start then compiles it again
            self._format.locator.ensure_cache_path()
            draft.write_bytes(pickle.dumps(digests) + dumps((shared, self._format.reduce(cres))))
            draft.replace(path)
