"""The three kinds of observation, `rgb`, `grid` and `objects`, behind one class.

Each is made from a `Display` alone, which is the record of what the screen shows. So none can give
away the game's hidden state, and a display that was read from a picture serves just as well.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from gymnasium.spaces import Box
from numpy.typing import NDArray

from mspacbot.cabinet.art import Art, packed
from mspacbot.cabinet.display import Display
from mspacbot.cabinet.drawing import NO_DEMO, draw
from mspacbot.cabinet.stamp import HEIGHT, WIDTH
from mspacbot.model.jit import routine

from . import grid, objects
from .tiles import SIDE, tiles_of


@routine
def _fill_pictures(screens: NDArray[np.uint8], art: Art, displays: NDArray[Any]) -> None:
    """Draw each `Display` into its row of `screens`, of shape [games, height * width * 3]."""
    for index in range(len(displays)):
        display: Display = displays[index]
        high_score = display.now.score
        draw(screens[index], art, display, high_score, NO_DEMO)


class _Kind(NamedTuple):
    """How one kind of observation is made."""

    shape: tuple[int, ...]
    """The shape of one game's observation."""
    dtype: type[Any]
    high: int
    """The greatest value in an observation. The least is 0."""
    tables: Callable[[str], Any]
    """Gives the constant tables that `fill` needs, for an edition's name."""
    fill: Callable[[NDArray[Any], Any, NDArray[Any]], None]
    """The compiled function. It takes a flat observation for each game, the tables and displays."""
    games_per_thread: int
    """The fewest games that are worth a thread, since waking one takes time. These are round
    numbers, each of which is under a millisecond's work at the speeds in docs/results.md."""


_KINDS = {
    "rgb": _Kind(
        shape=(HEIGHT, WIDTH, 3),
        dtype=np.uint8,
        high=255,
        tables=lambda edition: packed(rgb=True),
        fill=_fill_pictures,
        games_per_thread=16,
    ),
    "grid": _Kind(
        shape=(grid.PLANES, SIDE, SIDE),
        dtype=np.uint8,
        high=grid.ON,
        tables=tiles_of,
        fill=grid.fill_grids,
        games_per_thread=256,
    ),
    "objects": _Kind(
        shape=(objects.SIZE,),
        dtype=np.float32,
        high=1,
        tables=tiles_of,
        fill=objects.fill_objects,
        games_per_thread=1024,
    ),
}


class Observer:
    """Makes one kind of observation from the displays of one edition of the game."""

    def __init__(self, obs_type: str, edition: str = "arcade") -> None:
        """`obs_type` is "rgb", "grid" or "objects". Only the arcade can be drawn as "rgb"."""
        self._obs_type, self._edition = obs_type, edition
        self._kind = _KINDS[obs_type]
        self._tables = self._kind.tables(edition)
        self.games_per_thread = self._kind.games_per_thread

    def __reduce__(self) -> tuple[Any, ...]:
        """Make a copy or a pickle from the arguments, so that it shares the large tables."""
        return Observer, (self._obs_type, self._edition)

    def space(self) -> Box:
        """The Gymnasium space of one game's observation."""
        return Box(0, self._kind.high, self._kind.shape, self._kind.dtype)

    def empty(self, count: int) -> NDArray[Any]:
        """An uninitialised array for the observations of `count` games."""
        return np.empty((count, *self._kind.shape), self._kind.dtype)

    def fill(self, observations: NDArray[Any], displays: NDArray[Any]) -> None:
        """Write the observation of each `Display` into an array from `empty`."""
        self._kind.fill(observations.reshape(len(displays), -1), self._tables, displays)

    def observe(self, displays: NDArray[Any]) -> NDArray[Any]:
        """Return the observation of each `Display`, in a new array of shape [games, ...]."""
        observations = self.empty(len(displays))
        self.fill(observations, displays)
        return observations
