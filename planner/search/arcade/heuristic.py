"""The search's heuristic for the arcade game: what a state promises beyond the points already won.

It is the sum of three estimates, in points: for the pills, for the fruit, and for the blue ghosts.
Each grows as Ms. Pac-Man nears its goal, which draws her towards goals that lie beyond the search's
horizon. On a machine that stalls, the cost of a chase that is still on is taken off. Distances are
in tiles along the corridors. A tick is half a frame.
"""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.arcade.collisions import ghost_value
from mspacbot.model.arcade.fruit import LIFETIME, VALUES, fruit_position
from mspacbot.model.arcade.ghosts import is_edible
from mspacbot.model.arcade.grid import (
    DISTANCE,
    FAR,
    NO_PILL,
    NODE,
    PILL_COUNT,
    PILL_KIND,
    PILL_TILE,
    POWER_TILES,
    distance,
    tile_at,
)
from mspacbot.model.arcade.pills import has_pill, power_pills_left
from mspacbot.model.arcade.state import ROAMING, State
from mspacbot.model.jit import kernel
from mspacbot.planner.search.interface import is_in_mask

from .params import Weights
from .risks import tailing

# The numbers in this file were chosen by judgement, unless their comment gives another reason.

# Tiles: about the longest distance between two places in a maze.
_LONGEST_DISTANCE = 50
# Her time for a tile. At full speed she moves a pixel on 20 ticks of 32, and a tile has 8 pixels.
_TICKS_PER_TILE = 13
_TICKS_PER_FRAME = 2
# The fruit crosses a tile with each bounce, which takes this many frames.
_FRUIT_FRAMES_PER_TILE = 16
# Tiles. She lies in ambush within this range of a power pill, for ghosts within twice as many.
_AMBUSH_RANGE = 16
_GATHERING_RANGE = 2 * _AMBUSH_RANGE
# A ghost that she would reach just as the fright ends counts for this share of its points, as it
# may flee. The share then grows by 1 for every so many ticks that she has to spare, up to 1.
_SHARE_OF_LAST_MOMENT_CATCH = 0.5
_SPARE_TICKS_PER_SHARE = 240
# A catch loses its worth evenly over this many ticks, so that of two chases she prefers the faster.
_CATCH_FADE_TICKS = 3000
# Blinky is taken to stay for so many frames as near as he is at the end of a path. Without that,
# losing him could always be put off until after the horizon, while he came ever nearer.
_CHASE_FRAMES = 500

_NOBODY = -1


def _pills_by_distance() -> NDArray[np.uint8]:
    """[maze, node, rank]: the numbers of the ordinary pills, nearest first, and then `NO_PILL`."""
    mazes, nodes = DISTANCE.shape[:2]
    table = np.full((mazes, nodes, NO_PILL + 1), NO_PILL, np.uint8)
    for maze in range(mazes):
        pill_tiles = PILL_TILE[maze, : PILL_COUNT[maze]]
        ordinary = np.flatnonzero(PILL_KIND[maze, pill_tiles] > 0)
        distances = DISTANCE[maze][:, NODE[maze, pill_tiles[ordinary]]]
        table[maze, :, : len(ordinary)] = ordinary[np.argsort(distances, axis=1, kind="stable")]
    return table


_PILLS_BY_DISTANCE = _pills_by_distance()


@kernel
def heuristic(state: State, weights: Weights) -> float:
    """Estimate, in points, what a state promises beyond those already won."""
    value = _pill_value(state, weights) + _fruit_value(state, weights)
    if state.fright > 0:
        value += _blue_ghost_value(state, weights)
    if weights.tail_cost > 0:
        value -= weights.tail_cost * _CHASE_FRAMES * tailing(state)
    return value


@kernel
def tiles_to_power_pill(state: State) -> int:
    """The distance from Ms. Pac-Man to the nearest power pill, or `FAR` if none is left."""
    nearest = FAR
    for corner in range(4):
        tile = POWER_TILES[state.maze, corner]
        if has_pill(state, tile):
            nearest = min(nearest, distance(state.maze, state.pac.tile, tile))
    return nearest


