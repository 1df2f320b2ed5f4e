"""The Atari game as the hunt sees it: the functions that `hunt/interface.py` declares.

A game here ends by the clock, so herding must not stop her eating. A line is rewarded for its pills
and fruit as in the ordinary search, and pays `frame_cost` for each frame. What is left is how far
it beats her usual points per frame.

A ghost need not chase her to be herded. Each power pill lies beside one of the corners that ghosts
head for, and what she does decides which corner a ghost picks. So a herding node's cost is the time
until all four could be at one power pill, by whichever way. Times are in ticks of two frames.
"""

import numpy as np

from mspacbot.model.atari.distances import FAR, PILL_POINT, distance, point_near, point_of
from mspacbot.model.atari.ghosts import CORNERS, DOOR_Y
from mspacbot.model.atari.grid import MIDDLE, gap
from mspacbot.model.atari.mazes import WIDTH
from mspacbot.model.atari.pac import PILL_SCORE
from mspacbot.model.atari.pills import POWER_PILLS, has_pill, pill_at, power_pills_left
from mspacbot.model.atari.state import (
    CHASING,
    CORNERING,
    RETURNING,
    STATE,
    WAITING,
    WANDERING,
    GhostState,
    State,
)
from mspacbot.model.atari.stepping import REACH, ghost_value, step
from mspacbot.model.codes import GHOST_EATEN, PLAYING
from mspacbot.model.jit import kernel
from mspacbot.model.jit.generic import implement
from mspacbot.model.records import signed
from mspacbot.planner.search.hunt import interface
from mspacbot.planner.search.hunt.interface import ALL_GHOSTS, HOPELESS, Allowance, Goal, Rules
from mspacbot.planner.search.interface import is_in_mask

from .heuristic import fruit_value, is_roaming, ticks_to_ordinary_pill
from .moves import crowding, fingerprint, pill_worth
from .params import Weights
from .slips import SCRATCH_STATES, is_fragile, survives_slip

# The numbers in this file were chosen by judgement. On the model, the points per frame hardly
# depended on the two shares, the wandering turns or the cost of a chase.

# [corner of `CORNERS`]: the power pill beside it.
_POWER_PILL_AT = POWER_PILLS[[0, 1, 3, 2]]
# [ghost]: about how many times as long as Ms. Pac-Man it takes to get anywhere.
_SLOWNESS = np.array([1.1, 1.17, 1.3, 1.45])
# Ticks by which each aimless turn of a ghost delays it, and how many it takes on average.
_TICKS_PER_WANDERING_TURN = 3
_USUAL_WANDERING_TURNS = 4
# Ticks for each lap of the pen, and for a ghost that is there to set out on its way.
_TICKS_PER_LAP = 35
_TICKS_TO_SET_OUT = 60
_USUAL_LAPS = 2
# How much the longest way of all to a power pill counts, and her own, beside the ghosts' mean.
_LONGEST_SHARE = 1.5
_HER_SHARE = 0.8

# Points for each tick that a chase is likely to need. It is high so that, of two chases, the surer
# ranks first, whatever was eaten on the way.
_COST_PER_TICK_OF_CHASE = 50
_TICKS_PER_CATCH = 4
# Each unit of fright that is left counts as so many ticks off the chase, up to one second's worth.
_TICKS_PER_FRIGHT_UNIT = 2
_BRIEF_FRIGHT = 8
# The most pixels by which she and a blue ghost close in a unit of fright, which is 8 frames. In
# each she goes at most a pixel, and it goes half of one.
_PIXELS_CLOSED_PER_FRIGHT_UNIT = 12

_HASH_PRIME = 8191
_NOBODY = -1
# Every score but an ordinary pill's is a multiple of this.
_ROUND_POINTS = 50


def _chase_is_foreseen(state: State) -> bool:
    """It always is, as the ghosts turn blue on every level and nothing is left to chance."""
    return True


