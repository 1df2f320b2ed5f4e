"""The Atari's tracks at the start of a life, or when a game is joined.

The less is known of the frame counter, the more tracks it takes:

- `resume_tracks`: the old tracks foresaw the death or the level's end. Every pause has a fixed
  length, so they are played through it, and still know the counter.
- `start_tracks` at a life's start: play always starts on a multiple of 8, so there are 32 tracks.
- `start_tracks` in mid-play, and `doubt_clock`: the counter can be anything, so there are 256.
"""

from mspacbot.model.atari.chance import first_corner, fruit_after
from mspacbot.model.atari.flow import (
    FIRST_CLOCK,
    LAST_FIXED_FRUIT,
    READY_TIME,
    TUNE_TIME,
    start_game,
)
from mspacbot.model.atari.fruit import FIRST_AT, SECOND_AT
from mspacbot.model.atari.grid import MIDDLE
from mspacbot.model.atari.pills import pills_eaten
from mspacbot.model.atari.state import State
from mspacbot.model.atari.stepping import step
from mspacbot.model.codes import BLINKY, GAME_OVER, GHOST_EATEN, PLAYING, READY
from mspacbot.model.estimator.measurement import GHOST_COUNT
from mspacbot.model.estimator.record_types import Pills
from mspacbot.model.jit import kernel, routine

from .placing import copy_pills
from .track import CLOCK_VALUES, HISTORY, Memory, forget_past

_BEAT = 8
"""Frames: a pause counts down, and so play starts, whenever the counter is a multiple of this."""

_START_CLOCKS = CLOCK_VALUES // _BEAT
_READY_FRAMES = _BEAT * READY_TIME
_TUNE_FRAMES = _BEAT * (TUNE_TIME - 1) + 1  # A game's first READY lasts for the opening tune.

_EARLY_GUESS = 2
"""Frames by which a guess at the counter may fall short of a multiple of 8, and still be rounded up
to it. Otherwise it is rounded down, as play began before it was seen. It only orders the tracks."""

_UNSEEN_PLAY = 12
"""Frames by which vision may be early in saying that play has stopped. Chosen by judgement."""

_FIRST_PILLS = 1
"""The pills that may be gone already in the first picture of a new level."""


@routine
def resume_tracks(memory: Memory, count: int, now: int, maze: int) -> int:
    """Play the tracks on to the start of the next life or level, and keep those that get there.

    Args:
        memory: The tracks.
        count: How many are in use.
        now: The number of the last picture of play.
        maze: The maze in which play now starts, counted from 0.

    Returns:
        How many are kept, which may be none.
    """
    kept = 0
    for index in range(count):
        track = memory.tracks[index]
        stick = track.moves[now % HISTORY].later_stick
        if _play_to_next_start(track.state, stick) and track.state.maze == maze:
            forget_past(track)
            memory.tracks[kept] = track
            kept += 1
    return kept


@kernel
def _play_to_next_start(state: State, stick: int) -> bool:
    """Play on to the last frame of the next READY. Returns False if play does not stop soon."""
    for _ in range(_UNSEEN_PLAY):
        if state.phase <= GHOST_EATEN:
            step(state, stick)
    while GHOST_EATEN < state.phase < GAME_OVER:
        if state.phase == READY and state.timer == 1 and state.clock % _BEAT == _BEAT - 1:
            return True
        state.lives = max(state.lives, 2)  # The picture shows that she had a life to spare.
        step(state, stick)
    return False


@routine
def start_tracks(
    memory: Memory, level: int, clock: int, last_fruit: int, pills: Pills, from_ready: bool
) -> int:
    """Make a track for each value that the frame counter may have, the likeliest first.

    Args:
        memory: Where they are made.
        level: The level.
        clock: The likeliest value of the counter. It may be above 255.
        last_fruit: The last kind of fruit that is known. From level 8 on, a level's fruit follows
            from that of the level before.
        pills: The pills that are left.
        from_ready: A life has just begun. Otherwise the first picture will move the actors.

    Returns:
        How many tracks there are.
    """
    first = memory.tracks[0]
    state = first.state
    start_game(state, level, FIRST_CLOCK)
    state.pac.x = 0  # Out of the way, since the pills near her would not be copied.
    copy_pills(state, pills)
    state.pac.x = MIDDLE
    eaten = pills_eaten(state)
    if eaten >= FIRST_AT:
        state.fruit.served = 2 if eaten >= SECOND_AT else 1
    if level > LAST_FIXED_FRUIT:
        state.fruit.kind = last_fruit
    state.phase = READY if from_ready else PLAYING
    state.timer = 1  # READY ends at the next multiple of 8.
    state.clock = clock % CLOCK_VALUES
    first.error = first.trouble = first.pill_doubt = first.fruit_doubt = 0
    for who in range(GHOST_COUNT):
        first.unseen_for[who] = 0 if from_ready else HISTORY
    forget_past(first)
    if not from_ready:
        return doubt_clock(memory)

    is_new_level = eaten <= _FIRST_PILLS
    ready_frames = _TUNE_FRAMES if level == 1 and is_new_level else _READY_FRAMES
    likeliest_start = (clock + _EARLY_GUESS) // _BEAT * _BEAT
    for index in range(_START_CLOCKS - 1, -1, -1):  # The first is copied, so it is changed last.
        memory.tracks[index] = first
        state = memory.tracks[index].state
        start = likeliest_start + _BEAT * index

        # Blinky's corner and the level's fruit were drawn from the counter when READY began.
        state.clock = (start - ready_frames) % CLOCK_VALUES
        state.ghosts[BLINKY].count = first_corner(state)
        if level > LAST_FIXED_FRUIT and is_new_level:
            state.fruit.kind = fruit_after(last_fruit, state.clock)
        state.clock = (start - 1) % CLOCK_VALUES
        forget_past(memory.tracks[index])
    return _START_CLOCKS


@routine
def doubt_clock(memory: Memory) -> int:
    """Copy the best track for each other value of the frame counter. Returns the new count."""
    tracks = memory.tracks
    tracks[0].trouble = 0
    for index in range(1, CLOCK_VALUES):
        tracks[index] = tracks[0]
        tracks[index].state.clock = (tracks[0].state.clock + index) % CLOCK_VALUES
        forget_past(tracks[index])
    return CLOCK_VALUES
