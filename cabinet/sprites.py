"""The 16x16 sprites, made of ovals, wedges and strokes at the arcade's sizes.

A shape is a boolean array of 16x16 pixels, so shapes combine with `|`, `&` and `~`. A sprite is a
list of shapes with their colours, painted from first to last. The numbers are coordinates and radii
in pixels, from the sprite's top left corner. They are our own drawing, and vision must still be
able to read it as it reads the arcade's, so run the tests of vision after changing one.
"""

from functools import cache
from itertools import pairwise

import numpy as np

from mspacbot.cabinet.colours import (
    BLACK,
    BLUE,
    BROWN,
    CYAN,
    GREEN,
    ORANGE,
    PEACH,
    RED,
    WHITE,
    YELLOW,
    Colour,
)
from mspacbot.cabinet.font import bar_digit
from mspacbot.cabinet.stamp import Shape, Stamp, paint
from mspacbot.model.observation import Direction, FruitKind

SIZE = 16
MOUTH_ANGLES = (0, 24, 46)
"""[mouth]: the degrees from straight ahead to each of Ms. Pac-Man's jaws."""
SHUT, HALF_OPEN, WIDE_OPEN = range(3)
RIPPLE_FRAMES = 8
"""A ghost's hem has two shapes, called its ripple, and keeps each for so many frames."""

Layers = list[tuple[Shape, Colour]]

_Y, _X = np.mgrid[:SIZE, :SIZE]
_EYE_SPACING = 6
# For each direction, these are the centres of the left eye's white and of its pupil.
_GAZE = {
    Direction.UP: ((4.5, 4), (4.5, 2.5)),
    Direction.LEFT: ((3.5, 6), (2.5, 6.5)),
    Direction.DOWN: ((4.5, 7), (4.5, 8.5)),
    Direction.RIGHT: ((5.5, 6), (6.5, 6.5)),
}


def oval(x: float, y: float, across: float, down: float | None = None) -> Shape:
    """An oval about a point, with a radius across and one down. With one radius it is a disc."""
    return ((_X - x) / across) ** 2 + ((_Y - y) / (down or across)) ** 2 <= 1


def stroke(*points: tuple[float, float], radius: float = 0.6) -> Shape:
    """A line through the points."""
    along = [point for ends in pairwise(points) for point in np.linspace(*ends, SIZE)]
    return np.any([oval(x, y, radius) for x, y in along], axis=0)


def _facing(shape: Shape, direction: Direction) -> Shape:
    """Turn a part of Ms. Pac-Man, drawn facing right, keeping her where the arcade has her."""
    if direction is Direction.RIGHT:
        return shape
    if direction is Direction.LEFT:
        return shape[:, ::-1]
    return np.rot90(shape, 1 if direction is Direction.UP else -1)


@cache
def pac(direction: Direction, mouth: int) -> Stamp:
    """Ms. Pac-Man. `mouth` indexes `MOUTH_ANGLES`."""
    angle = np.degrees(np.arctan2(abs(_Y - 8), _X - 6))
    jaw = MOUTH_ANGLES[mouth]
    body = oval(8, 8, 6.6) & (angle >= jaw)
    lips = body & (angle < jaw + 9) & ~oval(8, 8, 5.2)
    eye = body & oval(7, 5.5, 0.6)
    bow = oval(5.3, 2.4, 1.8) | oval(2, 5.4, 1.8)
    knot = oval(3.5, 4, 0.8)
    layers = [(body, YELLOW), (lips, RED), (eye, BLACK), (bow, RED), (knot, BLUE)]
    return paint((_facing(shape, direction), colour) for shape, colour in layers)


def _sheet(ripple: int) -> Shape:
    """A ghost's body: a dome above a hem of scallops, which shift as it moves."""
    hem = 13.2 + 1.3 * np.cos((_X - 7.5) * 2 * np.pi / 4.4 + np.pi * ripple)
    dome = oval(7.5, 7.8, 6.9, 7.1) & (_Y <= 7)
    skirt = (abs(_X - 7.5) < 7) & (_Y > 7) & (_Y <= hem + 0.3)
    return dome | skirt


def _eyes(direction: Direction) -> Layers:
    (white_x, white_y), (pupil_x, pupil_y) = _GAZE[direction]
    return [
        layer
        for side in (0, _EYE_SPACING)
        for layer in (
            (oval(white_x + side, white_y, 2, 2.5), WHITE),
            (oval(pupil_x + side, pupil_y, 1), BLUE),
        )
    ]


@cache
def ghost(colour: Colour, looking: Direction, ripple: int) -> Stamp:
    """A ghost in its own colour. `ripple` is 0 or 1."""
    return paint([(_sheet(ripple), colour), *_eyes(looking)])


