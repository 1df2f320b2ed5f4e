"""The bonus fruit, which comes in by a tunnel, bounces once round the pen and leaves by a tunnel.

Each maze has four paths in and four paths out, which make 16 routes. The machine picks one at
random, and nothing in the game then changes the fruit's course. So every route is laid out on
import, as a position for each frame, and a fruit in play is only a route and an age.
"""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.jit import kernel
from mspacbot.model.records import signed

from .chance import FRUIT_KIND, FRUIT_ROUTE, random_byte
from .mazes import COLUMNS
from .pills import pills_eaten
from .state import State

VALUES = np.array([100, 200, 500, 700, 1000, 2000, 5000])
"""[kind]: the points for a fruit, from the cherry to the banana."""
LAST_FIXED_KIND_LEVEL = 7
"""Up to this level each level has its own fruit. After it the kind is random."""
MEAN_VALUE = float(VALUES[FRUIT_KIND].mean())
"""The expected points for a fruit of a random kind."""

FIRST_AT, SECOND_AT = 64, 176
"""The counts of eaten pills that bring a level's two fruits."""
_FIRST_SERVED, _SECOND_SERVED = 1, 2  # These are the flags of `FruitState.served`.

POPUP_FRAMES = 118
"""For so long an eaten fruit's value shows in its place."""
HIDDEN_FRAMES = 16
"""For so long, which is one bounce, a new fruit is too far off the screen to be recognised."""

_PATHS = 4  # A maze has so many paths in, and as many out.
ROUTES = _PATHS * _PATHS

# Both tables are indexed by maze and then by path. A path is a list of legs, such as "L4" for four
# tiles to the left. A path in begins with the row of its tunnel.
_PATHS_IN = (
    ("20 L4 D3 L9 U3", "20 R4 D6 R15 U3 L3 U3", "11 R4 U4 R3 D4 R3 D3 R9 D6 L3",
     "11 L4 D9 L3 U3 L3 D3 L3"),
    ("26 L4 U3 L8 U3 L1", "26 R4 U3 R8 D3 R5 U6 L1", "4 R7 D3 R3 D7 R9 D6 L3", "4 L7 D3 L3 D13 L3"),
    ("12 L5 D2 L5 D6 L3", "12 R5 D2 R14 D6 L3", "12 R5 D2 R14 D6 L3", "12 L2 D5 L3 D3 L8"),
    ("19 L4 D2 L3 D2 L6 U3", "19 R4 D2 R3 D2 R6 D3 R3 U6", "16 R4 U5 R3 U3 R3 D3 R3 D3 R6 D6 L3",
     "16 L4 U2 L3 D3 L3 D3 L3"),
)  # fmt: skip
_ROUND_THE_PEN = "L6 U6 R9 D6 L2"
_PATHS_OUT = (
    ("L1 D3 R9 U3 R4", "L4 D3 L9 U3 L4", "L7 U6 L6 U3 L4", "L1 D3 R9 U12 R4"),
    ("D3 R8 D3 R4", "D6 L5 U3 L8 D3 L4", "L7 U13 L3 U3 L7", "D3 R5 U10 R5 U6 L5 U3 R7"),
    ("L1 D3 R3 D3 R3 U3 R5 U11 R2", "L4 D3 L3 D3 L3 U3 L5 U11 L2", "L4 D3 L3 D3 L3 U3 L5 U11 L2",
     "L1 D3 R3 D3 R3 U6 L3 U6 R5 U2 R5"),
    ("L1 D3 R6 U2 R3 U2 R4", "L4 D3 L6 U2 L3 U2 L4", "L7 U3 L3 U3 L3 D2 L4",
     "L1 D3 R6 U9 R3 D2 R4"),
)  # fmt: skip

# One bounce crosses a tile in 16 frames. For each direction, the first string has the change of x
# on each frame and the second the change of y: "-" is -1 pixel, "." is none and "+" is 1.
_BOUNCES = {
    "U": ("................", "---------.-..+.+"),
    "R": (".+.+.+.+.+.+.++.", ".-...-.......++."),
    "L": ("..-.-.-.-.-.-.--", "..-...-.......++"),
    "D": ("................", ".+++++++++++--.-"),
}
_BOUNCE_STEPS = {
    direction: np.array([["-.+".index(sign) - 1 for sign in axis] for axis in axes]).T
    for direction, axes in _BOUNCES.items()
}
"""The same as numbers, with shape (16, 2)."""

_LEFT_START_X, _RIGHT_START_X = -5, 8 * COLUMNS + 3  # Each is a tile's centre just off the screen.
_X_OFFSET = 16  # The table of positions adds this to x, so that x fits an unsigned byte.


