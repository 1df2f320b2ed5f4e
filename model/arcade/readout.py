"""A state as whoever keeps the score needs it."""

from mspacbot.model.codes import GHOST_EATEN
from mspacbot.model.jit import kernel
from mspacbot.model.readout import Readout

from .collisions import ghost_value
from .levels import FRIGHT_TICKS, LAST_LEVEL
from .state import State

ALL_GHOSTS = 4 * (200 + 400 + 800 + 1600)


@kernel
def readout_of(state: State) -> Readout:
    return Readout(
        state.phase,
        state.score,
        state.level,
        state.pills_left,
        ghost_value(state.chain) if state.phase == GHOST_EATEN else 0,
        state.fruit.active,
        state.fruit.popup > 0,
        ALL_GHOSTS if FRIGHT_TICKS[state.rules] > 1 else 0,
        state.level >= LAST_LEVEL,
    )
