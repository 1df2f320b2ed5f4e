"""The environment's arguments and actions."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np

from mspacbot.errors import UsageError
from mspacbot.model.arcade.levels import LAST_LEVEL
from mspacbot.model.arcade.timing import LEAST_LATENCY
from mspacbot.model.codes import DIRECTION_CODES
from mspacbot.model.estimator.keys import MOST_LATENCY
from mspacbot.model.observation import Direction

MOVES = None, Direction.UP, Direction.RIGHT, Direction.LEFT, Direction.DOWN
"""By action, as the first five of ALE's Ms. Pac-Man."""
STICKS = np.array([DIRECTION_CODES[move] for move in MOVES])
MEANINGS = tuple(move.name if move else "NOOP" for move in MOVES)

OBS_TYPES = "rgb", "grid", "objects"
MOST_FRAMESKIP = 60
MOST_KEY_LATENCY = MOST_LATENCY - LEAST_LATENCY


@dataclass(frozen=True)
class Settings:
    obs_type: str = "rgb"
    frameskip: int = 4
    latency: int = 0
    level: int = 1
    fast: bool = False
    hard: bool = False
    terminal_on_life_loss: bool = False

    def __post_init__(self) -> None:
        check_choice("obs_type", self.obs_type, OBS_TYPES)
        check_whole("frameskip", self.frameskip, 1, MOST_FRAMESKIP)
        check_whole("latency", self.latency, 0, MOST_KEY_LATENCY)
        check_whole("level", self.level, 1, LAST_LEVEL)
        for name in "fast", "hard", "terminal_on_life_loss":
            check_choice(name, getattr(self, name), (False, True))


def check_choice(name: str, value: Any, choices: tuple[Any, ...]) -> None:
    if value not in choices:
        raise UsageError(f"{name} is {value!r}: it must be {' or '.join(map(repr, choices))}")


def check_whole(name: str, value: Any, least: int, most: int | None = None) -> None:
    whole = isinstance(value, Integral) and not isinstance(value, bool)
    if not whole or value < least or (most is not None and value > most):
        span = f"from {least}" + ("" if most is None else f" to {most}")
        raise UsageError(f"{name} is {value!r}: it must be a whole number {span}")


def checked_action(action: Any) -> int:
    """From a whole number, or an array or tensor that holds just one."""
    if type(action) is not int and np.size(action) == 1:
        action = np.asarray(action).item()
    if type(action) is not int or not 0 <= action < len(MOVES):
        raise UsageError(f"{action!r} is no action: use 0 to 4, for {', '.join(MEANINGS)}")
    return action
