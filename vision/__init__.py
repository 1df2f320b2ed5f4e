"""Turn pictures into observations.

The modules at this level serve every edition, and import none. Each edition's own steps lie in
`arcade/` and `atari/`. `Vision` and `locate` are the arcade's, and are imported only when they are
first asked for.
"""

from importlib import import_module
from typing import Any

from .pictures import PictureError
from .placement import Box

__all__ = ["Box", "PictureError", "Vision", "locate"]
_ARCADE_MODULE_OF = {"Vision": "reader", "locate": "locate_game"}


def __getattr__(name: str) -> Any:
    if name not in _ARCADE_MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.arcade.{_ARCADE_MODULE_OF[name]}"), name)
