"""The arcade's colours, and how to undo a screen's tint by the colour of a maze's walls.

Sprites and text use ten colours, the *inks*. A screen may show them dimmer or tinted. The walls are
large and of a known colour, so comparing how they and the black floor appear with what they should
be gives the gain and the black level of each channel.

Two colours are compared by the cosine between them as vectors, which leaves out their brightness.
The thresholds were chosen by judgement.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from mspacbot.vision.colours import Codes, curves_for, in_display_p3, ink_tables
from mspacbot.vision.pictures import Image

from .layout import BOTTOM, swatches

_LEAST_WALL_BRIGHTNESS = 60
"""Levels above black, of 255. Walls that are darker inside are only outlines."""
_LEAST_COSINE_FOR_TINT = 0.9
"""Walls that are less like the arcade's have been recoloured, and say nothing of the tint."""

# Telling whether red and blue are swapped.
_FOOTER = np.s_[BOTTOM + 1 :, 16:-16]
"""The pixels that hold the spare lives and the fruit row."""
_LEAST_WARMTH = 100
"""Levels by which red must exceed blue for a pixel to be warm, or the reverse for a cold one."""
_MAJORITY, _SPARE_PIXELS = 3, 15
"""One kind of pixel decides if there are three times as many as of the other, and 15 more."""
_LEAST_COSINE_FOR_ORDER = 0.97
"""Walls that are less like the arcade's, either way round, have no say."""
_LEAST_COSINE_LEAD = 0.02
"""By how much the walls must fit one order of the channels better than the other."""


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


INKS = len(Ink)
_BGR = {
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
_SRGB = list(_BGR.values())

COST, NEAREST, HUE = ink_tables(np.array([_SRGB, in_display_p3(_SRGB)]))
"""Tables indexed by a pixel's colour code, as `vision/colours.py` defines it. `COST[code, ink]` is
how unlike an ink the pixel is. `NEAREST[code]` is the ink that is most like it. `HUE[code]` is the
ink of the same hue, or black for a dark pixel, which suits thin lines that blur has dimmed."""


class Scheme(NamedTuple):
    """The colours of a maze. The last two mazes come back in other colours on later levels."""

    maze: int
    first_level: int
    """The first level that has the maze in these colours."""
    wall: tuple[int, int, int]
    """The inside of the walls, as BGR."""
    pill: Ink


SCHEMES = (
    Scheme(maze=1, first_level=1, wall=_BGR[Ink.PEACH], pill=Ink.WHITE),
    Scheme(maze=2, first_level=3, wall=(222, 184, 71), pill=Ink.YELLOW),
    Scheme(maze=3, first_level=6, wall=(71, 151, 222), pill=Ink.RED),
    Scheme(maze=4, first_level=10, wall=_BGR[Ink.BLUE], pill=Ink.WHITE),
    Scheme(maze=3, first_level=14, wall=_BGR[Ink.PINK], pill=Ink.CYAN),
    Scheme(maze=4, first_level=18, wall=_BGR[Ink.PEACH], pill=Ink.WHITE),
)


class MazeColours(NamedTuple):
    """How a screen shows the two colours of which a maze is mostly made, as BGR."""

    wall: list[int]
    black: list[int]

    @property
    def is_hollow(self) -> bool:
        """Whether the walls are only outlines, as they are while a cleared maze flashes."""
        return max(self.wall) < max(self.black) + _LEAST_WALL_BRIGHTNESS


class SchemeMatch(NamedTuple):
    """A colour scheme, and how well it matches the walls that are seen."""

    scheme: Scheme
    cosine: float
    """Between the scheme's wall colour and the one that is seen. It is 1 for the same hue."""


def maze_colours(canvas: Image, maze: int) -> MazeColours:
    """Measure the colours of a maze on a 224x288 canvas, each as the median of some pixels."""
    colours = canvas.reshape(-1, 3).take(swatches(maze), axis=0)
    colours.sort(axis=1)
    wall, black = colours[:, colours.shape[1] // 2].tolist()
    return MazeColours(wall=wall, black=black)


def nearest_scheme(maze: int, colours: MazeColours) -> SchemeMatch:
    """Of a maze's schemes, the one whose walls are most like those that are seen."""
    seen = np.subtract(colours.wall, colours.black)
    schemes = [scheme for scheme in SCHEMES if scheme.maze == maze]
    walls = np.array([scheme.wall for scheme in schemes])
    cosines = walls @ seen / (np.linalg.norm(walls, axis=1) * np.linalg.norm(seen) + 1e-9)
    return SchemeMatch(scheme=schemes[cosines.argmax()], cosine=float(cosines.max()))


def adapt(maze: int, colours: MazeColours) -> tuple[Scheme, Codes]:
    """The scheme that a maze is seen in, and the tone curves that undo the screen's tint."""
    scheme, cosine = nearest_scheme(maze, colours)
    true = np.array(scheme.wall, float)
    seen, black = np.array(colours.wall, float), np.array(colours.black, float)
    if cosine < _LEAST_COSINE_FOR_TINT:
        # The walls' hue is taken as it is, so that only their brightness is corrected.
        true = (seen - black) / (seen - black).max() * true.max()
    return scheme, curves_for(true, seen, black)


def is_swapped(canvas: Image, maze: int) -> bool | None:
    """Whether red and blue have changed places on a canvas. None if it does not tell.

    The spare lives and the fruits are warm in colour, and so turn cold. Artwork may lie over them,
    so the walls have a say too.
    """
    footer = canvas[_FOOTER].astype(np.int16)
    warmth = footer[..., 2] - footer[..., 0]
    warm = np.count_nonzero(warmth > _LEAST_WARMTH)
    cold = np.count_nonzero(warmth < -_LEAST_WARMTH)
    if warm > _MAJORITY * cold + _SPARE_PIXELS:
        return False
    lead = _lead_of_swapped_walls(canvas, maze)
    if cold > _MAJORITY * warm + _SPARE_PIXELS and lead > -_LEAST_COSINE_LEAD:
        return True
    return lead > 0 if abs(lead) > _LEAST_COSINE_LEAD else None


def _lead_of_swapped_walls(canvas: Image, maze: int) -> float:
    """How much better the walls' colour fits with red and blue swapped, or 0 if it cannot tell."""
    colours = maze_colours(canvas, maze)
    swapped = MazeColours(wall=colours.wall[::-1], black=colours.black[::-1])
    as_it_is, if_swapped = (nearest_scheme(maze, each).cosine for each in (colours, swapped))
    if colours.is_hollow or max(as_it_is, if_swapped) < _LEAST_COSINE_FOR_ORDER:
        return 0.0
    return if_swapped - as_it_is
