"""The arcade's colours, and those of its mazes."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from mspacbot.vision.colours import Codes, curves_for, in_display_p3, ink_tables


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


def adapt(maze: int, wall: list[int], black: list[int]) -> tuple[Scheme, Codes]:
    """The scheme that a maze's measured wall colour belongs to, and curves that undo the tint."""
    seen = np.subtract(wall, black)
    scheme = max(
        (scheme for scheme in SCHEMES if scheme.maze == maze),
        key=lambda scheme: seen @ scheme.wall / np.linalg.norm(scheme.wall),
    )
    true, shown, dark = (np.array(colour, float) for colour in (scheme.wall, wall, black))
    if seen @ true < 0.9 * np.linalg.norm(seen) * np.linalg.norm(true):
        true = seen / seen.max() * true.max()  # walls of another colour tell only the brightness
    return scheme, curves_for(true, shown, dark)