# Late keys are dealt with one by one, in `slips.py`, so a proof needs no allowance for them all.
RULES = Rules(
    state_dtype=STATE,
    chase_is_foreseen=_chase_is_foreseen,
    lead_in=16,
    usual_allowance=Allowance(extra_margin=0, late_frames=0, spare_fright=0),
    last_life_allowance=Allowance(extra_margin=4, late_frames=0, spare_fright=0),
    choosy_share=0,
    frames_to_better=200,
    cost_per_rank=4,
    rest_frames=16,
    scratch_states=SCRATCH_STATES,
)


@kernel
def _can_be_eaten(ghost: GhostState) -> bool:
    """Whether a ghost is blue, and out in the maze where she can reach it."""
    return ghost.blue and is_roaming(ghost)


@kernel
def _is_calm(state: State) -> bool:
    """There must be no blue ghost to chase.

    A fruit is no hindrance, as a line can take it on the way. Nor are eyes: where she is as they
    enter the pen decides how long they stay there, so that is the very time to search.
    """
    for who in range(4):
        if _can_be_eaten(state.ghosts[who]):
            return False
    return True


@kernel
def _stick_can_change(state: State, goal: Goal) -> bool:
    """With a move for every frame, changes are kept to odd frames, as in the ordinary search."""
    if goal.hold == 1:
        return state.clock % 2 == 0
    return (state.frame - goal.root.frame) % goal.hold == 0


@kernel
def _play_stride(
    state: State, stick: int, frames: int, goal: Goal, weights: Weights
) -> tuple[int, float]:
    """A pause ends the edge, since the stick can be changed in it with no fear of being late."""
    params = weights.params
    reward = -weights.fragile_cost if is_fragile(state, stick) else 0.0
    played = 0
    while True:
        score_before, chain_before = state.score, state.chain
        if state.phase == PLAYING:
            played += 1
        step(state, stick)
        if state.phase > GHOST_EATEN or crowding(state, goal.margin) > 0:
            return 0, 0.0
        if state.score != score_before:
            points = signed(state.score) - score_before
            if state.phase == GHOST_EATEN and state.chain > chain_before:
                points -= ghost_value(chain_before)
            if points % _ROUND_POINTS == PILL_SCORE:
                reward += pill_worth(state, pill_at(state.pac.x, state.pac.y), params) - PILL_SCORE
            reward += points
        is_due_to_end = played >= frames or (played > 0 and state.phase == GHOST_EATEN)
        if is_due_to_end and _stick_can_change(state, goal):
            break
    if state.pills_left == power_pills_left(state):
        return 0, 0.0  # With no ordinary pill left, the last power pill would end the level.
    return played, reward - params.frame_cost * played


@kernel
def _promise(state: State, weights: Weights) -> float:
    """The worth of the fruit that is out or to come, less the cost of the way to the next pill."""
    her_point = point_of(state.maze, state.pac)
    travel = weights.params.travel * ticks_to_ordinary_pill(state, her_point)
    return fruit_value(state, her_point, weights) - travel


@kernel
def _ticks_for_ghost(state: State, who: int, corner: int) -> float:
    """Estimate how soon a ghost can be at the power pill of a corner, if she leads it there."""
    ghost, maze = state.ghosts[who], state.maze
    point, pill_point = point_of(maze, ghost), PILL_POINT[maze, _POWER_PILL_AT[corner]]
    ticks = 0
    if ghost.status == WANDERING:
        ticks = _TICKS_PER_WANDERING_TURN * (signed(ghost.count) + 1)
    elif ghost.status == CORNERING and ghost.count != corner:
        own_corner = point_near(maze, CORNERS[ghost.count, 0], CORNERS[ghost.count, 1])
        ticks = distance(maze, point, own_corner)
        ticks += _TICKS_PER_WANDERING_TURN * _USUAL_WANDERING_TURNS
        point = own_corner
    elif ghost.status > CHASING:
        door = point_near(maze, MIDDLE, DOOR_Y)
        ticks = distance(maze, point, door) + _TICKS_TO_SET_OUT
        if ghost.status == WAITING:
            ticks += _TICKS_PER_LAP * signed(ghost.count) + _TICKS_PER_LAP // 2
        elif ghost.status >= RETURNING:
            ticks += _TICKS_PER_LAP * _USUAL_LAPS
        point = door
    return (ticks + distance(maze, point, pill_point)) * _SLOWNESS[who]


