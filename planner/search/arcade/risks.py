"""Measures of how near Ms. Pac-Man comes to being caught in the arcade game.

A plan that survives on the model can still fail on the real machine, where a position may be
misread, a key may be late, and a random turn may go the other way. Each function here measures one
kind of nearness, on which the search then puts a cost.
"""

from mspacbot.model.arcade.grid import CENTRE_X, CENTRE_Y, NEIGHBOUR, TILE_MASK, distance, gap
from mspacbot.model.arcade.levels import REVERSAL_FRAMES
from mspacbot.model.arcade.state import RETURNING, GhostState, State
from mspacbot.model.codes import BLINKY, DX, DY
from mspacbot.model.jit import kernel

# The numbers in this file were chosen by judgement, unless their comment gives another reason.

# Ticks of fright, at two a frame. With so few left, a blue ghost may recover before she meets it.
_LAST_BLUE_TICKS = 8
# Tiles. A ghost further off than this cannot gain by a stall of the bot.
_DANGER_RANGE = 9
# Tiles within which Blinky is on her tail. In trials, 14 made a level take half as long again.
_TAIL_RANGE = 8
# Pixels a frame: the game's full speed.
_GHOST_SPEED = 1.25
_PIXELS_PER_TILE = 8
# Twice in each life all the ghosts turn back, by a timer that no picture shows. A picture lost in a
# fright can leave our copy of that timer a frame or two off, and a ghost then comes on for another
# tile. That once cost a life, so within these frames of a reversal she keeps these pixels more.
_REVERSAL_DOUBT_FRAMES = 16
_REVERSAL_EXTRA_MARGIN = 16


@kernel
def _can_catch_her(state: State, ghost: GhostState) -> bool:
    return ghost.status < RETURNING and (not ghost.blue or state.fright <= _LAST_BLUE_TICKS)


@kernel
def _reversal_is_near(state: State) -> bool:
    frames_from_first = abs(state.wave_timer - REVERSAL_FRAMES[state.rules, 0])
    frames_from_second = abs(state.wave_timer - REVERSAL_FRAMES[state.rules, 1])
    return min(frames_from_first, frames_from_second) < _REVERSAL_DOUBT_FRAMES


@kernel
def crowding(state: State, margin: int) -> int:
    """The sum of the pixels by which dangerous ghosts are inside a margin around Ms. Pac-Man.

    Distances are across plus down, without regard to walls. The margin, in pixels, is widened
    around the times at which the ghosts turn back.
    """
    if _reversal_is_near(state):
        margin += _REVERSAL_EXTRA_MARGIN
    total = 0
    for who in range(4):
        ghost = state.ghosts[who]
        inside = margin - gap(ghost, state.pac)
        if inside > 0 and _can_catch_her(state, ghost):
            total += inside
    return total


@kernel
def pressure(state: State, tiles: int) -> float:
    """From 1, with a dangerous ghost on her tile, to 0 with none within so many tiles by road."""
    nearest = tiles
    for who in range(4):
        ghost = state.ghosts[who]
        if _can_catch_her(state, ghost):
            nearest = min(nearest, distance(state.maze, state.pac.tile, ghost.tile))
    return (1 - nearest / tiles) ** 2


@kernel
def tailing(state: State) -> float:
    """From 1, with Blinky upon her, to 0 with him `_TAIL_RANGE` away by road.

    It counts pixels and not whole tiles, since a long chase is won or lost by a few at each corner.
    """
    pac, blinky = state.pac, state.ghosts[BLINKY]
    apart = distance(state.maze, pac.tile, blinky.tile)
    if apart > _TAIL_RANGE or not _can_catch_her(state, blinky):
        return 0.0
    is_fleeing = distance(state.maze, NEIGHBOUR[pac.tile, pac.dir], blinky.tile) > apart
    her_gain = _past_centre(pac.x, pac.y, pac.dir) * (1 if is_fleeing else -1)
    pixels = _PIXELS_PER_TILE * apart + her_gain - _past_centre(blinky.x, blinky.y, blinky.dir)
    return max(1 - pixels / (_PIXELS_PER_TILE * _TAIL_RANGE), 0.0) ** 2


@kernel
def _past_centre(x: int, y: int, direction: int) -> int:
    """The pixels by which an actor has passed the centre of its tile, negative before that."""
    across, down = (x & TILE_MASK) - CENTRE_X, (y & TILE_MASK) - CENTRE_Y
    return across * DX[direction] + down * DY[direction]


@kernel
def danger(state: State) -> float:
    """See `interface.danger`. It is 0.03 with a ghost four tiles away, and rises steeply within."""
    nearness = pressure(state, _DANGER_RANGE)
    return nearness * nearness * nearness


@kernel
def exposure(state: State, doubt_frames: int) -> float:
    """Count the ghosts that could have reached her, had a random turn gone otherwise.

    Each counts as 1 just after its turn, and fades to 0 over `doubt_frames`. By then she will have
    seen which way it really went, and planned again.
    """
    total = 0.0
    for who in range(4):
        ghost = state.ghosts[who]
        frames_since_turn = (state.frame - ghost.doubt_frame) & 0xFFFF  # The field has 16 bits.
        turned_lately = ghost.doubt_tile != 0 and frames_since_turn < doubt_frames
        if turned_lately and _can_catch_her(state, ghost):
            pixels_away = _PIXELS_PER_TILE * distance(state.maze, ghost.doubt_tile, state.pac.tile)
            if pixels_away <= frames_since_turn * _GHOST_SPEED + _PIXELS_PER_TILE:
                total += 1 - frames_since_turn / doubt_frames
    return total
