"""What a plan that survives on the model may still cost on the real machine."""

from mspacbot.model.arcade.grid import distance, gap
from mspacbot.model.arcade.levels import REVERSAL_FRAMES
from mspacbot.model.arcade.state import RETURNING, GhostState, State
from mspacbot.model.jit import kernel

_LAST_BLUE_TICKS = 8  # from when a blue ghost counts as able to catch her
_STALL_RANGE = 9  # tiles
_GHOST_SPEED = 1.25  # pixels a frame, at most
_REVERSAL_DOUBT = 16  # frames on either side of the ghosts' reversal
_REVERSAL_ROOM = 16  # pixels


@kernel
def _threatens(state: State, ghost: GhostState) -> bool:
    return ghost.status < RETURNING and (not ghost.blue or state.fright <= _LAST_BLUE_TICKS)


@kernel
def _reversal_is_near(state: State) -> bool:
    """No picture shows its timer, and one lost during a fright can leave that a little off. A
    ghost that is counted on to turn back then comes on for another tile."""
    first = abs(state.wave_timer - REVERSAL_FRAMES[state.rules, 0])
    second = abs(state.wave_timer - REVERSAL_FRAMES[state.rules, 1])
    return min(first, second) < _REVERSAL_DOUBT


@kernel
def crowding(state: State, margin: int) -> int:
    """Pixels by which the ghosts are inside the margin, which is wider around their reversal."""
    margin += _REVERSAL_ROOM * _reversal_is_near(state)
    total = 0
    for who in range(4):
        ghost = state.ghosts[who]
        inside = margin - gap(ghost, state.pac)
        if inside > 0 and _threatens(state, ghost):
            total += inside
    return total


@kernel
def pressure(state: State, tiles: int) -> float:
    """1 with a ghost upon her, falling to 0 with the nearest so many tiles away."""
    nearest = tiles
    for who in range(4):
        ghost = state.ghosts[who]
        if _threatens(state, ghost):
            nearest = min(nearest, distance(state.maze, state.pac.tile, ghost.tile))
    return (1 - nearest / tiles) ** 2


@kernel
def danger(state: State) -> float:
    """Next to nothing from four tiles away, and steep within them."""
    near = pressure(state, _STALL_RANGE)
    return near * near * near


@kernel
def exposure(state: State, doubt_frames: int) -> float:
    """How far she is within reach of ghosts whose random turns may fall otherwise than drawn.

    It fades with the time since the turn: by then she will have seen it and planned again.
    """
    total = 0.0
    for who in range(4):
        ghost = state.ghosts[who]
        since = (state.frame - ghost.doubt_frame) & 0xFFFF
        if ghost.doubt_tile and since < doubt_frames and _threatens(state, ghost):
            if (
                8 * distance(state.maze, ghost.doubt_tile, state.pac.tile)
                <= since * _GHOST_SPEED + 8
            ):
                total += 1 - since / doubt_frames
    return total
