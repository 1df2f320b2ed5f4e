"""How long a quiet stretch lasts: a run of frames that each actor can take in one go.

In it nobody meets and no speed changes. Only in its last frame may she enter a tile or eat, a
ghost choose at a junction, or a timer run out. A bound here may be too short, never too long.
"""

import numpy as np

from mspacbot.model.codes import BLINKY, GHOST_EATEN, INKY, PINKY, SUE
from mspacbot.model.jit import kernel
from mspacbot.model.records import Record

from ..fruit import LIFETIME, fruit_due
from ..ghosts import any_blue, elroy_after, is_edible, pixels_to_centre, speed_pattern
from ..grid import DISTANCE, EXITS, NEAR_POWER, NEIGHBOUR, NODE, OPEN, SLOW, across, tile_of
from ..levels import LAST_SLOW_TUNNEL_LEVEL, RELEASE_IDLE_FRAMES, REVERSAL_FRAMES
from ..pac import heading, pixels_to_edge, ticks_to_go
from ..pen import DOOR_X, DOOR_Y
from ..pills import has_pill
from ..state import LEAVING, RETURNING, ROAMING, WAITING, GhostState, PacState, State
from .speed_sums import FARTHEST, MOST_TICKS, ticks_for

LONGEST = MOST_TICKS // 2

_SHORTEST_CROSSING = 7  # pixels through a tile, for a ghost that turns in it
_TILE_REACH = 7  # pixels on either axis between two actors on one tile, at most
_SAFE_FRAMES = (2 * FARTHEST[1::2] + _TILE_REACH < np.arange(512)[:, None]).sum(1).astype(np.uint8)
"""[pixels between two actors]: the frames in which they cannot be found touching."""


def _plain_tiles() -> np.ndarray:
    """[maze, tile, way]: the tiles on from there before the first junction, up to two."""
    junction = np.array([ways.bit_count() > 2 for ways in range(16)])[EXITS]
    ahead = NEIGHBOUR[:, :4]
    second = junction[:, NEIGHBOUR[ahead, :4]].any(3)
    return np.where(junction[:, ahead], 0, 2 - second).astype(np.uint8, "C")


def _even_tiles() -> np.ndarray:
    """[maze, tile]: the tiles around it that slow a ghost just as much, up to three."""
    even = np.zeros(OPEN.shape, np.uint8)
    for maze in range(4):
        nodes, slow = NODE[maze, OPEN[maze]], SLOW[maze, OPEN[maze]]
        steps = np.where(slow[:, None] != slow, DISTANCE[maze][np.ix_(nodes, nodes)], 4)
        even[maze, OPEN[maze]] = np.minimum(steps.min(1), 4) - 1
    return even


_PLAIN_TILES, _EVEN_TILES = _plain_tiles(), _even_tiles()


@kernel
def _frames_apart(pac: PacState, other: Record) -> int:
    pixels = max(abs(across(other.x, pac.x)), abs(other.y - pac.y))
    return _SAFE_FRAMES[pixels & 511]


@kernel
def _until_door(eyes: GhostState) -> int:
    """Frames in which eyes stay in the maze."""
    pixels = abs(eyes.x - DOOR_X) + abs(eyes.y - DOOR_Y)
    return (pixels - 1) >> 1 if eyes.status == RETURNING else 0


@kernel
def _until_meeting(state: State) -> int:
    """Frames in which no ghost can touch her, and no eyes can reach the pen."""
    frames = LONGEST
    for who in range(4):
        ghost = state.ghosts[who]
        eaten = ghost.status >= RETURNING
        frames = min(frames, _until_door(ghost) if eaten else _frames_apart(state.pac, ghost))
    return frames


@kernel
def _until_tunnel(state: State, who: int) -> int:
    """Frames in which a ghost does not cross into or out of a slow tunnel."""
    ghost = state.ghosts[who]
    if ghost.status != ROAMING:
        return LONGEST
    to_edge = min(pixels_to_edge(ghost, ghost.dir), pixels_to_centre(ghost) + 4)
    pixels = to_edge + _SHORTEST_CROSSING * _EVEN_TILES[state.maze, ghost.tile]
    pattern = speed_pattern(state, who)
    return ticks_for(state.rules, pattern, ghost.speed_phases[pattern], pixels) >> 1


