"""`reactive` on the Atari cartridge."""

from dataclasses import dataclass

from mspacbot.model.atari.distances import (
    FAR,
    PILL_POINT,
    distance,
    point_of,
    steer,
)
from mspacbot.model.atari.game import Game
from mspacbot.model.atari.mazes import COLUMNS, PILL_X
from mspacbot.model.atari.pills import NO_PILL, has_pill
from mspacbot.model.atari.state import CHASING, State
from mspacbot.model.codes import DIRECTIONS, LEFT, RIGHT
from mspacbot.model.jit import kernel, routine
from mspacbot.model.observation import Direction
from mspacbot.model.records import Record
from mspacbot.planner.common.params import Parameters, pack, tunable
from mspacbot.planner.protocol import Planner

_TICKS_A_TILE = 6  # from one pill to the next


@kernel
def _nearest_ghost(state: State, point: int, blue: bool) -> tuple[int, int]:
    """The nearest roaming ghost that is blue, or is not: its point, and the ticks or `FAR`."""
    place, nearest = 0, FAR
    for who in range(4):
        ghost = state.ghosts[who]
        there = point_of(state.maze, ghost)
        ticks = distance(state.maze, point, there)
        if ghost.status <= CHASING and ghost.blue == blue and ticks < nearest:
            place, nearest = there, ticks
    return place, nearest


@kernel
def _way_to_pill(state: State, point: int) -> int:
    best, nearest = 0, FAR
    for pill in range(NO_PILL):
        if has_pill(state, pill):
            ticks = distance(state.maze, point, PILL_POINT[state.maze, pill])
            if ticks < nearest:
                best, nearest = pill, ticks
    if nearest:
        return steer(state.maze, state.pac, PILL_POINT[state.maze, best], 1)
    x = PILL_X[best % COLUMNS]  # she is nearly on it
    return state.pac.dir + 0 if x == state.pac.x else RIGHT if x > state.pac.x else LEFT


@routine
def react(settings: Record, state: State) -> int:
    """Flee a ghost that is near; else chase a blue one; else the fruit; else eat pills."""
    maze, pac = state.maze, state.pac
    point = point_of(maze, pac)
    threat, ticks = _nearest_ghost(state, point, False)
    if ticks <= settings.flee_within * _TICKS_A_TILE:
        return steer(maze, pac, threat, -1)
    prey, ticks = _nearest_ghost(state, point, True)
    if ticks <= settings.chase_within * _TICKS_A_TILE:
        return steer(maze, pac, prey, 1)
    fruit = point_of(maze, state.fruit)
    if state.fruit.active and distance(maze, point, fruit) <= settings.fruit_within * _TICKS_A_TILE:
        return steer(maze, pac, fruit, 1)
    return _way_to_pill(state, point)


class Reactive(Planner):
    """Knows where the ghosts are, not where they will be."""

    @dataclass(frozen=True)
    class Params(Parameters):
        """All in steps from one pill to the next, along the corridors."""

        flee_within: int = tunable(3, 2, 10, most=40)
        chase_within: int = tunable(8, 0, 30, most=40)
        fruit_within: int = tunable(12, 0, 30, most=40)

    def __init__(self, params: Params | None = None, seed: int = 0) -> None:
        self._settings = pack(params or self.Params())

    def plan(self, game: Game, seconds: float | None = None) -> Direction | None:
        return DIRECTIONS[react(self._settings, game.state)]
