"""The course of an Atari game around the play itself: starts, deaths and new levels.

    READY -> PLAYING -> DYING -> READY, or GAME_OVER after the last life
                     -> LEVEL_CLEAR -> READY on the next level
                     -> GHOST_EATEN, which also serves for a fruit -> PLAYING

Every phase but PLAYING is a pause. A pause's timer counts down whenever the frame counter reaches a
multiple of 8, so its length in frames depends on when it begins.
"""

from typing import NamedTuple

from mspacbot.model.codes import (
    BLINKY,
    DYING,
    GAME_OVER,
    LEFT,
    LEVEL_CLEAR,
    PLAYING,
    READY,
    RIGHT,
    UP,
)
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import signed

from . import chance
from .ghosts import DOOR_Y, PEN_BOTTOM
from .grid import MIDDLE
from .mazes import maze_of
from .pills import FULL, PILL_COUNT
from .state import CORNERING, NOT_COUNTING, WAITING, State

TIMER_FRAMES = 8
"""The frames in one unit of `State.timer`."""

# These are the lengths of the pauses, in units of `State.timer`.
EATING_TIME = 3
DYING_TIME = 10
CLEAR_TIME = 17
READY_TIME = 15
TUNE_TIME = 34  # A game's first READY is longer, as the opening tune plays.

FIRST_CLOCK = 0x50
"""The frame counter on the first frame of play after the console is reset."""
START_Y = 104
"""Ms. Pac-Man starts at this y, in the middle of the maze."""
LAST_FIXED_FRUIT = 7
"""Up to this level each level has its own fruit. After it, `chance.fruit_after` picks the kind."""

_LIVES = 3
_FIRST_LAPS = (0, 3, 2, 0)
"""[ghost]: the laps of the pen that it does before it comes out, as a life begins."""

_maze_of = kernel(maze_of)


class Start(NamedTuple):
    """How ALE begins a game. It presses Select for a variant, which takes some frames."""

    clock: int
    """The frame counter on the first frame of play."""
    corner: int
    """The corner that Blinky heads for."""


STARTS = {1: Start(0x60, 1), 2: Start(0x68, 1), 3: Start(0x80, 3), 4: Start(FIRST_CLOCK, 0)}
"""By the number of ghosts."""


@kernel
def pause(state: State, phase: int, time: int) -> None:
    """Enter a phase that lasts for so many units of `State.timer`."""
    state.phase = phase
    state.timer = time


@routine
def start_life(state: State) -> None:
    """Show READY, with Blinky at the pen's door and the other ghosts inside."""
    pac = state.pac
    pac.x = MIDDLE
    pac.y = START_Y
    pac.dir = LEFT
    pac.stall = 0

    for who in range(4):
        ghost = state.ghosts[who]
        ghost.x = MIDDLE
        ghost.y = PEN_BOTTOM
        ghost.dir = RIGHT
        ghost.status = WAITING
        ghost.count = _FIRST_LAPS[who]
        ghost.blue = ghost.rested = False
    blinky = state.ghosts[BLINKY]
    blinky.y = DOOR_Y
    blinky.dir = UP
    blinky.status = CORNERING
    blinky.count = chance.first_corner(state)

    state.fruit.active = False
    state.fright = state.chain = state.chasers = state.idle = 0
    state.patience = NOT_COUNTING
    pause(state, READY, READY_TIME)


@routine
def start_level(state: State, level: int) -> None:
    """Show READY in a full maze."""
    state.level = level
    state.maze = _maze_of(level)
    fruit = state.fruit
    if level <= LAST_FIXED_FRUIT:
        fruit.kind = level - 1
    else:
        fruit.kind = chance.fruit_after(fruit.kind, state.clock)
    fruit.served = 0
    for word in range(4):
        state.pills[word] = FULL[state.maze, word]
    state.pills_left = PILL_COUNT[state.maze]
    start_life(state)


@kernel
def next_fruit(state: State) -> int:
    """The kind of fruit that the next level will bring. Ask while the phase is LEVEL_CLEAR."""
    if state.level < LAST_FIXED_FRUIT:
        return signed(state.level)
    clock_at_last_count = state.clock & ~(TIMER_FRAMES - 1)
    return chance.fruit_after(state.fruit.kind, clock_at_last_count + TIMER_FRAMES * state.timer)


@routine
def start_game(state: State, level: int, clock: int) -> None:
    """Begin a game on a blank state, at the start of the opening tune.

    `clock` is what the frame counter will show on the first frame of play: a multiple of 8.
    """
    tune_frames = TIMER_FRAMES * (TUNE_TIME - 1) + 1
    state.clock = (clock - tune_frames) & 255
    state.fruit.kind = chance.BANANA  # A game that begins after level 7 follows on from this.
    state.lives = _LIVES
    start_level(state, level)
    state.ghosts[BLINKY].count = 0  # A game's first corner is always the same.
    state.timer = TUNE_TIME


@routine
def run_pause(state: State) -> None:
    """Play a frame of any phase but PLAYING, and go on to the next phase if it is over."""
    if state.phase == DYING and not state.timer:  # A death ends a frame after its timer does.
        state.lives -= 1
        if state.lives:
            start_life(state)
        else:
            state.phase = GAME_OVER
    elif state.phase != GAME_OVER and state.clock & (TIMER_FRAMES - 1) == 0:
        state.timer -= 1
        if not state.timer and state.phase == LEVEL_CLEAR:
            start_level(state, state.level + 1)
        elif not state.timer and state.phase != DYING:
            state.phase = PLAYING
