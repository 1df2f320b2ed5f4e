"""The game as a path problem: a grid, moving obstacles and a goal. None of this is the thesis's."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.arcade import grid as maze
from mspacbot.model.arcade.pills import has_pill
from mspacbot.model.arcade.state import ROAMING, State
from mspacbot.model.jit import jit, kernel, routine
from mspacbot.planner.mocart.grid import NOWHERE, Grid, applicable, make_grid, set_blocked

FADING_TICKS = 60  # a blue ghost is an obstacle again for the last half second


class Caution(NamedTuple):
    """In tiles; see `Params`."""

    clearance: int
    margin: int
    chase: int


def maze_grid(index: int) -> Grid:
    """A maze, with the model's tiles as cells and its directions as actions."""
    walls = ~maze.OPEN[index].reshape(-1, maze.WIDTH)
    return make_grid(walls, ways=4, wrap=True, distances=_distances(index))


@cache
def _distances(index: int) -> NDArray[np.uint8]:
    return maze.DISTANCE[index][np.ix_(maze.NODE[index], maze.NODE[index])]


def layout(state: State) -> tuple[int, bytes]:
    """A value that changes when someone enters another tile."""
    return state["pac"]["tile"], state["ghosts"]["tile"].tobytes()


@jit
def survey(state: State, grid: Grid, caution: Caution) -> tuple[int, int]:
    """Move the obstacles to where the ghosts are. Returns the goal and her applicable actions."""
    for tile in range(maze.TILES):
        if maze.OPEN[state.maze, tile]:
            set_blocked(grid, tile, _threatened(state, tile, caution))
    return _choose_goal(state, grid, caution), grid.cells[state.pac.tile].exits


@routine
def last_resort(state: State) -> int:
    """With obstacles on all sides, the direction that ends farthest from a ghost."""
    best, farthest = 0, -1
    for way in range(4):
        room = _room(state, maze.NEIGHBOUR[state.pac.tile, way])
        if maze.can_go(state.maze, state.pac.tile, way) and room > farthest:
            best, farthest = way, room
    return best


@kernel
def _dangerous(state: State, who: int) -> bool:
    ghost = state.ghosts[who]
    return ghost.status == ROAMING and not (ghost.blue and state.fright > FADING_TICKS)


@kernel
def _threatened(state: State, tile: int, caution: Caution) -> bool:
    """Whether a ghost nearby could be there about as soon as she, other than by following her."""
    hers = maze.distance(state.maze, state.pac.tile, tile)
    for who in range(4):
        if _dangerous(state, who) and hers > 0:
            its = maze.distance(state.maze, state.ghosts[who].tile, tile)
            gap = maze.distance(state.maze, state.ghosts[who].tile, state.pac.tile)
            if its <= min(caution.clearance, hers + caution.margin) and its < gap + hers:
                return True
    return False


@routine
def _room(state: State, tile: int) -> int:
    """The distance to the nearest dangerous ghost."""
    room = maze.FAR
    for who in range(4):
        if _dangerous(state, who):
            room = min(room, maze.distance(state.maze, state.ghosts[who].tile, tile))
    return room


@kernel
def _holds_prize(state: State, tile: int) -> bool:
    for who in range(4):
        ghost = state.ghosts[who]
        if ghost.tile == tile and ghost.status == ROAMING and not _dangerous(state, who):
            return True
    return state.fruit.active and maze.tile_at(state.fruit.x, state.fruit.y) == tile


@jit
def _choose_goal(state: State, grid: Grid, caution: Caution) -> int:
    """Of the tiles with a clear shortest route: the nearest blue ghost or fruit worth a chase,
    else the nearest pill, else the tile farthest from the ghosts."""
    start = state.pac.tile
    queue, seen = np.empty(maze.NODES, np.int64), np.zeros(maze.TILES, np.bool_)
    queue[0], head, tail = start, 0, 1
    pill, refuge, most_room = NOWHERE, NOWHERE, -1
    while head < tail:
        tile, head = queue[head], head + 1
        steps = maze.distance(state.maze, start, tile) + 1
        if pill != NOWHERE and steps > caution.chase:
            break
        for way in range(4):
            there = grid.cells[tile].next[way]
            if not applicable(grid, tile, way) or seen[there]:
                continue
            if maze.distance(state.maze, start, there) != steps:
                continue
            seen[there], queue[tail], tail = True, there, tail + 1
            if steps <= caution.chase and _holds_prize(state, there):
                return there
            if pill == NOWHERE and has_pill(state, there):
                pill = there
            if pill == NOWHERE and _room(state, there) > most_room:
                refuge, most_room = there, _room(state, there)
    return refuge if pill == NOWHERE else pill
