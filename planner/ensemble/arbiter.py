"""The pre-filter and the arbiter (sections I-B and IV-A)."""

import numpy as np

from mspacbot.model.arcade import stepping as arcade
from mspacbot.model.arcade.chance import random_byte
from mspacbot.model.arcade.grid import TILES
from mspacbot.model.arcade.state import State
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Record, record
from mspacbot.planner.common.arcade.tiles import FIRST_WAY, WAY_COUNT, exits

from .dodger import dies_at_once, ghost_dodger
from .voices import fruit_muncher, ghost_muncher, measure, pill_muncher, saves_power_pills

SILENCE = 1e-4
"""Added to every vote, so that the dodger decides where no other voice has an opinion."""

MEMORY = record(
    ("steps", "i2", (TILES,)),  # see `voices.Steps`
    ("queue", "i2", (TILES,)),
    ("votes", "f8", (4,)),  # [move]
    ("fatal_at", "i4", (TILES, 4)),  # [tile, move]: the last frame when no walk survived it
)


@kernel
def prefilter(settings: Record, memory: Record, states: np.ndarray) -> int:
    """The moves worth rating, as bits: not into a wall, nor a ghost, nor lately found fatal."""
    state = states[0]
    legal = ways = exits(state)
    for way in range(4):
        if ways >> way & 1 and dies_at_once(states, way, settings.look_ahead):
            ways ^= 1 << way
    unhurt = ways
    for way in range(4):
        if 0 < state.frame - memory.fatal_at[state.pac.tile, way] <= settings.memory:
            ways &= ~(1 << way)
    return ways if ways else unhurt if unhurt else legal


@routine
def vote(settings: Record, memory: Record, state: State, way: int, hunger: int) -> float:
    """The weighted sum of the reactive voices' ratings of a move."""
    patient = hunger < settings.patience
    measure(state, way, patient and saves_power_pills(state), memory.steps, memory.queue)
    return (
        SILENCE
        + settings.pill_weight * pill_muncher(settings, state, memory.steps)
        + settings.fruit_weight * fruit_muncher(state, way, memory.steps)
        + settings.ghost_weight * ghost_muncher(state, memory.steps)
    )


@kernel
def rating(votes: float, dodger: float) -> float:
    """R of section IV-A."""
    return votes * dodger


@kernel
def _loudest(memory: Record, state: State, ways: int) -> int:
    """The one of `ways` with the most votes; among equals, any."""
    best, first = -1, random_byte(state)
    for turn in range(4):
        way = (first + turn) & 3
        if ways >> way & 1 and (best < 0 or memory.votes[way] > memory.votes[best]):
            best = way
    return best


@routine
def arbitrate(
    settings: Record, memory: Record, states: np.ndarray, hunger: int, seed: int, budget: int
) -> tuple[int, int]:
    """The move with the highest rating in `states[0]`, and the frames simulated.

    The dodger's rating is at most 1, so it is asked about moves in the order of their votes, and
    only while one could still win.
    """
    state = states[0]
    arcade.reseed(state, seed)
    ways = prefilter(settings, memory, states)
    if WAY_COUNT[ways] == 1:
        return FIRST_WAY[ways], 0
    for way in range(4):
        if ways >> way & 1:
            memory.votes[way] = vote(settings, memory, state, way, hunger)
    share = budget // WAY_COUNT[ways]
    best, highest, longest, spent = FIRST_WAY[ways], 0.0, 0, 0
    while ways:
        way = _loudest(memory, state, ways)
        ways ^= 1 << way
        votes = memory.votes[way]
        dodger, lasted, frames = ghost_dodger(settings, states, way, seed, share, highest / votes)
        spent += frames
        if rating(votes, dodger) > highest:
            best, highest = way, rating(votes, dodger)
        elif highest == 0:  # no walk has survived any move: put death off
            memory.fatal_at[state.pac.tile, way] = state.frame
            if lasted > longest:
                best, longest = way, lasted
    return best, spent
