"""The fruit: in by a tunnel, round the pen with the clock, and out by a tunnel."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.jit import kernel, routine

from . import chance
from .pills import pills_eaten
from .state import State, signed

VALUES = np.array([100, 200, 500, 700, 1000, 2000, 5000])
FIRST_AT, SECOND_AT = 50, 100  # pills eaten

# [maze][way]: the y at which it comes in, its legs to the ring, and where in the ring they end.
# A way out is a way in backwards. The first leg, in the tunnel, has no bounce.
_WAYS = (
    (
        (55, "RRUURRDDRRR", 0),
        (55, "LLUULLLLLDD", 5),
        (103, "LLDDLLUULLL", 9),
        (103, "RRUURRRRR", 16),
    ),
    (
        (67, "RRRRDRRR", 16),
        (67, "LLLLUUULLDDL", 5),
        (163, "LLLLUURUULUUULLL", 7),
        (163, "RRRRUULUURRRUR", 14),
    ),
    (
        (103, "RUUUURRRDDRDDRR", 14),
        (103, "LUUUULLLLLL", 5),
        (103, "LLLUULLDDLL", 9),
        (103, "RRRDDRRRDRRUUU", 13),
    ),
    (
        (77, "RRUURRUURRDDR", 0),
        (77, "LLUULLDDLLL", 7),
        (103, "LLDDLLLLUUL", 9),
        (103, "RRDDRRUUUURRR", 16),
    ),
)
_RING = "RRRrRDDDDLlLLLUUUU"  # a leg is 8 steps, or 12 in lower case
_HALF_RING = 9
_TUNNELS = {"R": (4, 7, 2), "L": (155, 4, 1)}  # x at the mouth, steps, and the bounce's phase
_ACROSS = {"R": 1, "L": -1, "U": 0, "D": 0}
_HOP = (0, 1, 1, 2, 0, -2, -1, -1)
_BOUNCE = {"R": _HOP, "L": _HOP, "U": (-1, 0, 1, 0, -1, -4, -3, -4), "D": (1, 4, 3, 4, 1, 0, -1, 0)}


def _steps(legs: str) -> str:
    return "".join(leg.upper() * (8 if leg.isupper() else 12) for leg in legs)


def _route(maze: int, way_in: int, way_out: int) -> Iterator[tuple[int, int]]:
    (y, legs_in, start), (_, legs_out, end) = _WAYS[maze][way_in], _WAYS[maze][way_out]
    x, flat, phase = _TUNNELS[legs_in[0]]
    ring = (_RING * 3)[start : start + _HALF_RING + (end - start - _HALF_RING - 1) % len(_RING) + 1]
    for _ in range(flat):
        yield x, y
        x, phase = x + _ACROSS[legs_in[0]], phase + 1
    for way in _steps(legs_in[1:] + ring):
        yield x, y
        x, y, phase = x + _ACROSS[way], y + _BOUNCE[way][(phase + 1) % 8], phase + 1
    for way in _steps(legs_out[:0:-1]):
        yield x, y
        x, y, phase = x - _ACROSS[way], y - _BOUNCE[way][(phase + 2) % 8], phase + 1
    for step in range(_TUNNELS[legs_out[0]][1] + 1):
        yield x - step * _ACROSS[legs_out[0]], y


def _tables() -> tuple[NDArray[np.uint8], NDArray[np.int64], NDArray[np.int64]]:
    routes = [list(_route(maze, *divmod(route, 4))) for maze in range(4) for route in range(16)]
    lengths = [len(route) for route in routes]
    places = np.zeros((len(routes), max(lengths), 2), np.uint8)
    for index, route in enumerate(routes):
        places[index, : len(route)] = route
    choices = [
        _TUNNELS[legs[0]][1] + len(_steps(legs[1:] + (_RING * 2)[start : start + _HALF_RING])) + 1
        for ways in _WAYS
        for _, legs, start in ways
    ]
    return places.reshape(4, 16, -1, 2), np.reshape(lengths, (4, 16)), np.reshape(choices, (4, 4))


# [maze, route, age]: x and y. [maze, route]: its steps. [maze, way in]: when the way out is chosen.
PLACES, LIFETIME, CHOOSES_AT = _tables()


@kernel
def place_fruit(state: State) -> None:
    fruit = state.fruit
    fruit.x = PLACES[state.maze, fruit.route, fruit.age, 0]
    fruit.y = PLACES[state.maze, fruit.route, fruit.age, 1]


@routine
def move_fruit(state: State) -> None:
    """One step, on every fourth frame. A new one comes if it is due."""
    fruit = state.fruit
    if fruit.active:
        fruit.age += 1
        if fruit.age == CHOOSES_AT[state.maze, fruit.route >> 2]:
            fruit.route = fruit.route & 12 | chance.fruit_way_out(state)
        fruit.active = fruit.age < LIFETIME[state.maze, fruit.route]
    elif fruit.served < 2 and pills_eaten(state) >= (SECOND_AT if fruit.served else FIRST_AT):
        fruit.active, fruit.age, fruit.route = True, 0, 4 * chance.fruit_way_in(state)
        fruit.served += 1
    if fruit.active:
        place_fruit(state)


@kernel
def touches_fruit(state: State) -> bool:
    fruit, pac = state.fruit, state.pac
    dx, dy = signed(fruit.x) - signed(pac.x), signed(fruit.y) - signed(pac.y)
    return fruit.active and -4 <= dx <= 5 and -4 <= dy <= 5
