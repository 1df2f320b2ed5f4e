"""Sampling the ghosts' predicted paths, which the overlay draws.

An edition's `ghost_paths.py` has a compiled function that plays `FRAMES` frames and calls
`note_places` before each. `sample` runs such a function and returns what it noted.
"""

from collections.abc import Callable, Sequence
from typing import Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from .geometry import Positioned
from .jit import kernel
from .observation import Point

_POINTS_IN_PATH = 24
_FRAMES_BETWEEN_POINTS = 4
FRAMES = _POINTS_IN_PATH * _FRAMES_BETWEEN_POINTS
"""How far ahead the paths reach: about a second and a half."""


class _HasGhosts(Protocol):
    @property
    def ghosts(self) -> Sequence[Positioned]: ...


_State = TypeVar("_State", bound=_HasGhosts)


@kernel
def note_places(state: _HasGhosts, frame: int, paths: NDArray[np.int64]) -> None:
    """Write the ghosts' positions on a frame into `paths[ghost, point]`, as x and y."""
    point = frame // _FRAMES_BETWEEN_POINTS
    for who in range(4):
        paths[who, point, 0] = state.ghosts[who].x
        paths[who, point, 1] = state.ghosts[who].y


def sample(
    trace: Callable[[_State, NDArray[np.int64], NDArray[np.int64]], None],
    state: _State,
    route: Sequence[Point],
) -> list[list[Point]]:
    """Predict each ghost's path while Ms. Pac-Man follows a route.

    Args:
        trace: The edition's function, which is called as `trace(state, route, paths)` with the
            route as an array of shape (points, 2).
        state: The state to start from. It is played forward, so pass a copy.
        route: The points that she goes to, in pixels.

    Returns:
        A list of points in pixels for each of the four ghosts.
    """
    paths = np.zeros((4, _POINTS_IN_PATH, 2), np.int64)
    trace(state, np.array(route, np.int64).reshape(-1, 2), paths)
    return [[(x, y) for x, y in path] for path in paths.tolist()]
