"""Templates of the sprites: discs, boxes, wedges and strokes, sized to the game's proportions.

A template is a 16x16 grid in which each pixel holds an `Ink`, or `CLEAR` where the sprite shows
what lies beneath. The templates are not the game's bitmaps, so some pixels are uncertain, such as
those of a ghost's rippling hem. Those have `MAYBE` added to their ink, and match either that ink
or what lies beneath.

A template is known by its index in `TEMPLATES`. The numbers in the drawing functions are pixels
from the sprite's top left corner.
"""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.codes import DOWN, LEFT, RIGHT, UP
from mspacbot.model.jit import kernel
from mspacbot.vision.pictures import Image

from .palette import INKS, Ink

Mask = NDArray[np.bool_]
Point = tuple[float, float]
_Layer = tuple[int, Mask]
"""An ink, and the pixels that it covers."""

SIZE = 16
"""A sprite's width and height, in pixels."""
CLEAR = 255
"""Stands in place of an ink where the sprite is transparent."""
MAYBE = INKS
"""Added to an ink where the pixel may as well be transparent."""


class Span(NamedTuple):
    """The templates from `first` up to `stop`, which is left out. It is a `range` for numba."""

    first: int
    stop: int

    def holds(self, template: int) -> bool:
        """Whether a template is one of these. Compiled code has `is_eyes` and the like instead."""
        return self.first <= template < self.stop


# Where each group lies in `TEMPLATES`. Directions come in fours: up, left, down, right.
COLOURED = Span(first=0, stop=16)
"""Blinky, Pinky, Inky and Sue in their own colours, each looking in the four directions."""
EYES = Span(first=16, stop=20)
"""The eyes of an eaten ghost, looking in the four directions."""
FRIGHTENED = Span(first=20, stop=22)
"""A frightened ghost: `BLUE`, or `WHITE` while it flashes."""
BLUE, WHITE = 20, 21
PAC = Span(first=22, stop=34)
"""Ms. Pac-Man with her mouth shut, half open and wide open, each facing the four directions."""
FRUITS = Span(first=34, stop=41)
"""The fruits, in the order of `FruitKind`."""
NO_TEMPLATE = -1
"""Stands for the template of an actor that has never been found."""


@kernel
def is_coloured(template: int) -> bool:
    """Whether a template is a ghost in its own colour, which tells its name."""
    return COLOURED.first <= template < COLOURED.stop


@kernel
def is_eyes(template: int) -> bool:
    """Whether a template is the eyes of an eaten ghost."""
    return EYES.first <= template < EYES.stop


@kernel
def is_frightened(template: int) -> bool:
    """Whether a template is a frightened ghost, blue or flashing white."""
    return FRIGHTENED.first <= template < FRIGHTENED.stop


@kernel
def in_own_colour(ghost: int, direction: int) -> int:
    """The template of a ghost in its own colour that looks in a direction."""
    return COLOURED.first + 4 * ghost + direction


@kernel
def kind_of(template: int) -> Span:
    """The templates that differ from this one only in direction, mouth or flashing."""
    if template >= FRUITS.first:
        return Span(first=template, stop=template + 1)
    if template >= PAC.first:
        return PAC
    if template >= FRIGHTENED.first:
        return FRIGHTENED
    looking_up = template - template % 4
    return Span(first=looking_up, stop=looking_up + 4)


_Y, _X = np.mgrid[:SIZE, :SIZE]


def _oval(x: float, y: float, across: float, down: float | None = None) -> Mask:
    """A filled ellipse, by its centre and radii. With one radius it is a disc."""
    return ((_X - x) / across) ** 2 + ((_Y - y) / (down or across)) ** 2 <= 1


def _block(left: int, top: int, width: int, height: int) -> Mask:
    """A filled rectangle."""
    return (_X >= left) & (_X < left + width) & (_Y >= top) & (_Y < top + height)


def distance_to(points: Iterable[Point], widen: float = 1.0) -> NDArray[np.float64]:
    """Measure how far each pixel of a sprite is from a polyline.

    Args:
        points: The polyline's corners, as x and y.
        widen: Horizontal distances are divided by this, which makes the pen broad.

    Returns:
        Shape (16, 16): the distances, in pixels.
    """
    nearest = np.full((SIZE, SIZE), np.inf)
    for (x0, y0), (x1, y1) in pairwise(points):
        pixel_x, pixel_y = (_X - x0) / widen, _Y - y0
        dx, dy = (x1 - x0) / widen, y1 - y0
        along = ((pixel_x * dx + pixel_y * dy) / (dx * dx + dy * dy)).clip(0, 1)
        nearest = np.minimum(nearest, np.hypot(pixel_x - along * dx, pixel_y - along * dy))
    return nearest


def _stroke(radius: float, *points: Point) -> Mask:
    """A thick polyline."""
    return distance_to(points) <= radius


def _paint(*layers: _Layer) -> Image:
    """Make a template of layers, of which the last is on top."""
    template = np.full((SIZE, SIZE), CLEAR, np.uint8)
    for ink, mask in layers:
        template[mask] = ink
    return template


# The top left corners of a ghost's left eye and of its pupil, by the direction in which it looks.
_EYE_AT = {UP: (3, 2), LEFT: (2, 4), DOWN: (3, 5), RIGHT: (4, 4)}
_PUPIL_AT = {UP: (4, 2), LEFT: (2, 6), DOWN: (4, 8), RIGHT: (6, 6)}


