"""A policy that was trained in the environment, as a planner for the Bot."""

from abc import ABC, abstractmethod
from collections import deque
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.cabinet.display import new_displays, show
from mspacbot.cabinet.view import View, view_of
from mspacbot.model.arcade.game import Game
from mspacbot.model.arcade.mazes import PILLS
from mspacbot.model.observation import Direction
from mspacbot.planner.errors import PlannerError

from .observers import Observer
from .settings import Settings, check_whole, checked_action

# Up to so many frames between two calls are taken for lost pictures. More means a new life or
# level, whose READY lasts far longer.
_LONGEST_GAP = 30

TRAINING_SETTINGS = (
    "obs_type",
    "frameskip",
    "latency",
    "img_height",
    "img_width",
    "stack_num",
    "full_action_space",
)
"""The environment's arguments that a `PolicyPlanner` has as attributes."""


class PolicyPlanner(ABC):
    """Subclass it with an `act`, and with the arguments that the environment was made with.

    Whatever the Bot's own latency, `act` is called as often, and its observation is as old when
    its action lands, as in that environment.
    """

    obs_type = "objects"
    frameskip = Settings.frameskip
    latency = Settings.latency
    img_height = Settings.img_height
    img_width = Settings.img_width
    stack_num = Settings.stack_num
    full_action_space = Settings.full_action_space

    @abstractmethod
    def act(self, observation: NDArray[Any]) -> Any:
        """The action for one of the environment's observations."""

    def plan(self, game: Game, seconds: float | None) -> Direction | None:
        if not isinstance(game, Game):
            raise PlannerError(f"{type(self).__name__} plays the arcade game only.")
        follower = self._follower
        if follower.follow(game):
            action = checked_action(self.act(follower.observation()), follower.settings.meanings)
            self._move = follower.moves[action]
        return self._move

    @cached_property
    def _follower(self) -> "_Follower":
        """Made on first use, so that a subclass's `__init__` need not call this one's."""
        check_whole("frameskip", self.frameskip, least=1)  # A planner cannot be called at random.
        return _Follower(Settings(**{name: getattr(self, name) for name in TRAINING_SETTINGS}))


class _Follower:
    """Keeps the display that the environment would have had when it asked for the next action.

    A planner is given the frame in which its move lands, but the environment's observation is
    `latency` frames older than that. So each frame's view waits in a queue for so long.
    """

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._observer = Observer(settings.obs_type, size=settings.picture_size)
        self.moves = settings.moves
        self._stack: deque[NDArray[Any]] = deque(maxlen=settings.stack_num)
        self._displays = new_displays(1)
        self._waiting: deque[View] = deque()
        self._frame: int | None = None

    def follow(self, game: Game) -> bool:
        """Catch up with `game`, and return whether a new action is due in its next frame."""
        view, frame = view_of(game.observe(), PILLS), int(game.state["frame"])
        (skip,), latency, before = self.settings.frameskips, self.settings.latency, self._frame
        if before is None or abs(frame - before) > _LONGEST_GAP:
            self._frame, self._waiting = frame, deque([view] * latency)
            show(self._displays[0], view, True)
            self._stack.clear()
            return True
        self._frame = frame
        for _ in range(frame - before):
            self._waiting.append(view)
            show(self._displays[0], self._waiting.popleft(), False)
        # One is due if the delayed frame has passed a multiple of the frame skip.
        return (frame - latency) // skip > (before - latency) // skip

    def observation(self) -> NDArray[Any]:
        """Make the observation for the action that is due. Call it once for each."""
        newest = self._observer.observe(self._displays)[0]
        if self.settings.stack_num is None:
            return newest
        # As in the environment, a new stack repeats its first observation.
        self._stack.extend([newest] * (1 if self._stack else self.settings.stack_num))
        return np.stack(self._stack)
