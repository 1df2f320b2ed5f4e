"""How long the next quiet stretch lasts: a run of frames that each actor can take in one go.

In a quiet stretch nobody meets and no speed changes, so the actors do not affect each other. Each
function here bounds the stretch by one kind of event, and `quiet_frames` takes the least bound.
There are two kinds of bound, both in frames:

- `_before_...` counts the frames that are free of an event that `skipping.py` cannot play at all,
  such as a collision or the end of a fright.
- `_until_...` also counts the frame of the event, which may be a stretch's last. In that frame
  Ms. Pac-Man may enter a tile and eat, a ghost may choose at a junction, or a timer may run out.

A bound that is too short only costs time. One that is too long changes the game.
"""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.codes import BLINKY, DOWN, GHOST_EATEN, INKY, PINKY, RIGHT, SUE
from mspacbot.model.geometry import Positioned, is_horizontal, opposite
from mspacbot.model.jit import kernel

from ..fruit import LIFETIME, fruit_due
from ..ghosts import any_blue, elroy_after, is_edible, pixels_to_centre, speed_pattern
from ..grid import (
    DISTANCE,
    EXITS,
    NEAR_POWER,
    NEIGHBOUR,
    NODE,
    OPEN,
    SLOW,
    TILE_MASK,
    TILE_PIXELS,
    across,
    tile_of,
)
from ..levels import LAST_SLOW_TUNNEL_LEVEL, RELEASE_IDLE_FRAMES, REVERSAL_FRAMES, TICKS_PER_FRAME
from ..pac import heading
from ..pen import DOOR_X, DOOR_Y
from ..pills import has_pill
from ..state import LEAVING, RETURNING, ROAMING, WAITING, State
from .speed_sums import FARTHEST, MOST_TICKS, pac_ticks_for, ticks_for

LONGEST = MOST_TICKS // TICKS_PER_FRAME
"""The most frames in a quiet stretch, which is as far as the tables of `speed_sums` reach."""

_SHORTEST_EXIT = 4
"""The fewest pixels from a tile's centre to the next tile."""
_SHORTEST_CROSSING = 7
"""The fewest pixels in which a ghost crosses a tile: 3 to its centre, a turn, and 4 to leave."""
_TILE_REACH = TILE_PIXELS - 1
"""Two actors on one tile are at most so many pixels apart, on either axis."""
_GAPS = 512
"""The length of `_SAFE_FRAMES`: a power of two that is more than any gap on the screen."""


def _safe_frames() -> NDArray[np.uint8]:
    # The last test for a collision in frame n comes after 2n - 1 ticks of movement. At worst, the
    # two actors have spent those running straight at each other.
    closed_by_frame = 2 * FARTHEST[1::TICKS_PER_FRAME]
    is_safe = closed_by_frame + _TILE_REACH < np.arange(_GAPS)[:, None]
    return np.count_nonzero(is_safe, axis=1).astype(np.uint8)


def _tiles_before_junction() -> NDArray[np.uint8]:
    is_junction = np.array([exits.bit_count() > 2 for exits in range(16)])[EXITS]
    next_tile = NEIGHBOUR[:, :4]
    beside_junction = is_junction[:, NEIGHBOUR[next_tile, :4]].any(axis=3)
    tiles = np.where(is_junction[:, next_tile], 0, np.where(beside_junction, 1, 2))
    return tiles.astype(np.uint8, order="C")


def _tiles_of_same_speed() -> NDArray[np.uint8]:
    most = 3  # So many crossings and the rest of a ghost's own tile are within `MOST_PIXELS`.
    table = np.zeros(OPEN.shape, np.uint8)
    for maze in range(4):
        nodes, slow = NODE[maze, OPEN[maze]], SLOW[maze, OPEN[maze]]
        steps = DISTANCE[maze][np.ix_(nodes, nodes)]
        steps_to_other_speed = np.where(slow[:, None] != slow, steps, most + 1).min(axis=1)
        table[maze, OPEN[maze]] = np.minimum(steps_to_other_speed - 1, most)
    return table


