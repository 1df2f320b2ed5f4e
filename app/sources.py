"""The text of our source files as it was when Python imported them.

Compiled code is cached under digests of its sources. A file may be edited between its import and
the compiling of the code that uses it. The digest must then be of the text that is running, or the
old code would pass for the new text's at every later start.
"""

import os
from collections.abc import Sequence
from contextlib import suppress
from importlib.machinery import PathFinder

_texts: dict[str, bytes] = {}
"""The text of each file, by its absolute path."""


def source_text(path: str) -> bytes:
    """Return a file's text as it was when imported, or else when it was first asked for here."""
    path = os.path.abspath(path)
    if path not in _texts:
        with open(path, "rb") as file:
            _texts[path] = file.read()
    return _texts[path]


class SourceKeeper:
    """A finder for the head of `sys.meta_path`, which notes the text of each of our modules.

    It never finds a module itself, so the import goes on as usual.
    """

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> None:
        if name.startswith(f"{__package__}."):
            spec = PathFinder.find_spec(name, path)
            if spec and spec.origin:
                with suppress(OSError):  # The import itself will report it.
                    source_text(spec.origin)
