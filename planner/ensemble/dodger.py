"""The Ghost Dodger (section IV-B) and the exact look-ahead (section VI-D).

`states[0]` is the present and `states[1]` is room to simulate in.
"""

import numpy as np

from mspacbot.model.arcade import stepping as arcade
from mspacbot.model.codes import DYING, PLAYING
from mspacbot.model.foderaro import stepping as paper
from mspacbot.model.jit import kernel
from mspacbot.model.records import Record
from mspacbot.planner.common.arcade.tiles import cross, in_play, ways_on

FRAMES_PER_MOVE = 30  # about what a straight takes


@kernel
def dies_at_once(states: np.ndarray, way: int, frames: int) -> bool:
    """Whether holding a move gets her caught within a few frames."""
    states[1] = states[0]
    for _ in range(frames):
        if states[1].phase == PLAYING:
            arcade.step(states[1], way)
    return states[1].phase == DYING


@kernel
def walk(states: np.ndarray, way: int, depth: int, seed: int) -> int:
    """One random walk that starts with `way` and never turns back.

    A move is a straight line to the next corner or junction. Returns how many she survived.
    """
    states[1] = states[0]
    state = states[1]
    arcade.reseed(state, seed)
    moves = 0
    while moves < depth:
        cross(state, way)
        if not in_play(state):
            return moves if state.phase == DYING else depth
        ways = ways_on(state)
        if ways != 1 << way:
            moves += 1
            way = paper.uniform_way(state, ways)
    return depth


@kernel
def ghost_dodger(
    settings: Record, states: np.ndarray, way: int, seed: int, budget: int, to_beat: float
) -> tuple[float, int, int]:
    """A move's rating, from the share of walks that reach the depth limit.

    The rating is full once that share comes to `settings.safe_share`. Sampling stops when it is
    full, when it can no longer pass `to_beat`, or when long walks have overrun `budget` by half.
    Also returns the frames of the longest walk, and of all together.
    """
    walks = max(budget // (FRAMES_PER_MOVE * settings.depth), 1)
    enough = max(settings.safe_share * walks, 1.0)
    survivors = longest = spent = 0
    for done in range(walks):
        settled = survivors >= enough or survivors + walks - done <= to_beat * enough
        if settled or 2 * spent > 3 * budget:
            break
        moves = walk(states, way, settings.depth, seed * 8191 + done * 4 + way)
        survivors += moves == settings.depth
        frames = states[1].frame - states[0].frame
        longest, spent = max(longest, frames), spent + frames
    return min(survivors / enough, 1.0), longest, spent