@kernel
def _until_draw(state: State) -> int:
    """Frames in which frightened ghosts draw from their sequence in no doubtful order: up to the
    frame of the first draw, but short of that of the second."""
    first = second = LONGEST + 1
    for who in range(4):
        ghost = state.ghosts[who]
        if is_edible(ghost):
            pattern, pixels = speed_pattern(state, who), pixels_to_centre(ghost) + 1
            frame = (ticks_for(state.rules, pattern, ghost.speed_phases[pattern], pixels) + 1) >> 1
            first, second = min(first, frame), min(second, max(first, frame))
    return min(first, second - 1)


@kernel
def _until_change_of_speed(state: State) -> int:
    """Frames in which fright does not end and no tunnel begins or ceases to slow a ghost."""
    frames = LONGEST
    if state.fright:
        frames = (state.fright - 1) >> 1 if any_blue(state) else 0
    if state.level <= LAST_SLOW_TUNNEL_LEVEL:
        for who in range(4):
            frames = min(frames, _until_tunnel(state, who))
    return frames


@kernel
def _until_her_next_tile(state: State, stick: int) -> int:
    """Up to the frame in which she may eat next."""
    pac = state.pac
    pixels = 1 if has_pill(state, pac.tile) else pixels_to_edge(pac, heading(state, stick))
    return (ticks_to_go(state, pixels) + 1) >> 1


@kernel
def _until_junction(state: State, who: int) -> int:
    """Up to the frame in which a ghost next has a real choice to make, or comes out of the pen."""
    ghost = state.ghosts[who]
    if ghost.status == WAITING:
        return LONGEST
    if ghost.status == LEAVING:
        return max(2 * (ghost.y - DOOR_Y) - 1, 1)
    way = ghost.dir ^ 2 if ghost.reverse else ghost.turn
    plain = _PLAIN_TILES[state.maze, tile_of(ghost.col, ghost.row), way]
    ticks = pixels = pixels_to_centre(ghost) + 8 * plain + 1
    if ghost.status == ROAMING:
        pattern = speed_pattern(state, who)
        ticks = ticks_for(state.rules, pattern, ghost.speed_phases[pattern], pixels)
    return (ticks + 1) >> 1


@kernel
def _until_timer(state: State) -> int:
    """Up to the frame in which her hunger may let a ghost out, or a fruit's value go."""
    frames = (RELEASE_IDLE_FRAMES[state.rules] - state.idle) & 255
    return min(frames, state.fruit.popup) if state.fruit.popup else frames


@kernel
def _until_reversal(state: State) -> int:
    frames = (REVERSAL_FRAMES[state.rules, state.wave] - state.wave_timer) & 0xFFFF
    return LONGEST if state.fright else frames


@kernel
def _until_fruit(state: State) -> int:
    """Up to the frame in which a fruit may come, go or be eaten."""
    fruit = state.fruit
    if fruit.active:
        return min(LIFETIME[state.maze, fruit.route] - fruit.age, _frames_apart(state.pac, fruit))
    return 1 if fruit_due(state) else LONGEST


@kernel
def _quiet_in_play(state: State, stick: int, most: int) -> int:
    frames = min(most, _until_meeting(state), _until_change_of_speed(state))
    if state.fright:
        frames = min(frames, _until_draw(state))
    if NEAR_POWER[state.maze, state.pac.tile] or elroy_after(state, 1) != state.elroy:
        # Her next pill may change a speed, if her last has not: stop short of it.
        steady = elroy_after(state, 0) == state.elroy
        frames = min(frames, _until_her_next_tile(state, stick) - 1 if steady else 0)
    if frames <= 1:
        return frames
    frames = min(frames, _until_her_next_tile(state, stick))
    frames = min(frames, _until_timer(state), _until_reversal(state), _until_fruit(state))
    frames = min(frames, _until_junction(state, BLINKY), _until_junction(state, PINKY))
    frames = min(frames, _until_junction(state, INKY), _until_junction(state, SUE))
    return max(frames, 1)


@kernel
def _quiet_in_pause(state: State, most: int) -> int:
    """While an eaten ghost's value shows, only the eyes of those eaten before move."""
    frames = min(most, LONGEST, state.timer - 1, _until_timer(state))
    for who in range(4):
        if state.ghosts[who].status >= RETURNING:
            frames = min(frames, _until_door(state.ghosts[who]), _until_junction(state, who))
    return frames


@kernel
def quiet_frames(state: State, stick: int, most: int) -> int:
    """The length of the quiet stretch that starts now, up to `most`. 0 or less if there is none."""
    if state.phase > GHOST_EATEN or not state.pills_left:
        return 0
    if state.phase == GHOST_EATEN:
        return _quiet_in_pause(state, most)
    return 0 if state.fast else _quiet_in_play(state, stick, most)
