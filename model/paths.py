"""The ghosts' coming paths, as both editions sample them."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .jit import kernel
from .observation import Point

_POINTS, _FRAMES_APART = 24, 4
FRAMES = _POINTS * _FRAMES_APART


@kernel
def note_places(state: Any, frame: int, paths: NDArray[np.int64]) -> None:
    for who in range(4):
        paths[who, frame // _FRAMES_APART, 0] = state.ghosts[who].x
        paths[who, frame // _FRAMES_APART, 1] = state.ghosts[who].y


def sample(trace: Callable[..., None], state: Any, route: Sequence[Point]) -> list[list[Point]]:
    """Each ghost's path in pixels, as `trace(state, route, paths)` notes it over `FRAMES`."""
    paths = np.zeros((4, _POINTS, 2), np.int64)
    trace(state, np.array(route, np.int64).reshape(-1, 2), paths)
    return [[(x, y) for x, y in path] for path in paths.tolist()]
