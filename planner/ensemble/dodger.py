"""The Ghost Dodger and the short look-ahead (Rodgers and Levine, sections IV-B and VI-D).

The Dodger rates a move by playing random walks that begin with it, and counting how many of them
Ms. Pac-Man survives. In every function here, `states` holds two `State`s: the first is the present,
and the second is room to simulate in.
"""

from typing import NamedTuple

import numpy as np

from mspacbot.model.arcade import stepping as arcade
from mspacbot.model.arcade.state import State
from mspacbot.model.codes import DYING, PLAYING
from mspacbot.model.foderaro.stepping import random_direction
from mspacbot.model.jit import kernel
from mspacbot.planner.common.arcade.directions import only
from mspacbot.planner.common.arcade.seeds import sample_seed
from mspacbot.planner.common.arcade.tiles import cross_tile, in_play, onward_exits

from .params import EnsembleParams

FRAMES_PER_STRAIGHT = 30
"""About how long a straight takes. It turns a budget of frames into a number of walks."""

MOST_OVERRUN = 1.5
"""No walk is begun after this multiple of the budget, so that walks that are longer than expected
cannot overrun a live frame. It was chosen by judgement."""


class Verdict(NamedTuple):
    """What the Dodger found out about a move."""

    rating: float
    """From 0, if no walk survived, to 1."""
    longest_walk: int
    """In frames."""
    frames_simulated: int


@kernel
def dies_at_once(states: np.ndarray, direction: int, frames: int) -> bool:
    """Whether holding a direction gets Ms. Pac-Man caught within so many frames."""
    states[1] = states[0]
    state: State = states[1]
    for _ in range(frames):
        if state.phase == PLAYING:
            arcade.step(state, direction)
    return state.phase == DYING


@kernel
def _survives_walk(states: np.ndarray, direction: int, depth: int, seed: int) -> bool:
    """Play one random walk that never turns back, and tell whether Ms. Pac-Man survives it.

    Args:
        states: The second is left at the walk's end.
        direction: The walk's first move.
        depth: Its length in straights, each of which runs to the next corner or junction.
        seed: Decides her turns and the game's chance.
    """
    states[1] = states[0]
    state: State = states[1]
    arcade.reseed(state, seed)
    straights = 0
    while straights < depth:
        cross_tile(state, direction)
        if not in_play(state):
            return state.phase != DYING
        directions = onward_exits(state)
        if directions != only(direction):
            straights += 1
            direction = random_direction(state, directions)
    return True


@kernel
def ghost_dodger(
    params: EnsembleParams,
    states: np.ndarray,
    direction: int,
    seed: int,
    budget: int,
    to_beat: float,
) -> Verdict:
    """Rate a move by the share of its walks that survive.

    Args:
        params: The walks' depth, and the share of survivors that earns a rating of 1.
        states: The present, and room to simulate in.
        direction: The move.
        seed: The decision's seed.
        budget: The frames to spend.
        to_beat: Sampling stops once the rating can no longer come out above this.
    """
    walks = max(budget // (FRAMES_PER_STRAIGHT * params.depth), 1)
    enough_survivors = max(params.safe_share * walks, 1.0)
    survivors = longest_walk = spent = 0
    for walk in range(walks):
        most_survivors = survivors + walks - walk
        is_settled = survivors >= enough_survivors or most_survivors <= to_beat * enough_survivors
        if is_settled or spent > MOST_OVERRUN * budget:
            break
        sample = 4 * walk + direction  # Each walk of each direction has a number of its own.
        if _survives_walk(states, direction, params.depth, sample_seed(seed, sample)):
            survivors += 1
        frames = states[1].frame - states[0].frame
        longest_walk = max(longest_walk, frames)
        spent += frames
    return Verdict(
        rating=min(survivors / enough_survivors, 1.0),
        longest_walk=longest_walk,
        frames_simulated=spent,
    )