@kernel
def _tiles_to_ordinary_pill(state: State) -> int:
    """The distance from Ms. Pac-Man to the nearest ordinary pill, or `FAR` if none is left."""
    node = NODE[state.maze, state.pac.tile]
    for rank in range(_PILLS_BY_DISTANCE.shape[2]):
        pill = _PILLS_BY_DISTANCE[state.maze, node, rank]
        if pill == NO_PILL:
            break
        # `state.pills` has a bit for each pill, in words of 64.
        if state.pills[pill >> 6] >> np.uint64(pill & 63) & np.uint64(1):
            return distance(state.maze, state.pac.tile, PILL_TILE[state.maze, pill])
    return FAR


@kernel
def _pill_value(state: State, weights: Weights) -> float:
    """The worth of being near the next pill, and of waiting at a power pill for the ghosts."""
    power_pills, to_power_pill = power_pills_left(state), tiles_to_power_pill(state)
    cost_per_tile = weights.params.travel * weights.urgency
    if power_pills == 0 or weights.power_price == 0:
        nearest = min(_tiles_to_ordinary_pill(state), to_power_pill, _LONGEST_DISTANCE)
        return -cost_per_tile * nearest

    # While the power pills are worth saving, so is one ordinary pill. Without it the last power
    # pill would end the level before its ghosts could be eaten.
    ordinary_pills = state.pills_left - power_pills
    to_next_pill = to_power_pill if ordinary_pills <= 1 else _tiles_to_ordinary_pill(state)
    value = -cost_per_tile * to_next_pill
    if state.fright == 0 and to_power_pill < _AMBUSH_RANGE:
        value += weights.ambush_worth * _gathering(state) * (1 - to_power_pill / _AMBUSH_RANGE)
    if ordinary_pills == 0:
        value -= weights.power_price
    return value


@kernel
def _gathering(state: State) -> float:
    """From 0, with every ghost far off or in the pen, to 1 with all four upon her."""
    total = 0
    for who in range(4):
        ghost = state.ghosts[who]
        if ghost.status == ROAMING:
            total += max(_GATHERING_RANGE - distance(state.maze, state.pac.tile, ghost.tile), 0)
    return (total / (4 * _GATHERING_RANGE)) ** 2


@kernel
def _fruit_value(state: State, weights: Weights) -> float:
    """The worth of being near the first place where she can meet the fruit, if there is one."""
    fruit, params = state.fruit, weights.params
    if not fruit.active:
        return 0.0
    for age in range(fruit.age, LIFETIME[state.maze, fruit.route], _FRUIT_FRAMES_PER_TILE):
        x, y = fruit_position(state.maze, fruit.route, age)
        tiles = distance(state.maze, state.pac.tile, tile_at(x, y))
        if (tiles - 1) * _TICKS_PER_TILE <= _TICKS_PER_FRAME * (age - fruit.age):
            worth = VALUES[fruit.kind] + params.fruit_bonus
            # From right across the maze it still counts for half.
            nearness = 1 - min(tiles, _LONGEST_DISTANCE) / (2 * _LONGEST_DISTANCE)
            return params.fruit * worth * nearness
    return 0.0


@kernel
def _blue_ghost_value(state: State, weights: Weights) -> float:
    """The worth of the blue ghosts that she can reach in time, always going for the nearest.

    The ghosts are taken to stand still.
    """
    tile, ticks_left, chain = state.pac.tile, state.fright, state.chain
    eaten = 0  # A bit mask of the ghosts that this tour has visited.
    value = 0.0
    for _ in range(4):
        nearest, tiles_to_nearest = _NOBODY, FAR
        for who in range(4):
            ghost = state.ghosts[who]
            if is_edible(ghost) and not is_in_mask(eaten, who):
                tiles = distance(state.maze, tile, ghost.tile)
                if tiles < tiles_to_nearest:
                    nearest, tiles_to_nearest = who, tiles
        ticks_needed = tiles_to_nearest * _TICKS_PER_TILE
        if nearest == _NOBODY or ticks_needed >= ticks_left:
            break
        chain += 1
        ticks_left -= ticks_needed
        certainty = min(_SHARE_OF_LAST_MOMENT_CATCH + ticks_left / _SPARE_TICKS_PER_SHARE, 1.0)
        promptness = 1 - (state.fright - ticks_left) / _CATCH_FADE_TICKS
        value += ghost_value(chain) * certainty * promptness
        tile = state.ghosts[nearest].tile
        eaten |= 1 << nearest
    return weights.params.hunt * value
