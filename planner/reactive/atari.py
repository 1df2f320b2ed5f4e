"""`reactive` on the Atari cartridge: flee a near ghost, or else chase a blue one, fruit or pills.

Places are the numbered points of `model/atari/distances.py`, whose distances along the corridors
are in ticks of movement.
"""

from dataclasses import dataclass

from mspacbot.model.atari.distances import FAR, PILL_POINT, distance, point_of, steer
from mspacbot.model.atari.game import Game
from mspacbot.model.atari.mazes import COLUMNS, PILL_X
from mspacbot.model.atari.pills import NO_PILL, has_pill
from mspacbot.model.atari.state import CHASING, State
from mspacbot.model.codes import DIRECTIONS, LEFT, RIGHT
from mspacbot.model.jit import kernel, routine
from mspacbot.model.observation import Direction
from mspacbot.planner.common.params import Parameters, pack, tunable
from mspacbot.planner.protocol import Planner

_TICKS_A_STEP = 6  # A step is the way from one pill to the next.
_TOWARDS, _AWAY = 1, -1  # What `steer` can do about a point.
_PILL_PLACES = NO_PILL  # Pills are numbered from 0 up to this.


@dataclass(frozen=True)
class ReactiveParams(Parameters):
    """Compiled code gets these as a record with the same fields. The values are ours.

    A step is the way from one pill to the next, along the corridors.
    """

    flee_within: int = tunable(3, 2, 10, most=40)
    """Steps within which Ms. Pac-Man flees a dangerous ghost."""
    chase_within: int = tunable(8, 0, 30, most=40)
    """Steps within which she chases a blue ghost."""
    fruit_within: int = tunable(12, 0, 30, most=40)
    """Steps within which she goes for the fruit."""


@kernel
def _nearest_ghost(state: State, point: int, blue: bool) -> tuple[int, int]:
    """Find the roaming ghost that is nearest to a point, among the blue ones or among the others.

    Returns:
        The ghost's point and its distance in ticks, which is `FAR` if there is no such ghost.
    """
    nearest_point, nearest = 0, FAR
    for who in range(4):
        ghost = state.ghosts[who]
        ghost_point = point_of(state.maze, ghost)
        ticks = distance(state.maze, point, ghost_point)
        is_roaming = ghost.status <= CHASING and not ghost.absent
        if is_roaming and ghost.blue == blue and ticks < nearest:
            nearest_point, nearest = ghost_point, ticks
    return nearest_point, nearest


@kernel
def _direction_to_pill(state: State, point: int) -> int:
    """The direction that takes Ms. Pac-Man, who is at `point`, to the nearest pill."""
    nearest_pill, nearest = 0, FAR
    for pill in range(_PILL_PLACES):
        if has_pill(state, pill):
            ticks = distance(state.maze, point, PILL_POINT[state.maze, pill])
            if ticks < nearest:
                nearest_pill, nearest = pill, ticks
    if nearest > 0:
        return steer(state.maze, state.pac, PILL_POINT[state.maze, nearest_pill], _TOWARDS)
    # She is at the pill's point but has not eaten it, so the last of the way goes by pixels.
    pill_x = PILL_X[nearest_pill % COLUMNS]
    if pill_x == state.pac.x:
        return state.pac.dir
    return RIGHT if pill_x > state.pac.x else LEFT


@routine
def react(params: ReactiveParams, state: State) -> int:
    """The direction that the first rule to apply gives."""
    maze, pac = state.maze, state.pac
    point = point_of(maze, pac)
    threat, threat_ticks = _nearest_ghost(state, point, blue=False)
    if threat_ticks <= params.flee_within * _TICKS_A_STEP:
        return steer(maze, pac, threat, _AWAY)
    prey, prey_ticks = _nearest_ghost(state, point, blue=True)
    if prey_ticks <= params.chase_within * _TICKS_A_STEP:
        return steer(maze, pac, prey, _TOWARDS)
    fruit = point_of(maze, state.fruit)
    if state.fruit.active and distance(maze, point, fruit) <= params.fruit_within * _TICKS_A_STEP:
        return steer(maze, pac, fruit, _TOWARDS)
    return _direction_to_pill(state, point)


class Reactive(Planner):
    """Knows where the ghosts are, but not where they will be."""

    Params = ReactiveParams

    def __init__(self, params: ReactiveParams | None = None, seed: int = 0) -> None:
        self._params = pack(params or self.Params())

    def plan(self, game: Game, seconds: float | None = None) -> Direction | None:
        return DIRECTIONS[react(self._params, game.state)]
