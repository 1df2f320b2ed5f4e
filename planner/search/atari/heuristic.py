"""What a state promises beyond the points already won: it ranks a layer and values the leaves."""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.atari.distances import DISTANCE, FAR, PILL_POINT, distance, point_near, point_of
from mspacbot.model.atari.fruit import LIFETIME, PLACES, VALUES
from mspacbot.model.atari.pills import KIND, NO_PILL, POWER_PILLS, has_pill
from mspacbot.model.atari.state import CHASING, State, signed
from mspacbot.model.atari.stepping import ghost_value
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Record

_WIDEST = 200  # ticks: about the longest way between two places
_NEAR = 60  # ticks
_OVERTAKING = 1.5  # how much longer she takes to a ghost that flees than to where it is


def _pills_by_distance() -> NDArray[np.uint8]:
    """[maze, point]: the ordinary pills, nearest first, then `NO_PILL`."""
    table = np.full((4, DISTANCE.shape[1], 160), NO_PILL, np.uint8)
    for maze in range(4):
        pills = np.flatnonzero(KIND[maze] > 0)
        ticks = DISTANCE[maze][:, PILL_POINT[maze, pills]]
        table[maze, :, : len(pills)] = pills[np.argsort(ticks, axis=1, kind="stable")]
    return table


_NEAREST_PILLS = _pills_by_distance()


@kernel
def _to_nearest_pill(state: State, point: int) -> int:
    for rank in range(_NEAREST_PILLS.shape[2]):
        pill = _NEAREST_PILLS[state.maze, point, rank]
        if pill == NO_PILL:
            break
        if has_pill(state, pill):
            return distance(state.maze, point, PILL_POINT[state.maze, pill])
    return FAR


@kernel
def _to_power_pill(state: State, point: int) -> int:
    nearest = FAR
    for corner in range(4):
        pill = POWER_PILLS[corner]
        if has_pill(state, pill):
            nearest = min(nearest, distance(state.maze, point, PILL_POINT[state.maze, pill]))
    return nearest


@kernel
def _gathering(state: State, point: int) -> float:
    """From 0, with every ghost far or penned, to 1 with all four upon her."""
    total = 0
    for who in range(4):
        ghost = state.ghosts[who]
        if ghost.status <= CHASING:
            total += max(2 * _NEAR - distance(state.maze, point, point_of(state.maze, ghost)), 0)
    return (total / (8 * _NEAR)) ** 2


@kernel
def _pill_value(state: State, point: int, weights: Record) -> float:
    to_pill, to_power = _to_nearest_pill(state, point), _to_power_pill(state, point)
    value = -weights.travel * weights.urgency * min(to_pill, to_power)
    if weights.power_price and not state.fright and to_power < _NEAR:
        ambush = _gathering(state, point) * (1 - to_power / _NEAR)
        value += weights.ambush * weights.power_price * ambush
    return value


@kernel
def _fruit_value(state: State, point: int, weights: Record) -> float:
    """Those still to come, which ending the level would lose, and nearness to one that is out."""
    fruit = state.fruit
    share = (2 - fruit.served) * (weights.fruit - weights.fruit_pull * _WIDEST / 2)
    if fruit.active:
        left = LIFETIME[state.maze, fruit.route] - 1 - fruit.age
        ticks = distance(state.maze, point, point_of(state.maze, fruit))
        age = fruit.age + min(ticks // 3, left)  # about where they would meet
        x, y = PLACES[state.maze, fruit.route, age, 0], PLACES[state.maze, fruit.route, age, 1]
        ticks = (ticks + distance(state.maze, point, point_near(state.maze, x, y))) // 2
        share += (weights.fruit - weights.fruit_pull * ticks) * min(left / (ticks + 1), 1.0)
    return share * VALUES[fruit.kind]


@kernel
def _hunt_value(state: State, point: int, weights: Record) -> float:
    """The blue ghosts that she can catch in the time left, always going for the nearest."""
    left, chain, taken = 4.0 * state.fright, signed(state.chain), 0
    value = 0.0
    for _ in range(4):
        prey, goal, ticks = -1, 0, FAR
        for who in range(4):
            ghost = state.ghosts[who]
            if ghost.blue and ghost.status <= CHASING and not taken >> who & 1:
                there = point_of(state.maze, ghost)
                if distance(state.maze, point, there) < ticks:
                    prey, goal, ticks = who, there, distance(state.maze, point, there)
        left -= _OVERTAKING * ticks
        if prey < 0 or left <= 0:
            break
        spent = 4.0 * state.fright - left
        value += ghost_value(chain) * min(0.5 + left / 40, 1.0) * (1 - spent / 800)
        point, taken, chain = goal, taken | 1 << prey, chain + 1
    return weights.hunt * value


@routine
def heuristic(state: State, weights: Record) -> float:
    point = point_of(state.maze, state.pac)
    value = _pill_value(state, point, weights) + _fruit_value(state, point, weights)
    return value + _hunt_value(state, point, weights) if state.fright else value