@cache
def eyes(looking: Direction) -> Stamp:
    """What is left of an eaten ghost."""
    return paint(_eyes(looking))


@cache
def frightened(flashing: bool, ripple: int) -> Stamp:
    """A blue ghost, or a white one as it flashes."""
    frown = stroke((3, 11), (5, 10), (10, 10), (12, 11), radius=0.55)
    face = oval(5.5, 6.5, 1) | oval(9.5, 6.5, 1) | frown
    body, features = (WHITE, RED) if flashing else (BLUE, PEACH)
    return paint([(_sheet(ripple), body), (face, features)])


def _cherry() -> Layers:
    stalks = stroke((4.5, 7), (8, 4), (12.5, 2), (10.5, 5), (10, 9))
    return [
        (stalks, BROWN),
        (oval(4.5, 9, 2.9) | oval(10, 10.6, 2.8), RED),
        (oval(4, 8, 0.5) | oval(9, 10, 0.5), WHITE),
    ]


def _strawberry() -> Layers:
    berry = oval(7, 7, 5.5, 3.4) | (abs(_X - 7) <= (13.8 - _Y) * 0.95) & (_Y >= 8)
    seeds = oval(7, 8.5, 4.6, 3.6) & (_Y % 2 == 0) & ((_X + _Y * 3 // 2) % 3 == 1)
    return [(berry, RED), (seeds, WHITE), (oval(7, 3.6, 3.4, 1.3) | oval(7, 2, 0.5), GREEN)]


def _orange() -> Layers:
    return [
        (oval(7.5, 9.2, 6, 4.7), ORANGE),
        (stroke((7, 3), (7, 6)), BROWN),
        (oval(10, 3, 2.6, 1.4), GREEN),
    ]


def _pretzel() -> Layers:
    half = stroke(
        (12, 13.6), (7.2, 7), (6, 3), (3.5, 2.4), (1.6, 5), (1.8, 9), (4, 12), (7.5, 13.4),
        radius=0.78,
    )  # fmt: skip
    dough = np.roll(half | half[:, ::-1], -1, axis=0)
    return [(dough, ORANGE), (dough & ((_X * 3 + _Y * 5) % 13 == 0), WHITE)]


def _apple() -> Layers:
    return [
        (oval(5.8, 8.3, 4.3, 5.4) | oval(9.2, 8.3, 4.3, 5.4), RED),
        (stroke((8, 2), (7, 4)), BROWN),
        (stroke((11, 7), (11, 9)), WHITE),
    ]


def _pear() -> Layers:
    return [
        (oval(8, 10.6, 4.5, 3.9) | oval(8, 6, 2.4, 3.4), GREEN),
        (stroke((8, 2), (9, 1)), WHITE),
    ]


def _banana() -> Layers:
    peel = oval(5, 5, 8.6) & ~oval(1.5, 1.5, 10) & (_X >= 2) & (_Y >= 1)
    return [(peel, YELLOW), (stroke((8, 11), (10, 9)), WHITE)]


_FRUITS = dict(
    zip(FruitKind, (_cherry, _strawberry, _orange, _pretzel, _apple, _pear, _banana), strict=True)
)


@cache
def fruit(kind: FruitKind) -> Stamp:
    """A bonus fruit."""
    return paint(_FRUITS[kind]())


@cache
def ghost_points(points: int) -> Stamp:
    """The score shown in an eaten ghost's place."""
    digits = str(points)
    pitch = SIZE // len(digits)
    shape = np.zeros((SIZE, SIZE), bool)
    for place, digit in enumerate(digits):
        left = place * pitch + SIZE % len(digits)
        shape[4:11, left : left + pitch - 1] = bar_digit(digit, pitch - 1, 7)
    return paint([(shape, CYAN)])


@cache
def fruit_points(points: int) -> Stamp:
    """The score shown in an eaten fruit's place, stepping down to the right."""
    shape = np.zeros((SIZE, SIZE), bool)
    for place, digit in enumerate(str(points)):
        left, top = 4 * place + 1, 3 * place + 2
        shape[top : top + 5, left : left + 3] = bar_digit(digit, 3, 5)
    return paint([(shape, WHITE)])


@cache
def pill(colour: Colour) -> Stamp:
    """A pill, in the middle of one tile."""
    return paint([(oval(3.5, 3.5, 1)[:8, :8], colour)])


@cache
def power_pill(colour: Colour) -> Stamp:
    """A power pill, which fills one tile."""
    return paint([(oval(3.5, 3.5, 4.1)[:8, :8], colour)])
