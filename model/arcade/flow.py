"""The course of a game around the play itself: starts, deaths, new levels and the extra life."""

from mspacbot.model.codes import (
    BLINKY,
    DOWN,
    DYING,
    GAME_OVER,
    INTERMISSION,
    LEFT,
    LEVEL_CLEAR,
    PINKY,
    PLAYING,
    READY,
    UP,
)
from mspacbot.model.jit import kernel, routine

from .chance import set_seed
from .fright_sequence import NO_DRAW
from .grid import tile_at
from .levels import EXTRA_LIFE_SCORE, LAST_LEVEL, intermission_frames, maze_index, rules_of
from .pac import START_X, START_Y
from .pen import DOOR_Y, FLOOR_Y, TOP_Y, home_x
from .pills import fill_maze, pills_eaten
from .state import ROAMING, WAITING, GhostState, State

LIVES = 3
READY_FRAMES, DYING_FRAMES, LEVEL_CLEAR_FRAMES = 120, 221, 233


@kernel
def begin(state: State, phase: int, frames: int) -> None:
    state.phase = phase
    state.timer = frames


@kernel
def _reset_ghost(ghost: GhostState, who: int) -> None:
    ghost.x = home_x(who)
    ghost.y = DOOR_Y if who == BLINKY else (TOP_Y + FLOOR_Y) // 2
    ghost.tile = tile_at(ghost.x, ghost.y)
    ghost.col, ghost.row = ghost.x >> 3, ghost.y >> 3
    ghost.dir = ghost.turn = LEFT if who == BLINKY else DOWN if who == PINKY else UP
    ghost.status = ROAMING if who == BLINKY else WAITING
    ghost.blue = ghost.reverse = ghost.by_chance = False
    ghost.doubt_tile = ghost.doubt_frame = 0
    ghost.draw = NO_DRAW
    for pattern in range(len(ghost.speed_phases)):
        ghost.speed_phases[pattern] = 0


@routine
def start_life(state: State) -> None:
    """Everyone back to their places, with every speed pattern and timer at its start."""
    pac = state.pac
    pac.x, pac.y, pac.dir = START_X, START_Y, LEFT
    pac.tile = tile_at(pac.x, pac.y)
    pac.stall = 0 if state.fast else 1
    pac.speed_phases[0] = pac.speed_phases[1] = 0
    pac.just_ate = pills_eaten(state) > 0
    for who in range(4):
        _reset_ghost(state.ghosts[who], who)
    state.fruit.active = state.white = False
    state.fruit.popup = state.fright = state.chain = state.choosing = state.elroy = 0
    state.wave = state.wave_timer = state.idle = state.pills_since_death = state.pen_phase = 0
    state.draws, state.in_sequence = 0, True
    begin(state, READY, READY_FRAMES)


@kernel
def set_level(state: State, level: int) -> None:
    state.level = level
    state.maze = maze_index(level)
    state.rules = rules_of(level, state.hard)


@routine
def start_level(state: State, level: int) -> None:
    set_level(state, level)
    fill_maze(state)
    state.died = False
    state.fruit.served = 0
    for who in range(4):
        state.ghosts[who].pills = 0
    start_life(state)


@routine
def start_game(state: State, seed: int, level: int) -> None:
    """On the machine that `state.fast` and `state.hard` describe."""
    set_seed(state, seed)
    state.score = state.frame = state.clock = 0
    state.lives = LIVES
    state.bonus_given = False
    start_level(state, level)


@kernel
def award_extra_life(state: State) -> None:
    if not state.bonus_given and state.score >= EXTRA_LIFE_SCORE:
        state.bonus_given = True
        state.lives += 1


@routine
def wait(state: State) -> None:
    """One frame of a phase in which nobody plays."""
    if state.phase == GAME_OVER:
        return
    state.timer -= 1
    if state.timer > 0:
        return
    if state.phase == READY:
        state.phase = PLAYING
    elif state.phase == DYING:
        state.lives -= 1
        state.died = True
        if state.lives:
            start_life(state)
        else:
            state.phase = GAME_OVER
    elif state.level >= LAST_LEVEL:
        state.phase = GAME_OVER
    elif state.phase == LEVEL_CLEAR and intermission_frames(state.level):
        begin(state, INTERMISSION, intermission_frames(state.level))
    else:
        start_level(state, state.level + 1)
