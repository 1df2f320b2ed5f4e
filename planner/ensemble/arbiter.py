"""The pre-filter and the arbiter (Rodgers and Levine, sections I-B and IV-A).

The pre-filter drops moves that are plainly bad. Each other move gets a vote, which is the weighted
sum of the Munchers' ratings, and that is multiplied by the Ghost Dodger's rating. The Dodger is the
only costly voice, and its rating is at most 1. So it is asked about the moves in the order of their
votes, and gives a move up as soon as that cannot win.
"""

from typing import Annotated

import numpy as np

from mspacbot.model.arcade import stepping as arcade
from mspacbot.model.arcade.chance import random_byte
from mspacbot.model.arcade.grid import TILES
from mspacbot.model.arcade.state import State
from mspacbot.model.codes import NONE
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Array, Float, Int16, Int32, Struct
from mspacbot.planner.common.arcade.directions import (
    DIRECTION_COUNT,
    FIRST_DIRECTION,
    contains,
    without,
)
from mspacbot.planner.common.arcade.tiles import exits

from .dodger import dies_at_once, ghost_dodger
from .params import EnsembleParams
from .voices import fruit_muncher, ghost_muncher, measure_distances, pill_muncher, saves_power_pills

LEAST_VOTE = 1e-4
"""This is added to every vote, so that the Dodger decides where no Muncher has an opinion. It is
well below the rating of the farthest pill, which is more than 1/255."""


class Arbiter(Struct):
    """What the arbiter remembers, and its room to work in."""

    # [tile, direction]: the last `State.frame` on which no walk survived that move.
    fatal_at: Annotated[np.ndarray, Array(Int32, TILES, 4)]
    votes: Annotated[list[Float], 4]  # For each direction, in the present decision.
    distances: Annotated[np.ndarray, Array(Int16, TILES)]  # Filled by `measure_distances`.
    queue: Annotated[np.ndarray, Array(Int16, TILES)]  # Used by `measure_distances`.


@kernel
def prefilter(params: EnsembleParams, arbiter: Arbiter, states: np.ndarray) -> int:
    """The set of moves that lead into no wall or ghost, and have not just been found fatal.

    A test that would leave no move at all is waived. `states` is as for `arbitrate`.
    """
    state: State = states[0]
    survivable = exits(state)
    for direction in range(4):
        if contains(survivable, direction) and dies_at_once(states, direction, params.look_ahead):
            survivable = without(survivable, direction)
    if not survivable:
        return exits(state)
    promising = survivable
    for direction in range(4):
        frames_since_fatal = state.frame - arbiter.fatal_at[state.pac.tile, direction]
        if 0 < frames_since_fatal <= params.memory:
            promising = without(promising, direction)
    return promising if promising else survivable


@routine
def vote(
    params: EnsembleParams, arbiter: Arbiter, state: State, direction: int, frames_without_pill: int
) -> float:
    """The weighted sum of the three Munchers' ratings of the move in a direction."""
    avoid_power_pills = frames_without_pill < params.patience and saves_power_pills(state)
    measure_distances(state, direction, avoid_power_pills, arbiter.distances, arbiter.queue)
    return (
        LEAST_VOTE
        + params.pill_weight * pill_muncher(params, state, arbiter.distances)
        + params.fruit_weight * fruit_muncher(state, direction, arbiter.distances)
        + params.ghost_weight * ghost_muncher(state, arbiter.distances)
    )


@kernel
def rating(munchers: float, dodger: float) -> float:
    """R of section IV-A: the Munchers' vote for a move times the Dodger's rating of it."""
    return munchers * dodger


@kernel
def _most_voted(arbiter: Arbiter, state: State, directions: int) -> int:
    """The one of `directions` with the highest vote. Ties go by the state's random generator."""
    best, start = NONE, random_byte(state)
    for offset in range(4):
        direction = (start + offset) % 4
        if contains(directions, direction):
            if best == NONE or arbiter.votes[direction] > arbiter.votes[best]:
                best = direction
    return best


@routine
def arbitrate(
    params: EnsembleParams,
    arbiter: Arbiter,
    states: np.ndarray,
    frames_without_pill: int,
    seed: int,
    budget: int,
) -> tuple[int, int]:
    """Choose the move with the highest rating, or if all are fatal the one that lasts longest.

    Args:
        params: The planner's parameters.
        arbiter: Kept from one decision to the next.
        states: Two `State`s. The first is the present, and the second is room to simulate in.
        frames_without_pill: The frames of play since Ms. Pac-Man last ate a pill.
        seed: For this decision's chance.
        budget: The frames of random walks to share among the moves.

    Returns:
        The direction, and the frames that were simulated.
    """
    state: State = states[0]
    arcade.reseed(state, seed)
    unrated = prefilter(params, arbiter, states)
    if DIRECTION_COUNT[unrated] == 1:
        return FIRST_DIRECTION[unrated], 0
    for direction in range(4):
        if contains(unrated, direction):
            arbiter.votes[direction] = vote(params, arbiter, state, direction, frames_without_pill)

    budget_a_move = budget // DIRECTION_COUNT[unrated]
    best, highest_rating, longest_walk, spent = FIRST_DIRECTION[unrated], 0.0, 0, 0
    while unrated:
        direction = _most_voted(arbiter, state, unrated)
        unrated = without(unrated, direction)
        munchers = arbiter.votes[direction]
        to_beat = highest_rating / munchers
        dodger = ghost_dodger(params, states, direction, seed, budget_a_move, to_beat)
        spent += dodger.frames_simulated
        if rating(munchers, dodger.rating) > highest_rating:
            best, highest_rating = direction, rating(munchers, dodger.rating)
        elif highest_rating == 0:  # No walk has survived any move so far, so put death off.
            arbiter.fatal_at[state.pac.tile, direction] = state.frame
            if dodger.longest_walk > longest_walk:
                best, longest_walk = direction, dodger.longest_walk
    return best, spent
