"""Where the ghosts will go if she keeps to a route."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.codes import NONE, PLAYING
from mspacbot.model.jit import kernel, routine
from mspacbot.model.observation import Point

from .game import Game
from .grid import NEIGHBOUR, TILES, distance, tile_at, wrap
from .state import State, copy_state
from .stepping import run_frame

_POINTS, _FRAMES_APART = 24, 4


@kernel
def _way_to(state: State, goal: int) -> int:
    here = state.pac.tile
    for way in range(4):
        if distance(state.maze, NEIGHBOUR[here, way], goal) < distance(state.maze, here, goal):
            return way
    return NONE


@routine
def _trace(state: State, route: NDArray[np.int64], paths: NDArray[np.int64]) -> None:
    reached = 0
    for frame in range(_POINTS * _FRAMES_APART):
        for who in range(4):
            ghost = state.ghosts[who]
            paths[who, frame // _FRAMES_APART, 0] = ghost.x
            paths[who, frame // _FRAMES_APART, 1] = ghost.y
        stick = NONE
        while reached < len(route) and stick == NONE:
            goal = tile_at(wrap(route[reached, 0]), route[reached, 1]) % TILES
            stick = _way_to(state, goal)
            reached += stick == NONE
        if state.phase == PLAYING:
            run_frame(state, stick, False)


def ghost_paths(game: Game, route: Sequence[Point]) -> list[list[Point]]:
    """Each ghost's next second and a half, in pixels."""
    paths = np.zeros((4, _POINTS, 2), np.int64)
    _trace(copy_state(game.state), np.array(route, np.int64).reshape(-1, 2), paths)
    return [[(x, y) for x, y in path] for path in paths.tolist()]
