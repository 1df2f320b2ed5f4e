"""Pixels to an observation s(k).

The modules here serve every edition, and import none. `Vision` and `locate` are the arcade's, and
are loaded when they are first asked for.
"""

from importlib import import_module
from typing import Any

from .pictures import PictureError
from .placement import Box

__all__ = ["Box", "PictureError", "Vision", "locate"]
_ARCADES = {"Vision": "reader", "locate": "finder"}


def __getattr__(name: str) -> Any:
    if name not in _ARCADES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.arcade.{_ARCADES[name]}"), name)
