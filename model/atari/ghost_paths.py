"""Where the ghosts will go if she keeps to a route."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.codes import NONE, PLAYING
from mspacbot.model.jit import routine
from mspacbot.model.observation import Point
from mspacbot.model.paths import FRAMES, note_places, sample

from .distances import point_near, point_of, steer
from .game import Game
from .grid import LEAST_X, MOST_X
from .mazes import PILL_Y
from .state import State, copy_state
from .stepping import step


@routine
def _trace(state: State, route: NDArray[np.int64], paths: NDArray[np.int64]) -> None:
    reached = 0
    for frame in range(FRAMES):
        note_places(state, frame, paths)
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
    on_screen = [(min(max(x, LEAST_X), MOST_X), min(max(y, 0), PILL_Y[-1])) for x, y in route]
    return sample(_trace, copy_state(game.state), on_screen)
