"""Importing a user's planner from a file that is not on Python's path.

Such a module has a made-up name, which another process cannot import. So an object of one of its
classes is pickled with the file's path, and unpickling imports the file first.
"""

import copyreg
import os
import pickle
import sys
import zlib
from collections.abc import Callable
from functools import cache, partial
from importlib.util import module_from_spec, spec_from_file_location
from types import ModuleType
from typing import Any, NamedTuple


@cache
def import_file(path: str) -> ModuleType:
    """As with a script, the modules beside it can be imported. It hides none that is installed."""
    name = f"_planner_{zlib.crc32(os.fsencode(path)):x}"
    spec = spec_from_file_location(name, path)
    assert spec and spec.loader
    sys.path.append(os.path.dirname(path))
    sys.modules[name] = module = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def pickle_with_path(planner_class: type[Any], path: str) -> None:
    """Let planners of a class that came from this file be unpickled in any process."""
    copyreg.pickle(planner_class, partial(_recipe, path))


class _ImportOf(NamedTuple):
    """Unpickling this imports the file, and gives its module."""

    path: str

    def __reduce__(self) -> tuple[Any, ...]:
        return import_file, (self.path,)


def _recipe(path: str, planner: Any) -> tuple[Any, ...]:
    """The planner's own recipe for pickle, which loads arguments in order, behind the import."""
    make, arguments, *state = planner.__reduce_ex__(pickle.DEFAULT_PROTOCOL)
    return _make_planner, (_ImportOf(path), path, make, arguments), *state


def _make_planner(
    module: ModuleType, path: str, make: Callable[..., Any], arguments: tuple[Any, ...]
) -> Any:
    planner = make(*arguments)
    pickle_with_path(type(planner), path)  # It may be sent on to yet another process.
    return planner
