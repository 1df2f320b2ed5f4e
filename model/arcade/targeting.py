"""How an arcade ghost chooses its turns.

A ghost chooses one tile ahead, at the end of the frame in which it leaves the centre of the tile
before. It never chooses to turn back, so only a junction leaves it a choice. There it takes the
exit whose next tile is nearest to its target, as the crow flies:

- Eyes aim for the pen's door.
- In a life's opening, Inky and Sue aim for their own corners, and Blinky and Pinky wander: they aim
  for a new random corner at each tile.
- After the opening each ghost chases Ms. Pac-Man in its own manner, which `target` gives.
- A frightened ghost has no target, and turns by `fright_sequence.py`.

A target is a tile's column and row, and may lie off the maze. A set of `exits` has a bit for each
open direction, as in `model/geometry.py`.
"""

import numpy as np

from mspacbot.model.codes import BLINKY, DX, DY, INKY, PINKY, SUE, UP
from mspacbot.model.geometry import has_exit, onward_exits
from mspacbot.model.jit import kernel, routine

from .chance import CORNER, FIRST_TRY, random_byte
from .fright_sequence import FIRST_TRIES, first_open, is_foretold
from .grid import EXITS, TILE_SHIFT, col_of, row_of, tile_of
from .pen import DOOR_X, DOOR_Y
from .state import MUST_CHOOSE, RETURNING, WAS_BLUE, GhostState, State

PINKY_LEAD = 4
"""Pinky aims so many tiles ahead of Ms. Pac-Man."""
INKY_LEAD = 2
"""Inky mirrors Blinky in the point that is so many tiles ahead of Ms. Pac-Man."""
SHY_DISTANCE = 8
"""Sue makes for her corner when she is fewer tiles than this from Ms. Pac-Man."""

INKY_CORNER, SUE_CORNER = (27, 34), (0, 34)
CORNERS = np.array([[(25, -1), (2, -1), INKY_CORNER, SUE_CORNER]] * 4)
"""[maze, 0 to 3]: the targets among which Blinky and Pinky wander in the opening."""
CORNERS[2, 3] = 14, 34  # In the third maze the last of them lies at the bottom centre.

_LAST_COLUMN_IN_BYTE = 59
"""The machine holds a target's column in a byte, so one beyond this wraps round by 256."""

_FARTHER_THAN_ANY = 1 << 30  # It is a squared distance, in tiles.

_LOWEST_BIT = np.array([(bits & -bits).bit_length() - 1 for bits in range(16)], np.int8)
"""[four bits]: the number of the lowest that is set, or -1."""
_ALL_MUST_CHOOSE = sum(MUST_CHOOSE << who for who in range(4))


@kernel
def ahead_of_pac(state: State, tiles: int) -> tuple[int, int]:
    """The column and row that the machine takes to be so many tiles ahead of Ms. Pac-Man.

    When she faces up, an overflow in the machine also moves the point as far to the left.
    """
    pac = state.pac
    dx = -1 if pac.dir == UP else DX[pac.dir]
    return col_of(pac.tile) + tiles * dx, row_of(pac.tile) + tiles * DY[pac.dir]


@kernel
def inky_target(state: State) -> tuple[int, int]:
    """The tile that Blinky is heading for, mirrored in a point ahead of Ms. Pac-Man."""
    pivot_col, pivot_row = ahead_of_pac(state, INKY_LEAD)
    blinky = state.ghosts[BLINKY]
    col = 2 * pivot_col - blinky.col
    if col > _LAST_COLUMN_IN_BYTE:
        col -= 256
    return col, 2 * pivot_row - blinky.row


@kernel
def sue_target(state: State) -> tuple[int, int]:
    """Ms. Pac-Man's tile while that is far, and Sue's own corner once it is near."""
    col, row = ahead_of_pac(state, 0)
    sue = state.ghosts[SUE]
    dx, dy = col - sue.col, row - sue.row
    return SUE_CORNER if dx * dx + dy * dy < SHY_DISTANCE**2 else (col, row)


@kernel
def wanders(state: State, who: int) -> bool:
    """Whether a ghost has a random target, unless it is blue. A sped-up Blinky never has."""
    return state.wave == 0 and (who == PINKY or (who == BLINKY and state.elroy == 0))


