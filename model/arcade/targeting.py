"""Which way a ghost turns. It chooses a tile ahead, at the end of the frame in which it leaves
the centre of the tile before. Targets are tiles, as (column, row), and may lie off the maze."""

import numpy as np

from mspacbot.model.codes import BLINKY, DX, DY, INKY, PINKY, SUE, UP
from mspacbot.model.jit import kernel, routine

from .chance import CORNER, FIRST_TRY, random_byte
from .fright_sequence import FIRST_TRIES, first_open, is_foretold
from .grid import EXITS, col_of, row_of, tile_of
from .pen import DOOR_X, DOOR_Y
from .state import RETURNING, GhostState, State

SHY_DISTANCE = 8  # tiles
INKY_CORNER, SUE_CORNER = (27, 34), (0, 34)
_USUAL_CORNERS = [(25, -1), (2, -1), INKY_CORNER, SUE_CORNER]
CORNERS = np.array([_USUAL_CORNERS] * 4)
"""[maze, 0 to 3]: where Blinky and Pinky may head in the opening."""
CORNERS[2, 3] = 14, 34

_FORCED = np.array([{1: 0, 2: 1, 4: 2, 8: 3}.get(ways, -1) for ways in range(16)], np.int8)


@kernel
def ahead_of_pac(state: State, tiles: int) -> tuple[int, int]:
    """When she faces up, an overflow in the machine moves this as far to the left."""
    pac = state.pac
    col = col_of(pac.tile) + tiles * (DX[pac.dir] - (pac.dir == UP))
    return col, row_of(pac.tile) + tiles * DY[pac.dir]


@kernel
def inky_target(state: State) -> tuple[int, int]:
    """Blinky's next tile, mirrored in the tile two ahead of her."""
    col, row = ahead_of_pac(state, 2)
    blinky = state.ghosts[BLINKY]
    col, row = 2 * col - blinky.col, 2 * row - blinky.row
    return (col - 256 if col > 59 else col), row  # the machine holds it in a byte


@kernel
def sue_target(state: State) -> tuple[int, int]:
    """Ms. Pac-Man, until she is near."""
    col, row = ahead_of_pac(state, 0)
    sue = state.ghosts[SUE]
    across, down = col - sue.col, row - sue.row
    return SUE_CORNER if across * across + down * down < SHY_DISTANCE**2 else (col, row)


@kernel
def wanders(state: State, who: int) -> bool:
    """Whether a ghost that is not blue has a random target."""
    return state.wave == 0 and (who == PINKY or (who == BLINKY and state.elroy == 0))


@kernel
def target(state: State, who: int) -> tuple[int, int]:
    """The target of a ghost that is neither frightened nor wandering."""
    if state.ghosts[who].status >= RETURNING:
        return DOOR_X >> 3, DOOR_Y >> 3
    if who == BLINKY:
        return ahead_of_pac(state, 0)
    if who == PINKY:
        return ahead_of_pac(state, 4)
    if state.wave == 0:
        return INKY_CORNER if who == INKY else SUE_CORNER
    return inky_target(state) if who == INKY else sue_target(state)


@kernel
def ways_on(state: State, ghost: GhostState) -> int:
    """The exits of the tile ahead, as bits, but for the way back."""
    return EXITS[state.maze, tile_of(ghost.col, ghost.row)] & ~(1 << (ghost.dir ^ 2))


@kernel
def is_junction(ways: int) -> bool:
    return ways & (ways - 1) != 0


@kernel
def nearest_way(ghost: GhostState, ways: int, col: int, row: int) -> int:
    """The exit whose next tile is nearest the target as the crow flies."""
    best = 1 << 30
    for way in range(4):
        across, down = ghost.col + DX[way] - col, ghost.row + DY[way] - row
        rank = (across * across + down * down) * 4 + way
        best = min(best, rank if ways >> way & 1 else 1 << 30)
    return best & 3


@kernel
def frightened_way(state: State, ways: int) -> int:
    """By chance, for when the place in the fright sequence is not known."""
    return first_open(FIRST_TRY[random_byte(state)] + 0, ways)


@routine
def _choose_at_junction(state: State, who: int, ways: int, blue: bool) -> None:
    ghost = state.ghosts[who]
    ghost.by_chance = False
    if ghost.status >= RETURNING or not (blue or wanders(state, who)):
        col, row = target(state, who)
        ghost.turn = nearest_way(ghost, ways, col, row)
        return
    if blue and is_foretold(state, ghost):
        ghost.turn = first_open(FIRST_TRIES[ghost.draw] + 0, ways)
        return
    ghost.by_chance = True
    if blue:
        ghost.turn = frightened_way(state, ways)
    else:
        corner = CORNER[random_byte(state)]
        col, row = CORNERS[state.maze, corner, 0], CORNERS[state.maze, corner, 1]
        ghost.turn = nearest_way(ghost, ways, col, row)
    if not ghost.doubt_tile:
        ghost.doubt_tile = tile_of(ghost.col, ghost.row)
        ghost.doubt_frame = state.frame


@kernel
def _take_only_way(ghost: GhostState, ways: int) -> None:
    ghost.turn = _FORCED[ways] if ways else ghost.dir
    ghost.by_chance = False


@kernel
def choose_turn(state: State, who: int, blue: bool) -> None:
    """Set the way in which a ghost will leave the tile ahead."""
    ghost = state.ghosts[who]
    ways = ways_on(state, ghost)
    if is_junction(ways):
        _choose_at_junction(state, who, ways, blue)
    else:
        _take_only_way(ghost, ways)


@kernel
def follow_corridor(state: State, who: int) -> None:
    """Settle a ghost's choice before the frame ends, if it has only one way on."""
    ghost = state.ghosts[who]
    if state.choosing >> who & 1:
        ways = ways_on(state, ghost)
        if not is_junction(ways):
            _take_only_way(ghost, ways)
            state.choosing &= ~(17 << who)
