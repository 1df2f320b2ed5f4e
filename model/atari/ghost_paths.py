"""Where the Atari's ghosts will go if Ms. Pac-Man keeps to a route. The overlay draws this."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.codes import NONE, PLAYING
from mspacbot.model.jit import routine
from mspacbot.model.observation import Point
from mspacbot.model.paths import FRAMES, note_places, sample

from .distances import TOWARDS, point_near, point_of, steer
from .game import Game
from .grid import LEAST_X, MOST_X
from .mazes import PILL_Y
from .state import State, copy_state
from .stepping import step


@routine
def _trace(state: State, route: NDArray[np.int64], paths: NDArray[np.int64]) -> None:
    """Steer her along the route, with no pauses. See `paths.sample` for the arguments."""
    reached = 0
    for frame in range(FRAMES):
        note_places(state, frame, paths)
        stick = NONE
        while reached < len(route) and stick == NONE:
            goal = point_near(state.maze, route[reached, 0], route[reached, 1])
            if goal == point_of(state.maze, state.pac):
                reached += 1
            else:
                stick = steer(state.maze, state.pac, goal, TOWARDS)
        state.phase = PLAYING  # Play goes on even if a ghost has caught her.
        step(state, stick)


def ghost_paths(game: Game, route: Sequence[Point]) -> list[list[Point]]:
    """Return each ghost's path over the next second and a half. All points are in pixels.

    The path of a ghost that a variant leaves out is empty.
    """
    # A user's planner may give any point, and compiled code does not check bounds.
    on_screen = [(min(max(x, LEAST_X), MOST_X), min(max(y, 0), PILL_Y[-1])) for x, y in route]
    paths = sample(_trace, copy_state(game.state), on_screen)
    absences = game.state["ghosts"]["absent"].tolist()
    return [[] if absent else path for path, absent in zip(paths, absences, strict=True)]
