"""The cache of compiled code on disk, for the backend in `hooks.py`.

Numba's own cache notices edits to a function's own file only, though callees and tables from other
files are compiled into it. And two processes that fill it at once can spoil its index. This one
has a file for each function and signature, which lists every source that went into it.

A file holds a checksum of the rest, then a pickle of each source's digest by module, then a pickle
of the code. LLVM may crash on damaged code, or run it, so a file that fails the check is ignored.
"""

import ast
import hashlib
import io
import os
import pickle
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numba
from numba.core.caching import CompileResultCacheImpl, NullCache
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from mspacbot.sources import source_text

from .folders import Folders, folders_for

_PACKAGE = __name__.partition(".")[0]
_CHECKSUM_BYTES = hashlib.sha1().digest_size


def _source(module: str) -> bytes:
    """A module's source text, as it was when Python imported it."""
    file = getattr(sys.modules.get(module), "__file__", None)
    return source_text(file) if file else b""


@cache
def _digest(module: str) -> str:
    return hashlib.sha1(_source(module)).hexdigest()


@cache
def _imports(module: str) -> frozenset[str]:
    """The modules of our own package that a module imports at its top level."""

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
    """These modules, and all of ours that they import at any depth."""
    found: set[str] = set()
    new = set(modules)
    while new:
        found |= new
        new = set().union(*map(_imports, new)) - found
    return found


def _read_checked(path: Path) -> io.BytesIO | None:
    """Read what follows a file's checksum. Return None if the file is missing or damaged."""
    try:
        data = path.read_bytes()
    except OSError:
        return None
    checksum, contents = data[:_CHECKSUM_BYTES], data[_CHECKSUM_BYTES:]
    return io.BytesIO(contents) if hashlib.sha1(contents).digest() == checksum else None


def _write_checked(path: Path, contents: bytes) -> None:
    """Write a file in one step. A failure is ignored, as the next start just compiles again."""
    draft = path.with_suffix(f".{os.getpid()}")
    with suppress(OSError):
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(hashlib.sha1(contents).digest() + contents)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


class _Format(CompileResultCacheImpl):
    """Numba's way of pickling code, without its search for a folder, which can fail."""

    def __init__(self, function: Callable[..., Any]) -> None:
        # Numba names this place when it warns that a function cannot be cached.
        self._locator = SimpleNamespace(_py_file=function.__code__.co_filename)
        self._lineno = function.__code__.co_firstlineno


class Cache(NullCache):
    """The cache of one function. Numba calls its methods, with `sig` the types of the arguments."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function, self._format = function, _Format(function)
        _digest(function.__module__)  # A user's own module has not been read as it was imported.

    @property
    def _folders(self) -> Folders:
        return folders_for(Path(self._function.__code__.co_filename).absolute().parent)

    def _file_name(self, sig: Any, context: Any) -> str:
        """A name that differs for each signature, version of Python or numba, and processor."""
        compiler = sys.version, numba.__version__, bool(vars(numba.config)["BOUNDSCHECK"])
        key = repr((sig, compiler, context.codegen().magic_tuple()))
        module = self._function.__module__.rpartition(".")[2]
        digest = hashlib.sha1(key.encode()).hexdigest()[:16]
        return f"{module}.{self._function.__name__}-{digest}.nbc"

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Load the code if none of its sources has changed, and otherwise return None."""
        # Numba's own cache refreshes the whole context here, which imports all that a compiler
        # needs and takes a quarter of a second. Finished code needs only the runtime for arrays.
        rtsys.initialize(target_context)
        name = self._file_name(sig, target_context)
        for folder in self._folders.readable:
            file = _read_checked(folder / name)
            if file and all(_digest(module) == was for module, was in pickle.load(file).items()):
                shared, payload = pickle.load(file)
                for code in shared:
                    code.load()
                return self._format.rebuild(target_context, payload)
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        """Save numba's `CompileResult`, with a digest of every source that went into it."""
        folder = self._folders.writable
        if folder is None or not self._format.check_cachable(cres):
            return
        libraries = cres.library, *cres.library.callees
        modules = {getattr(library, "source_module", __name__) for library in libraries}
        modules.add(f"{__package__}.hooks")
        digests = {module: _digest(module) for module in _with_imports(modules)}
        shared = [library.shared for library in libraries if getattr(library, "shared", None)]
        contents = pickle.dumps(digests) + dumps((shared, self._format.reduce(cres)))
        _write_checked(folder / self._file_name(sig, cres.target_context), contents)