_SAFE_FRAMES = _safe_frames()
"""[pixels between two actors]: the frames in which they cannot be found on one tile."""
_TILES_BEFORE_JUNCTION = _tiles_before_junction()
"""[maze, tile, direction]: how many tiles onwards are sure to be no junction, up to two."""
_TILES_OF_SAME_SPEED = _tiles_of_same_speed()
"""[maze, tile]: how many tiles in every direction slow a ghost as much as it does, up to three."""


@kernel
def _whole_frames_in(ticks: int) -> int:
    return ticks >> 1


@kernel
def _frames_to_cover(ticks: int) -> int:
    """The frames that hold so many ticks, including a last one that holds only one of them."""
    return (ticks + 1) >> 1


@kernel
def _ghost_ticks_for(state: State, who: int, pixels: int) -> int:
    """How many ticks a roaming ghost takes to move so far, at its present speed."""
    pattern = speed_pattern(state, who)
    return ticks_for(state.rules, pattern, state.ghosts[who].speed_phases[pattern], pixels)


@kernel
def _pixels_to_next_tile(x: int, y: int, direction: int) -> int:
    within_tile = (x if is_horizontal(direction) else y) & TILE_MASK
    if direction == DOWN or direction == RIGHT:
        return TILE_PIXELS - within_tile
    return within_tile + 1


@kernel
def _before_touch(state: State, other: Positioned) -> int:
    """The frames in which Ms. Pac-Man cannot touch a ghost or the fruit, whatever either does."""
    pixels = max(abs(across(other.x, state.pac.x)), abs(other.y - state.pac.y))
    return _SAFE_FRAMES[pixels & (_GAPS - 1)]


@kernel
def _before_door(state: State, who: int) -> int:
    """The frames in which an eaten ghost's eyes cannot reach the pen, at a pixel a tick."""
    eyes = state.ghosts[who]
    pixels = abs(eyes.x - DOOR_X) + abs(eyes.y - DOOR_Y)
    return _whole_frames_in(pixels - 1) if eyes.status == RETURNING else 0


@kernel
def _before_meeting(state: State) -> int:
    """The frames in which no ghost can touch Ms. Pac-Man, and no eyes can reach the pen."""
    frames = LONGEST
    for who in range(4):
        ghost = state.ghosts[who]
        if ghost.status >= RETURNING:
            frames = min(frames, _before_door(state, who))
        else:
            frames = min(frames, _before_touch(state, ghost))
    return frames


@kernel
def _before_tunnel(state: State, who: int) -> int:
    """The frames in which a ghost keeps its speed, as it neither enters nor leaves a tunnel."""
    ghost = state.ghosts[who]
    if ghost.status != ROAMING:
        return LONGEST
    straight_on = _pixels_to_next_tile(ghost.x, ghost.y, ghost.dir)
    with_a_turn = pixels_to_centre(ghost) + _SHORTEST_EXIT
    beyond = _SHORTEST_CROSSING * _TILES_OF_SAME_SPEED[state.maze, ghost.tile]
    return _whole_frames_in(_ghost_ticks_for(state, who, min(straight_on, with_a_turn) + beyond))


@kernel
def _before_change_of_speed(state: State) -> int:
    """The frames in which no fright ends, and no tunnel begins or ceases to slow a ghost."""
    frames = LONGEST
    if state.fright:
        frames = _whole_frames_in(state.fright - 1) if any_blue(state) else 0
    if state.level <= LAST_SLOW_TUNNEL_LEVEL:
        for who in range(4):
            frames = min(frames, _before_tunnel(state, who))
    return frames


@kernel
def _until_draw(state: State) -> int:
    """The frames up to the next draw from the fright sequence, but short of the draw after it.

    A stretch moves one ghost after another, so two draws in it might be made in the wrong order.
    """
    first = second = LONGEST + 1
    for who in range(4):
        ghost = state.ghosts[who]
        if is_edible(ghost):
            frame = _frames_to_cover(_ghost_ticks_for(state, who, pixels_to_centre(ghost) + 1))
            second = min(second, max(first, frame))
            first = min(first, frame)
    return min(first, second - 1)


@kernel
def _until_next_tile(state: State, stick: int) -> int:
    """The frames up to the one in which Ms. Pac-Man may next enter a tile or eat a pill."""
    pac = state.pac
    if has_pill(state, pac.tile):
        pixels = 1
    else:
        pixels = _pixels_to_next_tile(pac.x, pac.y, heading(state, stick))
    return _frames_to_cover(pac_ticks_for(state, pixels))


