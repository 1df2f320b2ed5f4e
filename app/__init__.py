"""A bot that plays arcade Ms. Pac-Man from the screen, by pressing keys."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .bot import Bot, Step
    from .model.game import Game
    from .model.observation import Direction, Observation

__all__ = ["Bot", "Direction", "Game", "Observation", "Step"]

_HOMES = {
    "Bot": ".bot",
    "Step": ".bot",
    "Game": ".model.game",
    "Direction": ".model.observation",
    "Observation": ".model.observation",
}


def __getattr__(name: str) -> Any:
    """Import on first use: numba and OpenCV take a second that `--help` should not pay."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)
