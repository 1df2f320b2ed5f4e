"""The search's heuristic for the Atari game: what a state promises beyond the points already won.

It is the sum of three estimates, in points: for the pills, for the fruit, and for the blue ghosts.
Each grows as Ms. Pac-Man nears its goal, which draws her towards goals that lie beyond the search's
horizon. Distances are between the points of the maze's grid, and are the time that she takes to
cover them, in ticks of two frames.
"""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.atari.distances import DISTANCE, FAR, PILL_POINT, distance, point_near, point_of
from mspacbot.model.atari.fruit import LIFETIME, PLACES, VALUES
from mspacbot.model.atari.pills import KIND, NO_PILL, POWER_PILLS, has_pill
from mspacbot.model.atari.state import CHASING, GhostState, State
from mspacbot.model.atari.stepping import ghost_value
from mspacbot.model.atari.variants import ghost_count
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import signed
from mspacbot.planner.search.interface import is_in_mask

from .moves import FRUITS_PER_LEVEL
from .params import Weights

# The numbers in this file were chosen by judgement, unless their comment gives another reason.

# Ticks. A fruit that is still to come counts as this far off, about half way across the maze.
_TYPICAL_DISTANCE = 100
# While she goes to a fruit, it is taken to come one step along its route in this many ticks.
_TICKS_PER_FRUIT_STEP = 3
# Ticks. She lies in ambush within this range of a power pill, for ghosts within twice as many.
_AMBUSH_RANGE = 60
_GATHERING_RANGE = 2 * _AMBUSH_RANGE
# The fright timer counts in units of 8 frames.
_TICKS_PER_FRIGHT_UNIT = 4.0
# How many times longer she takes to catch a fleeing ghost than to reach where it is now.
_OVERTAKING_FACTOR = 1.5
# A ghost that she would reach just as the fright ends counts for this share of its points. The
# share then grows by 1 for every so many ticks that she has to spare, up to 1.
_SHARE_OF_LAST_MOMENT_CATCH = 0.5
_SPARE_TICKS_PER_SHARE = 40
# A catch loses its worth evenly over this many ticks, so that of two chases she prefers the faster.
_CATCH_FADE_TICKS = 800

_NOBODY = -1


def _pills_by_distance() -> NDArray[np.uint8]:
    """[maze, point, rank]: the numbers of the ordinary pills, nearest first, and then `NO_PILL`."""
    mazes, points = DISTANCE.shape[:2]
    most_pills = np.count_nonzero(KIND > 0, axis=1).max()
    table = np.full((mazes, points, most_pills + 1), NO_PILL, np.uint8)
    for maze in range(mazes):
        ordinary = np.flatnonzero(KIND[maze] > 0)
        distances = DISTANCE[maze][:, PILL_POINT[maze, ordinary]]
        table[maze, :, : len(ordinary)] = ordinary[np.argsort(distances, axis=1, kind="stable")]
    return table


_PILLS_BY_DISTANCE = _pills_by_distance()


@routine
def heuristic(state: State, weights: Weights) -> float:
    """Estimate, in points, what a state promises beyond those already won."""
    her_point = point_of(state.maze, state.pac)
    value = _pill_value(state, her_point, weights) + fruit_value(state, her_point, weights)
    if state.fright > 0:
        value += _blue_ghost_value(state, her_point, weights)
    return value


@kernel
def ticks_to_ordinary_pill(state: State, point: int) -> int:
    """The distance from a point to the nearest ordinary pill, or `FAR` if none is left."""
    for rank in range(_PILLS_BY_DISTANCE.shape[2]):
        pill = _PILLS_BY_DISTANCE[state.maze, point, rank]
        if pill == NO_PILL:
            break
        if has_pill(state, pill):
            return distance(state.maze, point, PILL_POINT[state.maze, pill])
    return FAR


@kernel
def _ticks_to_power_pill(state: State, point: int) -> int:
    """The distance from a point to the nearest power pill, or `FAR` if none is left."""
    nearest = FAR
    for corner in range(4):
        pill = POWER_PILLS[corner]
        if has_pill(state, pill):
            nearest = min(nearest, distance(state.maze, point, PILL_POINT[state.maze, pill]))
    return nearest


