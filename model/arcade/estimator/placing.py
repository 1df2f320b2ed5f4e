"""Putting an actor where it was seen, so as to leave a state that the rules could have reached.

A sprite gives a place, which may be a pixel off, and seldom a direction. The rules need more: a
place that is in a corridor or on a path in the pen, a direction that leads somewhere, and for a
ghost its status and the tile that it is heading for. These are inferred from the sprite and from
the actor's recent moves. A sprite that lies in a wall moves nobody.
"""

from mspacbot.model.codes import BLINKY, DOWN, DX, DY, LEFT, LOOKS_EYES, NONE, RIGHT, UP
from mspacbot.model.estimator.directions import is_horizontal, opposite
from mspacbot.model.estimator.measurement import Sprite
from mspacbot.model.jit import kernel, routine

from ..grid import OPEN, TILES, can_go, tile_at, wrap
from ..pen import DOOR_X, DOOR_Y, FLOOR_Y, TOP_Y, home_x
from ..state import ENTERING, LEAVING, RETURNING, ROAMING, WAITING, GhostState, PacState, State
from ..targeting import choose_turn
from .track import Evidence

TILE_SIZE = 8
CENTRE_X, CENTRE_Y = 3, 4
"""The pixel within a tile that is its centre."""

_MISREAD = 1
"""Pixels by which vision may be off for an ordinary sprite."""

_PEN_MARGIN = 2
"""Pixels beyond the paths in the pen, within which a sprite still counts as inside."""

_PEN_HALF_WIDTH = 16
"""Pixels from the pen's middle to Inky's and Sue's places."""

_DIRECTION_COUNT = 4


@routine
def place_pac(state: State, evidence: Evidence, sprite: Sprite) -> None:
    """Put Ms. Pac-Man where her sprite is, facing along a corridor."""
    if not _is_in_corridor(state, sprite):
        return
    pac = state.pac
    dx, dy = _offset_from_centre(state, sprite)
    _put(pac, sprite, dx, dy)
    direction = sprite.dir
    if direction == NONE:
        direction = _heading(evidence, sprite, evidence.moved_horizontally, pac.dir)
    can_go_on = can_go(state.maze, pac.tile, direction)
    if not can_go_on and not can_go(state.maze, pac.tile, opposite(direction)):
        # No corridor runs along that axis here, so she must be on the other.
        direction = _heading(evidence, sprite, not is_horizontal(direction), pac.dir)
    pac.dir = direction
    evidence.placed = True


@routine
def place_ghost(state: State, who: int, evidence: Evidence, sprite: Sprite) -> None:
    """Put ghost `who`, whose `evidence` this is, where a sprite is."""
    below_door = DOOR_Y + _MISREAD < sprite.y <= FLOOR_Y + _PEN_MARGIN
    if below_door and abs(sprite.x - DOOR_X) <= _PEN_HALF_WIDTH + _PEN_MARGIN:
        _place_in_pen(state, who, evidence, sprite)
    elif _is_in_corridor(state, sprite):
        _place_in_maze(state, who, evidence, sprite)
    else:
        return
    evidence.placed = True


@kernel
def _place_in_pen(state: State, who: int, evidence: Evidence, sprite: Sprite) -> None:
    """Eyes are entering. A ghost that bobs in its own place is waiting. Any other is leaving."""
    ghost = state.ghosts[who]
    direction = _heading(evidence, sprite, evidence.moved_horizontally, ghost.dir)
    in_doorway = sprite.y < TOP_Y - _MISREAD
    at_home = who != BLINKY and abs(sprite.x - home_x(who)) <= _MISREAD and not in_doorway
    if home_x(who) == DOOR_X:  # Under the door, going up may be bobbing or leaving.
        at_home &= direction == DOWN or (ghost.status == WAITING and sprite.y >= TOP_Y)

    ghost.x = DOOR_X if in_doorway or abs(sprite.x - DOOR_X) <= _MISREAD else sprite.x
    ghost.y = min(sprite.y, FLOOR_Y)
    ghost.tile = tile_at(ghost.x, TOP_Y)
    if sprite.mode == LOOKS_EYES:
        ghost.status = ENTERING
    elif at_home and not is_horizontal(direction):
        if ghost.status != WAITING and not state.died:
            # If the model has really let it out, only a death explains why it is still inside.
            state.died = evidence.placed
            state.pills_since_death = 0
        ghost.status = WAITING
        ghost.x, ghost.y = home_x(who), max(ghost.y, TOP_Y)
        if ghost.y == TOP_Y:  # At either end of a bob, the rules expect it to have just arrived.
            direction = UP
        elif ghost.y == FLOOR_Y:
            direction = DOWN
    else:
        ghost.status = LEAVING
    ghost.dir = ghost.turn = direction


