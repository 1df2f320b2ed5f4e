"""A bot that plays Ms. Pac-Man from the screen, by pressing keys."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import Error
from .moved import MovedModules
from .sources import SourceKeeper

if TYPE_CHECKING:
    from .bot import Bot, Step
    from .model.arcade.game import Game
    from .model.events import Event, EventKind, Progress
    from .model.maze import Maze
    from .model.observation import Direction, Observation

__all__ = [
    "Bot",
    "Direction",
    "Error",
    "Event",
    "EventKind",
    "Game",
    "Maze",
    "Observation",
    "Progress",
    "Step",
]

_HOMES = {
    "Bot": ".bot",
    "Step": ".bot",
    "Event": ".model.events",
    "EventKind": ".model.events",
    "Progress": ".model.events",
    "Game": ".model.arcade.game",
    "Maze": ".model.maze",
    "Direction": ".model.observation",
    "Observation": ".model.observation",
}

sys.meta_path.insert(0, SourceKeeper())
sys.meta_path.append(MovedModules())


def __getattr__(name: str) -> Any:
    """Import on first use: numba and OpenCV take a second that `--help` should not pay."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)
