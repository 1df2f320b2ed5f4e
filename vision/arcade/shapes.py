"""Models of the sprites: discs, boxes, wedges and strokes, sized to the game's proportions.

They are not the game's bitmaps. Where a model cannot know a pixel, such as a ghost's rippling hem,
the pixel is marked `MAYBE`: it may have its ink or show what lies beneath.
"""

import math
from collections.abc import Iterable
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from mspacbot.vision.pictures import Image

from .palette import INKS, Ink

Mask = NDArray[np.bool_]
Point = tuple[float, float]
SIZE = 16
CLEAR = 255
MAYBE = INKS
"""Added to an ink."""

_Y, _X = np.mgrid[:SIZE, :SIZE]


def oval(x: float, y: float, across: float, down: float | None = None) -> Mask:
    """A filled ellipse, by centre and radii."""
    return ((_X - x) / across) ** 2 + ((_Y - y) / (down or across)) ** 2 <= 1


def block(left: int, top: int, width: int, height: int) -> Mask:
    """A filled rectangle."""
    return (_X >= left) & (_X < left + width) & (_Y >= top) & (_Y < top + height)


def distance_to(points: Iterable[Point], widen: float = 1.0) -> NDArray[np.float64]:
    """Each pixel's distance from a polyline. `widen` stretches the pen sideways."""
    nearest = np.full((SIZE, SIZE), np.inf)
    for (x0, y0), (x1, y1) in pairwise(points):
        px, py, dx, dy = (_X - x0) / widen, _Y - y0, (x1 - x0) / widen, y1 - y0
        along = ((px * dx + py * dy) / (dx * dx + dy * dy)).clip(0, 1)
        nearest = np.minimum(nearest, np.hypot(px - along * dx, py - along * dy))
    return nearest


def stroke(radius: float, *points: Point) -> Mask:
    """A thick polyline."""
    return distance_to(points) <= radius


def _paint(*layers: tuple[int, Mask]) -> Image:
    look = np.full((SIZE, SIZE), CLEAR, np.uint8)
    for ink, mask in layers:
        look[mask] = ink
    return look


# Top left of the left eye and of its pupil, looking up, left, down and right.
_GAZES = ((3, 2), (4, 2)), ((2, 4), (2, 6)), ((3, 5), (4, 8)), ((4, 4), (6, 6))


def _body(ink: Ink) -> list[tuple[int, Mask]]:
    dome = oval(7.5, 7.5, 6.7) | block(1, 7, 14, 6)
    return [(ink + MAYBE, block(1, 13, 14, 2)), (ink, dome & (_Y < 13))]


def _eyes(direction: int) -> list[tuple[int, Mask]]:
    (x, y), (pupil_x, pupil_y) = _GAZES[direction]
    whites = oval(x + 1.5, y + 2, 2, 2.5) | oval(x + 7.5, y + 2, 2, 2.5)
    pupils = block(pupil_x, pupil_y, 2, 2) | block(pupil_x + 6, pupil_y, 2, 2)
    return [(Ink.WHITE, whites), (Ink.BLUE, pupils)]


def _frightened(body: Ink, face: Ink) -> Image:
    eyes = block(5, 6, 2, 2) | block(9, 6, 2, 2)
    zigzag = block(2, 10, 12, 2) & ((_X + 1) // 2 % 2 == _Y % 2)
    return _paint(*_body(body), (face, eyes | zigzag))


def _pac(direction: int, gape: float) -> Image:
    """Ms. Pac-Man, with her mouth open by `gape` degrees each way."""
    beyond_lip = abs(_Y - 8) - (_X - 5) * math.tan(math.radians(gape)) if gape else _Y + 9
    head, outline = oval(8, 8, 6.3), oval(8, 8, 6.9)
    look = _paint(
        (Ink.YELLOW + MAYBE, outline & (beyond_lip > -0.4)),
        (Ink.YELLOW, head & (beyond_lip > 0.4)),
        (Ink.YELLOW + MAYBE, block(5, 4, 4, 3) & (beyond_lip > -0.4)),  # her eye
        (Ink.RED, oval(4.8, 2.2, 1.5) | oval(2.2, 4.8, 1.5) | oval(4, 4, 1)),
    )
    return (np.rot90(look), look[:, ::-1], np.rot90(look, -1), look)[direction]


def _fruits() -> list[Image]:
    """In the order of `FruitKind`."""
    stalks = stroke(0.7, (5, 7), (9, 4), (13, 2)) | stroke(0.6, (9, 9), (11, 4))
    cherry = _paint(
        (Ink.RED, oval(4.4, 8.8, 2.9, 3.1) | oval(9.5, 10.8, 3, 2.8)),
        (Ink.RED + MAYBE, block(6, 8, 2, 5)),
        (Ink.ORANGE + MAYBE, stalks),
    )
    strawberry = _paint(
        (Ink.RED, oval(7, 7, 5.6, 4) | oval(7, 9.5, 4.1)), (Ink.GREEN, oval(7, 3.3, 3.4, 1.3))
    )
    orange = _paint((Ink.ORANGE, oval(7.5, 8.9, 6.1, 4.7)), (Ink.GREEN, oval(10, 3.1, 2.3, 1.7)))
    knot = [(2.5, 13.5), (7, 6.5), (7, 4), (5, 2), (3, 2.5), (1.5, 6), (3, 10), (7.5, 12.5)]
    loops = np.minimum(distance_to(knot), distance_to((15.4 - x, y) for x, y in knot))
    pretzel = _paint((Ink.ORANGE + MAYBE, loops < 1.3), (Ink.ORANGE, loops < 0.6))
    apple = _paint(
        (Ink.RED, oval(7.5, 8, 6.2, 5.4) | block(3, 3, 9, 3)), (Ink.ORANGE, block(7, 3, 1, 2))
    )
    pear = _paint(
        (Ink.GREEN, oval(8, 11.4, 4.5, 3.4) | oval(8, 7.3, 2.6, 4.8)),
        (Ink.ORANGE + MAYBE, stroke(0.6, (8, 2), (10, 1))),
    )
    bend = distance_to([(3, 12.4), (7.5, 11.2), (10.8, 8), (12, 4)])
    banana = _paint(
        (Ink.YELLOW + MAYBE, (bend < 2.4) | stroke(0.8, (12, 1), (12, 4))), (Ink.YELLOW, bend < 1.2)
    )
    return [cherry, strawberry, orange, pretzel, apple, pear, banana]


_GHOST_INKS = Ink.RED, Ink.PINK, Ink.CYAN, Ink.ORANGE
_GAPES = 0, 22, 45

LOOKS: Image = np.array(
    [_paint(*_body(ink), *_eyes(direction)) for ink in _GHOST_INKS for direction in range(4)]
    + [_paint(*_eyes(direction)) for direction in range(4)]
    + [_frightened(Ink.BLUE, Ink.PEACH), _frightened(Ink.WHITE, Ink.RED)]
    + [_pac(direction, gape) for gape in _GAPES for direction in range(4)]
    + _fruits()
)
"""Shape (looks, 16, 16). Directions run up, left, down, right within each group of four."""

# Where each kind starts in LOOKS. Ghost g in its own colour starts at 4 * g.
EYES, BLUE, WHITE, PAC, FRUIT = 16, 20, 21, 22, 34
