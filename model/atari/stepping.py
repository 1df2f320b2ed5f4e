"""Playing one frame of the Atari game: the order in which the cartridge applies its rules.

The frame counter, `State.clock`, decides what a frame does. On odd frames the ghosts move. On even
frames Ms. Pac-Man and the fruit move, she eats, collisions are tested and the timers run.
"""

from mspacbot.model.codes import DYING, GHOST_EATEN, LEVEL_CLEAR, PLAYING
from mspacbot.model.jit import kernel, shared

from .flow import CLEAR_TIME, DYING_TIME, EATING_TIME, pause, run_pause
from .fruit import VALUES, move_fruit, touches_fruit
from .ghosts import frighten, move_ghosts, scatter
from .grid import gap
from .pac import POWER_PILL_SCORE, eat_pill, move_pac, touched_power_pill
from .pills import NO_PILL, flip_pill
from .state import RETURNING, State

EXTRA_LIFE_SCORE = 10_000
REACH = 4
"""Ms. Pac-Man and a ghost meet when their Manhattan distance is at most so many pixels."""

_CHASE_PERIODS = (8, 32, 64, 128)
"""[maze]: the frames in one unit of `State.patience`. Each is a power of two."""
_MOST_IDLE = 3
"""The ghosts scatter when `State.idle` reaches so many rounds of the clock."""
_IDLE_CLOCK = 128
"""A round is counted when the clock shows this."""


@kernel
def ghost_value(chain: int) -> int:
    """The points for the ghost that is eaten after `chain` others on one power pill."""
    return 200 << chain


@kernel
def _run_down_fright(state: State) -> None:
    if state.fright and state.clock & 7 == 2:  # This holds on one frame in eight.
        state.fright -= 1
        if not state.fright:
            for who in range(4):
                state.ghosts[who].blue = False


@kernel
def _run_down_chase(state: State) -> None:
    """Once all four ghosts chase, count down halfway through each period until they scatter."""
    if state.patience >= 0:
        period = _CHASE_PERIODS[state.maze]
        if state.clock & (period - 1) == period >> 1:
            state.patience -= 1
            if state.patience < 0:
                scatter(state)


@kernel
def _count_idle(state: State) -> None:
    """Give the ghosts new corners if some of them never reach their own."""
    if state.clock == _IDLE_CLOCK and state.patience < 0:
        state.idle += 1
        if state.idle == _MOST_IDLE:
            scatter(state)


@kernel
def _meet_ghosts(state: State) -> None:
    """Ms. Pac-Man eats the first ghost within reach if it is blue, and otherwise dies."""
    for who in range(4):
        ghost = state.ghosts[who]
        if gap(ghost, state.pac) <= REACH and ghost.status < RETURNING and not ghost.absent:
            if ghost.blue:
                ghost.status = RETURNING
                ghost.blue = False
                state.score += ghost_value(state.chain)
                state.chain += 1
                if state.chain == 4:
                    state.fright = 0
                pause(state, GHOST_EATEN, EATING_TIME)
            else:
                pause(state, DYING, DYING_TIME)
            return


@kernel
def _eat_fruit(state: State) -> None:
    """A fruit pauses the game as an eaten ghost does, and even undoes a death on the same frame."""
    if touches_fruit(state):
        state.fruit.active = False
        state.score += VALUES[state.fruit.kind]
        pause(state, GHOST_EATEN, EATING_TIME)


@kernel
def _even_frame(state: State, stick: int) -> None:
    power_pill = touched_power_pill(state)
    move_pac(state, stick)
    if state.clock & 3 == 0:
        move_fruit(state)
    eat_pill(state)
    if power_pill != NO_PILL:
        flip_pill(state, power_pill)
        state.score += POWER_PILL_SCORE
        frighten(state)
    if not state.pills_left:
        pause(state, LEVEL_CLEAR, CLEAR_TIME)
        return
    _meet_ghosts(state)
    if state.phase == PLAYING:
        _run_down_fright(state)
    _eat_fruit(state)
    if not state.bonus_given and state.score >= EXTRA_LIFE_SCORE:
        state.bonus_given = True
        state.lives += 1


@shared
def step(state: State, stick: int) -> None:
    """Play one frame of any phase, with the stick held from `codes.UP` to `codes.NONE`."""
    state.frame += 1
    state.clock = (state.clock + 1) & 255
    if state.phase != PLAYING:
        run_pause(state)
    if state.phase == PLAYING:  # The frame that ends a pause is already played.
        if state.clock & 1:
            move_ghosts(state)
        else:
            _even_frame(state, stick)
    _run_down_chase(state)  # These two go on through the pauses.
    _count_idle(state)
