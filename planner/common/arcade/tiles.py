"""Moving tile by tile: what the `tree`, `reactive`, `ensemble` and `mcts` planners share.

Ms. Pac-Man can turn as soon as she enters a tile, so a planner has one choice to make per tile.
Distances are in tiles along the corridors. `directions` is a set, as in `directions.py`.
"""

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
from mspacbot.model.records import Int16, Struct

from .directions import contains, opposite, without

CROSSING_FRAMES = 300
"""More frames than any tile takes, even with a pause of 60 for each of four ghosts eaten on it.
It ends a simulation in which she is held against a wall."""

NO_TILE = 0
"""Stands for no tile. Tile 0 is in the corner of the screen, outside every maze."""

TOWARDS, AWAY = 1, -1
"""What `direction_for` can do about a target."""

_HALF_A_TILE = 4  # pixels


class Place(Struct):
    """Where an actor is, in the game's pixels."""

    x: Int16
    y: Int16


@kernel
def in_play(state: State) -> bool:
    """Whether Ms. Pac-Man is alive and the level goes on."""
    return state.phase <= GHOST_EATEN


@kernel
def exits(state: State) -> int:
    """The set of directions that lead out of Ms. Pac-Man's tile."""
    return EXITS[state.maze, state.pac.tile] + 0  # The sum widens the table's byte to an int64.


@kernel
def onward_exits(state: State) -> int:
    """The same set without the direction that she came from."""
    return without(exits(state), opposite(state.pac.dir))


@kernel
def cross_tile(state: State, direction: int) -> None:
    """Hold the stick in the exact model until Ms. Pac-Man is on the next tile or play stops."""
    tile, frames_left = state.pac.tile, CROSSING_FRAMES
    while frames_left:
        frames_left -= arcade.step_many(state, direction, frames_left)
        if state.pac.tile != tile or not in_play(state):
            return


@kernel
def has_power_pill(state: State, tile: int) -> bool:
    """Whether a power pill lies on the tile, and has not been eaten."""
    return PILL_KIND[state.maze, tile] < 0 and has_pill(state, tile)


@routine
def distance_to_pill(state: State, tile: int) -> int:
    """The distance from a tile to the nearest pill of either kind, or `FAR` if none is left."""
    nearest = FAR
    for index in range(PILL_COUNT[state.maze]):
        pill = PILL_TILE[state.maze, index]
        if has_pill(state, pill):
            nearest = min(nearest, distance(state.maze, tile, pill))
    return nearest


@routine
def nearest_ghost(state: State, tile: int, blue: bool) -> tuple[int, int]:
    """Find the roaming ghost that is nearest to a tile, among the blue ones or among the others.

    Returns:
        The ghost's tile and its distance, or `NO_TILE` and `FAR` if there is no such ghost.
    """
    ghost_tile, nearest = NO_TILE, FAR
    for who in range(4):
        ghost = state.ghosts[who]
        steps = distance(state.maze, tile, ghost.tile)
        if ghost.status == ROAMING and ghost.blue == blue and steps < nearest:
            ghost_tile, nearest = ghost.tile, steps
    return ghost_tile, nearest


@routine
def direction_to_pill(state: State, directions: int) -> int:
    """The one of `directions` that takes Ms. Pac-Man nearest to a pill, or `NONE` of none."""
    best, least = NONE, FAR + 1
    for direction in range(4):
        if contains(directions, direction):
            steps = distance_to_pill(state, NEIGHBOUR[state.pac.tile, direction])
            if steps < least:
                best, least = direction, steps
    return best


@routine
def direction_for(maze: int, tile: int, directions: int, sense: int, target: int) -> int:
    """Choose the step that ends nearest to a target, or farthest from it.

    Args:
        maze: `State.maze`.
        tile: The tile that the step starts from.
        directions: The set to choose from. Any that lead into a wall are passed over.
        sense: `TOWARDS` or `AWAY`.
        target: A tile.

    Returns:
        The direction, or `NONE` if none is open.
    """
    best, least = NONE, FAR + 1
    for direction in range(4):
        if contains(directions, direction) and can_go(maze, tile, direction):
            cost = sense * distance(maze, NEIGHBOUR[tile, direction], target)
            if cost < least:
                best, least = direction, cost
    return best


@kernel
def fruit_tile(state: State) -> int:
    """The corridor tile of an active fruit, whose bounce may carry it over a wall."""
    x, y = state.fruit.x, state.fruit.y
    tile = tile_at(x, y)
    if not EXITS[state.maze, tile]:
        tile = tile_at(x, y + _HALF_A_TILE)
    if not EXITS[state.maze, tile]:
        tile = tile_at(x, y - _HALF_A_TILE)
    return tile
