"""Importing a user's planner from a file that is not on Python's path, and pickling it.

Pickle stores a class as the name of its module, and imports that name to load it. A module that was
imported from a file has a made-up name, which another process cannot import. So a planner from such
a file is pickled together with the file's path, and unpickling imports the file first.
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
    """Import the Python file at an absolute path, once, under a name that depends only on the path.

    Like a script, it can import the modules beside it. Its folder goes last on Python's path, so
    that they hide no installed module.
    """
    name = f"_planner_{zlib.crc32(os.fsencode(path)):x}"
    spec = spec_from_file_location(name, path)
    assert spec and spec.loader
    sys.path.append(os.path.dirname(path))
    sys.modules[name] = module = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def pickle_with_path(planner_class: type[Any], path: str) -> None:
    """Let planners of a class that came from the file at `path` be unpickled in any process."""
    copyreg.pickle(planner_class, partial(_reduce_planner, path))


class _ImportOnLoad(NamedTuple):
    """An object whose unpickling imports a file, and gives its module."""

    path: str

    def __reduce__(self) -> tuple[Any, ...]:
        return import_file, (self.path,)


def _reduce_planner(path: str, planner: Any) -> tuple[Any, ...]:
    """Tell pickle how to rebuild a planner: in its usual way, but after importing its file.

    Pickle loads arguments in order, so the import comes before the planner's class is looked up.
    """
    constructor, arguments, *state = planner.__reduce_ex__(pickle.DEFAULT_PROTOCOL)
    return _rebuild_planner, (_ImportOnLoad(path), path, constructor, arguments), *state


def _rebuild_planner(
    module: ModuleType, path: str, constructor: Callable[..., Any], arguments: tuple[Any, ...]
) -> Any:
    """Make the planner as it is unpickled. `module` is an argument only so that it gets loaded."""
    planner = constructor(*arguments)
    pickle_with_path(type(planner), path)  # It may be sent on to yet another process.
    return planner
