"""A state as whoever keeps the score needs it."""

from mspacbot.model.codes import GHOST_EATEN
from mspacbot.model.jit import kernel
from mspacbot.model.readout import Readout

from .collisions import ghost_value
from .levels import FRIGHT_TICKS, LAST_LEVEL
from .state import State

ALL_GHOSTS = 4 * (200 + 400 + 800 + 1600)
"""The points for eating all four ghosts on each of a level's four power pills."""


@kernel
def readout_of(state: State) -> Readout:
    """What a tournament's referee needs to know of a state."""
    # On the levels where the ghosts only turn round, the fright lasts for a single tick.
    ghosts_turn_blue = FRIGHT_TICKS[state.rules] > 1
    return Readout(
        phase=state.phase,
        score=state.score,
        level=state.level,
        pills_left=state.pills_left,
        ghost_value=ghost_value(state.chain) if state.phase == GHOST_EATEN else 0,
        fruit_out=state.fruit.active,
        fruit_eaten=state.fruit.popup > 0,
        ghost_points_possible=ALL_GHOSTS if ghosts_turn_blue else 0,
        last_level=state.level >= LAST_LEVEL,
    )
