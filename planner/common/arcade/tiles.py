"""Moving tile by tile: what the `tree`, `reactive`, `ensemble` and `mcts` planners share.

She can turn as soon as she enters a tile, so a planner has one choice to make per tile.
"""

import numpy as np

from mspacbot.model.arcade import stepping as arcade
from mspacbot.model.arcade.grid import (
    EXITS,
    FAR,
    NEIGHBOUR,
    PILL_COUNT,
    PILL_KIND,
    PILL_TILE,
    can_go,
    distance,
    tile_at,
)
from mspacbot.model.arcade.pills import has_pill
from mspacbot.model.arcade.state import ROAMING, State
from mspacbot.model.codes import GHOST_EATEN, NONE
from mspacbot.model.jit import kernel, routine

CROSSING_FRAMES = 300
"""More than any tile takes, even with a pause for each of four ghosts eaten on it."""

WAY_COUNT = np.array([ways.bit_count() for ways in range(16)], np.int8)
FIRST_WAY = np.array([NONE] + [(ways & -ways).bit_length() - 1 for ways in range(1, 16)], np.int8)
"""Both are indexed by a set of directions, as bits."""


@kernel
def in_play(state: State) -> bool:
    """She is alive and the level goes on."""
    return state.phase <= GHOST_EATEN


@kernel
def exits(state: State) -> int:
    """The ways out of her tile, as bits."""
    return EXITS[state.maze, state.pac.tile] + 0


@kernel
def ways_on(state: State) -> int:
    """The ways out of her tile but for the way back."""
    return exits(state) & ~(1 << (state.pac.dir ^ 2))


@kernel
def cross(state: State, way: int) -> None:
    """Hold the stick one way in the exact model until she is on the next tile or play stops."""
    tile, left = state.pac.tile, CROSSING_FRAMES
    while left:
        left -= arcade.step_many(state, way, left)
        if state.pac.tile != tile or not in_play(state):
            return


@kernel
def has_power_pill(state: State, tile: int) -> bool:
    return PILL_KIND[state.maze, tile] < 0 and has_pill(state, tile)


@routine
def nearest_pill(state: State, tile: int) -> int:
    """Steps from a tile to the nearest pill of either kind, or `FAR`."""
    nearest = FAR
    for index in range(PILL_COUNT[state.maze]):
        pill = PILL_TILE[state.maze, index]
        if has_pill(state, pill):
            nearest = min(nearest, distance(state.maze, tile, pill))
    return nearest


@routine
def nearest_ghost(state: State, tile: int, blue: bool) -> tuple[int, int]:
    """The nearest roaming ghost that is blue, or is not: its tile, and the steps or `FAR`."""
    place, nearest = 0, FAR
    for who in range(4):
        ghost = state.ghosts[who]
        steps = distance(state.maze, tile, ghost.tile)
        if ghost.status == ROAMING and ghost.blue == blue and steps < nearest:
            place, nearest = ghost.tile, steps
    return place, nearest


@routine
def way_to_pill(state: State, ways: int) -> int:
    """The one of `ways` that leads nearest to a pill."""
    best, least = NONE, FAR + 1
    for way in range(4):
        if ways >> way & 1:
            steps = nearest_pill(state, NEIGHBOUR[state.pac.tile, way])
            if steps < least:
                best, least = way, steps
    return best


@routine
def way_towards(maze: int, tile: int, ways: int, goal: int, sign: int) -> int:
    """The one of `ways` out of a tile that leads nearest to a goal, or with `sign` -1 farthest."""
    best, least = NONE, FAR + 1
    for way in range(4):
        if ways >> way & 1 and can_go(maze, tile, way):
            steps = sign * distance(maze, NEIGHBOUR[tile, way], goal)
            if steps < least:
                best, least = way, steps
    return best


@kernel
def fruit_tile(state: State) -> int:
    """The corridor tile of an active fruit, whose bounce may carry it over a wall."""
    x, y = state.fruit.x, state.fruit.y
    tile = tile_at(x, y)
    if not EXITS[state.maze, tile]:
        tile = tile_at(x, y + 4)
    return tile if EXITS[state.maze, tile] else tile_at(x, y - 4)
