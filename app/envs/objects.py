"""The `objects` observation: a flat vector of features, each from 0 to 1.

The vector begins with what lies in each direction from Ms. Pac-Man's tile. For each kind of thing,
it gives the *nearness* of the nearest one, which is `4 / (4 + distance)` for a distance in tiles
along the corridors, or 0 if there is none. Nothing is searched here, as `Tiles` holds all the
distances. Then come the actors' positions, the maze, the level, the lives and a flag for each pill.
docs/guide/gymnasium.md promises this layout to users.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mspacbot.cabinet.display import Display
from mspacbot.cabinet.hud import MOST_LIVES_SHOWN
from mspacbot.cabinet.view import Figure, View
from mspacbot.model.codes import FRUITS, LOOKS_BLUE, LOOKS_NORMAL, NONE
from mspacbot.model.jit import jit, kernel

from .tiles import (
    DIRECTION_OF_CODE,
    FAR,
    MOST_PILLS,
    OPPOSITE_OF_CODE,
    PILL_SLOTS,
    SIDE,
    Tiles,
    column_of,
    row_of,
    shows_fruit,
    tile_of,
)

Vector = NDArray[np.float32]

# These are the offsets within one direction's features. From `PILL` on, each is a nearness.
OPEN = 0  # This flag says that a corridor leads that way.
FACING = 1  # This flag says that Ms. Pac-Man faces that way.
PILL = 2  # A power pill counts as a pill too.
POWER_PILL = 3
GHOST = 4  # Only a dangerous ghost counts.
ONCOMING_GHOST = 5  # Only a dangerous ghost that is moving towards her counts.
BLUE_GHOST = 6
THE_FRUIT = 7
_PER_DIRECTION = 8

# These are the offsets within an actor's features, which all begin with its x and y.
_X, _Y = 0, 1
_PAC_X_IN_TILE, _PAC_Y_IN_TILE = 2, 3
_PER_PAC = 4
_GHOST_DIRECTION = 2  # There is a flag for each of the four directions.
_GHOST_MODE = 6  # There is a flag each for normal, blue and eyes.
_GHOST_FLASHING = 9
_PER_GHOST = 10
_FRUIT_KIND = 2  # There is a flag for each kind.
_PER_FRUIT = _FRUIT_KIND + len(FRUITS)

_MAZE_COUNT = 4
_HIGHEST_LEVEL_SHOWN = len(FRUITS)
"""The screen shows the level as a row of fruit, which stops growing once it has every kind."""

# These are the indices at which the parts of the vector begin.
DIRECTIONS = 0
PAC = DIRECTIONS + 4 * _PER_DIRECTION
GHOSTS = PAC + _PER_PAC
FRUIT = GHOSTS + 4 * _PER_GHOST
MAZE = FRUIT + _PER_FRUIT
LEVEL = MAZE + _MAZE_COUNT
SPARE_LIVES = LEVEL + 1
PILLS = SPARE_LIVES + 1
SIZE = PILLS + MOST_PILLS

_HALF_NEAR = 4
"""The distance in tiles whose nearness is one half. Trained policies depend on it."""
_NEARNESS = np.append(_HALF_NEAR / (_HALF_NEAR + np.arange(FAR)), 0).astype(np.float32)
"""[distance]: its nearness, which is 0 for `FAR`."""

_BITS_OF_BYTE = np.unpackbits(np.arange(256, dtype=np.uint8), bitorder="little").view(np.uint64)
"""[byte]: its eight bits, lowest first, spread out over the eight bytes of one word."""


class _GhostInMaze(NamedTuple):
    """What the nearness features need to know of a ghost."""

    node: int
    """The node of `Tiles` that it is on."""
    node_behind: int
    """The node that it is moving away from, or its own if it has no direction."""
    mode: int
    """`LOOKS_NORMAL`, `LOOKS_BLUE` or `LOOKS_EYES`."""


@jit
def fill_objects(vectors: Vector, tiles: Tiles, displays: NDArray[Any]) -> None:
    """Make the `objects` observation of each game.

    Args:
        vectors: Shape [games, SIZE]. The observations are written here.
        tiles: The edition's mazes.
        displays: A `Display` for each game.
    """
    # These two are the same memory, so each word holds the flags of eight pills.
    flag_words = np.empty(PILL_SLOTS // 8, np.uint64)
    pill_is_left = flag_words.view(np.uint8)
    for index in range(len(displays)):
        vector = vectors[index]
        display: Display = displays[index]
        # The screen shows the pills of this frame with the sprites of the frame before.
        board, sprites = display.now, display.late

        # The pills' bits are unpacked eight at a time. Calling `holds_pill` for each one was
        # measured to double the time of this whole function.
        for byte in range(len(flag_words)):
            eight_pills = board.pills[byte // 8] >> np.uint64(byte % 8 * 8) & np.uint64(255)
            flag_words[byte] = _BITS_OF_BYTE[eight_pills]

        for feature in range(PILLS):
            vector[feature] = 0
        for pill in range(MOST_PILLS):
            vector[PILLS + pill] = pill_is_left[pill]
        _fill_directions(vector, tiles, board.maze, sprites, pill_is_left)
        _fill_actors(vector, tiles, sprites)
        vector[MAZE + board.maze] = 1
        vector[LEVEL] = min(board.level, _HIGHEST_LEVEL_SHOWN) / _HIGHEST_LEVEL_SHOWN
        vector[SPARE_LIVES] = min(board.spare_lives, MOST_LIVES_SHOWN) / MOST_LIVES_SHOWN


@kernel
def _fill_actors(vector: Vector, tiles: Tiles, sprites: View) -> None:
    """Write the features of Ms. Pac-Man, the ghosts and the fruit, which must start as 0."""
    pac = sprites.pac
    _fill_position(vector, PAC, tiles, pac)
    column, row = column_of(tiles, pac), row_of(tiles, pac)
    vector[PAC + _PAC_X_IN_TILE] = column - int(column)
    vector[PAC + _PAC_Y_IN_TILE] = row - int(row)
    if pac.dir != NONE:
        vector[DIRECTIONS + _PER_DIRECTION * DIRECTION_OF_CODE[pac.dir] + FACING] = 1

    for who in range(4):
        ghost, start = sprites.ghosts[who], GHOSTS + _PER_GHOST * who
        _fill_position(vector, start, tiles, ghost)
        if ghost.dir != NONE:
            vector[start + _GHOST_DIRECTION + DIRECTION_OF_CODE[ghost.dir]] = 1
        vector[start + _GHOST_MODE + ghost.look] = 1
        if ghost.flashing:
            vector[start + _GHOST_FLASHING] = 1

    if shows_fruit(tiles, sprites):
        _fill_position(vector, FRUIT, tiles, sprites.fruit)
        vector[FRUIT + _FRUIT_KIND + sprites.fruit.look] = 1


@kernel
def _fill_position(vector: Vector, start: int, tiles: Tiles, actor: Figure) -> None:
    """Write an actor's x and y, as shares of the square, into its features at index `start`."""
    vector[start + _X] = column_of(tiles, actor) / SIDE
    vector[start + _Y] = row_of(tiles, actor) / SIDE


