"""The `objects` observation: a flat vector. docs/guide/gymnasium.md lists its parts."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.cabinet.hud import MOST_LIVES_SHOWN
from mspacbot.cabinet.view import Figure, View
from mspacbot.model.arcade.summary import LOOKS_BLUE, LOOKS_NORMAL
from mspacbot.model.codes import FRUITS, NONE
from mspacbot.model.jit import jit, kernel

from .tiles import (
    FAR,
    MOST_PILLS,
    PILL_BITS,
    SIDE,
    WAY,
    Tiles,
    column_at,
    row_at,
    shows_fruit,
    tile_of,
)

Vector = NDArray[np.float32]

# The numbers for each way out of her tile. From PILL on they are nearnesses.
OPEN, FACING, PILL, POWER_PILL, GHOST, ONCOMING_GHOST, BLUE_GHOST, THE_FRUIT, PER_WAY = range(9)
# The numbers for each ghost, after its x and y.
HEADING, LOOK, FLASHING, PER_GHOST = 2, 6, 9, 10

_KINDS = len(FRUITS)
WAYS, PAC, GHOSTS, FRUIT, MAZE, LEVEL, SPARE_LIVES, PILLS, SIZE = np.cumsum(
    [0, 4 * PER_WAY, 4, 4 * PER_GHOST, 2 + _KINDS, 4, 1, 1, MOST_PILLS]
).tolist()
"""Where each part begins."""

_NEARNESS = np.append(4 / (4 + np.arange(FAR)), 0).astype(np.float32)
_EATEN = np.where(np.arange(256)[:, None] >> np.arange(8) & 1, 0, FAR).astype(np.uint8).view("u8")
"""[eight pills' bits]: a byte for each, which is `FAR` if it is eaten and else 0."""


@jit
def fill_objects(vectors: Vector, tiles: Tiles, displays: np.ndarray[Any, Any]) -> None:
    """It avoids branches that depend on the game: mispredicted, they cost more than they save."""
    words = np.empty(PILL_BITS // 8, np.uint64)
    eaten = words.view(np.uint8)
    for index in range(len(displays)):
        vector, now, late = vectors[index], displays[index].now, displays[index].late
        for place in range(PILLS):
            vector[place] = 0
        for word in range(len(words)):
            bits = now.pills[word // 8] >> np.uint64(word % 8 * 8) & np.uint64(255)
            words[word] = _EATEN[bits, 0]
        for pill in range(MOST_PILLS):
            vector[PILLS + pill] = eaten[pill] == 0
        _fill_ways(vector, tiles, now.maze, late, eaten)
        _fill_actors(vector, tiles, late)
        vector[MAZE + now.maze] = 1
        vector[LEVEL] = min(now.level, _KINDS) / _KINDS
        vector[SPARE_LIVES] = min(now.spare_lives, MOST_LIVES_SHOWN) / MOST_LIVES_SHOWN


@kernel
def _fill_place(vector: Vector, at: int, tiles: Tiles, figure: Figure) -> None:
    vector[at], vector[at + 1] = column_at(tiles, figure) / SIDE, row_at(tiles, figure) / SIDE


@kernel
def _fill_actors(vector: Vector, tiles: Tiles, late: View) -> None:
    _fill_place(vector, PAC, tiles, late.pac)
    column, row = column_at(tiles, late.pac), row_at(tiles, late.pac)
    vector[PAC + 2], vector[PAC + 3] = column - int(column), row - int(row)
    if late.pac.dir != NONE:
        vector[WAYS + PER_WAY * WAY[late.pac.dir] + FACING] = 1
    for who in range(4):
        ghost, at = late.ghosts[who], GHOSTS + PER_GHOST * who
        _fill_place(vector, at, tiles, ghost)
        if ghost.dir != NONE:
            vector[at + HEADING + WAY[ghost.dir]] = 1
        vector[at + LOOK + ghost.look] = 1
        vector[at + FLASHING] = ghost.flashing
    if shows_fruit(tiles, late):
        _fill_place(vector, FRUIT, tiles, late.fruit)
        vector[FRUIT + 2 + late.fruit.look] = 1


@kernel
def _fill_ways(vector: Vector, tiles: Tiles, maze: int, late: View, eaten: NDArray[Any]) -> None:
    here = tiles.node[maze, tile_of(tiles, late.pac)]
    fruit = tiles.node[maze, tile_of(tiles, late.fruit)]
    no_fruit = 0 if shows_fruit(tiles, late) else FAR
    ghosts = (
        _nodes(tiles, maze, late.ghosts[0]),
        _nodes(tiles, maze, late.ghosts[1]),
        _nodes(tiles, maze, late.ghosts[2]),
        _nodes(tiles, maze, late.ghosts[3]),
    )
    for way in range(4):
        at, to_pill = WAYS + PER_WAY * way, np.uint8(FAR)
        for pill in range(PILL_BITS):
            to_pill = min(to_pill, _to_pill(tiles, maze, here, way, pill, eaten))
        to_power_pill = np.uint8(FAR)
        for corner in range(4):
            pill = tiles.power_pills[maze, corner]
            to_power_pill = min(to_power_pill, _to_pill(tiles, maze, here, way, pill, eaten))
        vector[at + OPEN] = tiles.steps[maze, here, way, here] == 0
        vector[at + PILL], vector[at + POWER_PILL] = _NEARNESS[to_pill], _NEARNESS[to_power_pill]
        vector[at + THE_FRUIT] = _NEARNESS[np.uint8(tiles.steps[maze, here, way, fruit] | no_fruit)]
        to_blue = to_ghost = to_oncoming = np.uint8(FAR)
        for there, behind, not_blue, harmless in ghosts:
            steps = tiles.steps[maze, here, way, there]
            leaving = FAR * (tiles.steps[maze, here, way, behind] <= steps)
            to_blue = min(to_blue, np.uint8(steps | not_blue))
            to_ghost = min(to_ghost, np.uint8(steps | harmless))
            to_oncoming = min(to_oncoming, np.uint8(steps | harmless | leaving))
        vector[at + BLUE_GHOST], vector[at + GHOST] = _NEARNESS[to_blue], _NEARNESS[to_ghost]
        vector[at + ONCOMING_GHOST] = _NEARNESS[to_oncoming]


@kernel
def _to_pill(
    tiles: Tiles, maze: int, here: int, way: int, pill: int, eaten: NDArray[Any]
) -> np.uint8:
    return np.uint8(tiles.steps_to_pills[maze, here, way, pill] | eaten[pill])


@kernel
def _nodes(tiles: Tiles, maze: int, ghost: Figure) -> tuple[int, int, int, int]:
    """Its node and the one behind it; then `FAR` unless it is blue, and unless it is dangerous.

    A ghost never turns back, so it is coming unless her way to it is through the node behind.
    """
    there = tiles.node[maze, tile_of(tiles, ghost)]
    behind = there if ghost.dir == NONE else tiles.neighbour[maze, there, WAY[ghost.dir ^ 2]]
    return there, behind, FAR * (ghost.look != LOOKS_BLUE), FAR * (ghost.look != LOOKS_NORMAL)
