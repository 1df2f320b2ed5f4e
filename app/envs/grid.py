"""The `grid` observation: planes of tiles. docs/guide/gymnasium.md lists them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.cabinet.view import Figure, holds_pill
from mspacbot.model.arcade.summary import LOOKS_BLUE, LOOKS_NORMAL
from mspacbot.model.codes import DX, DY, NONE
from mspacbot.model.jit import kernel, routine

from .tiles import SIDE, Tiles, shows_fruit, tile_of

WALLS, PILLS, POWER_PILLS, PAC, PAC_AHEAD, GHOSTS = range(6)
BLUE, FLASHING, EYES, GHOSTS_AHEAD, FRUIT, PLANES = range(GHOSTS + 4, GHOSTS + 10)
ON = 255

_AREA = SIDE * SIDE


@routine
def fill_grids(grids: NDArray[np.uint8], tiles: Tiles, displays: np.ndarray[Any, Any]) -> None:
    """Each grid is flat."""
    nowhere = tiles.steps.shape[1] - 1
    for index in range(len(displays)):
        grid, now, late = grids[index], displays[index].now, displays[index].late
        node, pill_tile = tiles.node[now.maze], tiles.pill_tile[now.maze]
        for place in range(len(grid)):
            grid[place] = 0
        for tile in range(_AREA):
            grid[WALLS * _AREA + tile] = ON if node[tile] == nowhere else 0
        for pill in range(tiles.pill_count[now.maze]):
            grid[PILLS * _AREA + pill_tile[pill]] = ON if holds_pill(now, pill) else 0
        for corner in range(4):
            tile = pill_tile[tiles.power_pills[now.maze, corner]]
            grid[POWER_PILLS * _AREA + tile] = grid[PILLS * _AREA + tile]
            grid[PILLS * _AREA + tile] = 0
        _mark(grid, tiles, late.pac, PAC, PAC_AHEAD)
        for who in range(4):
            ghost = late.ghosts[who]
            other = BLUE if ghost.look == LOOKS_BLUE else EYES
            plane = GHOSTS + who if ghost.look == LOOKS_NORMAL else other
            _mark(grid, tiles, ghost, plane, GHOSTS_AHEAD)
            if ghost.flashing:
                grid[FLASHING * _AREA + tile_of(tiles, ghost)] = ON
        if shows_fruit(tiles, late):
            grid[FRUIT * _AREA + tile_of(tiles, late.fruit)] = ON


@kernel
def _mark(grid: NDArray[np.uint8], tiles: Tiles, figure: Figure, plane: int, ahead: int) -> None:
    """Its tile in one plane, and the tile that it faces in another."""
    tile = tile_of(tiles, figure)
    grid[plane * _AREA + tile] = ON
    if figure.dir != NONE:
        grid[ahead * _AREA + (tile + DY[figure.dir] * SIDE + DX[figure.dir]) % _AREA] = ON