@kernel
def _herding_cost(state: State, weights: Weights) -> float:
    """The cost of the wait at the most promising power pill, less what else the state promises."""
    her_point = point_of(state.maze, state.pac)
    least_ticks = HOPELESS
    for corner in range(4):
        pill = _POWER_PILL_AT[corner]
        if not has_pill(state, pill):
            continue
        her_ticks = distance(state.maze, her_point, PILL_POINT[state.maze, pill])
        longest, total = float(her_ticks), 0.0
        for who in range(4):
            if not state.ghosts[who].absent:
                ticks = _ticks_for_ghost(state, who, corner)
                longest, total = max(longest, ticks), total + ticks
        ticks = _LONGEST_SHARE * longest + total / ALL_GHOSTS + _HER_SHARE * her_ticks
        least_ticks = min(least_ticks, ticks)
    return weights.params.herd_pull * least_ticks - _promise(state, weights)


@kernel
def _chasing_cost(state: State, weights: Weights) -> float:
    """The ghosts left, the time left, and a tour that always goes to the nearest ghost.

    It is `HOPELESS` if a ghost is not blue, is in the pen, or is too far off to be met in time.
    """
    ghosts_left = ALL_GHOSTS - signed(state.chain)
    point, ticks_needed = point_of(state.maze, state.pac), _TICKS_PER_CATCH * ghosts_left
    reach = REACH + _PIXELS_CLOSED_PER_FRIGHT_UNIT * signed(state.fright)
    visited = 0  # A bit mask of the ghosts.
    for _ in range(ghosts_left):
        nearest, ticks_to_nearest = _NOBODY, FAR
        for who in range(4):
            ghost = state.ghosts[who]
            if _can_be_eaten(ghost) and not is_in_mask(visited, who):
                tunnel_may_help = abs(signed(ghost.x) - signed(state.pac.x)) > WIDTH // 2
                if gap(ghost, state.pac) > reach and not tunnel_may_help:
                    return HOPELESS
                ticks = distance(state.maze, point, point_of(state.maze, ghost))
                if ticks < ticks_to_nearest:
                    nearest, ticks_to_nearest = who, ticks
        if nearest == _NOBODY:
            return HOPELESS
        ticks_needed += ticks_to_nearest
        visited |= 1 << nearest
        point = point_of(state.maze, state.ghosts[nearest])
    ticks_needed -= _TICKS_PER_FRIGHT_UNIT * min(signed(state.fright), _BRIEF_FRIGHT)
    return _COST_PER_TICK_OF_CHASE * ticks_needed - _promise(state, weights)


@kernel
def _fingerprint(state: State, layer: int) -> int:
    """The ordinary search's hash, with where each ghost is in its round."""
    digest = fingerprint(state)
    for who in range(4):
        ghost = state.ghosts[who]
        digest = digest * _HASH_PRIME + ghost.status * 8 + ghost.count
    return digest * _HASH_PRIME + layer


implement(
    STATE,
    {
        interface.power_pills_left: power_pills_left,
        interface.crowding: crowding,
        interface.is_calm: _is_calm,
        interface.play_stride: _play_stride,
        interface.can_be_late: survives_slip,
        interface.herding_cost: _herding_cost,
        interface.chasing_cost: _chasing_cost,
        interface.promise: _promise,
        interface.herd_fingerprint: _fingerprint,
    },
)
