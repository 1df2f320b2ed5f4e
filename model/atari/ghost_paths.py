"""Where the ghosts will go if she keeps to a route."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.codes import NONE, PLAYING
from mspacbot.model.jit import routine
from mspacbot.model.observation import Point

from .distances import point_near, point_of, steer
from .game import Game
from .grid import LEAST_X, MOST_X
from .mazes import PILL_Y
from .state import State, copy_state
from .stepping import step

_POINTS, _FRAMES_APART = 24, 4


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
            goal = point_near(state.maze, route[reached, 0], route[reached, 1])
            if goal == point_of(state.maze, state.pac):
                reached += 1
            else:
                stick = steer(state.maze, state.pac, goal, 1)
        state.phase = PLAYING
        step(state, stick)


def ghost_paths(game: Game, route: Sequence[Point]) -> list[list[Point]]:
    """Each ghost's next second and a half, in pixels."""
    paths = np.zeros((4, _POINTS, 2), np.int64)
    points = np.array(route, np.int64).reshape(-1, 2)
    _trace(copy_state(game.state), points.clip((LEAST_X, 0), (MOST_X, PILL_Y[-1])), paths)
    return [[(x, y) for x, y in path] for path in paths.tolist()]
