"""What a state promises beyond the points already won: it ranks a layer and values the leaves."""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.arcade.collisions import ghost_value
from mspacbot.model.arcade.fruit import LIFETIME, VALUES, fruit_position
from mspacbot.model.arcade.ghosts import is_edible
from mspacbot.model.arcade.grid import (
    DISTANCE,
    FAR,
    NO_PILL,
    NODE,
    PILL_COUNT,
    PILL_KIND,
    PILL_TILE,
    POWER_TILES,
    distance,
    tile_at,
)
from mspacbot.model.arcade.levels import FRIGHT_TICKS
from mspacbot.model.arcade.pills import has_pill, power_pills_left
from mspacbot.model.arcade.state import ROAMING, State
from mspacbot.model.jit import kernel
from mspacbot.model.records import Record

_WIDEST = 50  # tiles: about the longest way between two places
_TICKS_A_TILE = 13  # of hers
_FRUIT_FRAMES_A_TILE = 16
_NEAR = 16  # tiles


def _pills_by_distance() -> NDArray[np.uint8]:
    """[maze, node]: the bits of the ordinary pills, nearest first, then `NO_PILL`."""
    table = np.full((4, DISTANCE.shape[1], 256), NO_PILL, np.uint8)
    for maze in range(4):
        bits = np.flatnonzero(PILL_KIND[maze, PILL_TILE[maze, : PILL_COUNT[maze]]] > 0)
        steps = DISTANCE[maze][:, NODE[maze, PILL_TILE[maze, bits]]]
        table[maze, :, : len(bits)] = bits[np.argsort(steps, axis=1, kind="stable")]
    return table


_NEAREST_PILLS = _pills_by_distance()


@kernel
def power_price(state: State, weights: Record) -> float:
    """What a power pill is worth keeping for, on this level and with this much patience left."""
    seconds = FRIGHT_TICKS[state.rules] / 120
    if seconds < 1:
        return 0.0
    price = weights.greed_brief + (weights.greed - weights.greed_brief) * min(seconds - 1, 2) / 2
    return price * max(2 - weights.urgency, 0.0)


@kernel
def _to_nearest_pill(state: State) -> int:
    node = NODE[state.maze, state.pac.tile]
    for rank in range(256):
        bit = _NEAREST_PILLS[state.maze, node, rank]
        if bit == NO_PILL:
            break
        if state.pills[bit >> 6] >> np.uint64(bit & 63) & np.uint64(1):
            return distance(state.maze, state.pac.tile, PILL_TILE[state.maze, bit])
    return FAR


@kernel
def to_power_pill(state: State) -> int:
    """Tiles to the nearest, or `FAR`."""
    nearest = FAR
    for corner in range(4):
        tile = POWER_TILES[state.maze, corner]
        if has_pill(state, tile):
            nearest = min(nearest, distance(state.maze, state.pac.tile, tile))
    return nearest


@kernel
def _gathering(state: State) -> float:
    """From 0, with every ghost far or penned, to 1 with all four upon her."""
    total = 0
    for who in range(4):
        ghost = state.ghosts[who]
        if ghost.status == ROAMING:
            total += max(2 * _NEAR - distance(state.maze, state.pac.tile, ghost.tile), 0)
    return (total / (8 * _NEAR)) ** 2


@kernel
def _pill_value(state: State, weights: Record) -> float:
    """Nearness to the next pill. While power pills are worth keeping, so is one last pill, as
    the level would otherwise end before the ghosts could be eaten."""
    powers, to_power = power_pills_left(state), to_power_pill(state)
    ordinary = state.pills_left - powers
    travel = weights.travel * weights.urgency
    if not powers or not weights.power_price:
        return -travel * min(_to_nearest_pill(state), to_power, _WIDEST)
    value = -travel * (to_power if ordinary <= 1 else _to_nearest_pill(state))
    if not state.fright and to_power < _NEAR:
        value += weights.ambush * _gathering(state) * (1 - to_power / _NEAR)
    return value - weights.power_price * (ordinary == 0)


@kernel
def _fruit_value(state: State, weights: Record) -> float:
    """Nearness to where she can meet the fruit, if she can before it leaves."""
    fruit = state.fruit
    if not fruit.active:
        return 0.0
    for age in range(fruit.age, LIFETIME[state.maze, fruit.route], _FRUIT_FRAMES_A_TILE):
        x, y = fruit_position(state.maze, fruit.route, age)
        steps = distance(state.maze, state.pac.tile, tile_at(x, y))
        if (steps - 1) * _TICKS_A_TILE <= 2 * (age - fruit.age):
            worth = VALUES[fruit.kind] + weights.fruit_bonus
            return weights.fruit * worth * (1 - min(steps, _WIDEST) / (2 * _WIDEST))
    return 0.0


@kernel
def _hunt_value(state: State, weights: Record) -> float:
    """The blue ghosts that she can catch in the time left, always going for the nearest."""
    tile, ticks, chain, taken = state.pac.tile, state.fright, state.chain, 0
    value = 0.0
    for _ in range(4):
        prey, steps = -1, FAR
        for who in range(4):
            ghost = state.ghosts[who]
            if is_edible(ghost) and not taken >> who & 1:
                away = distance(state.maze, tile, ghost.tile)
                if away < steps:
                    prey, steps = who, away
        needed = steps * _TICKS_A_TILE
        if prey < 0 or needed >= ticks:
            break
        chain += 1
        ticks -= needed
        value += (
            ghost_value(chain) * min(0.5 + ticks / 240, 1.0) * (1 - (state.fright - ticks) / 3000)
        )
        tile, taken = state.ghosts[prey].tile, taken | 1 << prey
    return weights.hunt * value


@kernel
def heuristic(state: State, weights: Record) -> float:
    value = _pill_value(state, weights) + _fruit_value(state, weights)
    return value + _hunt_value(state, weights) if state.fright else value
