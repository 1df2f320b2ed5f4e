"""Where the arcade's ghosts will go if Ms. Pac-Man keeps to a route. The overlay draws this."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.codes import NONE, PLAYING
from mspacbot.model.jit import kernel, routine
from mspacbot.model.observation import Point
from mspacbot.model.paths import FRAMES, note_places, sample

from .game import Game
from .grid import NEIGHBOUR, TILES, distance, tile_at, wrap
from .state import State, copy_state
from .stepping import run_frame


@kernel
def _direction_to(state: State, goal: int) -> int:
    """A direction that takes her nearer to a tile, or NONE if she is on it or it is a wall."""
    here = state.pac.tile
    steps = distance(state.maze, here, goal)
    for direction in range(4):
        if distance(state.maze, NEIGHBOUR[here, direction], goal) < steps:
            return direction
    return NONE


@routine
def _trace(state: State, route: NDArray[np.int64], paths: NDArray[np.int64]) -> None:
    """Steer her along the route, through any ghost. See `paths.sample` for the arguments."""
    reached = 0
    for frame in range(FRAMES):
        note_places(state, frame, paths)
        stick = NONE
        while reached < len(route) and stick == NONE:
            # A user's planner may give any point, and compiled code does not check bounds.
            goal = tile_at(wrap(route[reached, 0]), route[reached, 1]) % TILES
            stick = _direction_to(state, goal)
            if stick == NONE:
                reached += 1
        if state.phase == PLAYING:
            run_frame(state, stick, False)


def ghost_paths(game: Game, route: Sequence[Point]) -> list[list[Point]]:
    """Return each ghost's path over the next second and a half. All points are in pixels."""
    return sample(_trace, copy_state(game.state), route)
