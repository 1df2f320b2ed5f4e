"""The Atari's fruit, which comes in by a tunnel, circles the pen clockwise and leaves again.

Each maze has four paths between a tunnel and the ring of corridors round the pen. The fruit comes
in by one, goes halfway round the ring and only then picks the path that it will leave by. That
makes 16 routes, which are laid out on import as a position for each step. A step is 4 frames.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import signed

from . import chance
from .pills import pills_eaten
from .state import State

VALUES = np.array([100, 200, 500, 700, 1000, 2000, 5000])
"""[kind]: the points for a fruit, from the cherry to the banana."""
FIRST_AT, SECOND_AT = 50, 100
"""The counts of eaten pills from which a level's two fruits come."""


class _Path(NamedTuple):
    """A path from a tunnel to the ring. A fruit that leaves follows it backwards."""

    y: int
    """The y of its tunnel."""
    legs: str
    """A letter for each leg's direction. The first leg lies in the tunnel, and has no bounce."""
    joins_at: int
    """The index of the leg of `_RING` that begins where this path ends."""


class _Tunnel(NamedTuple):
    """The first leg of a path."""

    x: int
    """Where the fruit appears."""
    steps: int
    bounce_phase: int
    """The fruit's place in its bounce as it appears."""


_PATHS = (
    (
        _Path(y=55, legs="RRUURRDDRRR", joins_at=0),
        _Path(y=55, legs="LLUULLLLLDD", joins_at=5),
        _Path(y=103, legs="LLDDLLUULLL", joins_at=9),
        _Path(y=103, legs="RRUURRRRR", joins_at=16),
    ),
    (
        _Path(y=67, legs="RRRRDRRR", joins_at=16),
        _Path(y=67, legs="LLLLUUULLDDL", joins_at=5),
        _Path(y=163, legs="LLLLUURUULUUULLL", joins_at=7),
        _Path(y=163, legs="RRRRUULUURRRUR", joins_at=14),
    ),
    (
        _Path(y=103, legs="RUUUURRRDDRDDRR", joins_at=14),
        _Path(y=103, legs="LUUUULLLLLL", joins_at=5),
        _Path(y=103, legs="LLLUULLDDLL", joins_at=9),
        _Path(y=103, legs="RRRDDRRRDRRUUU", joins_at=13),
    ),
    (
        _Path(y=77, legs="RRUURRUURRDDR", joins_at=0),
        _Path(y=77, legs="LLUULLDDLLL", joins_at=7),
        _Path(y=103, legs="LLDDLLLLUUL", joins_at=9),
        _Path(y=103, legs="RRDDRRUUUURRR", joins_at=16),
    ),
)
"""[maze][path]."""
_RING = "RRRrRDDDDLlLLLUUUU"
"""The legs of one lap, from the top left. A leg has 8 steps, or 12 if its letter is small."""
_HALF_RING = len(_RING) // 2
_TUNNELS = {
    "R": _Tunnel(x=4, steps=7, bounce_phase=2),
    "L": _Tunnel(x=155, steps=4, bounce_phase=1),
}
"""By the direction in which the fruit comes in."""

# By a leg's direction: the change of x on every step, and the change of y on each step of a bounce.
_DX = {"R": 1, "L": -1, "U": 0, "D": 0}
_HOP = (0, 1, 1, 2, 0, -2, -1, -1)
_DY = {"R": _HOP, "L": _HOP, "U": (-1, 0, 1, 0, -1, -4, -3, -4), "D": (1, 4, 3, 4, 1, 0, -1, 0)}


def _steps(legs: str) -> str:
    """Spell legs out with a letter for each step."""
    return "".join(leg.upper() * (8 if leg.isupper() else 12) for leg in legs)


def _round_the_ring(first_leg: int, count: int) -> str:
    """So many legs of the ring, which may come to more than a lap."""
    return "".join(_RING[leg % len(_RING)] for leg in range(first_leg, first_leg + count))