@kernel
def _pill_value(state: State, her_point: int, weights: Weights) -> float:
    """The worth of being near the next pill, and of waiting at a power pill for the ghosts."""
    to_power_pill = _ticks_to_power_pill(state, her_point)
    to_any_pill = min(ticks_to_ordinary_pill(state, her_point), to_power_pill)
    value = -weights.params.travel * weights.urgency * to_any_pill
    if weights.ambush_worth != 0 and state.fright == 0 and to_power_pill < _AMBUSH_RANGE:
        readiness = _gathering(state, her_point) * (1 - to_power_pill / _AMBUSH_RANGE)
        value += weights.ambush_worth * readiness
    return value


@kernel
def is_roaming(ghost: GhostState) -> bool:
    """Whether a ghost is out in the maze, where she can meet it."""
    return ghost.status <= CHASING and not ghost.absent


@kernel
def _gathering(state: State, her_point: int) -> float:
    """From 0, with every ghost far off or in the pen, to 1 with all of them upon her."""
    total = 0
    for who in range(4):
        ghost = state.ghosts[who]
        if is_roaming(ghost):
            ticks = distance(state.maze, her_point, point_of(state.maze, ghost))
            total += max(_GATHERING_RANGE - ticks, 0)
    return (total / (ghost_count(state) * _GATHERING_RANGE)) ** 2


@kernel
def fruit_value(state: State, her_point: int, weights: Weights) -> float:
    """The worth of being near a fruit that is out, and of those that are still to come.

    Ending the level would lose the latter, so counting them keeps her from ending it too soon.
    """
    fruit, params = state.fruit, weights.params
    fruits_to_come = FRUITS_PER_LEVEL - fruit.served
    share = fruits_to_come * (params.fruit - params.fruit_pull * _TYPICAL_DISTANCE)
    if fruit.active:
        steps_left = LIFETIME[state.maze, fruit.route] - 1 - fruit.age
        ticks_to_fruit = distance(state.maze, her_point, point_of(state.maze, fruit))
        age_at_meeting = fruit.age + min(ticks_to_fruit // _TICKS_PER_FRUIT_STEP, steps_left)
        x = PLACES[state.maze, fruit.route, age_at_meeting, 0]
        y = PLACES[state.maze, fruit.route, age_at_meeting, 1]
        ticks_to_meeting = distance(state.maze, her_point, point_near(state.maze, x, y))
        ticks = (ticks_to_fruit + ticks_to_meeting) // 2
        chance_in_time = min(steps_left / (ticks + 1), 1.0)
        share += (params.fruit - params.fruit_pull * ticks) * chance_in_time
    return share * VALUES[fruit.kind]


@kernel
def _blue_ghost_value(state: State, her_point: int, weights: Weights) -> float:
    """The worth of the blue ghosts that she can reach in time, always going for the nearest."""
    fright_ticks = _TICKS_PER_FRIGHT_UNIT * state.fright
    point, ticks_left, chain = her_point, fright_ticks, signed(state.chain)
    eaten = 0  # A bit mask of the ghosts that this tour has visited.
    value = 0.0
    for _ in range(4):
        nearest, point_of_nearest, ticks_to_nearest = _NOBODY, 0, FAR
        for who in range(4):
            ghost = state.ghosts[who]
            if ghost.blue and is_roaming(ghost) and not is_in_mask(eaten, who):
                ghost_point = point_of(state.maze, ghost)
                ticks = distance(state.maze, point, ghost_point)
                if ticks < ticks_to_nearest:
                    nearest, point_of_nearest, ticks_to_nearest = who, ghost_point, ticks
        ticks_left -= _OVERTAKING_FACTOR * ticks_to_nearest
        if nearest == _NOBODY or ticks_left <= 0:
            break
        certainty = min(_SHARE_OF_LAST_MOMENT_CATCH + ticks_left / _SPARE_TICKS_PER_SHARE, 1.0)
        promptness = 1 - (fright_ticks - ticks_left) / _CATCH_FADE_TICKS
        value += ghost_value(chain) * certainty * promptness
        point = point_of_nearest
        eaten |= 1 << nearest
        chain += 1
    return weights.params.hunt * value