@kernel
def _place_in_maze(state: State, who: int, evidence: Evidence, sprite: Sprite) -> None:
    """Put a ghost on a corridor's middle line. If it has a new tile ahead, it chooses its turn."""
    ghost = state.ghosts[who]
    dx, dy = _offset_from_centre(state, sprite)
    at_centre = dx == 0 and dy == 0
    horizontal = evidence.moved_horizontally if at_centre else abs(dx) > abs(dy)
    if horizontal:
        dy = 0
    else:
        dx = 0
    _put(ghost, sprite, dx, dy)

    direction = _heading(evidence, sprite, horizontal, ghost.dir)
    if at_centre:  # It must have come from a corridor, so turn it until one lies behind it.
        for _ in range(_DIRECTION_COUNT):
            if not can_go(state.maze, ghost.tile, opposite(direction)):
                direction = (direction + 1) % _DIRECTION_COUNT
    col, row = ghost.x // TILE_SIZE, ghost.y // TILE_SIZE
    past_centre = dx * DX[direction] + dy * DY[direction] > 0
    if past_centre:
        col += DX[direction]
        row += DY[direction]

    status = RETURNING if sprite.mode == LOOKS_EYES else ROAMING
    if direction != ghost.dir or col != ghost.col or row != ghost.row or status != ghost.status:
        if direction == opposite(ghost.dir):  # Any reversal that was due has now happened.
            ghost.reverse = False
        ghost.dir, ghost.status = direction, status
        ghost.col, ghost.row = col, row
        choose_turn(state, who, ghost.blue)


@kernel
def _is_in_corridor(state: State, sprite: Sprite) -> bool:
    tile = tile_at(wrap(sprite.x), sprite.y)
    return 0 <= tile < TILES and OPEN[state.maze, tile]


@kernel
def _offset_from_centre(state: State, sprite: Sprite) -> tuple[int, int]:
    """A sprite's x and y from its tile's centre. An offset towards a wall is misread, and is 0."""
    tile = tile_at(wrap(sprite.x), sprite.y)
    dx = sprite.x % TILE_SIZE - CENTRE_X
    dy = sprite.y % TILE_SIZE - CENTRE_Y
    if not can_go(state.maze, tile, RIGHT if dx > 0 else LEFT):
        dx = 0
    if not can_go(state.maze, tile, DOWN if dy > 0 else UP):
        dy = 0
    return dx, dy


@kernel
def _put(actor: PacState | GhostState, sprite: Sprite, dx: int, dy: int) -> None:
    """Put an actor in a sprite's tile, so many pixels from its centre."""
    actor.x = wrap(sprite.x // TILE_SIZE * TILE_SIZE + CENTRE_X + dx)
    actor.y = sprite.y // TILE_SIZE * TILE_SIZE + CENTRE_Y + dy
    actor.tile = tile_at(actor.x, actor.y)


@kernel
def _heading(evidence: Evidence, sprite: Sprite, horizontal: bool, believed: int) -> int:
    """The direction in which an actor has been seen to move along one axis.

    Args:
        evidence: The actor's evidence.
        sprite: Its sprite.
        horizontal: The axis is x, and not y.
        believed: Its direction in the state. That stands if it lies along this axis, and the move
            that was seen is so small that it may be vision's error.
    """
    if not evidence.placed and sprite.dir != NONE:
        believed = sprite.dir
    run = evidence.run_x if horizontal else evidence.run_y
    if abs(run) <= _MISREAD and is_horizontal(believed) == horizontal:
        return believed
    if horizontal:
        return RIGHT if run > 0 else LEFT
    return DOWN if run > 0 else UP
