"""The game as a path problem for MOCART: a grid, moving obstacles and a goal.

None of this is from the thesis, which has no pursuers. The maze's tiles are the grid's cells, and
the four directions are its actions. The tiles that a ghost threatens are obstacles. The goal is the
best tile that Ms. Pac-Man can reach by a shortest route with no obstacle on it. Distances are in
tiles along the corridors.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.arcade import grid as maze
from mspacbot.model.arcade.pills import has_pill
from mspacbot.model.arcade.state import ROAMING, State
from mspacbot.model.codes import UP
from mspacbot.model.jit import jit, kernel, routine
from mspacbot.planner.mocart.grid import (
    NOWHERE,
    Grid,
    applicable,
    make_grid,
    neighbour,
    set_blocked,
)

FADING_TICKS = 60
"""A blue ghost is an obstacle again for so many ticks, or half a second, before it recovers.
Without this she would chase it to the last moment. It was chosen by judgement."""


class Caution(NamedTuple):
    """The parameters of the same names in `MocartParams`. All are in tiles."""

    clearance: int
    """A ghost blocks no tile that is farther from it than this."""
    margin: int
    """Nor does it block a tile to which Ms. Pac-Man is nearer by more than this."""
    chase: int
    """A blue ghost or a fruit that is this near comes before the pills."""


def maze_grid(index: int) -> Grid:
    """The grid for a value of `State.maze`, with no ghosts on it."""
    walls = ~maze.OPEN[index].reshape(-1, maze.WIDTH)
    return make_grid(walls, action_count=4, wrap=True, distances=_distances(index))


@cache
def _distances(index: int) -> NDArray[np.uint8]:
    """[tile, tile]: the distance in a maze."""
    return maze.DISTANCE[index][np.ix_(maze.NODE[index], maze.NODE[index])]


def occupied_tiles(state: State) -> tuple[int, bytes]:
    """A value that changes when Ms. Pac-Man or a ghost enters another tile."""
    return state["pac"]["tile"], state["ghosts"]["tile"].tobytes()


@jit
def survey(state: State, grid: Grid, caution: Caution) -> tuple[int, int]:
    """Move the grid's obstacles to where the ghosts are, and choose a goal.

    Returns:
        The goal's tile, or `NOWHERE` if Ms. Pac-Man is walled in, and her set of free exits.
    """
    for tile in range(maze.TILES):
        if maze.OPEN[state.maze, tile]:
            set_blocked(grid, tile, _is_threatened(state, tile, caution))
    return _choose_goal(state, grid, caution), grid.cells[state.pac.tile].exits


@routine
def last_resort(state: State) -> int:
    """The direction that ends farthest from a ghost, for when every exit has an obstacle."""
    best, farthest = UP, -1
    for direction in range(4):
        room = _distance_to_danger(state, maze.NEIGHBOUR[state.pac.tile, direction])
        if maze.can_go(state.maze, state.pac.tile, direction) and room > farthest:
            best, farthest = direction, room
    return best


@kernel
def _is_dangerous(state: State, who: int) -> bool:
    """Whether a ghost is out in the maze, and not blue or about to recover."""
    ghost = state.ghosts[who]
    return ghost.status == ROAMING and not (ghost.blue and state.fright > FADING_TICKS)


@kernel
def _is_threatened(state: State, tile: int, caution: Caution) -> bool:
    """Whether a near ghost could be on a tile about as soon as Ms. Pac-Man.

    Her own tile is never threatened, nor one to which the ghost's shortest route passes through
    hers. Otherwise a ghost close behind her would block her escape.
    """
    her_distance = maze.distance(state.maze, state.pac.tile, tile)
    for who in range(4):
        if _is_dangerous(state, who) and her_distance > 0:
            ghost_tile = state.ghosts[who].tile
            its_distance = maze.distance(state.maze, ghost_tile, tile)
            by_way_of_her = maze.distance(state.maze, ghost_tile, state.pac.tile) + her_distance
            reach = min(caution.clearance, her_distance + caution.margin)
            if its_distance <= reach and its_distance < by_way_of_her:
                return True
    return False


@routine
def _distance_to_danger(state: State, tile: int) -> int:
    """The distance from a tile to the nearest dangerous ghost, or `FAR`."""
    nearest = maze.FAR
    for who in range(4):
        if _is_dangerous(state, who):
            nearest = min(nearest, maze.distance(state.maze, state.ghosts[who].tile, tile))
    return nearest


@kernel
def _holds_prize(state: State, tile: int) -> bool:
    """Whether a ghost that can be eaten, or the fruit, is on a tile."""
    for who in range(4):
        ghost = state.ghosts[who]
        if ghost.tile == tile and ghost.status == ROAMING and not _is_dangerous(state, who):
            return True
    return state.fruit.active and maze.tile_at(state.fruit.x, state.fruit.y) == tile


@jit
def _choose_goal(state: State, grid: Grid, caution: Caution) -> int:
    """Search breadth first through the tiles to which a shortest route is free of obstacles.

    Returns:
        The nearest of them with a prize within `caution.chase`, or else the nearest with a pill,
        or else the one farthest from the ghosts. It is `NOWHERE` if there is no such tile at all.
    """
    start = state.pac.tile
    queue, seen = np.empty(maze.NODES, np.int64), np.zeros(maze.TILES, np.bool_)
    queue[0] = start
    head, tail = 0, 1
    pill, refuge, most_room = NOWHERE, NOWHERE, -1
    while head < tail:
        here = queue[head]
        head += 1
        steps = maze.distance(state.maze, start, here) + 1
        if pill != NOWHERE and steps > caution.chase:
            break
        for direction in range(4):
            tile = neighbour(grid, here, direction)
            if not applicable(grid, here, direction) or seen[tile]:
                continue
            if maze.distance(state.maze, start, tile) != steps:  # This would be a detour.
                continue
            seen[tile] = True
            queue[tail] = tile
            tail += 1
            if steps <= caution.chase and _holds_prize(state, tile):
                return tile
            if pill == NOWHERE and has_pill(state, tile):
                pill = tile
            if pill == NOWHERE and _distance_to_danger(state, tile) > most_room:
                refuge, most_room = tile, _distance_to_danger(state, tile)
    return refuge if pill == NOWHERE else pill
