"""The environment's arguments and actions, and the checks of what a user gives for them."""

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
"""The move of each action. These are the first five actions of ALE's Ms. Pac-Man."""
STICKS = np.array([DIRECTION_CODES[move] for move in MOVES])
"""The move of each action, as the direction code that compiled code takes."""
MEANINGS = tuple(move.name if move else "NOOP" for move in MOVES)
"""The name of each action, as ALE spells it."""

OBS_TYPES = "rgb", "grid", "objects"
MOST_FRAMESKIP = 60
"""The most frames in a step, which is about a second. The limit was chosen by judgement."""
MOST_KEY_LATENCY = MOST_LATENCY - LEAST_LATENCY
"""The most frames by which an action can be late. It is the most that the Bot can allow for."""


@dataclass(frozen=True)
class Settings:
    """The keyword arguments that the single and the vector environment share."""

    obs_type: str = "rgb"
    """The kind of observation, one of `OBS_TYPES`."""
    frameskip: int = 4
    """The frames in a step."""
    latency: int = 0
    """The frames by which each action arrives late."""
    level: int = 1
    """The first level of each episode."""
    fast: bool = False
    """Whether the machine has the speed-up chip."""
    hard: bool = False
    """Whether the machine's difficulty switch is on."""
    terminal_on_life_loss: bool = False
    """Whether an episode ends when Ms. Pac-Man is first caught."""

    def __post_init__(self) -> None:
        check_choice("obs_type", self.obs_type, OBS_TYPES)
        check_whole("frameskip", self.frameskip, least=1, most=MOST_FRAMESKIP)
        check_whole("latency", self.latency, least=0, most=MOST_KEY_LATENCY)
        check_whole("level", self.level, least=1, most=LAST_LEVEL)
        for name in "fast", "hard", "terminal_on_life_loss":
            check_choice(name, getattr(self, name), (False, True))


def check_choice(name: str, value: Any, choices: tuple[Any, ...]) -> None:
    """Raise a `UsageError` about the argument `name`, unless `value` is one of `choices`."""
    if value not in choices:
        raise UsageError(f"{name} is {value!r}: it must be {' or '.join(map(repr, choices))}")


def check_whole(name: str, value: Any, least: int, most: int | None = None) -> None:
    """Raise a `UsageError` about the argument `name`, unless `value` is a whole number in range.

    The range includes both `least` and `most`. If `most` is None, it has no upper end.
    """
    is_whole = isinstance(value, Integral) and not isinstance(value, bool)
    if not is_whole or value < least or (most is not None and value > most):
        allowed = f"from {least}" if most is None else f"from {least} to {most}"
        raise UsageError(f"{name} is {value!r}: it must be a whole number {allowed}")


def checked_action(action: Any) -> int:
    """Return an action as an `int`, or raise a `UsageError` if it is not one.

    `action` may be a whole number, or an array or tensor that holds just one.
    """
    if type(action) is not int and np.size(action) == 1:
        action = np.asarray(action).item()
    if type(action) is not int or not 0 <= action < len(MOVES):
        raise UsageError(f"{action!r} is no action: use 0 to 4, for {', '.join(MEANINGS)}")
    return action