def _body(ink: Ink) -> list[_Layer]:
    dome = (_oval(7.5, 7.5, 6.7) | _block(1, 7, 14, 6)) & (_Y < 13)
    hem = _block(1, 13, 14, 2)
    return [(ink + MAYBE, hem), (ink, dome)]


def _eyes(direction: int) -> list[_Layer]:
    (x, y), (pupil_x, pupil_y) = _EYE_AT[direction], _PUPIL_AT[direction]
    whites = _oval(x + 1.5, y + 2, 2, 2.5) | _oval(x + 7.5, y + 2, 2, 2.5)
    pupils = _block(pupil_x, pupil_y, 2, 2) | _block(pupil_x + 6, pupil_y, 2, 2)
    return [(Ink.WHITE, whites), (Ink.BLUE, pupils)]


def _frightened(body: Ink, face: Ink) -> Image:
    eyes = _block(5, 6, 2, 2) | _block(9, 6, 2, 2)
    zigzag_mouth = _block(2, 10, 12, 2) & ((_X + 1) // 2 % 2 == _Y % 2)
    return _paint(*_body(body), (face, eyes | zigzag_mouth))


def _pac(direction: int, gape: float) -> Image:
    """Ms. Pac-Man, with each lip `gape` degrees from the middle of her mouth."""
    # `outside_mouth` is each pixel's height beyond the nearer lip, and is negative in the mouth.
    if gape:
        outside_mouth = abs(_Y - 8) - (_X - 5) * math.tan(math.radians(gape))
    else:
        outside_mouth = np.full((SIZE, SIZE), np.inf)
    head, outline, eye = _oval(8, 8, 6.3), _oval(8, 8, 6.9), _block(5, 4, 4, 3)
    bow = _oval(4.8, 2.2, 1.5) | _oval(2.2, 4.8, 1.5) | _oval(4, 4, 1)
    facing_right = _paint(
        (Ink.YELLOW + MAYBE, outline & (outside_mouth > -0.4)),
        (Ink.YELLOW, head & (outside_mouth > 0.4)),
        (Ink.YELLOW + MAYBE, eye & (outside_mouth > -0.4)),
        (Ink.RED, bow),
    )
    return {
        UP: np.rot90(facing_right),
        LEFT: facing_right[:, ::-1],
        DOWN: np.rot90(facing_right, -1),
        RIGHT: facing_right,
    }[direction]


def _fruits() -> list[Image]:
    """The fruits' templates, in the order of `FruitKind`."""
    stalks = _stroke(0.7, (5, 7), (9, 4), (13, 2)) | _stroke(0.6, (9, 9), (11, 4))
    cherry = _paint(
        (Ink.RED, _oval(4.4, 8.8, 2.9, 3.1) | _oval(9.5, 10.8, 3, 2.8)),
        (Ink.RED + MAYBE, _block(6, 8, 2, 5)),
        (Ink.ORANGE + MAYBE, stalks),
    )
    strawberry = _paint(
        (Ink.RED, _oval(7, 7, 5.6, 4) | _oval(7, 9.5, 4.1)),
        (Ink.GREEN, _oval(7, 3.3, 3.4, 1.3)),
    )
    orange = _paint(
        (Ink.ORANGE, _oval(7.5, 8.9, 6.1, 4.7)),
        (Ink.GREEN, _oval(10, 3.1, 2.3, 1.7)),
    )
    knot = [(2.5, 13.5), (7, 6.5), (7, 4), (5, 2), (3, 2.5), (1.5, 6), (3, 10), (7.5, 12.5)]
    mirrored_knot = [(15.4 - x, y) for x, y in knot]
    from_knots = np.minimum(distance_to(knot), distance_to(mirrored_knot))
    pretzel = _paint(
        (Ink.ORANGE + MAYBE, from_knots < 1.3),
        (Ink.ORANGE, from_knots < 0.6),
    )
    apple = _paint(
        (Ink.RED, _oval(7.5, 8, 6.2, 5.4) | _block(3, 3, 9, 3)),
        (Ink.ORANGE, _block(7, 3, 1, 2)),
    )
    pear = _paint(
        (Ink.GREEN, _oval(8, 11.4, 4.5, 3.4) | _oval(8, 7.3, 2.6, 4.8)),
        (Ink.ORANGE + MAYBE, _stroke(0.6, (8, 2), (10, 1))),
    )
    from_curve = distance_to([(3, 12.4), (7.5, 11.2), (10.8, 8), (12, 4)])
    banana = _paint(
        (Ink.YELLOW + MAYBE, (from_curve < 2.4) | _stroke(0.8, (12, 1), (12, 4))),
        (Ink.YELLOW, from_curve < 1.2),
    )
    return [cherry, strawberry, orange, pretzel, apple, pear, banana]


_GHOST_INKS = Ink.RED, Ink.PINK, Ink.CYAN, Ink.ORANGE
_GAPES_IN_DEGREES = 0, 22, 45
_DIRECTIONS = UP, LEFT, DOWN, RIGHT

TEMPLATES: Image = np.array(
    [_paint(*_body(ink), *_eyes(direction)) for ink in _GHOST_INKS for direction in _DIRECTIONS]
    + [_paint(*_eyes(direction)) for direction in _DIRECTIONS]
    + [_frightened(body=Ink.BLUE, face=Ink.PEACH), _frightened(body=Ink.WHITE, face=Ink.RED)]
    + [_pac(direction, gape) for gape in _GAPES_IN_DEGREES for direction in _DIRECTIONS]
    + _fruits()
)
"""Shape (41, 16, 16): the groups `COLOURED`, `EYES`, `FRIGHTENED`, `PAC` and `FRUITS`, in turn."""