@kernel
def _fill_directions(
    vector: Vector, tiles: Tiles, maze: int, sprites: View, pill_is_left: NDArray[np.uint8]
) -> None:
    """Write what lies in each direction from Ms. Pac-Man's tile.

    Args:
        vector: One game's observation, of shape [SIZE].
        tiles: The edition's mazes.
        maze: The maze in play, from 0.
        sprites: Where the actors are.
        pill_is_left: Shape [PILL_SLOTS]. It has 1 for each pill that is left, and 0 for the rest.
    """
    here = tiles.node[maze, tile_of(tiles, sprites.pac)]
    fruit_node = tiles.node[maze, tile_of(tiles, sprites.fruit)]
    fruit_is_shown = shows_fruit(tiles, sprites)
    # The ghosts are located once for all directions. It is a tuple, as a kernel cannot allocate.
    ghosts = (
        _locate_ghost(tiles, maze, sprites.ghosts[0]),
        _locate_ghost(tiles, maze, sprites.ghosts[1]),
        _locate_ghost(tiles, maze, sprites.ghosts[2]),
        _locate_ghost(tiles, maze, sprites.ghosts[3]),
    )
    for direction in range(4):
        start = DIRECTIONS + _PER_DIRECTION * direction
        distance_to = tiles.distance[maze, here, direction]
        distance_to_pill = tiles.pill_distance[maze, here, direction]
        # Where a wall is in the way, even her own node is `FAR`.
        vector[start + OPEN] = 1 if distance_to[here] == 0 else 0

        to_pill = to_power_pill = np.uint8(FAR)
        for pill in range(PILL_SLOTS):
            # An eaten pill's flag less 1 is a byte with every bit set, which makes it `FAR`. With
            # no `if`, the processor takes many pills at once, and the whole is five times as fast.
            far_if_eaten = np.uint8(pill_is_left[pill] - 1)
            to_pill = min(to_pill, np.uint8(distance_to_pill[pill] | far_if_eaten))
        for corner in range(4):
            pill = tiles.power_pills[maze, corner]
            if pill_is_left[pill]:
                to_power_pill = min(to_power_pill, distance_to_pill[pill])
        vector[start + PILL] = _NEARNESS[to_pill]
        vector[start + POWER_PILL] = _NEARNESS[to_power_pill]

        to_blue = to_dangerous = to_oncoming = np.uint8(FAR)
        for ghost in ghosts:
            distance = distance_to[ghost.node]
            if ghost.mode == LOOKS_BLUE:
                to_blue = min(to_blue, distance)
            elif ghost.mode == LOOKS_NORMAL:
                to_dangerous = min(to_dangerous, distance)
                # A ghost does not turn back, so it is coming unless she would reach it from behind.
                if distance < distance_to[ghost.node_behind]:
                    to_oncoming = min(to_oncoming, distance)
        vector[start + BLUE_GHOST] = _NEARNESS[to_blue]
        vector[start + GHOST] = _NEARNESS[to_dangerous]
        vector[start + ONCOMING_GHOST] = _NEARNESS[to_oncoming]

        if fruit_is_shown:
            vector[start + THE_FRUIT] = _NEARNESS[distance_to[fruit_node]]


@kernel
def _locate_ghost(tiles: Tiles, maze: int, ghost: Figure) -> _GhostInMaze:
    node = node_behind = tiles.node[maze, tile_of(tiles, ghost)]
    if ghost.dir != NONE:
        node_behind = tiles.neighbour[maze, node, OPPOSITE_OF_CODE[ghost.dir]]
    return _GhostInMaze(node=node, node_behind=node_behind, mode=ghost.look)
