"""The `grid` observation: a stack of square planes, each of which marks the tiles of one thing."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.cabinet.display import Display
from mspacbot.cabinet.view import Figure, holds_pill
from mspacbot.model.codes import DX, DY, LOOKS_BLUE, LOOKS_NORMAL, NONE
from mspacbot.model.jit import kernel, routine

from .tiles import SIDE, Tiles, shows_fruit, tile_of

# These are the planes, as docs/guide/gymnasium.md promises them.
WALLS = 0
PILLS = 1
POWER_PILLS = 2
PAC = 3
PAC_AHEAD = 4  # This marks the tile that Ms. Pac-Man faces.
GHOSTS = 5  # Each of the four ghosts has a plane from here on, while it has its own colour.
BLUE = 9
FLASHING = 10
EYES = 11
GHOSTS_AHEAD = 12  # This marks the tiles that the ghosts face.
FRUIT = 13
PLANES = 14

ON = 255
"""The value of a marked tile. All others are 0."""

_AREA = SIDE * SIDE


@routine
def fill_grids(grids: NDArray[np.uint8], tiles: Tiles, displays: NDArray[Any]) -> None:
    """Make the `grid` observation of each game.

    Args:
        grids: Shape [games, PLANES * SIDE * SIDE]. The observations are written here.
        tiles: The edition's mazes.
        displays: A `Display` for each game.
    """
    wall_node = tiles.neighbour.shape[1] - 1
    for index in range(len(displays)):
        grid = grids[index]
        display: Display = displays[index]
        # The screen shows the pills of this frame with the sprites of the frame before.
        board, sprites = display.now, display.late
        node, pill_tile = tiles.node[board.maze], tiles.pill_tile[board.maze]

        for cell in range(len(grid)):
            grid[cell] = 0
        for tile in range(_AREA):
            grid[WALLS * _AREA + tile] = ON if node[tile] == wall_node else 0

        # All pills are marked alike, and the four power pills then move to their own plane.
        for pill in range(tiles.pill_count[board.maze]):
            grid[PILLS * _AREA + pill_tile[pill]] = ON if holds_pill(board, pill) else 0
        for corner in range(4):
            tile = pill_tile[tiles.power_pills[board.maze, corner]]
            grid[POWER_PILLS * _AREA + tile] = grid[PILLS * _AREA + tile]
            grid[PILLS * _AREA + tile] = 0

        _mark_actor(grid, tiles, sprites.pac, PAC, PAC_AHEAD)
        for who in range(4):
            ghost = sprites.ghosts[who]
            if ghost.look == LOOKS_NORMAL:
                plane = GHOSTS + who
            elif ghost.look == LOOKS_BLUE:
                plane = BLUE
            else:
                plane = EYES
            _mark_actor(grid, tiles, ghost, plane, GHOSTS_AHEAD)
            if ghost.flashing:
                grid[FLASHING * _AREA + tile_of(tiles, ghost)] = ON
        if shows_fruit(tiles, sprites):
            grid[FRUIT * _AREA + tile_of(tiles, sprites.fruit)] = ON


@kernel
def _mark_actor(
    grid: NDArray[np.uint8], tiles: Tiles, actor: Figure, plane: int, ahead_plane: int
) -> None:
    """Mark where an actor is, and which tile it faces.

    Args:
        grid: One game's observation, flat.
        tiles: The edition's mazes.
        actor: Ms. Pac-Man or a ghost.
        plane: The plane for the actor's own tile.
        ahead_plane: The plane for the tile that it faces, if it has a direction.
    """
    tile = tile_of(tiles, actor)
    grid[plane * _AREA + tile] = ON
    if actor.dir != NONE:
        # The remainder keeps the tile within the plane, even for an actor at the square's edge.
        tile_ahead = (tile + DY[actor.dir] * SIDE + DX[actor.dir]) % _AREA
        grid[ahead_plane * _AREA + tile_ahead] = ON
