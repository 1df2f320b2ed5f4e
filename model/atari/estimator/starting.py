"""The tracks with which a life, or the watching of a game, begins."""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.atari.chance import first_corner, fruit_after
from mspacbot.model.atari.flow import FIRST_CLOCK, LAST_FIXED_FRUIT, READY_TIME, start_game
from mspacbot.model.atari.pills import pills_eaten
from mspacbot.model.atari.state import State
from mspacbot.model.atari.stepping import step
from mspacbot.model.codes import BLINKY, GAME_OVER, GHOST_EATEN, PLAYING, READY
from mspacbot.model.jit import kernel, routine

from .follow import doubt_clock
from .placing import guess_fruit_served, match_pills
from .track import HISTORY, Memory, forget_past

_UNSEEN_PLAY = 12  # frames by which vision may be early in saying that play has stopped
_STARTS = 32  # play starts with the frame counter at a multiple of 8


@kernel
def _run_to_start(state: State, stick: int) -> bool:
    """On to the last frame before play starts again. False if it has not stopped."""
    for _ in range(_UNSEEN_PLAY):
        if state.phase <= GHOST_EATEN:
            step(state, stick)
    while GHOST_EATEN < state.phase < GAME_OVER:
        if state.phase == READY and state.timer == 1 and state.clock & 7 == 7:
            return True
        state.lives = max(state.lives, 2)  # the picture knows better
        step(state, stick)
    return False


@routine
def resume(memory: Memory, count: int, now: int, maze: int) -> int:
    """Keep the tracks that foresaw this new life or level, and return how many they are.

    Every pause has a fixed length, so they still know the frame counter.
    """
    kept = 0
    for index in range(count):
        track = memory.tracks[index]
        stick = track.moves[now % HISTORY].then
        if _run_to_start(track.state, stick) and track.state.maze == maze:
            forget_past(track)
            memory.tracks[kept] = track
            kept += 1
    return kept


@routine
def begin(
    memory: Memory, level: int, clock: int, kind: int, pills: NDArray[np.int8], at_start: bool
) -> int:
    """Make tracks for all that the frame counter may be, and return how many.

    `clock` is the likeliest. `kind` is the last fruit known: at the start of a level from 8 on,
    that of the level before.
    """
    first = memory.tracks[0]
    state = first.state
    start_game(state, level, FIRST_CLOCK)
    state.pac.x = 0  # out of the way of the pills
    match_pills(state, pills, True)
    state.pac.x = state.ghosts[BLINKY].x
    guess_fruit_served(state)
    if level > LAST_FIXED_FRUIT:
        state.fruit.kind = kind
    state.phase = READY if at_start else PLAYING
    state.clock, state.timer = clock & 255, 1
    first.error = first.trouble = first.pill_doubt = first.fruit_doubt = 0
    for who in range(4):
        first.lost[who] = 0 if at_start else HISTORY
    forget_past(first)
    if not at_start:
        return doubt_clock(memory)
    new_level = pills_eaten(state) <= 1
    for index in range(_STARTS - 1, -1, -1):
        memory.tracks[index] = first
        state = memory.tracks[index].state
        state.clock = (((clock + 2) & ~7) + 8 * index - 8 * READY_TIME) & 255
        if level > 1 or not new_level:  # a game's first life has its own corner
            state.ghosts[BLINKY].count = first_corner(state)
        if level > LAST_FIXED_FRUIT and new_level:
            state.fruit.kind = fruit_after(kind, state.clock)
        state.clock = (state.clock + 8 * READY_TIME - 1) & 255
        forget_past(memory.tracks[index])
    return _STARTS
