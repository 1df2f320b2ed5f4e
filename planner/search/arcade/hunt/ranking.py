"""How far a state is from the goal, for the herding search. Lower is better."""

from mspacbot.model.arcade.grid import FAR, WIDTH, distance
from mspacbot.model.arcade.pen import DOOR_X, DOOR_Y
from mspacbot.model.arcade.state import RETURNING, ROAMING, GhostState, State
from mspacbot.model.codes import SUE
from mspacbot.model.jit import kernel

from ..heuristic import to_power_pill

HOPELESS = 512
_DOOR = DOOR_Y // 8 * WIDTH + DOOR_X // 8 + 2
_IN_PEN = 6  # tiles that it counts as, to come out
_HEAD_ON = 7  # ticks in which she and a blue ghost can close a tile, at best


@kernel
def _tiles_to(state: State, tile: int, ghost: GhostState) -> int:
    if ghost.status == ROAMING:
        return distance(state.maze, tile, ghost.tile)
    return distance(state.maze, tile, _DOOR) + _IN_PEN


@kernel
def herding_rank(state: State) -> int:
    """By her way to a power pill, and the ghosts' to her. Sue counts for half: she shies away when
    near, so to keep her close is to keep her just out of reach."""
    her = state.pac.tile
    total = farthest = 0
    for who in range(4):
        away = _tiles_to(state, her, state.ghosts[who])
        total += away if who == SUE else 2 * away
        farthest = max(farthest, away)
    return min(3 * to_power_pill(state) + total + farthest, HOPELESS - 1)


@kernel
def chasing_rank(state: State) -> int:
    """By the ghosts left, the way round them going always for the nearest, and the time left."""
    tile, taken, tour = state.pac.tile, 0, 0
    for _ in range(4 - state.chain):
        prey, steps = -1, FAR
        for who in range(4):
            ghost = state.ghosts[who]
            if ghost.blue and ghost.status < RETURNING and not taken >> who & 1:
                away = _tiles_to(state, tile, ghost)
                if (_tiles_to(state, state.pac.tile, ghost) - 1) * _HEAD_ON > state.fright:
                    return HOPELESS
                if away < steps:
                    prey, steps = who, away
        if prey < 0:
            return HOPELESS
        tour, taken = tour + steps, taken | 1 << prey
        tile = state.ghosts[prey].tile if state.ghosts[prey].status == ROAMING else _DOOR
    return min(8 * tour + 24 * (4 - state.chain) + (720 - state.fright) // 8, HOPELESS - 1)
