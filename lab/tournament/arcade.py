"""Playing the arcade's model from its state, with the delay of a bot that reads the screen.

The picture after step t shows the state after step t - 1. With a latency of L, the move that
answers it is the stick of step t + L - 1.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from mspacbot.lab.tournament.match import Match
from mspacbot.lab.tournament.tally import Records, keep_score
from mspacbot.model.arcade.game import Game
from mspacbot.model.arcade.readout import readout_of
from mspacbot.model.arcade.state import new_states
from mspacbot.model.arcade.stepping import reseed, step
from mspacbot.model.base_game import stick_of
from mspacbot.model.codes import GHOST_EATEN, NONE, PLAYING
from mspacbot.model.jit import routine
from mspacbot.model.observation import Direction


def play_from_state(
    match: Match, tallies: Records, decide: Callable[[Game], Direction | None], future: int
) -> None:
    """Play a match to its end.

    Args:
        match: The seed and the conditions.
        tallies: Where the score is kept, from `new_tally`.
        decide: Is given a copy of the game in which its move will land, and returns the move.
        future: The seed of the chance in those copies.
    """
    states = new_states(2)
    states[0] = Game(match.seed, **match.conditions.keywords).state
    view = Game.from_state(states[1])
    sent, stick = np.full(match.conditions.latency - 1, NONE), NONE
    while _run_to_decision(states, tallies, sent, stick, future):
        stick = stick_of(decide(view.copy()))


@routine
def _run_to_decision(
    states: Records, tallies: Records, sent: NDArray[np.int64], stick: int, future: int
) -> bool:
    """Send `stick`, and play on until the planner is wanted (True) or the game ends (False).

    Args:
        states: Two states. The first is the game, as the newest picture shows it. The second
            becomes a guess at the state on which the next move will act: a copy of the first with
            its chance drawn anew, played on with the sticks in `sent`.
        tallies: Where the score is kept.
        sent: The sticks that are on their way to the game, the oldest first.
        stick: The planner's last move.
        future: The seed of the guess's chance, to which the frame's number is added.
    """
    state, view = states[0], states[1]
    while True:
        step(state, sent[0])
        for place in range(len(sent) - 1):
            sent[place] = sent[place + 1]
        sent[-1] = stick
        if not keep_score(tallies, readout_of(state)):
            return False
        states[1] = state
        reseed(view, future + state.frame)
        for place in range(len(sent)):
            step(view, sent[place])
        # The planner is asked during an eaten ghost's pause too, as she can move in its last frame.
        if view.phase == PLAYING or view.phase == GHOST_EATEN:
            return True
        stick = NONE
