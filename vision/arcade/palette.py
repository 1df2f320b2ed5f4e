"""The arcade's colours, and those of its mazes."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from mspacbot.vision.colours import Codes, curves_for, in_display_p3, ink_tables
from mspacbot.vision.pictures import Image

from .layout import BOTTOM, swatches


class Ink(IntEnum):
    """The colours of sprites and text."""

    BLACK = 0
    WHITE = 1
    RED = 2
    PINK = 3
    CYAN = 4
    ORANGE = 5
    YELLOW = 6
    BLUE = 7
    PEACH = 8
    GREEN = 9


BGR = {
    Ink.BLACK: (0, 0, 0),
    Ink.WHITE: (222, 222, 222),
    Ink.RED: (0, 0, 255),
    Ink.PINK: (222, 184, 255),
    Ink.CYAN: (222, 255, 0),
    Ink.ORANGE: (71, 184, 255),
    Ink.YELLOW: (0, 255, 255),
    Ink.BLUE: (222, 33, 33),
    Ink.PEACH: (151, 184, 255),
    Ink.GREEN: (0, 255, 0),
}
INKS = len(Ink)


class Scheme(NamedTuple):
    """The colours of a maze."""

    maze: int
    first_level: int
    wall: tuple[int, int, int]
    pill: Ink


SCHEMES = (
    Scheme(1, 1, BGR[Ink.PEACH], Ink.WHITE),
    Scheme(2, 3, (222, 184, 71), Ink.YELLOW),
    Scheme(3, 6, (71, 151, 222), Ink.RED),
    Scheme(4, 10, BGR[Ink.BLUE], Ink.WHITE),
    Scheme(3, 14, BGR[Ink.PINK], Ink.CYAN),
    Scheme(4, 18, BGR[Ink.PEACH], Ink.WHITE),
)

_SHADES = list(BGR.values())
COST, NEAREST, HUE = ink_tables(np.array([_SHADES, in_display_p3(_SHADES)]))


def maze_colours(canvas: Image, maze: int) -> tuple[list[int], list[int]]:
    """How a canvas shows the inside of the walls, and black."""
    colours = canvas.reshape(-1, 3).take(swatches(maze), axis=0)
    colours.sort(axis=1)
    wall, black = colours[:, colours.shape[1] // 2].tolist()
    return wall, black


def is_hollow(wall: list[int], black: list[int]) -> bool:
    """As the walls are while they flash."""
    return max(wall) < max(black) + 60


def nearest_scheme(maze: int, wall: list[int], black: list[int]) -> tuple[Scheme, float]:
    """And the cosine between its wall's colour and the one that is seen."""
    seen = np.subtract(wall, black)
    schemes = [scheme for scheme in SCHEMES if scheme.maze == maze]
    walls = np.array([scheme.wall for scheme in schemes])
    cosines = walls @ seen / (np.linalg.norm(walls, axis=1) * np.linalg.norm(seen) + 1e-9)
    return schemes[cosines.argmax()], float(cosines.max())


def adapt(maze: int, wall: list[int], black: list[int]) -> tuple[Scheme, Codes]:
    """The scheme that a maze's measured wall colour belongs to, and curves that undo the tint."""
    scheme, cosine = nearest_scheme(maze, wall, black)
    true, shown, dark = (np.array(colour, float) for colour in (scheme.wall, wall, black))
    if cosine < 0.9:  # walls of another colour tell only the brightness
        true = (shown - dark) / (shown - dark).max() * true.max()
    return scheme, curves_for(true, shown, dark)


def is_swapped(canvas: Image, maze: int) -> bool | None:
    """Whether red and blue have changed places, if the picture tells.

    The lives and the fruit are warm in colour. Artwork may lie over them, so the walls have a say.
    """
    footer = canvas[BOTTOM + 1 :, 16:-16].astype(np.int16)
    warmth = footer[..., 2] - footer[..., 0]
    warm, cold = np.count_nonzero(warmth > 100), np.count_nonzero(warmth < -100)
    wall, black = maze_colours(canvas, maze)
    straight, crossed = (nearest_scheme(maze, wall[::way], black[::way])[1] for way in (1, -1))
    lead = 0.0 if is_hollow(wall, black) or max(straight, crossed) < 0.97 else crossed - straight
    if warm > 3 * cold + 15:
        return False
    if cold > 3 * warm + 15 and lead > -0.02:
        return True
    return lead > 0 if abs(lead) > 0.02 else None