@kernel
def _until_junction(state: State, who: int) -> int:
    """The frames up to the one in which a ghost may have a real choice, or come out of the pen."""
    ghost = state.ghosts[who]
    if ghost.status == WAITING:
        return LONGEST
    if ghost.status == LEAVING:  # It rises by a pixel on every second frame.
        return max(2 * (ghost.y - DOOR_Y) - 1, 1)
    turn = opposite(ghost.dir) if ghost.reverse else ghost.turn
    tiles = _TILES_BEFORE_JUNCTION[state.maze, tile_of(ghost.col, ghost.row), turn]
    # It chooses as it moves off the centre of the last tile before the junction.
    pixels = pixels_to_centre(ghost) + TILE_PIXELS * tiles + 1
    if ghost.status == ROAMING:
        return _frames_to_cover(_ghost_ticks_for(state, who, pixels))
    return _frames_to_cover(pixels)  # Eyes move on every tick.


@kernel
def _until_timer(state: State) -> int:
    """The frames up to the one in which the pen's timer, or an eaten fruit's value, runs out."""
    frames = (RELEASE_IDLE_FRAMES[state.rules] - state.idle) & 0xFF  # The timer wraps as a byte.
    return min(frames, state.fruit.popup) if state.fruit.popup else frames


@kernel
def _until_reversal(state: State) -> int:
    """The frames up to the one in which the wave timer, of 16 bits, turns the ghosts back."""
    frames = (REVERSAL_FRAMES[state.rules, state.wave] - state.wave_timer) & 0xFFFF
    return LONGEST if state.fright else frames


@kernel
def _until_fruit(state: State) -> int:
    """The frames up to the one in which a fruit may come, go or be eaten."""
    fruit = state.fruit
    if fruit.active:
        return min(LIFETIME[state.maze, fruit.route] - fruit.age, _before_touch(state, fruit))
    return 1 if fruit_due(state) else LONGEST


@kernel
def _quiet_in_play(state: State, stick: int, most: int) -> int:
    frames = min(most, _before_meeting(state), _before_change_of_speed(state))
    if state.fright:
        frames = min(frames, _until_draw(state))
    if NEAR_POWER[state.maze, state.pac.tile] or elroy_after(state, 1) != state.elroy:
        # The next pill may change a speed, so the stretch must stop short of it. If the last pill
        # has already earned Blinky a speed-up that he has not yet had, there is no stretch at all.
        speed_up_is_due = elroy_after(state, 0) != state.elroy
        frames = min(frames, 0 if speed_up_is_due else _until_next_tile(state, stick) - 1)
    if frames <= 1:  # The remaining bounds all allow one frame.
        return frames
    frames = min(frames, _until_next_tile(state, stick))
    frames = min(frames, _until_timer(state), _until_reversal(state), _until_fruit(state))
    frames = min(frames, _until_junction(state, BLINKY), _until_junction(state, PINKY))
    frames = min(frames, _until_junction(state, INKY), _until_junction(state, SUE))
    return max(frames, 1)


@kernel
def _quiet_in_pause(state: State, most: int) -> int:
    """While an eaten ghost's value shows, only the eyes of those eaten before it move."""
    frames = min(most, LONGEST, state.timer - 1, _until_timer(state))
    for who in range(4):
        if state.ghosts[who].status >= RETURNING:
            frames = min(frames, _before_door(state, who), _until_junction(state, who))
    return frames


@kernel
def quiet_frames(state: State, stick: int, most: int) -> int:
    """Find the length of the quiet stretch that starts now.

    Args:
        state: The game, which is only read.
        stick: The direction that will be held throughout, or NONE.
        most: The most frames that the caller wants.

    Returns:
        The frames that `skipping.skip` may play at once. With 0 or less, the next frame must be
        played tick by tick, as must every frame of play with the speed-up chip.
    """
    if state.phase > GHOST_EATEN or not state.pills_left:
        return 0
    if state.phase == GHOST_EATEN:
        return _quiet_in_pause(state, most)
    return 0 if state.fast else _quiet_in_play(state, stick, most)
