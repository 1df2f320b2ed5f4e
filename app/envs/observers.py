"""The four kinds of observation, `rgb`, `grayscale`, `grid` and `objects`, behind one class.

Each is made from a `Display` alone, which is the record of what the screen shows. So none can give
away the game's hidden state, and a display that was read from a picture serves just as well.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import cv2
import numpy as np
from gymnasium.spaces import Box
from numpy.typing import NDArray

from mspacbot.cabinet.art import Art, packed
from mspacbot.cabinet.display import Display
from mspacbot.cabinet.drawing import NO_DEMO, draw
from mspacbot.cabinet.scene import SCENE
from mspacbot.cabinet.stamp import HEIGHT, WIDTH
from mspacbot.model.jit import jit

from . import grayscale, grid, objects
from .grey_art import Size, can_shrink_to, grey_art, shrunk_art
from .tiles import SIDE, tiles_of

_FULL_SIZE = HEIGHT, WIDTH


@jit
def _fill_pictures(screens: NDArray[np.uint8], art: Art, displays: NDArray[Any]) -> None:
    """Draw each `Display` at full size. `screens` has a flat screen for each."""
    scenes = np.empty(1, SCENE)
    for index in range(len(displays)):
        display: Display = displays[index]
        high_score = display.now.score
        draw(screens[index], art, scenes, display, high_score, NO_DEMO)


def _fill_resized(
    pictures: NDArray[np.uint8], tables: tuple["Observer", Size], displays: NDArray[Any]
) -> None:
    """Draw each `Display` with an observer of the full size, and have OpenCV resize the picture."""
    observer, (height, width) = tables
    screens = observer.empty(1)
    for index in range(len(displays)):
        observer.fill(screens, displays[index : index + 1])
        resized = cv2.resize(screens[0], (width, height), interpolation=cv2.INTER_AREA)
        pictures[index] = resized.reshape(-1)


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
    """The function. It takes a flat observation for each game, the tables and the displays."""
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
    "grayscale": _Kind(
        shape=(HEIGHT, WIDTH),
        dtype=np.uint8,
        high=255,
        tables=lambda edition: grey_art(),
        fill=_fill_pictures,
        games_per_thread=64,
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


def _resized_kind(obs_type: str, size: Size) -> _Kind:
    """How a picture is made at another size than the screen's."""
    full = _KINDS[obs_type]
    if obs_type == "grayscale" and can_shrink_to(size):
        return full._replace(
            shape=size,
            tables=lambda edition: shrunk_art(size),
            fill=grayscale.fill_shrunk,
            games_per_thread=128,
        )
    return full._replace(
        shape=(*size, *full.shape[2:]),
        tables=lambda edition: (Observer(obs_type, edition), size),
        fill=_fill_resized,
        games_per_thread=4,
    )


class Observer:
    """Makes one kind of observation from the displays of one edition of the game."""

    def __init__(self, obs_type: str, edition: str = "arcade", size: Size | None = None) -> None:
        """
        Args:
            obs_type: "grid" or "objects", or for a picture "rgb" or "grayscale".
            edition: The edition's name. Only the arcade has pictures.
            size: A picture's height and width, or None for the screen's own.
        """
        self._arguments = obs_type, edition, size
        self._kind = _KINDS[obs_type]
        if size is not None and size != _FULL_SIZE:
            self._kind = _resized_kind(obs_type, size)
        self._tables = self._kind.tables(edition)
        self.games_per_thread = self._kind.games_per_thread

    def __reduce__(self) -> tuple[Any, ...]:
        """Make a copy or a pickle from the arguments, so that it shares the large tables."""
        return Observer, self._arguments

    def space(self) -> Box:
        """The Gymnasium space of one game's observation."""
        return Box(0, self._kind.high, self._kind.shape, self._kind.dtype)

    def empty(self, count: int) -> NDArray[Any]:
        """An uninitialised array for the observations of `count` games."""
        return np.empty((count, *self._kind.shape), self._kind.dtype)

    def fill(self, observations: NDArray[Any], displays: NDArray[Any]) -> None:
        """Write the observation of each `Display` into an array from `empty`."""
        if len(displays):
            self._kind.fill(observations.reshape(len(displays), -1), self._tables, displays)

    def observe(self, displays: NDArray[Any]) -> NDArray[Any]:
        """Return the observation of each `Display`, in a new array of shape [games, ...]."""
        observations = self.empty(len(displays))
        self.fill(observations, displays)
        return observations
