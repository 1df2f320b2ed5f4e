"""The course of an arcade game around the play itself: starts, deaths, levels and the extra life.

    READY -> PLAYING -> DYING -> READY, or GAME_OVER after the last life
                     -> LEVEL_CLEAR -> INTERMISSION after some levels -> READY on the next level
                     -> GHOST_EATEN -> PLAYING

Every phase but PLAYING and GAME_OVER lasts until `State.timer` runs out.
"""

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
from .grid import TILE_SHIFT, tile_at
from .levels import EXTRA_LIFE_SCORE, LAST_LEVEL, intermission_frames, maze_index, rules_of
from .pac import START_X, START_Y
from .pen import DOOR_Y, FLOOR_Y, TOP_Y, home_x
from .pills import fill_maze, pills_eaten
from .state import ROAMING, WAITING, GhostState, State

LIVES = 3

# These are the phases' lengths in traces of the machine, where the first and the last vary by a
# few frames.
READY_FRAMES = 120
DYING_FRAMES = 221
LEVEL_CLEAR_FRAMES = 233


@kernel
def begin(state: State, phase: int, frames: int) -> None:
    """Enter a phase that lasts for so many frames."""
    state.phase = phase
    state.timer = frames


@kernel
def _reset_ghost(ghost: GhostState, who: int) -> None:
    """Put Blinky outside the pen's door, or another ghost at its place inside."""
    ghost.x = home_x(who)
    if who == BLINKY:
        ghost.y = DOOR_Y
        ghost.dir = LEFT
        ghost.status = ROAMING
    else:
        ghost.y = (TOP_Y + FLOOR_Y) // 2
        ghost.dir = DOWN if who == PINKY else UP
        ghost.status = WAITING
    ghost.turn = ghost.dir
    ghost.tile = tile_at(ghost.x, ghost.y)
    ghost.col = ghost.x >> TILE_SHIFT
    ghost.row = ghost.y >> TILE_SHIFT
    ghost.blue = ghost.reverse = ghost.by_chance = False
    ghost.doubt_tile = ghost.doubt_frame = 0
    ghost.draw = NO_DRAW
    for pattern in range(len(ghost.speed_phases)):
        ghost.speed_phases[pattern] = 0


@routine
def start_life(state: State) -> None:
    """Show READY, with all actors in their places and each speed pattern and timer at its start."""
    pac = state.pac
    pac.x = START_X
    pac.y = START_Y
    pac.dir = LEFT
    pac.tile = tile_at(pac.x, pac.y)
    pac.stall = 0 if state.fast else 1
    pac.speed_phases[0] = pac.speed_phases[1] = 0
    pac.just_ate = pills_eaten(state) > 0

    for who in range(4):
        _reset_ghost(state.ghosts[who], who)
    state.choosing = state.elroy = 0
    state.wave = state.wave_timer = 0
    state.idle = state.pills_since_death = state.pen_phase = 0

    state.fright = state.chain = state.draws = 0
    state.white = False
    state.in_sequence = True

    state.fruit.active = False
    state.fruit.popup = 0
    begin(state, READY, READY_FRAMES)


@kernel
def set_level(state: State, level: int) -> None:
    """Set the level with its maze and its rules, and leave the pills and the actors alone."""
    state.level = level
    state.maze = maze_index(level)
    state.rules = rules_of(level, state.hard)


@routine
def start_level(state: State, level: int) -> None:
    """Show READY in a full maze."""
    set_level(state, level)
    fill_maze(state)
    state.died = False
    state.fruit.served = 0
    for who in range(4):
        state.ghosts[who].pills = 0
    start_life(state)


@routine
def start_game(state: State, seed: int, level: int) -> None:
    """Begin a game at a level, on the machine that `state.fast` and `state.hard` describe."""
    set_seed(state, seed)
    state.score = state.frame = state.clock = 0
    state.lives = LIVES
    state.bonus_given = False
    start_level(state, level)


@kernel
def award_extra_life(state: State) -> None:
    """Give the game's one extra life, if the score has just earned it."""
    if not state.bonus_given and state.score >= EXTRA_LIFE_SCORE:
        state.bonus_given = True
        state.lives += 1


@routine
def wait(state: State) -> None:
    """Play one frame of a phase in which nobody moves, and go on to the next if it is over."""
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


@kernel
def can_move(state: State) -> bool:
    """Whether Ms. Pac-Man can move. The phase changes only on the frame after her last pill."""
    return state.phase == PLAYING and state.pills_left > 0
