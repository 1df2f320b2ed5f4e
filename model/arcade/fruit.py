"""The bonus fruit: it comes in by a tunnel, bounces once round the pen and leaves by a tunnel."""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.jit import kernel

from .chance import FRUIT_KIND, FRUIT_ROUTE, random_byte
from .pills import pills_eaten
from .state import State

VALUES = np.array([100, 200, 500, 700, 1000, 2000, 5000])
MEAN_VALUE = float(VALUES[FRUIT_KIND].mean())  # from level 8 on
FIRST_AT, SECOND_AT = 64, 176  # pills eaten
POPUP_FRAMES = 118
ROUTES = 16
HIDDEN_FRAMES = 16  # before a new fruit is far enough on to the screen to be told

# A path's legs are a direction and a number of tiles. A way in starts with its tunnel's row.
_WAYS_IN = (
    ("20 L4 D3 L9 U3", "20 R4 D6 R15 U3 L3 U3", "11 R4 U4 R3 D4 R3 D3 R9 D6 L3",
     "11 L4 D9 L3 U3 L3 D3 L3"),
    ("26 L4 U3 L8 U3 L1", "26 R4 U3 R8 D3 R5 U6 L1", "4 R7 D3 R3 D7 R9 D6 L3", "4 L7 D3 L3 D13 L3"),
    ("12 L5 D2 L5 D6 L3", "12 R5 D2 R14 D6 L3", "12 R5 D2 R14 D6 L3", "12 L2 D5 L3 D3 L8"),
    ("19 L4 D2 L3 D2 L6 U3", "19 R4 D2 R3 D2 R6 D3 R3 U6", "16 R4 U5 R3 U3 R3 D3 R3 D3 R6 D6 L3",
     "16 L4 U2 L3 D3 L3 D3 L3"),
)  # fmt: skip
_ROUND_THE_PEN = "L6 U6 R9 D6 L2"
_WAYS_OUT = (
    ("L1 D3 R9 U3 R4", "L4 D3 L9 U3 L4", "L7 U6 L6 U3 L4", "L1 D3 R9 U12 R4"),
    ("D3 R8 D3 R4", "D6 L5 U3 L8 D3 L4", "L7 U13 L3 U3 L7", "D3 R5 U10 R5 U6 L5 U3 R7"),
    ("L1 D3 R3 D3 R3 U3 R5 U11 R2", "L4 D3 L3 D3 L3 U3 L5 U11 L2", "L4 D3 L3 D3 L3 U3 L5 U11 L2",
     "L1 D3 R3 D3 R3 U6 L3 U6 R5 U2 R5"),
    ("L1 D3 R6 U2 R3 U2 R4", "L4 D3 L6 U2 L3 U2 L4", "L7 U3 L3 U3 L3 D2 L4",
     "L1 D3 R6 U9 R3 D2 R4"),
)  # fmt: skip

# One bounce crosses a tile in 16 frames: the change of x, and of y, on each.
_BOUNCES = {
    "U": ("................", "---------.-..+.+"),
    "R": (".+.+.+.+.+.+.++.", ".-...-.......++."),
    "L": ("..-.-.-.-.-.-.--", "..-...-.......++"),
    "D": ("................", ".+++++++++++--.-"),
}
_STEPS = {
    way: np.array([["-.+".index(sign) - 1 for sign in axis] for axis in axes]).T
    for way, axes in _BOUNCES.items()
}


def _walk(way_in: str, way_out: str) -> NDArray[np.int64]:
    """The position on each frame. The fruit rests a frame before each of its three paths."""
    row, way_in = way_in.split(maxsplit=1)
    steps = [np.array([[-5 if way_in[0] == "R" else 227, int(row) * 8 + 4]])]
    for path in way_in, _ROUND_THE_PEN, way_out:
        steps.append(np.zeros((1, 2), np.int64))
        for leg in path.split():
            steps += [_STEPS[leg[0]]] * int(leg[1:])
    return np.concatenate(steps).cumsum(0)


def _tracks() -> tuple[NDArray[np.uint8], NDArray[np.int16]]:
    walks = [
        _walk(a, b)
        for ins, outs in zip(_WAYS_IN, _WAYS_OUT, strict=True)
        for a in ins
        for b in outs
    ]
    lengths = np.array([len(walk) for walk in walks], np.int16)
    tracks = np.zeros((len(walks), lengths.max(), 2), np.uint8)
    for track, walk in zip(tracks, walks, strict=True):
        track[: len(walk)] = walk + np.array([16, 0])
    return tracks.reshape(4, ROUTES, -1, 2), (lengths - 1).reshape(4, ROUTES)


_TRACKS, LIFETIME = _tracks()
"""LIFETIME[maze, route] is the age at which the fruit has gone."""

_SHARED_FRAMES = (_TRACKS.view(np.uint16)[:, :, None] != _TRACKS.view(np.uint16)[:, None]).argmax(
    3
)[..., 0]
"""[maze, route, route]: the age at which two routes part, or 0 if they never do."""


@kernel
def fruit_position(maze: int, route: int, age: int) -> tuple[int, int]:
    """Where a fruit is drawn, for an age up to its `LIFETIME`."""
    return _TRACKS[maze, route, age, 0] - 16, _TRACKS[maze, route, age, 1] + 0


@kernel
def _draw_kind(state: State) -> int:
    return state.level - 1 if state.level <= 7 else FRUIT_KIND[random_byte(state)] + 0


@kernel
def fruit_due(state: State) -> int:
    """The fruit that the pills eaten call for now, as its bit of `Fruit.served`, or 0."""
    eaten = pills_eaten(state)
    return ((eaten == FIRST_AT) + 2 * (eaten == SECOND_AT)) & ~state.fruit.served


@kernel
def update_fruit(state: State) -> None:
    """One frame: move the fruit, or bring one on. A second never joins a first."""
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
        fruit.kind = _draw_kind(state)
        fruit.route = FRUIT_ROUTE[random_byte(state)]
    fruit.x, fruit.y = fruit_position(state.maze, fruit.route, fruit.age)


@kernel
def try_eating_fruit(state: State) -> None:
    fruit, pac = state.fruit, state.pac
    if fruit.active and -3 <= fruit.x - pac.x <= 2 and -3 <= pac.y - fruit.y <= 2:
        state.score += VALUES[fruit.kind]
        fruit.active = False
        fruit.popup = POPUP_FRAMES


@kernel
def fade_popup(state: State) -> None:
    """The value shares the fruit's sprite, so a fruit that comes meanwhile goes with it."""
    fruit = state.fruit
    if fruit.popup:
        fruit.popup -= 1
        fruit.active &= fruit.popup != 0


@kernel
def redraw_unseen_fruit(state: State) -> None:
    """Swap the fruit's route for any that looks the same so far."""
    fruit = state.fruit
    if not fruit.active:
        return
    route = FRUIT_ROUTE[random_byte(state)]
    if fruit.age < HIDDEN_FRAMES:
        fruit.kind = _draw_kind(state)
    elif fruit.age >= _SHARED_FRAMES[state.maze, fruit.route, route]:
        route = fruit.route & ~3 | route & 3
        if fruit.age >= _SHARED_FRAMES[state.maze, fruit.route, route]:
            return
    fruit.route = route
    fruit.x, fruit.y = fruit_position(state.maze, route, fruit.age)
