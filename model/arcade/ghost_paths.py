"""Where the ghosts will go if she keeps to a route."""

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
def _way_to(state: State, goal: int) -> int:
    here = state.pac.tile
    for way in range(4):
        if distance(state.maze, NEIGHBOUR[here, way], goal) < distance(state.maze, here, goal):
            return way
    return NONE


@routine
def _trace(state: State, route: NDArray[np.int64], paths: NDArray[np.int64]) -> None:
    reached = 0
    for frame in range(FRAMES):
        note_places(state, frame, paths)
        stick = NONE
        while reached < len(route) and stick == NONE:
            goal = tile_at(wrap(route[reached, 0]), route[reached, 1]) % TILES
            stick = _way_to(state, goal)
            reached += stick == NONE
        if state.phase == PLAYING:
            run_frame(state, stick, False)


def ghost_paths(game: Game, route: Sequence[Point]) -> list[list[Point]]:
    """Each ghost's next second and a half, in pixels."""
    return sample(_trace, copy_state(game.state), route)
