"""The kinds of observation. Each is made from a `Display` alone, which has no hidden state."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from gymnasium.spaces import Box
from numpy.typing import NDArray

from mspacbot.cabinet.art import Art, packed
from mspacbot.cabinet.drawing import NO_DEMO, draw
from mspacbot.cabinet.stamp import HEIGHT, WIDTH
from mspacbot.model.jit import routine

from . import grid, objects
from .episodes import Records
from .tiles import SIDE, tiles_of


@routine
def _fill_pictures(screens: NDArray[np.uint8], art: Art, displays: Records) -> None:
    for index in range(len(displays)):
        draw(screens[index], art, displays[index], displays[index].now.score, NO_DEMO)


class _Kind(NamedTuple):
    shape: tuple[int, ...]
    dtype: type[Any]
    high: int
    fill: Callable[[Any, Any, Records], None]
    tables: Callable[[str], Any]
    games_per_thread: int
    """Fewer take less time than waking a thread does."""


_KINDS = {
    "rgb": _Kind((HEIGHT, WIDTH, 3), np.uint8, 255, _fill_pictures, lambda _: packed(True), 16),
    "grid": _Kind((grid.PLANES, SIDE, SIDE), np.uint8, grid.ON, grid.fill_grids, tiles_of, 256),
    "objects": _Kind((objects.SIZE,), np.float32, 1, objects.fill_objects, tiles_of, 1024),
}


class Observer:
    """Makes one kind of observation of one edition."""

    def __init__(self, obs_type: str, edition: str = "arcade") -> None:
        self._arguments, kind = (obs_type, edition), _KINDS[obs_type]
        self._kind, self._tables = kind, kind.tables(edition)
        self.games_per_thread = kind.games_per_thread

    def __reduce__(self) -> tuple[Any, ...]:
        """Copies share the tables."""
        return Observer, self._arguments

    def space(self) -> Box:
        return Box(0, self._kind.high, self._kind.shape, self._kind.dtype)

    def empty(self, count: int) -> NDArray[Any]:
        return np.empty((count, *self._kind.shape), self._kind.dtype)

    def fill(self, observations: NDArray[Any], displays: Records) -> None:
        self._kind.fill(observations.reshape(len(displays), -1), self._tables, displays)

    def observe(self, displays: Records) -> NDArray[Any]:
        """A new array, with an observation for each."""
        self.fill(observations := self.empty(len(displays)), displays)
        return observations
