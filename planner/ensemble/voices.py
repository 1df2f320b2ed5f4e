"""The Pill, Fruit and Ghost Munchers (Rodgers and Levine, section IV).

For each move, `measure_distances` finds how far every tile is for Ms. Pac-Man if she begins with
that move. Each Muncher then rates the move by the inverse of the distance to the nearest thing that
it wants. Ratings run from 0 to 1.
"""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.arcade.ghosts import is_dangerous, is_edible
from mspacbot.model.arcade.grid import FAR, NEIGHBOUR, PILL_COUNT, PILL_TILE, TILES, can_go
from mspacbot.model.arcade.levels import FRIGHT_TICKS
from mspacbot.model.arcade.pills import has_pill
from mspacbot.model.arcade.state import State
from mspacbot.model.codes import DX, DY
from mspacbot.model.jit import kernel, routine
from mspacbot.planner.common.arcade.tiles import fruit_tile, has_power_pill, nearest_ghost

from .params import EnsembleParams

Distances = NDArray[np.int16]
"""Shape (TILES,): each tile's distance from Ms. Pac-Man by way of one move, or `FAR`."""

_NO_FRIGHT = 1  # `FRIGHT_TICKS` is at most this on the levels where ghosts cannot be eaten.

_FRUIT_AHEAD = 2
"""Pixels. A fruit on her own tile must be farther ahead than this for a move to count as towards
it, as it bounces up and down. It was chosen by judgement."""


@kernel
def saves_power_pills(state: State) -> bool:
    """Whether the Ghost Muncher wants power pills kept until all four ghosts can be turned blue."""
    if FRIGHT_TICKS[state.rules] <= _NO_FRIGHT:
        return False
    for who in range(4):
        if not is_dangerous(state.ghosts[who]):
            return True
    return False


@routine
def measure_distances(
    state: State,
    first_move: int,
    avoid_power_pills: bool,
    distances: Distances,
    queue: NDArray[np.int16],
) -> None:
    """Search breadth first from Ms. Pac-Man, by paths that never come back through her tile.

    Args:
        state: The game.
        first_move: The direction with which every path begins.
        avoid_power_pills: Whether a tile with a power pill counts as a wall.
        distances: Receives the result.
        queue: Shape (TILES,): room for the search.
    """
    for tile in range(TILES):
        distances[tile] = FAR
    start = state.pac.tile
    distances[start] = 0
    queue[0] = start
    head, tail = 0, 1
    while head < tail:
        here = queue[head]
        head += 1
        for direction in range(4):
            tile = NEIGHBOUR[here, direction]
            if distances[tile] != FAR or not can_go(state.maze, here, direction):
                continue
            if here == start and direction != first_move:
                continue
            if avoid_power_pills and has_power_pill(state, tile):
                continue
            distances[tile] = distances[here] + 1
            queue[tail] = tile
            tail += 1


@kernel
def _inverse(distance: float) -> float:
    return 1 / max(distance, 1.0) if distance < FAR else 0.0


@routine
def pill_muncher(params: EnsembleParams, state: State, distances: Distances) -> float:
    """The inverse of the distance to the nearest pill. Pills near a ghost count as farther away."""
    nearest = float(FAR)
    for index in range(PILL_COUNT[state.maze]):
        tile = PILL_TILE[state.maze, index]
        if distances[tile] < nearest and has_pill(state, tile):
            _, ghost_distance = nearest_ghost(state, tile, blue=False)
            penalty = params.shyness * max(params.shy_within - ghost_distance, 0)
            nearest = min(nearest, distances[tile] + penalty)
    return _inverse(nearest)


@routine
def fruit_muncher(state: State, direction: int, distances: Distances) -> float:
    """The inverse of the distance to the fruit. On the fruit's tile, 1 for a move towards it."""
    fruit, pac = state.fruit, state.pac
    if not fruit.active:
        return 0.0
    tile = fruit_tile(state)
    if tile != pac.tile:
        return _inverse(distances[tile])
    pixels_ahead = DX[direction] * (fruit.x - pac.x) + DY[direction] * (fruit.y - pac.y)
    return 1.0 if pixels_ahead > _FRUIT_AHEAD else 0.0


@routine
def ghost_muncher(state: State, distances: Distances) -> float:
    """The inverse of the distance to the nearest blue ghost."""
    rating = 0.0
    for who in range(4):
        if is_edible(state.ghosts[who]):
            rating = max(rating, _inverse(distances[state.ghosts[who].tile]))
    return rating
