"""From one life and level to the next."""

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

from . import chance
from .ghosts import DOOR_Y, PEN_BOTTOM
from .grid import MIDDLE
from .mazes import maze_of
from .pills import FULL, PILL_COUNT
from .state import CORNERING, WAITING, State

# How long each pause lasts; see `State.timer`.
EATING_TIME, DYING_TIME, CLEAR_TIME, READY_TIME, TUNE_TIME = 3, 10, 17, 15, 34
FIRST_CLOCK = 0x50
"""On the first frame of play after the console is reset."""
START_Y = 104
LAST_FIXED_FRUIT = 7  # a level
_LIVES = 3
_LAPS = (0, 3, 2, 0)
_maze_of = kernel(maze_of)


@kernel
def pause(state: State, phase: int, time: int) -> None:
    state.phase, state.timer = phase, time


@routine
def start_life(state: State) -> None:
    pac = state.pac
    pac.x, pac.y, pac.dir, pac.stall = MIDDLE, START_Y, LEFT, 0
    for who in range(4):
        ghost = state.ghosts[who]
        ghost.x, ghost.y, ghost.dir, ghost.blue, ghost.rested = (
            MIDDLE,
            PEN_BOTTOM,
            RIGHT,
            False,
            False,
        )
        ghost.status, ghost.count = WAITING, _LAPS[who]
    blinky = state.ghosts[BLINKY]
    blinky.y, blinky.dir = DOOR_Y, UP
    blinky.status, blinky.count = CORNERING, chance.first_corner(state)
    state.fruit.active = False
    state.fright = state.chain = state.chasers = state.idle = 0
    state.patience = -1
    pause(state, READY, READY_TIME)


@routine
def start_level(state: State, level: int) -> None:
    fruit = state.fruit
    state.level, state.maze = level, _maze_of(level)
    fixed = level <= LAST_FIXED_FRUIT
    fruit.kind = level - 1 if fixed else chance.fruit_after(fruit.kind, state.clock)
    fruit.served = 0
    for word in range(4):
        state.pills[word] = FULL[state.maze, word]
    state.pills_left = PILL_COUNT[state.maze]
    start_life(state)


@kernel
def next_fruit(state: State) -> int:
    """As a level has just been cleared: the kind that the next will bring."""
    if state.level < LAST_FIXED_FRUIT:
        return state.level + 0
    return chance.fruit_after(state.fruit.kind, (state.clock & ~7) + 8 * state.timer)


@routine
def start_game(state: State, level: int, clock: int) -> None:
    """`clock` is the frame counter on the first frame of play, a multiple of 8."""
    state.clock = (clock - 8 * (TUNE_TIME - 1) - 1) & 255
    state.fruit.kind, state.lives = chance.BANANA, _LIVES
    start_level(state, level)
    state.ghosts[BLINKY].count, state.timer = 0, TUNE_TIME


@routine
def run_pause(state: State) -> None:
    """A frame of any phase but PLAYING."""
    if state.phase == DYING and not state.timer:
        state.lives -= 1
        if state.lives:
            start_life(state)
        else:
            state.phase = GAME_OVER
    elif state.phase != GAME_OVER and not state.clock & 7:
        state.timer -= 1
        if not state.timer and state.phase == LEVEL_CLEAR:
            start_level(state, state.level + 1)
        elif not state.timer and state.phase != DYING:
            state.phase = PLAYING