@kernel
def target(state: State, who: int) -> tuple[int, int]:
    """The column and row that a ghost aims for, if it is neither frightened nor wandering."""
    if state.ghosts[who].status >= RETURNING:
        return DOOR_X >> TILE_SHIFT, DOOR_Y >> TILE_SHIFT
    if who == BLINKY:
        return ahead_of_pac(state, 0)
    if who == PINKY:
        return ahead_of_pac(state, PINKY_LEAD)
    if state.wave == 0:
        return INKY_CORNER if who == INKY else SUE_CORNER
    return inky_target(state) if who == INKY else sue_target(state)


@kernel
def ways_on(state: State, ghost: GhostState) -> int:
    """The set of exits that a ghost may take from the tile ahead: all but the one back."""
    return onward_exits(EXITS[state.maze, tile_of(ghost.col, ghost.row)], ghost.dir)


@kernel
def is_junction(exits: int) -> bool:
    """Whether a set of exits from `ways_on` has more than one in it."""
    return exits & (exits - 1) != 0


@kernel
def nearest_way(ghost: GhostState, exits: int, col: int, row: int) -> int:
    """Choose the exit whose next tile is nearest to a target, as the crow flies.

    Args:
        ghost: The ghost, which chooses for the tile that it is heading for.
        exits: The set of directions to choose from.
        col: The target's column.
        row: The target's row.

    Returns:
        A direction. Ties go up, left, down and right, in that order.
    """
    best, least = UP, _FARTHER_THAN_ANY
    for direction in range(4):
        dx = ghost.col + DX[direction] - col
        dy = ghost.row + DY[direction] - row
        squared = dx * dx + dy * dy if has_exit(exits, direction) else _FARTHER_THAN_ANY
        if squared < least:
            best, least = direction, squared
    return best


@kernel
def frightened_way(state: State, exits: int) -> int:
    """Choose a frightened ghost's exit by chance, as when the fright sequence cannot tell."""
    return first_open(FIRST_TRY[random_byte(state)], exits)


@routine
def _choose_at_junction(state: State, who: int, exits: int, blue: bool) -> None:
    """Do what `choose_turn` does, for a ghost that has several exits."""
    ghost = state.ghosts[who]
    ghost.by_chance = False
    if ghost.status >= RETURNING or not (blue or wanders(state, who)):
        col, row = target(state, who)
        ghost.turn = nearest_way(ghost, exits, col, row)
        return
    if blue and is_foretold(state, ghost):
        ghost.turn = first_open(FIRST_TRIES[ghost.draw], exits)
        return
    ghost.by_chance = True
    if blue:
        ghost.turn = frightened_way(state, exits)
    else:
        corner = CORNER[random_byte(state)]
        col, row = CORNERS[state.maze, corner, 0], CORNERS[state.maze, corner, 1]
        ghost.turn = nearest_way(ghost, exits, col, row)
    if not ghost.doubt_tile:
        ghost.doubt_tile = tile_of(ghost.col, ghost.row)
        ghost.doubt_frame = state.frame


@kernel
def _take_only_exit(ghost: GhostState, exits: int) -> None:
    ghost.turn = _LOWEST_BIT[exits] if exits else ghost.dir
    ghost.by_chance = False


@kernel
def choose_turn(state: State, who: int, blue: bool) -> None:
    """Set the direction in which a ghost will leave the tile ahead.

    `blue` says whether the ghost was frightened as it left the last centre, which is what counts.
    """
    ghost = state.ghosts[who]
    exits = ways_on(state, ghost)
    if is_junction(exits):
        _choose_at_junction(state, who, exits, blue)
    else:
        _take_only_exit(ghost, exits)


@kernel
def make_pending_choices(state: State) -> None:
    """Choose for each ghost that has left a tile's centre in this frame, from Blinky to Sue."""
    while state.choosing & _ALL_MUST_CHOOSE:
        who = _LOWEST_BIT[state.choosing & _ALL_MUST_CHOOSE]
        was_blue = state.choosing & (WAS_BLUE << who) != 0
        choose_turn(state, who, was_blue)
        state.choosing &= ~((MUST_CHOOSE | WAS_BLUE) << who)


@kernel
def follow_corridor(state: State, who: int) -> None:
    """Make a ghost's pending choice before the frame ends, if it has only one exit to take."""
    ghost = state.ghosts[who]
    if state.choosing & (MUST_CHOOSE << who):
        exits = ways_on(state, ghost)
        if not is_junction(exits):
            _take_only_exit(ghost, exits)
            state.choosing &= ~((MUST_CHOOSE | WAS_BLUE) << who)