def _walk(path_in: _Path, path_out: _Path) -> Iterator[tuple[int, int]]:
    """Yield the fruit's x and y on each step of one route."""
    entrance = _TUNNELS[path_in.legs[0]]
    x, y, phase = entrance.x, path_in.y, entrance.bounce_phase
    for _ in range(entrance.steps):
        yield x, y
        x += _DX[path_in.legs[0]]
        phase += 1

    # After half a lap it goes on to the path out, for at least one more leg.
    further = (path_out.joins_at - path_in.joins_at - _HALF_RING - 1) % len(_RING) + 1
    ring = _round_the_ring(path_in.joins_at, _HALF_RING + further)
    for direction in _steps(path_in.legs[1:] + ring):
        yield x, y
        x += _DX[direction]
        y += _DY[direction][(phase + 1) % 8]
        phase += 1

    # On the way out each step is reversed, and the bounce is read one place further on.
    for direction in reversed(_steps(path_out.legs[1:])):
        yield x, y
        x -= _DX[direction]
        y -= _DY[direction][(phase + 2) % 8]
        phase += 1
    for _ in range(_TUNNELS[path_out.legs[0]].steps + 1):
        yield x, y
        x -= _DX[path_out.legs[0]]


def _lay_out_routes() -> tuple[NDArray[np.uint8], NDArray[np.int64]]:
    """Return `PLACES` and `LIFETIME`."""
    walks = [
        list(_walk(path_in, path_out))
        for paths in _PATHS
        for path_in in paths
        for path_out in paths
    ]
    lengths = [len(walk) for walk in walks]
    places = np.zeros((len(walks), max(lengths), 2), np.uint8)
    for index, walk in enumerate(walks):
        places[index, : len(walk)] = walk
    return places.reshape(4, 16, -1, 2), np.reshape(lengths, (4, 16))


def _age_of_choice(path_in: _Path) -> int:
    legs = path_in.legs[1:] + _round_the_ring(path_in.joins_at, _HALF_RING)
    return _TUNNELS[path_in.legs[0]].steps + len(_steps(legs)) + 1


# `PLACES[maze, route, age]` is the fruit's x and y.
# `LIFETIME[maze, route]` is the age, in steps, at which it has gone.
PLACES, LIFETIME = _lay_out_routes()
CHOOSES_AT = np.array([[_age_of_choice(path) for path in paths] for paths in _PATHS])
"""[maze, path in]: the age at which the fruit picks its path out."""


@kernel
def place_fruit(state: State) -> None:
    """Set the fruit's position from its route and its age."""
    fruit = state.fruit
    fruit.x = PLACES[state.maze, fruit.route, fruit.age, 0]
    fruit.y = PLACES[state.maze, fruit.route, fruit.age, 1]


@routine
def move_fruit(state: State) -> None:
    """Take one step with the fruit that is out, or else bring one on if it is due."""
    fruit = state.fruit
    if fruit.active:
        fruit.age += 1
        path_in = signed(fruit.route) // 4
        if fruit.age == CHOOSES_AT[state.maze, path_in]:
            fruit.route = 4 * path_in + chance.fruit_path_out(state)
        fruit.active = fruit.age < LIFETIME[state.maze, fruit.route]
    elif fruit.served < 2 and pills_eaten(state) >= (SECOND_AT if fruit.served else FIRST_AT):
        fruit.active = True
        fruit.age = 0
        fruit.route = 4 * chance.fruit_path_in(state)  # Until it picks a path out, any will do.
        fruit.served += 1
    if fruit.active:
        place_fruit(state)


@kernel
def touches_fruit(state: State) -> bool:
    """Whether a fruit lies in a box of 10x10 pixels around Ms. Pac-Man."""
    fruit, pac = state.fruit, state.pac
    dx, dy = signed(fruit.x) - signed(pac.x), signed(fruit.y) - signed(pac.y)
    return fruit.active and -4 <= dx <= 5 and -4 <= dy <= 5