def _walk(path_in: str, path_out: str) -> NDArray[np.int64]:
    """The x and y of a fruit on each frame of one route, with shape (frames, 2)."""
    row, legs_in = path_in.split(maxsplit=1)
    start_x = _LEFT_START_X if legs_in.startswith("R") else _RIGHT_START_X
    steps = [np.array([[start_x, int(row) * 8 + 4]])]
    for legs in legs_in, _ROUND_THE_PEN, path_out:
        steps.append(np.zeros((1, 2), np.int64))  # It rests for a frame before each part.
        for leg in legs.split():
            direction, tiles = leg[0], int(leg[1:])
            steps += [_BOUNCE_STEPS[direction]] * tiles
    return np.concatenate(steps).cumsum(axis=0)


def _lay_out_routes() -> tuple[NDArray[np.uint8], NDArray[np.int16]]:
    """Return `_POSITIONS` and `LIFETIME`."""
    walks = [
        _walk(path_in, path_out)
        for paths_in, paths_out in zip(_PATHS_IN, _PATHS_OUT, strict=True)
        for path_in in paths_in
        for path_out in paths_out
    ]
    lengths = np.array([len(walk) for walk in walks], np.int16)
    positions = np.zeros((len(walks), lengths.max(), 2), np.uint8)
    for index, walk in enumerate(walks):
        positions[index, : len(walk)] = walk + np.array([_X_OFFSET, 0])
    return positions.reshape(4, ROUTES, -1, 2), (lengths - 1).reshape(4, ROUTES)


# `_POSITIONS[maze, route, age]` is the fruit's x plus `_X_OFFSET`, and its y.
# `LIFETIME[maze, route]` is the age, in frames, at which the fruit has gone.
_POSITIONS, LIFETIME = _lay_out_routes()


def _parting_ages() -> NDArray[np.int64]:
    points = _POSITIONS.view(np.uint16)[..., 0]  # This makes one number of each x and y.
    differs = points[:, :, None] != points[:, None, :]
    return np.where(differs.any(axis=3), differs.argmax(axis=3), np.iinfo(np.int64).max)


_PARTING_AGE = _parting_ages()
"""[maze, route, route]: the first age at which two routes differ, or an age that none reaches."""


@kernel
def fruit_position(maze: int, route: int, age: int) -> tuple[int, int]:
    """The x and y at which a fruit is drawn, for an age in frames up to its `LIFETIME`."""
    return _POSITIONS[maze, route, age, 0] - _X_OFFSET, signed(_POSITIONS[maze, route, age, 1])


@kernel
def _pick_kind(state: State) -> int:
    if state.level <= LAST_FIXED_KIND_LEVEL:
        return state.level - 1
    return signed(FRUIT_KIND[random_byte(state)])


@kernel
def fruit_due(state: State) -> int:
    """The fruit that the count of pills calls for, as its flag in `FruitState.served`, or 0.

    The count must be met exactly, so a fruit is lost if the one before it is still out.
    """
    eaten = pills_eaten(state)
    if eaten == FIRST_AT:
        return _FIRST_SERVED & ~state.fruit.served
    if eaten == SECOND_AT:
        return _SECOND_SERVED & ~state.fruit.served
    return 0


@kernel
def update_fruit(state: State) -> None:
    """Play one frame: move the fruit that is out, or else bring one on if it is due."""
    fruit = state.fruit
    if fruit.active:
        fruit.age += 1
        fruit.active = fruit.age < LIFETIME[state.maze, fruit.route]
    else:
        due = fruit_due(state)
        if not due:
            return
        fruit.served |= due
        fruit.active = True
        fruit.age = 0
        fruit.kind = _pick_kind(state)
        fruit.route = FRUIT_ROUTE[random_byte(state)]
    fruit.x, fruit.y = fruit_position(state.maze, fruit.route, fruit.age)


@kernel
def try_eating_fruit(state: State) -> None:
    """Ms. Pac-Man eats the fruit if it lies in a box of 6x6 pixels around her."""
    fruit, pac = state.fruit, state.pac
    if fruit.active and -3 <= fruit.x - pac.x <= 2 and -3 <= pac.y - fruit.y <= 2:
        state.score += VALUES[fruit.kind]
        fruit.active = False
        fruit.popup = POPUP_FRAMES


@kernel
def fade_popup(state: State) -> None:
    """Play one frame of an eaten fruit's value.

    The value uses the fruit's own sprite, so a fruit that has come meanwhile vanishes with it.
    """
    fruit = state.fruit
    if fruit.popup:
        fruit.popup -= 1
        if not fruit.popup:
            fruit.active = False


@kernel
def redraw_unseen_fruit(state: State) -> None:
    """Pick the fruit's route at random again, among those that have looked the same so far.

    The old route is no likelier than the others, so the result tells nothing of it.
    """
    fruit = state.fruit
    if not fruit.active:
        return
    route = FRUIT_ROUTE[random_byte(state)]
    if fruit.age < HIDDEN_FRAMES:
        fruit.kind = _pick_kind(state)
    else:
        while fruit.age >= _PARTING_AGE[state.maze, fruit.route, route]:
            route = FRUIT_ROUTE[random_byte(state)]
    fruit.route = route
    fruit.x, fruit.y = fruit_position(state.maze, route, fruit.age)
