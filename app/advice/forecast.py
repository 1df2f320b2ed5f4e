"""Playing a game forward with given sticks, and noting where every actor is on each frame."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.codes import NONE
from mspacbot.model.jit import routine
from mspacbot.model.protocol import Game
from mspacbot.model.records import signed

from .rules import NO_PLACE, State, advance, is_dangerous, place_of

Forecast = NDArray[np.int64]
"""[frame, actor, field], from frame 0, which is now. Actors 0 to 3 are the ghosts."""

HER = 4
"""Ms. Pac-Man's number among the actors."""
X, Y, DIRECTION, PLACE = _FIELDS = range(4)
"""The fields. A ghost that is not dangerous has `NO_PLACE`."""


@routine
def _play(state: State, sticks: NDArray[np.uint8], notes: Forecast) -> None:
    for frame in range(len(sticks)):
        for who in range(HER):
            ghost = state.ghosts[who]
            notes[frame, who, X] = ghost.x
            notes[frame, who, Y] = ghost.y
            notes[frame, who, DIRECTION] = ghost.dir
            dangerous = is_dangerous(state, ghost)
            notes[frame, who, PLACE] = place_of(state, ghost) if dangerous else NO_PLACE
        notes[frame, HER, X] = state.pac.x
        notes[frame, HER, Y] = state.pac.y
        notes[frame, HER, DIRECTION] = state.pac.dir
        notes[frame, HER, PLACE] = place_of(state, state.pac)
        advance(state, signed(sticks[frame]), 1)


def play_out(game: Game, sticks: Sequence[int] | NDArray[np.uint8]) -> Forecast:
    """Play `game` itself for a frame with each stick, and return how things stood before each.

    Once she is caught or the level is over, all the actors stand still.
    """
    notes = np.empty((len(sticks), HER + 1, len(_FIELDS)), np.int64)
    _play(game.state, np.array(sticks, np.uint8), notes)
    return notes


def actors_in(game: Game) -> NDArray[np.int64]:
    """Return how things stand in a game, as [actor, field]. The game is not changed."""
    return play_out(game.copy(), [NONE])[0]
