"""The three reactive voices (section IV). Each rates a move from the distances that it opens."""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.arcade.ghosts import is_edible
from mspacbot.model.arcade.grid import FAR, NEIGHBOUR, PILL_COUNT, PILL_TILE, TILES, can_go
from mspacbot.model.arcade.levels import FRIGHT_TICKS
from mspacbot.model.arcade.pills import has_pill
from mspacbot.model.arcade.state import ROAMING, State
from mspacbot.model.codes import DX, DY
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Record
from mspacbot.planner.common.arcade.tiles import fruit_tile, has_power_pill, nearest_ghost

Steps = NDArray[np.int16]
"""[tile]: steps from her by way of one move, or `FAR`."""


@kernel
def saves_power_pills(state: State) -> bool:
    """The Ghost Muncher's wish: no power pill until all four ghosts are out and can turn blue."""
    ready = True
    for who in range(4):
        ready &= state.ghosts[who].status == ROAMING and not state.ghosts[who].blue
    return not ready and FRIGHT_TICKS[state.rules] > 1


@routine
def measure(state: State, way: int, saving: bool, steps: Steps, queue: Steps) -> None:
    """Fill `steps` for a move, never back through her tile nor, if `saving`, over a power pill."""
    for tile in range(TILES):
        steps[tile] = FAR
    steps[state.pac.tile] = 0
    queue[0] = state.pac.tile
    head, tail = 0, 1
    while head < tail:
        here = queue[head]
        for turn in range(4):
            tile = NEIGHBOUR[here, turn]
            if steps[tile] != FAR or not can_go(state.maze, here, turn):
                continue
            if (head or turn == way) and not (saving and has_power_pill(state, tile)):
                steps[tile] = steps[here] + 1
                queue[tail] = tile
                tail += 1
        head += 1


@kernel
def _inverse(steps: float) -> float:
    return 1 / max(steps, 1.0) if steps < FAR else 0.0


@routine
def pill_muncher(settings: Record, state: State, steps: Steps) -> float:
    """The inverse of the distance to the nearest pill. Pills near a ghost look further away."""
    nearest = float(FAR)
    for index in range(PILL_COUNT[state.maze]):
        tile = PILL_TILE[state.maze, index]
        if steps[tile] < nearest and has_pill(state, tile):
            closeness = max(settings.shy_within - nearest_ghost(state, tile, False)[1], 0)
            nearest = min(nearest, steps[tile] + settings.shyness * closeness)
    return _inverse(nearest)


@routine
def fruit_muncher(state: State, way: int, steps: Steps) -> float:
    """The inverse of the distance to the fruit. On its tile, 1 for a move towards it."""
    if not state.fruit.active:
        return 0.0
    tile = fruit_tile(state)
    if tile != state.pac.tile:
        return _inverse(steps[tile])
    ahead = DX[way] * (state.fruit.x - state.pac.x) + DY[way] * (state.fruit.y - state.pac.y)
    return 1.0 if ahead > 2 else 0.0


@routine
def ghost_muncher(state: State, steps: Steps) -> float:
    """The inverse of the distance to the nearest edible ghost."""
    rating = 0.0
    for who in range(4):
        if is_edible(state.ghosts[who]):
            rating = max(rating, _inverse(steps[state.ghosts[who].tile]))
    return rating
